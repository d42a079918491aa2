"""Pictures of a law: its density, its critical values against the sample size, and its power."""

import contextlib
import math
from functools import partial
from typing import Any

import numpy as np

from critvals._extras import require
from critvals._laws import pointwise
from critvals._lookup.power import alternative_of, power_at_roots, power_of
from critvals._lookup.routes import Found, find_law
from critvals._numerics.arrays import brief
from critvals._spec.parameters import Params, choice
from critvals._spec.statistic import Statistic
from critvals._statistics import find
from critvals._words import as_range, pvalue_equals

KIND = choice("kind", ("density", "critical-values", "power"))
_LEVELS = (0.01, 0.05, 0.1)
_REJECT, _OBSERVED = "C3", "black"


def new_figure(panels: int = 1, stacked: bool = False) -> Any:
    columns = 1 if stacked else min(panels, 3 if panels > 4 else 2)
    rows = math.ceil(panels / columns)
    size = (7, 4) if panels == 1 else (max(5 * columns, 7), 3.2 * rows)
    figure = require("matplotlib.pyplot", "plotting").figure(figsize=size, layout="constrained")
    for place in range(panels):
        figure.add_subplot(rows, columns, place + 1)
    return figure


def draw(found: Found, kind: str, x: float | None, level: float, ax: Any) -> Any:
    kind = KIND.parse(kind)
    if x is not None and (kind != "density" or not math.isfinite(x)):
        raise ValueError(f"x={x} is not allowed: only the density marks a statistic, which must be finite")
    if found.method == "bootstrap" and kind != "density":
        raise ValueError(f"a bootstrap's law belongs to one sample, so it has no plot of kind {kind!r}")
    ax = new_figure().axes[0] if ax is None else ax
    if kind == "density":
        _density(found, x, level, ax)
    elif kind == "critical-values":
        _critical_values(found, ax)
    else:
        _power(found, level, ax)
    # A dollar sign in a user's name must not start a formula.
    ax.title.set_parse_math(False)
    ax.spines[["top", "right"]].set_visible(False)
    in_a_row = {"ncols": 5, "loc": "upper center", "columnspacing": 1} if kind == "critical-values" else {}
    ax.legend(frameon=False, fontsize="small", **in_a_row)
    return ax


def _title(found: Found, *hidden: str) -> str:
    if found.statistic and found.statistic.alternative:
        hidden += found.statistic.alternative.keys
    shown = {key: value for key, value in found.params.items() if key not in hidden}
    if found.statistic and found.statistic.panel:
        shown = {key: as_range(value) for key, value in shown.items()}
    words = (
        "the limit" if value is None else f"{key}={brief(value)}"
        for key, value in shown.items()
        if _is_set(key, value)
    )
    title = ", ".join([found.name, *(word.replace("'", "") for word in words)])
    return f"{title}, bootstrap" if found.method == "bootstrap" else title


def _is_set(key: str, value: Any) -> bool:
    return key == "nobs" or not (value is None or (isinstance(value, tuple) and not value))


def _density(found: Found, x: float | None, level: float, ax: Any) -> None:
    law = found.law
    ppf, cdf = partial(pointwise.quantile, law, upper=False), partial(pointwise.probability, law, upper=False)
    share = level / 2 if found.tail == "both" else level
    if share < law.resolution:
        raise ValueError(f"so few draws have no rejection region at {100 * level:g}%: use more reps")
    end = max(min(5e-4, share / 2), law.resolution)
    (first, lower), (last, upper) = (pointwise.quantile(law, [end, share], side) for side in (False, True))
    quartiles = ppf([0.25, 0.75])
    # A heavy tail, or a distant statistic, would squeeze the rest into a corner.
    reach = 5 * np.ptp(quartiles)
    first = max(first, min(quartiles[0] - reach, lower - reach / 5))
    last = min(last, max(quartiles[1] + reach, upper + reach / 5))
    marked = None if x is None else min(max(x, 2 * first - last), 2 * last - first)
    grid = np.linspace(min(first, marked or first), max(last, marked or last), 300)
    grid = np.sort(np.append(grid, [lower, upper]))
    # A simulated density is rough from one quantile to the next, so show its mean over a narrow window.
    half = np.ptp(quartiles) * max(1 / 15, law.resolution**0.2)
    density = np.asarray(
        pointwise.density(law, grid)
        if found.method == "exact"
        else (cdf(grid + half) - cdf(grid - half)) / (2 * half)
    )
    ax.plot(grid, density, color="C0")
    ax.fill_between(grid, density, color="C0", alpha=0.1, linewidth=0)
    regions = {
        "left": [(grid <= lower, f"below {lower:.4g}")],
        "right": [(grid >= upper, f"above {upper:.4g}")],
    }
    for region, words in regions.get(found.tail, regions["left"] + regions["right"]):
        label = f"reject at {100 * level:g}%: {words}"
        ax.fill_between(grid[region], density[region], color=_REJECT, alpha=0.6, linewidth=0, label=label)
    if x is not None:
        p = pointwise.pvalue(law, x, found.tail)
        far = p < 0.5 and pointwise.extrapolated(law, x, at_infinity=False)
        label = f"observed {x:.4g}{' (off the scale)' if marked != x else ''}: {pvalue_equals(p, far)}"
        ax.axvline(marked, color=_OBSERVED, linestyle="-" if marked == x else ":", label=label)
    # Leave room for the legend, and cut off a pole of the density.
    top = 1.35 * min(np.nanmax(density), 8 * pointwise.density(law, ppf(0.5)))
    ax.set(title=_title(found), xlabel="statistic", ylabel="density under the null", ylim=(0, top))


def _critical_values_of(found: Found) -> np.ndarray:
    """Return the critical values as [level, side]."""
    sides = [pointwise.critical_value(found.law, _LEVELS, found.tail)]
    if found.tail == "both":
        sides.append(pointwise.quantile(found.law, np.divide(_LEVELS, 2), False))
    return np.column_stack(sides)


def _critical_values(found: Found, ax: Any) -> None:
    custom = found.statistic and found.statistic.custom
    of_each_unit = any(isinstance(found.params.get(key), tuple) for key in ("nobs", "lags"))
    if "nobs" not in found.params or (("fixed" in found.params or of_each_unit) and not custom):
        raise ValueError(f"this law of {found.name} has no nobs to vary")
    if custom and not custom.plotted_sizes:
        raise ValueError(
            f"a pickle holds one law of {found.name}, and not its function: define it again to vary nobs"
        )
    # A rule's default maximum follows the sample.
    varied = ("nobs",) if custom else ("nobs", "max_lags")
    params, own = (
        {key: value for key, value in found.params.items() if key not in varied},
        found.params["nobs"],
    )
    least, most = (custom and custom.plotted_sizes) or (15, 400 if found.method == "exact" else 2000)
    sizes = np.geomspace(least, most, 40 if found.method == "table" else 10)
    method = "auto" if found.method in ("limit", "convolution") else found.method
    curves: dict[Any, np.ndarray] = {}
    for nobs in [*sorted(set(sizes.round().astype(int).tolist())), None]:
        # Sizes that the law's own route does not cover are left out.
        with contextlib.suppress(ValueError):
            route: Params = {"method": method, "reps": 50_000, "nobs": nobs}
            curves[nobs] = _critical_values_of(find_law(found.statistic or found.name, **params, **route))
    limits = curves.pop(None, None)
    if not curves:
        raise ValueError(f"the {found.method} route has no finite sample size for {_title(found)}")
    for place, level in enumerate(_LEVELS):
        first, *_ = ax.plot(list(curves), [values[place] for values in curves.values()], color=f"C{place}")
        first.set_label(f"{level:.0%}")
        for limit in () if limits is None else limits[place]:
            ax.axhline(limit, color=f"C{place}", linestyle=":", linewidth=1)
    if limits is not None:
        ax.plot([], [], color="0.4", linestyle=":", linewidth=1, label="limits")
    if own:
        marks = _critical_values_of(found).ravel()
        ax.plot([own] * len(marks), marks, "o", color=_OBSERVED, label=f"nobs = {own}")
    ax.set(title=_title(found, *varied), xscale="log", xlabel="nobs", ylabel="critical value")
    ticks = [tick for tick in (20, 50, 100, 200, 500, 1000, 2000) if min(curves) <= tick <= max(curves)]
    ax.set_xticks(ticks, list(map(str, ticks)))
    ax.set_xticks([], minor=True)
    # Leave room for the legend.
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, top + 0.12 * (top - bottom))


def _power(found: Found, level: float, ax: Any) -> None:
    statistic = find(found.statistic or found.name)
    (_against_roots if statistic.against_root else _against_a_walk)(statistic, found, level, ax)
    ax.axhline(level, color="0.6", linestyle=":", linewidth=1)
    ax.set(title=_title(found), ylabel=f"power at {100 * level:g}%", ylim=(0, 1))


def _against_roots(statistic: Statistic, found: Found, level: float, ax: Any) -> None:
    def curve(roots: np.ndarray, reps: int) -> Any:
        return power_at_roots(statistic, level, roots, reps=reps, tail=found.tail, **found.params)

    # Far enough for a power of 95%, or to white noise. The other tail looks for an explosive root.
    cycles = (found.params.get("nobs") or 1) / found.params.get("period", 1)
    explosive = (statistic.tail, found.tail) == ("left", "right")
    ends = (
        1 + np.geomspace(1, 8, 7) / cycles
        if explosive
        else np.maximum(1 - np.geomspace(5, 320, 13) / cycles, 0)
    )
    end = next((root for root in ends if curve(root, 2000) > 0.95), ends[-1])
    grid = np.linspace(1, end, 21)
    ax.plot(grid, curve(grid, 20_000), color="C0", label=found.name)
    ax.set(xlabel="root", xlim=(1, end))


def _against_a_walk(statistic: Statistic, found: Found, level: float, ax: Any) -> None:
    alternative = alternative_of(statistic, "draw its power")
    params = {key: value for key, value in found.params.items() if key not in alternative.keys}

    def curve(c: Any, test: Statistic = statistic, given: Params = params) -> Any:
        finite, local = alternative.keys
        strength = {finite: alternative.in_sample(c, params)} if params["nobs"] else {local: c}
        return power_of(test, level, given | strength)

    # Far enough for a power of 90%, or for as much as a short sample allows.
    reach = next((c for c in np.geomspace(0.01, 100, 21) if curve(c) > 0.9), 100)
    grid = np.linspace(0, reach, 25)
    ax.plot(grid, curve(grid), color="C0", label=found.name)
    if best := alternative.envelope(params):
        ax.plot(
            grid, curve(grid, *best), color=_OBSERVED, linestyle="--", linewidth=1, label="power envelope"
        )
    ax.set(xlabel=alternative.label, xlim=(0, reach))
