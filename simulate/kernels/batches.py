"""Random walks in the layout that users' functions take."""

import numpy as np

from ..engine.machine_code import entry_point


@entry_point
def cumulate(rows: np.ndarray, dim: int) -> None:
    """In place. Each row holds `dim` series, date by date, and the rows come in fours."""
    step = np.uint64(dim)
    for first in range(0, len(rows), 4):
        # Four sums at once, as each addition must wait for the last.
        one, two, three, four = rows[first], rows[first + 1], rows[first + 2], rows[first + 3]
        for series in range(dim):
            a = b = c = d = 0.0
            at = np.uint64(series)
            for _ in range(rows.shape[1] // dim):
                a, b, c, d = a + one[at], b + two[at], c + three[at], d + four[at]
                one[at], two[at], three[at], four[at] = a, b, c, d
                at += step
