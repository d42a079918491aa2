"""--table: a user's own table, in place of a statistic of the catalog."""

from pathlib import Path
from typing import Any

import click

from critvals._custom import table_file
from critvals._custom.table_file import Tabulated
from critvals._spec.statistic import Statistic
from critvals._statistics import find

_ENTRY, _VALUES = "critvals.table", "critvals.table.values"
NEEDS_FUNCTION = (
    "computes the statistic, and a table holds its law but not its function: use critvals.define in Python, "
    "or give its value to `critvals pvalue --table FILE`"
)
_OPTION = click.Option(
    ["--table"],
    metavar="FILE",
    expose_value=False,
    help="A table of your own statistic, whose NAME is optional.",
)


class TakesTable(click.Command):
    """The table is read first, since each of its parameters is an option."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        lenient = {"ignore_unknown_options": True, "allow_extra_args": True}
        finder = click.Command(
            ctx.info_name, lenient, params=[click.Option(["--table"])], add_help_option=False
        )
        if (path := finder.make_context(ctx.info_name, list(args)).params["table"]) is not None:
            ctx.meta[_ENTRY] = table_file.read(Path(path))
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        usual = super().get_params(ctx)
        taken = {flag for one in usual for flag in one.opts}
        keys = [one.name for one in ctx.meta[_ENTRY].parameters] if _ENTRY in ctx.meta else []
        flags = {f"--{key.replace('_', '-')}": key for key in keys}
        own = [_OwnOption(flag, key) for flag, key in flags.items() if flag not in taken]
        return [*usual[:-1], *own, _OPTION, usual[-1]]


class _OwnOption(click.Option):
    """Its value goes round the command's arguments, any of whose names it may share."""

    def __init__(self, flag: str, key: str) -> None:
        def keep(ctx: click.Context, option: click.Parameter, texts: tuple[str, ...]) -> None:
            ctx.meta.setdefault(_VALUES, {})[key] = texts

        super().__init__(
            [flag, f"own_{key}"], multiple=True, metavar="VALUE", expose_value=False, callback=keep
        )


def refuse_table(ctx: click.Context, option: click.Parameter, text: str | None) -> None:
    if text is not None:
        raise ValueError(f"`critvals {ctx.info_name}` {NEEDS_FUNCTION}")


def own_table() -> Tabulated | None:
    return click.get_current_context().meta.get(_ENTRY)


def with_own(options: dict[str, Any]) -> dict[str, Any]:
    return options | click.get_current_context().meta.get(_VALUES, {})


def entry_named(name: str | None, warn: bool = True) -> Statistic:
    """The table's statistic, if there is one, or else the catalog's."""
    if not (entry := own_table()):
        if name is None:
            raise click.UsageError("Missing argument 'NAME'.")
        return find(name)
    if name not in (None, entry.name):
        raise ValueError(f"{entry.table.path} holds {entry.name!r}, not {name!r}")
    if warn and not entry.report.fits:
        click.echo(f"warning: in {entry.table.path}, {entry.report._misfit}", err=True)
    return entry
