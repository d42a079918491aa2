"""The commands that run a procedure on the columns of a file."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from critvals._data.samples import Sample
from critvals._errors import or_its_error
from critvals._inference.methods import method_for
from critvals._inference.request import Request
from critvals._inference.run_test import series_test
from critvals._notes import Note
from critvals._procedures import break_count, integration, persistence, sequences, strategy
from critvals._procedures.many import settings_of, split_options
from critvals._procedures.rolling import rolled
from critvals._procedures.windows import Windows
from critvals._report.formats import aligned, cells_of, json_text
from critvals._report.page import Row, as_facts
from critvals._report.paper.files import require_few_rows
from critvals._report.paper.table import Paper
from critvals._report.table import ResultTable
from critvals._report.wording import options_in_words
from critvals._spec.parameters import Parameter, Params, parse_each

from .files import Call, file_options, picture_option, require_few_panels, require_fixed_allowed
from .options import adjust_option, options_for, tail_option, test_options
from .plotting import check_picture, save_paths, save_series
from .span import Span
from .stretches import RollingReport, rolling_report
from .verdicts import as_table

if TYPE_CHECKING:
    from .samples import Samples


class _Run(NamedTuple):
    """The outcome for one series, or for several together."""

    names: list[str]
    span: Span | None = None
    outcome: Any = None
    error: str = ""

    @property
    def label(self) -> str:
        return ", ".join(self.names)


@click.command("integration-order")
@file_options
@options_for(integration.OPTIONS, on_data=True)
def integration_order(**given: Any) -> None:
    """Find how often each series in FILE must be differenced to be stationary.

    ADF tests go from --max-order (2) down, and KPSS runs beside each. --trend is n, c or ct,
    for the levels.
    """
    _run_sequence(integration.order_of, integration.OPTIONS, "integration-order", given)


@click.command("adf-strategy")
@file_options
@options_for(sequences.LAG_OPTIONS, on_data=True)
def adf_strategy(**given: Any) -> None:
    """Test each series in FILE for a unit root, and choose its deterministic terms.

    This is the sequence of Dolado, Jenkinson and Sosvilla-Rivero. Each step has a third of --level.
    """
    _run_sequence(strategy.strategy_of, sequences.LAG_OPTIONS, "adf-strategy", given)


@click.command("root-interval")
@file_options
@options_for(persistence.OPTIONS, on_data=True)
def root_interval(**given: Any) -> None:
    """Give an interval for the root of each series in FILE, and for the half-life of a shock.

    This is Hansen's grid bootstrap. --level 0.1 gives a 90% interval. --trend is ct by default, which suits
    any series; c narrows the interval of one that cannot trend.
    """
    _run_sequence(persistence.interval_of, persistence.OPTIONS, "root-interval", given)


@click.command("select-breaks")
@file_options
@click.option("--each", is_flag=True, help="Take each column alone, instead of the first on the others.")
@picture_option
@options_for(break_count.OPTIONS, on_data=True)
def select_breaks(each: bool, picture: Path | None, **given: Any) -> None:
    """Count and date the breaks in the regression of FILE's first series on any others.

    This is the sequence of Bai and Perron, by default with --trend c, --trim 0.15 and --max-breaks 5.
    """
    if given["fixed"]:
        raise ValueError("select-breaks takes no fixed columns: give them with --column, as regressors")
    if picture:
        check_picture(picture, given["force"])
    runs = _run_sequence(break_count.breaks_of, break_count.OPTIONS, "select-breaks", given, joint=not each)
    if picture:
        save_series({run.label: run.outcome for run in runs if run.outcome}, picture)


def _run_sequence(
    procedure: Callable[[Sample, Params, Request], ResultTable],
    declared: Sequence[Parameter],
    command: str,
    given: Params,
    joint: bool = False,
) -> list[_Run]:
    call = Call.of(given, declared, command)
    options, request = parse_each(command, declared, call.options), call.request
    method = method_for(series_test("adf-t"), request, {})
    samples = call.samples(joint)
    runs = _runs(samples, joint, lambda places: procedure(samples.sample(places), options, request))
    # Each step has the method's own defaults, so only what was given is listed.
    asked = {key: getattr(request, key) for key in ("reps", "seed", "scheme")}
    asked = ({} if request.method == "auto" else {"method": request.method}) | asked
    limit = method.settings if request.in_the_limit else {}
    _print(runs, call, samples, options_in_words(options | samples.settings | asked | limit))
    return runs


@click.command()
@click.argument("name")
@file_options
@click.option("--window", type=int, required=True, metavar="N", help="The number of values in each window.")
@click.option(
    "--step", type=int, default=1, show_default=True, metavar="N", help="From one window to the next."
)
@adjust_option
@picture_option
@tail_option
@test_options
def rolling(
    name: str, window: int, step: int, adjust: str | None, picture: Path | None, **given: Any
) -> None:
    """Run the test NAME in a window that moves through the series in FILE.

    The report lists the stretches of windows that reject. The other formats give every window.
    """
    test = series_test(name)
    require_fixed_allowed(test.entry, given)
    call, joint = Call.of(given, test.options, "rolling"), test.joint
    (options, beside), request = split_options(test, call.options, call.how.missing), call.request
    settings = settings_of(test, options, request, beside)
    if picture:
        check_picture(picture, given["force"])
    samples = call.samples(joint)
    settings |= samples.settings | {"tail": request.tail}
    if picture and not joint:
        require_few_panels(len(samples.names))

    def report(places: Sequence[int]) -> RollingReport:
        windows = Windows.of(test, samples.sample(places, beside), window, step, options)
        if call.writes_a_paper:
            require_few_rows(len(windows.last_rows) * (1 if joint else len(samples.names)))
        found = rolled(test, windows, request, adjust)
        return rolling_report(test, windows, settings, adjust, request, found)

    runs = _runs(samples, joint, report)
    _print(runs, call, samples, options_in_words(settings))
    if picture:
        save_paths({run.label: run.outcome for run in runs if run.outcome}, picture)


def _runs(samples: "Samples", joint: bool, procedure: Callable[[Sequence[int]], ResultTable]) -> list[_Run]:
    """What is wrong with one of several series stays its own."""
    every, runs = range(len(samples.names)), []
    for places in [list(every)] if joint else [[place] for place in every]:
        names = [samples.names[place] for place in places]
        if isinstance(outcome := or_its_error(partial(procedure, places)), str):
            runs.append(_Run(names, error=outcome))
        else:
            runs.append(_Run(names, samples.span(places), outcome))
    if all(run.error for run in runs):
        first = runs[0]
        raise ValueError(
            f"no series could be tested: {first.label}: {first.error}" if runs[1:] else first.error
        )
    return runs


def _print(runs: list[_Run], call: Call, samples: "Samples", case: str) -> None:
    done = [run for run in runs if run.outcome]
    if call.form == "json":
        found = [_as_dict(run, samples.notes) for run in runs]
        text = json_text(found if len(found) > 1 else found[0])
    elif call.form == "text":
        text = _as_text(runs, samples.notes)
    else:
        text = as_table([row for run in done for row in _as_rows(run)], call.form)
    call.deliver([text], lambda: _as_paper(runs, samples.notes))
    own = (f"{run.label}: {note}" for run in done for note in run.outcome.notes)
    failed = (f"{run.label} could not be tested: {run.error}" for run in runs if run.error)
    call.print_beside(case, [*samples.notes, *own, *failed])


def _as_dict(run: _Run, notes: list[Note]) -> Row:
    if not run.span:
        return {"series": run.names, "error": run.error}
    found = run.outcome.to_dict()
    return {"series": run.names, **run.span._asdict(), **found, "notes": [*notes, *found["notes"]]}


def _in_short(run: _Run) -> Row:
    answer = run.outcome._answer.items()
    return {key: ", ".join(value) if isinstance(value, list) else value for key, value in answer}


def _as_rows(run: _Run) -> list[Row]:
    """Each step of a sequence has the answer beside it."""
    is_rolling = isinstance(run.outcome, RollingReport)
    answer = {} if is_rolling else {f"final_{key}": value for key, value in _in_short(run).items()}
    return [{"series": run.label, **row, **answer} for row in run.outcome.rows]


def _as_paper(runs: list[_Run], notes: list[Note]) -> Paper:
    failed = [("error", f"{run.label}: {run.error}") for run in runs if run.error]
    papers = {run.label: run.outcome._paper().with_sample(str(run.span)) for run in runs if run.outcome}
    return Paper.of_several(papers, [*failed, *as_facts(notes)])


def _as_text(runs: list[_Run], notes: list[Note]) -> str:
    """Several reports end with a line for each."""
    of_file, done = as_facts(notes), [run for run in runs if run.outcome]
    below = of_file if len(runs) == 1 else []
    blocks = [run.outcome._page().about(run.label, [("sample", str(run.span))], below).text() for run in done]
    if len(runs) > 1:
        summary = cells_of([{"series": run.label, **_in_short(run)} for run in done])
        remarks = [
            *(("error", f"{run.label}: {run.error}") for run in runs if run.error),
            *of_file,
            ("note", "each series is judged on its own, without adjustment for their number"),
        ]
        blocks.append(f"{aligned(summary, str.ljust)}\n{aligned(remarks, str.ljust)}")
    return "\n\n".join(blocks)
