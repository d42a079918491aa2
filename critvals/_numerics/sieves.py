"""Autoregressions that stand in for the unknown short-run dynamics of a series, or of several."""

import numpy as np

from .lag_choice import long_series_lags
from .null_model import NullModel, by_lag, root_mean_square
from .regression import lagged_columns, nested_log_determinants
from .terms import Terms
from .variance import row_weights

_MOST_LAGS = 24


def order_by_aic(steps: np.ndarray) -> int:
    """Up to Schwert's rule, with at least five rows for each coefficient of an equation."""
    length, series = steps.shape
    most = min(int(long_series_lags(length)), length // (5 * series + 1), _MOST_LAGS)
    rows, columns = length - most, series * np.arange(most + 1)
    lagged, weights = lagged_columns(steps, range(1, most + 1), rows), row_weights(steps[most:])
    logs = nested_log_determinants(weights * lagged, weights * steps[most:], columns)
    return int(np.argmin(rows * logs + 2 * series * columns))


def _fitted(steps: np.ndarray, order: int | None) -> tuple[np.ndarray, np.ndarray]:
    """Slopes and residuals. Without an order, AIC chooses it."""
    order = order_by_aic(steps) if order is None else order
    lagged = lagged_columns(steps, range(1, order + 1), len(steps) - order)
    coefficients = np.linalg.lstsq(lagged, steps[order:])[0]
    return by_lag(coefficients), steps[order:] - lagged @ coefficients


def _net_of(powers: int, table: np.ndarray) -> np.ndarray:
    terms = Terms(powers).columns(len(table))
    return table - terms @ np.linalg.lstsq(terms, table)[0]


def sieve_of_differences(
    data: np.ndarray, terms: Terms, order: int | None, period: int = 1, from_zero: bool = False
) -> NullModel:
    """Walks without drift, for a test whose regression has `terms`.

    They start where the data do, less what those terms remove; with `from_zero` they remove nothing.
    """
    changes = data[period:] - data[:-period]
    steps = _net_of(max(terms.powers - 1, 1), changes)
    first = data[:period]
    if terms.powers > 1:
        first = first - np.arange(period)[:, None] * (changes - steps)[0] / period
    if terms.powers and not from_zero:
        first = first - (first if terms.period > 1 else first.mean(axis=0))
    # A steep trend has shrunk what is left.
    unit = root_mean_square(steps)
    slopes, residuals = _fitted(steps / unit, order)
    return NullModel.autoregression(np.vstack([first, steps[: len(slopes)]]) / unit, slopes, residuals)


def sieve_of_levels(data: np.ndarray, terms: Terms, most_root: float) -> NullModel:
    """A stationary series. Roots beyond `most_root` are drawn in to it, or the model would mimic a walk."""
    values = _net_of(terms.powers, data)
    slopes, residuals = _fitted(values / root_mean_square(values), None)
    roots = np.roots([1, *-slopes.ravel()])
    bounded = roots * most_root / np.maximum(np.abs(roots), most_root)
    slopes = -np.atleast_1d(np.poly(bounded)).real[1:].reshape(slopes.shape)
    # Draws start from zero, on borrowed shocks: a walk's first values lie too far out for the bounded model.
    shocks = np.vstack([residuals[: len(slopes)], residuals])
    return NullModel.autoregression(np.zeros((0, 1)), slopes, shocks)
