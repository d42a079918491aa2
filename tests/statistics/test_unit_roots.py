"""Phillips-Perron, the GLS tests, seasonal roots and breaks, on data and as laws."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot import DFGLS, PhillipsPerron, ZivotAndrews

import critvals
from critvals._spec.dates import shortest_regime
from sizes.internals import fitted

WALK = np.random.default_rng(5).standard_normal(141).cumsum()


def value(name, y, **options):
    return fitted(name, np.asarray(y)[:, None], options).statistic


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("lags", [0, 7])
def test_phillips_perron_equals_arch(trend, lags):
    for name, kind in ("pp-t", "tau"), ("pp-rho", "rho"):
        theirs = PhillipsPerron(WALK, lags, trend, kind)
        ours = critvals.run_test(name, WALK, trend=trend, lags=lags)
        assert (ours.statistic, ours.nobs) == (pytest.approx(theirs.stat), theirs.nobs)


@pytest.mark.parametrize(("trend", "c"), [("c", -7), ("ct", -13.5)])
@pytest.mark.parametrize("lags", [0, 4])
def test_the_gls_tests_follow_from_the_regression_of_arch(trend, c, lags):
    theirs, n = DFGLS(WALK, lags, trend), len(WALK)
    assert value("dfgls", WALK, trend=trend, lags=lags) == pytest.approx(theirs.stat)

    def quasi_fit(root):
        difference = np.eye(n) - root * np.eye(n, k=-1)
        return sm.OLS(difference @ WALK, difference @ terms).fit()

    terms, root = np.vander(np.arange(1, n + 1), len(trend)), 1 + c / n
    z = WALK - terms @ quasi_fit(root).params
    s2 = theirs.regression.ssr / theirs.nobs / (1 - np.sum(theirs.regression.params.iloc[1:])) ** 2
    k, e = np.sum(z[:-1] ** 2) / n**2, z[-1] ** 2 / n
    expected = {
        "ers-pt": (quasi_fit(root).ssr - root * quasi_fit(1).ssr) / s2,
        "ng-perron-mza": (e - s2) / (2 * k),
        "ng-perron-msb": np.sqrt(k / s2),
        "ng-perron-mzt": (e - s2) / (2 * np.sqrt(k * s2)),
        "ng-perron-mpt": (c * c * k + (-c if trend == "c" else 1 - c) * e) / s2,
    }
    assert {name: value(name, WALK, trend=trend, lags=lags) for name in expected} == pytest.approx(expected)


def test_the_hegy_table_is_the_quarterly_regression_of_the_paper():
    y = pd.Series(WALK)
    lag = y.shift
    change = y - lag(4)
    filters = {
        "zero": lag(1) + lag(2) + lag(3) + lag(4),
        "nyquist": -lag(1) + lag(2) - lag(3) + lag(4),
        "cos": lag(4) - lag(2),
        "sin": lag(3) - lag(1),
    }
    frame = pd.DataFrame({"d": change, "d1": change.shift(), "t": y.index, "season": y.index % 4, **filters})
    fit = sm.OLS.from_formula("d ~ C(season) + t + d1 + zero + nyquist + cos + sin", frame).fit()
    expected = {f"hegy-t-{key}": fit.tvalues[key] for key in filters} | {
        "hegy-f-pair": fit.f_test("cos, sin").fvalue,
        "hegy-f-seasonal": fit.f_test("cos, sin, nyquist").fvalue,
        "hegy-f-all": fit.f_test("cos, sin, nyquist, zero").fvalue,
    }
    table = critvals.hegy_table(y, period=4, trend="ct", dummies=True, lags=1)
    assert {test.name: test.statistic for test in table.tests} == pytest.approx(expected)
    assert {test.nobs for test in table.tests} == {fit.nobs}
    assert sum("hegy-" in line for line in str(table).splitlines()) == len(expected)

    frame["level"] = lag(4)
    fit = sm.OLS.from_formula("d ~ C(season) + level", frame).fit()
    assert value("dickey-hasza-fuller", WALK, period=4, dummies=True) == pytest.approx(fit.tvalues["level"])


def test_an_odd_period_is_simulated_once_and_finds_the_root_that_is_there(monkeypatch):
    from critvals.simulate import on_demand

    calls, simulate = [], on_demand.simulate
    monkeypatch.setattr(on_demand, "simulate", lambda *arguments: calls.append(1) or simulate(*arguments))
    y = np.random.default_rng(0).standard_normal(210)
    for t in range(2, len(y)):
        y[t] += 2 * np.cos(2 * np.pi * 2 / 7) * y[t - 1] - y[t - 2]
    rows = critvals.hegy_table(y, period=7, reps=20_000).to_frame().to_dict("records")
    assert [row["harmonic"] for row in rows if row["name"] == "hegy-f-pair" and row["pvalue"] > 0.01] == [2]
    assert (len(rows), len(calls)) == (12, 1)


@pytest.mark.parametrize(("model", "trend"), [("intercept", "c"), ("trend", "t"), ("both", "ct")])
@pytest.mark.parametrize("lags", [0, 2])
def test_zivot_andrews_equals_arch_when_the_break_is_inside_both_ranges(model, trend, lags):
    y = WALK + (np.arange(len(WALK)) > 70) * (8 + 0.7 * np.arange(-70, 71))
    assert value("zivot-andrews", y, model=model, lags=lags) == pytest.approx(
        ZivotAndrews(y, lags, trend).stat
    )


def one_regression_a_date(y, powers, breaks, shortest, lags):
    change = np.diff(y)
    nobs = len(change) - lags
    time = np.arange(1.0, nobs + 1)
    columns = [y[lags:-1], time**0, time, *(change[lags - j : -j] for j in range(1, lags + 1))]
    smallest, fixed = np.inf, []
    for _ in range(breaks):
        fits = {
            b: sm.OLS(
                change[lags:],
                np.column_stack(
                    columns + [(time > d) * (time - d) ** p for d in [*fixed, b] for p in powers]
                ),
            ).fit()
            for b in range(shortest, nobs - shortest + 1)
            if all(abs(b - d) >= shortest for d in fixed)
        }
        if fits:
            smallest = min(smallest, *(fit.tvalues[0] for fit in fits.values()))
            fixed.append(min(fits, key=lambda b, fits=fits: fits[b].ssr))
    return smallest, tuple(sorted(b + lags for b in fixed))


@pytest.mark.parametrize(("model", "powers"), [("intercept", [0]), ("trend", [1]), ("both", [0, 1])])
@pytest.mark.parametrize(("breaks", "trim", "lags"), [(3, 0.05, 0), (9, 0.2, 2)])
def test_kapetanios_equals_one_regression_a_date(model, powers, breaks, trim, lags):
    y = WALK[: 61 + lags]
    options = {"model": model, "max_breaks": breaks, "trim": trim, "lags": lags}
    fit = fitted("kapetanios", y[:, None], options)
    expected, dates = one_regression_a_date(y, powers, breaks, round(60 * trim), lags)
    assert (fit.statistic, fit.breaks_after) == (pytest.approx(expected), dates)


def test_breaks_are_dated_by_label_or_position():
    months = pd.period_range("1990-01", periods=200, freq="M")
    noise = np.random.default_rng(0).standard_normal(200)
    y = pd.Series(noise + 12 * (months > "1994-12"), months)
    result = critvals.run_test("zivot-andrews", y, lags=1)
    assert (result.breaks_after, result.pvalue < 0.01) == ((pd.Period("1994-12"),), True)
    assert critvals.run_test("zivot-andrews", y.to_frame()).breaks_after == result.breaks_after
    assert critvals.run_test("zivot-andrews", y.tolist()).breaks_after == (59,)
    assert critvals.run_test(
        "kapetanios", y.values - 9 * (months > "2001-08"), max_breaks=2
    ).breaks_after == (59, 139)
    assert critvals.run_test("adf-t", y).breaks_after == ()


def test_the_trim_is_read_as_a_decimal():
    assert [shortest_regime(0.29, 100), shortest_regime(1 / 3, 30), shortest_regime(0.01, 50)] == [29, 10, 2]


ON_DATA = [
    ("pp-rho", {"lags": 3}),
    ("ers-pt", {"trend": "ct", "lags": 2}),
    ("ng-perron-mzt", {}),
    ("hegy-f-pair", {"period": 12, "harmonic": 5, "lags": 1}),
    ("dickey-hasza-fuller", {"period": 4, "dummies": True}),
    ("zivot-andrews", {"model": "both", "lags": 2}),
    ("kapetanios", {"model": "trend", "max_breaks": 4}),
]


@pytest.mark.parametrize(("name", "options"), ON_DATA)
def test_units_and_origin_do_not_matter(name, options):
    changed = [value(name, y, **options) for y in (WALK * 1e12, WALK * 1e-12, WALK + 1e8)]
    assert changed == pytest.approx([value(name, WALK, **options)] * 3, rel=1e-5)


@pytest.mark.parametrize(("name", "options"), ON_DATA)
def test_degenerate_data_are_refused(name, options):
    for y, cause in (np.ones(99), "constant"), (np.arange(99.0), "exact"), (WALK[:3], "too short"):
        with pytest.raises(ValueError, match=cause):
            value(name, y, **options)


@pytest.mark.parametrize("model", ["intercept", "both"])
def test_an_exact_broken_trend_is_refused(model):
    with pytest.raises(ValueError, match="exact"):
        value("zivot-andrews", np.arange(100.0) + 5 * (np.arange(100) > 50), model=model)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("zivot-andrews", {"trim": 0.6}, "trim=0.6.*no date"),
        ("zivot-andrews", {"trim": 0}, "trim=0.0 is not allowed with nobs=None"),
        ("zivot-andrews", {"nobs": 3}, "nobs=3 is too small"),
        ("kapetanios", {"max_breaks": 20, "model": "both", "nobs": 30}, "and 14 breaks"),
        ("kapetanios", {}, "needs max_breaks"),
        ("hegy-t-zero", {"period": 4, "trend": "n", "dummies": True}, "needs a constant"),
        ("dickey-hasza-fuller", {"period": 4, "trend": "n", "dummies": True}, "needs a constant"),
        ("hegy-t-nyquist", {"period": 7}, "odd.*no Nyquist"),
        ("hegy-f-pair", {"period": 12, "harmonic": 6}, "harmonics 1 to 5"),
        ("hegy-t-cos", {"period": 2}, "no pair"),
        ("dfgls", {"trend": "n"}, "use 'c' or 'ct'"),
    ],
)
def test_bad_parameters_name_the_cause(name, params, message):
    with pytest.raises(ValueError, match=message):
        critvals.distribution(name, **params)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *(
            ((f"pp-{kind}", {"trend": t}), (f"adf-{kind}", {"trend": t}))
            for kind in ("t", "rho")
            for t in ("n", "c", "ct", "ctt")
        ),
        (("dfgls", {}), ("adf-t", {"trend": "n"})),
        (("ng-perron-mzt", {}), ("adf-t", {"trend": "n"})),
        (("ng-perron-mza", {}), ("adf-rho", {"trend": "n"})),
        (("ng-perron-mzt", {"trend": "ct"}), ("dfgls", {"trend": "ct"})),
        *((("ers-pt", {"trend": t}), ("ng-perron-mpt", {"trend": t})) for t in ("c", "ct")),
        *(
            (("hegy-t-zero", {"period": s, "trend": t}), ("adf-t", {"trend": t}))
            for s in (4, 12)
            for t in ("n", "c", "ct")
        ),
        (("hegy-t-nyquist", {"period": 12, "trend": "ct"}), ("adf-t", {"trend": "n"})),
        (("hegy-t-nyquist", {"period": 4, "dummies": True}), ("adf-t", {"trend": "c"})),
        (("hegy-f-pair", {"period": 12, "harmonic": 4}), ("hegy-f-pair", {"period": 4})),
    ],
    ids=str,
)
def test_limits_that_theory_says_are_equal(first, second):
    one, other = (critvals.distribution(name, **params) for name, params in (first, second))
    levels = np.array([0.01, 0.05, 0.5, 0.95])
    errors = np.hypot(one.stderr(levels), other.stderr(levels))
    assert (np.abs(one.critical_value(levels) - other.critical_value(levels)) < 4 * errors).all()
