"""The bounds tests with split regressors, against the ordinary ones on columns that are split by hand."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter

import critvals
from critvals._procedures.papers.ardl_symmetry import symmetry
from critvals._spec.test import Resampling
from critvals.simulate.resample import bootstrap
from sizes.internals import fitted, symmetry_pvalues

_NOISE, _OTHER, _STEPS = np.random.default_rng(2).standard_normal((3, 120))
_STEPS[0] = 0
RISES, FALLS = np.maximum(_STEPS, 0).cumsum(), np.minimum(_STEPS, 0).cumsum()
Y = lfilter([1], [1, -0.7, 0.3], 0.6 * (2 * RISES + FALLS) + _NOISE)
DATA = pd.DataFrame({"y": Y, "oil": 50 + _STEPS.cumsum(), "z": _OTHER.cumsum()})
BY_HAND = pd.DataFrame({"y": Y, "oil+": RISES, "oil-": FALLS, "z": DATA["z"]})


@pytest.mark.parametrize("name", ["ardl-f", "ardl-t", "ardl-f-regressors"])
@pytest.mark.parametrize(("order", "of_parts"), [(0, 0), (2, 2), ((2, 3, 0), (2, 3, 3, 0))])
def test_it_is_the_ordinary_statistic_in_the_split_columns(name, order, of_parts):
    expected = fitted(name, BY_HAND.to_numpy(), {"order": of_parts, "trend": "n"}).statistic
    found = fitted(name, DATA.to_numpy(), {"order": order, "trend": "n", "asymmetric": (1,)})
    assert found.statistic == pytest.approx(expected, rel=1e-9)


def test_a_search_gives_both_parts_one_order():
    def aic(orders):
        each = zip(BY_HAND.to_numpy().T, (orders[0], orders[1], *orders[1:]), strict=True)
        lagged = [x[3 - lag : 120 - lag] for x, order in each for lag in range(order + 1)]
        return sm.OLS(lagged[0], sm.add_constant(np.column_stack(lagged[1:]))).fit().aic

    result = critvals.run_test("ardl-f", DATA, asymmetric="oil", order="aic", max_order=3, reps=99)
    assert result.order == min(itertools.product(range(1, 4), range(4), range(4)), key=aic)


def test_the_law_splits_every_draw_and_the_borrowed_bound_rejects_too_often():
    law = critvals.distribution("ardl-f", regressors=1, asymmetric=1, bound="upper", nobs=99, order=1)
    y, x = np.random.default_rng(5).standard_normal((2, 20, 5000, 100))

    def ratios(changes, steps):
        """The last row of the Cholesky factor splits the squares of Δy among the columns."""
        parts = [steps.clip(min=0), steps.clip(max=0)]
        levels = [each.cumsum(axis=1) - each for each in (changes, *parts)]
        table = np.stack([np.ones_like(steps), *parts, *levels, changes], axis=1)[:, :, 1:]
        squares = np.linalg.cholesky(table @ table.mT)[:, -1] ** 2
        return squares[:, 3:6].mean(axis=1) / squares[:, 6] * (99 - 6)

    draws = np.concatenate(list(map(ratios, y, x)))
    # Pesaran, Shin and Smith (2001) print 4.85 for two regressors.
    for value in law.critical_value(0.05), 4.85:
        share = np.mean(draws > value)
        assert law.pvalue(value) == pytest.approx(share, abs=3 * (share / len(draws)) ** 0.5)
    assert law.method == "table"
    assert law.pvalue(4.85) > 0.075


def test_the_bootstrap_splits_the_named_regressor_wherever_it_stands():
    first = critvals.run_test("ardl-t", DATA, asymmetric="oil", order=1, reps=199)
    last = critvals.run_test("ardl-t", DATA[["y", "z", "oil"]], asymmetric=2, order=1, reps=199)
    assert last.statistic == pytest.approx(first.statistic)
    assert last.critical_values == pytest.approx(first.critical_values)
    assert first.limit_pvalue == critvals.pvalue("ardl-t", first.statistic, regressors=3, bound="upper")


def test_the_table_has_both_long_run_coefficients_and_the_f_test_of_their_equality():
    table = critvals.ardl_table(DATA, asymmetric=["oil"], order=(2, 1, 1), method="textbook")
    fit = table.to_statsmodels()
    assert fit.model.ardl_order == (2, 1, 1, 1)
    assert table.order == (2, 1, 1)
    slopes = {name: -fit.params[f"{name}.L1"] / fit.params["y.L1"] for name in BY_HAND.columns[1:]}
    assert table.long_run == pytest.approx(slopes)
    assert slopes["oil+"] == pytest.approx(2, abs=0.2)
    gap = 1.0 * (fit.params.index == "oil+.L1") - (fit.params.index == "oil-.L1")
    ratio = (gap @ fit.params) ** 2 / (gap @ fit.cov_params() @ gap)
    (row,) = (row for row in table.rows if row["part"] == "symmetry")
    assert row["value"] == pytest.approx(ratio)
    assert table.symmetry == {"oil": row["pvalue"]}
    assert "Equal long-run coefficients" in table.to_latex()


@pytest.mark.parametrize("order", [0, 1])
def test_the_bootstrap_of_equality_is_a_plain_one_that_rebuilds_y(order):
    rng, x = np.random.default_rng(0), DATA["oil"].to_numpy()
    y = lfilter([1], [1, -0.8], 0.2 * (x - 50) + _NOISE)
    given = np.column_stack([np.ones(119), x[:-1], *[np.diff(RISES), np.diff(FALLS)] * order])

    def ratio(y):
        design = np.column_stack([y[:-1], given, RISES[:-1]])
        slopes, (squares,), *_ = np.linalg.lstsq(design, y[1:])
        return slopes[-1] ** 2 / np.linalg.inv(design.T @ design)[-1, -1] / squares

    null = sm.OLS(y[1:], np.column_stack([y[:-1], given])).fit()
    inputs = given @ null.params[1:] + null.resid * rng.choice([-1, 1], (2000, 119))
    draws = lfilter([1], [1, -null.params[0]], np.insert(inputs, 0, y[0], axis=1))
    expected = np.mean([ratio(one) >= ratio(y) for one in draws])
    error = (expected * (1 - expected) * (1 / 2000 + 1 / 9999)) ** 0.5
    found = symmetry_pvalues(np.column_stack([y, x]), 9999, 0, order=order)[0]
    assert found == pytest.approx(expected, abs=3.5 * error)


@pytest.mark.parametrize("trend", ["n", "rc", "ct"])
@pytest.mark.parametrize("order", ["auto", 0, 2, (2, 0, 3)])
@pytest.mark.parametrize("place", [1, 2])
def test_a_draw_with_the_samples_own_residuals_has_its_f_of_equality(monkeypatch, trend, order, place):
    draws = []

    def with_own_residuals(requests, model, *resampling):
        exact = model._replace(drift=model.drift + model.residuals, residuals=0 * model.residuals)
        draws.append(bootstrap(requests, exact, *resampling))
        return draws[0]

    monkeypatch.setattr("critvals.simulate.resample.bootstrap", with_own_residuals)
    options = {"asymmetric": (1, 2), "trend": trend, "order": order, "fixed": np.arange(120) > 70}
    ratio, _ = symmetry(
        fitted("ardl-f", DATA.to_numpy(), options, "bootstrap"), place, Resampling("wild", 9, 0)
    )
    assert draws[0] ** 2 == pytest.approx(ratio, rel=1e-6)


@pytest.mark.parametrize(("sign", "missing"), [(1, "falls"), (-1, "rises")])
def test_a_regressor_that_moves_one_way_is_refused_by_name(sign, missing):
    with pytest.raises(ValueError, match=f"column 'z' never {missing}, so it cannot be split"):
        critvals.ardl_table(DATA.assign(z=sign * np.abs(_OTHER).cumsum()), asymmetric=["oil", "z"])


@pytest.mark.parametrize(
    ("split", "cause"),
    [("y", "is never split"), ("gas", "as 'y', 'oil'"), (3, "from 0 to 2"), ([1, "oil"], "once")],
)
def test_only_a_regressor_can_be_split(split, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.bounds_test(DATA, asymmetric=split)


def test_a_dummy_among_the_series_cannot_shift_the_positions():
    data = DATA.assign(crisis=np.arange(120) > 70)[["y", "crisis", "oil", "z"]].astype(float)
    with pytest.raises(ValueError, match="list the names in asymmetric"):
        critvals.run_test("ardl-f", data, asymmetric=2)
    result = critvals.run_test("ardl-f", data, asymmetric="oil", order=1, reps=99)
    assert "oil+" in result.details["cointegrating_vector"]


def test_the_command_takes_the_names_of_the_file(command, tmp_path):
    (DATA + 100).to_csv(path := tmp_path / "data.csv", index=False)
    status, output, _ = command(
        "ardl-table", path, "--log", "--asymmetric", "oil", "--order", 1, "--reps", 99
    )
    assert status == 0
    assert "Nonlinear ARDL(1, 1, 1)" in output
    assert "oil-" in output
