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
_USUAL_GAPS = pa.array(["", ".", "..", ":", "-", "NA"])
# ASCII words with single spaces between them, which `tidy` would leave as they are.
_TIDY = "^[!-~]+(?: [!-~]+)*$"


class ArrowSheet(Sheet):
    def __init__(self, pieces: Sequence[Any], lines: np.ndarray, widths: np.ndarray) -> None:
        """`pieces` are arrays of text that follow one another down each column in turn."""
        super().__init__(pa.concat_arrays([*pieces, pa.nulls(1, pa.string())]), lines, widths)

    def _take(self, ids: np.ndarray) -> Any:
        return self._cells.take(np.ascontiguousarray(ids).ravel())

    def at(self, ids: np.ndarray) -> list[Cell]:
        return list(map(tidy, self._take(ids).to_pylist()))

    def filled(self, ids: np.ndarray) -> np.ndarray:
        texts = self._take(ids)
        has_text = pc.and_not(pc.binary_length(texts).cast(pa.bool_()), pc.utf8_is_space(texts))
        return has_text.fill_null(False).to_numpy(zero_copy_only=False).reshape(ids.shape)

    def distinct(self, ids: np.ndarray) -> tuple[np.ndarray, list[Cell]]:
        raw = self._take(ids).dictionary_encode(null_encoding="encode")
        places, texts = raw.indices.to_numpy().astype(np.intp), raw.dictionary.to_pylist()
        if pc.all(pc.match_substring_regex(raw.dictionary, _TIDY), skip_nulls=False).as_py():
            return places, texts
        codes, cells = coded(map(tidy, texts))
        return codes[places], cells

    def instants(self, ids: np.ndarray) -> np.ndarray | None:
        with contextlib.suppress(pa.ArrowInvalid):
            return _cast(self._take(ids), pa.timestamp("us"))
        return None

    def _plain_numbers(self, ids: np.ndarray, point: str) -> np.ndarray:
        values = np.full(len(ids), np.nan)

        def convert(start: int) -> None:
            block = slice(start, start + _BLOCK)
            values[block] = _as_floats(self._take(ids[block]), point)

        with ThreadPoolExecutor(pa.cpu_count()) as pool:
            list(pool.map(convert, range(0, len(ids), _BLOCK)))
        # Arrow also reads "inf".
        values[np.isinf(values)] = np.nan
        return values


def _cast(texts: Any, kind: Any) -> np.ndarray:
    # Arrow goes on to the end after a failure, and slowly.
    texts[:100].cast(kind)
    return texts.cast(kind).to_numpy(zero_copy_only=False)


def _as_floats(texts: Any, point: str) -> np.ndarray:
    """NaN for whatever is not plainly a number."""
    written = bytes(texts.buffers()[2] or b"")
    texts = pc.ascii_trim_whitespace(texts) if b" " in written else texts
    if pc.min(pc.binary_length(texts)).as_py() in (0, 1, 2):
        texts = pc.if_else(pc.is_in(texts, _USUAL_GAPS), None, texts)
    if not any(sign.encode() in written for sign in GROUPING[point].replace(" ", "")):
        with contextlib.suppress(pa.ArrowInvalid):
            return _cast(_respelled(texts, written, {point: "."}), pa.float64())
    texts = pc.if_else(pc.match_substring_regex(texts, f"^(?:{NUMBER[point].pattern})$"), texts, None)
    spelling = dict.fromkeys(GROUPING[point] + "+", "") | {point: "."}
    return _cast(_respelled(texts, written, spelling), pa.float64())


def _respelled(texts: Any, written: bytes, spelling: dict[str, str]) -> Any:
    for sign, standard in spelling.items():
        if sign != standard and sign.encode() in written:
            texts = pc.replace_substring(texts, sign, standard)
    return texts
