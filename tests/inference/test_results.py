"""What every test on data promises about its input, and how its result reads."""

import json
import pickle
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import critvals
import textbook
from critvals._numerics.estimates import Names
from critvals._statistics import STATISTICS
from sizes.internals import fitted, required_options

WALKS = np.random.default_rng(3).standard_normal((90, 2)).cumsum(axis=0)
Y = WALKS[:, 0]
NEEDED = {"period": 4, "max_breaks": 2, "rho1": 0.01, "horizon": 4, "H": [[1], [-1]], "lags": 1}
NEEDED |= {"dummies": True, "variables": [1]}
TESTS = [name for name, entry in STATISTICS.items() if entry.test and not entry.panel]
# These test the constant itself, so the origin matters.
OF_THE_CONSTANT = {"adf-const-t", "pp-const-t"}


def statistic_of(name, data):
    entry = STATISTICS[name]
    options = required_options(name) | {
        one.name: NEEDED[one.name] for one in entry.options if one.name in NEEDED
    }
    options |= {"break_dates": [40]} if name == "perron" else {}
    data = data if entry.on_data.joint else data[:, :1]
    if entry.same_law_as:
        return critvals.run_test(name, data, **options).statistic
    found = fitted(entry, data, options)
    # Whatever has a statistic has estimates too.
    entry.on_data.estimates(found, Names.of(("",) * data.shape[1], ()))
    return found.statistic


@pytest.mark.parametrize("name", TESTS)
def test_units_and_origin_do_not_matter(name):
    expected = statistic_of(name, WALKS)
    for changed in [
        WALKS * 1e12,
        WALKS * 1e-12,
        WALKS * 1e100,
        WALKS * 1e-100,
        *[WALKS + 1e8] * (name not in OF_THE_CONSTANT),
    ]:
        assert statistic_of(name, changed) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("name", TESTS)
def test_degenerate_data_never_get_a_number(name):
    bad = {"constant": np.full(90, 0.1), "straight line": 0.1 * np.arange(90) + 1e4}
    for cause, column in bad.items():
        with pytest.raises(ValueError, match=cause):
            statistic_of(name, np.column_stack([column, Y]))
    for rows in 1, 2:
        with pytest.raises(ValueError, match="too short"):
            statistic_of(name, WALKS[:rows])
    if STATISTICS[name].on_data.joint:
        with pytest.raises(ValueError, match=r"identical|fits exactly"):
            statistic_of(name, WALKS[:, [0, 0]])


@pytest.mark.parametrize("name", [name for name in TESTS if name != "johansen-restriction"])
def test_each_column_may_have_units_near_the_ends_of_the_doubles(name):
    for units in [1e300, 1e-300], [1e-300, 1]:
        assert statistic_of(name, WALKS * units) == pytest.approx(statistic_of(name, WALKS), rel=1e-8)


@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame, pl.DataFrame])
def test_single_precision_does_not_hide_degenerate_data(container):
    line = 0.1 * np.arange(90) + 3
    bad = {"straight line": np.column_stack([Y, line]), "collinear": np.column_stack([Y, 0.3 * Y + line])}
    for cause, data in bad.items():
        with pytest.raises(ValueError, match=cause):
            critvals.run_test("engle-granger-t", container(data.astype(np.float32)))
    sound = critvals.run_test("engle-granger-t", container((WALKS + 1e4).astype(np.float32)))
    assert sound.statistic == pytest.approx(critvals.run_test("engle-granger-t", WALKS).statistic, rel=1e-2)


def test_a_design_in_single_precision_may_hold_a_constant_and_a_trend():
    x = np.column_stack([np.ones(90), np.arange(90)]).astype(np.float32)
    expected = critvals.run_test("durbin-watson", Y, trend="ct").statistic
    assert critvals.run_test("durbin-watson", Y, x).statistic == pytest.approx(expected)


def test_a_masked_statistic_has_no_pvalue():
    law, masked = critvals.distribution("adf-t"), np.ma.array([-3.0, -50.0], mask=[False, True])
    np.testing.assert_allclose(law.pvalue(masked), [law.pvalue(-3.0), np.nan])
    assert np.isnan(
        [law.pvalue(masked[1]), law.log_pvalue(masked[1]), law.tail_probability(masked[1])[0]]
    ).all()


@pytest.mark.parametrize("name", [name for name in TESTS if "period" in critvals.catalog()[name].options])
def test_a_huge_period_is_refused(name):
    if name.startswith("johansen"):
        own = {
            key: NEEDED[key]
            for key in ("H", "variables", "dummies")
            if key in critvals.catalog()[name].options
        }
        with pytest.raises(ValueError, match="too short"):
            critvals.run_test(name, WALKS, period=10**12, **own)
        return
    extra = {"rho1": 0.1} if name == "point-optimal" else {}
    with pytest.raises(ValueError, match="too short"):
        critvals.run_test(name, Y, period=10**12, **extra)
    with pytest.raises(ValueError, match="limit"):
        critvals.pvalue(name, 1.0, period=10**12, nobs=10**19, **extra)


def test_missing_ends_are_trimmed_with_a_note_whatever_the_container():
    expected, padded = critvals.run_test("adf-t", Y), [None, None, *Y.tolist(), None]
    assert expected.notes == ()
    for data in padded, np.array(padded, dtype=float), pd.Series(padded, dtype="Float64"), pl.Series(padded):
        result = critvals.run_test("adf-t", data)
        assert (result.statistic, result.nobs) == (expected.statistic, expected.nobs)
        assert result.notes == ("rows with missing values were left out: 2 at the start and 1 at the end",)
    table = {"y": padded, "x": [None, 1.0, *WALKS[:, 1], 2.0]}
    for data in pd.DataFrame(table, dtype="Float64"), pl.DataFrame(table):
        assert critvals.run_test("crdw", data).statistic == critvals.run_test("crdw", WALKS).statistic


def test_dates_keep_their_place_in_the_untrimmed_data():
    padded = np.vstack([np.full((3, 2), np.nan), WALKS])
    (date,) = critvals.run_test("zivot-andrews", Y).breaks_after
    assert critvals.run_test("zivot-andrews", padded[:, 0]).breaks_after == (date + 3,)
    moved = critvals.run_test("saikkonen-lutkepohl", padded, shift_dates=[43])
    assert moved.statistic == critvals.run_test("saikkonen-lutkepohl", WALKS, shift_dates=[40]).statistic
    assert moved.settings["shift_dates"] == (43,)


def test_the_report_says_everything_in_text_and_html():
    result = critvals.run_test("adf-t", Y, lags="aic", level=0.1)
    for text in str(result), result._repr_html_():
        numbers = (
            f"{result.statistic:#.5g}",
            f"{result.pvalue:#.3g}",
            f"{result.critical_values[0.05]:#.4g} at 5%",
        )
        for part in (
            "the series has a unit root",
            *numbers,
            "chosen by AIC from 0 to 12",
            "table",
            "the null at 10%",
        ):
            assert part in text


def test_a_table_of_tests_marks_its_extrapolated_pvalues():
    table = critvals.hegy_table(Y, period=4, lags=0, method="textbook")
    marked = ["p extrapolated" in line for line in repr(table).splitlines()[2:9]]
    assert marked == [test.pvalue < 1e-4 for test in table.tests]
    assert set(marked) == {True, False}


def test_labels_stay_text_in_html():
    series = pd.Series(Y, [f"<b>{row}" for row in range(90)])
    assert "<b>" not in critvals.run_test("zivot-andrews", series)._repr_html_()


@pytest.mark.parametrize(
    ("make", "rows"),
    [
        (lambda: critvals.run_test("kpss", Y), 1),
        (lambda: critvals.run_test("durbin-watson", Y, X=WALKS[:, 1:]), 1),
        (lambda: critvals.run_test("dickey-pantula", Y), 1),
        (lambda: critvals.select_rank("johansen-trace", WALKS), 2),
        (lambda: critvals.bounds_test("ardl-f", WALKS), 2),
        (lambda: critvals.hegy_table(Y, period=4), 7),
    ],
)
def test_results_print_pickle_and_convert(make, rows):
    result = make()
    frame = result.to_frame()
    assert len(frame) == rows
    assert any(f"{frame['pvalue'].iloc[0]:#.{digits}g}" in repr(result) for digits in (3, 4))
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert repr(float(frame["statistic"].iloc[0])) in json.dumps(result.to_dict())


def test_the_density_plot_shades_the_rejection_region():
    result = critvals.run_test("adf-t", Y)
    ax = result.plot()
    x, y = ax.collections[1].get_paths()[0].vertices.T
    assert abs(np.trapezoid(y, x)) == pytest.approx(0.05, abs=0.001)
    assert (x.max(), ax.lines[1].get_xdata()[0]) == (result.critical_values[0.05], result.statistic)


def test_the_other_plots_show_the_librarys_numbers():
    sizes, values = (
        critvals.distribution("adf-t", lags=2, nobs=50).plot(kind="critical-values").lines[0].get_data()
    )
    assert values[3] == critvals.critical_value("adf-t", 0.01, lags=2, nobs=sizes[3])
    test, envelope, _ = critvals.distribution("nyblom-makelainen", nobs=40).plot(kind="power").lines
    c, power = test.get_xydata()[9]
    assert power == pytest.approx(critvals.power("nyblom-makelainen", nobs=40, rho=(c / 40) ** 2))
    assert (envelope.get_ydata() >= test.get_ydata() - 1e-9).all()
    with pytest.raises(ValueError, match="no alternative"):
        critvals.distribution("kpss").plot(kind="power")


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.pyplot", None)
    with pytest.raises(ImportError, match="'plot' extra"):
        critvals.distribution("adf-t").plot()


def test_details_hold_what_a_test_found():
    assert list(textbook.run_test("adf-t", Y).details) == ["coefficients", "standard_errors", "residuals"]
    dated = textbook.run_test(
        "zivot-andrews", pd.Series(9 * (np.arange(90) > 40) + WALKS[:, 1]).add_prefix("t")
    )
    assert dated.details["breaks_after"] == ("t40",)
    assert textbook.run_test("dickey-pantula", np.diff(Y)).details["order"] == 0
    shifted = np.vstack([np.full((3, 2), np.nan), WALKS + 20 * (np.arange(90) >= 40)[:, None]])
    assert textbook.run_test("saikkonen-lutkepohl", shifted, estimate_shifts=1).details["shift_dates"] == (
        43,
    )
    assert "shift_dates" not in textbook.run_test("saikkonen-lutkepohl", shifted, shift_dates=[43]).details


@pytest.mark.parametrize("name", ["adf-t", "kpss"])
def test_the_same_call_gives_an_equal_result(name):
    assert critvals.run_test(name, Y) == critvals.run_test(name, Y) != critvals.run_test(name, Y, lags=1)
