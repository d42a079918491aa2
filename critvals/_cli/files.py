"""The options of every command that tests the series in a file, and where its output goes."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from critvals._data.options import WORDS, Choices, Missing
from critvals._inference.request import Request, split_request
from critvals._report.paper.files import ENDINGS, check_file, save
from critvals._report.paper.table import Paper
from critvals._spec.parameters import Parameter, Params, choice
from critvals._spec.statistic import Statistic
from critvals._storage.files import write_atomically

from .options import json_option, one_combination, together
from .own_table import NEEDS_FUNCTION

if TYPE_CHECKING:
    from .samples import Samples

MOST_PANELS, _LINES_AT_ONCE = 24, 1000
_FORMS = ["text", "json", "csv", "html", "latex"]
# Files with these endings get what --format prints. The others get the table for a paper.
_AS_PRINTED = {".csv": "csv", ".json": "json", ".txt": "text"}
_ENDINGS = (*ENDINGS, *_AS_PRINTED)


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
    click.option("--out", type=click.Path(path_type=Path), help=f"Write a table: {', '.join(_ENDINGS)}."),
    click.option("--force", is_flag=True, help="Replace a table or picture that exists."),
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
        "--frequency",
        multiple=True,
        metavar="|".join(WORDS["frequency"]),
        help="Of the data; by default the finest in the file. A number or search is that of a Fourier wave.",
    ),
    click.option(
        "--missing", multiple=True, metavar="CODES|none", help="What stands for a missing value, such as -99."
    ),
    click.option(
        "--marks", type=click.Choice(WORDS["marks"]), help="Whether 5% is 0.05 and (5) is -5, or both are 5."
    ),
)
picture_option = click.option(
    "--plot", "picture", type=click.Path(path_type=Path), help="Draw the result in this file."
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
    out: Path | None
    force: bool
    form: str
    how: Choices
    options: Params
    request: Request

    @classmethod
    def of(cls, given: Params, declared: Iterable[Parameter], command: str) -> "Call":
        given = dict(given)
        file, logarithms, differences, out, force, form = map(given.pop, cls._fields[:6])
        form = "json" if given.pop("as_json") else form
        if out:
            _check_out(out, file, force, form)
            form = _AS_PRINTED.get(out.suffix.lower(), form)
        given["missing"] = Missing.of([code for codes in given["missing"] for code in codes.split(",")])
        given["frequency"], of_wave = _two_frequencies(given["frequency"], declared := tuple(declared))
        how, given["frequency"] = Choices(*map(given.pop, Choices._fields)), of_wave
        common = {"level": given.pop("level"), "tail": given.pop("tail", None)}
        request, options = split_request(one_combination(given, declared, command) | common)
        return cls(file, logarithms, differences, out, force, form, how, options, request)

    def samples(self, joint: bool) -> "Samples":
        # The other commands start faster without the readers.
        from critvals._data.files.layouts import read_table

        from .samples import Samples

        return Samples(read_table(self.file, self.how), joint, self.logarithms, self.differences)

    @property
    def writes_a_paper(self) -> bool:
        return self.out is not None and self.out.suffix.lower() in ENDINGS

    def deliver(self, lines: Iterable[str], paper: Callable[[], Paper]) -> None:
        """Print the lines, or write them to a plain file. A table for a paper is written beside them."""
        if self.out and not self.writes_a_paper:
            write_atomically(self.out, "".join(f"{line}\n" for line in lines).encode())
        else:
            # There may be millions, which are made as they are printed.
            rest = iter(lines)
            while some := list(itertools.islice(rest, _LINES_AT_ONCE)):
                click.echo("\n".join(some))
            if self.out:
                save(paper(), self.out, self.out.suffix.lower())
        if self.out:
            click.echo(f"wrote {self.out}", err=True)

    def print_beside(self, case: str, notes: Iterable[str]) -> None:
        """A bare table has no room for the options and the notes."""
        if self.form in ("csv", "html", "latex"):
            if case:
                click.echo(f"options: {case}", err=True)
            for note in notes:
                click.echo(f"note: {note}", err=True)


def _two_frequencies(texts: Sequence[str], declared: Sequence[Parameter]) -> tuple[str | None, list[str]]:
    """One option serves both the dates of the file and the wave of a Fourier test."""
    has_wave = any(option.name == "frequency" for option in declared)
    of_wave = [text for text in texts if has_wave and text not in WORDS["frequency"]]
    of_file = [text for text in texts if text not in of_wave]
    return choice("--frequency", tuple(WORDS["frequency"])).parse(of_file[-1]) if of_file else None, of_wave


def _check_out(out: Path, file: Path, force: bool, form: str) -> None:
    if (ending := out.suffix.lower()) not in _ENDINGS:
        raise ValueError(f"--out {out} is not allowed: end its name in one of {', '.join(_ENDINGS)}")
    if form not in ("text", _AS_PRINTED.get(ending, form)):
        raise ValueError(f"--out {out} takes its format from its ending: leave out --format {form}")
    check_file(out)
    if out.exists() and file.exists() and out.samefile(file):
        raise ValueError(f"--out {out} is the file of the data: choose another name")
    if out.exists() and not force:
        raise ValueError(f"{out} exists: use --force to replace it")


def require_few_panels(count: int) -> None:
    if count > MOST_PANELS:
        raise ValueError(f"--plot draws up to {MOST_PANELS} tests, not {count}: choose some with --column")
