"""Excel workbooks."""

import io
import warnings
import zipfile
from typing import Any

import numpy as np

from critvals._extras import require

from ..choices import Choices
from ..sheet import Limits, Refused, Sheet, sheet_of


def workbook_sheet(content: bytes, how: Choices, limits: Limits) -> Sheet:
    openpyxl, wanted = require("openpyxl", "reading xlsx"), how.sheet
    limits.check(unpacked_bytes=sum(one.file_size for one in zipfile.ZipFile(io.BytesIO(content)).infolist()))
    # openpyxl warns of styles and extensions that have no bearing on the values.
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {one.title: _cells_of(one, limits) for one in book.worksheets if _is_wanted(one, wanted)}
    if wanted and not sheets:
        names = ", ".join(sheet.title for sheet in book.worksheets)
        raise Refused(f"there is no sheet {wanted!r}: the workbook has {names}")
    filled = [name for name, sheet in sheets.items() if len(sheets) == 1 or _holds_numbers(sheet)]
    if len(filled) > 1:
        raise Refused(f"the sheets {', '.join(filled)} all hold numbers: choose one with --sheet")
    return sheets[filled[0]] if filled else next(iter(sheets.values()), sheet_of([], limits))


def _is_wanted(sheet: Any, wanted: str | None) -> bool:
    return bool(sheet.title.casefold() == wanted.casefold() if wanted else sheet.sheet_state == "visible")


def _cells_of(sheet: Any, limits: Limits) -> Sheet:
    # Some writers declare a wrong size.
    sheet.reset_dimensions()
    return sheet_of(enumerate(sheet.iter_rows(values_only=True), 1), limits)


def _holds_numbers(sheet: Sheet) -> bool:
    return bool(np.isfinite(sheet.any_numbers(sheet.ids[:1000]).values).any(axis=1).sum() > 2)
