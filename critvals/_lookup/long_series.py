"""The law of a long series: the limit, and a share of what sets a shorter series apart from it.

Past some length each quantile differs from its limit by a multiple of (lags + 1)/nobs. One short stand-in
measures that multiple for every longer series, so the cost stops growing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from critvals._laws.law import Law
from critvals._laws.simulated import SimulatedLaw
from critvals._numerics.shortening import shortened
from critvals._numerics.terms import Terms
from critvals._spec.lag_rules import RULES
from critvals._spec.parameters import Params
from critvals._spec.statistic import LIMIT_ROWS, Statistic
from critvals._storage.tables import chosen_folder
from critvals._surface import COARSE_LEVELS, point_of

from .simulated import simulated_surface
from .tabulated import tabulated_law
from .weighted import weighted_law

# `make sizes` checks these against simulations of the whole length.
_LEAST_ROWS, _ROWS_PER_SLOPE, _ROWS_PER_SEASON, _ROWS_PER_FIXED = 1000, 10, 50, 100
_USUAL_LAGS, _LEAST_ROWS_PER_SLOPE = 6, 5
# Below this load a row, the correction would move a 5% test by less than 0.01 points.
_NEGLIGIBLE = 3e-4
# The t rule keeps each lag that it tries with this probability. The square of a kept t ratio is 4.4 on
# average, so that lag counts for so many more.
_KEPT, _SELECTION = 0.1, 3.4
# These rules have larger effects, which fade later. MAIC favours the lags that weaken the test.
_SLOWNESS = {"t-stat": 2, "maic": 3}
# These measure quantiles to a level of 0.0005, and at an eighth of its weight a law needs no more.
_FEWEST_REPS = 25_000

# Finds any other law, by whichever route.
LawOf: TypeAlias = Callable[[str | Statistic, Params], Law]


def _series(params: Params) -> int:
    return int(params.get("dim", 1) + params.get("exog", 0) + params.get("regressors", 0))


def _option(params: Params) -> str:
    return "order" if "regressors" in params else "lags"


def _lags(params: Params) -> int:
    """The longest, or the most that a rule may choose."""
    lags: int | tuple[int, ...] = params.get(f"max_{_option(params)}") or params.get(_option(params)) or 0
    return max(lags) if isinstance(lags, tuple) else lags


def _load(params: Params, lags: int) -> float:
    """1 more than the regression's lags, on average. A criterion picks few, whatever its maximum."""
    if params.get("lags") == "t-stat":
        return 1 + lags + (_SELECTION - (1 - _KEPT) / _KEPT) * (1 - (1 - _KEPT) ** lags)
    if params.get("lags") in RULES:
        return _SLOWNESS.get(params["lags"], 1) * (1 + min(lags, _USUAL_LAGS))
    return 1 + lags


def stand_in_rows(params: Params) -> int:
    """So many that terms of the second order no longer count, and in whole cycles."""
    period, fixed = params.get("period", 1), params["fixed"].shape[1] if "fixed" in params else 0
    lags = _lags(params) if _option(params) == "order" else min(_lags(params), _USUAL_LAGS)
    rows = max(
        _LEAST_ROWS * _SLOWNESS.get(params.get("lags", ""), 1),
        _ROWS_PER_SLOPE * _series(params) ** 1.5 * (lags + 1),
        _ROWS_PER_SEASON * period,
        _ROWS_PER_FIXED * _series(params) * fixed,
    )
    return int(math.ceil(rows / (2 * period)) * 2 * period)


def _has_stand_in(statistic: Statistic, params: Params) -> bool:
    if not (statistic.simulation and params.get("nobs") and statistic.simulation.long.shortens(params)):
        return False
    slopes = _series(params) * _load(params, _lags(params))
    return bool(params["nobs"] > max(2 * stand_in_rows(params), _LEAST_ROWS_PER_SLOPE * slopes))


class _Laws(NamedTuple):
    """The laws of shorter series, and of the limit, for one request."""

    statistic: Statistic
    reps: int | None
    seed: int
    law_of: LawOf

    def without_lags(self, params: Params, nobs: int | None) -> Params:
        option = _option(params)
        kept = {key: 0 if key == option else value for key, value in params.items() if key != f"max_{option}"}
        return self.statistic.parse(kept | {"nobs": nobs})

    def at_hand(self, params: Params) -> Law | None:
        exact = self.statistic.exact_at(params)
        if exact and not (exact.slow(params) or exact.pointwise(params)):
            return exact.law(params)
        return tabulated_law(self.statistic, params, chosen_folder())

    def own(self, params: Params, weight: float = 1) -> Law:
        """The less a law counts for, the fewer draws it needs."""
        assert self.statistic.simulation
        usual = self.statistic.simulation.default_reps
        reps = self.reps or (usual if weight > 1 / 2 else usual // 4 if weight > 1 / 8 else _FEWEST_REPS)
        return self.at_hand(params) or simulated_surface(
            self.statistic, params, reps, self.seed, fresh_signs=True
        ).law(*point_of(params))

    def base(self, params: Params, nobs: int) -> Law:
        """The limit, with as much of its correction without lags as is known."""
        assert self.statistic.simulation
        long = self.statistic.simulation.long
        limit = self.without_lags(params, LIMIT_ROWS if long.shrinks else None)
        if known := self.at_hand(self.without_lags(params, nobs)) or self.at_hand(limit):
            return known
        if long.limit:
            return long.limit(self.statistic.name, limit, self.law_of)
        law = simulated_surface(self.statistic, limit, self.reps, self.seed).law(nobs, 0)
        shift = math.log(LIMIT_ROWS / nobs)
        return weighted_law(self.statistic, [(1, law)], _levels(self.reps), shift) if long.shrinks else law


def corrected_limit(
    statistic: Statistic, params: Params, reps: int | None, seed: int, law_of: LawOf
) -> SimulatedLaw | None:
    """None unless the series is long."""
    if own := statistic.long_parts(params):
        parts = [(part.weight, law_of(part.statistic, part.params)) for part in own]
    elif _has_stand_in(statistic, params):
        parts = _from_stand_in(_Laws(statistic, reps, seed, law_of), params)
    else:
        return None
    return weighted_law(statistic, parts, _levels(reps), sum(part.shift for part in own))


def _levels(reps: int | None) -> np.ndarray:
    return COARSE_LEVELS[np.minimum(COARSE_LEVELS, 1 - COARSE_LEVELS) * (reps or math.inf) >= 10]


def _from_stand_in(laws: _Laws, params: Params) -> list[tuple[float, Law]]:
    nobs, rows = params["nobs"], stand_in_rows(params)
    own = _own_terms(params, rows)
    plain = {key: value for key, value in params.items() if key not in own}
    parts = [(1.0, laws.base(plain, nobs))]
    if _series(params) ** 2 * params.get("period", 1) * _load(params, _lags(params)) > _NEGLIGIBLE * nobs:
        stand_in, weight = _stand_in(plain, rows)
        parts += [
            (weight, laws.own(laws.statistic.parse(stand_in), weight)),
            (-weight, laws.base(plain, rows)),
        ]
    if own:
        parts += [
            (sign, laws.own(laws.without_lags(plain | terms, rows))) for sign, terms in ((1, own), (-1, {}))
        ]
    return parts


def _stand_in(params: Params, rows: int) -> tuple[Params, float]:
    """Its parameters, and the long series' share of its error. It has at least as many lags a row."""
    lags, shorter = _lags(params), params | {"nobs": rows}
    load = _load(params, lags) * rows / params["nobs"]
    if "lags" not in params:
        return shorter, rows / params["nobs"]
    # A seasonal test feels its lags cycle by cycle.
    least = max(_USUAL_LAGS, 2 * params.get("period", 1) * (_series(params) == 1))
    fewer = next(one for one in range(min(lags, least), lags + 1) if _load(params, one) >= load)
    return shorter | {"max_lags" if "max_lags" in params else "lags": fewer}, load / _load(params, fewer)


def _own_terms(params: Params, rows: int) -> Params:
    """What no limit knows of, as it would be in a series without lags that has so many rows."""
    own, nobs = Params(), params["nobs"]
    if isinstance(params.get("drift"), float):
        own["drift"] = params["drift"] * math.sqrt(nobs / rows)
    if "fixed" in params:
        terms = Terms.of(params)
        columns, others = terms.columns(nobs), terms.powers + terms.period - 1
        short = shortened(columns[:, others:], columns[:, :others], rows)
        # A regression of differences loses the first value.
        own["fixed"] = np.pad(short, ((len(params["fixed"]) > nobs, 0), (0, 0))) if short.size else None
    return own
