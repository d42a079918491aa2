"""The dates at which a system's deterministic terms change, as given or as estimated.

A date is the first row of a new regime. A shift adds a step there; a break adds a step and a new slope.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from critvals._errors import TooManyLags
from critvals._numerics.arrays import require_variation
from critvals._numerics.regression import column_space, lagged_columns, orthogonalise
from critvals._numerics.terms import Terms
from critvals._spec.dates import BREAK_DATES, known_dates
from critvals._spec.parameters import Params, integer, require_nobs

# An estimated date keeps this share of the sample from the ends and from every other date.
_TRIM = 0.05

DATES = (known_dates("shift_dates"), BREAK_DATES)
SEARCHES = (
    integer("estimate_shifts", 0, 0, estimates="shift_dates"),
    integer("estimate_breaks", 0, 0, estimates="break_dates"),
)


def _least_regime(lags: int) -> int:
    """A shorter regime is fitted exactly by its step, its slope and the dummies for its first rows."""
    return lags + 3


def least_gap(rows: int, lags: int) -> int:
    return max(_least_regime(lags), int(_TRIM * rows))


def deterministic(rows: int, trend: str, shifts: Sequence[int], breaks: Sequence[int]) -> np.ndarray:
    # The constant and the trend start at row 0: as whole numbers, their lags stay exactly collinear.
    return Terms(steps=(0, *shifts, *breaks), ramps=(0, *breaks) if trend == "ct" else ()).columns(rows)


def _edges(rows: int, dates: Params) -> list[int]:
    return [0, *sorted([*dates["shift_dates"], *dates["break_dates"]]), rows]


def require_regimes(rows: int, options: Params) -> None:
    least, edges = _least_regime(options["lags"]), _edges(rows, options)
    require_nobs({"nobs": rows}, least, f"lags={options['lags']}")
    if options["lags"] > (most := room_for_lags(rows, options)):
        cause = (
            f"with lags={options['lags']} each regime needs {least} rows, but the dates {edges[1:-1]} in "
            f"{rows} rows leave one shorter (a trend break already includes a shift)"
        )
        raise TooManyLags(
            cause, "lags" if options.get("max_lags") is None else "max_lags", most if most >= 0 else None
        )


def room_for_lags(rows: int, options: Params) -> int:
    """The most lags that leave every regime its rows."""
    return int(np.diff(_edges(rows, options)).min()) - _least_regime(0)


def always_room(rows: int, options: Params) -> bool:
    """Whether every search finds a free date, wherever those before it fell."""
    gap = least_gap(rows, options["lags"])
    # The fewest dates that leave no two neighbours two gaps apart.
    filling = sum((end - start - 1) // (2 * gap - 1) for start, end in pairwise(_edges(rows, options)))
    return bool(options["estimate_shifts"] + options["estimate_breaks"] <= filling)


def settle_dates(data: np.ndarray, options: Params) -> Params:
    """The given dates, checked, and those to be estimated: breaks first, one after another."""
    require_variation(data)
    if options["trend"] == "c" and (options["break_dates"] or options["estimate_breaks"]):
        raise ValueError(
            "a change in level takes shift_dates or estimate_shifts, "
            "and trend breaks need a trend: use trend='ct'"
        )
    require_regimes(len(data), options)
    dates, gap = {one.name: options[one.name] for one in DATES}, least_gap(len(data), options["lags"])
    for key in "break_dates", "shift_dates":
        for _ in range(options["estimate_breaks" if key == "break_dates" else "estimate_shifts"]):
            distances = np.abs(np.subtract.outer(np.arange(len(data)), _edges(len(data), dates)))
            if not len(free := np.flatnonzero(distances.min(axis=1) >= gap)):
                raise ValueError(
                    f"no date is left {gap} rows from the ends and the other dates: estimate fewer"
                )
            fits = _fits(data, options | dates, free, sloped=key == "break_dates")
            dates[key] = tuple(sorted([*dates[key], int(free[fits.argmin()])]))
    return dates


def _fits(data: np.ndarray, options: Params, dates: np.ndarray, sloped: bool) -> np.ndarray:
    """The factor by which each new date shrinks the determinant of the residual products of a VAR in levels.

    For its columns H that is det(H′NH)/det(H′MH), where M removes the regressors, and N the series too.
    """
    order, nobs = options["lags"] + 1, len(data) - options["lags"] - 1
    terms = deterministic(len(data), options["trend"], options["shift_dates"], options["break_dates"])
    # Further lags of a step would each free another row, and let the date slip by as many.
    fixed = column_space(lagged_columns(terms, range(2), nobs))
    basis = orthogonalise(np.column_stack([fixed, lagged_columns(data, range(order, -1, -1), nobs)]))[0]
    # A step with its lag, and perhaps a ramp, span an impulse and its first sums.
    lengths, sums, shapes = len(data) - dates - 1, [basis[::-1]], [np.eye(nobs, 1)]
    for _ in range(1 + sloped):
        sums.append(sums[-1].cumsum(axis=0))
        shapes.append(shapes[-1].cumsum(axis=0))
    columns, products = np.hstack(shapes), np.stack(sums, axis=1)[lengths]
    squares = (columns[:, :, None] * columns[:, None, :]).cumsum(axis=0)[lengths]
    without, within = (
        np.linalg.det(squares - part @ part.swapaxes(1, 2))
        for part in (products[:, :, : -data.shape[1]], products)
    )
    if (without <= 1e-12 * np.linalg.det(squares)).any():
        raise ValueError("a date is collinear with the regressors: a series is an exact step or broken trend")
    return within / without
