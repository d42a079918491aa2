"""The command that runs a test on the columns of a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from critvals._numerics.arrays import one_level
from critvals._ondata.compute import on_data
from critvals._ondata.dates import FREQUENCIES
from critvals._ondata.inputs import input_of
from critvals._ondata.result import Result, options_in_words
from critvals._ondata.run_test import ROUTE_KEYS, beside_y, result_of
from critvals._ondata.screen import screened, settings_of
from critvals._statistics import find

from .options import json_option, one_combination, tail_option, test_options
from .plotting import check_picture, save_results
from .verdicts import ADJUSTMENTS, one_verdict, rows_of, table_of_verdicts

_FREQUENCIES = [*FREQUENCIES.values(), "weekly", "daily"]
_MOST_PANELS = 24


@click.command()
@click.argument("name")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option(
    "--column", "--columns", "columns", multiple=True, help="A name or number; y first. By default all."
)
@click.option("--log", "logarithms", is_flag=True, help="Test the logarithms.")
@click.option("--diff", "differences", is_flag=True, help="Test the first differences, after any --log.")
@click.option("--pairs", is_flag=True, help="Test every pair of the columns, instead of all together.")
@click.option("--level", type=float, default=0.05, show_default=True, help="The size for the verdict.")
@click.option("--adjust", type=click.Choice(list(ADJUSTMENTS)), default="holm", help="For several tests.")
@click.option("--plot", "picture", type=click.Path(path_type=Path), help="Draw the result in this file.")
@click.option("--force", is_flag=True, help="Replace the picture if it exists.")
@click.option("--format", "form", type=click.Choice(["text", "json", "csv", "html", "latex"]), default="text")
@tail_option
@json_option
@click.option("--sheet", help="The sheet of a workbook.")
@click.option("--encoding", help="Such as cp1250, if it is not detected.")
@click.option("--delimiter", help="Such as ;, tab or space, if it is not detected.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if it is ambiguous.")
@click.option("--table", type=click.IntRange(1), metavar="N", help="Which of the file's tables, from 1.")
@click.option("--time", metavar="NAMES|across|down", help="The columns of the dates, or the way they run.")
@click.option("--unit", metavar="NAMES", help="The columns that tell the series of a long table apart.")
@click.option("--frequency", type=click.Choice(_FREQUENCIES), help="By default the finest in the file.")
@test_options
def test(
    name: str,
    file: Path,
    logarithms: bool,
    differences: bool,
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
    """Run the test NAME on the series in a text, xlsx, Stata or Parquet FILE of up to 50 MB.

    A test of one series runs on each in turn; a test of several takes them together.
    `critvals list NAME` shows its options.
    """
    # The other commands start faster without the readers.
    from .sheets import Choices, Samples, read_series

    statistic, level, form = find(name), one_level(level), "json" if as_json else form
    how = Choices(*(given.pop(key) for key in Choices._fields))
    options = one_combination(given, on_data(statistic).options, "test")
    route = {key: options.pop(key) for key in ROUTE_KEYS if key in options} | {"tail": tail}
    joint = on_data(statistic).joint
    if pairs and not joint:
        raise ValueError(f"{name} takes one series, so --pairs does not apply")
    if picture:
        check_picture(picture, force)
    samples = Samples(read_series(file, how, joint and not pairs), logarithms, differences)
    names = samples.names

    def run(places: Sequence[int]) -> Result:
        beside = [input_of(value, key) for key, value in beside_y(statistic, options).items()]
        return result_of(statistic, samples.sample(places, beside), options, route, level)

    if not pairs and (joint or len(names) == 1):
        result = run(range(len(names)))
        click.echo(one_verdict(result, samples, form))
        results, case, notes = {", ".join(names): result}, result._options(), [*samples.notes, *result.notes]
    else:
        adjustment = None if adjust == "none" else adjust
        panel, span = samples.panel()
        found = screened(statistic, panel, options, route, adjustment, level)
        settings = settings_of(statistic, options, route) | {"tail": tail}
        case, notes = options_in_words(settings), samples.notes
        rows, tests = rows_of(found, names, span)
        if not tests:
            raise ValueError(f"no test could be run: {rows[0]['error']}")
        if picture and len(tests) > _MOST_PANELS:
            raise ValueError(
                f"--plot draws up to {_MOST_PANELS} tests, not {len(tests)}: choose some with --column"
            )
        click.echo(table_of_verdicts(statistic, rows, notes, settings, adjustment, level, form))
        results = {", ".join(names[place] for place in test): run(test) for test in tests if picture}
    if form in ("csv", "html", "latex"):
        for line in [*[f"options: {case}"] * bool(case), *(f"note: {note}" for note in notes)]:
            click.echo(line, err=True)
    if picture:
        save_results(results, picture)
