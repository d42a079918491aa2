"""What a kernel is, and helpers for the modules that prepare one."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from critvals._spec.identity import content_of

from .lanes import aligned_blocks
from .shocks import Layout


@dataclass(frozen=True)
class Kernel:
    # function(shocks[group, shock, lane], out[group, output, lane], *arguments). A statistic on the
    # half-angle scale is written as tan(θ/2), every other as itself.
    function: Callable[..., None]
    arguments: tuple[Any, ...]
    layout: Layout
    outputs: int
    # The output that belongs to each cell.
    rows: Sequence[int]
    # Rough multiply-adds a draw, and doubles of scratch a lane: for progress bars and limits.
    operations: float
    scratch: int

    @property
    def shocks(self) -> int:
        return self.layout.length * self.layout.series

    def values(self, shocks: np.ndarray) -> np.ndarray:
        """Run it on a block, and return the cells' outputs as [cell, group, lane]."""
        out = aligned_blocks(len(shocks), self.outputs)
        self.function(shocks, out, *self.arguments)
        return out.swapaxes(0, 1)[list(self.rows)]

    @classmethod
    def on_grid(
        cls,
        function: Callable[..., None],
        arguments: tuple[Any, ...],
        shape: tuple[int, ...],
        places: Iterable[tuple[Any, ...]],
        **sizes: Any,
    ) -> "Kernel":
        """The outputs are laid out as an array of this shape, and each cell has a place in it."""
        rows = [int(np.ravel_multi_index(place, shape)) for place in places]
        return cls(function, arguments, outputs=math.prod(shape), rows=rows, **sizes)


def shared(what: str, values: Iterable[Any]) -> Any:
    """Return the one value that all cells of an experiment must have in common."""
    first, *others = {content_of(value): value for value in values}.values()
    if others:
        raise ValueError(f"the cells of one experiment must share their {what}")
    return first


def distinct(values: Iterable[int]) -> np.ndarray:
    return np.array(sorted(set(values)), dtype=np.int64)
