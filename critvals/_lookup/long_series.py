"""The law of a long series: the limit, and a share of what sets a shorter series apart from it.

Past some length each quantile differs from its limit by a multiple of (lags + 1)/nobs. One short stand-in
measures that multiple for every longer series, so the cost stops growing.
"""

import math
from typing import NamedTuple

import numpy as np

from critvals._laws.law import Law
from critvals._laws.scales import Scale
from critvals._numerics.shortening import shortened
from critvals._numerics.terms import Terms
from critvals._spec.lag_rules import RULES
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._storage.tables import chosen_folder
from critvals._surface import COARSE_LEVELS, ERROR_LEVELS, Basis, Region, Surface, case_of, point_of

from .simulated import simulated_surface
from .tabulated import tabulated_law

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
# Fewer draws could not measure the outermost quantiles.
_LEAST_REPS = 100_000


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


def is_long(statistic: Statistic, params: Params) -> bool:
    if not (statistic.simulation and params.get("nobs") and statistic.simulation.shortens(params)):
        return False
    slopes = _series(params) * _load(params, _lags(params))
    return bool(params["nobs"] > max(2 * stand_in_rows(params), _LEAST_ROWS_PER_SLOPE * slopes))


class _Part(NamedTuple):
    weight: float
    law: Law


class _Laws(NamedTuple):
    """The laws of shorter series, and of the limit, for one request."""

    statistic: Statistic
    reps: int | None
    seed: int

    def without_lags(self, params: Params, nobs: int | None) -> Params:
        option = _option(params)
        kept = {key: 0 if key == option else value for key, value in params.items() if key != f"max_{option}"}
        return self.statistic.parse(kept | {"nobs": nobs})

    def at_hand(self, params: Params) -> Law | None:
        exact = self.statistic.exact_at(params)
        if exact and not exact.slow(params):
            return exact.law(params)
        return tabulated_law(self.statistic, params, chosen_folder())

    def own(self, params: Params, weight: float = 1) -> Law:
        """A law that counts for half or less needs only a quarter of the draws."""
        assert self.statistic.simulation
        reps = self.reps or max(
            self.statistic.simulation.default_reps // (4 if weight <= 0.5 else 1), _LEAST_REPS
        )
        return self.at_hand(params) or simulated_surface(
            self.statistic, params, reps, self.seed, fresh_signs=True
        ).law(*point_of(params))

    def base(self, params: Params, nobs: int) -> Law:
        """The limit, with as much of its correction without lags as is known."""
        limit = self.without_lags(params, None)
        known = self.at_hand(self.without_lags(params, nobs)) or self.at_hand(limit)
        return known or simulated_surface(self.statistic, limit, self.reps, self.seed).law(nobs, 0)


def corrected_limit(statistic: Statistic, params: Params, reps: int | None, seed: int) -> Surface:
    assert statistic.simulation
    laws, nobs, rows = _Laws(statistic, reps, seed), params["nobs"], stand_in_rows(params)
    own = _own_terms(params, rows)
    plain = {key: value for key, value in params.items() if key not in own}
    parts = [_Part(1, laws.base(plain, nobs))]
    if _series(params) ** 2 * params.get("period", 1) * _load(params, _lags(params)) > _NEGLIGIBLE * nobs:
        stand_in, weight = _stand_in(plain, rows)
        parts += [
            _Part(weight, laws.own(statistic.parse(stand_in), weight)),
            _Part(-weight, laws.base(plain, rows)),
        ]
    if own:
        parts += [
            _Part(sign, laws.own(laws.without_lags(plain | terms, rows)))
            for sign, terms in ((1, own), (-1, {}))
        ]
    levels = COARSE_LEVELS[np.minimum(COARSE_LEVELS, 1 - COARSE_LEVELS) * (reps or math.inf) >= 10]
    return _sum_of(parts, statistic, params, levels, statistic.simulation.stored_scale(has_lags=False))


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


def _sum_of(
    parts: list[_Part], statistic: Statistic, params: Params, levels: np.ndarray, scale: Scale
) -> Surface:
    values = [weight * scale.forward(law.quantile(levels, False)) for weight, law in parts]
    errors = [
        weight
        * law.quantile_error(ERROR_LEVELS, False)
        / scale.stretch(scale.forward(law.quantile(ERROR_LEVELS, False)))
        for weight, law in parts
    ]
    nobs, lags = point_of(params)
    return Surface(
        name=statistic.name,
        case=case_of(params),
        region=Region(nobs, nobs, lags, lags),
        basis=Basis(np.zeros((1, 3))),
        scale=scale.name,
        levels=tuple(levels.tolist()),
        coefficients=np.sum(values, axis=0)[None],
        error_levels=tuple(ERROR_LEVELS.tolist()),
        # Each part is like a batch of its own.
        deviations=np.array(errors).T[None],
        replications=0,
    )
