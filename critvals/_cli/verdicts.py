"""What `critvals test` prints."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from critvals._notes import Note
from critvals._report.formats import aligned, as_csv, as_html, as_latex, cells_of, json_text
from critvals._report.page import as_facts
from critvals._report.result import Result
from critvals._report.values import plain_values, row_of
from critvals._report.wording import options_in_words, span_in_words
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .span import Span

if TYPE_CHECKING:
    from .samples import Samples

ADJUSTMENTS = {"holm": "by Holm's method", "bh": "by Benjamini and Hochberg's method", "none": ""}
_SERIES_KEYS = ("y", "x", "series")
_RESULT_KEYS = (
    "name",
    "statistic",
    "pvalue",
    "1%",
    "5%",
    "10%",
    "nobs",
    "lags",
    "method",
    "extrapolated",
    "verdict",
    "breaks_after",
    "episodes",
    "order",
    "lower 1%",
    "lower 5%",
    "lower 10%",
    "pvalue_stderr",
    "table_pvalue",
    "scheme",
    "reps",
    "seed",
)


def one_verdict(result: Result, samples: "Samples", form: str) -> str:
    names, span = ", ".join(samples.names), samples.span(range(len(samples.names)))
    noted = replace(result, notes=(*samples.notes, *result.notes))
    if form == "text":
        return noted._page().about(names, [("sample", str(span))]).text()
    if form == "json":
        return json_text({"series": samples.names, **span._asdict(), **noted.to_dict()})
    return as_table([{"series": names, **short_row(result), **span._asdict()}], form)


def short_row(result: Result, *more: str) -> Params:
    row = row_of(result)
    return {key: row[key] for key in (*_RESULT_KEYS, *more) if key in row}


def rows_of(
    found: dict[str, np.ndarray], names: list[str], span: Callable[[Sequence[int]], Span]
) -> tuple[list[Params], list[list[int]]]:
    """The rows of a screening, and the series of each test that ran."""
    columns = {key: values.tolist() for key, values in found.items()}
    keys = [key for key in _SERIES_KEYS if key in found]
    tests = list(map(list, zip(*(columns[key] for key in keys), strict=True)))
    ran = [not error for error in columns["error"]]
    columns |= {key: [names[place] for place in columns[key]] for key in keys}
    for key in "nobs", "lags":
        columns[key] = [
            int(value) if has_run else None for value, has_run in zip(columns[key], ran, strict=True)
        ]
    spans = [span(test) if has_run else [None] * 4 for test, has_run in zip(tests, ran, strict=True)]
    columns |= dict(zip(Span._fields, zip(*spans, strict=True), strict=True))
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return rows, [test for test, has_run in zip(tests, ran, strict=True) if has_run]


def as_table(rows: list[Params], form: str) -> str:
    for row in rows if "breaks_after" in rows[0] else ():
        row["breaks_after"] = row["breaks_after"] and ", ".join(row["breaks_after"])
    for row in rows if "episodes" in rows[0] else ():
        row["episodes"] = "; ".join(map(span_in_words, row["episodes"] or ()))
    if form == "csv":
        return as_csv(rows)
    cells = cells_of(rows)
    return aligned(cells) if form == "text" else {"html": as_html, "latex": as_latex}[form](cells)


def table_of_verdicts(
    statistic: Statistic,
    rows: list[Params],
    notes: list[Note],
    settings: Params,
    adjust: str | None,
    level: float,
    form: str,
) -> str:
    if form == "json":
        about = {"name": statistic.name, "null": statistic.about.null, "level": level, "adjust": adjust}
        return json_text(about | {"settings": plain_values(settings), "tests": rows, "notes": notes})
    if form != "text":
        return as_table(rows, form)
    remarks = [*_shared_span(rows), ("null", statistic.about.null)]
    if case := options_in_words(settings):
        remarks.append(("options", case))
    adjusted = f", after adjusting the p-values {ADJUSTMENTS[adjust]}" if adjust else ""
    remarks += [("verdict", f"at {100 * level:g}%{adjusted}"), *as_facts(notes)]
    if statistic.on_data.path:
        remarks.append(
            ("note", "breaks_after is the best fit, which is no break where the test does not reject")
        )
    for row in rows:
        names = ", ".join(row[key] for key in _SERIES_KEYS if key in row)
        error, note, extrapolated, reject = map(row.pop, ("error", "note", "extrapolated", "reject"))
        row["verdict"] = "error" if error else "reject" if reject else "do not reject"
        said = (
            # As a column they would make the table too wide.
            ("episodes", ", ".join(map(span_in_words, row.pop("episodes", None) or ()))),
            ("error", error),
            ("note", note),
            ("note", "its p-value is extrapolated" if extrapolated else ""),
        )
        remarks += [(label, f"{names}: {text}") for label, text in said if text]
    return "\n".join(
        [f"{statistic.about.summary} ({statistic.name})", as_table(rows, form), aligned(remarks, str.ljust)]
    )


def _shared_span(rows: list[Params]) -> list[tuple[str, str]]:
    """If all the tests have one span, it moves from their rows to one remark."""
    spans = {Span(*(row[key] for key in Span._fields)) for row in rows if not row["error"]}
    if len(spans) > 1:
        return []
    for row in rows:
        for key in Span._fields:
            del row[key]
    return [("sample", str(spans.pop()))]
