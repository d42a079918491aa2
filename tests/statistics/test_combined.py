"""The tests that combine p-values, against their parts run one by one."""

import numpy as np
import pytest

import critvals

DATA = np.random.default_rng(5).standard_normal((90, 3)).cumsum(axis=0)


def pvalue(name, data, **options):
    return critvals.run_test(name, data, method="textbook", **options).pvalue


def test_the_union_is_the_smallest_of_four_pvalues_at_the_lags_of_adf_with_a_trend():
    y = np.convolve(DATA[:, 0], [1, 0.9], "valid")
    result = critvals.run_test("unit-root-union", y, reps=99)
    assert result.lags == critvals.run_test("adf-t", y, trend="ct", reps=99).lags > 0
    four = [
        pvalue(name, y, trend=trend, lags=result.lags) for name in ("adf-t", "dfgls") for trend in ("ct", "c")
    ]
    assert [part["pvalue"] for part in result.details["parts"]] == pytest.approx(four, rel=1e-9)
    assert result.statistic == pytest.approx(min(four), rel=1e-9)


@pytest.mark.parametrize("smallest", [1e-9, 1e-5, 0.01, 0.2])
def test_the_pvalue_of_the_union_lies_between_the_smallest_and_bonferronis_bound(smallest):
    assert smallest < critvals.pvalue("unit-root-union", smallest, nobs=99) < 4 * smallest


@pytest.mark.parametrize("count", [2, 4])
def test_bayer_hanck_is_fishers_sum_over_its_parts(count):
    own = {"trend": "ct", "lags": 1}
    four = [pvalue("engle-granger-t", DATA, **own), pvalue("johansen-max", DATA, drift=False, **own)]
    four += [pvalue(name, DATA, trend="ct", order=2) for name in ("ardl-t", "ardl-f")]
    result = critvals.run_test("bayer-hanck", DATA, count=count, method="textbook", **own)
    assert result.statistic == pytest.approx(-2 * np.log(four[:count]).sum(), rel=1e-9)


# The 5% values of Bayer and Hanck's Stata program, from 25,000 draws, for 1, 2, 3 and 5 regressors.
@pytest.mark.parametrize(
    ("trend", "count", "printed"),
    [
        ("n", 2, [11.071, 10.838, 10.640, 10.406]),
        ("c", 4, [21.931, 21.106, 20.486, 19.888]),
        ("ct", 4, [22.215, 21.342, 20.788, 20.170]),
    ],
)
def test_its_limit_has_the_published_values(trend, count, printed):
    ours = [
        critvals.critical_value("bayer-hanck", 0.05, dim=dim, trend=trend, count=count)
        for dim in (2, 3, 4, 6)
    ]
    assert ours == pytest.approx(printed, rel=0.015)


def test_a_relation_is_found_and_one_series_is_refused():
    noise = np.random.default_rng(0).standard_normal(90)
    assert critvals.run_test("bayer-hanck", DATA[:, 1] + noise, DATA[:, 1], reps=199).pvalue == 0.005
    with pytest.raises(ValueError, match="two or more series"):
        critvals.run_test("bayer-hanck", DATA[:, 0])
