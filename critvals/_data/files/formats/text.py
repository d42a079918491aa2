"""Text files. charset-normalizer tells their encoding, and Arrow parts their cells."""

import re
from collections import Counter

import charset_normalizer
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ... import words
from ..cells import is_number
from ..choices import Choices
from ..sheet import Sheet
from .delimiters import WIDE_GAP, cells_in, delimiter_of, first_lines, has_spaces_in_cells
from .limits import Refused, check_size

# A table has too few letters to tell other code pages apart: given them all, most Western files come out wrong.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
# Excel's errors, and labels such as #1, start no comment.
_COMMENT = re.compile(rb"(?m)^[ \t]*#(?![A-Z/0]+[!?]|N/A|\d+ ?[A-Za-z]).*")
_PROSE = re.compile(r"\b(?:are|is|of|in|the|by|for|and|from|with|per)\b|[.:](?: |$)|[=()]")


def text_sheet(content: bytes, how: Choices) -> Sheet:
    content, notes = _as_utf8(content, how)
    if b"\r" in content:
        # Some programs double the carriage return.
        content = content.replace(b"\r", b"" if b"\r\n" in content[:1_000_000] else b"\n")
    declared = re.match(rb'"?sep=(.)"?(?=\n)', content, re.IGNORECASE)
    content = content[declared.end() if declared else 0 :].rstrip(b"\x1a")
    comments, content = _without_comments(content)
    lines = first_lines(content)
    delimiter, doubts = delimiter_of(lines, how, declared[1].decode() if declared else None)
    if header := _header_among(comments, content, lines, delimiter):
        *above, rest = content.split(b"\n", header - 1)
        lines.insert(0, comments.pop(header))
        content = b"\n".join([*above, lines[0].encode() + rest])
    between = "\t" if delimiter == " " and has_spaces_in_cells(lines) else delimiter
    content = _evenly_spaced(content, delimiter, between)
    usual = Counter(len(cells_in(line, between)) for line in first_lines(content))
    try:
        texts, widths = _parsed(content, between, usual.most_common(1)[0][0] if usual else 1)
    except pa.ArrowInvalid:
        raise Refused("a line of the file does not end: look for an unclosed quote") from None
    numbers = _line_numbers(content, texts, len(widths))
    return Sheet(how, texts, None, None, numbers, widths, notes + doubts, delimiter, list(comments))


def _as_utf8(content: bytes, how: Choices) -> tuple[bytes, list[str]]:
    option, notes = how.option("encoding"), []
    if how.encoding:
        try:
            text = content.decode(how.encoding)
        except (LookupError, UnicodeError) as error:
            raise Refused(f"{how.option('encoding', how.encoding)} does not fit the file: {error}") from None
    else:
        found = charset_normalizer.from_bytes(content, threshold=1, cp_isolation=_ENCODINGS).best()
        text = "\0" if found is None else str(found)
        if found is not None and found.encoding == "cp1252":
            notes.append(f"read as Windows-1252: if names look wrong, set {option}")
    if "\0" in text:
        raise Refused(
            "the file is neither text nor in a known format. Text in an encoding other than Unicode or "
            f"Windows-1252 needs its name, as in {how.option('encoding', 'shift-jis')}"
        )
    return text.lstrip("\ufeff").encode(), notes


def _without_comments(content: bytes) -> tuple[dict[int, str], bytes]:
    """Empty the lines that start with #, and return their text by their numbers."""
    comments, line, start = {}, 1, 0
    for found in _COMMENT.finditer(content) if b"#" in content else ():
        line, start = line + content.count(b"\n", start, found.start()), found.start()
        comments[line] = found[0].decode().strip().lstrip("#")
    return comments, _COMMENT.sub(b"", content) if comments else content


def _header_among(comments: dict[int, str], content: bytes, lines: list[str], delimiter: str) -> int | None:
    """Find the comment just above the first line of data, if it has a name for each column and is no prose."""
    above = content.count(b"\n", 0, len(content) - len(content.lstrip())) if comments else 0
    if above not in comments or not lines:
        return None
    names, cells = cells_in(comments[above], delimiter), cells_in(lines[0], delimiter)
    fits = len(names) == len(cells) and any(map(is_number, cells)) and not is_number(names[-1])
    return (
        above
        if fits and (words.key_of(names[0]) in words.TIME or not _PROSE.search(comments[above]))
        else None
    )


def _evenly_spaced(content: bytes, delimiter: str, between: str) -> bytes:
    """Arrow takes each space for a delimiter, and does not see a quote after one."""
    if between != delimiter:
        return re.sub(r"(?m)^ +", "", WIDE_GAP.sub("\t", content.decode())).encode()
    if delimiter != " ":
        mark = delimiter.encode()
        return (
            re.sub(re.escape(mark) + rb' +"', lambda _: mark + b'"', content) if b'"' in content else content
        )
    content = content.replace(b"\t", b" ")
    while b"  " in content:
        content = content.replace(b"  ", b" ")
    return content.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def _parsed(content: bytes, delimiter: str, usual: int) -> tuple[pa.Array, np.ndarray]:
    """Return the cells, one column after another, and each row's width.

    Arrow reads rows of one width, so those of each other width get a reading of their own.
    """
    others: dict[int, dict[int, str]] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        others.setdefault(row.actual_columns, {})[row.number - 1] = row.text
        return "skip"

    def columns(text: bytes, width: int) -> list[pa.Array]:
        names = list(map(str, range(width)))
        table = pyarrow.csv.read_csv(
            pa.py_buffer(text if text.endswith(b"\n") else text + b"\n"),
            pyarrow.csv.ReadOptions(
                column_names=names, use_threads=False, block_size=max(1 << 22, 200 * width)
            ),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
        return [chunk for column in table.columns for chunk in column.chunks]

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
        count = width * np.count_nonzero(widths == width)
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
