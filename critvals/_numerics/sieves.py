"""Autoregressions that stand in for the unknown short-run dynamics of a series, or of several."""

import numpy as np

from .designs import LONG, Design, Lags, condensed, fitted, width_of
from .lag_choice import long_series_lags
from .null_model import NullModel, by_lag, root_mean_square
from .regression import column_space, lagged_columns, nested_log_determinants
from .terms import Terms
from .variance import row_weights

_MOST_LAGS = 24


def order_by_aic(steps: np.ndarray) -> int:
    """Up to Schwert's rule, with at least five rows for each coefficient of an equation."""
    length, series = steps.shape
    most = min(int(long_series_lags(length)), length // (5 * series + 1), _MOST_LAGS)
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
    data: np.ndarray, terms: Terms, order: int | None, period: int = 1, from_zero: bool = False
) -> NullModel:
    """Walks without drift, for a test whose regression has `terms`.

    They start where the data do, less what those terms remove; with `from_zero` they remove nothing.
    Fixed columns are fitted to the differences, and have no effect on the walks.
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
    slopes, residuals = _fitted(steps / unit, order, terms.fixed)
    return NullModel.autoregression(np.vstack([first, steps[: len(slopes)]]) / unit, slopes, residuals)


def sieve_of_walks(data: np.ndarray, terms: Terms) -> NullModel:
    """Walks for a regression in levels, where the changes of a fixed column move the differences."""
    if terms.fixed is not None:
        changes, own = (
            np.diff(data, axis=0),
            Terms(max(terms.powers - 1, 1), fixed=np.diff(terms.fixed, axis=0)),
        )
        data = np.vstack([data[:1], net_of(own, changes)]).cumsum(axis=0)
    return sieve_of_differences(data, terms._replace(fixed=None), None)


def stationary_sieve(data: np.ndarray, terms: Terms) -> NullModel:
    """A stationary series. Roots beyond a bound are drawn in to it, or the model would mimic a walk."""
    # The bound is that of Sul, Phillips and Choi: it nears 1 slowly enough for a walk to stay beyond it.
    most_root = 1 - len(data) ** -0.5
    values = net_of(terms, data)
    slopes, residuals = _fitted(values / root_mean_square(values), None)
    roots = np.roots([1, *-slopes.ravel()])
    bounded = roots * most_root / np.maximum(np.abs(roots), most_root)
    slopes = -np.atleast_1d(np.poly(bounded)).real[1:].reshape(slopes.shape)
    # Draws start from zero, on borrowed shocks: a walk's first values lie too far out for the bounded model.
    shocks = np.vstack([residuals[: len(slopes)], residuals])
    return NullModel.autoregression(np.zeros((0, 1)), slopes, shocks)
