"""The cells of a file. Each has an id, so that a layout can move cells about and still name their lines."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..date_labels import Periods
from ..dates import period_in_words
from ..options import Choices
from .cells import FILLED, NUMBER, OTHER_MARK, TEXT, TRUTH, read_cells, tidy
from .labels import Labels, first_places

# Cells are read in blocks that fit the processor's cache.
_BLOCK = 1 << 16


def spread(count: int, most: int) -> slice:
    """Pick about `most` rows from all over. The step is odd, so that it keeps no pace with the seasons."""
    return slice(None, None, count // most | 1)


@dataclass
class Sheet:
    """Ids count down each column in turn. The one after the last is `blank`, and stands for no cell."""

    how: Choices
    texts: pa.Array
    # For each row, its line in the file and the number of cells that it had there.
    lines: np.ndarray
    widths: np.ndarray
    # These are the cells that the file holds as numbers and as dates, and not as text.
    typed: tuple[np.ndarray, Periods] | None = None
    # A format with names in its first row also lists the columns that are in single precision.
    singles: list[int] | None = None
    delimiter: str | None = None
    comments: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.blank, self.has_named_columns = len(self.texts) - 1, self.singles is not None
        self.ids = np.arange(self.blank, dtype=np.int32).reshape(-1, max(len(self.lines), 1)).T
        sample = np.arange(0, self.blank + 1, self.blank // 1000 | 1)
        misfits = {point: np.count_nonzero(self.read(sample, point)[1] & OTHER_MARK) for point in ".,"}
        # This is a first guess. The columns that are tested have the last word.
        self.point = self.how.decimal or min(misfits, key=misfits.__getitem__)
        self.values, self.kinds = self.read(slice(None), self.point)

    def read(self, ids: Any, point: str) -> tuple[np.ndarray, np.ndarray]:
        """Return the cells' values and kinds, with `point` as the decimal mark."""
        texts = self.texts if isinstance(ids, slice) else self.texts.take(ids)
        values, kinds = np.empty(len(texts)), np.empty(len(texts), np.uint8)

        def convert(block: slice) -> None:
            values[block], kinds[block] = read_cells(texts[block], point, self.how.missing.words)

        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            list(pool.map(convert, (slice(start, start + _BLOCK) for start in range(0, len(texts), _BLOCK))))
        if self.typed:
            numbers, is_date = self.typed[0][ids], self.typed[1].read[ids]
            is_number = ~np.isnan(numbers)
            # A number that also has a text is a labelled dummy.
            kinds[is_number] = np.where(kinds[is_number], FILLED | NUMBER | TRUTH, FILLED | NUMBER)
            values[is_number], kinds[is_date] = numbers[is_number], FILLED | TEXT
        infinite = np.flatnonzero(np.isinf(values))
        kinds[infinite], values[infinite] = FILLED | TEXT, np.nan
        return values, kinds

    def has(self, ids: Any, kind: int) -> Any:
        return (self.kinds[ids] & kind).astype(bool)

    def filled(self, ids: Any) -> Any:
        return self.has(ids, FILLED)

    def filled_down(self, ids: np.ndarray) -> np.ndarray:
        """Let each empty cell take the one before it, as under a merged cell."""
        return ids[np.maximum.accumulate(np.where(self.filled(ids), np.arange(len(ids)), 0))]

    def line_of(self, ids: Any) -> Any:
        return self.lines[ids % len(self.lines)]

    def where(self, cell: int) -> str:
        return f"{'row' if self.has_named_columns else 'line'} {self.line_of(cell)}"

    def _texts_at(self, ids: np.ndarray) -> pa.Array:
        is_stretch = len(ids) > 1000 and (np.diff(ids) == 1).all()
        return self.texts[ids[0] : ids[-1] + 1] if is_stretch else self.texts.take(np.ascontiguousarray(ids))

    def labels(self, ids: np.ndarray) -> list[str]:
        texts = self.texts.take(ids := np.ravel(ids)).to_pylist()
        is_plain = (whole := "|".join(texts)).isascii() and whole.isprintable() and "  " not in whole
        texts = list(map(str.strip if is_plain else tidy, texts))
        if not self.typed:
            return texts
        cells = zip(texts, self.typed[0][ids], *(part[ids] for part in self.typed[1]), strict=True)
        return [text or (f"{x:.15g}" if x == x else period_in_words(*when)) for text, x, *when in cells]

    def distinct(self, ids: np.ndarray) -> Labels:
        codes = np.asarray(self._texts_at(ids).dictionary_encode().indices)
        for typed in (self.typed[0], self.typed[1].dates) if self.typed else ():
            codes = pd.factorize(codes + len(ids) * pd.factorize(typed[ids])[0])[0]
        tidied = Labels.of(self.labels(ids[first_places(codes)]))
        return Labels(tidied.codes[codes], tidied.texts)

    def periods(self, ids: np.ndarray) -> Periods | None:
        """Return the cells' dates if they all are typed so, or written as ISO 8601 days or times."""
        if self.typed:
            found = Periods(*(part[ids] for part in self.typed[1]))
            return found if (found.read == self.filled(ids)).all() else None
        with contextlib.suppress(pa.ArrowInvalid):
            for some in ids[:100], ids:
                instants = np.asarray(self._texts_at(some).cast(pa.timestamp("us")))
            return Periods(instants, np.zeros(len(ids), np.int8))
        return None
