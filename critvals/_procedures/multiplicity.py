"""P-values adjusted for the number of tests."""

import numpy as np

from critvals._spec.parameters import choice

ADJUST = choice("adjust", ("holm", "bh", None))
_NAMES = {"holm": "Holm's", "bh": "Benjamini and Hochberg's"}


def adjustment_in_words(method: str | None) -> str:
    return f", after adjusting the p-values by {_NAMES[method]} method" if method else ""


def adjusted(pvalues: np.ndarray, method: str | None) -> np.ndarray:
    """By Holm or by Benjamini and Hochberg. NaN stays NaN, and does not count as a test."""
    order = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    ranks, result = np.arange(1, len(order) + 1), pvalues.copy()
    if method == "holm":
        result[order] = np.maximum.accumulate(pvalues[order] * ranks[::-1])
    elif method == "bh":
        result[order] = np.minimum.accumulate((pvalues[order] * len(order) / ranks)[::-1])[::-1]
    return np.minimum(result, 1)
