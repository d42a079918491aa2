"""Pictures of what a test dates: the series with its breaks, episodes or wave, and its statistic's path.

A trace is what a result keeps of its sample, and an episode a start and a stop in it.
"""

import itertools
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from critvals._distribution.plots import new_figure
from critvals._numerics.arrays import runs_of
from critvals._spec.parameters import Params
from critvals._spec.test import DatePath, Resampling
from critvals._words import date_in_words, pvalue_equals

from .date_facts import path_of, pictures_of, supported_breaks
from .rolling_plot import time_axis
from .values import is_extrapolated

if TYPE_CHECKING:
    from .result import Result

_FOUND = "C3"
_MOST_DATES_NAMED = 4
_BREAKS = {
    True: ("break", {"color": _FOUND, "linestyle": "--"}),
    False: ("not significant: best fit", {"color": "0.5", "linestyle": ":"}),
}


class _Labels:
    """Text labels, each spelled out only when it is asked for."""

    def __init__(self, trace: Params) -> None:
        self.labels, self.rows = trace["labels"], trace["rows"]

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, place: int) -> str:
        row = int(self.rows[place])
        return date_in_words(row if self.labels is None else self.labels[row])


def _start(trace: Params, episodes: Sequence[tuple[int, int]], ax: Any) -> tuple[Any, np.ndarray]:
    ax, labels, rows = new_figure().axes[0] if ax is None else ax, trace["labels"], trace["rows"]
    kind = str(getattr(labels, "dtype", ""))
    has_scale = kind.startswith(("period", "datetime64", "int", "uint", "float"))
    time = time_axis(rows if labels is None else labels[rows] if has_scale else _Labels(trace), ax)
    for count, (start, stop) in enumerate(episodes):
        label = None if count else "explosive episode"
        ax.axvspan(time[start], time[stop - 1], color=_FOUND, alpha=0.2, linewidth=0.5, label=label)
    # The same span for every picture of one result.
    ax.set_xlim(time[0], time[-1])
    ax.set_xlabel("row" if labels is None else "")
    return ax, time


def _finish(ax: Any, title: str, ylabel: str) -> Any:
    # A dollar sign in a user's text must not start a formula.
    ax.set_title(title, parse_math=False, fontsize="medium")
    ax.set_ylabel(ylabel, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    if ax.get_legend_handles_labels()[0]:
        # Leave room for the legend.
        bottom, top = ax.get_ylim()
        ax.set_ylim(bottom, top + 0.18 * (top - bottom))
        legend = ax.legend(fontsize="small", ncols=3, loc="upper left", columnspacing=1, edgecolor="none")
        for text in legend.get_texts():
            text.set_parse_math(False)
    return ax


def draw_series(
    trace: Params,
    episodes: Sequence[tuple[int, int]],
    supported: Sequence[bool],
    level: float,
    title: str,
    ax: Any,
    details: Mapping[str, Any] = MappingProxyType({}),
) -> Any:
    """Breaks that are not `supported` are only the best fit. The `details` may have a wave."""
    (ax, time), names, places = _start(trace, episodes, ax), trace["names"], trace["breaks_after"]
    for name, values in zip(names, trace["series"].T, strict=True):
        # A legend leaves out a label that starts with an underscore.
        ax.plot(time, values, linewidth=1.2, label=f" {name}" if names[1:] else None)
    if "wave" in details:
        ax.plot(time, details["wave"], color=_FOUND, label=f"fitted wave, frequency {details['frequency']}")
    for side, (words, style) in _BREAKS.items():
        own = [place for place, one in zip(places, supported, strict=True) if one == side]
        dates = ", ".join(_Labels(trace)[place] for place in own)
        label = f"{words} after {dates}" if len(own) <= _MOST_DATES_NAMED else words
        for count, place in enumerate(own):
            ax.axvline(time[place], linewidth=1, label=None if count else label, **style)
    for count, (first, last) in enumerate(itertools.compress(trace.get("intervals", ()), supported)):
        band = None if count else f"{100 * (1 - level):g}% interval"
        ax.axvspan(time[first], time[last], color=_FOUND, alpha=0.15, linewidth=0, label=band)
    return _finish(ax, title, "" if names[1:] else names[0])


def draw_dates(result: "Result", kind: str, ax: Any) -> Any:
    """Draw the series of a result, or its path."""
    trace, described, kinds = result._trace, path_of(result), pictures_of(result)
    if not trace or kind not in kinds:
        raise ValueError(f"this result of {result.name} has no {kind} to draw: use kind={kinds[0]!r}")
    runs = runs_of(result.details["path"] > result.details["boundary"]) if result.episodes else []
    episodes = [(start, stop) for start, stop in runs if stop - start >= result.settings["min_duration"]]
    title = f"{result.name}: {result.statistic:.4g}, {pvalue_equals(result.pvalue, is_extrapolated(result))}"
    if kind == "series":
        return draw_series(trace, episodes, supported_breaks(result), result.level, title, ax, result.details)
    assert described
    path, boundary = result.details["path"], _boundary(result, trace, described)
    ax, time = _start(trace, episodes, ax)
    # A lone date has no line.
    ax.plot(time, path, color="C0", linewidth=1.2, marker="." if np.isfinite(path).sum() < 30 else "")
    what = " of each date" if described.boundary else " of the mean" if described.averaged else ""
    style = {"color": "black", "linestyle": "--", "linewidth": 1}
    ax.plot(time, boundary, label=f"{100 * result.level:g}% critical value{what}", **style)
    if described.mirrored:
        ax.plot(time, -boundary, **style)
    if described.averaged:
        ax.axhline(result.statistic, color="C0", linestyle=":", label="the statistic, a mean of the path")
    return _finish(ax, title, described.label)


def _boundary(result: "Result", trace: Params, described: DatePath) -> np.ndarray:
    law, details = result.distribution, result.details
    if "boundary" in details:
        return details["boundary"]
    if described.boundary:
        # A bubble test that does not reject needs these draws for the picture alone.
        resampling = (
            Resampling(*(details[key] for key in Resampling._fields)) if "scheme" in details else None
        )
        return described.boundary(trace["series"], trace["settings"], result.level, resampling)
    assert law._statistic
    return (
        np.full(len(trace["series"]), law.critical_value(result.level, law._statistic.tail))
        * trace["widening"]
    )
