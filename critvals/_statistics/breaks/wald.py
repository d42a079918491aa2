"""Wald tests for one break in a regression at an unknown date: their largest, mean and exponential mean."""

from collections.abc import Callable

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._numerics.partitions import Partitions, require_full_rank
from critvals._spec.dates import as_fraction, shortest_regime, trim
from critvals._spec.fit import Detailed
from critvals._spec.parameters import Params, require_nobs
from critvals._spec.statistic import FEWER_REPS, NO_STAND_IN, About, Simulation, Statistic, Tables
from critvals._spec.test import DatePath

from .stability import (
    DESIGN_OR_LIMIT,
    STABLE,
    StabilityTest,
    along_the_series,
    dated,
    in_words,
    response_of,
    settle_design,
    width_of,
)

TRIM = trim(0.15)
# A limit is extrapolated from grids with several steps to a regime.
_LEAST_TRIM_OF_A_LIMIT = 0.005
REGIME_CURE = "leave it out, or raise trim"


def least_rows(share: float, rows: int, width: int) -> int:
    """The fewest rows of a regime, h."""
    return shortest_regime(share, rows, width + 1)


def room_for(share: float, rows: int | None, width: int) -> int:
    """The most breaks that fit."""
    return int(1 / as_fraction(share) if rows is None else rows // least_rows(share, rows, width)) - 1


def check_trimmed(params: Params) -> None:
    settle_design(params)
    if params["nobs"] is None and params["trim"] < _LEAST_TRIM_OF_A_LIMIT:
        raise ValueError(
            f"trim={params['trim']} is not allowed in the limit, which is infinite without trimming: "
            f"use {_LEAST_TRIM_OF_A_LIMIT} or more"
        )
    require_nobs(params, 2 * width_of(params) + 2, f"{in_words(params)} on each side of a break")


def require_rank_at_the_ends(design: np.ndarray, share: float, first: int = 0) -> None:
    shortest = least_rows(share, *design.shape)
    require_full_rank(design, [0, len(design) - shortest], shortest, REGIME_CURE, first)


def _check(params: Params) -> None:
    check_trimmed(params)
    if "X" in params:
        require_rank_at_the_ends(params["X"], params["trim"])


def wald_ratios(y: np.ndarray, design: np.ndarray, share: float) -> tuple[np.ndarray, int]:
    """W for each date, and the first of those dates."""
    (rows, width), fits, shortest = design.shape, Partitions(y, design), least_rows(share, *design.shape)
    squares = fits.split(0, rows, shortest)
    best = int(squares.argmin())
    exact = fits.squares([shortest + best])
    squares = np.maximum(squares, exact)
    squares[best] = exact
    return (rows - 2 * width) * (1 / squares - 1), shortest


def _log_mean_exp(ratios: np.ndarray) -> float:
    return ratios.max() / 2 + np.log(np.exp((ratios - ratios.max()) / 2).mean())


def f_shape(params: Params, breaks: int = 1, factor: float = 1) -> TailShape:
    """The tail of `factor` times a Wald ratio whose regression has so many breaks."""
    return TailShape(1, 1 / factor, (breaks + 1) * width_of(params), guarded=True)


def _entry(
    kind: str,
    summary: str,
    references: tuple[str, ...],
    combine: Callable[[np.ndarray], float],
    factor: float = 1,
) -> Statistic:
    """`factor` puts the Wald ratios on the scale of the statistic."""

    def plain_form(data: np.ndarray, settings: Params) -> Detailed:
        ratios, first = wald_ratios(response_of(data), settings["design"], settings["trim"])
        path = along_the_series(factor * ratios, first - 1, len(data))
        return dated(combine(ratios), [first + int(ratios.argmax())], path)

    path = DatePath("Wald statistic" if factor == 1 else "half the Wald statistic", averaged=kind != "sup")
    return Statistic(
        f"{kind}-wald",
        About(f"{summary} over the dates of one break in a regression", STABLE, references),
        "right",
        (*DESIGN_OR_LIMIT, TRIM),
        _check,
        StabilityTest(plain_form, path, TRIM),
        simulation=Simulation(
            "wald",
            lambda params: f_shape(params, factor=factor),
            LOG,
            default_reps=FEWER_REPS,
            long=NO_STAND_IN,
        ),
        tables=Tables("wald"),
    )


_OPTIMAL = ("Andrews and Ploberger (1994)",)
STATISTICS = (
    _entry("sup", "Largest Wald statistic", ("Quandt (1960)", "Andrews (1993)"), np.max),
    _entry("ave", "Mean Wald statistic", _OPTIMAL, np.mean),
    _entry("exp", "Exponential mean of Wald statistics", _OPTIMAL, _log_mean_exp, 0.5),
)
