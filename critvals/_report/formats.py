"""Tables as plain text, JSON, CSV, HTML and LaTeX. Text from users stays text in each."""

import csv
import html
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any

from critvals._words import printable

from .latex import in_latex


def weighted_sum(weights: Sequence[float], names: Sequence[str]) -> str:
    """Write the sum as "a - 1.052 b + 0.3100 constant"."""
    terms = (
        f"{'-' if weight < 0 else '+'} {'' if abs(weight) == 1 else f'{abs(weight):#.4g} '}{name}"
        for weight, name in zip(weights, names, strict=True)
        if weight
    )
    return " ".join(terms).removeprefix("+ ")


def _cell(value: Any) -> str:
    if value is None or value != value:
        return ""
    return f"{value:#.4g}" if isinstance(value, float) else printable(str(value))


def cells_of(rows: Iterable[dict[str, Any]]) -> Iterator[list[str]]:
    """A header and the rows, with numbers rounded for reading."""
    for place, row in enumerate(rows):
        if not place:
            yield list(row)
        yield [_cell(value) for value in row.values()]


def in_csv(value: Any) -> Any:
    # A spreadsheet would run text that starts like a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value != value else value


def csv_lines(rows: Iterable[dict[str, Any]]) -> Iterator[str]:
    # A writer returns what its file's `write` does.
    writer = csv.writer(SimpleNamespace(write=lambda line: line[:-1]), lineterminator="\n")
    for place, row in enumerate(rows):
        if not place:
            yield writer.writerow(row)
        yield writer.writerow(map(in_csv, row.values()))


def html_lines(cells: Iterable[Sequence[str]]) -> Iterator[str]:
    yield "<table>"
    for place, row in enumerate(cells):
        tag = "td" if place else "th"
        yield "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
    yield "</table>"


def latex_lines(cells: Iterable[Sequence[str]]) -> Iterator[str]:
    for place, row in enumerate(cells):
        line = " & ".join(map(in_latex, row)) + r" \\"
        yield from [line] if place else [f"\\begin{{tabular}}{{{'r' * len(row)}}}", line, r"\hline"]
    yield r"\end{tabular}"


def aligned_lines(
    rows: Callable[[], Iterable[Sequence[str]]], align: Callable[[str, int], str] = str.rjust
) -> Iterator[str]:
    """The rows are made twice, first for their widths, so that they need never be held."""
    widths: list[int] = []
    for row in rows():
        widths = list(map(max, map(len, row), widths or [0] * len(row)))
    return ("  ".join(map(align, row, widths)).rstrip() for row in rows())


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    return "\n".join(csv_lines(rows))


def as_html(cells: Iterable[Sequence[str]]) -> str:
    return "\n".join(html_lines(cells))


def as_latex(cells: Iterable[Sequence[str]]) -> str:
    return "\n".join(latex_lines(cells))


def aligned(rows: Iterable[Sequence[str]], align: Callable[[str, int], str] = str.rjust) -> str:
    return "\n".join(aligned_lines(list(rows).copy, align))


def _without_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(value: Any) -> str:
    """JSON has no NaN or infinity, so they become null. Dates and other labels become text."""
    return json.dumps(_without_infinities(value), indent=2, default=str)
