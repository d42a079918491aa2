"""Tables as plain text, JSON, CSV, HTML and LaTeX. Text from users stays text in each."""

import csv
import html
import io
import json
import math
from collections.abc import Callable, Sequence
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


def cells_of(rows: Sequence[dict[str, Any]]) -> list[list[str]]:
    """A header and the rows, with numbers rounded for reading."""
    return [list(rows[0]), *([_cell(value) for value in row.values()] for row in rows)]


def in_csv(value: Any) -> Any:
    # A spreadsheet would run text that starts like a formula.
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return f"'{value}"
    return "" if value != value else value


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([rows[0], *(map(in_csv, row.values()) for row in rows)])
    return text.getvalue().rstrip("\n")


def as_html(cells: Sequence[Sequence[str]]) -> str:
    lines = [
        "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th"] + ["td"] * len(cells), cells, strict=False)
    ]
    return "\n".join(["<table>", *lines, "</table>"])


def as_latex(cells: Sequence[Sequence[str]]) -> str:
    header, *body = (" & ".join(map(in_latex, row)) + r" \\" for row in cells)
    return "\n".join(
        [f"\\begin{{tabular}}{{{'r' * len(cells[0])}}}", header, r"\hline", *body, r"\end{tabular}"]
    )


def aligned(rows: Sequence[Sequence[str]], align: Callable[[str, int], str] = str.rjust) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(align, row, widths)).rstrip() for row in rows)


def _without_infinities(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(value: Any) -> str:
    """JSON has no NaN or infinity, so they become null. Dates and other labels become text."""
    return json.dumps(_without_infinities(value), indent=2, default=str)
