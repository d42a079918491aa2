"""Any number of draws in constant memory, on whatever scale and however skewed.

A sketch is [2, edge]: values, and how many draws lie at or below each. The edges are order statistics of
the first draws, dense in the tails, so no pilot is needed and no bin is too wide.
"""

from collections.abc import Iterable

import numpy as np

from critvals._laws import normal

_SHARES = normal.cdf(np.linspace(-4.2, 4.2, 510))


def sketch_of(pieces: Iterable[np.ndarray]) -> np.ndarray:
    """Each piece is sorted."""
    sketch = np.zeros((2, len(_SHARES) + 2))
    edges, counts = sketch
    for piece in pieces:
        if not counts[-1]:
            edges[:] = piece[np.rint(np.concatenate([[0], _SHARES, [1]]) * (len(piece) - 1)).astype(int)]
        if piece[0] < edges[0]:
            edges[0], counts[0] = piece[0], 0
        edges[-1] = max(edges[-1], piece[-1])
        counts += piece.searchsorted(edges, "right")
    return sketch


def counts_below(sketches: np.ndarray, x: np.ndarray) -> np.ndarray:
    """[sketch, x]. Each edge is itself a draw, and the others of its bin are taken as spread evenly."""
    found = []
    for edges, counts in sketches:
        last = np.append(np.diff(edges) > 0, True)
        others = counts[last] - np.arange(1, last.sum() + 1)
        found.append(edges[last].searchsorted(x, "right") + np.interp(x, edges[last], others, left=0))
    return np.array(found)


def draws_in(sketches: np.ndarray) -> int:
    return int(sketches[:, 1, -1].sum())


def quantiles_of(sketches: np.ndarray, levels: np.ndarray) -> np.ndarray:
    edges = np.unique(sketches[:, 0])
    return np.interp(levels * draws_in(sketches) + 0.5, counts_below(sketches, edges).sum(axis=0), edges)
