"""The cells of a file. Each has an id, so that a layout can move cells about and still name their lines."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from ..date_labels import Periods
from ..dates import period_in_words
from .cells import FILLED, NUMBER, OTHER_MARK, TEXT, TRUTH, read_cells, tidy
from .choices import Choices

# Cells are read in blocks that fit the processor's cache.
_BLOCK = 1 << 16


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
    return np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1))


def spread(count: int, most: int) -> slice:
    """Pick about `most` rows from all over. The step is odd, so that it keeps no pace with the seasons."""
    return slice(None, None, count // most | 1)


@dataclass
class Sheet:
    """Ids count down each column in turn. The one after the last is `blank`, and stands for no cell."""

    how: Choices
    # These have an item for each id. A typed cell has a number or a date, and no text.
    texts: pa.Array
    numbers: np.ndarray | None
    dates: Periods | None
    # For each row, its line in the file and the number of cells that it had there.
    lines: np.ndarray
    widths: np.ndarray
    notes: list[str] = field(default_factory=list)
    # A text file has a delimiter, and the lines of its comments.
    delimiter: str | None = None
    comments: list[int] = field(default_factory=list)
    # A typed file has its names in the first row, and says for each column whether it is in single precision.
    is_single: np.ndarray | None = None

    def __post_init__(self) -> None:
        self.blank = len(self.texts) - 1
        self.ids = np.arange(self.blank, dtype=np.int32).reshape(-1, max(len(self.lines), 1)).T
        sample = np.arange(self.blank)[spread(self.blank, 1000)] if self.blank else np.zeros(1, int)
        misfits = {point: np.count_nonzero(self.read(sample, point)[1] & OTHER_MARK) for point in ".,"}
        # This is a first guess. The columns that are tested have the last word.
        self.point = self.how.decimal or min(misfits, key=misfits.__getitem__)
        self.values, self.kinds = self.read(slice(None), self.point)

    def read(self, ids: Any, point: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the cells' values and kinds, with `point` as the decimal mark."""
        texts = self.texts if isinstance(ids, slice) else self.texts.take(ids)
        values, kinds = np.empty(len(texts)), np.empty(len(texts), np.uint8)

        def convert(start: int) -> None:
            block = slice(start, start + _BLOCK)
            values[block], kinds[block] = read_cells(texts[block], point, self.how.missing.words)

        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            list(pool.map(convert, range(0, len(texts), _BLOCK)))
        if self.numbers is not None and self.dates is not None:
            typed = ~np.isnan(self.numbers[ids])
            # A number that also has a text is a labelled dummy.
            kinds[typed] = np.where(kinds[typed], FILLED | NUMBER | TRUTH, FILLED | NUMBER)
            values[typed], kinds[~np.isnat(self.dates.dates[ids])] = self.numbers[ids][typed], FILLED | TEXT
        return values, kinds

    @property
    def has_named_columns(self) -> bool:
        return self.is_single is not None

    def has(self, ids: Any, kind: int) -> Any:
        return (self.kinds[ids] & kind).astype(bool)

    def filled(self, ids: Any) -> Any:
        return self.has(ids, FILLED)

    def line_of(self, ids: Any) -> Any:
        return self.lines[ids % len(self.lines)]

    def where(self, cell: int) -> str:
        return f"{'row' if self.has_named_columns else 'line'} {self.line_of(cell)}"

    def labels(self, ids: np.ndarray) -> list[str]:
        ids = np.ravel(ids)
        texts = self.texts.take(ids).to_pylist()
        # Plain text is by far the most common, and skips the tidying.
        whole = "|".join(texts)
        if not (whole.isascii() and whole.isprintable()) or "  " in whole:
            texts = list(map(tidy, texts))
        if self.numbers is None:
            return list(map(str.strip, texts))
        return [text.strip() or self._typed_label(cell) for text, cell in zip(texts, ids, strict=True)]

    def _typed_label(self, cell: int) -> str:
        assert self.numbers is not None
        assert self.dates is not None
        if np.isnat(date := self.dates.dates[cell]):
            return "" if np.isnan(self.numbers[cell]) else f"{self.numbers[cell]:.15g}"
        is_day = date == date.astype("M8[D]")
        return period_in_words(date, self.dates.months[cell]) if is_day else str(date.item())

    def distinct(self, ids: np.ndarray) -> Labels:
        codes = np.asarray(self.texts.take(np.ascontiguousarray(ids)).dictionary_encode().indices)
        for typed in () if self.numbers is None or self.dates is None else (self.numbers, self.dates.dates):
            codes = pd.factorize(codes + len(ids) * pd.factorize(typed[ids])[0])[0]
        tidied = Labels.of(self.labels(ids[first_places(codes)]))
        return Labels(tidied.codes[codes], tidied.texts)

    def periods(self, ids: np.ndarray) -> Periods | None:
        """Return the cells' dates if they all are typed so, or written as ISO 8601 days or times."""
        if self.dates is not None:
            found = Periods(self.dates.dates[ids], self.dates.months[ids])
            return found if found.read.any() and (found.read == self.filled(ids)).all() else None
        with contextlib.suppress(pa.ArrowInvalid):
            # Arrow goes on to the end after a failure, and slowly.
            self.texts.take(ids[:100]).cast(pa.timestamp("us"))
            instants = self.texts.take(np.ascontiguousarray(ids)).cast(pa.timestamp("us"))
            return Periods(np.asarray(instants), np.zeros(len(ids), int))
        return None
