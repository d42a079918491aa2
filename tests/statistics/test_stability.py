"""Structural change in a regression: statistics against peers and brute force, laws against formulas."""

import itertools
import math

import numpy as np
import pytest
from scipy import linalg, stats
from statsmodels.datasets import nile

import critvals
from sizes.internals import fitted

NILE = nile.load_pandas().data["volume"].to_numpy()
_RNG = np.random.default_rng(5)
X = np.column_stack([_RNG.standard_normal(90), _RNG.standard_normal(90).cumsum()])
Y = X @ [1, 0.3] + _RNG.standard_normal(90) + (np.arange(90) >= 55)
DATA = np.column_stack([Y, X])


def computed(name, data, **options):
    return fitted(name, np.reshape(data, (len(data), -1)), options)


def error_of(probability, draws):
    return math.sqrt(probability * (1 - probability) / draws)


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "sup-wald": 75.9297694,
        "ave-wald": 21.2146668,
        "exp-wald": 33.7589750,
        "ols-cusum": 2.9517661,
        "recursive-cusum": 2.0669209,
        "cusum-squares": 0.1562135,
    }.items(),
)
def test_the_flow_of_the_nile(name, expected):
    found = computed(name, NILE)
    assert found.statistic == pytest.approx(expected, abs=1e-7)
    assert name == "cusum-squares" or found.breaks_after == (27,)


def test_lake_huron_with_a_trend(from_r):
    assert computed("sup-wald", from_r("LakeHuron"), trend="ct").statistic == pytest.approx(41.8918531)


def test_with_regressors_they_equal_strucchange(from_r):
    theirs = from_r(
        """{
        suppressMessages(library(strucchange)); model <- d[, 1] ~ d[, 2] + d[, 3]
        f <- Fstats(model, from=13, to=77); fits <- breakpoints(model, h=13)
        c(sapply(c("supF", "aveF", "expF"), function(type) sctest(f, type=type)$statistic),
          sapply(c("OLS-CUSUM", "Rec-CUSUM"), function(type) sctest(efp(model, type=type))$statistic),
          summary(fits)$RSS[1, c(1, 4)], breakpoints(fits, breaks=3)$breakpoints)
        }""",
        DATA,
    )
    names = "sup-wald", "ave-wald", "exp-wald", "ols-cusum", "recursive-cusum"
    assert [computed(name, DATA).statistic for name in names] == pytest.approx(theirs[:5], rel=1e-8)
    three = computed("bai-perron-f", DATA, count=3)
    assert three.statistic == pytest.approx((90 - 12) / 3 * (theirs[5] / theirs[6] - 1), rel=1e-8)
    assert three.breaks_after == tuple(theirs[7:] - 1)


def squares_of(data, edges):
    design = np.column_stack([np.ones(len(data)), data[:, 1:]])
    return sum(np.linalg.lstsq(design[a:b], data[a:b, 0])[1][0] for a, b in itertools.pairwise(edges))


def test_bai_perron_equals_a_search_through_every_partition():
    data, n, q, h, ratios = DATA[40:64, :2], 24, 2, 4, []
    for count in 1, 2, 3:
        every = ((0, *dates, n) for dates in itertools.combinations(range(n), count))
        least, edges = min((squares_of(data, one), one) for one in every if np.diff(one).min() >= h)
        ratios.append((n - (count + 1) * q) / count * (squares_of(data, (0, n)) / least - 1))
        found = computed("bai-perron-f", data, count=count, trim=0.2)
        assert found.statistic == pytest.approx(ratios[-1])
        assert found.breaks_after == tuple(date - 1 for date in edges[1:-1])
    assert computed("bai-perron-udmax", data, max_breaks=3, trim=0.2).statistic == pytest.approx(max(ratios))


def test_the_sequential_test_is_the_largest_within_the_best_regimes():
    (last,) = computed("sup-wald", DATA).breaks_after
    within = [computed("sup-wald", part).statistic for part in np.split(DATA, [last + 1])]
    assert computed("bai-perron-sequential", DATA, count=1).statistic == pytest.approx(max(within))


def sup_wald_cdf(x, df, trim=0.15, cells=2000):
    """In logit time the limit is a squared Ornstein-Uhlenbeck radius: this is its chance to stay below x."""
    width = math.sqrt(x) / cells
    mass, flow = (stats.chi.pdf(width * (np.arange(cells) + shift), df) for shift in (0.5, 1))
    # The barrier lies half a cell from the last centre.
    out = np.append(flow[:-1], 2 * flow[-1]) + np.append(0, flow[:-1])
    rates, modes = linalg.eigh_tridiagonal(
        out / mass, -flow[:-1] / np.sqrt(mass[:-1] * mass[1:]), select="i", select_range=(0, 20)
    )
    span = 2 * math.log((1 - trim) / trim)
    return width * (np.sqrt(mass) @ modes) ** 2 @ np.exp(-rates * span / (2 * width**2))


@pytest.mark.parametrize("df", range(1, 11))
def test_the_tabulated_limits_agree_with_the_diffusion(df):
    for name, own, regimes in (
        ("sup-wald", {}, 1),
        ("bai-perron-f", {"count": 1}, 1),
        *(("bai-perron-sequential", {"count": count}, count + 1) for count in (1, 4)),
    ):
        law = critvals.distribution(name, df=df, method="table", **own)
        assert 1 - sup_wald_cdf(law.critical_value(0.05), df) ** regimes == pytest.approx(0.05, abs=0.001)


def test_a_limit_on_demand_agrees_with_the_diffusion():
    law = critvals.distribution("sup-wald", df=12, trim=0.25, reps=100_000)
    # Extrapolating from nested grids adds up to half to the error of a count.
    assert 1 - sup_wald_cdf(law.critical_value(0.05), 12, 0.25) == pytest.approx(
        0.05, abs=3 * 1.5 * error_of(0.05, 100_000)
    )


@pytest.mark.parametrize("df", [1, 4, 10])
def test_the_limit_of_the_mean_is_a_quadratic_form(df):
    logits = np.log(1 / np.linspace(0.15, 0.85, 801)[1::2] - 1)
    weights = np.linalg.eigvalsh(np.exp(-np.abs(logits[:, None] - logits) / 2) / len(logits))
    value = critvals.critical_value("ave-wald", df=df, method="table")
    assert critvals.quadform(np.repeat(weights, df)).sf(value) == pytest.approx(0.05, abs=0.001)


def test_the_limits_of_the_cusum_tests_have_closed_forms():
    assert stats.kstwobign.sf(critvals.critical_value("ols-cusum")) == pytest.approx(0.05, abs=0.001)
    a = critvals.critical_value("recursive-cusum")
    # Brown, Durbin and Evans (1975): the chance of crossing one line. That of crossing both is negligible.
    one = stats.norm.sf(3 * a) + math.exp(-4 * a * a) * stats.norm.cdf(a)
    assert 2 * one == pytest.approx(0.05, abs=0.001)
    scaled = critvals.critical_value("cusum-squares", nobs=10**8) * math.sqrt(10**8 / 2)
    assert stats.kstwobign.sf(scaled) == pytest.approx(0.05, abs=0.001)


def test_a_single_date_gives_chow_s_f():
    design = np.column_stack([np.ones(30), X[:30]])
    value = critvals.critical_value("sup-wald", X=design, trim=0.5)
    assert stats.f.sf(value / 3, 3, 24) == pytest.approx(0.05, abs=3 * error_of(0.05, 400_000))


@pytest.mark.parametrize(
    ("name", "own", "published"),
    [
        # Bai and Perron (2003), 5% values for trim 0.15, from 10,000 draws on a grid of 1,000 steps.
        ("bai-perron-f", {"df": 1, "count": 2}, 7.22),
        ("bai-perron-f", {"df": 1, "count": 5}, 3.91),
        ("bai-perron-udmax", {"df": 1}, 8.88),
        # Andrews and Ploberger (1994).
        ("exp-wald", {"df": 1}, 2.06),
    ],
)
def test_published_limits(name, own, published):
    assert critvals.critical_value(name, **own) == pytest.approx(published, rel=0.05)


def test_the_law_is_that_of_the_design():
    trending, level = (critvals.distribution("sup-wald", X=np.vander(x, 2)) for x in (np.arange(90), X[:, 0]))
    by_name = critvals.distribution("sup-wald", trend="ct", nobs=90)
    error = math.sqrt(2) * by_name.stderr(0.05)
    assert trending.critical_value(0.05) == pytest.approx(by_name.critical_value(0.05), abs=4 * error)
    assert abs(level.critical_value(0.05) - by_name.critical_value(0.05)) > 6 * error


def test_recursive_residuals_have_one_law_for_every_design():
    law = critvals.distribution("recursive-cusum", X=np.column_stack([np.ones(90), X]))
    assert (law.method, law.params) == ("table", {"nobs": 88})


def test_a_long_series_gets_its_law_from_shorter_ones():
    own = {"nobs": 1100, "count": 2, "reps": 20_000}
    corrected, drawn = (
        critvals.distribution("bai-perron-f", method=way, **own) for way in ("auto", "simulate")
    )
    assert corrected.method == "limit"
    error = math.hypot(corrected.stderr(0.05), drawn.stderr(0.05))
    assert corrected.critical_value(0.05) == pytest.approx(drawn.critical_value(0.05), abs=3.5 * error)


@pytest.mark.parametrize(
    ("name", "params", "cause"),
    [
        ("sup-wald", {"nobs": 100, "trim": 0.6}, "leaves no date"),
        ("sup-wald", {"df": 2, "trim": 0}, "infinite without trimming"),
        ("sup-wald", {"df": 2, "nobs": 50}, "df=2 is for the limit"),
        ("sup-wald", {"trend": "n", "nobs": 50}, "no coefficient"),
        ("sup-wald", {"trend": "ct", "nobs": 5}, "2 coefficients on each side"),
        ("bai-perron-f", {"nobs": 100, "count": 6}, "too many breaks for 100 rows.*count=5 or fewer"),
        ("bai-perron-udmax", {"df": 1, "trim": 0.25}, "too many breaks.*max_breaks=3 or fewer"),
        ("bai-perron-udmax", {"nobs": 30_001}, "at most 30,000 rows"),
        ("bai-perron-sequential", {"nobs": 50, "break_dates": [50]}, "out of range"),
        ("cusum-squares", {}, "no limit"),
    ],
)
def test_a_bad_law_names_its_cause(name, params, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.distribution(name, **params)
