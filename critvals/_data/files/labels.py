"""Columns of labels, and which of them tell rows apart."""

from typing import NamedTuple

import numpy as np
import pandas as pd


class Labels(NamedTuple):
    """A column as its distinct labels, in the order in which they appear, and each row's place among them."""

    codes: np.ndarray
    texts: list[str]

    @classmethod
    def of(cls, texts: list[str]) -> "Labels":
        codes, distinct = pd.factorize(np.array(texts, object))
        return cls(codes, distinct.tolist())

    def each(self, rows: np.ndarray | slice = slice(None)) -> list[str]:
        return np.array(self.texts, object)[self.codes[rows]].tolist()


def first_places(codes: np.ndarray) -> np.ndarray:
    """Find where each code first appears, if they are numbered in that order."""
    highest = np.maximum.accumulate(codes)
    return highest.searchsorted(np.arange(codes.max(initial=-1) + 1, dtype=codes.dtype))


def joined(keys: list[Labels], rows: np.ndarray) -> list[str]:
    if len(keys) < 2:
        return keys[0].each(rows) if keys else [""] * len(rows)
    return [" ".join(filter(None, parts)) for parts in zip(*(key.each(rows) for key in keys), strict=True)]


def combined(codes: np.ndarray, keys: list[Labels]) -> np.ndarray:
    """One number a row, the same where the codes and all the keys are."""
    for key in keys:
        if codes.max() > 2**31:
            codes = np.unique(codes, return_inverse=True)[1]
        codes = codes * len(key.texts) + key.codes
    return codes


def repeats(codes: np.ndarray) -> int:
    return int(np.count_nonzero(np.diff(np.sort(codes)) == 0))


def telling_apart(codes: np.ndarray, candidates: list[Labels]) -> list[int]:
    """The fewest candidates that part rows with equal codes as far as all can. Earlier ones come first."""

    def left_by(places: list[int]) -> int:
        return repeats(combined(codes, [candidates[place] for place in places]))

    chosen, left = list[int](), repeats(codes)
    for place, candidate in enumerate(candidates):
        if left and len(candidate.texts) > 1 and (fewer := left_by([*chosen, place])) < left:
            chosen, left = [*chosen, place], fewer
    for place in chosen[-2::-1]:
        if left_by(others := [other for other in chosen if other != place]) == left:
            chosen = others
    return chosen
