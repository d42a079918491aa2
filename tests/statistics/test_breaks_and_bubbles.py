"""Unit roots and cointegration with breaks, and bubbles: against a regression for each date, and print."""

import itertools

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import linalg

import critvals
from critvals._statistics.unit_roots.bubbles import BACKWARD
from sizes.internals import fitted

WALKS = np.random.default_rng(11).standard_normal((40, 3)).cumsum(axis=0)
Y, TIME = WALKS[:, 0], np.arange(40.0)


def computed(name, data, **options):
    return fitted(name, np.reshape(data, (len(data), -1)), options)


def t_of_level(changes, level, terms, lags, rows=slice(None), lagged=None):
    """`changes[t]` leads from `level[t]`. The terms have a row for each value, the first included."""
    lagged = changes if lagged is None else lagged
    columns = [level[lags:-1], *(term[lags + 1 :] for term in terms)]
    columns += [lagged[lags - lag : len(lagged) - lag] for lag in range(1, lags + 1)]
    design = np.column_stack(columns)[rows]
    return sm.OLS(changes[lags:][rows], design[:, design.any(axis=0)]).fit().tvalues[0]


def break_terms(model, dates, impulses=False):
    terms = [np.ones(40), TIME]
    for date in dates:
        terms += [date <= TIME, *[date == TIME] * impulses] * (model != "trend")
        terms += [(TIME - date + 1).clip(0)] * (model != "intercept")
    return terms


@pytest.mark.parametrize("model", ["intercept", "trend", "both"])
def test_perron(model):
    expected = t_of_level(np.diff(Y), Y, break_terms(model, [12, 30], impulses=True), 2)
    assert computed("perron", Y, model=model, break_dates=[12, 30], lags=2).statistic == pytest.approx(
        expected
    )


def pairs_of(dates, model):
    return [pair for pair in itertools.combinations(dates, 2) if pair[1] - pair[0] >= 2 + (model == "both")]


@pytest.mark.parametrize("model", ["intercept", "both"])
def test_lumsdaine_papell(model):
    # One lag leaves 38 rows from the third value on, of which 3 are trimmed at each end.
    every = pairs_of(range(2 + 3, 40 - 3 + 1), model)
    expected, dates = min((t_of_level(np.diff(Y), Y, break_terms(model, pair), 1), pair) for pair in every)
    found = computed("lumsdaine-papell", Y, model=model, lags=1)
    assert found.statistic == pytest.approx(expected)
    assert found.breaks_after == (dates[0] - 1, dates[1] - 1)


@pytest.mark.parametrize("model", ["intercept", "both"])
@pytest.mark.parametrize(("count", "lags"), [(1, 0), (1, 2), (2, 1)])
def test_lee_strazicich(model, count, lags):
    def t_ratio(dates):
        terms = [np.ones(40), *(date == TIME for date in dates)]
        terms += [date < TIME for date in dates] * (model == "both")
        steps = sm.OLS(np.diff(Y), np.column_stack(terms)[1:]).fit().resid
        return t_of_level(np.diff(Y), np.append(0, steps.cumsum()), terms, lags, lagged=steps)

    every = pairs_of(range(4, 37), model) if count == 2 else [(date,) for date in range(4, 37)]
    expected, dates = min((t_ratio(dates), dates) for dates in every)
    found = computed("lee-strazicich", Y, model=model, count=count, lags=lags)
    assert found.statistic == pytest.approx(expected)
    assert found.breaks_after == tuple(date - 1 for date in dates)


@pytest.mark.parametrize("model", ["level", "trend", "regime", "regime-trend"])
@pytest.mark.parametrize(
    ("suffix", "peer"),
    [("t", "engle-granger-t"), ("zt", "phillips-ouliaris-zt"), ("za", "phillips-ouliaris-za")],
)
def test_gregory_hansen(model, suffix, peer):
    def at(date):
        step, x = (date <= TIME)[:, None], np.column_stack([WALKS[:, 1:], *[TIME] * ("trend" in model)])
        data = np.column_stack([WALKS, step, *[step * x] * ("regime" in model)])
        return computed(peer, data, trend="ct" if "trend" in model else "c", lags=2).statistic

    expected, date = min((at(date), date) for date in range(6, 35))
    found = computed(f"gregory-hansen-{suffix}", WALKS, model=model, lags=2)
    assert (found.statistic, found.breaks_after) == (pytest.approx(expected), (date - 1,))


@pytest.mark.parametrize("trend", ["rc", "crt"])
def test_johansen_with_breaks(trend):
    changes, dates = np.diff(WALKS, axis=0, prepend=0), (13, 27)
    term = TIME if trend == "crt" else np.ones(40)
    levels = np.column_stack([np.roll(WALKS, 1, axis=0), *(term * (date <= TIME) for date in (0, *dates))])
    free = [np.roll(changes, 1, axis=0), *(date + lag == TIME for date in dates for lag in (0, 1))]
    free = np.column_stack(free + [date <= TIME for date in (0, *dates)] * (trend == "crt"))[2:]
    r0, r1 = (one[2:] - free @ np.linalg.lstsq(free, one[2:])[0] for one in (changes, levels))
    roots = linalg.eigvalsh(r0.T @ r1 @ np.linalg.solve(r1.T @ r1, r1.T @ r0), r0.T @ r0)
    own = {"trend": trend, "lags": 1, "break_dates": dates}
    assert computed("johansen-trace", WALKS, rank=1, **own).statistic == pytest.approx(
        -38 * np.log1p(-roots[:2]).sum()
    )
    moved = WALKS + np.outer((TIME >= 13) * (9 + (trend == "crt") * TIME), [1, -2, 3])
    assert computed("johansen-max", moved, **own).statistic == pytest.approx(-38 * np.log1p(-roots[-1]))


@pytest.mark.parametrize("lags", [0, 2])
def test_the_bubble_tests(lags):
    rows, window = 39 - lags, 11
    t_ratios = {
        (start, stop): t_of_level(np.diff(Y), Y, [np.ones(40)], lags, slice(start, stop))
        for start in range(rows)
        for stop in range(start + window, rows + 1)
    }
    forward = max(value for (start, _), value in t_ratios.items() if start == 0)
    assert computed("sadf", Y, lags=lags).statistic == pytest.approx(forward)
    found = computed("gsadf", Y, lags=lags)
    assert found.statistic == pytest.approx(max(t_ratios.values()))
    assert found.path[-1] == pytest.approx(max(t_ratios[start, rows] for start in range(rows - 10)))


def test_box_and_jenkins_sales(from_r):
    sales = from_r("BJsales")
    found = [computed(name, sales).statistic for name in ("sadf", "gsadf")]
    assert found == pytest.approx([2.0589265, 4.6517760], abs=1e-7)


# The sources made 5,000 to 10,000 draws at a finite length, so they are 2 or 3% out.
PUBLISHED = {
    "Perron (1989)": [
        ("perron", {"model": "intercept", "breaks": [0.5]}, -3.76),
        ("perron", {"model": "both", "breaks": [0.3]}, -4.17),
    ],
    "Lee and Strazicich (2013)": [("lee-strazicich", {"nobs": 99}, -3.566)],
    "Gregory and Hansen (1996)": [
        ("gregory-hansen-t", {"dim": 2, "model": "level"}, -4.61),
        ("gregory-hansen-zt", {"dim": 3, "model": "trend"}, -5.29),
        ("gregory-hansen-t", {"dim": 5, "model": "regime"}, -6.41),
        ("gregory-hansen-za", {"dim": 2, "model": "level"}, -40.48),
    ],
    "Johansen, Mosconi and Nielsen (2000)": [
        ("johansen-trace", {"dim": 2, "trend": "rc", "breaks": [0.2], "reps": 50_000}, 25.55),
        ("johansen-trace", {"dim": 3, "trend": "crt", "breaks": [0.2], "reps": 50_000}, 54.97),
    ],
}


@pytest.mark.parametrize(("name", "params", "value"), [one for rows in PUBLISHED.values() for one in rows])
def test_published_values_at_5_percent(name, params, value):
    assert critvals.critical_value(name, **params) == pytest.approx(value, rel=0.03)


@pytest.mark.parametrize(
    ("name", "params", "value", "tolerance"),
    [
        ("lee-strazicich", {"nobs": 99}, -3.51, 0.02),
        ("lee-strazicich", {"nobs": 99, "model": "both"}, -4.40, 0.02),
        ("lumsdaine-papell", {"nobs": 124, "reps": 20_000}, -5.9, 0.07),
        (BACKWARD, {"nobs": 99, "reps": 100_000}, 0.56, 0.03),
    ],
)
def test_independent_simulations_at_5_percent(name, params, value, tolerance):
    assert critvals.critical_value(name, **params) == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("length", [30, 63, 64, 200])
def test_the_bubble_table_follows_the_steps_of_its_window(length):
    drawn = critvals.distribution("gsadf", nobs=length - 1, method="simulate", reps=200_000)
    value = critvals.critical_value("gsadf", nobs=length - 1, method="table")
    assert drawn.sf(value) == pytest.approx(0.05, abs=3.5 * np.sqrt(0.05 * 0.95 / 200_000))


@pytest.mark.parametrize(
    ("name", "params", "cause"),
    [
        ("perron", {"nobs": 50}, "needs break_dates"),
        ("perron", {"nobs": 50, "break_dates": [51]}, "out of range: the series has 51 values"),
        ("perron", {"nobs": 50, "lags": 4, "break_dates": [5]}, "must lie from row 7 to 53"),
        ("perron", {"break_dates": [20]}, "the limit takes breaks"),
        ("johansen-trace", {"dim": 2, "breaks": [0.5]}, "not allowed with trend='c'"),
        ("johansen-max", {"dim": 2, "trend": "crt", "nobs": 50, "break_dates": [20, 22]}, "3 rows apart"),
        ("lumsdaine-papell", {"nobs": 50, "trim": 0.5}, "leaves no two dates"),
        ("lee-strazicich", {"nobs": 2001, "count": 2}, "at most 2,000 rows"),
        ("gregory-hansen-t", {"dim": 2, "trim": 0.7}, "leaves no date"),
        ("gsadf", {"nobs": 10_001}, "at most 10,000 rows"),
        ("gsadf", {"nobs": 100, "lags": 4, "min_window": 6}, "too short for lags=4"),
        ("sadf", {}, "no limit"),
    ],
)
def test_a_bad_law_names_its_cause(name, params, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.distribution(name, **params)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("sadf", {"nobs": 20}),
        ("sadf", {"nobs": 37, "lags": "aic", "max_lags": 2, "min_window": 8}),
        ("gsadf", {"nobs": 29}),
        ("ols-cusum", {"nobs": 21, "trend": "ct"}),
    ],
)
def test_a_short_sample_s_far_tail_agrees_with_the_sampler(name, params):
    law = critvals.distribution(name, **params)
    sampled = law.tail_probability(law.critical_value(1e-7))
    assert 1e-7 / 4 < sampled.estimate < 4e-7
