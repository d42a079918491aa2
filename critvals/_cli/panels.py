"""`critvals test` for a panel: the series of a file are its units, or their variables."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from critvals._data.units import PanelSample, Unit, faulty_unit, in_words, require_few
from critvals._inference.panel import panel_result
from critvals._notes import Note
from critvals._numerics.arrays import require_variation
from critvals._report.formats import json_text
from critvals._report.result import Result
from critvals._report.wording import options_of
from critvals._spec.panel import Panel
from critvals._words import some_of

from .files import Call
from .verdicts import as_table, short_row

if TYPE_CHECKING:
    from .samples import Samples


def test_panel(panel: Panel, call: Call) -> dict[str, Result]:
    """Print the verdict, and return the result to draw."""
    samples = call.samples(joint=False)
    if panel.joint and (not panel.alone or samples.has_variables()):
        sample = panel_of_variables(samples)
        variable = ", ".join(sample.variables)
    else:
        variable, names = samples.as_panel()
        sample = _read(samples, [(name, [place]) for place, name in enumerate(names)], ())
    result = panel_result(panel, sample, call.options, call.request)
    call.deliver([_verdict(variable, result, call.form)], lambda: result._paper().about(variable))
    call.print_beside(options_of(result), result.notes)
    return {variable: result}


def panel_of_variables(samples: "Samples") -> PanelSample:
    variables, places = samples.variables_by_unit()
    return _read(
        samples, [(name, [own.get(one) for one in variables]) for name, own in places.items()], variables
    )


def _read(
    samples: "Samples", places: Sequence[tuple[str, Sequence[int | None]]], variables: tuple[str, ...]
) -> PanelSample:
    """Each unit has its name, and the place of each variable's series if the file has that."""
    require_few(len(places))
    units: list[Unit] = []
    frequencies: dict[str, str] = {}
    notes: dict[Note, list[str]] = {}
    for name, wanted in places:
        own = [place for place in wanted if place is not None]
        try:
            if lacking := [in_words(variables[at]) for at, place in enumerate(wanted) if place is None]:
                raise ValueError(f"it has no values of {', '.join(lacking)}: leave it out")
            sample = samples.sample(own)
            require_variation(sample.matrix, sample.rounding, variables)
        except ValueError as error:
            units.append(faulty_unit(name, error))
            continue
        span = samples.span(own)
        units.append(Unit(name, sample.matrix, sample.rows, span.first, span.last))
        frequencies.setdefault(span.frequency, name)
        # That units begin and end at dates of their own is no news.
        for note in (note for note in sample.notes if note.code != "trimmed"):
            notes.setdefault(note, []).append(in_words(name))
    if len(frequencies.keys() - {"irregular"}) > 1:
        each = " and ".join(f"{in_words(name)} is {frequency}" for frequency, name in frequencies.items())
        raise ValueError(f"the units must have one frequency, but {each}")
    of_units = (Note(note.code, f"in {some_of(names, 3)}, {note}") for note, names in notes.items())
    return PanelSample(units, [*samples.notes, *of_units], variables)


def _verdict(variable: str, result: Result, form: str) -> str:
    if form == "text":
        return result._page().about(variable).text()
    if form == "json":
        return json_text({"series": variable, **result.to_dict()})
    return as_table(
        [{"series": variable, **short_row(result, "units", "cd", "cd_pvalue", "z", "z_pvalue")}], form
    )
