"""Autoregressions that stand in for the unknown short-run dynamics of a series, or of several."""

import numpy as np

from .designs import LONG, Design, Lags, condensed, fitted, width_of
from .lag_choice import long_series_lags
from .null_model import NullModel, by_lag, root_mean_square
from .regression import column_space, lagged_columns, nested_log_determinants
from .shock_models import (
    MOST_LAGS,
    PENALTY,
    less_biased,
    model_of_changes,
    stationary_order,
    with_roots_within,
    without_echoes,
)
from .terms import Terms
from .variance import row_weights

# An exact cycle has a root of 1 but for rounding, and must keep it to be refused.
_EXPLOSIVE = 1 + 1e-6
# A stationary model may have a root of 0.82 however short the sample.
_LEAST_BOUND = 0.82
# In standard deviations of a shock.
_FURTHEST_FIRST_VALUE = 2.0


def order_by_aic(steps: np.ndarray) -> int:
    """Up to Schwert's rule, with at least five rows for each coefficient of an equation."""
    length, series = steps.shape
    most = min(int(long_series_lags(length)), length // (5 * series + 1), MOST_LAGS)
    rows, columns = length - most, series * np.arange(most + 1)
    lagged, weights = lagged_columns(steps, range(1, most + 1), rows), row_weights(steps[most:])
    lagged *= weights
    design, target = condensed(rows, [lagged], [weights * steps[most:]])
    logs = nested_log_determinants(design, target, columns)
    return int(np.argmin(rows * logs + 2 * series * columns))


def _fitted(
    steps: np.ndarray, order: int | None, fixed: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Slopes and residuals, beside any fixed columns. Without an order, AIC chooses it."""
    order = order_by_aic(steps) if order is None else order
    if len(steps) - order > LONG:
        return _fitted_at_length(
            steps, order, [] if fixed is None else Terms(1, fixed=fixed).design(len(steps) - order)
        )
    target, lagged = steps[order:], lagged_columns(steps, range(1, order + 1), len(steps) - order)
    if fixed is not None:
        target, lagged = (net_of(Terms(1, fixed=fixed), part) for part in (target, lagged))
    coefficients = np.linalg.lstsq(lagged, target)[0]
    return by_lag(coefficients), target - lagged @ coefficients


def _fitted_at_length(steps: np.ndarray, order: int, terms: Design) -> tuple[np.ndarray, np.ndarray]:
    rows, design = len(steps) - order, [*terms, Lags(steps, range(1, order + 1))]
    target, short = condensed(rows, [steps], design)
    sizes = np.linalg.norm(short, axis=0).clip(1e-300)
    slopes = np.linalg.lstsq(short / sizes, target)[0] / sizes[:, None]
    return by_lag(slopes[width_of(terms) :]), steps[order:] - fitted(design, rows, slopes)


def net_of(terms: Terms, table: np.ndarray) -> np.ndarray:
    basis = column_space(terms.columns(len(table)))
    return table - basis @ (basis.T @ table)


def sieve_of_differences(
    data: np.ndarray,
    terms: Terms,
    order: int | None = None,
    period: int = 1,
    from_zero: bool = False,
    penalty: float = PENALTY,
) -> NullModel:
    """Walks without drift, for a test whose regression has `terms`.

    They start where the data do, less what those terms remove; with `from_zero` they remove nothing.
    Fixed columns are fitted to the differences, and have no effect on the walks. Without an `order` the model
    is chosen: for one series with a moving average, if that fits. `penalty` is what a coefficient must earn.
    """
    changes = data[period:] - data[:-period]
    steps = net_of(Terms(max(terms.powers - 1, 1)), changes)
    first = data[:period]
    if terms.powers > 1:
        first = first - np.arange(period)[:, None] * (changes - steps)[0] / period
    if terms.powers and not from_zero:
        first = first - (first if terms.period > 1 else first.mean(axis=0))
    # A steep trend has shrunk what is left.
    unit = root_mean_square(steps)
    steps, first, fixed = steps / unit, first / unit, terms.fixed
    if order is None and data.shape[1] == 1:
        return _chosen_model(first, steps if fixed is None else net_of(Terms(1, fixed=fixed), steps), penalty)
    slopes, residuals = _fitted(steps, order, fixed)
    return NullModel.autoregression(np.vstack([first, steps[: len(slopes)]]), slopes, residuals)


def _chosen_model(first: np.ndarray, steps: np.ndarray, penalty: float) -> NullModel:
    """An explosive model is no null. The steps themselves then serve (Harvey et al., 2016)."""
    order, echoes = model_of_changes(steps[:, 0], len(first), penalty)
    slopes, residuals = _fitted(without_echoes(steps, echoes), order)
    model = NullModel.autoregression(np.vstack([first, steps[:order]]), slopes, residuals)
    if model.largest_root() > _EXPLOSIVE:
        return NullModel.autoregression(first, slopes[:0], steps)
    return model._replace(echoes=echoes)


def sieve_of_walks(data: np.ndarray, terms: Terms) -> NullModel:
    """Walks for a regression in levels, where the changes of a fixed column move the differences."""
    if terms.fixed is not None:
        changes, own = (
            np.diff(data, axis=0),
            Terms(max(terms.powers - 1, 1), fixed=np.diff(terms.fixed, axis=0)),
        )
        data = np.vstack([data[:1], net_of(own, changes)]).cumsum(axis=0)
    return sieve_of_differences(data, terms._replace(fixed=None))


def stationary_sieve(y: np.ndarray, design: np.ndarray, margin: float, period: int = 1) -> NullModel:
    """The stationary errors of a regression, in units of their root mean square.

    No root comes nearer to 1 than margin/√length, or the model would mimic a walk or a break. Such a bound
    (Sul, Phillips and Choi) nears 1 slowly enough for a walk to stay beyond it.
    """
    basis = column_space(design)
    values = (y - basis @ (basis.T @ y))[:, None]
    values /= root_mean_square(values)
    fitted_slopes, residuals = _fitted(values, order := stationary_order(values[:, 0], period))
    bound = max(1 - margin / len(y) ** 0.5, _LEAST_BOUND)
    slopes = with_roots_within(less_biased(fitted_slopes.ravel(), basis), bound)
    # Draws start from zero, and the first values are shocks. Those of a walk lie too far out for the model.
    furthest = _FURTHEST_FIRST_VALUE * root_mean_square(residuals)
    first = np.convolve(values[: order + 1, 0], [1, *-slopes])[:order, None].clip(-furthest, furthest)
    return NullModel.autoregression(np.zeros((0, 1)), slopes[:, None, None], np.vstack([first, residuals]))
