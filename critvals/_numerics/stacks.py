"""Regressions of a system on many draws at once, for the tests that have no kernel.

A stack is an array [draw, variable, time], and all the stacks of a regression end at the same date.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .lag_choice import penalty
from .regression import column_space
from .terms import Terms

# It keeps the products of a degenerate draw positive definite.
_RIDGE = 1e-14


def lags_of(stack: np.ndarray, lags: Iterable[int]) -> list[np.ndarray]:
    return [stack[..., : stack.shape[-1] - lag] for lag in lags]


def factor_of(terms: np.ndarray, stacks: Sequence[np.ndarray]) -> np.ndarray:
    """The lower Cholesky factor of the products of all variables, net of the `terms`, in the rows of those.

    The squares in a variable's row are what each earlier variable explains of it, and then what is left.
    """
    basis = column_space(terms).T
    shared = np.broadcast_to(basis, (len(stacks[-1]), *basis.shape))
    table = np.concatenate([shared, *(stack[..., -len(terms) :] for stack in stacks)], axis=1)
    products = table @ table.swapaxes(1, 2)
    products *= 1 + _RIDGE * table.shape[1] * np.eye(table.shape[1])
    return np.linalg.cholesky(products)[:, len(basis) :, len(basis) :]


def chosen_lags(series: np.ndarray, terms: Terms, rule: str, most: int, least: int = 0) -> np.ndarray:
    """For each draw, the lagged differences from `least` to `most` that a rule picks beside the levels."""
    _, count, length = series.shape
    rows, changes, lags = length - most - 1, np.diff(series), np.arange(least, most + 1)
    columns = np.hstack([terms.columns(rows, length), terms.restricted_columns(rows, length)])
    factor = factor_of(columns, [series[..., :-1], *lags_of(changes, range(1, most + 1)), changes])
    left = (factor[:, -count:, count * (lag + 1) :] for lag in lags)
    logs = np.array([np.linalg.slogdet(part @ part.swapaxes(1, 2))[1] for part in left])
    return lags[np.argmin(rows * logs + penalty(rule, rows) * count**2 * lags[:, None], axis=0)]


def stacked_ratios(
    series: np.ndarray, terms: Terms, lags: int, exog: Sequence[int] = (), span: np.ndarray | None = None
) -> np.ndarray:
    """Johansen's likelihood ratios as [draw, root]. The vectors may be confined to the columns of `span`."""
    length, changes = series.shape[2], np.diff(series)
    rows, own = length - lags - 1, np.delete(changes, list(exog), axis=1)
    restricted = terms.restricted_columns(rows, length).T
    levels = np.concatenate([np.tile(restricted, (len(series), 1, 1)), series[..., lags:-1]], axis=1)
    levels = levels if span is None else span.T @ levels
    nuisance = [*lags_of(changes, range(1, lags + 1)), changes[:, list(exog)]]
    count = own.shape[1]
    factor = factor_of(terms.columns(rows, length), [*nuisance, levels, own])[:, -count:]
    whitened = np.linalg.solve(factor[..., -count:], factor[..., -count - levels.shape[1] : -count])
    return rows * np.log1p(np.linalg.eigvalsh(whitened @ whitened.swapaxes(1, 2))[:, ::-1])
