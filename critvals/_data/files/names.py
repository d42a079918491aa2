"""The series that --column names."""

from collections.abc import Sequence

from critvals._display.text import printable, some_of

from .layouts import Table
from .layouts.table import no_such_column


def series_named(name: str, table: Table) -> list[tuple[int, str]]:
    """Each column, and what to call it.

    By exact name, then in any letter case, then by number from 1, then by parts of its header or labels,
    then as a list with commas.
    """
    name, headings = printable(name), table.headings
    columns = table.series if table.reshaped else range(len(headings))
    for form in str, str.casefold:
        if places := [place for place in columns if form(headings[place].name) == form(name)]:
            return [(_only(places, name, columns), headings[places[0]].name)]
    if name.isdecimal() and 1 <= int(name) <= len(columns) and not table.reshaped:
        return [(int(name) - 1, headings[int(name) - 1].name)]
    if places := [place for place in table.series if _is_made_of(name.casefold(), headings[place].parts)]:
        if table.reshaped:
            return [(place, headings[place].name) for place in places]
        place = _only(places, name, columns)
        return [
            (
                place,
                next((part for part in headings[place].parts if part.casefold() == name.casefold()), name),
            )
        ]
    if name.isdecimal() and 1 <= int(name) <= len(columns):
        return [(columns[int(name) - 1], headings[columns[int(name) - 1]].name)]
    if "," in name:
        return [found for part in name.split(",") for found in series_named(part, table)]
    raise ValueError(no_such_column(name, [headings[place].name for place in columns]))


def _only(places: list[int], name: str, columns: Sequence[int]) -> int:
    if len(places) > 1:
        *first, last = (str(columns.index(place) + 1) for place in places[:13])
        both = "both" if len(places) == 2 else "all"
        raise ValueError(
            f"columns {some_of(first)} and {last} are {both} named {name!r}: give the column's number instead"
        )
    return places[0]


def _is_made_of(name: str, parts: Sequence[str]) -> bool:
    """Whether it is some of the parts in their order, with spaces or commas between."""
    for place, part in enumerate(parts):
        if part and name.startswith(part.casefold()):
            rest = name[len(part.casefold()) :]
            if not rest or (rest[0] in " ," and _is_made_of(rest.lstrip(" ,"), parts[place + 1 :])):
                return True
    return False
