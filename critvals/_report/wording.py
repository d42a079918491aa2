"""A test's options, its search and the source of its law, as a report words them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from critvals._numerics.arrays import brief
from critvals._spec.lag_rules import has_rule, searched_option
from critvals._spec.parameters import Params
from critvals._statistics import STATISTICS
from critvals._words import date_in_words

from .values import shown_settings

if TYPE_CHECKING:
    from .result import Result

_CORRECTED = "the limit with a fitted correction"
_SOURCES = {
    "exact": "exact law",
    "table": "table",
    "limit": _CORRECTED,
    "simulate": "simulation",
    "convolution": "convolution of the units' laws",
}
_OWN_DESIGN = {"fixed": "these fixed columns", "X": "these regressors", "break_dates": "these dates"}
# No table was simulated on more rows than this.
_LONGEST_TABULATED = 10_000


def rule_in_words(name: str, settings: Params) -> str:
    if not (option := searched_option(settings)):
        panel = STATISTICS[name].panel if name in STATISTICS else None
        source = "the number of dates" if panel and panel.joint else "the data"
        return f", chosen from {source}" if settings.get("lags") == "auto" else ""
    rule, most = settings[option], settings[f"max_{option}"]
    if not most:
        return ""
    choice = STATISTICS[name].lag_choice if name in STATISTICS else None
    span = f"from {choice.least if choice else 0} to {most}"
    if option == "order" and not settings.get("min_order"):
        span = f"up to {most}"
    return f", chosen by {'the t rule' if rule == 't-stat' else rule.upper()} {span}"


def method_in_words(result: "Result") -> str:
    law, settings, params = result.distribution, result.settings, dict(result.distribution.params)
    if law._is_custom:
        params, settings = {"nobs": params["nobs"]}, {}
    search, as_given = _search_in(params), settings.get("max_lags") and not has_rule(params)
    if law.method == "bootstrap":
        # Each draw goes through the whole test.
        search = search or ("this lag search" if as_given else "")
        drawn = "{scheme} bootstrap, {reps:,} draws from seed {seed}".format_map(result.details)
        if rows_drawn := result.details.get("stand_in_rows"):
            return f"{drawn}, on {rows_drawn:,} rows with this sample's dynamics and path of variance"
        return f"{drawn}, each with {search}" if search else drawn
    unrepeated = "; it takes the chosen lags as given, and does not repeat the search" if as_given else ""
    rows = "for this sample size" if params.get("nobs") or params.get("X") is not None else "in the limit"
    if "units" in params:
        rows = "for these units and periods" if params["nobs"] else "for these units, in the limit"
    own = (words for key, words in _OWN_DESIGN.items() if params.get(key) is not None and len(params[key]))
    *first, last = filter(None, [rows, *own, search])
    source = getattr(law._law, "approximation", "") or _SOURCES[law.method]
    if law.method == "table" and (params.get("nobs") or 0) > _LONGEST_TABULATED:
        source = f"table: {_CORRECTED}"
    return f"{source}, {', '.join(first)}{' and ' if first else ''}{last}{unrepeated}"


def methods_in_words(tests: Iterable["Result"], between: str = "; ") -> str:
    """Name each of their methods once."""
    return between.join(dict.fromkeys(map(method_in_words, tests)))


def options_in_words(settings: Params, without: Sequence[str] = ()) -> str:
    shown = (key for key, value in settings.items() if key not in without and _is_set(value))
    return ", ".join(f"{key}={brief(_rounded(settings[key]))}" for key in shown)


def options_of(result: "Result", *hidden: str) -> str:
    """Word the options of a result, but for `hidden` ones and those that have a line of their own."""
    law, without = result.distribution, ("lags", "max_lags", *hidden)
    if law._is_custom:
        without = ()
    else:
        without += (
            ("order", "max_order", "min_order")
            if searched_option(result.settings) == "order"
            else ("min_order",)
        )
        # A bootstrap rebuilds the regressors as the data have them.
        without += ("bound",) if law.method == "bootstrap" else ()
    tail = None if has_own_tail(result) else law.tail
    return options_in_words(shown_settings(result) | {"tail": tail}, without)


def has_own_tail(result: "Result") -> bool:
    entry = result.distribution._statistic
    return not entry or entry.tail == result.distribution.tail


def span_in_words(episode: Mapping[str, Any]) -> str:
    return f"{date_in_words(episode['first'])} to {date_in_words(episode['last'])}"


def _search_in(params: Params) -> str:
    if params.get("lags") == "auto":
        return "this bandwidth rule"
    if option := searched_option(params):
        return "this lag search" if option == "lags" else "this order search"
    return "this date search" if params.get("estimate_shifts") or params.get("estimate_breaks") else ""


def _is_set(value: Any) -> bool:
    return value is not None and not (isinstance(value, tuple) and not value)


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(round(item, 4) if isinstance(item, float) else item for item in value)
    return value
