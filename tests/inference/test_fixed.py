"""The user's own columns and orders: bad input, notes and reports."""

import pickle

import numpy as np
import pandas as pd
import pytest

import critvals
import textbook

MONTHS, TIME = pd.period_range("2000-01", periods=120, freq="M"), np.arange(120)
SHOCKS = np.random.default_rng(3).standard_normal((120, 3))
DATA = pd.DataFrame(SHOCKS.cumsum(axis=0), MONTHS, ["a", "b", "c"])
OWN = pd.DataFrame({"step": TIME >= 60, "crisis": TIME == 90}, MONTHS)
TESTS = {
    "adf-t": DATA["a"],
    "kpss": DATA["a"],
    "engle-granger-t": DATA,
    "johansen-trace": DATA,
    "ardl-f": DATA,
}


def quick(name, data=None, **options):
    return textbook.run_test(name, TESTS[name] if data is None else data, reps=1000, **options)


@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        (OWN.reset_index(drop=True)[1:], "120 rows but fixed, with column 'step', has 119"),
        ({"step": TIME > 9, "short": TIME[1:] > 5}, "'short' has 119 rows but 'step' has 120"),
        (OWN.assign(holed=np.where(TIME == 7, np.nan, TIME**2)), "at 2000-08, in column 'holed'"),
        (OWN.assign(ones=1), "column 'ones' of fixed is collinear with the terms of trend='c'"),
        (OWN.assign(before=TIME < 60), "column 'before' of fixed is collinear"),
        (np.column_stack([TIME > 9, TIME > 9]), r"column 1 \(counting from 0\) of fixed is collinear"),
        (["x"] * 120, "fixed must hold real numbers only"),
    ],
)
def test_a_bad_column_is_named(name, fixed, message):
    with pytest.raises(ValueError, match=message):
        quick(name, fixed=fixed)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("adf-t", {"nobs": 100, "fixed": OWN}, "column 'step' of fixed has 120 rows, but the series has 101"),
        ("adf-t", {"fixed": OWN.assign(gap=np.nan)}, "column 'gap' of fixed has a missing"),
        ("kpss", {"trend": "ct", "fixed": {"year": 2000 + TIME / 12}}, "column 'year' of fixed is collinear"),
        ("adf-t", {"drift": True, "fixed": TIME}, "holds the very trend"),
        ("johansen-trace", {"dim": 2, "fixed": TIME}, "holds the very trend"),
        (
            "johansen-trace",
            {"dim": 2, "trend": "rc", "fixed": TIME**0},
            "collinear with the terms of trend='rc'",
        ),
        (
            "johansen-trace",
            {"dim": 2, "period": 4, "dummies": True, "fixed": TIME % 4 == 0},
            "seasonal dummies",
        ),
        ("johansen-trace", {"dim": 2, "period": 4}, "need both dummies=True and a period"),
        ("adf-t", {"fixed": np.eye(6)[:, :4]}, "too small for the 6 regressors .* and 4 fixed columns"),
        ("adf-t", {"drift": 1, "trend": "ct"}, "use trend='c'"),
        ("ardl-f", {"regressors": 2, "bound": "upper", "order": (1, 2)}, "give 3 orders"),
        ("ardl-f", {"regressors": 1, "bound": "upper", "order": (0, 2)}, "p from 1 for y"),
        (
            "ardl-f",
            {"regressors": 9, "bound": "upper", "order": "aic", "nobs": 500},
            "use max_order=2 or less",
        ),
        ("ardl-f", {"regressors": 1, "bound": "upper", "order": 2, "max_order": 3}, "use a rule"),
        ("ardl-f-regressors", {"regressors": 0, "bound": "upper"}, "regressors=0 is not allowed"),
        ("engle-granger-t", {"dim": 2, "lags": "maic"}, "lags='maic' is not allowed"),
    ],
)
def test_a_law_refuses_what_it_cannot_stand_for(name, params, message):
    with pytest.raises(ValueError, match=message):
        critvals.distribution(name, **params)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("adf-t", {"lags": "t-stat", "max_lags": 40}),
        ("johansen-trace", {"lags": "aic", "max_lags": 12}),
        ("saikkonen-lutkepohl", {"lags": "aic", "max_lags": 12}),
        ("toda-yamamoto", {"lags": "aic", "max_lags": 12}),
        ("johansen-trend", {"lags": "aic", "max_lags": 12}),
        ("ardl-f", {"order": "aic", "max_order": 12}),
    ],
)
def test_a_search_too_large_says_which_maximum_fits(name, options):
    data, key = TESTS.get(name, DATA)[:30], list(options)[1]
    with pytest.raises(ValueError, match=f"too short .*: use {key}=") as caught:
        quick(name, data, **options)
    most = int(str(caught.value).rpartition("=")[2].split()[0])
    assert quick(name, data, **options | {key: most}).settings[key] == most
    with pytest.raises(ValueError, match="too short"):
        quick(name, data, **options | {key: most + 1})


@pytest.mark.parametrize(
    ("name", "options"),
    [("adf-t", {"lags": 3}), ("johansen-trace", {"lags": 3}), ("ardl-f", {"order": (1, 4, 0)})],
)
def test_a_column_that_the_regressions_rows_do_not_see_is_dropped_with_a_note(name, options):
    more, plain = (
        quick(name, fixed=own, **options) for own in (OWN.assign(early=TIME == 2, soon=TIME > 2), OWN)
    )
    assert more.statistic == pytest.approx(plain.statistic)
    assert [note for note in more.notes if note not in plain.notes] == [
        "column 'early' of fixed was dropped: it is zero in the regression's rows",
        "column 'soon' of fixed was dropped: it adds nothing to the other terms in the regression's rows",
    ]


@pytest.mark.parametrize("name", TESTS)
def test_the_columns_are_matched_and_trimmed_with_the_data_and_may_have_any_units(name):
    data = TESTS[name].copy()
    data.iloc[:5] = np.nan
    result, plain = (
        quick(name, data, fixed=OWN[::-1]),
        quick(name, TESTS[name][5:].to_numpy(), fixed=OWN[5:].to_numpy()),
    )
    assert (result.statistic, result.pvalue) == (plain.statistic, plain.pvalue)
    assert quick(name, data, fixed=OWN * [1e150, 1e-150]).statistic == pytest.approx(plain.statistic)
    report = repr(pickle.loads(pickle.dumps(result)))
    assert "fixed=('step', 'crisis')" in report
    assert "these fixed columns" in report


@pytest.mark.parametrize("name", ["engle-granger-t", "johansen-trace", "ardl-f"])
@pytest.mark.parametrize(
    "column", [TIME >= 60, TIME % 4 == 1, (TIME - 70).clip(0), np.sin(TIME / 9).round(8) + TIME / 50]
)
def test_a_deterministic_column_among_the_series_is_fixed(name, column):
    moved = critvals.run_test(name, DATA.assign(own=column), reps=199)
    given = critvals.run_test(name, DATA, fixed=DATA.assign(own=column)[["own"]], reps=199)
    assert (moved.statistic, moved.pvalue, moved.details["fixed"]) == (
        given.statistic,
        given.pvalue,
        ("own",),
    )
    assert moved.notes[0].code == "deterministic"
    assert moved.notes[0].startswith("column 'own' is a dummy")


def test_the_procedures_fix_a_dummy_too():
    step = 1.0 * (TIME >= 60)
    for procedure in critvals.select_rank, critvals.bounds_test:
        moved, given = procedure(DATA.assign(own=step), reps=199), procedure(DATA, fixed=step, reps=199)
        assert [test.pvalue for test in moved.tests] == [test.pvalue for test in given.tests]
        assert "it was treated as fixed" in repr(moved)
    windows = {"window": 50, "step": 30, "reps": 199}
    moved = critvals.rolling("engle-granger-t", DATA.assign(own=step), **windows)
    given = critvals.rolling("engle-granger-t", DATA, fixed=step, **windows)
    assert moved["pvalue"].tolist() == given["pvalue"].tolist()
    assert "it was treated as fixed" in moved.attrs["notes"][0]
    pairs = critvals.screen("engle-granger-t", DATA.assign(own=step), reps=199)
    assert pairs["error"].str.contains("'own' is a dummy").tolist() == (pairs["x"] == "own").tolist()


@pytest.mark.parametrize(
    ("name", "place", "options", "words"),
    [
        ("phillips-ouliaris-zt", 2, {}, "use a test that takes it as fixed"),
        ("engle-granger-t", 0, {}, "put the series to be explained first"),
        ("johansen-trace", 2, {"exog": 1, "trend": "rc"}, "so that exog speaks of the other columns"),
        ("ardl-f", 2, {"order": (1, 1, 1)}, "so that order speaks of the other columns"),
    ],
)
def test_a_dummy_that_cannot_move_is_refused(name, place, options, words):
    data = np.insert(DATA.to_numpy()[:, :2], place, TIME >= 60, axis=1)
    with pytest.raises(ValueError, match=f"column {place} .* is a dummy.*{words}"):
        critvals.run_test(name, data, **options)


def test_smooth_or_sticky_series_are_not_taken_for_deterministic():
    policy_rate = np.repeat(SHOCKS[:12, 0].cumsum().round(2), 10)
    for column in policy_rate, SHOCKS[:, 2].cumsum().cumsum().cumsum(), 1e9 + SHOCKS[:, 2]:
        assert "deterministic" not in repr(quick("engle-granger-t", DATA.assign(c=column)))


def test_the_report_says_whether_the_law_repeats_the_search():
    assert "for this sample size and this lag search" in repr(quick("johansen-trace", lags="bic", max_lags=2))
    assert "does not repeat the search" in repr(quick("toda-yamamoto", DATA, lags="bic"))
    assert "does not repeat" in repr(
        quick("saikkonen-lutkepohl", DATA, lags="bic", max_lags=1, estimate_shifts=1)
    )
    report = critvals.bounds_test("ardl-f", DATA, order="bic", max_order=2, reps=1000)
    assert f"{report.details['order']}, chosen by BIC up to 2" in repr(report)
    assert "this order search" in repr(report)


@pytest.mark.parametrize(
    ("drift", "given", "note"),
    [(5, True, None), (0.5, True, "too little to dominate"), (0.5, 0.5, None), (0, 1, "far from the drift")],
)
def test_a_drift_that_the_data_contradict_gets_a_note(drift, given, note):
    notes = quick("adf-t", DATA["a"] + drift * TIME, drift=given).notes
    assert [note in one for one in notes] == [True] * bool(note)


def test_an_order_of_0_that_hides_todays_change_gets_a_note():
    related = DATA.assign(a=DATA["a"] + DATA["b"])
    assert "try order=(2, 1, 1)" in repr(quick("ardl-f", related, order=(2, 0, 1)))
    assert quick("ardl-f", related, order=(2, 1, 0)).notes == ()


def test_no_table_or_curve_of_another_model_stands_in(command, tmp_path):
    for options in ["adf-t", "--drift", 1], ["johansen-trace", "--period", 4, "--dummies", "true"]:
        status, _, error = command("export", *options, "--format", "python", "--out", tmp_path / "out")
        assert (status, "no table" in error) == (2, True)
    both = "johansen-max", "dickey-hasza-fuller", "--period", 4
    assert command("export", *both, "--format", "python", "--out", tmp_path / "out")[0] == 0
    with pytest.raises(ValueError, match="no nobs to vary"):
        quick("adf-t", fixed=OWN).distribution.plot(kind="critical-values")


def test_power_and_far_tails_are_those_of_the_model():
    """A trend as a fixed column is the case ct."""
    own, plain = {"fixed": TIME[:40]}, {"trend": "ct", "nobs": 39}
    power = (critvals.power("adf-t", root=0.6, **params) for params in (own, plain))
    assert next(power) == pytest.approx(next(power), abs=0.01)
    tail = critvals.distribution("adf-t", **own).tail_probability(-6.5)
    assert tail[0] == pytest.approx(critvals.pvalue("adf-t", -6.5, **plain), abs=4 * tail[1])
