"""Exports: grids of critical values, and evaluators in other languages with their data."""

import hashlib
import json
from collections.abc import Sequence
from importlib import metadata, resources
from pathlib import Path

from critvals._checkout import HOME, IN_CHECKOUT
from critvals._custom.table_file import Tabulated
from critvals._lookup.listing import table_coverage
from critvals._lookup.routes import ROUTE_OPTIONS
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import find
from critvals._storage.files import check_folder
from critvals._storage.tables import chosen_folder, open_table
from critvals._version import __version__

from . import grids, literals, packages, vectors
from .bundle import make_bundle
from .custom import require_fit
from .folder import write_folder
from .formulas import coverage_of, formula_of, with_units
from .selection import Choices, Chosen, choices_for, chosen_surfaces, grid_of, require_known

GRID_FORMATS = {"csv": grids.as_csv, "json": grids.as_json, "latex": grids.as_latex}
LANGUAGES = {"python": literals.as_python, "c": literals.as_c, "r": literals.as_r, "js": literals.as_js}
# Each package wraps the evaluator in a language.
PACKAGES = {"r-package": ("r", packages.r_package), "npm": ("js", packages.npm_package)}
FORMATS = (*GRID_FORMATS, *LANGUAGES, *PACKAGES)


def export(
    names: Sequence[str | Statistic],
    form: str | None,
    folder: Path,
    choices: Choices,
    levels: Sequence[float],
    force: bool = False,
) -> list[str]:
    """Write an export, all of it or nothing, and return the names of its files.

    Without a form, LaTeX and each language get a folder.
    """
    statistics = [find(name) for name in dict.fromkeys(names)]
    require_known(statistics, choices)
    for statistic in statistics:
        if isinstance(statistic, Tabulated):
            require_fit(statistic)
    check_folder(folder)
    if form:
        files = _files(statistics, form, choices, levels)
    else:
        without_sizes = {key: values for key, values in choices.items() if key != "nobs"}
        forms = {"latex": choices} | dict.fromkeys(LANGUAGES, without_sizes)
        each = {one: _files(statistics, one, own, levels) for one, own in forms.items()}
        files = {f"{one}/{name}": text for one, found in each.items() for name, text in found.items()}
    write_folder(folder, {name: text.encode() for name, text in files.items()}, force)
    return list(files)


def _files(
    statistics: Sequence[Statistic], form: str, choices: Choices, levels: Sequence[float]
) -> dict[str, str]:
    files = {"LICENSE": _licence()}
    if form in GRID_FORMATS:
        files |= _grid(statistics, form, choices, levels)
    else:
        statistics = with_units(statistics)
        language, wrapped = PACKAGES.get(form, (form, None))
        files |= _evaluator(statistics, language, choices)
        if wrapped:
            files = wrapped(files, _sources(form), [one.name for one in statistics], bool(choices))
    # R installs only what lies in this folder.
    place = "inst/" if form == "r-package" else ""
    return files | {f"{place}provenance.json": _provenance(statistics, form, choices, files)}


def _grid(
    statistics: Sequence[Statistic], form: str, choices: Choices, levels: Sequence[float]
) -> dict[str, str]:
    own = {statistic: choices_for(statistic, statistics, choices) for statistic in statistics}
    laws = {statistic.name: grid_of(statistic, own[statistic]) for statistic in statistics}
    files: dict[str, str] = {}
    for name, grid in laws.items():
        files |= GRID_FORMATS[form](name, [grids.row_of(law, levels) for law in grid])
    if form == "json":
        surfaces = {one: found for one in statistics if (found := chosen_surfaces(one, own[one]))}
        files["surfaces.json"] = literals.compact_json(make_bundle(surfaces))
    return files | {"vectors.tsv": vectors.for_laws([law for grid in laws.values() for law in grid])}


def _evaluator(statistics: Sequence[Statistic], language: str, choices: Choices) -> dict[str, str]:
    axes = ["nobs"] if statistics[0].custom else ["nobs", "max_lags"]
    for key in *axes, *ROUTE_OPTIONS:
        if key in choices:
            raise ValueError(
                f"{key} does not narrow an evaluator: leave it out, or use the csv, json or latex format"
            )
    surfaces = {one: _surfaces(one, choices_for(one, statistics, choices)) for one in statistics}
    data = LANGUAGES[language](make_bundle(surfaces))
    return _sources(language) | data | {"vectors.tsv": vectors.for_surfaces(surfaces)}


def _surfaces(statistic: Statistic, choices: Choices) -> list[Chosen]:
    if not (statistic.tables or statistic.custom):
        if formula_of(statistic):
            return []
        raise ValueError(f"{statistic.name} has no table: use the csv, json or latex format")
    if surfaces := chosen_surfaces(statistic, choices):
        return surfaces
    raise ValueError(
        f"no table of {statistic.name} matches these options. It covers {table_coverage(statistic)}"
    )


def _sources(form: str) -> dict[str, str]:
    folder = resources.files(__name__) / "evaluators" / form
    return {source.name: source.read_text("utf-8") for source in folder.iterdir() if source.is_file()}


def _licence() -> str:
    if IN_CHECKOUT and (HOME / "LICENSE").is_file():
        return (HOME / "LICENSE").read_text("utf-8")
    text = metadata.distribution("critvals").read_text("licenses/LICENSE")
    if text is None:
        raise ValueError("this installation lacks the licence that an export must carry: reinstall critvals")
    return text


def _provenance(statistics: Sequence[Statistic], form: str, choices: Choices, files: dict[str, str]) -> str:
    tables = [
        open_table(family, chosen_folder()) for statistic in statistics for family in statistic.families()
    ]
    own: dict[Statistic, Params] = {}
    for one in statistics:
        if isinstance(one, Tabulated):
            own[one] = one.report.to_dict()
            tables.append(one.table)
    record: Params = {
        "critvals_version": __version__,
        "licence": "MIT",
        "format": form,
        "options": {key: list(map(str, values)) for key, values in choices.items()},
        "statistics": {
            one.name: {
                "summary": one.about.summary,
                "tail": one.tail,
                "table_coverage": own[one]["coverage"] if one in own else coverage_of(one) or None,
            }
            | ({"null": one.about.null, "report": own[one]} if one in own else {})
            for one in statistics
        },
        "tables": {table.path.name: table.header | table.origin() for table in tables},
        "sha256": {name: hashlib.sha256(text.encode()).hexdigest() for name, text in sorted(files.items())},
    }
    return json.dumps(record, indent=2, ensure_ascii=False) + "\n"
