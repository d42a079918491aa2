"""The ``critvals`` command."""

import sys
from collections.abc import Sequence

import click

import critvals
from critvals._extras import MissingExtra

from . import cache, lookups, papers, plotting, procedures, tables, testing
from .console import spell_what_cannot_be_shown


@click.group(
    no_args_is_help=False,
    commands=[
        lookups.pvalue,
        lookups.table,
        lookups.power,
        lookups.listing,
        testing.test,
        papers.unit_root_table,
        papers.ardl_table,
        papers.rank_table,
        papers.panel_cointegration_table,
        procedures.integration_order,
        procedures.adf_strategy,
        procedures.root_interval,
        procedures.select_breaks,
        procedures.rolling,
        plotting.plot,
        tables.export,
        tables.verify,
        cache.cache,
    ],
)
@click.version_option(critvals.__version__)
def _commands() -> None:
    """Critical values and p-values for the non-standard statistics of time-series econometrics."""


def _fail(message: str) -> None:
    click.echo(f"critvals: error: {' '.join(message.split())}", err=True)
    sys.exit(2)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Any error is one line on standard error, with exit status 2."""
    spell_what_cannot_be_shown()
    try:
        _commands(arguments, prog_name="critvals", standalone_mode=False)
    except click.Abort as abort:
        # click takes any EOFError for the user's Ctrl-D, but no command reads the keyboard.
        if isinstance(abort.__cause__, EOFError):
            _fail(f"a file ended too soon: {abort.__cause__}")
        sys.exit(130)
    except OSError as error:
        _fail(f"{f'{error.filename}: ' if error.filename else ''}{error.strerror or error}")
    except (click.ClickException, ValueError, ArithmeticError, MissingExtra) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        hint = " See `critvals --help`." if isinstance(error, click.UsageError) else ""
        _fail(message + hint)
