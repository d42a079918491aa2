"""The labels that tell one series from another."""

import numpy as np

from ... import words
from ..sheet import Labels
from .table import Table, filled_down


def labels_in(table: Table, column: int) -> Labels:
    ids, sheet = table.body[:, column], table.sheet
    filled = sheet.filled(ids[:5000])
    # A unit may be named only in its first row.
    is_sparse = filled[0] and filled.mean() < 0.5 and not words.FLAG.search(table.headings[column].key)
    return sheet.distinct(filled_down(sheet, ids) if is_sparse else ids)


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
