"""What a cell of text holds: nothing, a sign for a missing value, a number in some dress, or words."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from critvals._words import printable

# A cell's kind is a sum of these. A missing value is only FILLED. OTHER_MARK is for a number with the other
# decimal mark, and TRUTH for a word that stands for 0 or 1.
FILLED, NUMBER, TEXT, OTHER_MARK, PER_CENT, BRACKETS, FLAGGED, TRUTH = (1 << bit for bit in range(8))

_MISSING = re.compile(
    r"#?n[/.]?[adc]\.?|<na>|\(na\)|nan|null|none|[-–—.…*/]+"
    # Values that are withheld, and missing ones with a flag.
    r"|\(?x\)?|\[[a-z]]|(?::|\.\.) ?@?[a-z]{0,4}"
)
# Agencies mark a value as provisional, revised and so on. What may be a unit, as in 5 k, is no flag.
FLAG = re.compile(
    r"(?<=[\d%])(?: (?!bn)[bcdefinprsuz]{1,4}| [AF]| \d[/)]"
    r"| ?(?:[EPRepr]|\((?:[A-Za-z]{1,3}|\d)\)|\[[\w ,]+]|[*†‡¹²³ᵖʳᵉ]+))$"
)
# A number beside a unit or a sign that is not read, such as 1.2bn, <0.5 or USD 3.5.
AMOUNT = re.compile(r"\W{0,3}\d[\d.,' ]*\D{0,12}|\D{0,5}[\d', ]+[.,]\d+.{0,25}")
_TRUTHS = {"true": 1, "false": 0, "wahr": 1, "falsch": 0, "vrai": 1, "faux": 0, "verdadero": 1, "falso": 0}
# Typographic signs, and the full-width forms of East Asian keyboards.
_SIGNS = str.maketrans("−–’０１２３４５６７８９．，－", "--'0123456789.,-")
_CURRENCY = re.compile(r" ?[$€£¥₹] ?")
# Most dates and names match this, and need no closer look.
_SURELY_TEXT = r"\d[-/:]\d|\d\.\d\d\.\d|^\pL.*\d|^\pL.{9}"
_MAY_START, _COMMA_TO_POINT = np.isin(np.arange(256), list(b"-.0123456789")), bytes.maketrans(b",.", b".?")
# For each decimal mark, the signs that may group thousands.
_GROUPING = {".": ", '", ",": ". '"}


def _pattern(point: str, groups: str) -> re.Pattern[str]:
    # Groups of two are the Indian style.
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if point == "." else ""
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+{indian}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d\d?\d?)?", re.ASCII)


_BARE = {point: _pattern(point, groups) for point, groups in _GROUPING.items()}
_TO_PYTHON = {point: str.maketrans(point, ".", groups) for point, groups in _GROUPING.items()}


def tidy(text: str) -> str:
    return printable(unicodedata.normalize("NFC", text))


def read_cell(text: str, point: str = ".") -> tuple[float, int]:
    """Return the value of a tidy cell, or NaN, and its kind."""
    if not text or _MISSING.fullmatch(text.lower()):
        return np.nan, FILLED if text else 0
    if text.lower() in _TRUTHS:
        return _TRUTHS[text.lower()], FILLED | NUMBER | TRUTH
    bare, flags = FLAG.subn("", text)
    kind, factor = FILLED | NUMBER | (FLAGGED if flags else 0), 1
    # Spreadsheets protect text with ="…" or an apostrophe.
    bare = _CURRENCY.sub("", bare.translate(_SIGNS).removeprefix("=").strip("'\""))
    if per_cent := re.fullmatch(r"(.*?) ?%(\)?)", bare):
        bare, kind, factor = "".join(per_cent.groups()), kind | PER_CENT, 100
    if bare.startswith("(") and bare.endswith(")"):
        bare, kind = "-" + bare[1:-1].strip(), kind | BRACKETS
    # Some ledgers write the minus last.
    bare = "-" + bare[:-1] if bare.endswith("-") else bare
    for mark in sorted(_BARE, key=point.__ne__):
        if _BARE[mark].fullmatch(bare):
            value = float(bare.translate(_TO_PYTHON[mark])) / factor
            return value, kind if mark == point else kind | OTHER_MARK
    return np.nan, FILLED | TEXT


def is_number(text: str) -> bool:
    return bool(read_cell(tidy(text))[1] & NUMBER)


def read_cells(texts: pa.Array, point: str, missing: Collection[str]) -> tuple[np.ndarray, np.ndarray]:
    """Do as `read_cell` for many cells. A look at a few bytes of each settles plain numbers and ISO dates."""
    offsets = np.frombuffer(texts.buffers()[1], np.int32)[texts.offset :][: len(texts) + 1]
    written, offsets = bytes(texts.buffers()[2][offsets[0] : offsets[-1]]) + bytes(8), offsets - offsets[0]
    signs = np.frombuffer(written if point == "." else written.translate(_COMMA_TO_POINT), np.uint8)
    starts, lengths = offsets[:-1], np.diff(offsets)
    is_date = (lengths > 6) & (signs[4:].take(starts) == ord("-")) & (signs[3:].take(starts) - ord("0") < 10)
    ends_in_digit = (lengths > 0) & (signs.take(offsets[1:] - 1) - ord("0") < 10)
    is_plain = ends_in_digit & ~is_date & _MAY_START.take(signs.take(starts))
    buffers = np.packbits(is_plain, bitorder="little"), offsets, signs
    plain = pa.Array.from_buffers(pa.string(), len(texts), list(map(pa.py_buffer, buffers)))
    try:
        # Arrow goes on to the end after a failure, such as 1.2.2019, and slowly.
        plain[:100].cast(pa.float64())
        values = plain.cast(pa.float64()).to_numpy(zero_copy_only=False, writable=True)
    except pa.ArrowInvalid:
        values, is_plain = np.full(len(texts), np.nan), np.zeros(len(texts), bool)
    kinds = np.where(is_plain, np.uint8(FILLED | NUMBER), np.uint8(FILLED | TEXT))
    if len(rest := np.flatnonzero(~is_plain & ~is_date)):
        coded = texts.take(rest).dictionary_encode()
        own_values, own_kinds = _read_distinct(pc.utf8_trim_whitespace(coded.dictionary), point, missing)
        values[rest], kinds[rest] = own_values[coded.indices], own_kinds[coded.indices]
    return values, kinds


def _read_distinct(texts: pa.Array, point: str, missing: Collection[str]) -> tuple[np.ndarray, np.ndarray]:
    values, kinds = np.full(len(texts), np.nan), np.full(len(texts), FILLED | TEXT, np.uint8)
    odd = np.flatnonzero(~np.asarray(pc.match_substring_regex(texts, _SURELY_TEXT)) | bool(missing))
    is_bare = np.asarray(pc.match_substring_regex(texts.take(odd), f"^(?:{_BARE[point].pattern})$"))
    bare = texts.take(odd[is_bare])
    for sign, standard in (dict.fromkeys(_GROUPING[point] + "+", "") | {point: "."}).items():
        bare = pc.replace_substring(bare, sign, standard)
    values[odd[is_bare]], kinds[odd[is_bare]] = bare.cast(pa.float64()), FILLED | NUMBER
    for place, text in zip(odd[~is_bare], map(tidy, texts.take(odd[~is_bare]).to_pylist()), strict=True):
        values[place], kinds[place] = (np.nan, FILLED) if text.lower() in missing else read_cell(text, point)
    return values, kinds
