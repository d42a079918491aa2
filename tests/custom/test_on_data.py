"""A user's statistic as a test on data."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from formulas import dickey_fuller, kpss, student
from scipy.signal import lfilter

import critvals
import textbook

SHOCKS = np.random.default_rng(3).standard_normal(120)
WALK = SHOCKS.cumsum()
MINE = critvals.define("mine", dickey_fuller, tail="left")
QUICK = {"reps": 20_000}


def close(one, other, reps):
    return abs(one.pvalue - other.pvalue) < 4 * np.sqrt(2 * one.pvalue * (1 - one.pvalue) / reps)


def test_the_result_is_the_catalogs():
    dated = pd.Series(np.append(np.nan, WALK), pd.period_range("1990Q1", periods=121, freq="Q"))[::-1]
    found, known = MINE.run_test(dated, level=0.1), textbook.run_test("adf-t", WALK)
    assert isinstance(found, critvals.Result)
    assert found.statistic == pytest.approx(known.statistic, rel=1e-12)
    assert close(found, known, 2_000_000)
    assert (found.nobs, found.level, found.name, found.null) == (
        120,
        0.1,
        "mine",
        "the series is a random walk",
    )
    assert found.notes == textbook.run_test("adf-t", dated).notes != ()
    assert found.to_frame()["pvalue"][0] == found.distribution.pvalue(found.statistic)
    assert MINE.run_test(WALK, tail="right").pvalue == pytest.approx(1 - found.pvalue)


@pytest.mark.parametrize("name", ["kss", "kpss", "johansen-trace", "quadform"])
@pytest.mark.parametrize("options", [QUICK, {"method": "bootstrap", "reps": 99}])
def test_a_name_that_the_catalog_has_too_changes_nothing(name, options):
    found = critvals.define(name, dickey_fuller, tail="left").run_test(WALK, **options)
    found, known = pickle.loads(pickle.dumps(found)), MINE.run_test(WALK, **options)
    assert found.distribution.pvalue(-2) == known.distribution.pvalue(-2)
    for words in str, critvals.Result.to_markdown:
        assert words(found) == words(known).replace("mine", name)


@pytest.mark.parametrize("scheme", ["wild", "iid"])
def test_the_bootstraps_are_the_catalogs(scheme):
    route = {"method": "bootstrap", "scheme": scheme, "reps": 40_000}
    falling = (SHOCKS * np.where(np.arange(120) < 30, 4, 1)).cumsum() * 1e4 + 1e7
    known = critvals.run_test("adf-t", falling, lags=0, **route)
    assert close(MINE.run_test(falling, sieve=True, **route), known, 40_000)
    correlated = lfilter([1], [1, -0.6], SHOCKS)
    found = critvals.define("mine", kpss, tail="right", null="noise").run_test(
        correlated, sieve=True, **route
    )
    assert close(found, critvals.run_test("kpss", correlated, lags=0, **route), 40_000)


@pytest.mark.parametrize("null", ["walk", "noise"])
@pytest.mark.parametrize("sieve", [False, True])
def test_the_bootstrap_keeps_each_series_units_and_their_correlation(null, sieve):
    shocks = np.random.default_rng(0).standard_normal((400, 2)) @ [[100, 0.01], [0, 0.01]]
    data = shocks.cumsum(axis=0) if null == "walk" else shocks

    def steps(y):
        return np.diff(y, axis=1) if null == "walk" else y

    mine = critvals.define(
        "mine", lambda y: steps(y).prod(axis=2).mean(axis=1), tail="left", null=null, dim=2
    )
    found = mine.run_test(data[:, 0], data[:, 1], method="bootstrap", scheme="iid", sieve=sieve, reps=999)
    assert found.distribution.ppf(0.5) == pytest.approx(found.statistic, abs=4 * 3**0.5 / 20 / 4)


def test_the_sieve_keeps_the_autocorrelation_that_the_plain_bootstrap_tests_for():
    def first_order(y):
        steps = np.diff(y, axis=1)
        return (steps[:, 1:] * steps[:, :-1]).sum(axis=1) / (steps**2).sum(axis=1)

    mine, data = critvals.define("mine", first_order, tail="right"), lfilter([1], [1, -0.6], SHOCKS).cumsum()
    assert mine.run_test(data, method="bootstrap", reps=999).pvalue == 0.001
    found = mine.run_test(data, method="bootstrap", reps=999, sieve=True)
    assert 0.2 < found.pvalue < 0.8
    assert "sieve=True" in repr(found)
    assert not found.notes


def test_a_trend_that_the_statistic_removes_does_not_reach_the_bootstrap():
    def detrended(y):
        time = np.linspace(-1, 1, y.shape[1])
        return kpss(y - np.outer(y @ time / (time @ time), time))

    mine = critvals.define("mine", detrended, tail="right", null="noise")
    plain, trending = (mine.run_test(y, method="bootstrap") for y in (SHOCKS, SHOCKS + 5 * np.arange(120)))
    assert (trending.pvalue, trending.notes) == (plain.pvalue, ())


END = critvals.define("end", lambda y: y[:, -1] / np.diff(y).std(axis=1), tail="both")
RANGE = critvals.define("range", lambda y: np.ptp(y, axis=1), tail="right")
KURTOSIS = critvals.define("k", lambda y: (y**4).mean(1) / y.var(1) ** 2, tail="right", null="noise")


@pytest.mark.parametrize(
    ("mine", "data", "options", "note"),
    [
        (MINE, 1e3 * WALK + 1e6, {}, None),
        (RANGE, WALK + 50, {}, None),
        (RANGE, 100 * WALK, {}, "changes with the units of the data"),
        (RANGE, 100 * WALK, {"method": "bootstrap"}, None),
        (END, 100 * WALK, {}, None),
        (END, WALK + 50, {}, "changes with the level of the data"),
        (MINE, lfilter([1], [1, -0.6], SHOCKS).cumsum(), {}, "sieve=True, unless the statistic allows"),
        (MINE, (SHOCKS * np.where(np.arange(120) < 50, 5, 1)).cumsum(), {}, "variance is unstable"),
        (KURTOSIS, SHOCKS, {"method": "bootstrap"}, "keeps the size of each shock"),
    ],
)
def test_notes_say_where_the_data_are_not_the_nulls(mine, data, options, note):
    assert [note in one for one in mine.run_test(data, **options, **QUICK).notes] == [True] * bool(note)


@pytest.mark.parametrize("method", ["auto", "bootstrap"])
def test_a_function_warns_on_the_data_and_not_on_every_draw(method):
    def old(y):
        warnings.warn("deprecated", FutureWarning, stacklevel=1)
        return y[-1] - y[0]

    with pytest.warns(FutureWarning) as caught:
        critvals.define("old", old, tail="left", vectorized=False).run_test(WALK, method=method, reps=1000)
    assert len(caught) == 1


def test_a_walk_from_elsewhere_starts_there_in_the_bootstrap():
    law = END.run_test(WALK + 500, method="bootstrap").distribution
    assert law.ppf(0.5) == pytest.approx((WALK[0] + 500) / np.diff(WALK).std(), rel=0.01)


def test_a_null_of_ones_own_gets_no_notes_on_shocks_and_no_bootstrap():
    sizes = np.where(np.arange(120) < 50, 5, 1)
    mine = critvals.define("mine", student, tail="both", null=lambda e: e * sizes)
    assert mine.run_test(SHOCKS * sizes, **QUICK).notes == ()
    with pytest.raises(ValueError, match="the bootstrap needs null='walk' or null='noise'"):
        mine.run_test(SHOCKS, method="bootstrap")


@pytest.mark.parametrize("method", ["auto", "bootstrap"])
@pytest.mark.parametrize(
    "params",
    [{"lags": "aic", "order": "bic"}, {"lags": 2, "max_lags": 4}, {"fixed": 1, "period": 99, "X": 1}],
)
def test_parameters_reach_the_function_and_mean_nothing_else(params, method):
    mine = critvals.define("<b>mine", lambda y, **own: dickey_fuller(y) * (own == params), tail="left")
    found = mine.run_test(WALK, method=method, **params, **QUICK)
    assert found.pvalue == MINE.run_test(WALK, method=method, **QUICK).pvalue
    assert (found.settings, dict(found.distribution.params)) == (params, {"nobs": 120} | params)
    assert f"  {', '.join(f'{key}={value!r}' for key, value in params.items())}\n" in repr(found)
    assert "search" not in repr(found)
    assert "<b>" not in found._repr_html_()
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (np.ones(30), {}, "the series is constant"),
        (np.column_stack([WALK, SHOCKS]), {}, "defined with dim=1, but the data have 2 columns"),
        (np.insert(WALK, 9, np.nan), {}, "gap inside"),
        (1e200 * WALK, {}, "returns nan for these data"),
        (WALK, {"nobs": None}, "the data give the length"),
        (WALK, {"sieve": True}, "needs method='bootstrap'"),
        (WALK, {"scheme": "iid"}, "needs method='bootstrap'"),
        (WALK[:8], {"method": "bootstrap"}, "too short for a bootstrap"),
    ],
)
def test_bad_data(data, options, message):
    with pytest.raises(ValueError, match=message):
        MINE.run_test(data, **options)
