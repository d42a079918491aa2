"""Large text files. Arrow reads the bulk, and `csv` the lines at both ends, where titles and footnotes are."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..sheet import Sheet
from .arrow import ArrowSheet
from .text import rows_of

END_LINES = 100
# As many as there may be bytes.
_MOST_CELLS = 50_000_000


def large_sheet(text: str, delimiter: str) -> Sheet | None:
    """None unless every line of the bulk is one row of the same width."""
    head, start = _head_of(text)
    tail, stop = _tail_of(text)
    if start >= stop or not delimiter.isascii() or re.search(rf'{re.escape(delimiter)} +"', head + tail):
        return None
    above, below = list(rows_of(head, delimiter)), list(rows_of(tail, delimiter))
    content = text[start:stop].encode()
    count, width = (
        content.count(b"\n"),
        len(next(rows_of(text[start : text.index("\n", start)] + "\n", delimiter))[1]),
    )
    bulk = _read(_single_spaced(content) if delimiter == " " else content, delimiter, width)
    widths = np.concatenate(
        [[len(row) for _, row in above], np.full(count, width), [len(row) for _, row in below]]
    )
    if bulk is None or bulk.num_rows != count or len(widths) * widths.max() > _MOST_CELLS:
        return None
    pieces = []
    for column in range(widths.max()):
        first, last = (
            pa.array([row[column] if column < len(row) else None for _, row in rows], pa.string())
            for rows in (above, below)
        )
        pieces += [first, *(bulk[column].chunks if column < width else [pa.nulls(count, pa.string())]), last]
    bulk_lines = above[-1][0] + 1 + np.arange(count)
    lines = [[line for line, _ in above], bulk_lines, [bulk_lines[-1] + line for line, _ in below]]
    return ArrowSheet(pieces, np.concatenate(lines), widths)


def _head_of(text: str) -> tuple[str, int]:
    start = 0
    for line in range(10 * END_LINES):
        start = text.find("\n", start) + 1 or len(text)
        # Not inside a quoted cell.
        if line + 1 >= END_LINES and not text.count('"', 0, start) % 2:
            return text[:start], start
    return "", len(text)


def _tail_of(text: str) -> tuple[str, int]:
    stop = len(text)
    for line in range(10 * END_LINES):
        stop = text.rfind("\n", 0, max(stop - 1, 0)) + 1
        if line + 1 >= END_LINES and not text.count('"', stop) % 2:
            return text[stop:], stop
    return "", 0


def _single_spaced(content: bytes) -> bytes:
    signs = np.frombuffer(content.replace(b"\t", b" ").replace(b"\r", b""), np.uint8)
    repeated = np.append(True, signs[:-1] <= ord(" ")) & (signs == ord(" "))
    return signs[~repeated].tobytes().replace(b" \n", b"\n")


def _read(content: bytes, delimiter: str, width: int) -> pa.Table | None:
    names = list(map(str, range(width)))
    try:
        return pyarrow.csv.read_csv(
            pa.py_buffer(content),
            pyarrow.csv.ReadOptions(column_names=names, block_size=1 << 22),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
