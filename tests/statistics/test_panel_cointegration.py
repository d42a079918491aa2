"""The statistics of panels with several variables, against peers, plain formulas and published moments."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.sandwich_covariance import S_hac_simple
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import critvals
from critvals._statistics import STATISTICS
from critvals.simulate.kernels import pedroni, westerlund
from sizes.case import stderr
from sizes.internals import PANELS_OF_SYSTEMS

FIRMS = sm.datasets.grunfeld.load_pandas().data.query("firm != 'American Steel'").set_index(["firm", "year"])
TWO = FIRMS[["invest", "value"]]
WALKS = np.random.default_rng(0).standard_normal((30, 4, 3)).cumsum(axis=0) * [[1], [5], [0.2], [2]] + 7


def run(name, data, **options):
    return critvals.run_test(name, data, reps=99, **options)


@pytest.mark.parametrize(
    ("name", "data", "options", "expected"),
    [
        ("pedroni-group-adf", TWO, {"lags": 1}, -2.2942447),
        ("westerlund-vr", TWO, {}, 0.0456310),
        # R's plm gives these.
        ("pesaran-cd", FIRMS, {}, 5.340053),
        ("pesaran-cd", FIRMS["invest"], {}, 22.921588),
        ("pesaran-cd", FIRMS.iloc[[*range(3, 38), *range(40, 200)]], {}, 5.257026),
        ("dumitrescu-hurlin", TWO, {}, 3.022629),
        ("dumitrescu-hurlin", TWO, {"lags": 2}, 3.875686),
    ],
)
def test_grunfeld_has_its_known_figures(name, data, options, expected):
    assert run(name, data, **options).statistic == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (TWO, {"lags": 0}, [-1.36240684, -6.48600826, 0.38997753, 0.24245351]),
        (TWO, {"lags": 1}, [-1.38809683, -7.23249720, -0.62816934, -0.53566144]),
        (TWO, {"lags": 1, "trend": "ct"}, [-2.78566107, -13.60316516, -8.63981942, -12.78420111]),
        (TWO, {"lags": 1, "trend": "n"}, [-1.13596753, -4.30161771, -0.15486396, -0.14640410]),
        (FIRMS, {"lags": 1}, [-1.38886144, -7.92527668, -2.97540338, -4.44099657]),
        (TWO, {"lags": 1, "leads": 1}, [-1.3066921, -5.92083169, 0.3985429, 0.29497869]),
    ],
)
def test_westerlunds_equal_the_port_of_xtwest(data, options, expected):
    """PyPI's westerlund 0.1.2 gave these, with `lrwindow` equal to the lags."""
    found = [run(f"westerlund-{end}", data, **options).statistic for end in ("gt", "ga", "pt", "pa")]
    assert found == pytest.approx(expected, abs=1e-8)


def test_the_standardised_figures_are_those_of_plm_and_xtwest():
    details = run("dumitrescu-hurlin", TWO).details
    assert (details["z"], details["z_tilde"]) == pytest.approx((4.522735, 3.289600))
    assert details["z_pvalue"] == pytest.approx(stats.norm.sf(4.522735))
    # The moments in the tables of those programs have errors of 1 or 2%.
    for trend, expected in ("c", 2.550), ("ct", -1.453):
        assert run("ips-tbar", TWO["invest"], lags=1, trend=trend).details["z"] == pytest.approx(
            expected, abs=0.04
        )
    for end, expected in {"gt": 1.371, "ga": -0.052, "pt": 3.972, "pa": 2.632}.items():
        assert run(f"westerlund-{end}", TWO, lags=1).details["z"] == pytest.approx(expected, abs=0.12)


def long_run(values, lags):
    return np.squeeze(S_hac_simple(values, lags)) / len(values)


def plain_pedroni(data, powers, lags):
    """Return the seven statistics, term by term as Pedroni's table of 1999 has them."""
    rows, each = len(data) - 1, []
    for unit in data.swapaxes(0, 1):
        time = np.vander(np.arange(len(unit)), powers, increasing=True)
        e, changes = sm.OLS(unit[:, 0], np.c_[time, unit[:, 1:]]).fit().resid, np.diff(unit, axis=0)
        w = 1 / long_run(sm.OLS(changes[:, 0], np.c_[time[1:, :-1], changes[:, 1:]]).fit().resid, lags)
        errors = sm.OLS(e[1:], e[:-1]).fit().resid
        a, sigma = e[:-1] @ e[:-1], long_run(errors, lags)
        b = e[:-1] @ np.diff(e) - rows * (sigma - np.mean(errors**2)) / 2
        adf = adfuller(e, lags, "n", None, store=True)[-1].resols
        level, change = (
            sm.OLS(one, adf.model.exog[:, 1:]).fit().resid for one in (adf.model.exog[:, 0], adf.model.endog)
        )
        pooled = w * np.array([a, b, sigma, level @ level, level @ change, adf.ssr / adf.nobs])
        # Phillips and Ouliaris scale by the length of the series.
        each.append([*pooled, len(e) * b / a, b / np.sqrt(a * sigma * rows / len(e)), adf.tvalues[0]])
    a, b, sigma, net_a, net_b, net_variance, *groups = np.sum(each, axis=0)
    count = len(each)
    panel = rows**2 * count / a, rows * b / a, b / np.sqrt(sigma * a), net_b / np.sqrt(net_variance * net_a)
    return [*panel, *(total / count for total in groups)]


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_pedronis_equal_plain_formulas(trend):
    names = [name for name in PANELS_OF_SYSTEMS if name.startswith("pedroni")]
    found = [run(name, WALKS, lags=2, trend=trend).statistic for name in names]
    assert found == pytest.approx(plain_pedroni(WALKS, ["n", "c", "ct"].index(trend), 2))


def test_kaos_equals_a_regression_with_dummies():
    stacked = np.vstack(WALKS.swapaxes(0, 1))
    e = (
        sm.OLS(stacked[:, 0], np.c_[np.repeat(np.eye(4), 30, axis=0), stacked[:, 1:]])
        .fit()
        .resid.reshape(4, 30)
    )
    changes = np.diff(e)
    t_ratio = (
        sm.OLS(changes[:, 1:].ravel(), np.c_[e[:, 1:-1].ravel(), changes[:, :-1].ravel()]).fit().tvalues[0]
    )
    short, long = (
        1 / np.linalg.inv(sum(long_run(np.diff(unit, axis=0), lags) for unit in WALKS.swapaxes(0, 1)))[0, 0]
        for lags in (0, 1)
    )
    expected = (t_ratio + np.sqrt(6 * 4 * short / long) / 2) / np.sqrt(long / short / 2 + 0.3 * short / long)
    result = run("kao-adf", WALKS, lags=1)
    assert (result.statistic, result.details["z"]) == pytest.approx((expected, expected))


@pytest.mark.filterwarnings("ignore:Casting complex")
@pytest.mark.parametrize("rank", [0, 1])
def test_fisher_johansen_combines_the_traces_of_statsmodels(rank):
    traces = [coint_johansen(unit, 0, 1).lr1[rank] for unit in WALKS.swapaxes(0, 1)]
    pvalues = critvals.pvalue("johansen-trace", traces, dim=3 - rank, nobs=28, lags=1)
    result = critvals.run_test("fisher-johansen", WALKS, lags=1, rank=rank, method="textbook")
    assert (result.statistic, result.pvalue) == pytest.approx(tuple(stats.combine_pvalues(pvalues)))


def moments(name, trend, regressors):
    kernel = westerlund if name in westerlund.TERMS.rows else pedroni
    return kernel.TERMS.limit_moments(STATISTICS[name], {"units": 1, "dim": regressors + 1, "trend": trend})


@pytest.mark.parametrize(
    ("name", "trend", "regressors", "mean", "variance"),
    [
        # Pedroni (2004), Corollary 1, and (1999), Table 2.
        ("pedroni-panel-v", "c", 1, 8.62, 60.75),
        ("pedroni-panel-rho", "c", 1, -6.02, 31.27),
        ("pedroni-panel-t", "c", 1, -1.73, 0.93),
        ("pedroni-panel-adf", "c", 2, -2.177, 0.964),
        ("pedroni-group-rho", "c", 2, -12.938, 51.49),
        ("pedroni-group-t", "ct", 1, -2.53, 0.56),
        ("pedroni-group-adf", "n", 1, -1.39, 0.78),
        # Hlouskova and Wagner (2009), Table 24.
        ("westerlund-vr", "c", 1, 0.030787, 0.000517),
        # Stata's xtwest.
        ("westerlund-gt", "c", 2, -2.0349, 0.8481),
        ("westerlund-ga", "c", 2, -9.1249, 39.3428),
        ("westerlund-pt", "ct", 1, -2.1124, 0.7649),
        ("westerlund-pa", "ct", 1, -8.9326, 37.5948),
    ],
)
def test_the_limits_have_the_published_moments(name, trend, regressors, mean, variance):
    """Those are simulated too, from series of finite length."""
    found = moments(name, trend, regressors)
    assert found[0] == pytest.approx(mean, rel=0.01)
    assert found[1] == pytest.approx(variance, rel=0.05)


@pytest.mark.slow
def test_plain_simulation_sides_with_us_against_three_published_moments():
    """Pedroni (2004) has a mean of −6.84, and variances of 101.68 and 39.52."""
    rng, count, length = np.random.default_rng(1), 40_000, 400

    def squares_and_products(powers):
        walks, time = rng.standard_normal((2, count, length)).cumsum(axis=2), np.linspace(-1, 1, length)
        basis = np.linalg.qr(np.vander(time, powers)).Q
        y, x = walks - walks @ basis @ basis.T
        e = y - x * (np.vecdot(x, y) / np.vecdot(x, x))[:, None]
        return np.vecdot(e[:, :-1], e[:, :-1]) / length**2, np.vecdot(e[:, :-1], np.diff(e)) / length

    a, b = squares_and_products(0)
    assert np.mean(b / a) == pytest.approx(moments("pedroni-group-rho", "n", 1)[0], abs=0.2)
    a, b = squares_and_products(2)
    of_v, of_rho = a.var() / a.mean() ** 4, np.var(b - a * b.mean() / a.mean()) / a.mean() ** 2
    assert of_v == pytest.approx(moments("pedroni-panel-v", "ct", 1)[1], rel=0.07)
    assert of_rho == pytest.approx(moments("pedroni-panel-rho", "ct", 1)[1], rel=0.07)


@pytest.mark.parametrize("name", PANELS_OF_SYSTEMS)
def test_every_law_takes_the_same_five_parameters_and_has_a_limit(name):
    """In 3,000 rows a law is within its noise of the limit, where only the tested lags still count."""
    params = {"units": 3, "dim": 2, "trend": "c", "lags": 1, "reps": 4000}
    limit = critvals.distribution(name, nobs=None, **params)
    value = critvals.distribution(name, nobs=3000, **params).ppf(0.3)
    assert limit.cdf(value) == pytest.approx(0.3, abs=4 * 1.8 * stderr(0.3, 4000))
    assert critvals.catalog()[name].sources[0] not in STATISTICS[name].about.references


def test_the_limit_of_dumitrescu_hurlin_is_a_chi_squared_with_all_its_lags():
    value = critvals.critical_value("dumitrescu-hurlin", 0.05, units=4, dim=3, lags=2, reps=100_000)
    assert stats.chi2.sf(4 * value, 4 * 4) == pytest.approx(0.05, abs=4 * 1.5 * stderr(0.05, 100_000))


def test_the_cd_of_two_units_is_one_correlation():
    """Beside independent regressors its square is still a beta variable, as for plain noise."""
    value = critvals.critical_value("pesaran-cd", 0.05, units=2, nobs=12, dim=3)
    assert stats.beta.sf(value**2 / 12, 0.5, 5) == pytest.approx(0.05, abs=4 * stderr(0.05, 100_000))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["pedroni-panel-t", "kao-adf", "westerlund-ga", "dumitrescu-hurlin"])
def test_the_textbook_holds_its_size_on_numpys_panels(name):
    shocks = np.random.default_rng(2).standard_normal((1000, 14, 3, 2))
    panels = shocks if name == "dumitrescu-hurlin" else shocks.cumsum(axis=1)
    pvalues = [critvals.run_test(name, one, lags=1, method="textbook").pvalue for one in panels]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001
