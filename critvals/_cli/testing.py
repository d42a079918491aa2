"""The command that runs a test on the columns of a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from critvals._inference.run_test import result_of
from critvals._procedures.many import settings_of, split_options
from critvals._procedures.screen import count_of_pairs, screened
from critvals._report.paper.files import require_few_rows
from critvals._report.result import Result
from critvals._report.wording import options_in_words, options_of
from critvals._spec.test import Test
from critvals._statistics import find

from .files import Call, file_options, picture_option, require_few_panels, require_fixed_allowed
from .options import adjust_option, tail_option, test_options
from .panels import test_panel
from .plotting import check_picture, save_results
from .screening import Screening, print_screening
from .verdicts import deliver_verdict


@click.command()
@click.argument("name")
@file_options
@click.option("--pairs", is_flag=True, help="Test every pair of the columns, instead of all together.")
@click.option("--each", is_flag=True, help="For structural change: test each column alone.")
@adjust_option
@picture_option
@click.option("--kind", type=click.Choice(["density", "series", "path"]), help="One picture for --plot.")
@tail_option
@test_options
def test(
    name: str,
    pairs: bool,
    each: bool,
    adjust: str | None,
    picture: Path | None,
    kind: str | None,
    **given: Any,
) -> None:
    """Run the test NAME on the series in a FILE of up to 50 MB.

    It may be text, a workbook, Parquet, or from Stata, SPSS, SAS, R or gretl, and may be zipped.
    A test of one series runs on each in turn; a test of several takes them together, and
    a panel test takes them as its units, or as their variables.
    `critvals list NAME` shows its options.
    """
    statistic = find(name)
    require_fixed_allowed(statistic, given)
    call = Call.of(given, statistic.on_data.options, "test")
    if kind and not picture:
        raise ValueError(f"--kind {kind} needs --plot, with the name of a file")
    if picture:
        check_picture(picture, given["force"])
    if not statistic.panel:
        results = _test_series(statistic.on_data, call, pairs, each, adjust, picture)
    elif pairs or each:
        raise ValueError(
            f"{name} takes all units together, so --{'pairs' if pairs else 'each'} does not apply"
        )
    else:
        results = test_panel(statistic.panel, call)
    if picture:
        save_results(results, picture, kind)


def _test_series(
    test: Test, call: Call, pairs: bool, each: bool, adjust: str | None, picture: Path | None
) -> dict[str, Result]:
    """Print the verdicts, and return the results to draw."""
    name, joint, request = test.entry.name, test.joint, call.request
    options, beside = split_options(test, call.options, call.how.missing)
    if pairs and not joint:
        raise ValueError(f"{name} takes one series, so --pairs does not apply")
    if each and (pairs or (joint and not test.alone)):
        raise ValueError(
            f"--each is not possible {'with --pairs' if pairs else f'for {name}, which needs several series'}"
        )
    joint = joint and not each
    samples = call.samples(joint and not pairs)
    names = samples.names

    def run(places: Sequence[int]) -> Result:
        return result_of(test, samples.sample(places, beside), options, request)

    if not pairs and (joint or len(names) == 1):
        result = run(range(len(names)))
        deliver_verdict(result, samples, call)
        results, case, notes = {", ".join(names): result}, options_of(result), [*samples.notes, *result.notes]
    else:
        if call.writes_a_paper:
            require_few_rows(count_of_pairs(len(names), test) if pairs else len(names))
        table, span = samples.series_table(beside)
        screening = Screening(screened(test, table, options, request, adjust, pairs), names, span)
        settings = settings_of(test, options, request, beside) | samples.settings | {"tail": request.tail}
        case, notes = options_in_words(settings), samples.notes
        if not len(tests := screening.tests_that_ran()):
            raise ValueError(f"no test could be run: {screening.found['error'][0]}")
        if picture:
            require_few_panels(len(tests))
        print_screening(test.entry, screening, notes, settings, adjust, call)
        results = {", ".join(names[place] for place in own): run(own) for own in (tests if picture else ())}
    call.print_beside(case, notes)
    return results
