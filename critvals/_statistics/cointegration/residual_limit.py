"""The limit of the Engle-Granger statistics beside fixed columns.

In a regression of levels, a step or an impulse leaves jumps of order √nobs in the residuals. They never fade,
and they look like autocorrelation to the lags, so no shorter series can stand in for a long one. But the
limit needs only a few sums of the columns, whatever their length.
"""

from typing import NamedTuple

import numpy as np

from critvals._laws.shape import TailShape
from critvals._numerics.regression import column_space
from critvals._numerics.terms import Terms
from critvals._spec.lag_rules import CRITERIA, has_rule
from critvals._spec.parameters import Parameter, Params
from critvals._spec.statistic import About, Part, Simulation, Statistic
from critvals._surface import point_of

# `make sizes` checks these against simulations of the whole length.
_LEAST_ROWS, _ROWS_PER_FIXED, _ROWS_PER_LAG = 4000, 400, 2500
# A criterion picks few lags, whatever its maximum.
_ROWS_PER_SEARCHED_LAG = 100
# The expected squares of the jumps, over those of the walk's own steps: among the first and last lags, and
# in all for each row.
_MOST_AT_THE_ENDS, _MOST_A_ROW = 0.005, 0.001


class Sums(NamedTuple):
    """A walk is Σ spread·wave·normal over sine waves, in units of √nobs."""

    # Those of the slowest waves. The fast ones add only `rest` to the walk's mean square.
    spreads: np.ndarray
    rest: float
    # [value, normal]: the walk's slopes on orthonormal terms, and then its first and last residuals.
    loadings: np.ndarray
    # [lag, term, term]: from those slopes to what the terms add to the autocovariances of the differences.
    jumps: np.ndarray


def _entry(name: str) -> Statistic:
    parameters = (Parameter(key, "", lambda value: value) for key in ("dim", "rows", "rule", *Sums._fields))
    simulation = Simulation("residual_limit", lambda params: TailShape(1))
    return Statistic(f"{name}-limit", About("", "", ()), "left", tuple(parameters), simulation=simulation)


LIMITS = {name: _entry(name) for name in ("engle-granger-t", "engle-granger-rho")}


def sums_of(basis: np.ndarray, dim: int, lags: int) -> Sums:
    from scipy.fft import dst

    length, terms = basis.shape
    spreads = 1 / (2 * length * np.sin((np.arange(length) + 0.5) * np.pi / (2 * length)))
    loadings = np.empty((terms + 2, length))
    loadings[:terms] = dst(basis, type=4, axis=0, norm="ortho").T * spreads
    loadings[terms:] = -np.sqrt(length) * basis[[0, -1]] @ loadings[:terms]
    loadings[-1] += np.resize([2**0.5, -(2**0.5)], length) * spreads
    # The fast waves reach each value through a few further normals, with the same covariance.
    slow = 100 + 8 * (dim + terms)
    shares, directions = np.linalg.eigh(loadings[:, slow:] @ loadings[:, slow:].T)
    changes = np.diff(basis, axis=0)
    return Sums(
        spreads[:slow],
        float(spreads[slow:] @ spreads[slow:]),
        np.hstack([loadings[:, :slow], directions * np.sqrt(shares.clip(0))]),
        length * np.array([changes[lag:].T @ changes[: len(changes) - lag] for lag in range(lags + 1)]),
    )


def _lags_miss_jumps(basis: np.ndarray, sums: Sums, lags: int) -> bool:
    """Autocovariances cannot express a jump that only some lags reach, nor lags that explain the level."""
    slopes = sums.loadings[:-2]
    changes = np.vstack([np.diff(basis[: lags + 1], axis=0), np.diff(basis[-lags - 1 :], axis=0)])
    at_the_ends = len(basis) * np.sum((changes @ slopes) ** 2)
    in_all = np.sum(sums.jumps[0] @ slopes * slopes)
    return bool(lags and (at_the_ends > _MOST_AT_THE_ENDS or in_all > _MOST_A_ROW * len(basis)))


def beside_fixed(statistic: Statistic, params: Params) -> list[Part]:
    """The law without the columns, and what they change in the limit."""
    if "fixed" not in params:
        return []
    (length, columns), dim = params["fixed"].shape, params["dim"]
    lags = point_of(params)[1]
    per_lag = _ROWS_PER_SEARCHED_LAG if params["lags"] in CRITERIA else _ROWS_PER_LAG
    if length <= max(_LEAST_ROWS, _ROWS_PER_FIXED * dim * columns, per_lag * lags):
        return []
    plain = {key: value for key, value in params.items() if key != "fixed"}
    basis, trend = (column_space(Terms.of(one).columns(length)) for one in (params, plain))
    if _lags_miss_jumps(basis, own := sums_of(basis, dim, lags), lags):
        return []
    test = {"dim": dim, "rows": params["nobs"], "rule": params["lags"] if has_rule(params) else None}
    return [
        Part(1, statistic, plain),
        Part(1, LIMITS[statistic.name], test | own._asdict()),
        Part(-1, LIMITS[statistic.name], test | sums_of(trend, dim, lags)._asdict()),
    ]
