"""P-values adjusted for the number of tests."""

from collections.abc import Sequence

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


def joint_pvalue(statistics: Sequence[float], draws: np.ndarray, tails: Sequence[str]) -> float:
    """The p-value of the smallest p-value of several one-sided tests, whose draws [test, draw] go together.

    Where that ties, the next smallest decides.
    """
    signs = np.where(np.equal(tails, "left"), 1, -1)[:, None]
    values = signs * np.column_stack([statistics, draws[:, np.isfinite(draws).all(axis=0)]])
    ranks = np.sort([np.sort(own).searchsorted(own, "right") for own in values], axis=0)
    gaps = ranks - ranks[:, :1]
    return float(np.mean(gaps[(gaps != 0).argmax(axis=0), np.arange(gaps.shape[1])] <= 0))
