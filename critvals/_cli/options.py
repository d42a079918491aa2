"""Options that come from the catalog."""

import itertools
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import click

from critvals._inference.bootstrap import SCHEME
from critvals._lookup.routes import ROUTE_OPTIONS
from critvals._spec.parameters import NOBS, Parameter
from critvals._statistics import STATISTICS

Command = Callable[..., None]
Options = Mapping[str, Sequence[str]]

_LAW_PARAMETERS = [parameter for entry in STATISTICS.values() for parameter in entry.parameters]
_TEST_OPTIONS = [option for entry in STATISTICS.values() for option in entry.options]
_BARE_MEANS_YES: dict[str, Any] = {"is_flag": False, "flag_value": "true"}
_NUMBER_OR_TUPLE = "order"
_WORDS = {"true": True, "false": False, "none": None}

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
tail_option = click.option(
    "--tail", type=click.Choice(["left", "right", "both"]), help="By default the test's own."
)
adjust_option = click.option(
    "--adjust",
    type=click.Choice(["holm", "bh", "none"]),
    default="holm",
    callback=lambda context, option, value: None if value == "none" else value,
    help="For several tests.",
)
levels_option = click.option(
    "--level", "--levels", "levels", multiple=True, default=["0.01,0.05,0.1"], show_default=True
)


def _value(text: str) -> Any:
    for number in int, float:
        try:
            return number(text)
        except ValueError:
            pass
    return _WORDS.get(text.lower(), text)


def values_of(texts: Sequence[str]) -> list[Any]:
    return [_value(part.strip()) for text in texts for part in text.split(",") if text]


def _values_or_tuples(texts: Sequence[str]) -> list[Any]:
    """Brackets make one value of several: 1,[2,0] is 1 and (2, 0)."""
    parts = (part for text in texts if text for part in re.split(r",(?![^\[]*\])", text))
    return [tuple(values_of([part.strip(" []")])) if "[" in part else _value(part.strip()) for part in parts]


def _choices(texts: Sequence[str], axes: int | None) -> list[Any]:
    """`axes` is None for an option that the statistic does not take, and will refuse by name."""
    if axes == 2:
        return [[values_of([row]) for row in text.split(";")] for text in texts]
    return _values_or_tuples(texts) if axes == 0 else [values_of([text.strip("[]")]) for text in texts]


def choices_of(options: Options, declared: Iterable[Parameter]) -> dict[str, list[Any]]:
    """The values given for each option, in the shape that the statistic declares for it.

    A matrix has semicolons between its rows.
    """
    axes = {
        parameter.name: parameter.axes for parameter in (*declared, *ROUTE_OPTIONS.values(), SCHEME, NOBS)
    }
    return {key: _choices(texts, axes.get(key)) for key, texts in options.items() if texts}


def combinations(options: Options, declared: Iterable[Parameter]) -> list[dict[str, Any]]:
    choices = choices_of(options, declared)
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]


def one_combination(options: Options, declared: Iterable[Parameter], command: str) -> dict[str, Any]:
    # Where there can be no second value, a tuple needs no brackets.
    texts = [
        f"[{text}]" if "," in text and "[" not in text else text for text in options.get(_NUMBER_OR_TUPLE, ())
    ]
    found = combinations({**options, _NUMBER_OR_TUPLE: texts}, declared)
    if len(found) != 1:
        raise ValueError(f"{command} takes one value for each option; `critvals table` takes several")
    return found[0]


def together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def options_for(parameters: Iterable[Parameter], on_data: bool = False) -> Callable[[Command], Command]:
    is_switch: dict[str, bool] = {}
    for parameter in parameters:
        is_switch[parameter.name] = is_switch.get(parameter.name) or isinstance(parameter.default, bool)
    if on_data:
        # The options of a file have this one already.
        is_switch.pop("frequency", None)
    options = [
        *(
            click.option(
                f"--{key.replace('_', '-')}",
                key,
                multiple=True,
                metavar="VALUE",
                **(_BARE_MEANS_YES if is_switch[key] else {}),
            )
            for key in is_switch
        ),
        click.option(
            "--method",
            multiple=True,
            metavar="auto|textbook|bootstrap" if on_data else "auto|exact|table|simulate",
            help="Or one route: exact, table, limit or simulate."
            if on_data
            else "Or limit, for a long series.",
        ),
        click.option("--reps", multiple=True, metavar="N", help="Replications, if the law is drawn."),
        click.option("--seed", multiple=True, metavar="N", help="Seed, if the law is drawn."),
    ]
    if on_data:
        options.append(
            click.option("--nobs", multiple=True, metavar="inf", help="The p-value from the limit.")
        )
        options.append(click.option("--scheme", multiple=True, metavar="wild|iid", help="Of the bootstrap."))
    return together(*options)


law_options = options_for(parameter for parameter in _LAW_PARAMETERS if parameter.axes < 2)
# --fixed names columns of the file.
test_options = options_for((option for option in _TEST_OPTIONS if option.name != "fixed"), on_data=True)
