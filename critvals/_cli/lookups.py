"""The commands that print what a law says."""

import dataclasses
import math
from collections.abc import Iterable, Sequence
from typing import Any

import click

import critvals
from critvals._distribution.queries import distribution_of
from critvals._export.grids import critical_cells, parameter_columns, row_of
from critvals._export.selection import grid_of, require_known
from critvals._lookup.listing import in_words
from critvals._report.formats import aligned, json_text
from critvals._statistics import STATISTICS, find
from critvals._words import printable

from .options import (
    choices_of,
    combinations,
    json_option,
    law_options,
    levels_option,
    one_combination,
    tail_option,
    values_of,
)
from .own_table import TakesTable, entry_named, own_table, refuse_table, with_own


# A negative statistic looks like an option.
@click.command(cls=TakesTable, context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, required=True, metavar="NAME STATISTICS...")
@law_options
@tail_option
@click.option(
    "--measure", is_flag=True, help="Add the standard error, and sample a far tail instead of extrapolating."
)
@json_option
def pvalue(words: tuple[str, ...], tail: Any, measure: bool, as_json: bool, **options: Sequence[str]) -> None:
    """Print the p-value of each observed value of the statistic NAME.

    `critvals list NAME` shows its parameters.
    """
    has_name = not own_table() or (len(words) > 1 and not _is_number(words[0]))
    entry, statistics = entry_named(words[0] if has_name else None), words[has_name:]
    if not statistics:
        raise click.UsageError("Missing argument 'STATISTICS...'.")
    for text in statistics:
        if text.startswith("--"):
            entry.parse({text[2:].partition("=")[0]: None})
        if not _is_number(text):
            raise ValueError(f"the statistic {text!r} is not a number")
    law = distribution_of(entry, **one_combination(with_own(options), entry.parameters, "pvalue"))
    results = [_pvalue_of(law, float(text), tail, measure) for text in statistics]
    if as_json:
        click.echo(json_text(results if len(results) > 1 else results[0]))
        return
    for result in results:
        click.echo(f"{result['pvalue']:.6g}" + (f" ({result['stderr']:.1g})" if measure else ""))
        if result["extrapolated"]:
            click.echo(
                f"note: {result['statistic']} lies beyond the simulated range, so this is extrapolated",
                err=True,
            )


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True


def _pvalue_of(law: critvals.Distribution, x: float, tail: Any, measure: bool) -> dict[str, Any]:
    result = {
        "name": law.name,
        "params": dict(law.params),
        "tail": tail or law.tail,
        "method": law.method,
        "statistic": x,
        "pvalue": law.pvalue(x, tail),
        "log_pvalue": law.log_pvalue(x, tail),
        "extrapolated": law.extrapolated(x),
    }
    if measure:
        p, result["stderr"], result["method"] = law.tail_probability(x, tail)
        if result["method"] == "splitting":
            result.update(pvalue=p, log_pvalue=math.log(p), extrapolated=False)
    return result


@click.command(cls=TakesTable)
@click.argument("name", required=False)
@levels_option
@law_options
@tail_option
@json_option
def table(
    name: str | None, levels: tuple[str, ...], tail: Any, as_json: bool, **options: Sequence[str]
) -> None:
    """Print critical values of the statistic NAME, with their standard errors.

    Any option takes several values, as in --nobs 25,50,inf: each combination gets a row. An option that
    is itself a list, such as --ma 0.5,0.2, is repeated instead. An ARDL order of several numbers takes
    brackets, as in --order [2,0,3].
    """
    entry, sizes, options = entry_named(name), values_of(levels), with_own(options)
    laws: Iterable[critvals.Distribution]
    if entry.custom:
        require_known([entry], choices := choices_of(options, entry.parameters))
        laws = grid_of(entry, choices)
    else:
        laws = (distribution_of(entry, **params) for params in combinations(options, entry.parameters))
    results = [row_of(law, sizes, tail) for law in laws]
    if as_json:
        click.echo(json_text(results))
        return
    keys, values = parameter_columns(results)
    rows = [[*keys, *(f"{100 * level:g}%" for level in sizes), "method"]]
    for result, shown in zip(results, values, strict=True):
        rows.append([*shown, *critical_cells(result, _with_error, " and "), result["method"]])
    click.echo(aligned(rows))


def _with_error(value: float, error: float) -> str:
    return f"{value:#.5g} ({'extrapolated' if math.isnan(error) else f'{error:.1g}'})"


@click.command()
@click.argument("name")
@click.option("--table", hidden=True, is_eager=True, expose_value=False, callback=refuse_table)
@click.option("--root", "roots", multiple=True, required=True, help="One or several, as in 0.95,0.9.")
@click.option("--level", type=float, default=0.05, show_default=True)
@law_options
@tail_option
@json_option
def power(
    name: str, roots: tuple[str, ...], level: float, tail: Any, as_json: bool, **options: Sequence[str]
) -> None:
    """Print how often the unit-root or cointegration test NAME rejects when the root is not 1."""
    params = one_combination(options, find(name).parameters, "power")
    rows = [
        {"root": root, "power": critvals.power(name, level, root=root, tail=tail, **params)}
        for root in values_of(roots)
    ]
    cells = [["root", "power"], *([f"{row['root']:g}", f"{row['power']:.3f}"] for row in rows)]
    click.echo(json_text(rows) if as_json else aligned(cells))


@click.command("list", cls=TakesTable)
@click.argument("name", required=False)
@json_option
def listing(name: str | None, as_json: bool) -> None:
    """List the statistics, or show the parameters, coverage and sources of NAME."""
    table = own_table()
    statistics = [entry_named(name)] if name or table else list(STATISTICS.values())
    entries = list(map(in_words, statistics))
    if table:
        entries = [dataclasses.replace(entries[0], coverage={"table": printable(table.report.coverage)})]
    if as_json:
        click.echo(json_text([dataclasses.asdict(entry) for entry in entries]))
    elif name or table:
        (entry,) = entries
        click.echo(f"{entry.name}: {entry.summary}")
        rows = [["null", entry.null], ["tail", entry.tail]]
        rows += [[f"--{key.replace('_', '-')}", allowed] for key, allowed in entry.parameters.items()]
        rows += [[method, text] for method, text in entry.coverage.items()]
        rows += [[f"test --{key.replace('_', '-')}", allowed] for key, allowed in entry.options.items()]
        if entry.options and statistics[0].on_data.has_bootstrap:
            rows.append(["test --method", "also 'bootstrap', with --scheme, --reps and --seed"])
        rows += [["source", source] for source in entry.sources]
        click.echo(aligned(rows, str.ljust) + (f"\n{table.report}" if table else ""))
    else:
        click.echo(aligned([[entry.name, entry.tail, entry.summary] for entry in entries], str.ljust))
