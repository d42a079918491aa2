"""A user's table on the command line, and in the exports."""

import csv
import json
import shutil
import sys

import pytest
from formulas import student

import critvals
from critvals._export import LANGUAGES

AWKWARD = ['=a"; b\\ ],*/??/ $x_%&#', "../../τ😀 `x`'", "__proto__", "provenance", "NA", "-1"]


def shaped(y, trim=0.15, lags=0, form="plain", names=1.0):
    t = student(y) * names + trim + lags
    return t if form == "plain" else t**2


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def made(name, tail="left", nobs=(10, 60), function=shaped, **spans):
        path = folder / f"{len(list(folder.iterdir()))}.h5"
        report = critvals.define(name, function, tail=tail, null="noise").tabulate(
            path, nobs=nobs, reps=10_000, **spans
        )
        assert report.fits
        return path

    return {
        "spans": made("mine", nobs=(10, 12), trim=[0.15, 1 / 3, 1e-5], lags=[0, 2], names=[1.0, 100_000]),
        "limit": made("mine", "both", (10, None)),
        "limit with lags": made("mine", nobs=(10, None), lags=2, function=lambda y, lags: y[:, 0] + lags),
        "near zero": made("mine", form=["plain", "as_square"]),
        "positive": made("mine", "right", form="as_square"),
        "positive, both": made("mine", "both", form="as_square"),
        "huge and growing": made("mine", "right", function=lambda y: 1e25 * y.sum(axis=1)),
        "tiny and shrinking": made("mine", "right", function=lambda y: 1e-20 * y.mean(axis=1) ** 2),
        **{name: made(name, nobs=10) for name in AWKWARD},
    }


@pytest.mark.slow
@pytest.mark.parametrize("language", LANGUAGES)
def test_evaluators_match_the_library(tables, command, check_export, tmp_path, language):
    for place, (kind, path) in enumerate(tables.items()):
        folder = tmp_path / str(place)
        assert command("export", "--table", path, "--format", language, "--out", folder)[0] == 0, kind
        count = len((folder / "vectors.tsv").read_text("ascii").splitlines()) - 1
        assert count > 10
        assert check_export(language, folder) == f"{count} of {count} vectors agree\n", kind


CALLS = {
    "python": (
        *(sys.executable, "-c"),
        "from critvals_tables import Law; print(Law('mine', 11, 2, trim=1/3, names=1.0).pvalue(0.5))",
    ),
    "r": (
        *("Rscript", "-e", "source('critvals_data.R'); source('critvals.R')", "-e"),
        "cat(critvals_law('mine', nobs=11, lags=2, trim=1/3, names=1)$pvalue(0.5))",
    ),
    "js": (
        *("node", "--input-type=module", "-e"),
        "import {Law} from './critvals.mjs';"
        "console.log(new Law('mine', {nobs: 11, lags: 2, trim: 1/3, names: 1}).pvalue(0.5))",
    ),
}


@pytest.mark.parametrize("language", CALLS)
def test_evaluators_take_parameters_as_numbers(tables, command, tool, tmp_path, language):
    command("export", "--table", tables["spans"], "--lags", 2, "--format", language, "--out", tmp_path)
    law = critvals.load_table(tables["spans"]).distribution(nobs=11, lags=2, trim=1 / 3)
    assert float(tool(*CALLS[language], cwd=tmp_path)) == pytest.approx(law.pvalue(0.5), rel=1e-6)


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_stays_text_in_grids_and_file_names(tables, command, tmp_path, name):
    folder = tmp_path / "a" / "b"
    for form in "csv", "json", "latex":
        assert command("export", "--table", tables[name], "--format", form, "--out", folder / form)[0] == 0
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert len(files) == 13
    assert all(path.parent.parent == folder and path.name[0] not in ".-" for path in files)
    (row, *_) = csv.DictReader(next(folder.glob("csv/*.csv")).read_text("utf-8").splitlines())
    assert row["name"] == "'" * (name[0] in "=-") + name
    for file in "surfaces.json", "provenance.json":
        assert list(json.loads((folder / "json" / file).read_text("utf-8"))["statistics"]) == [name]
    if name == AWKWARD[0]:
        assert r"b\textbackslash{} ],{*}/??/ \$x\_\%\&\#}" in next(folder.glob("latex/*.tex")).read_text()
    if name == AWKWARD[1]:
        assert r"../../\ensuremath{\tau}" in next(folder.glob("latex/*.tex")).read_text("utf-8")


def test_the_papers_table(tables, command, tmp_path):
    command(
        "export",
        "--table",
        tables["near zero"],
        "--form",
        "as_square",
        "--format",
        "latex",
        "--out",
        tmp_path,
    )
    lines = (tmp_path / "mine.tex").read_text().splitlines()
    assert r"nobs & form & 1\% & 5\% & 10\% \\" in lines
    rows = [line.rstrip("\\ ").split(" & ") for line in lines if r"as\_square" in line]
    assert [row[0] for row in rows] == ["10", "25", "50", "60"]
    law = critvals.load_table(tables["near zero"]).distribution(nobs=25, form="as_square")
    assert float(rows[1][3].strip("$")) == pytest.approx(law.critical_value(0.05), abs=law.stderr(0.05))
    status, _, error = command("export", "--table", tables["limit"], "--format", "latex", "--out", tmp_path)
    assert (status, "use --force" in error) == (2, True)


def test_without_a_format_the_paper_and_every_evaluator_are_written(
    tables, command, check_export, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    arguments, folder = (
        ("export", "--table", tables["limit"], "--nobs", "20,inf"),
        tmp_path / tables["limit"].stem,
    )
    assert command(*arguments)[0] == 0
    assert sorted(path.name for path in folder.iterdir()) == ["c", "js", "latex", "python", "r"]
    assert "vectors agree" in check_export("python", folder / "python")
    shutil.rmtree(folder / "c")
    assert "use --force" in command(*arguments)[2]
    assert not (folder / "c").exists()
    assert command(*arguments, "--force")[0] == 0
    assert r"$\infty$ & " in (folder / "latex" / "mine.tex").read_text()


def test_tiny_values_keep_their_digits_in_latex(tables, command, tmp_path):
    command(
        "export",
        "--table",
        tables["tiny and shrinking"],
        "--nobs",
        10,
        "--format",
        "latex",
        "--out",
        tmp_path,
    )
    row = next(line for line in (tmp_path / "mine.tex").read_text().splitlines() if line.startswith("10 &"))
    assert float(row.split("$")[3]) == pytest.approx(3.84e-21, rel=0.1, abs=0)


def test_lookups(tables, command, tmp_path):
    table, options = ("--table", tables["spans"]), ("--nobs", 11, "--lags", 2, "--trim", 1e-5, "--names", 1)
    law = critvals.load_table(tables["spans"]).distribution(nobs=11, lags=2, trim=1e-5)
    expected = "".join(f"{law.pvalue(x):.6g}\n" for x in (-0.5, 1))
    assert command("pvalue", -0.5, 1, *table, *options) == (0, expected, "")
    assert command("pvalue", *table, "mine", *options, -0.5, 1) == (0, expected, "")
    (row,) = json.loads(command("table", *table, *options, "--json")[1])
    assert row["critical_values"] == law.critical_value([0.01, 0.05, 0.1]).tolist()
    assert len(command("table", "mine", *table)[1].splitlines()) == 1 + 12 * 2
    listed = command("list", *table)[1]
    assert "--lags   a value that the table has: 0, 2 (default 0)" in listed
    assert "the surface fits" in listed
    assert json.loads(command("verify", *table, "--json")[1])[0]["ok"]
    assert command("plot", *table, *options, "--out", tmp_path / "law.svg")[0] == 0
    assert "--names" in command("pvalue", *table, "--help")[1]
    assert "--names" not in command("pvalue", "--help")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pvalue adf-t -2 --nobs 11", "holds 'mine', not 'adf-t'"),
        ("pvalue -2 --nobs 99", "covers nobs from 10 to 12"),
        ("pvalue -2 --nobs 11 --trim 0.2", "a value that the table has"),
        ("pvalue -2 --nobs 11 --trend c", "has no parameter 'trend'"),
        ("pvalue -2 --nobs 11 --name 1", "has no parameter 'name'"),
        ("pvalue mine", "is not a number"),
        ("table --trend c", "has no parameter 'trend'"),
        ("table --nobs 99", "covers nobs from 10 to 12"),
        ("export --all --format r --out x", "but not both"),
        ("export --lags 1 --format r --out x", "a value that the table has"),
        ("power mine --root 0.9", "not its function"),
        ("test mine data.csv", "not its function"),
        ("rolling mine data.csv --window 30", "not its function"),
    ],
)
def test_refusals(tables, command, arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, output, error = command(*arguments.split(), "--table", tables["spans"])
    assert (status, output, message in error) == (2, "", True), error


@pytest.mark.parametrize(
    "arguments",
    [
        "pvalue",
        "pvalue adf-t",
        "table",
        "plot --out x.png",
        "list --table",
        "export kpss --out x",
        "export kpss --format r",
    ],
)
def test_without_a_table_the_name_is_still_needed(command, arguments):
    status, _, error = command(*arguments.split())
    assert (status, "Missing" in error or "requires an argument" in error) == (2, True)
