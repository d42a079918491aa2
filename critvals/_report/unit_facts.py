"""How the result of a panel test words its units."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from critvals._spec.panel import Panel
from critvals._words import as_range, date_in_words, printable, shown_pvalue

from .page import Row

# Beyond this, a report leaves the units to `details`.
_MOST_LISTED = 30
AS_PRINTED = "as in papers: for many independent units"


def _share_their_dates(units: Sequence[Mapping[str, Any]]) -> bool:
    return len({(unit["first"], unit["last"], unit["values"]) for unit in units}) == 1


def unit_table(units: Sequence[Mapping[str, Any]]) -> list[Row]:
    if len(units) > _MOST_LISTED or "statistic" not in units[0]:
        return []
    dates = () if _share_their_dates(units) else ("first", "last")
    return [
        {key: date_in_words(unit[key]) for key in ("unit", *dates)}
        | {key: unit[key] for key in ("lags", "statistic")}
        | {"pvalue": shown_pvalue(unit["pvalue"])}
        for unit in units
    ]


def sample_in_words(units: Sequence[Mapping[str, Any]]) -> str:
    lengths = [unit["values"] for unit in units]
    if _share_their_dates(units):
        first, last = (date_in_words(units[0][end]) for end in ("first", "last"))
        return f"{len(units):,} units, balanced: {first} to {last}, {lengths[0]} values each"
    each = lengths[0] if len(set(lengths)) == 1 else as_range(tuple(lengths))
    return f"{len(units):,} units, unbalanced: {each} values each"


def variables_in_words(details: Mapping[str, Any]) -> str:
    y, *others = map(printable, details.get("variables", [""]))
    return f"{y} on {', '.join(others)}" if others else ""


def z_in_words(details: Mapping[str, Any]) -> str:
    z = f"{details['z']:.3f} (normal p-value {shown_pvalue(details['z_pvalue'], digits=3)})"
    tilde = f"; Z-bar tilde is {details['z_tilde']:.3f}" if "z_tilde" in details else ""
    return f"{z}, {AS_PRINTED}{tilde}"


def meaning_in_words(panel: Panel, rejects: bool) -> str:
    return f"{'the rejection says' if rejects else 'a rejection would say'} that {panel.rejection}"


def unit_facts(panel: Panel, details: Mapping[str, Any], level: float) -> list[tuple[str, str]]:
    units = details["units"]
    if not panel.tests_units:
        return [("correlation", f"{details['mean_correlation']:.2f}, the mean over all pairs of units")]
    count = sum(unit["pvalue"] <= level for unit in units)
    alone = (
        f"{count:,} of the {len(units):,} {'rejects' if count == 1 else 'reject'} alone at {100 * level:g}%, "
        f"where chance would give {level * len(units):.3g}"
    )
    before = ", before the cross-section mean allows for it" if panel.with_mean else ""
    return [("units", alone), ("dependence", dependence_in_words(details, before))]


def dependence_in_words(details: Mapping[str, Any], remark: str = "") -> str:
    if math.isnan(details["cd"]):
        return "unknown, as no two units share enough dates"
    pvalue = f"{details['cd_pvalue']:.2g}" if details["cd_pvalue"] else "below 1e-300"
    correlation = f"with a mean correlation of {details['mean_correlation']:.2f}"
    return f"Pesaran's CD is {details['cd']:.2f} (p-value {pvalue}), {correlation}{remark}"
