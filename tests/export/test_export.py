"""Exports: the evaluators in four languages against the library, the grids, and the folder."""

import csv
import hashlib
import json
import re
import shutil
import sys
from pathlib import Path

import pytest

import critvals
from critvals._export import LANGUAGES
from critvals._storage.tables import SHIPPED

DOCS = Path(__file__).parents[2] / "docs" / "exports.md"
C_FLAGS = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
# Between them: every scale, tail, kind of term, region and case, with and without anchors and corrections.
VARIED = [
    "adf-t adf-rho adf-const-t adf-phi1 ng-perron-mza ers-pt hegy-t-sin --trend c --period 4 --dummies",
    "engle-granger-t crdw kpss johansen-max saikkonen-lutkepohl ardl-f kapetanios zivot-andrews spurious-tau "
    "--dim 2 --regressors 1 --trend ct --model both --max-breaks 3",
    "hegy-f-seasonal pp-const-t ardl-f-regressors phillips-ouliaris-pz "
    "--trend c,ct --period 12 --dim 3,11 --regressors 2,12",
    "sup-wald bai-perron-udmax cusum-squares gsadf perron lee-strazicich gregory-hansen-za --dim 5 --df 3",
    "ips-tbar hadri fisher-adf durbin-watson kahn-ogaki toda-yamamoto ardl-t --regressors 3 --trend c",
]


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("arguments", VARIED, ids=["unit-roots", "others", "coarse", "breaks", "formulas"])
def test_evaluators_match_the_library(command, check_export, tmp_path, language, arguments):
    assert command("export", *arguments.split(), "--format", language, "--out", tmp_path)[0] == 0
    count = len((tmp_path / "vectors.tsv").read_text().splitlines()) - 1
    assert count > 300
    assert check_export(language, tmp_path) == f"{count} of {count} vectors agree\n"


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_narrow_export_is_small_and_its_check_notices_a_slip(command, check_export, tmp_path, language):
    command("export", "adf-t", "--lags", 0, "--format", language, "--out", tmp_path)
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 125_000
    vectors = tmp_path / "vectors.tsv"
    header, first, *rest = vectors.read_text().splitlines()
    *fields, expected, tolerance = first.split("\t")
    # Lags that were narrowed away must be refused, not answered from lags 0.
    refused = [
        "adf-t\ttrend=c\t100\t1\trefuse\t0\t0\t0",
        "adf-t\t\t99.5\t0\trefuse\t0\t0\t0",
        "kpss\t\t100\t0\trefuse\t0\t0\t0",
    ]
    slipped = "\t".join([*fields, str(float(expected) * (1 + 1e-8)), tolerance])
    vectors.write_text("\n".join([header, slipped, *rest, *refused]) + "\n")
    assert check_export(language, tmp_path, status=1).count("FAIL") == 1


@pytest.mark.parametrize(
    ("language", "file"), [("python", "use.py"), ("c", "use.c"), ("r", "use.R"), ("js", "use.mjs")]
)
def test_the_documented_examples_run(command, tool, tmp_path, language, file):
    command("export", "adf-t", "--format", language, "--out", tmp_path)
    (tmp_path / file).write_text(re.search(f"```{language}\n(.*?)```", DOCS.read_text(), re.DOTALL)[1])
    if language == "c":
        tool("gcc", *C_FLAGS, file, "critvals.c", "critvals_data.c", "-lm", "-o", "use", cwd=tmp_path)
    program = {"c": tmp_path / "use", "python": sys.executable, "r": "Rscript", "js": "node"}[language]
    law = critvals.distribution("adf-t", trend="ct", nobs=80, lags=4)
    printed = list(map(float, tool(program, file, cwd=tmp_path).split()))
    assert printed == pytest.approx([law.pvalue(-3.2), law.critical_value(0.05)], rel=1e-5)


def test_grids_hold_the_librarys_values(command, tmp_path):
    grid = ["adf-t", "nyblom-harvey", "--trend", "c,ct", "--nobs", "50,inf", "--level", "0.025"]
    for form in "csv", "json", "latex":
        assert command("export", *grid, "--format", form, "--out", tmp_path / form)[0] == 0
    laws = [
        critvals.distribution("adf-t", trend=trend, nobs=nobs) for trend in ("c", "ct") for nobs in (50, None)
    ]
    expected = [law.critical_value(0.025) for law in laws]
    rows = list(csv.DictReader((tmp_path / "csv" / "adf-t.csv").read_text().splitlines()))
    assert [float(row["critical_value"]) for row in rows] == expected
    assert [row["nobs"] for row in rows] == ["50", "inf"] * 2
    assert [
        row["critical_values"][0] for row in json.loads((tmp_path / "json" / "adf-t.json").read_text())
    ] == expected
    assert list(json.loads((tmp_path / "json" / "surfaces.json").read_text())["statistics"]) == ["adf-t"]
    printed = re.findall(r"\$(-[\d.]+)\$", (tmp_path / "latex" / "adf-t.tex").read_text())
    assert list(map(float, printed)) == pytest.approx(expected, abs=5e-4)
    (exact, _) = json.loads((tmp_path / "json" / "nyblom-harvey.json").read_text())
    assert exact["critical_values"] == [critvals.critical_value("nyblom-harvey", 0.025, nobs=50)]


def test_parameters_that_are_left_out_run_over_the_table(command, tmp_path):
    command("export", "engle-granger-t", "--trend", "c", "--format", "json", "--out", tmp_path)
    rows = json.loads((tmp_path / "engle-granger-t.json").read_text())
    assert {row["params"]["dim"] for row in rows} == set(range(2, 13))
    assert {row["method"] for row in rows} == {"table"}


def test_provenance_names_the_tables_and_every_file(command, tmp_path):
    command("export", "kpss", "--format", "js", "--out", tmp_path)
    record = json.loads((tmp_path / "provenance.json").read_text())
    assert record["critvals_version"] == critvals.__version__
    assert (
        record["tables"]["kpss.h5"]["sha256"]
        == hashlib.sha256((SHIPPED / "kpss.h5").read_bytes()[512:]).hexdigest()
    )
    others = (path for path in tmp_path.iterdir() if path.name != "provenance.json")
    assert record["sha256"] == {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in others}
    assert "MIT" in (tmp_path / "LICENSE").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("adf-t --format fortran", "'fortran' is not one of"),
        ("adf-z --format c", "unknown statistic"),
        ("--format c", "name the statistics"),
        ("nyblom-harvey --format c", "no table"),
        ("adf-t --format c --nobs 50", "does not narrow"),
        ("engle-granger-t --format c --dim 40", "It covers dim 2 to 12"),
        ("adf-t --format csv --dim 2", "no parameter 'dim'"),
        ("adf-t --format csv --nobs 100,2", "nobs=2 is too small"),
        ("adf-t --format csv --level 5", "0.05 for 5%"),
    ],
)
def test_bad_requests_leave_nothing(command, tmp_path, arguments, message):
    status, _, error = command("export", *arguments.split(), "--out", tmp_path / "a" / "b")
    assert (status, error.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert message in error


def test_an_unwritable_folder(command, tmp_path):
    (tmp_path / "file").touch()
    status, _, error = command("export", "adf-t", "--format", "c", "--out", tmp_path / "file" / "inside")
    assert status == 2
    assert "is not a folder" in error


def test_files_are_replaced_only_with_force_and_all_or_none(command, tmp_path, monkeypatch):
    before = {"LICENSE": "mine", "other": "kept"}
    for name, text in before.items():
        (tmp_path / name).write_text(text)
    export = ["export", "spurious-tau", "--format", "csv", "--out", tmp_path]
    assert "LICENSE exists: use --force" in command(*export)[2]

    def fail_on_the_last(path, target, rename=Path.rename):
        if path.name == "provenance.json":
            raise OSError(28, "No space left on device")
        return rename(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", fail_on_the_last)
        assert "No space left" in command(*export, "--force")[2]
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before
    assert command(*export, "--force")[0] == 0
    assert ((tmp_path / "other").read_text(), (tmp_path / "LICENSE").read_text()[:3]) == ("kept", "MIT")


def test_verify_names_a_damaged_table(command, tmp_path, monkeypatch):
    status, output, _ = command("verify", "--json")
    assert (status, len(json.loads(output))) == (0, len(list(SHIPPED.glob("*.h5"))))
    monkeypatch.setenv("CRITVALS_TABLES", str(tmp_path))
    damaged = Path(shutil.copy(SHIPPED / "kpss.h5", tmp_path))
    damaged.write_bytes(damaged.read_bytes()[:-1])
    status, output, error = command("verify")
    assert (status, output.count("FAIL")) == (2, 1)
    assert error.endswith("damaged: kpss\n")
