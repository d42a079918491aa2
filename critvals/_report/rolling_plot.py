"""The picture of a rolling test: its statistic against its critical value, window by window."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from critvals._distribution.plots import new_figure
from critvals._words import printable

_TICKS = 5


def draw_path(labels: Any, columns: Mapping[str, np.ndarray], title: str, level: float, ax: Any) -> None:
    """`labels` is a pandas index, or a list of texts."""
    ax = new_figure().axes[0] if ax is None else ax
    time, values = time_axis(labels, ax), columns["statistic"]
    ax.plot(time, values, color="C0", linewidth=1.2, marker="." if len(time) < 30 else "", label="statistic")
    for key, label in (
        ("critical_value", f"{100 * level:g}% value of one window"),
        ("lower_critical_value", None),
    ):
        if key in columns:
            # A lone window has no line.
            style = {"linestyle": "--", "linewidth": 1, "marker": "_" if len(time) < 30 else ""}
            ax.plot(time, columns[key], color="black", label=label, **style)
    if (reject := columns["reject"]).any():
        ax.plot(time[reject], values[reject], ".", color="C3", markersize=4, label="rejects")
    # A dollar sign in a column's name must not start a formula.
    ax.set_title(title, parse_math=False, fontsize="medium")
    ax.set(xlabel="end of the window", ylabel="statistic")
    ax.spines[["top", "right"]].set_visible(False)
    # Leave room for the legend.
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, top + 0.12 * (top - bottom))
    ax.legend(frameon=False, fontsize="small", ncols=3, loc="upper center", columnspacing=1)


def time_axis(labels: Any, ax: Any) -> np.ndarray:
    """Dates and numbers are their own places. Other labels mark a few positions."""
    labels = labels.to_timestamp() if hasattr(labels, "to_timestamp") else labels
    if hasattr(labels, "dtype") and labels.dtype.kind in "iufM":
        return np.asarray(labels)
    ticks = np.unique(np.linspace(0, len(labels) - 1, _TICKS).astype(int))
    ax.set_xticks(ticks, [printable(str(labels[tick])) for tick in ticks], parse_math=False)
    return np.arange(len(labels))
