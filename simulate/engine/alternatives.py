"""The source of shocks for power: the first series has another root in the place of its unit root."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .lanes import as_lanes, constant
from .machine_code import entry_point
from .shocks import NORMAL, Fill, Layout


class OtherRoot(NamedTuple):
    """y[t] = root·y[t − period] + a normal shock, from zero. Any other series is as under the null."""

    root: float

    def stream(self, layout: Layout, key: Sequence[int]) -> Fill:
        normal, first = NORMAL.stream(layout, key), layout.first * layout.length

        def fill(block: np.ndarray) -> None:
            normal(block)
            _revert(block, first, first + layout.length, layout.period, float(self.root))

        return fill

    def fingerprint(self) -> bytes:
        return repr(self).encode()


@entry_point
def _revert(block: np.ndarray, first: int, stop: int, period: int, root: float) -> None:
    for group in range(len(block)):
        steps = as_lanes(block[group])
        for season in range(period):
            level = constant(0)
            for t in range(first + season, stop, period):
                steps[t] += (root - 1) * level
                level += steps[t]
