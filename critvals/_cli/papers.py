"""The commands that turn a file into a table for a paper."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import click

from critvals._data.samples import Sample
from critvals._inference.request import Request
from critvals._inference.run_test import series_test
from critvals._procedures.papers import ardl, panel, rank, unit_roots
from critvals._procedures.papers.unit_root_layout import HEADINGS
from critvals._report.formats import as_csv, json_text
from critvals._report.page import as_facts
from critvals._report.paper.files import AS_TEXT
from critvals._report.paper.table import Paper
from critvals._report.table import ResultTable
from critvals._spec.parameters import Parameter, Params

from .files import Call, file_options
from .options import options_for
from .panels import panel_of_variables


def _options_of(*names: str) -> list[Parameter]:
    """--fixed names columns of the file, and a table has both bounds."""
    return [one for name in names for one in series_test(name).options if one.name not in ("fixed", "bound")]


_OF_UNIT_ROOTS = [unit_roots.MAX_ORDER, *_options_of(*HEADINGS)]
_OF_ARDL, _OF_RANK = _options_of("ardl-f"), _options_of("johansen-trace", "johansen-restriction")


@click.command("unit-root-table")
@file_options
@click.option(
    "--tests", multiple=True, metavar="NAMES", help=f"By default {','.join(unit_roots.USUAL_TESTS)}."
)
@options_for(_OF_UNIT_ROOTS, on_data=True)
def unit_root_table(tests: Sequence[str], **given: Any) -> None:
    """Test each series in FILE for a unit root, in levels and differences, as a table for a paper.

    --trend is n, c or ct, for the levels. The first of --tests decides the order of integration.
    --out table.docx writes it for Word.
    """
    call = Call.of(given, _OF_UNIT_ROOTS, "unit-root-table")
    plan = unit_roots.Plan.of(_names(tests), call.options, call.request, bool(call.how.fixed))
    samples = call.samples(joint=False)
    table = unit_roots.unit_roots_of(
        samples.names, lambda place: samples.sample([place]), plan, samples.notes
    )
    _deliver(call, table, table._paper())


@click.command("ardl-table")
@file_options
@options_for(_OF_ARDL, on_data=True)
def ardl_table(**given: Any) -> None:
    """Fit an ARDL model of FILE's first series on the others, as a table for a paper.

    It has the bounds tests, the long run, the speed of adjustment, and checks of the residuals and of
    stability. --out table.docx writes it for Word.
    """
    _of_all_series(ardl.ardl_of, Call.of(given, _OF_ARDL, "ardl-table"))


@click.command("rank-table")
@file_options
@options_for(_OF_RANK, on_data=True)
def rank_table(**given: Any) -> None:
    """Choose the order and the cointegrating rank of the series in FILE, as a table for a paper.

    It has Johansen's tests, the vectors and their loadings. --beta "x = -y, z = 0" and --alpha "x = 0" test
    restrictions on those, jointly. --out table.docx writes it for Word.
    """
    # Each equation may have an option of its own.
    given |= {key: [", ".join(given[key])] for key in ("beta", "alpha") if given[key]}
    _of_all_series(rank.rank_of, Call.of(given, _OF_RANK, "rank-table"))


@click.command("panel-cointegration-table")
@file_options
@click.option("--tests", multiple=True, metavar="NAMES", help="By default all that apply.")
@options_for(panel.OPTIONS, on_data=True)
def panel_cointegration_table(tests: Sequence[str], **given: Any) -> None:
    """Test the panel in FILE for cointegration, as a table for a paper.

    It has Pedroni's, Kao's, Westerlund's and the Fisher-Johansen tests. --column y,x chooses the variables,
    with y first. --out table.docx writes it for Word.
    """
    if given["fixed"]:
        raise ValueError("the panel tests take no fixed columns: --demean removes what all units share")
    call = Call.of(given, panel.OPTIONS, "panel-cointegration-table")
    table = panel.panel_table_of(
        panel_of_variables(call.samples(joint=False)), _names(tests), call.options, call.request
    )
    _deliver(call, table, table._paper())


def _names(tests: Sequence[str]) -> list[str] | None:
    return [name.strip() for text in tests for name in text.split(",")] or None


def _of_all_series(procedure: Callable[[Sample, Params, Request], ResultTable], call: Call) -> None:
    samples = call.samples(joint=True)
    every = range(len(samples.names))
    sample = samples.sample(every)
    # The names say what was done to the values, unless an option is written with those of the file.
    if not call.options.keys() & {"beta", "alpha", "asymmetric"}:
        sample = sample._replace(names=tuple(samples.names))
    table = procedure(sample, call.options, call.request)
    paper = table._paper().with_sample(f"{', '.join(samples.names)}, {samples.span(every)}")
    paper = paper._replace(facts=[*paper.facts, *as_facts(samples.notes)])
    _deliver(call, replace(table, notes=(*samples.notes, *table.notes)), paper)


def _deliver(call: Call, table: ResultTable, paper: Paper) -> None:
    if call.form == "json":
        text = json_text(table.to_dict() | {"footnote": paper.footnote()[0]})
    elif call.form == "csv":
        text = as_csv(table.rows)
    else:
        text = (
            paper.text()
            if call.form == "text"
            else AS_TEXT[".tex" if call.form == "latex" else ".html"](paper)
        )
    call.deliver([text.rstrip("\n")], lambda: paper)
    if call.form == "csv":
        click.echo("\n".join(paper.footnote()), err=True)
