"""Workbooks in the formats xlsx, xlsb, xls and ods, which calamine reads."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...date_labels import Periods
from ...options import Choices
from ..cells import NUMBER
from ..sheet import Sheet
from .limits import Refused, check_size


def workbook_sheet(content: bytes, how: Choices) -> Sheet:
    is_ods = False
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(unpacked=sum(part.file_size for part in archive.infolist()))
        check_size(cells=max(_cell_counts(archive), default=0))
        is_ods = "content.xml" in archive.namelist()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    shown = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
    names = [name for name in book.sheet_names if name.lower() == how.sheet.lower()] if how.sheet else shown
    if not names:
        raise Refused(f"there is no sheet {how.sheet!r}: the workbook has {', '.join(book.sheet_names)}")
    # calamine cannot tell which cells of an ods sheet are merged.
    loaded = ((name, book.get_sheet_by_name(name, load_merged_cells=not is_ods)) for name in names)
    sheets = {name: _cells_of(tab, [] if is_ods else tab.merged_cell_ranges, how) for name, tab in loaded}
    filled = [name for name, one in sheets.items() if one.has(one.ids, NUMBER).any(axis=1).sum() > 2]
    if len(filled) > 1:
        raise Refused(f"the sheets {', '.join(filled)} all hold numbers: choose one with --sheet")
    sheet = sheets[name := (filled or names)[0]]
    sheet.notes += [f"of the {len(tabs)} sheets, only {name!r} was read"] if tabs[1:] else []
    return sheet


def _cell_counts(archive: zipfile.ZipFile) -> Iterator[int]:
    """Count the filled cells of each xlsx or ods sheet, which is far quicker than reading them."""
    for name in archive.namelist():
        if re.search(r"worksheets/[^/]*\.xml$", name):
            yield archive.read(name).count(b"</c>")
        elif name == "content.xml":
            yield from map(_ods_cells, archive.read(name).split(b"</table:table>"))


def _ods_cells(xml: bytes) -> int:
    """An ods sheet writes equal rows or cells only once, with the number of their repeats."""
    rows = re.findall(rb'(?s)rows-repeated="(\d+)"[^/>]*>(.*?)</table:table-row>', xml)
    runs = re.findall(rb'columns-repeated="(\d+)"[^>]* office:value-type=', xml)
    repeated = sum((int(n) - 1) * _ods_cells(row) for n, row in rows) + sum(int(n) - 1 for n in runs)
    return xml.count(b" office:value-type=") + repeated


def _cells_of(tab: CalamineSheet, merges: list[Any], how: Choices) -> Sheet:
    check_size(cells=tab.height * tab.width)
    top, left = tab.start or (0, 0)
    grid = np.array(tab.to_python(), object).reshape(tab.height, tab.width)
    for (first, start), (last, stop) in merges:
        merged = grid[first - top :, start - left :][: last - first + 1, : stop - start + 1]
        # A name stands for all the cells that it covers. A number does not, and nor does a title.
        if first >= top and (left < start or left == stop) and merged.size and isinstance(merged[0, 0], str):
            merged[:] = merged[0, 0]
    cells = np.append(grid.T, np.array([""], object))
    is_number = np.array([type(cell) in (float, int) for cell in cells])
    is_date = np.array([isinstance(cell, datetime.date) for cell in cells])
    numbers, dates = np.full(len(cells), np.nan), np.full(len(cells), "NaT", "M8[us]")
    numbers[is_number], dates[is_date] = cells[is_number], cells[is_date]
    cells[is_number | is_date] = ""
    typed, lines = (numbers, Periods(dates, np.zeros(len(cells), np.int8))), top + 1 + np.arange(len(grid))
    return Sheet(how, pa.array(list(map(str, cells))), lines, np.full(len(grid), tab.width), typed)
