"""A Sheet whose cells stay in Arrow's memory, for large files. It answers as the plain one does."""

import contextlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..cells import GROUPING, NUMBER, Cell, tidy
from ..sheet import Sheet, coded

# Cells are converted a block at a time, so that an odd one slows only its own block.
_BLOCK = 1 << 16


class ArrowSheet(Sheet):
    def __init__(self, pieces: Sequence[Any], lines: np.ndarray, widths: np.ndarray) -> None:
        """`pieces` are arrays of text that follow one another down each column in turn."""
        super().__init__(pa.concat_arrays([*pieces, pa.nulls(1, pa.string())]), lines, widths)
        self._filled = _as_mask(_has_text(self._cells))

    def _take(self, ids: np.ndarray) -> Any:
        return self._cells.take(np.ascontiguousarray(ids).ravel())

    def at(self, ids: np.ndarray) -> list[Cell]:
        return list(map(tidy, self._take(ids).to_pylist()))

    def filled(self, ids: np.ndarray) -> np.ndarray:
        return self._filled[ids]

    def distinct(self, ids: np.ndarray) -> tuple[np.ndarray, list[Cell]]:
        raw = self._take(ids).dictionary_encode(null_encoding="encode")
        codes, cells = coded(map(tidy, raw.dictionary.to_pylist()))
        return codes[raw.indices.to_numpy()], cells

    def instants(self, ids: np.ndarray) -> np.ndarray | None:
        with contextlib.suppress(pa.ArrowInvalid):
            return self._take(ids).cast(pa.timestamp("us")).to_numpy(zero_copy_only=False)
        return None

    def _plain_numbers(self, ids: np.ndarray, point: str) -> np.ndarray:
        values = np.full(len(ids), np.nan)

        def convert(start: int) -> None:
            block = slice(start, start + _BLOCK)
            filled = self._filled[ids[block]]
            values[block][filled] = _as_floats(self._take(ids[block][filled]), point)

        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            list(pool.map(convert, range(0, len(ids), _BLOCK)))
        # Arrow also reads "inf".
        values[np.isinf(values)] = np.nan
        return values


def _has_text(cells: Any) -> Any:
    return pc.and_not(pc.greater(pc.binary_length(cells), 0), pc.utf8_is_space(cells))


def _as_mask(flags: Any) -> np.ndarray:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def _as_floats(texts: Any, point: str) -> np.ndarray:
    if point == ".":
        with contextlib.suppress(pa.ArrowInvalid):
            texts[:100].cast(pa.float64())
            return texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
    texts = pc.ascii_trim_whitespace(texts)
    texts = pc.if_else(pc.match_substring_regex(texts, f"^(?:{NUMBER[point].pattern})$"), texts, None)
    written = bytes(texts.buffers()[2] or b"")
    for sign, standard in [*((sign, "") for sign in GROUPING[point]), (point, "."), ("+", "")]:
        if sign != standard and sign.encode() in written:
            texts = pc.replace_substring(texts, sign, standard)
    return texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
