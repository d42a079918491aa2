"""The command that runs a test on the columns of a file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
import numpy as np

from critvals._display.text import aligned, as_csv, as_html, as_latex, cells_of, json_text
from critvals._lookup.routes import ROUTE_OPTIONS
from critvals._numerics.arrays import ROUNDING, one_level
from critvals._ondata.compute import on_data, parse_options
from critvals._ondata.inputs import Input, Timeline, input_of
from critvals._ondata.panels import Panel
from critvals._ondata.result import Result, options_in_words, plain_values
from critvals._ondata.run_test import beside_y, result_of
from critvals._ondata.samples import sample_of
from critvals._ondata.screen import screened
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import find

from .options import json_option, one_combination, tail_option, test_options
from .plotting import check_picture, save_results
from .sheets import Series, read_series
from .sheets.reading import Reading

_ADJUSTMENTS = {"holm": "by Holm's method", "bh": "by Benjamini and Hochberg's method", "none": ""}
_MOST_PANELS = 24


@click.command()
@click.argument("name")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--column", "--columns", "columns", multiple=True, help="A name or number; y first. By default all."
)
@click.option("--log", "logarithms", is_flag=True, help="Test the logarithms.")
@click.option("--pairs", is_flag=True, help="Test every pair of the columns, instead of all together.")
@click.option("--level", type=float, default=0.05, show_default=True, help="The size for the verdict.")
@click.option("--adjust", type=click.Choice(list(_ADJUSTMENTS)), default="holm", help="For several tests.")
@click.option("--plot", "picture", type=click.Path(path_type=Path), help="Draw the result in this file.")
@click.option("--force", is_flag=True, help="Replace the picture if it exists.")
@click.option("--format", "form", type=click.Choice(["text", "json", "csv", "html", "latex"]), default="text")
@tail_option
@json_option
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--encoding", help="Such as cp1250, if it is not detected.")
@click.option("--delimiter", help="Such as ; or tab, if it is not detected.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if it is ambiguous.")
@test_options
def test(
    name: str,
    file: Path,
    columns: tuple[str, ...],
    logarithms: bool,
    pairs: bool,
    level: float,
    adjust: str,
    picture: Path | None,
    force: bool,
    form: str,
    tail: str | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Run the test NAME on a CSV, TSV or xlsx FILE of up to 50 MB, with one column a series.

    A test of one series runs on each column in turn; a test of several takes the columns together.
    `critvals list NAME` shows its options.
    """
    statistic, level, form = find(name), one_level(level), "json" if as_json else form
    how = Reading(*(given.pop(key) for key in Reading._fields))
    options = one_combination(given, on_data(statistic).options, "test")
    route = {key: options.pop(key) for key in ROUTE_OPTIONS if key in options} | {"tail": tail}
    joint = on_data(statistic).joint
    if pairs and not joint:
        raise ValueError(f"{name} takes one series, so --pairs does not apply")
    if picture:
        check_picture(picture, force)
    series = _checked(read_series(file, columns, how), logarithms)

    def run(places: Sequence[int]) -> Result:
        return _one_result(statistic, series, places, options, route, level)

    if not pairs and (joint or len(series.names) == 1):
        results = {", ".join(series.names): run(range(len(series.names)))}
        ((names, result),) = results.items()
        click.echo(_shown(names, result, series, form))
        case, notes = result._options(), [*series.notes, *result.notes]
    else:
        count = len(series.names)
        panel = Panel(range(count), series.values, series.faults, np.full(count, ROUNDING))
        found = screened(statistic, panel, options, route, _method(adjust), level)
        settings = parse_options(statistic, options) | {"tail": tail}
        case, notes = options_in_words(settings), series.notes
        rows = [
            dict(zip(found, values, strict=True))
            for values in zip(*(found[key].tolist() for key in found), strict=True)
        ]
        tests = [[row[key] for key in ("y", "x", "series") if key in row] for row in rows if not row["error"]]
        if not tests:
            raise ValueError(f"no test could be run: {rows[0]['error']}")
        if picture and len(tests) > _MOST_PANELS:
            raise ValueError(
                f"--plot draws up to {_MOST_PANELS} tests, not {len(tests)}: choose some with --column"
            )
        click.echo(
            _shown_table(
                statistic, [_named(row, series) for row in rows], notes, settings, adjust, level, form
            )
        )
        results = {", ".join(series.names[place] for place in test): run(test) for test in tests if picture}
    if form in ("csv", "html", "latex"):
        for line in [*[f"options: {case}"] * bool(case), *(f"note: {note}" for note in notes)]:
            click.echo(line, err=True)
    if picture:
        save_results(results, picture)


def _method(adjust: str) -> str | None:
    return None if adjust == "none" else adjust


def _checked(series: Series, logarithms: bool) -> Series:
    """With the faults that can be told by their line in the file."""
    faults = {}
    for place, (name, values) in enumerate(zip(series.names, series.values, strict=True)):
        present = np.flatnonzero(~np.isnan(values))
        for row in present[:-1][np.diff(present) > 1][:1] + 1:
            faults[place] = f"line {series.lines[row]}, column {name!r}: a value is missing inside the series"
        for row in np.flatnonzero((values <= 0) & logarithms)[:1]:
            faults[place] = f"line {series.lines[row]}, column {name!r}: {values[row]:g} has no logarithm"
        if not len(present):
            faults[place] = (
                f"the column {name!r} has no numbers; formulas count only once their values are saved"
            )
    faults |= series.faults
    values = series.values.copy()
    values[list(faults)] = np.nan
    if logarithms:
        return series._replace(
            names=[f"log {name}" for name in series.names], values=np.log(values), faults=faults
        )
    return series._replace(values=values, faults=faults)


def _one_result(
    statistic: Statistic, series: Series, places: Sequence[int], options: Params, route: Params, level: float
) -> Result:
    for place in places:
        if place in series.faults:
            raise ValueError(series.faults[place])
    matrix, rounding = series.values[list(places)].T, np.full(len(places), ROUNDING)
    inputs = [Input("the file", matrix, rounding, Timeline(labels=series.labels))]
    inputs += [input_of(value, name) for name, value in beside_y(statistic, options).items()]
    return result_of(statistic, sample_of(inputs, len(inputs) - 1), options, route, level)


def _shown(names: str, result: Result, series: Series, form: str) -> str:
    noted = replace(result, notes=(*series.notes, *result.notes))
    if form == "text":
        title, body = repr(noted).split("\n", 1)
        return f"{title} of {names}\n{body}"
    if form == "json":
        return json_text({"series": series.names, **noted.to_dict()})
    keys = (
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
        "order",
        "lower 1%",
        "lower 5%",
        "lower 10%",
    )
    row = result._rows()[0]
    return _as_table([{"series": names} | {key: row[key] for key in keys if key in row}], form)


def _named(row: Params, series: Series) -> Params:
    row |= {key: series.names[row[key]] for key in ("y", "x", "series") if key in row}
    row |= {key: None if row["error"] else int(row[key]) for key in ("nobs", "lags")}
    if row.get("breaks_after"):
        row["breaks_after"] = [series.labels[position] for position in row["breaks_after"]]
    return row


def _as_table(rows: list[Params], form: str) -> str:
    rows = [
        {key: ", ".join(value) if isinstance(value, list) else value for key, value in row.items()}
        for row in rows
    ]
    if form == "csv":
        return as_csv(rows)
    cells = cells_of(rows)
    return aligned(cells) if form == "text" else {"html": as_html, "latex": as_latex}[form](cells)


def _shown_table(
    statistic: Statistic,
    rows: list[Params],
    notes: list[str],
    settings: Params,
    adjust: str,
    level: float,
    form: str,
) -> str:
    if form == "json":
        about = {
            "name": statistic.name,
            "null": statistic.about.null,
            "level": level,
            "adjust": _method(adjust),
        }
        return json_text(about | {"settings": plain_values(settings), "tests": rows, "notes": notes})
    if form != "text":
        return _as_table(rows, form)
    remarks = [("null", statistic.about.null), ("verdict", f"at {100 * level:g}%")]
    if case := options_in_words(settings):
        remarks.insert(1, ("options", case))
    if _method(adjust):
        remarks[-1] = ("verdict", f"at {100 * level:g}%, after adjusting the p-values {_ADJUSTMENTS[adjust]}")
    remarks += [("note", note) for note in notes]
    for row in rows:
        names = ", ".join(row[key] for key in ("y", "x", "series") if key in row)
        error, note, extrapolated, reject = map(row.pop, ("error", "note", "extrapolated", "reject"))
        row["verdict"] = "error" if error else "reject" if reject else "do not reject"
        said = ("error", error), ("note", note), ("note", "its p-value is extrapolated" * extrapolated)
        remarks += [(label, f"{names}: {text}") for label, text in said if text]
    return "\n".join(
        [f"{statistic.about.summary} ({statistic.name})", _as_table(rows, form), aligned(remarks, str.ljust)]
    )
