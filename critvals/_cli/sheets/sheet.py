"""The cells of a file. Each has an id, so that a layout can move cells about and still name their lines."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .cells import Cell, as_label, as_number, flag_of, is_missing, tidy

Item = TypeVar("Item", bound=Hashable)
# The most ids in any table, empty cells included: as many as a file may have bytes.
MOST_IDS = 50_000_000


class Limits(NamedTuple):
    cells: int
    unpacked_bytes: int

    def check(self, cells: int = 0, unpacked_bytes: int = 0) -> None:
        if cells > self.cells:
            raise Refused(f"the file has over {self.cells:,} cells: load it in Python, for `screen`")
        if unpacked_bytes > self.unpacked_bytes:
            raise Refused(f"the file unpacks to over the limit of {self.unpacked_bytes // 10**6} MB")


class Refused(ValueError):
    """The file is sound, but too large or not what was asked for."""


class Numbers(NamedTuple):
    # NaN where a cell is missing, and where it is `unread` text.
    values: np.ndarray
    unread: np.ndarray
    flags: set[str]


def coded(items: Iterable[Item]) -> tuple[np.ndarray, list[Item]]:
    """The distinct items in their order, and each item's place among them."""
    places: dict[Item, int] = {}
    codes = np.array([places.setdefault(item, len(places)) for item in items], dtype=np.intp)
    return codes, list(places)


class Sheet:
    """Ids count down each column in turn. The one after the last is `blank`, and stands for no cell."""

    def __init__(self, cells: Any, lines: np.ndarray, widths: np.ndarray) -> None:
        self._cells = cells
        # For each row, its line in the file and the cells that it had there.
        self.lines, self.widths = lines, widths
        self.blank = len(cells) - 1
        self.ids = np.arange(self.blank, dtype=np.int32).reshape(-1, max(len(lines), 1)).T[: len(lines)]
        # What the format tells of the cells.
        self.delimiter: str | None = None
        self.notes: tuple[str, ...] = ()
        self.has_named_columns = False

    def row_of(self, ids: Any) -> Any:
        return ids % len(self.lines)

    def line_in_words(self, line: int) -> str:
        return f"{'row' if self.has_named_columns else 'line'} {line}"

    def where(self, cell: int) -> str:
        return self.line_in_words(self.lines[self.row_of(cell)])

    def at(self, ids: np.ndarray) -> list[Cell]:
        return self._cells[ids.ravel()].tolist()

    def labels(self, ids: np.ndarray) -> list[str]:
        return list(map(as_label, self.at(ids)))

    def filled(self, ids: np.ndarray) -> np.ndarray:
        return np.not_equal(self._cells[ids], np.array(None))

    def any_filled(self, rows: np.ndarray) -> np.ndarray:
        """For each row. Most are settled by their first cell."""
        found = np.any(self.filled(rows[:, :1]), axis=1)
        rest = np.flatnonzero(~found)
        found[rest] = self.filled(rows[rest, 1:]).any(axis=1)
        return found

    def distinct(self, ids: np.ndarray) -> tuple[np.ndarray, list[Cell]]:
        """For a row or a column of ids."""
        return coded(self.at(ids))

    def instants(self, ids: np.ndarray) -> np.ndarray | None:
        """The cells as dates, if there is a quick way to tell."""
        return None

    def _plain_numbers(self, ids: np.ndarray, point: str) -> np.ndarray:
        """The numbers that there is a quick way to tell, and NaN for the rest."""
        return np.full(len(ids), np.nan)

    def numbers(self, ids: np.ndarray, point: str) -> Numbers:
        flat = ids.ravel()
        values, unread = self._plain_numbers(flat, point), np.zeros(len(flat), bool)
        rest = np.flatnonzero(np.isnan(values))
        codes, cells = self.distinct(flat[rest])
        found = np.array([as_number(cell, point) for cell in cells], dtype=float)
        found[np.isinf(found)] = np.nan
        is_text = [value != value and not is_missing(cell) for cell, value in zip(cells, found, strict=True)]
        values[rest], unread[rest] = found[codes], np.array(is_text, bool)[codes]
        flags = {flag_of(cell).strip() for cell, value in zip(cells, found, strict=True) if value == value}
        return Numbers(values.reshape(ids.shape), unread.reshape(ids.shape), flags - {""})

    def any_numbers(self, ids: np.ndarray) -> Numbers:
        """Under whichever decimal mark makes each cell a number."""
        values, unread, flags = self.numbers(ids, ".")
        again = self.numbers(ids[unread], ",")
        values[unread], unread[unread.copy()] = again.values, again.unread
        return Numbers(values, unread, flags)


def sheet_of(rows: Iterable[tuple[int, Sequence[Any]]], limits: Limits) -> Sheet:
    """From each line's number and cells."""
    kept, lines, widths, count = [], [], [], 0
    for line, row in rows:
        limits.check(count := count + (len(row) or 1))
        cells = list(map(tidy, row))
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append(cells)
            lines.append(line)
            widths.append(len(row))
    width = max(map(len, kept), default=0)
    # Short rows are padded, so one very long row could fill the memory.
    limits.check(len(kept) * width // 4)
    grid = np.full((len(kept), width), None)
    for place, cells in enumerate(kept):
        grid[place, : len(cells)] = cells
    return Sheet(np.append(grid.T, np.full(1, None)), np.array(lines, int), np.array(widths, int))
