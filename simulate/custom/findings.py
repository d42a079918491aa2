"""What the draws say of a user's surface, and of the statistic's limit."""

import math
from collections.abc import Sequence

import numpy as np

from critvals._custom.laws import law_of
from critvals._custom.report import LEVEL_KEYS, LEVELS
from critvals._laws import normal, pointwise
from critvals._spec.parameters import Params
from critvals._surface import Surface

from .sketch import draws_in
from .surfaces import Drawn

_LOWER = [0.001, 0.01, 0.025, 0.05, 0.1, 0.25]
_PROBABILITIES = np.array([*_LOWER, 0.5, *(1 - p for p in reversed(_LOWER))])
# At 5%, as for the shipped tables. Beside it comes noise, which may fail so many of the sound tables.
_TOLERANCE, _FALSE_ALARMS = 0.001, 0.005
# For p-values above 0.5.
_TOLERANCE_ELSEWHERE = 0.01
# The largest sizes that show a limit span at least the first ratio, and at most the second.
_LEAST_SPAN, _MOST_SPAN = 2, 16
# Laws near their limit as 1/nobs or its root. One that slows down less than at this power shows none.
_SLOWEST = 0.25
# A slower drift is no matter: in interquartile ranges, for each e-fold of nobs.
_LEAST_DRIFT = 0.04


def rejections(surface: Surface, fresh: Drawn) -> Params:
    """A row of the report."""
    recipe, nobs = fresh.probe.recipe, fresh.probe.nobs
    law, sizes = law_of(surface, recipe.tail, nobs), np.divide(LEVELS, 2 if recipe.tail == "both" else 1)
    below, above = (fresh.shares_below(law.quantile(sizes, upper)) for upper in (False, True))
    rates = below * (recipe.tail != "right") + (1 - above) * (recipe.tail != "left")
    error = pointwise.critical_value_error(law, 0.05, recipe.tail)
    return {
        **recipe.params,
        "nobs": nobs,
        **dict(zip(LEVEL_KEYS, rates.tolist(), strict=True)),
        "5% stderr": error,
    }


def worst_error(surface: Surface, drawn: Drawn, laws: int) -> tuple[float, str]:
    """As a share of its allowance, and in words. So many `laws` are checked in all."""
    law, p, reps = surface.law(drawn.probe.nobs, 0), _PROBABILITIES, draws_in(drawn.sketches)
    quantiles, deviation = law.quantile(p, False), np.sqrt(p * (1 - p))
    # Where a surface is far out, its density is no guide to its own noise, which is at most that of one size.
    own = np.fmin(law.quantile_error(p, False) * law.density(quantiles) / deviation, reps**-0.5)
    errors = -normal.ppf(np.array(_FALSE_ALARMS / (2 * laws * len(p))))
    decides_nothing = {"left": p > 0.5, "right": p < 0.5, "both": p < 0}[drawn.probe.recipe.tail]
    tolerance = np.where(decides_nothing, _TOLERANCE_ELSEWHERE, _TOLERANCE)
    allowed = tolerance / math.sqrt(0.05 * 0.95) + errors * np.hypot(own, reps**-0.5)
    found = drawn.shares_below(quantiles).clip(0, 1)
    # On this scale the noise of a share is close to normal, even far out, and does not depend on the level.
    shares = np.nan_to_num(2 * np.abs(np.arcsin(found**0.5) - np.arcsin(p**0.5)) / allowed, nan=np.inf)
    at = shares.argmax()
    side, tail, share = ("below", p[at], found[at]) if p[at] <= 0.5 else ("above", 1 - p[at], 1 - found[at])
    words = f"{share:.2%} of the draws lie {side} the table's {100 * tail:.3g}% point"
    return float(shares[at]), f"for {drawn.probe.label}, {words} (± {(allowed * deviation)[at]:.2%} allowed)"


def drift_of(data: Sequence[Drawn]) -> str | None:
    """How the law keeps moving with nobs, in words; "" if it settles, and None if the sizes cannot tell."""
    logs = np.log([one.probe.nobs for one in data])
    if (span := min(np.ptp(logs), math.log(_MOST_SPAN))) < math.log(_LEAST_SPAN):
        return None
    places = [np.abs(logs[-1] - share * span - logs).argmin() for share in (1, 0.5, 0)]
    if len(set(places)) < len(places):
        return None
    lower, median, upper = np.array(
        [np.interp([0.25, 0.5, 0.75], data[at].levels, data[at].quantiles) for at in places]
    ).T
    spread, steps = upper - lower, np.diff(logs[places])
    # Each of the two moves has about this standard error.
    noise = 1.7 / math.sqrt(draws_in(data[0].sketches)) / steps[-1]

    def keeps_moving(moves: np.ndarray) -> bool:
        early, late = np.abs(moves) / steps
        return bool(late > max(6 * noise, _LEAST_DRIFT, early * math.exp(-_SLOWEST * span / 2)))

    own = data[0].probe.recipe.params
    case = f"with {', '.join(f'{key}={value}' for key, value in own.items())}, " if own else ""
    if keeps_moving(growth := np.diff(np.log(spread))):
        return f"{case}its spread goes as nobs to the power {round(growth[-1] / steps[-1] * 20) / 20:g}"
    if keeps_moving(np.diff(median) / np.sqrt(spread[1:] * spread[:-1])):
        moves = (f"{median[place]:.3g} at nobs={data[at].probe.nobs}" for place, at in enumerate(places))
        return f"{case}its median is {', '.join(moves)}"
    return ""
