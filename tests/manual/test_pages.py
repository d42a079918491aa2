import doctest
import inspect
import re
from pathlib import Path

import pytest
import write_catalog
import write_references

import critvals

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("writer", [write_references, write_catalog])
def test_the_written_files_are_current(writer):
    for path, expected in writer.files().items():
        assert path.read_text("utf-8") == expected, "run `make docs`"


def test_the_readme_lists_every_page():
    listed = set(
        re.findall(r"^\| \[.*\]\((?:docs/)?(.*)\)", (DOCS.parent / "README.md").read_text("utf-8"), re.M)
    )
    assert listed == {page.name for page in DOCS.glob("*.md")} - {"index.md"}


def test_the_guide_names_real_tests():
    named = set(re.findall(r"`([a-z]+-[a-z-]+)`", (DOCS / "which-test.md").read_text("utf-8")))
    assert len(named) > 15
    assert named - set(critvals.catalog()) == set()


def test_every_statistic_is_defined():
    definitions = (DOCS / "statistics.md").read_text("utf-8")
    assert [name for name in critvals.catalog() if f"`{name}`" not in definitions] == []


def test_every_public_function_has_an_example():
    functions = [getattr(critvals, name) for name in critvals.__all__]
    functions += [value for name, value in vars(critvals.Distribution).items() if not name.startswith("_")]
    assert [one for one in functions if inspect.isfunction(one) and ">>>" not in one.__doc__] == []


@pytest.mark.parametrize(
    "owner",
    [
        critvals.Distribution,
        critvals.Result,
        critvals.ResultTable,
        critvals.Result.__base__,
        critvals.UnitRootTable,
        critvals.ArdlTable,
        critvals.RankTable,
        critvals.PanelCointegrationTable,
        critvals.Note,
        critvals.BreaksResult,
        critvals.CustomStatistic,
        critvals.CustomTable,
        critvals.TableReport,
    ],
)
def test_the_examples_of_methods_run(owner):
    # pytest passes over them, since their classes give the package as their module.
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(owner, module=False):
        runner.run(example)
    assert runner.failures == 0 < runner.tries


@pytest.mark.slow
def test_a_formula_becomes_a_latex_table_and_an_r_evaluator(command, tool, tmp_path, monkeypatch, capsys):
    blocks = re.findall(r"```(\w+)\n(.*?)```", (DOCS / "custom.md").read_text("utf-8"), re.DOTALL)
    script, exports, report, in_r, *_, lookups = (text for _, text in blocks)
    assert len((script + exports).splitlines()) < 20
    monkeypatch.chdir(tmp_path)
    exec(script, {})
    # The last digits depend on the processor.
    assert re.sub(r"[\d.]+", "0", capsys.readouterr().out).split() == re.sub(r"[\d.]+", "0", report).split()
    assert [command(*line.split()[1:])[0] for line in (exports + lookups).splitlines()] == [0] * 4
    longest = next(
        line for line in Path("kss/latex/kss.tex").read_text().splitlines() if line.startswith("400")
    )
    # Kapetanios, Shin and Snell (2003), table 1, case 2: from 1,000 values, and to two decimals.
    assert list(map(float, longest.split("$")[1::2])) == pytest.approx([-3.48, -2.93, -2.66], abs=0.025)
    assert "vectors agree" in tool("Rscript", "check.R", cwd="kss/r")
    expected = critvals.load_table("kss.h5").distribution(nobs=63).pvalue(-3.1)
    assert float(tool("Rscript", "-e", in_r, cwd="kss/r")) == pytest.approx(expected, rel=1e-6)
