"""The options of every command that tests the series in a file, and what such commands print beside."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from critvals._data.options import WORDS, Choices, Missing
from critvals._inference.request import Request, split_request
from critvals._spec.parameters import Parameter, Params
from critvals._spec.statistic import Statistic

from .options import json_option, one_combination, together
from .own_table import NEEDS_FUNCTION

if TYPE_CHECKING:
    from .samples import Samples

MOST_PANELS = 24
_FORMS = ["text", "json", "csv", "html", "latex"]


class _TableNumber(click.IntRange):
    """In other commands, --table names a table of the user's own statistic."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if isinstance(value, str) and (
            value.endswith(".h5") or (not value.isdigit() and Path(value).is_file())
        ):
            raise ValueError(
                f"here --table is the number of a table in the data. This command {NEEDS_FUNCTION}"
            )
        return super().convert(value, param, ctx)


file_options = together(
    click.argument("file", type=click.Path(path_type=Path, readable=False)),
    click.option(
        "--column", "--columns", "columns", multiple=True, help="A name or number; y first. By default all."
    ),
    click.option(
        "--fixed", multiple=True, metavar="NAMES", help="Columns of deterministic terms, such as dummies."
    ),
    click.option("--log", "logarithms", is_flag=True, help="Test the logarithms."),
    click.option("--diff", "differences", is_flag=True, help="Test the first differences, after any --log."),
    click.option("--level", type=float, default=0.05, show_default=True, help="The size for the verdict."),
    click.option("--format", "form", type=click.Choice(_FORMS), default="text"),
    json_option,
    click.option("--sheet", help="The sheet of a workbook."),
    click.option("--encoding", help="Such as cp1250, if it is not detected."),
    click.option("--delimiter", help="Such as ;, tab or space, if it is not detected."),
    click.option(
        "--decimal", type=click.Choice(WORDS["decimal"]), help="The decimal mark, if it is ambiguous."
    ),
    click.option(
        "--header", type=click.Choice(WORDS["header"]), help="Whether a first row of numbers holds names."
    ),
    click.option("--table", type=_TableNumber(1), metavar="N", help="Which of the file's tables, from 1."),
    click.option(
        "--time", metavar="NAMES|across|down", help="The columns of the dates, or the way they run."
    ),
    click.option("--unit", metavar="NAMES", help="The columns that tell the series of a long table apart."),
    click.option(
        "--frequency", type=click.Choice(WORDS["frequency"]), help="By default the finest in the file."
    ),
    click.option(
        "--missing", multiple=True, metavar="CODES|none", help="What stands for a missing value, such as -99."
    ),
    click.option(
        "--marks", type=click.Choice(WORDS["marks"]), help="Whether 5% is 0.05 and (5) is -5, or both are 5."
    ),
)
picture_options = together(
    click.option("--plot", "picture", type=click.Path(path_type=Path), help="Draw the result in this file."),
    click.option("--force", is_flag=True, help="Replace the picture if it exists."),
)


def require_fixed_allowed(statistic: Statistic, given: Params) -> None:
    if given["fixed"] and not statistic.on_data.takes("fixed"):
        raise ValueError(
            f"{statistic.name} takes no fixed columns: use an ADF, KPSS, Engle-Granger, Johansen or ARDL test"
        )


class Call(NamedTuple):
    """What `file_options` and a test's own options ask for."""

    file: Path
    logarithms: bool
    differences: bool
    form: str
    how: Choices
    options: Params
    request: Request

    @classmethod
    def of(cls, given: Params, declared: Iterable[Parameter], command: str) -> "Call":
        given = dict(given)
        file, logarithms, differences, form, as_json = map(given.pop, (*cls._fields[:4], "as_json"))
        given["missing"] = Missing.of([code for codes in given["missing"] for code in codes.split(",")])
        how = Choices(*map(given.pop, Choices._fields))
        common = {"level": given.pop("level"), "tail": given.pop("tail", None)}
        request, options = split_request(one_combination(given, declared, command) | common)
        return cls(file, logarithms, differences, "json" if as_json else form, how, options, request)

    def samples(self, joint: bool) -> "Samples":
        # The other commands start faster without the readers.
        from critvals._data.files.layouts import read_table

        from .samples import Samples

        return Samples(read_table(self.file, self.how), joint, self.logarithms, self.differences)

    def print_beside(self, case: str, notes: Iterable[str]) -> None:
        """A bare table has no room for the options and the notes."""
        if self.form in ("csv", "html", "latex"):
            if case:
                click.echo(f"options: {case}", err=True)
            for note in notes:
                click.echo(f"note: {note}", err=True)


def require_few_panels(count: int) -> None:
    if count > MOST_PANELS:
        raise ValueError(f"--plot draws up to {MOST_PANELS} tests, not {count}: choose some with --column")
