"""A user's table on disk: surfaces, and a description in JSON. The file may come from anyone."""

import dataclasses
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from critvals._errors import TableError
from critvals._laws.law import Law
from critvals._laws.scales import IDENTITY, LOG
from critvals._lookup.routes import TAIL
from critvals._spec.parameters import NOBS, REQUIRED, Params
from critvals._spec.statistic import About, Custom, Statistic
from critvals._storage.table_file import Table, write_table
from critvals._surface import Surface
from critvals._words import printable

from .cases import Spans, cases_of, parameter_of, spans_of
from .laws import STORED_NAME, SUMMARY, law_of, null_in_words
from .names import checked_name
from .recipe import Recipe
from .report import TableReport, table_report

_FORMAT = 1
_CURE = "check its name, or make it again with `tabulate`"
# Evaluators read a tail's shape from three levels, and have room for so many.
_LEAST_LEVELS, _MOST_LEVELS = 215, 256


@dataclass(frozen=True, eq=False, kw_only=True)
class Tabulated(Statistic):
    """The entry of a user's table."""

    table: Table
    cases: Sequence[tuple[Params, Surface]]
    report: TableReport


def write(
    path: Path,
    recipe: Recipe,
    spans: Spans,
    defaults: Params,
    surfaces: Sequence[Surface],
    report: TableReport,
    seed: int,
) -> None:
    """The surfaces are in the order of the cases, and are stored under their places in it."""
    description = {
        "format": _FORMAT,
        "name": recipe.name,
        "tail": recipe.tail,
        "null": null_in_words(recipe),
        "dim": recipe.dim,
        "parameters": spans,
        "defaults": defaults,
        "report": report.to_dict(),
    }
    placed = [dataclasses.replace(one, case=str(place)) for place, one in enumerate(surfaces)]
    write_table(path, placed, seed, {STORED_NAME: report.coverage}, description=json.dumps(description))


def read(path: Path, content: bytes | None = None) -> Tabulated:
    table = Table(path, _CURE, content)
    try:
        table.check_arrays()
        if (text := table.description()) is None:
            raise TableError(
                f"{path} was not made by `tabulate`: use the shipped tables by a statistic's name"
            )
        description = json.loads(text)
        if description["format"] > _FORMAT:
            raise TableError(
                f"the table {path} is of a later kind than this critvals reads: upgrade critvals"
            )
        return _entry(table, description)
    except TableError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, OSError) as error:
        raise TableError(printable(f"{path} is not a valid table ({error}): {_CURE}")) from None


def _entry(table: Table, description: Params) -> Tabulated:
    name, spans = checked_name(description["name"]), spans_of(description["parameters"])
    tail, report = TAIL.parse(description["tail"] or ""), table_report(**description["report"])
    # It must print.
    repr(report)
    cases = [
        (case, _checked(*table.surfaces(STORED_NAME, str(place))))
        for place, case in enumerate(cases_of(spans))
    ]
    own = (
        parameter_of(key, values, description["defaults"].get(key, REQUIRED)) for key, values in spans.items()
    )

    def law(params: Params, method: str, reps: int | None, seed: int) -> tuple[str, Law]:
        if method not in ("auto", "table"):
            raise ValueError(f"method={method!r} needs the function of {name}, and a table has none")
        # As text, since True equals 1.
        surface = next(
            one for case, one in cases if all(repr(params[key]) == repr(case[key]) for key in case)
        )
        nobs = params["nobs"] or math.inf
        if not surface.region.contains(nobs, 0):
            raise ValueError(_not_covered(name, params["nobs"], surface, report))
        return "table", law_of(surface, tail, nobs)

    least, most = cases[0][1].region[:2]
    custom = Custom(law, plotted_sizes=(least, max(2000, 10 * least) if most == math.inf else most))
    about = About(SUMMARY, printable(description["null"]), ())
    return Tabulated(name, about, tail, (NOBS, *own), custom=custom, table=table, cases=cases, report=report)


def _checked(surface: Surface) -> Surface:
    """Its scale and its numbers go into exported source code."""
    terms, levels = len(surface.basis.powers), len(surface.levels)
    numbers = (*surface.region, *surface.basis[1:], *surface.levels, *surface.error_levels)
    if (
        surface.scale not in (IDENTITY.name, LOG.name)
        or not all(isinstance(number, int | float) and not math.isnan(number) for number in numbers)
        or not _LEAST_LEVELS <= levels <= _MOST_LEVELS
        or surface.coefficients.shape != (terms, levels)
        or not (np.isfinite(surface.coefficients).all() and np.isfinite(surface.basis.powers).all())
    ):
        raise ValueError("a surface is malformed")
    return surface


def sizes_in_words(least: float, most: float) -> str:
    if least == most:
        return f"nobs {least:.0f}"
    return f"nobs from {least:.0f} to " + ("the limit" if most == math.inf else f"{most:.0f}")


def _not_covered(name: str, nobs: int | None, surface: Surface, report: TableReport) -> str:
    least, most = surface.region[:2]
    covers = f"the table of {name} covers {sizes_in_words(least, most)}"
    if nobs:
        return f"{covers}, and not nobs={nobs}: tabulate a wider range, or use the function itself"
    if report.has_limit is False:
        return f"{covers}, and the statistic has no limit: give nobs"
    return f"{covers}, and not the limit: give nobs, or tabulate with nobs=({least:.0f}, None)"
