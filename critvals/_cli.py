"""The ``critvals`` command. Its options come from the catalog."""

import dataclasses
import itertools
import json
import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import click

import critvals

from ._catalog import STATISTICS, find
from ._text import aligned

_PARAMETERS = {
    parameter.name: parameter
    for entry in STATISTICS.values()
    for parameter in entry.parameters
    if parameter.axes < 2
}
_WORDS = {"true": True, "false": False, "none": None}


def _value(text: str) -> Any:
    for number in int, float:
        try:
            return number(text)
        except ValueError:
            pass
    return _WORDS.get(text.lower(), text)


def _values(texts: Sequence[str]) -> list[Any]:
    return [_value(part.strip()) for text in texts for part in text.split(",") if text]


def _grid(options: dict[str, Sequence[str]]) -> list[dict[str, Any]]:
    """Every combination of the values given for the statistic's parameters."""
    lists = {key for key, parameter in _PARAMETERS.items() if parameter.axes}
    choices = {
        key: [_values([text.strip("[]")]) for text in texts] if key in lists else _values(texts)
        for key, texts in options.items()
        if texts
    }
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]


def _distribution_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [
        *(
            click.option(
                f"--{key.replace('_', '-')}",
                key,
                multiple=True,
                metavar="VALUE",
                # A yes-or-no option on its own means yes.
                **({"is_flag": False, "flag_value": "true"} if isinstance(parameter.default, bool) else {}),
            )
            for key, parameter in _PARAMETERS.items()
        ),
        click.option(
            "--tail", type=click.Choice(["left", "right", "both"]), help="By default the test's own."
        ),
        click.option("--method", multiple=True, metavar="auto|exact|table|simulate"),
        click.option("--reps", multiple=True, metavar="N", help="Replications, if the law is simulated."),
        click.option("--seed", multiple=True, metavar="N", help="Seed, if the law is simulated."),
        _json_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


_json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def _without_infinities(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _without_infinities(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_infinities(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _print_json(value: Any) -> None:
    click.echo(json.dumps(_without_infinities(value), indent=2))


def _print_rows(rows: list[list[str]], align: Callable[[str, int], str]) -> None:
    click.echo(aligned(rows, align))


def _about(law: critvals.Distribution, tail: str | None) -> dict[str, Any]:
    return {"name": law.name, "params": dict(law.params), "tail": tail or law.tail, "method": law.method}


@click.group(no_args_is_help=False)
@click.version_option(critvals.__version__)
def _commands() -> None:
    """Critical values and p-values for the non-standard statistics of time-series econometrics."""


# A negative statistic looks like an option.
@_commands.command("pvalue", context_settings={"ignore_unknown_options": True})
@click.argument("name")
@click.argument("statistics", nargs=-1, required=True)
@_distribution_options
def _pvalue(
    name: str, statistics: tuple[str, ...], tail: Any, as_json: bool, **options: Sequence[str]
) -> None:
    """Print the p-value of each observed value of the statistic NAME.

    `critvals list NAME` shows its parameters.
    """
    observed = []
    for text in statistics:
        if text.startswith("--"):
            find(name).parse({text[2:].partition("=")[0]: None})
        try:
            observed.append(float(text))
        except ValueError:
            raise ValueError(f"the statistic {text!r} is not a number") from None
    params, *others = _grid(options)
    if others:
        raise ValueError("pvalue takes one value for each option; `critvals table` takes several")
    law = critvals.distribution(name, **params)
    results = [
        {
            **_about(law, tail),
            "statistic": x,
            "pvalue": law.pvalue(x, tail),
            "log_pvalue": law.log_pvalue(x, tail),
            "extrapolated": law.extrapolated(x),
        }
        for x in observed
    ]
    if as_json:
        _print_json(results if len(results) > 1 else results[0])
        return
    for result in results:
        click.echo(f"{result['pvalue']:.6g}")
        if result["extrapolated"]:
            click.echo(
                f"note: {result['statistic']} lies beyond the simulated range, so this is extrapolated",
                err=True,
            )


@_commands.command("table")
@click.argument("name")
@click.option("--level", "--levels", "levels", multiple=True, default=["0.01,0.05,0.1"], show_default=True)
@_distribution_options
def _table(name: str, levels: tuple[str, ...], tail: Any, as_json: bool, **options: Sequence[str]) -> None:
    """Print critical values of the statistic NAME, with their standard errors.

    Any option takes several values, as in --nobs 25,50,inf: each combination gets a row. An option that
    is itself a list, such as --ma 0.5,0.2, is repeated instead.
    """
    sizes = _values(levels)
    results = [
        {
            **_about(law, tail),
            "levels": sizes,
            "critical_values": law.critical_value(sizes, tail).tolist(),
            "stderr": law.stderr(sizes, tail).tolist(),
        }
        for law in (critvals.distribution(name, **params) for params in _grid(options))
    ]
    if as_json:
        _print_json(results)
        return
    keys = list(dict.fromkeys(key for result in results for key in result["params"]))
    rows = [[*keys, *(f"{100 * level:g}%" for level in sizes), "method"]]
    for result in results:
        shown = {
            key: "inf" if key == "nobs" and value is None else value
            for key, value in result["params"].items()
        }
        pairs = zip(result["critical_values"], result["stderr"], strict=True)
        numbers = [
            f"{value:#.5g} ({'extrapolated' if math.isnan(error) else f'{error:.1g}'})"
            for value, error in pairs
        ]
        rows.append([*(str(shown.get(key, "")) for key in keys), *numbers, result["method"]])
    _print_rows(rows, str.rjust)


@_commands.command("list")
@click.argument("name", required=False)
@_json_option
def _list(name: str | None, as_json: bool) -> None:
    """List the statistics, or show the parameters and coverage of NAME."""
    names = [find(name).name] if name else list(STATISTICS)
    entries = list(map(critvals.catalog().__getitem__, names))
    if as_json:
        _print_json([dataclasses.asdict(entry) for entry in entries])
    elif name:
        (entry,) = entries
        click.echo(f"{entry.name}: {entry.summary}")
        rows = [["null", entry.null], ["tail", entry.tail]]
        rows += [[f"--{key.replace('_', '-')}", allowed] for key, allowed in entry.parameters.items()]
        _print_rows(rows + [[method, text] for method, text in entry.coverage.items()], str.ljust)
    else:
        _print_rows([[entry.name, entry.tail, entry.summary] for entry in entries], str.ljust)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run a command. Any error is one line on standard error, with exit status 2."""
    try:
        _commands(arguments, prog_name="critvals", standalone_mode=False)
    except click.Abort:
        sys.exit(130)
    except (click.ClickException, ValueError, ArithmeticError) as error:
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        hint = " See `critvals --help`." if isinstance(error, click.UsageError) else ""
        click.echo(f"critvals: error: {' '.join(message.split())}{hint}", err=True)
        sys.exit(2)
