"""`critvals test` for a panel: the series of a file are its units."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from critvals._data.units import Unit, faulty_unit, in_words
from critvals._inference.panel import panel_result
from critvals._numerics.arrays import require_variation
from critvals._report.formats import json_text
from critvals._report.result import Result
from critvals._spec.statistic import Statistic
from critvals._words import some_of

from .files import Request
from .verdicts import as_table, row_of

if TYPE_CHECKING:
    from .samples import Samples


def test_panel(statistic: Statistic, request: Request) -> dict[str, Result]:
    """Print the verdict, and return the result to draw."""
    samples = request.samples(joint=False)
    variable, names = samples.as_panel()
    units, notes = _units(samples, names)
    result = panel_result(statistic, units, notes, request.options, request.route, request.level)
    click.echo(_verdict(variable, result, request.form))
    request.print_beside(result._options(), result.notes)
    return {variable: result}


def _units(samples: "Samples", names: Sequence[str]) -> tuple[list[Unit], list[str]]:
    units: list[Unit] = []
    frequencies: dict[str, str] = {}
    notes: dict[str, list[str]] = {}
    for place, name in enumerate(names):
        try:
            sample = samples.sample([place])
            require_variation(sample.matrix, sample.rounding)
        except ValueError as error:
            units.append(faulty_unit(name, error))
            continue
        span = samples.span([place])
        units.append(Unit(name, sample.matrix[:, 0], sample.rows, span.first, span.last))
        frequencies.setdefault(span.frequency, name)
        # That units begin and end at dates of their own is no news.
        for note in (note for note in sample.notes if not note.startswith("rows with missing")):
            notes.setdefault(note, []).append(in_words(name))
    if len(frequencies.keys() - {"irregular"}) > 1:
        each = " and ".join(f"{in_words(name)} is {frequency}" for frequency, name in frequencies.items())
        raise ValueError(f"the units must have one frequency, but {each}")
    return units, [*samples.notes, *(f"in {some_of(own, 3)}, {note}" for note, own in notes.items())]


def _verdict(variable: str, result: Result, form: str) -> str:
    if form == "text":
        return result._as_text(f"{result._title()} of {variable}", result._facts())
    if form == "json":
        return json_text({"series": variable, **result.to_dict()})
    row = result._rows()[0]
    return as_table(
        [{"series": variable, **row_of(result), **{key: row[key] for key in ("units", "cd", "cd_pvalue")}}],
        form,
    )
