"""A long series takes another way through the regressions, and must arrive at the same result."""

import tracemalloc

import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import critvals
import textbook
from critvals._numerics import designs, regression, sieves
from critvals._numerics.estimates import Names
from critvals._numerics.terms import Terms
from critvals._statistics import STATISTICS
from critvals._statistics.stationarity import moving_average
from sizes.internals import fitted, notes_on

SHOCKS = np.random.default_rng(5).standard_normal((12_000, 3))
WALKS = lfilter([1, -0.6], [1, -1], SHOCKS, axis=0)
NEEDED = {"period": 4, "dummies": True, "max_breaks": 2, "rho1": 0.01, "horizon": 4, "variables": [1]}
NEEDED |= {"H": [[1, 0], [-1, 0], [0, 1]]}
FIXED = np.column_stack([np.arange(400) > 150, np.arange(400) == 30]).astype(float)
VARIANTS = [
    {},
    {"lags": 9, "trend": "ct"},
    {"lags": "aic"},
    {"lags": "t-stat"},
    {"lags": "maic"},
    {"order": "aic"},
    {"order": (2, 0, 3), "trend": "crt"},
    {"lags": 2, "fixed": FIXED},
    {"lags": 2, "rank": 1, "trend": "rc", "exog": 1},
    {"lags": 3, "rank": 1, "trend": "ct", "shift_dates": [100], "break_dates": [250]},
]


def takes(entry, options):
    own = {one.name: one for one in entry.on_data.options}
    try:
        return bool([own[key].parse(value) for key, value in options.items()]) or not options
    except (KeyError, ValueError):
        return False


def everything(name, data, options):
    entry = STATISTICS[name]
    options = {one.name: NEEDED[one.name] for one in entry.on_data.options if one.name in NEEDED} | options
    options |= {"break_dates": [250]} if name in ("perron", "chow") else {}
    data = data[:, : 2 if name == "spurious-tau" else 3 if entry.on_data.joint else 1]
    found = fitted(entry, data, options)
    names = Names.of(("",) * data.shape[1], ("", "") * ("fixed" in options))
    estimates = entry.on_data.estimates(found, names)
    path = {} if found.path is None else {"path": np.nan_to_num(found.path)}
    details = dict(found.details)
    parts = [part["statistic"] for part in details.pop("parts", ())]
    words = notes_on(found), found.lags, found.breaks_after, details
    return {"statistic": found.statistic, "parts": parts, **path, **estimates}, words


@pytest.mark.parametrize(
    "name",
    [name for name, entry in STATISTICS.items() if entry.test and not (entry.panel or entry.same_law_as)],
)
def test_condensed_regressions_give_what_whole_ones_do(name, monkeypatch):
    data = (WALKS[:400] + 1000) * [1e-6, 1, 1e6]
    variants = [options for options in VARIANTS if takes(STATISTICS[name], options)]
    whole = [everything(name, data, options) for options in variants]
    for module in designs, regression:
        monkeypatch.setattr(module, "LONG", 0)
    for options, (numbers, words) in zip(variants, whole, strict=True):
        found, own_words = everything(name, data, options)
        assert (own_words, list(found)) == (words, list(numbers))
        for key, value in numbers.items():
            if key in ("beta_rows", "tested"):
                assert found[key] == value
            elif key.endswith(("residuals", "path")):
                sizes = np.abs(value).max(axis=0)
                np.testing.assert_allclose(found[key] / sizes, value / sizes, rtol=0, atol=1e-8)
            else:
                assert found[key] == pytest.approx(value, rel=1e-6, abs=0), (key, options)


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_long_series_agree_with_statsmodels():
    statistic, _, lags, *_ = adfuller(WALKS[:, 0])
    ours = textbook.run_test("adf-t", WALKS[:, 0], lags="aic")
    assert (ours.statistic, ours.lags) == (pytest.approx(statistic, rel=1e-9), lags)
    # Its levels are lagged further, which makes no difference beside a constant.
    ours = textbook.run_test("johansen-trace", WALKS, lags=20, nobs=None)
    assert ours.statistic == pytest.approx(coint_johansen(WALKS, 0, 20).lr1[0], rel=1e-8)


def test_collinear_lags_of_a_long_series_are_noticed():
    time = np.arange(60_000)
    with pytest.raises(ValueError, match="collinear"):
        textbook.run_test("adf-t", time % 7 * 0.1 + np.cos(time * np.pi), lags=20)
    walk = np.resize(SHOCKS, len(time) + 1).cumsum()
    with pytest.raises(ValueError, match="collinear"):
        textbook.run_test("johansen-trace", np.column_stack([walk[1:], walk[:-1]]), lags=2)
    with pytest.raises(ValueError, match="collinear"):
        textbook.run_test("johansen-trace", np.column_stack([walk, 0.3 * walk + 7]), lags="aic")


def test_a_search_is_cut_to_the_longest_that_is_not_collinear(monkeypatch):
    walk = SHOCKS[:, 0].cumsum()
    data, options = np.column_stack([walk[7:], walk[:-7]]), {"lags": "bic", "max_lags": 12}
    halved = fitted("johansen-trace", data, options).search
    monkeypatch.setattr("critvals._spec.settling.LONG", 10**9)
    assert fitted("johansen-trace", data, options).search == halved
    assert halved.maximum == 5


def test_a_distant_origin_is_not_taken_for_collinearity():
    # What the lags leave is 1e-12 of the series.
    y = SHOCKS[:, :2].cumsum(axis=0) + 1e12
    fit = fitted("toda-yamamoto", y, {"lags": "bic", "max_lags": 100})
    assert (fit.search.maximum, fit.lags) == (100, 1)


@pytest.mark.parametrize("fixed", [None, FIXED])
def test_a_condensed_sieve(fixed, monkeypatch):
    y = WALKS[:400, :1].cumsum(axis=0)
    whole = sieves.sieve_of_differences(y, Terms(2, fixed=fixed))
    assert len(whole.slopes)
    for module in designs, sieves:
        monkeypatch.setattr(module, "LONG", 0)
    found = sieves.sieve_of_differences(y, Terms(2, fixed=fixed))
    np.testing.assert_allclose(found.slopes, whole.slopes, atol=1e-12)
    np.testing.assert_allclose(found.residuals, whole.residuals, atol=1e-12)


def test_a_lag_search_does_not_build_its_matrix():
    y = np.random.default_rng(0).standard_normal(100_000).cumsum()
    textbook.run_test("adf-t", y[:20_000], lags="aic")
    tracemalloc.start()
    try:
        textbook.run_test("adf-t", y, lags="aic")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # The matrix alone would take 70 times the series.
    assert peak < 30 * y.nbytes


@pytest.mark.parametrize("name", [entry.name for entry in moving_average.STATISTICS])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"ar": (0.5, -0.2, 0.1)},
        {"ma": (0.4, 0.2), "period": 4},
        {"ma": (1,), "period": 3},
        {"ar": (0.7,), "ma": (-0.3,), "period": 12, "harmonics": (1, 6)},
    ],
)
def test_banded_factors_give_the_moving_average_statistics(name, options, monkeypatch):
    entry, y = STATISTICS[name], SHOCKS[:203, :1] + 5
    options = {key: value for key, value in options.items() if takes(entry, {key: value})}
    dense = fitted(entry, y, options).statistic
    monkeypatch.setattr(moving_average, "MOST_DENSE_ROWS", 0)
    assert fitted(entry, y, options).statistic == pytest.approx(dense, rel=1e-10)


def test_arma_terms_come_from_the_start_of_a_long_series():
    y = lfilter([1], [1, -0.5], SHOCKS.ravel())
    result = textbook.run_test("tam-reinsel", y, ar_order=1)
    assert result.settings["ar"] == pytest.approx((0.5,), abs=0.02)
    assert "the ARMA terms were estimated from the first 20,000 values" in result.notes
    assert "the limit, with a correction from the exact laws of shorter samples" in repr(result)


def test_the_limit_stands_in_where_no_correction_holds(monkeypatch, forget):
    monkeypatch.setattr("critvals.exact.corrected_limit._SHORT_SAMPLES", (200,))
    result = textbook.run_test("tanaka", SHOCKS[:4000, 0], ar=[0.9])
    assert result.distribution.params["nobs"] is None
    assert "the p-value is from the limit, which can be far out" in result.notes[-1]


def test_procedures_share_work_but_not_results():
    y = WALKS[:200, 0]
    for test in critvals.hegy_table(y, period=4, lags=1).tests:
        alone = critvals.run_test(test.name, y, **test.settings)
        assert alone.to_dict() == test.to_dict()
    options = {"lags": "aic", "nobs": None}
    for rank, test in enumerate(critvals.select_rank("johansen-trace", WALKS[:200], **options).tests):
        assert (
            textbook.run_test("johansen-trace", WALKS[:200], rank=rank, **options).to_dict() == test.to_dict()
        )
