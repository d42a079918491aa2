"""Large text files. Arrow reads the bulk, and `csv` both ends, where the titles and footnotes are."""

import io
import re
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ..sheet import MOST_IDS, Sheet
from .arrow import ArrowSheet
from .delimiters import rows_of

END_LINES, _LONGEST_END = 20, 1_000_000


def large_sheet(content: bytes, delimiter: str) -> Sheet | None:
    """From UTF-8. None unless every line of the bulk is one row of the same width."""
    file = io.BytesIO(content)
    file.seek(content.rfind(b"\n", 0, len(content) // 2) + 1)
    model = file.readline()
    file.seek(0)
    start = _length_of_end(file, model, delimiter)
    stop = len(content) - _length_of_end(_lines_backwards(content), model, delimiter)
    head, tail = content[:start].decode(), content[stop:].decode()
    # Arrow does not see a quote after a space.
    if start >= stop or not delimiter.isascii() or re.search(rf'{re.escape(delimiter)} +"', head + tail):
        return None
    above, below = list(rows_of(head, delimiter)), list(rows_of(tail, delimiter))
    _, first_row = next(rows_of(content[start : content.index(b"\n", start) + 1].decode(), delimiter))
    count, width = content.count(b"\n", start, stop), len(first_row)
    middle = _single_spaced(content[start:stop]) if delimiter == " " else memoryview(content)[start:stop]
    bulk = _read(middle, delimiter, width) if width else None
    widths = np.concatenate(
        [[len(row) for _, row in above], np.full(count, width), [len(row) for _, row in below]]
    )
    if bulk is None or bulk.num_rows != count or len(widths) * widths.max() > MOST_IDS:
        return None
    pieces = []
    for column in range(widths.max()):
        first, last = (
            pa.array([row[column] if column < len(row) else None for _, row in rows], pa.string())
            for rows in (above, below)
        )
        pieces += [first, *(bulk[column].chunks if column < width else [pa.nulls(count, pa.string())]), last]
    bulk_lines = above[-1][0] + 1 + np.arange(count)
    first_lines, last_lines = (np.array([line for line, _ in rows]) for rows in (above, below))
    return ArrowSheet(pieces, np.concatenate([first_lines, bulk_lines, bulk_lines[-1] + last_lines]), widths)


def _length_of_end(lines: Iterable[bytes], model: bytes, delimiter: str) -> int:
    """In bytes: up to some lines that are as wide as the model, and not inside a quoted cell."""
    between = None if delimiter == " " else delimiter.encode()
    width, length, quotes, alike = len(model.split(between)), 0, 0, 0
    for line in lines:
        length, quotes = length + len(line), quotes + line.count(b'"')
        alike += len(line.split(between)) == width
        if (alike >= END_LINES or length > _LONGEST_END) and not quotes % 2:
            break
    return length


def _lines_backwards(content: bytes) -> Iterator[bytes]:
    stop = len(content)
    while stop:
        start = content.rfind(b"\n", 0, stop - 1) + 1
        yield content[start:stop]
        stop = start


def _single_spaced(content: bytes) -> bytes:
    signs = np.frombuffer(content.replace(b"\t", b" ").replace(b"\r", b""), np.uint8)
    repeated = np.append(True, signs[:-1] <= ord(" ")) & (signs == ord(" "))
    return signs[~repeated].tobytes().replace(b" \n", b"\n")


def _read(content: bytes | memoryview, delimiter: str, width: int) -> pa.Table | None:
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
