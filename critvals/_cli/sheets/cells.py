"""What one cell holds."""

import datetime
import re
import unicodedata
from typing import Any, TypeAlias

from critvals._display.text import printable

# None is an empty cell.
Cell: TypeAlias = str | float | datetime.date | None

_MISSING = re.compile(
    r"#?n[/.]?[adc]\.?|<na>|\(na\)|nan|null|none|[-–—.…*/]+"
    # Values that are withheld, and missing ones with a flag.
    r"|\(?x\)?|\[[a-z]]|(?::|\.\.) ?@?[a-z]{0,4}",
    re.IGNORECASE,
)
# Agencies mark a value as provisional, revised and so on. What may be a unit, as in 5 k, is no flag.
_FLAG = re.compile(
    r"(?<=[\d%])(?: (?!bn)[bcdefinprsuz]{1,4}| [AF]| \d[/)]"
    r"| ?(?:[EPRepr]|\((?:[A-Za-z]{1,3}|\d)\)|\[[\w ,]+]|[*†‡¹²³ᵖʳᵉ]+))$"
)
# Typographic signs, and the full-width forms of East Asian keyboards.
_SIGNS = str.maketrans("−–’０１２３４５６７８９．，－", "--'0123456789.,-")
_CURRENCY = re.compile(r" ?[$€£¥₹] ?")


def _pattern(point: str, groups: str) -> re.Pattern[str]:
    # Groups of two are the Indian style.
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if point == "." else ""
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{groups}]\d{{3}})+{indian}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


# For each decimal mark, the signs that may group thousands.
GROUPING = {".": ", '", ",": ". '"}
NUMBER = {point: _pattern(point, groups) for point, groups in GROUPING.items()}
_TO_PYTHON = {point: str.maketrans(point, ".", groups) for point, groups in GROUPING.items()}


def tidy(value: Any) -> Cell:
    # Text is by far the most common, and skips the other checks.
    if not isinstance(value, str):
        if value is None or isinstance(value, datetime.date):
            return value
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
    text = str(value)
    plain = text.isascii() and text.isprintable() and "  " not in text
    return (text.strip() if plain else printable(unicodedata.normalize("NFC", text))) or None


def is_missing(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and bool(_MISSING.fullmatch(cell)))


def flag_of(cell: Cell) -> str:
    return flag[0] if isinstance(cell, str) and (flag := _FLAG.search(cell)) else ""


def as_number(cell: Cell, point: str) -> float | None:
    """The cell's value if `point` is the decimal mark, or None if it is no number then."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, float) else None
    if NUMBER[point].fullmatch(cell):
        return float(cell.translate(_TO_PYTHON[point]))
    cell = cell.removesuffix(flag_of(cell))
    # Spreadsheets protect text with ="…" or an apostrophe, and accountants bracket a loss.
    text = _CURRENCY.sub("", cell.translate(_SIGNS).removeprefix("=").strip("'\""))
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    bare = text.removesuffix("%").strip()
    if not NUMBER[point].fullmatch(bare):
        return None
    return float(bare.translate(_TO_PYTHON[point])) / (100 if text.endswith("%") else 1)


def is_number(cell: Cell) -> bool:
    return as_number(cell, ".") is not None or as_number(cell, ",") is not None


def as_label(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell).removesuffix(" 00:00:00")


def is_word(cell: Cell) -> bool:
    return not is_missing(cell) and not is_number(cell)
