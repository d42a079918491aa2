"""The Fourier tests and KSS, against statsmodels' regressions and the papers' tables."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter
from statsmodels.tsa.stattools import kpss

import critvals
from sizes.internals import fitted

NILE = sm.datasets.nile.load_pandas().data["volume"].to_numpy()
WALK = np.random.default_rng(3).standard_normal(80).cumsum()


def wave(n, k):
    angle = 2 * np.pi * k * np.arange(1, n + 1) / n
    return np.column_stack([np.sin(angle), np.cos(angle)])


def regression(level, changes, terms, lags, skip=0):
    """Changes on the level, the terms and lagged changes, without the first `skip` further rows."""
    first = lags + skip
    lagged = [changes[first - lag : len(changes) - lag] for lag in range(1, lags + 1)]
    return sm.OLS(changes[first:], np.column_stack([level[first:], terms[first:], *lagged])).fit()


def fourier_adf(y, k, lags, skip=0):
    terms = np.column_stack([np.ones(len(y)), np.arange(len(y)), wave(len(y), k)])[1:]
    return regression(y[:-1], np.diff(y), terms, lags, skip)


def fourier_lm(y, k, lags, skip=0):
    terms = sm.add_constant(np.diff(wave(len(y), k), axis=0))
    s = np.append(0, sm.OLS(np.diff(y), terms).fit().resid.cumsum())
    return regression(s[:-1], np.diff(s), terms, lags, skip)


@pytest.mark.parametrize(("name", "expected"), [("fourier-adf", -4.9546122), ("kss", -3.0007854)])
def test_the_nile(name, expected):
    assert fitted(name, NILE, {"lags": 1}).statistic == pytest.approx(expected, abs=5e-8)


@pytest.mark.parametrize(("name", "plain"), [("fourier-adf", fourier_adf), ("fourier-lm", fourier_lm)])
@pytest.mark.parametrize("y", [NILE, WALK, WALK + 9 * wave(80, 4)[:, 0]])
def test_the_search_takes_the_least_squares_and_a_rule_chooses_at_the_longest_lags_frequency(name, plain, y):
    def best(lags):
        return min(range(1, 6), key=lambda k: plain(y, k, lags).ssr)

    lags = min(range(5), key=lambda lags: plain(y, best(4), lags, 4 - lags).aic)
    fit = fitted(name, y, {"trend": "ct", "lags": "aic", "max_lags": 4})
    assert (fit.lags, fit.details["frequency"]) == (lags, best(lags))
    assert fit.statistic == pytest.approx(plain(y, best(lags), lags).tvalues[0], rel=1e-9)


@pytest.mark.parametrize("name", ["fourier-adf", "fourier-lm", "fourier-kpss"])
def test_a_wave_of_the_given_frequency_and_a_trend_change_nothing(name):
    options, moved = {"trend": "ct", "frequency": 2, "lags": 2}, wave(80, 2) @ [30, -7] + np.arange(80)
    expected = fitted(name, WALK, options).statistic
    assert fitted(name, WALK + moved, options).statistic == pytest.approx(expected, rel=1e-9)


@pytest.mark.filterwarnings("ignore")
def test_fourier_kpss_is_statsmodels_kpss_of_the_residuals():
    fits = [sm.OLS(NILE, sm.add_constant(wave(100, k))).fit() for k in range(1, 6)]
    best, result = min(fits, key=lambda fit: fit.ssr), critvals.run_test("fourier-kpss", NILE, reps=99)
    statistic, _, lags, _ = kpss(best.resid, nlags="auto")
    assert (result.statistic, result.lags) == (pytest.approx(statistic, rel=1e-9), lags)
    assert result.details["wave"] == pytest.approx(best.fittedvalues)
    assert list(result.details["coefficients"].values()) == pytest.approx(best.params)


def test_kss_estimates_and_lags_are_those_of_its_own_regression():
    z = NILE - NILE.mean()
    each = [regression(z[:-1] ** 3, np.diff(z), np.empty((99, 0)), lags, 4 - lags) for lags in range(5)]
    result = critvals.run_test("kss", NILE, reps=99)
    assert result.lags == np.argmin([fit.aic for fit in each])
    own = regression(z[:-1] ** 3, np.diff(z), np.empty((99, 0)), result.lags)
    assert list(result.details["coefficients"].values()) == pytest.approx(own.params, rel=1e-8)


# The 5% values at frequencies 1 to 5, of Enders and Lee (2012a, 2012b) and Becker, Enders and Lee (2006).
@pytest.mark.parametrize(
    ("name", "trend", "nobs", "printed", "tolerance"),
    [
        ("fourier-adf", "c", 99, [-3.81, -3.27, -3.07, -2.97, -2.93], 0.01),
        ("fourier-adf", "ct", 2499, [-4.27, -3.98, -3.75, -3.63, -3.55], 0.01),
        ("fourier-lm", "ct", 99, [-4.10, -3.57, -3.31, -3.18, -3.11], 0.01),
        ("fourier-kpss", "c", 100, [0.1720, 0.4152, 0.4480, 0.4592, 0.4626], 0.025),
        ("fourier-kpss", "ct", 500, [0.0539, 0.1278, 0.1404, 0.1441, 0.1465], 0.025),
    ],
)
def test_a_given_frequency_has_the_published_values(name, trend, nobs, printed, tolerance):
    ours = [critvals.critical_value(name, 0.05, trend=trend, nobs=nobs, frequency=k) for k in range(1, 6)]
    assert ours == pytest.approx(printed, rel=tolerance)


def test_kss_has_the_published_values():
    ours = [critvals.critical_value("kss", 0.05, trend=trend, nobs=999) for trend in ("n", "c", "ct")]
    assert ours == pytest.approx([-2.22, -2.93, -3.40], rel=0.01)


def test_the_search_moves_the_law_and_the_limit_beside_it_takes_the_frequency_as_given():
    assert critvals.critical_value("fourier-adf", 0.05, nobs=99) == pytest.approx(-3.92, abs=0.01)
    result = critvals.run_test("fourier-adf", y := WALK + 9 * wave(80, 4)[:, 0], reps=99)
    assert result.to_dict()["frequency"] == 4
    assert "4, the best fit of 1 to 5" in str(result)
    assert result.limit_pvalue == critvals.pvalue("fourier-adf", result.statistic, frequency=4)
    assert critvals.run_test("fourier-adf", y, lags=0, method="textbook").distribution.params == {
        "trend": "c",
        "frequency": "search",
        "nobs": 79,
        "lags": 0,
    }


def test_the_exact_law_of_fourier_kpss_agrees_with_its_simulated_table():
    law = {"nobs": 60, "lags": 2, "frequency": 2}
    value = critvals.critical_value("fourier-kpss", 0.05, method="table", **law)
    assert critvals.pvalue("fourier-kpss", value, method="exact", **law) == pytest.approx(0.05, abs=0.001)


def test_the_plain_call_often_finds_reversion_to_a_wave():
    """With AIC's few lags it would find 12%: the null's moving average then moves the law too far."""
    samples = lfilter([1], [1, -0.5], np.random.default_rng(0).standard_normal((100, 100)))
    found = [critvals.run_test("fourier-adf", y + 4 * wave(100, 2)[:, 0], reps=99) for y in samples]
    assert np.mean([one.pvalue <= 0.05 for one in found]) > 0.35


@pytest.mark.parametrize("k", [1, 5])
def test_a_clear_wave_gives_the_bootstrap_of_fourier_kpss_the_law_of_its_frequency(k):
    """Each sample's bootstrap has its own estimated dynamics, so it is the mean that must agree."""
    samples = np.random.default_rng(1).standard_normal((12, 300)) + 2 * wave(300, k)[:, 0]
    found = [critvals.run_test("fourier-kpss", y, reps=1999).critical_values[0.05] for y in samples]
    expected = critvals.critical_value("fourier-kpss", 0.05, frequency=k)
    assert np.mean(found) == pytest.approx(expected, abs=3 * np.std(found, ddof=1) / len(found) ** 0.5)


@pytest.mark.parametrize("name", ["fourier-adf", "fourier-lm", "fourier-kpss"])
def test_a_frequency_too_high_for_the_sample_is_refused_and_the_cure_works(name):
    with pytest.raises(ValueError, match=r"too high for a series of 80 values.*frequency of 39 or less"):
        critvals.run_test(name, WALK, frequency=40)
    assert critvals.run_test(name, WALK, frequency=39, reps=99).details["frequency"] == 39
    with pytest.raises(ValueError, match="frequency='search' is too high for a series of 10 values"):
        critvals.run_test(name, WALK[:10], lags=0)


def test_the_picture_has_the_series_and_the_fitted_wave():
    result = critvals.run_test("fourier-lm", NILE, frequency=2, reps=99)
    series, curve = result.plot(kind="series").get_lines()
    design = np.column_stack([np.ones(100), np.arange(100), wave(100, 2)])
    assert series.get_ydata() == pytest.approx(NILE)
    assert curve.get_ydata() == pytest.approx(sm.OLS(NILE, design).fit().fittedvalues)


def test_one_option_of_the_command_takes_the_frequency_of_the_wave_and_that_of_the_file(run):
    text = "year,y\n" + "".join(f"{year},{value}\n" for year, value in enumerate(NILE, 1871))
    status, output, _ = run(text, "--frequency", 2, "--frequency", "annual", "--reps", 99, name="fourier-adf")
    assert status == 0
    assert f"{fitted('fourier-adf', NILE, {'frequency': 2}).statistic:.4f}" in output
    status, _, errors = run(text, "--frequency", 12)
    assert status == 2
    assert "'monthly'" in errors


def test_the_table_of_unit_roots_takes_the_new_tests():
    names = ["fourier-adf", "fourier-lm", "kss", "unit-root-union", "fourier-kpss"]
    table = critvals.unit_root_table({"walk": WALK}, names, trend="ct", frequency=2, reps=99)
    lm = critvals.run_test("fourier-lm", np.diff(WALK), frequency=2, reps=99)
    assert len(table.results) == 10
    assert table.results["walk", "fourier-lm", 1].pvalue == lm.pvalue
    assert table.order == {"walk": 1}
    assert f"({lm.lags}, k = 2)" in str(table)
