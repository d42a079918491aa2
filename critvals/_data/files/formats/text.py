"""Text files. charset-normalizer tells their encoding, and Arrow parts their cells."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from charset_normalizer import from_bytes
from pyarrow import csv

from ... import words
from ...options import Choices
from ..cells import is_number
from ..sheet import Sheet
from .delimiters import WIDE_GAP, cells_in, delimiter_of, first_lines, has_spaces_in_cells
from .limits import Refused, check_size

# A table has too few letters to tell other code pages apart. Among them all, Western names come out wrong.
_ENCODINGS = ["ascii", "utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
# Excel's errors, and labels such as #1, start no comment.
_COMMENT = re.compile(rb"(?m)^[ \t]*#(?![A-Z/0]+[!?]|N/A|\d+ ?[A-Za-z]).*")
_LINKS = {"and", "are", "by", "for", "from", "in", "is", "of", "per", "the", "with"}


def text_sheet(content: bytes, how: Choices) -> Sheet:
    content, notes = _as_utf8(content, how.encoding)
    if b"\r" in content:
        # Some programs double the carriage return.
        content = content.replace(b"\r", b"" if b"\r\n" in content[:1_000_000] else b"\n")
    declared = re.match(rb'"?sep=(.)"?(?=\n)', content, re.IGNORECASE)
    content = content[declared.end() if declared else 0 :].rstrip(b"\x1a")
    comments, line, start = dict[int, str](), 1, 0
    for found in _COMMENT.finditer(content) if b"#" in content else ():
        line, start = line + content.count(b"\n", start, found.start()), found.start()
        comments[line] = found[0].decode().strip().lstrip("#")
    lines = first_lines(content := _COMMENT.sub(b"", content) if comments else content)
    delimiter, doubts = delimiter_of(lines, how, declared[1].decode() if declared else None)
    above = content.count(b"\n", 0, len(content) - len(content.lstrip())) if comments and lines else 0
    if above in comments and _is_header(comments[above], lines[0], delimiter):
        lines.insert(0, comments.pop(above))
        content = b"\n" * (above - 1) + lines[0].encode() + b"\n" + content.lstrip(b"\n")
    between = "\t" if delimiter == " " and has_spaces_in_cells(lines) else delimiter
    content = _evenly_spaced(content, delimiter, between)
    usual = Counter(len(cells_in(line, between)) for line in first_lines(content) or [""])
    texts, widths = _parsed(content, between, usual.most_common(1)[0][0])
    numbers = _line_numbers(content, texts, len(widths))
    return Sheet(how, texts, numbers, widths, None, None, delimiter, list(comments), notes + doubts)


def _as_utf8(content: bytes, given: str | None) -> tuple[bytes, list[str]]:
    found = None if given else from_bytes(content, threshold=1, cp_isolation=_ENCODINGS).best()
    encoding = given or (None if found is None else found.encoding)
    try:
        if encoding and (given or encoding != "ascii"):
            content = content.decode(encoding).encode()
    except (LookupError, UnicodeError) as error:
        raise Refused(f"--encoding {given!r} does not fit the file: {error}") from None
    if not encoding or b"\0" in content:
        cure = "Text that is neither Unicode nor Windows-1252 needs its encoding, as in --encoding shift-jis"
        raise Refused(f"the file is neither text nor in a known format. {cure}")
    note = "read as Windows-1252: if names look wrong, set --encoding"
    return content.removeprefix(b"\xef\xbb\xbf"), [note] if encoding == "cp1252" and not given else []


def _is_header(comment: str, first_line: str, delimiter: str) -> bool:
    """The comment just above the data is their header if it has a name for each column, and is no prose."""
    names, cells = cells_in(comment, delimiter), cells_in(first_line, delimiter)
    fits = len(names) == len(cells) and any(map(is_number, cells)) and not is_number(names[-1])
    is_sentence = re.search(r"\w \w|^[A-Z][a-z]+\|[a-z]|[.:=](\||$)", "|".join(map(str.strip, names)))
    return fits and _LINKS.isdisjoint(names) and (words.key_of(names[0]) in words.TIME or not is_sentence)


def _evenly_spaced(content: bytes, delimiter: str, between: str) -> bytes:
    """Arrow takes each space for a delimiter, and does not see a quote after one."""
    if between != delimiter:
        return re.sub(r"(?m)^ +", "", WIDE_GAP.sub("\t", content.decode())).encode()
    if delimiter != " ":
        spaced = b'(%b) +"' % re.escape(delimiter.encode())
        return re.sub(spaced, rb'\1"', content) if b'"' in content else content
    content = content.replace(b"\t", b" ")
    while b"  " in content:
        content = content.replace(b"  ", b" ")
    return content.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _parsed(content: bytes, delimiter: str, usual: int) -> tuple[pa.Array, np.ndarray]:
    """Return the cells, one column after another, and each row's width.

    Arrow reads rows of one width, so those of each other width get a reading of their own.
    """
    others: dict[int, dict[int, str]] = {}

    def put_by(row: csv.InvalidRow) -> str:
        others.setdefault(row.actual_columns, {})[row.number - 1] = row.text
        return "skip"

    def columns(text: bytes, width: int) -> list[pa.Array]:
        names, ended = list(map(str, range(width))), text if text.endswith(b"\n") else text + b"\n"
        # Only a single thread knows the rows' numbers, and a block must hold a long row or an open quote.
        block = len(ended) + 1 if width > 1000 or b'"' in ended else 1 << 20
        reading = csv.ReadOptions(column_names=names, use_threads=False, block_size=block)
        parsing = csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=put_by)
        converting = csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string()))
        table = csv.read_csv(pa.py_buffer(ended), reading, parsing, converting)
        return [chunk for column in table.columns for chunk in column.chunks]

    check_size(text_cells=content.count(b"\n") * usual)
    pieces = columns(content, usual)
    widths = np.full(sum(map(len, pieces)) // usual + sum(map(len, others.values())), usual)
    for width, rows in others.items():
        widths[list(rows)] = width
    check_size(text_cells=len(widths) * widths.max(initial=0))
    for width, rows in list(others.items()):
        pieces += columns("\n".join(rows.values()).encode(), width)
    texts = pa.concat_arrays([*pieces, pa.array([""])])
    if not others:
        return texts, widths
    places, start = np.full((widths.max(), len(widths)), len(texts) - 1, np.int32), 0
    for width in usual, *others:
        count = width * int(np.count_nonzero(widths == width))
        places[:width, widths == width] = np.arange(start, start := start + count).reshape(width, -1)
    return texts.take(np.append(places, len(texts) - 1)), widths


def _line_numbers(content: bytes, texts: pa.Array, rows: int) -> np.ndarray:
    """Number each row by its first line, since a quoted cell may take several."""
    if b'"' not in content or content.count(b"\n", 0, -1) < rows:
        return np.arange(1, rows + 1)
    breaks = np.asarray(pc.count_substring(texts[:-1], "\n")).reshape(-1, rows).sum(axis=0)
    numbers = np.cumsum(breaks + 1) - breaks
    if breaks[-1] and content.count(b'"') % 2:
        raise Refused(f"line {numbers[-1]} runs on to the end of the file: look for an unclosed quote")
    return numbers
