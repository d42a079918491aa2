"""The cells of the chosen series as numbers, with one decimal mark for the whole file."""

from collections.abc import Iterator

import numpy as np

from critvals._words import some_of

from .cells import AMOUNT, BRACKETS, FLAG, FLAGGED, NUMBER, OTHER_MARK, PER_CENT, TEXT, TRUTH
from .layouts.table import Table
from .sheet import Sheet, spread

_MARKS = {".": "point", ",": "comma"}
_UNREAD = TEXT | OTHER_MARK
_DRESSED = _UNREAD | PER_CENT | BRACKETS | TRUTH


def read_numbers(table: Table, columns: list[int], ids: np.ndarray) -> tuple[np.ndarray, dict[int, str]]:
    """Return the values of `ids`, which has a row for each column, and what is wrong with any column."""
    sheet, how, faults = table.sheet, table.how, dict[int, str]()
    point, is_sure = (how.decimal, True) if how.decimal else _decimal_mark(table, ids)
    values, kinds = _read(sheet, ids, point)
    seen = np.bitwise_or.reduce(kinds, axis=1)
    doubtful = (seen & _DRESSED > 0) | (not is_sure) | _may_group_thousands(values)
    for place in np.flatnonzero(doubtful).tolist():
        for cells, cause in _faults_in(sheet, ids[place], point, is_sure):
            where = table.cell_at(columns[place], row := int(cells.argmax()))
            faults.setdefault(place, f"{where}: {sheet.labels(ids[place, row])[0]!r} {cause}")
    if how.marks == "ignore":
        values *= np.where(kinds & PER_CENT, 100, 1) * np.where(kinds & BRACKETS, -1, 1)
    if (seen & FLAGGED).any():
        flags = {FLAG.findall(cell)[0].strip() for cell in sheet.distinct(ids[kinds & FLAGGED > 0]).texts}
        table.notes.append(f"flags after values were ignored: {some_of(sorted(flags))}")
    return values, faults


def _read(sheet: Sheet, ids: np.ndarray, point: str) -> tuple[np.ndarray, np.ndarray]:
    found = (sheet.values[ids], sheet.kinds[ids]) if point == sheet.point else sheet.read(ids.ravel(), point)
    return found[0].reshape(ids.shape), found[1].reshape(ids.shape)


def _decimal_mark(table: Table, ids: np.ndarray) -> tuple[str, bool]:
    """Find the mark under which more cells are numbers, and say whether anything speaks for it."""
    sheet, sample = table.sheet, ids[spread(len(ids), 50), spread(ids.shape[1], 40)]
    # With commas between cells, a comma in a number is there to group thousands.
    if sheet.delimiter == "," and sheet.point == "." and not sheet.has(ids, OTHER_MARK).any():
        return ".", True
    others = table.body[spread(len(table.body), 1000), table.series[:1000]]
    for cells, margin in (sample, 5), (ids, 0), (others, 0):
        points, commas = (_read(sheet, cells, point) for point in _MARKS)
        lead = int((commas[1] & OTHER_MARK > 0).sum() - (points[1] & OTHER_MARK > 0).sum())
        if abs(lead) > margin:
            return "." if lead > 0 else ",", True
        if cells is ids and not (abs(points[0] - commas[0]) > 0).any():
            return ".", True
    table.notes.append("read with a decimal point; a decimal comma would only change the units")
    return ".", False


def _may_group_thousands(values: np.ndarray) -> np.ndarray:
    """Mark the series that may hold 1.019 for 1019 beside 986: the largest is whole, and some are small."""
    lows, highs = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    found = (np.maximum(highs, -lows) % 1 == 0) & (np.maximum(lows, -highs) < np.maximum(highs, -lows) / 10)
    return found & (values > np.floor(values)).any(axis=1) if found.any() else found


def _faults_in(sheet: Sheet, ids: np.ndarray, point: str, is_sure: bool) -> Iterator[tuple[np.ndarray, str]]:
    """Yield the cells of one series that cannot be read, or can be in two ways, each time with the cause."""
    values, kinds = _read(sheet, ids, point)
    is_dummy = np.isin(values[kinds & NUMBER > 0], (0, 1)).all()
    if (unread := kinds & (_UNREAD if is_dummy else _UNREAD | TRUTH) > 0).any():
        cell, mark = sheet.labels(ids[unread])[0], f" with a decimal {_MARKS[point]}"
        cure = f": if it stands for a missing value, use --missing {cell!r}"
        cure = ": remove its unit, or choose other series with --column" if AMOUNT.fullmatch(cell) else cure
        yield unread, f"is not a number{mark if kinds[unread][0] & OTHER_MARK else cure}"
    other, other_kinds = _read(sheet, ids, "," if point == "." else ".")
    both = np.abs(values * other) > 0
    if not sheet.how.decimal and not (other_kinds & _UNREAD).any() and both.any():
        ours, theirs = np.log10(np.abs([values[both], other[both]]))
        # The other mark must change more than the units. Against other evidence, it must be smoother too.
        is_smoother = np.abs(np.diff(theirs)).sum() < np.abs(np.diff(ours)).sum()
        if np.ptp(ours - theirs) > 1 and (is_smoother or not is_sure):
            yield np.abs(values - other) > 0, "may have decimals or thousands: use --decimal . or --decimal ,"
    cure = "use --marks ignore to drop such marks, or --marks apply to read"
    has_sign, in_brackets, is_number = (kinds & kind > 0 for kind in (PER_CENT, BRACKETS, NUMBER))
    if not sheet.how.marks and has_sign.any() and (bare := is_number & ~has_sign & (values != 0)).any():
        yield min(bare, has_sign, key=np.sum), f"differs from other cells in its % sign: {cure} 5% as 0.05"
    # Brackets also mark provisional figures. Losses would be the only negatives, and in step with the rest.
    if not sheet.how.marks and in_brackets.any() and len(rest := values[is_number & ~in_brackets]) > 1:
        distance = rest.min() - values[in_brackets].max()
        if rest.min() < 0 or distance > 4 * np.abs(np.diff(rest)).mean():
            yield in_brackets, f"is in brackets, but unlike a loss: {cure} (5) as -5"
