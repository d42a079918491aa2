"""Kernels turn shocks into statistics.

Each module that the catalog names offers ``prepare(cells) -> Kernel`` for cells that can share one
path. One that cannot draw from the limit itself also offers ``smooth_from(params)``: a sample size from
which a quadratic in 1/nobs leads to that limit, or else the powers of 1/nobs in its ``LIMIT_POWERS``.
"""

import importlib
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

from critvals._catalog import Statistic
from critvals._catalog.lag_rules import has_rule

from ..cells import Cell


@dataclass(frozen=True)
class Kernel:
    # function(shocks[group, shock, lane], out[group, output, lane], *arguments). A statistic on the
    # half-angle scale is written as tan(θ/2), every other as itself.
    function: Callable[..., None]
    arguments: tuple[Any, ...]
    shocks: int
    outputs: int
    # The output that belongs to each cell.
    rows: Sequence[int]
    # Rough multiply-adds a draw, and doubles of scratch a lane: for progress bars and limits.
    operations: float
    scratch: int

    @classmethod
    def on_grid(
        cls,
        function: Callable[..., None],
        arguments: tuple[Any, ...],
        shape: tuple[int, ...],
        places: Iterable[tuple[Any, ...]],
        **sizes: Any,
    ) -> "Kernel":
        """For outputs laid out as an array of this shape, with each cell's place in it."""
        rows = [int(np.ravel_multi_index(place, shape)) for place in places]
        return cls(function, arguments, outputs=math.prod(shape), rows=rows, **sizes)


def module_of(statistic: Statistic) -> ModuleType:
    return importlib.import_module(f"{__name__}.{statistic.kernel}")


def limit_powers(statistic: Statistic) -> tuple[float, ...]:
    return getattr(module_of(statistic), "LIMIT_POWERS", (0, 1, 2))


def prepare(cells: Sequence[Cell]) -> Kernel:
    by_rule = has_rule(dict(cells[0].params))
    module = importlib.import_module(f"{__name__}.lag_rules") if by_rule else module_of(cells[0].statistic)
    kernel: Kernel = module.prepare(cells)
    return kernel


def shared(what: str, values: Iterable[Any]) -> Any:
    """The one value that all cells of an experiment must have in common."""
    first, *others = set(values)
    if others:
        raise ValueError(f"the cells of one experiment must share their {what}")
    return first


def distinct(values: Iterable[int]) -> np.ndarray:
    return np.array(sorted(set(values)), dtype=np.int64)
