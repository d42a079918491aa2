"""The panel statistics and their laws, against published figures, plm, closed forms and plain simulation."""

import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.tsa.stattools import kpss

import critvals
import textbook
from critvals._laws.means import Term, interpolated, law_of_mean
from critvals._laws.student import StudentLaw
from critvals._statistics import STATISTICS
from critvals.simulate.kernels.levin_lin_chu import adjustments
from sizes.internals import fresh_panels

FIRMS = sm.datasets.grunfeld.load_pandas().data.query("firm != 'American Steel'")
GRUNFELD = FIRMS.pivot(index="year", columns="firm", values="invest")
WALKS = np.random.default_rng(0).standard_normal((40, 6)).cumsum(axis=0)
QUICK = {"reps": 1000}


def allowance(draws, *more):
    """Four standard errors of a 5% test, from each source of draws."""
    return 4 * np.sqrt(0.05 * 0.95 * sum(1 / one for one in (draws, *more)))


@pytest.mark.parametrize(
    ("name", "lags", "expected"),
    [("ips-tbar", 0, -0.7412135), ("cips", 1, -2.2420105), ("hadri", 0, 24.2565680)],
)
def test_grunfeld(name, lags, expected):
    assert critvals.run_test(name, GRUNFELD, lags=lags).statistic == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(("trend", "exo", "kind"), [("c", "intercept", "drift"), ("ct", "trend", "trend")])
def test_plm(from_r, trend, exo, kind):
    def purtest(test, more=""):
        return f"purtest(as.data.frame(d), test='{test}', exo='{exo}'{more})$statistic$statistic"

    long = "pdata.frame(data.frame(i=c(col(d)), t=c(row(d)), y=c(d)))$y"
    # With 12 units, since plm has no p-value for fewer than 10.
    walks = np.random.default_rng(1).standard_normal((30, 12)).cumsum(axis=0)
    calls = (
        purtest("ips", ", lags=0, ips.stat='tbar', dfcor=TRUE"),
        purtest("hadri", ", Hcons=TRUE"),
        f"cipstest({long}, lags=2, type='{kind}')$statistic",
    )
    theirs = from_r(f"{{suppressMessages(library(plm)); suppressWarnings(c({', '.join(calls)}))}}", walks)
    ours = [
        critvals.run_test(name, walks, trend=trend, lags=lags).statistic
        for name, lags in (("ips-tbar", 0), ("hadri", 0), ("cips", 2))
    ]
    assert ours == pytest.approx(theirs, rel=1e-9)


@pytest.mark.parametrize(
    ("options", "slope", "t_ratio"),
    # From gretl 2022c's levinlin.
    [
        ({"lags": 0}, -0.032701, -0.811),
        ({"lags": 1}, -0.068327, -1.310),
        ({"lags": 1, "trend": "ct"}, -0.65224, -8.544),
    ],
)
def test_the_pooled_regression_of_levin_lin_and_chu(options, slope, t_ratio):
    details = critvals.run_test("levin-lin-chu", GRUNFELD, **options, **QUICK).details
    assert details["pooled_slope"] == pytest.approx(slope, rel=2e-5)
    assert details["pooled_t"] == pytest.approx(t_ratio, abs=5e-4)


@pytest.mark.parametrize(
    ("trend", "nobs", "published"),
    # Levin, Lin and Chu (2002), table 2. Each other way to centre Δy is 9% or more away in the mean.
    [
        ("c", 50, (-0.531, 0.826)),
        ("c", 100, (-0.518, 0.776)),
        ("ct", 50, (-0.614, 0.818)),
        ("ct", 100, (-0.566, 0.695)),
    ],
)
def test_the_adjustments_are_those_of_the_paper(trend, nobs, published):
    entry = STATISTICS["levin-lin-chu"]
    found = adjustments(entry, entry.parse({"units": 10, "trend": trend, "nobs": nobs}))
    assert found == pytest.approx(published, rel=0.015)


@pytest.mark.parametrize(
    ("name", "trend", "units", "nobs", "published"),
    [
        # Im, Pesaran and Shin (2003), table 2.
        ("ips-tbar", "c", 5, 20, -2.19),
        ("ips-tbar", "c", 100, 100, -1.67),
        ("ips-tbar", "ct", 25, 20, -2.46),
        ("ips-tbar", "ct", 10, 100, -2.58),
        # Pesaran (2007), table II.
        ("cips", "c", 10, 20, -2.34),
        ("cips", "c", 30, 50, -2.16),
        ("cips", "c", 200, 200, -2.07),
        ("cips", "ct", 10, 50, -2.84),
        ("cips", "ct", 200, 20, -2.55),
    ],
)
def test_published_critical_values(name, trend, units, nobs, published):
    assert critvals.critical_value(name, trend=trend, units=units, nobs=nobs) == pytest.approx(
        published, abs=0.011
    )


@pytest.mark.parametrize("count", [2, 30, 1000])
def test_means_of_normal_and_cauchy_terms(count):
    levels = np.array([1e-9, 1e-5, 0.01, 0.05, 0.5])
    normal = law_of_mean([Term(count, StudentLaw(np.inf))], 0, np.sqrt(count), 0)
    cauchy = law_of_mean([Term(count, StudentLaw(1))], 0, 1, 0)
    for upper, sign in (False, 1), (True, -1):
        assert stats.norm.cdf(sign * normal.quantile(levels, upper)) == pytest.approx(levels, rel=2e-3)
        assert stats.cauchy.cdf(sign * cauchy.quantile(levels[2:], upper)) == pytest.approx(
            levels[2:], rel=1e-3
        )


def test_a_mean_of_unlike_skewed_terms():
    terms = [
        Term(copies, interpolated(critvals.quadform([1.0], df=df)._law)) for copies, df in ((3, 4), (400, 7))
    ]
    levels = np.array([1e-8, 1e-3, 0.05, 0.5, 0.95])
    values = law_of_mean(terms, 0, 403, 0).quantile(levels, True)
    assert stats.chi2.sf(values, 3 * 4 + 400 * 7) == pytest.approx(levels, rel=4e-3)


@pytest.mark.parametrize(
    "params", [{"nobs": 10}, {"nobs": 10, "lags": 7}, {"nobs": 60, "lags": 3, "trend": "ct"}]
)
def test_a_quick_copy_keeps_the_mean_of_an_exact_law(params):
    law = critvals.distribution("kpss", **params)
    median = law_of_mean([Term(10**5, interpolated(law._law))], 0, 1, 0).quantile(np.array([0.5]), False)
    # Such an error moves a 5% test of 1,000 units by 0.03 points.
    assert median[0] == pytest.approx(law.mean(), abs=1e-4 * np.sqrt(law.var()))


def test_hadri_in_the_limit_is_a_cramer_von_mises_law():
    levels = np.array([1e-8, 1e-4, 0.05, 0.5])
    values = critvals.critical_value("hadri", levels, units=7, method="exact")
    sums = 7 * (1 / 6 + values / np.sqrt(7 * 45))
    assert critvals.pvalue("cramer-von-mises", sums, df=7) == pytest.approx(levels, rel=4e-3)


def dickey_fuller_t(walks, *more):
    """Along the last axis, with a constant and any further regressors."""
    columns = np.broadcast_arrays(np.ones(1), *more, walks[..., :-1], np.diff(walks))
    triangle = np.linalg.qr(np.stack(columns, axis=-1), mode="r")
    free = walks.shape[-1] - len(columns)
    return (
        np.sign(triangle[..., -2, -2]) * triangle[..., -2, -1] / np.abs(triangle[..., -1, -1]) * np.sqrt(free)
    )


def test_small_panels_in_plain_numpy():
    draws, lengths = 40_000, (11, 15, 15, 22, 30)
    rng = np.random.default_rng(2)
    ratios = [dickey_fuller_t(rng.standard_normal((draws, length)).cumsum(axis=1)) for length in lengths]
    nobs = [length - 1 for length in lengths]
    fisher = -2 * sum(
        np.log(critvals.pvalue("adf-t", own, nobs=rows)) for own, rows in zip(ratios, nobs, strict=True)
    )
    walks = rng.standard_normal((draws, 6, 15)).cumsum(axis=2)
    mean = walks.mean(axis=1, keepdims=True)
    pvalues = (
        critvals.pvalue("ips-tbar", np.mean(ratios, axis=0), nobs=nobs),
        critvals.pvalue("fisher-adf", fisher, nobs=nobs),
        critvals.pvalue(
            "cips", dickey_fuller_t(walks, mean[..., :-1], np.diff(mean)).mean(axis=1), units=6, nobs=14
        ),
    )
    assert np.mean(np.array(pvalues) <= 0.05, axis=1) == pytest.approx([0.05] * 3, abs=allowance(draws))


@pytest.mark.parametrize(
    ("name", "params", "route"),
    [
        (
            "ips-tbar",
            {"nobs": [8, 12, 12, 30, 40], "lags": "aic", "max_lags": [0, 2, 2, 4, 9]},
            "convolution",
        ),
        ("hadri", {"nobs": [12, 15, 30, 150], "lags": [0, 2, 5, 3], "trend": "ct"}, "convolution"),
        ("cips", {"units": 38, "nobs": 23, "lags": 2}, "table"),
        ("cips", {"units": 4, "nobs": 13, "lags": "bic"}, "simulate"),
        ("levin-lin-chu", {"units": 5, "nobs": 13, "lags": "t-stat", "trend": "ct"}, "simulate"),
        ("levin-lin-chu", {"units": 201, "nobs": 22}, "limit"),
    ],
)
def test_fresh_panels_are_rejected_at_the_level(name, params, route):
    law, draws = critvals.distribution(name, **params), 200_000
    size = np.mean(law.pvalue(fresh_panels(name, dict(law.params), draws, 0)) <= 0.05)
    assert (law.method, size) == (route, pytest.approx(0.05, abs=allowance(draws, draws)))


def test_each_unit_has_its_own_test():
    walks = WALKS.copy()
    walks[:9, 1] = walks[-6:, 4] = np.nan
    own = [textbook.run_test("adf-t", column, lags="aic") for column in walks.T]
    ips, fisher = (textbook.run_test(name, walks, lags="aic") for name in ("ips-tbar", "fisher-adf"))
    assert len({one.lags for one in own}) > 1
    for key in "statistic", "pvalue", "lags", "nobs":
        assert [unit[key] for unit in ips.details["units"]] == pytest.approx(
            [getattr(one, key) for one in own]
        )
    assert ips.statistic == pytest.approx(np.mean([one.statistic for one in own]))
    assert ips.distribution.params["nobs"] == tuple(one.distribution.params["nobs"] for one in own)
    combined = stats.combine_pvalues([one.pvalue for one in own])
    assert (fisher.statistic, fisher.pvalue) == pytest.approx(tuple(combined))


@pytest.mark.filterwarnings("ignore:The test statistic is outside", "ignore:kpss currently returns")
def test_hadri_takes_each_units_bandwidth():
    result = critvals.run_test("hadri", np.diff(WALKS, axis=0), lags="auto")
    values, _, lags, _ = zip(*map(kpss, np.diff(WALKS, axis=0).T), strict=True)
    assert (result.lags, result.distribution.params["lags"]) == (lags, "auto")
    assert result.statistic == pytest.approx((np.mean(values) - 1 / 6) * np.sqrt(6 * 45))


def test_the_law_of_hadri_repeats_the_choice_of_bandwidth():
    # With the bandwidths taken as given, each unit is 0.2 deviations too high, and so this mean 2.8.
    noise = np.random.default_rng(0).standard_normal((10, 20, 200))
    pvalues = [critvals.run_test("hadri", one, trend="ct", lags="auto").pvalue for one in noise]
    assert abs(stats.norm.isf(pvalues).mean()) < 4 / np.sqrt(10)


def test_the_t_ratios_of_two_units_are_equal_so_their_law_is_that_of_one():
    result = critvals.run_test("cips", WALKS[:, :2], lags=1)
    for key in "statistic", "pvalue":
        assert [unit[key] for unit in result.details["units"]] == pytest.approx([getattr(result, key)] * 2)


@pytest.mark.parametrize("name", ["ips-tbar", "fisher-adf", "hadri", "cips", "levin-lin-chu"])
def test_a_result_survives_a_pickle(name):
    result = critvals.run_test(name, WALKS)
    copy, far = pickle.loads(pickle.dumps(result)), result.distribution.critical_value([1e-3, 1e-6, 1e-12])
    assert repr(copy) == repr(result)
    for method in "pvalue", "extrapolated":
        assert getattr(copy.distribution, method)(far) == pytest.approx(
            getattr(result.distribution, method)(far)
        )


def test_a_convolution_is_flagged_beyond_the_draws_of_its_units():
    ips, hadri = (critvals.distribution(name, units=3, nobs=25) for name in ("ips-tbar", "hadri"))
    assert ips.extrapolated(ips.critical_value([2e-4, 1e-6])).tolist() == [False, True]
    assert hadri.extrapolated(hadri.critical_value([1e-6, 1e-12])).tolist() == [False, True]
    assert ips.tail_probability(ips.critical_value(1e-6)).method == "extrapolated"


@pytest.mark.parametrize(
    ("name", "params", "cause"),
    [
        ("ips-tbar", {"nobs": 20}, "needs units"),
        ("ips-tbar", {"nobs": [20]}, "units=1 is not allowed"),
        ("cips", {"units": 1}, "units=1 is not allowed"),
        ("hadri", {"units": 3, "nobs": [20, 30]}, "nobs lists 2 values, but there are 3 units"),
        ("ips-tbar", {"nobs": [20, None]}, "or an integer for each unit"),
        ("fisher-adf", {"nobs": [20, 4], "lags": 2}, "nobs=4 is too small"),
        ("cips", {"units": 1001, "nobs": 30, "method": "table"}, "does not cover"),
        ("cips", {"units": 5, "nobs": 8, "lags": 2}, "too small for the 8 regressors"),
        ("levin-lin-chu", {"units": 5}, "needs nobs"),
    ],
)
def test_parameters_that_have_no_law(name, params, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.distribution(name, **params)
