"""A test's options, its search and the source of its law, as a report words them."""

from collections.abc import Mapping, Sequence
from typing import Any

from critvals._distribution.distribution import Distribution
from critvals._numerics.arrays import brief
from critvals._spec.lag_rules import has_rule, searched_option
from critvals._spec.parameters import Params
from critvals._statistics import STATISTICS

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
        return ", chosen from the data" * (settings.get("lags") == "auto")
    rule, most = settings[option], settings[f"max_{option}"]
    choice = STATISTICS[name].lag_choice if name in STATISTICS else None
    span = f"up to {most}" if option == "order" else f"from {choice.least if choice else 0} to {most}"
    return f", chosen by {'the t rule' if rule == 't-stat' else rule.upper()} {span}"


def method_in_words(law: Distribution, settings: Params, details: Mapping[str, Any]) -> str:
    params = dict(law.params)
    if law._is_custom:
        params, settings = {"nobs": params["nobs"]}, {}
    search, as_given = _search_in(params), settings.get("max_lags") and not has_rule(params)
    unrepeated = "; it takes the chosen lags as given, and does not repeat the search" * bool(as_given)
    if law.method == "bootstrap":
        drawn = "{scheme} bootstrap, {reps:,} draws from seed {seed}".format_map(details)
        return drawn + f", each with {search}" * bool(search) + unrepeated
    rows = "for this sample size" if params.get("nobs") or params.get("X") is not None else "in the limit"
    if "units" in params:
        rows = "for these units and periods" if params["nobs"] else "for these units, in the limit"
    own = (words for key, words in _OWN_DESIGN.items() if params.get(key) is not None and len(params[key]))
    *first, last = filter(None, [rows, *own, search])
    source = getattr(law._law, "approximation", "") or _SOURCES[law.method]
    if law.method == "table" and (params.get("nobs") or 0) > _LONGEST_TABULATED:
        source = f"table: {_CORRECTED}"
    return f"{source}, {', '.join(first)}{' and ' * bool(first)}{last}{unrepeated}"


def plain_values(settings: Params) -> Params:
    return {key: value.tolist() if hasattr(value, "tolist") else value for key, value in settings.items()}


def options_in_words(settings: Params, without: Sequence[str] = ()) -> str:
    shown = (key for key, value in settings.items() if key not in without and _is_set(value))
    return ", ".join(f"{key}={brief(_rounded(settings[key]))}" for key in shown)


def _search_in(params: Params) -> str:
    if params.get("lags") == "auto":
        return "this bandwidth rule"
    dates = params.get("estimate_shifts") or params.get("estimate_breaks")
    searches = {
        "lags": "this lag search",
        "order": "this order search",
        None: "this date search" * bool(dates),
    }
    return searches[searched_option(params)]


def _is_set(value: Any) -> bool:
    return value is not None and not (isinstance(value, tuple) and not value)


def _rounded(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(round(item, 4) if isinstance(item, float) else item for item in value)
    return value
