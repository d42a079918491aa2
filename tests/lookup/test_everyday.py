"""Everyday calls are answered from tables, whose laws agree with the tests' plain forms."""

from pathlib import Path

import numpy as np
import pytest

import critvals
import textbook
from critvals._numerics.lag_choice import long_series_lags
from critvals._numerics.terms import RANK_TRENDS, TREND_TERMS
from critvals._spec.lag_rules import RULES
from critvals._statistics import COARSE, find
from critvals._storage.tables import SHIPPED, open_table
from critvals.simulate.designs.default_search import default_maximum, searching

MACRO = Path(__file__).parents[2] / "examples" / "us_macro.csv"
LENGTHS = [*range(30, 142), 185, 186, 203, 245, 317, 1000, 2500, 10**5, 10**6]


def missing(name, cases):
    """The parameters that no table covers."""
    statistic = find(name)

    def covered(params):
        families = filter(None, (statistic.family_at(params), *statistic.tables.coarse))
        return any(open_table(family, None).find(name, params) for family in families)

    return [params for params in map(statistic.parse, cases) if not covered(params)]


@pytest.mark.parametrize(("name", "trends"), [("adf-t", TREND_TERMS), ("dfgls", ("c", "ct"))])
def test_every_rule_at_every_maximum(name, trends):
    cases = (
        {"trend": trend, "nobs": length - most - 1, "lags": rule, "max_lags": most}
        for length in LENGTHS
        for most in range(1, int(long_series_lags(length)) + 1)
        for trend, rule in zip([*trends] * 3, RULES, strict=False)
    )
    assert missing(name, cases) == []


@pytest.mark.parametrize(
    ("name", "cases"),
    [
        ("engle-granger-t", [{"dim": dim, "trend": trend} for dim in range(2, 7) for trend in TREND_TERMS]),
        ("zivot-andrews", [{"model": model} for model in ("intercept", "trend", "both")]),
        ("adf-phi3", [{"trend": "ct"}]),
        (
            "hegy-f-pair",
            [
                {"period": period, "trend": trend, "dummies": dummies}
                for period in (4, 12)
                for trend in TREND_TERMS
                for dummies in (False, trend != "n")
            ],
        ),
    ],
)
def test_aic_and_bic_at_the_default_maximum(name, cases):
    # Monthly dummies and a quadratic trend leave 3 degrees of freedom from 41 values on.
    laws = (
        searching(name, length, rule, **case).params
        for case in cases
        for length in LENGTHS[11 if case.get("dummies") and case["period"] == 12 else 0 :]
        for rule in ("aic", "bic")
    )
    assert missing(name, laws) == []


def test_a_seasonal_search_is_tabulated_at_its_default_maximum_alone():
    """Its law is not smooth in the maximum, so no other may borrow it."""
    for period, dummies in (4, False), (4, True), (12, False), (12, True):
        case = {"period": period, "trend": "c", "dummies": dummies}
        for length in range(20, 150):
            own = default_maximum("hegy-t-zero", length, **case) * (length >= 30)
            others = [most for most in range(1, 16) if most != own and length > 2 * most + 3 * period + 2]
            laws = [
                case | {"nobs": length - period - most, "lags": "aic", "max_lags": most} for most in others
            ]
            assert len(missing("hegy-t-zero", laws)) == len(laws), (case, length)


def test_systems_and_bandwidths():
    sizes = [29, 30, 40, 50, 99, 202, 5000, 10**6]
    ranks = [
        {"dim": dim, "trend": trend, "nobs": nobs, "lags": lags}
        for dim in range(1, 13)
        for lags in range(9)
        for nobs in sizes
        for trend in RANK_TRENDS
        if nobs >= (1.5 * dim * (lags + 1) + dim + 10 if dim < 9 else max(4 * dim * (lags + 1), 20 + 5 * dim))
    ]
    assert missing("johansen-trace", ranks) == missing("johansen-max", ranks) == []
    bounds = [
        {"regressors": count, "bound": bound, "order": order, "nobs": nobs, "trend": trend}
        for count in range(1, 13)
        for order in range(5)
        for nobs in (26, *sizes)
        for bound, trend in (("lower", "n"), ("upper", "c"), ("upper", "ct"))
        if nobs >= (count + 1) * (order + 1) + 14
    ]
    assert [missing(f"ardl-{suffix}", bounds) for suffix in ("f", "t", "f-regressors")] == [[]] * 3
    automatic = [{"nobs": length - 1, "lags": int(long_series_lags(length))} for length in LENGTHS]
    for trend in TREND_TERMS:
        assert missing("pp-t", [one | {"trend": trend} for one in automatic]) == []
        residuals = [
            one | {"trend": trend, "dim": dim}
            for one in automatic
            for dim in range(2, 13)
            if dim < 7 or one["nobs"] >= 20 + 5 * dim
        ]
        assert missing("phillips-ouliaris-zt", residuals) == []


def test_everyday_textbook_calls_on_real_data_import_no_numba(python):
    code = f"""
import sys, numpy as np, critvals
x = np.log(np.loadtxt({str(MACRO)!r}, delimiter=",", skiprows=1, usecols=(1, 2, 3)))
y, by = x[:, 0], dict(method="textbook")
results = [
    critvals.run_test("adf-t", y, trend="ct", lags="t-stat", **by),
    critvals.run_test("dfgls", y, lags="aic", max_lags=8, **by),
    critvals.run_test("pp-phi3", y, **by),
    critvals.run_test("zivot-andrews", y, lags="aic", **by),
    critvals.run_test("engle-granger-t", x, lags="bic", **by),
    critvals.run_test("phillips-ouliaris-zt", x, lags=4, **by),
    *critvals.select_rank("johansen-trace", x, lags=2, **by).tests,
    *critvals.hegy_table(y, period=4, dummies=True, lags="aic", **by).tests,
]
critvals.bounds_test("ardl-f", y, x[:, 1:], order=2, **by)
critvals.adf_strategy(y, lags="aic", **by)
print({{result.distribution.method for result in results}}, "numba" in sys.modules)
"""
    assert python(code) == "{'table'} False"


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("johansen-trace", {"dim": 3, "trend": "rc"}),
        ("phillips-ouliaris-pz", {"dim": 4}),
        ("pp-phi1", {}),
    ],
)
def test_lags_fade_in_a_long_series(name, case):
    limit, long = critvals.distribution(name, **case), critvals.distribution(name, nobs=10**7, lags=4, **case)
    levels = np.array([0.001, 0.05, 0.5])
    assert long.pvalue(limit.critical_value(levels)) == pytest.approx(levels, abs=6e-4, rel=0)


def test_aic_moves_the_lower_bound_at_any_length():
    case = {"regressors": 2, "bound": "lower", "order": "aic", "max_order": 1}
    drawn = critvals.distribution("ardl-f", nobs=1500, method="simulate", reps=40_000, **case)
    long = critvals.critical_value("ardl-f", 0.05, nobs=10**6, **case)
    assert drawn.pvalue(long) == pytest.approx(0.05, abs=4 * np.sqrt(0.05 * 0.95 / 40_000))
    assert drawn.pvalue(critvals.critical_value("ardl-f", 0.05, regressors=2, bound="lower")) > 0.06
    with pytest.raises(ValueError, match="give nobs"):
        critvals.distribution("ardl-f", **case)
    with pytest.raises(ValueError, match="does not cover"):
        critvals.distribution("ardl-f-regressors", nobs=10**5, method="limit", **case)


def test_a_report_says_when_a_table_gives_the_corrected_limit():
    walk = np.random.default_rng(0).standard_normal(20_000).cumsum()
    assert "limit with a fitted correction" in str(textbook.run_test("pp-t", walk, lags="auto"))
    assert "limit" not in str(textbook.run_test("pp-t", walk[:2500], lags="auto"))


def test_all_tables_stay_within_the_wheels_limit():
    """The wheel may have 50 MB."""
    assert {path.stem for path in SHIPPED.glob("*.h5")} >= set(COARSE)
    assert sum(path.stat().st_size for path in SHIPPED.glob("*.h5")) < 45e6


@pytest.mark.parametrize("place", [0.004, 0.06, 0.25, 0.5, 0.63, 0.985])
def test_one_break_between_the_tabulated_places_against_its_exact_law(place):
    """With one trend, the statistic is 1/(4·Σ share²·∫B²) over the two regimes."""
    law = critvals.distribution("saikkonen-lutkepohl", dim=1, trend="ct", breaks=[place])
    waves = 1 / (np.pi * np.arange(1, 2001)) ** 2
    rest = (place**2 + (1 - place) ** 2) * (1 / 6 - waves.sum())
    squares = critvals.quadform(np.concatenate([place**2 * waves, (1 - place) ** 2 * waves]))
    levels = np.array([0.01, 0.05, 0.5])
    rates = squares.cdf(1 / (4 * law.critical_value(levels)) - rest)
    assert law.method == "table"
    assert (np.abs(rates - levels) < 4 * np.sqrt(levels * (1 - levels) / 2e6)).all()


def test_no_table_answers_for_two_breaks_or_for_a_sample():
    for own in {"breaks": [0.3, 0.6]}, {"breaks": [0.3], "nobs": 100}, {"breaks": [0.25], "dim": 13}:
        with pytest.raises(ValueError, match="does not cover"):
            critvals.distribution("saikkonen-lutkepohl", method="table", **{"dim": 2, "trend": "ct"} | own)
