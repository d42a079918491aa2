"""Deterministic columns for a short series, which act on its walks as a long series' own columns do."""

import numpy as np

from .regression import column_space, partial_out


def shortened(own: np.ndarray, trend: np.ndarray, rows: int) -> np.ndarray:
    """`own` in an even number of rows. `trend` holds the terms that the regression has in any case.

    A walk meets only the columns' means over blocks of time. The rest of each column meets the shocks alone,
    and so any other column without such means will do in its place.
    """
    basis = column_space(partial_out(trend, own))
    blocks, count = rows // 2, basis.shape[1]
    edges = np.linspace(0, len(basis), blocks + 1).round().astype(int)
    means = np.add.reduceat(basis, edges[:-1]) / np.sqrt(np.diff(edges))[:, None]
    shares, directions = np.linalg.eigh(np.eye(count) - means.T @ means)
    waves = np.sqrt(2 / blocks) * np.cos(
        np.outer(np.arange(blocks) + 0.5, np.arange(1, count + 1)) * np.pi / blocks
    )
    rest = waves @ (directions * np.sqrt(shares.clip(0))).T
    return np.stack([means + rest, means - rest], axis=1).reshape(rows, count)
