"""Files as people keep them give the right statistic, or an error that names the cause."""

import json
from pathlib import Path

import pytest

import critvals

INPUTS = Path(__file__).parent / "inputs"
CASES = {case["file"]: case for case in json.loads((INPUTS / "expected.json").read_text())}
# These are the files that are refused, each with the options that its error names.
CURES = {
    "a-week-missing.csv": None,
    "column-with-units.csv": None,
    "last-row-undated.csv": None,
    "single-precision-sum.parquet": None,
    "brackets-as-provisional.csv": ("--marks", "ignore"),
    "code-at-the-end.csv": ("--missing", "-99"),
    "code-in-a-wide-range.csv": ("--missing", "-999"),
    "numbers-as-names.csv": ("--header", "yes"),
    "per-cent-sign-left-off.csv": ("--marks", "ignore"),
    "shift-jis.csv": ("--encoding", "shift-jis"),
    "thousands-beside-decimals.csv": ("--decimal", ","),
    "unit-starts-late.csv": ("--missing", "no data"),
    "zeros-at-the-end.csv": ("--missing", "0"),
}


def by_command(command, case, *options):
    status, output, error = command(
        "test", case["test"], INPUTS / case["file"], "--lags", 1, "--json", *case["args"], *options
    )
    if status:
        raise ValueError(error)
    return json.loads(output)["statistic"]


def by_library(command, case, *options):
    given = dict(zip(*[iter([*case["args"], *options])] * 2, strict=True))
    columns, fixed = given.pop("--column", None), given.pop("--fixed", None)
    how = {flag.lstrip("-"): value for flag, value in given.items()}
    terms = {"fixed": critvals.read(INPUTS / case["file"])[fixed]} if fixed else {}
    return critvals.run_test(
        case["test"], critvals.read(INPUTS / case["file"], columns, **how), lags=1, **terms
    ).statistic


@pytest.mark.parametrize("statistic_of", [by_command, by_library])
@pytest.mark.parametrize("file", CASES)
def test_the_right_statistic_or_a_refusal_whose_cure_works(command, file, statistic_of):
    case, cure = CASES[file], CURES.get(file, ())
    if file in CURES:
        with pytest.raises(ValueError, match="|".join(case["or_refused"])) as refusal:
            statistic_of(command, case)
        if cure is None:
            return
        option = " ".join(cure) if statistic_of is by_command else "=".join(cure).lstrip("-")
        assert option in str(refusal.value).replace("'", "")
    assert statistic_of(command, case, *cure) == pytest.approx(case["statistic"], rel=1e-6)
