"""The models of a panel with several variables, under the nulls of its tests.

Levels are [variable, unit, date], with zeros where a unit is absent. A model is made of parts, each of which
is a `PanelModel`. The parts of a unit share their random signs, and so keep their correlations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .dependence import PLACES
from .panel_dynamics import common_root, departures, error_of_slopes
from .panel_model import Fitted, PanelModel, Units, moving, steps_of

# A variable may follow another's shocks, or foresee them, by a date for so many that the units have.
_DATES_A_DELAY, _LONGEST_DELAY = 10, 4
# A relation looks like shocks that cancel, so in short units more of a shock must last than for a unit root.
_LASTING = 0.47
# The errors of a relation stay as far from a walk as those of a stationarity test.
_MARGIN_OF_RELATIONS = 1.5
# Units whose root is nearer to 1 than so much over their length are rebuilt as walks.
_NEAR_A_WALK = 2.0
# A drift or a response counts once it passes what chance gives by so many standard errors.
_CLEAR = 1.5


class SystemModel(NamedTuple):
    """A variable's steps are its `offsets`, and its responses to the parts at dates before and after."""

    parts: Sequence[PanelModel]
    # [delay, unit, variable, part], with no delay in the middle. Without them the parts are the variables.
    responses: np.ndarray | None = None
    # [unit, variable, date], as are the dates at which a step is `random`.
    offsets: np.ndarray = np.empty(0)
    random: np.ndarray = np.empty(0)
    # The variables that are walks, although the test takes their values and not their changes.
    summed: Sequence[int] = ()

    def steps_from(self, parts: np.ndarray) -> np.ndarray:
        """From draws [group, unit, part, date, lane] to the same with variables."""
        if self.responses is None:
            return parts
        reach, lanes = len(self.responses) // 2, parts.shape[-1]
        flat = parts.reshape(*parts.shape[:3], -1)
        steps = self.responses[reach] @ flat
        for delay in range(1, reach + 1):
            steps[..., delay * lanes :] += self.responses[reach + delay] @ flat[..., : -delay * lanes]
            steps[..., : -delay * lanes] += self.responses[reach - delay] @ flat[..., delay * lanes :]
        steps = steps.reshape(len(parts), *self.offsets.shape, lanes)
        steps *= self.random[..., None]
        steps += self.offsets[..., None]
        for variable in self.summed:
            np.cumsum(steps[:, :, variable], axis=2, out=steps[:, :, variable])
        return steps


def walks_model(
    levels: np.ndarray, present: np.ndarray, dynamics: bool, bases: np.ndarray | None = None, rank: int = 0
) -> SystemModel:
    """In each unit the variables are walks, with `rank` relations among them.

    The rows of `bases` [unit, combination, variable] give the walks, and last the relations. Without
    `dynamics` it is the textbook's model, in which each unit keeps the covariance of its changes.
    """
    steps, random, count = np.array([steps_of(one, present) for one in levels]), moving(present), len(levels)
    bases = _in_order_of_persistence(steps * random) if bases is None else bases
    series = bases @ (steps * random).swapaxes(0, 1)
    series[:, count - rank :] = series[:, count - rank :].cumsum(axis=2) * random[:, None]
    means = series.sum(axis=2, keepdims=True) / random.sum(axis=1)[:, None, None]
    series -= means * random[:, None]
    # Each series is taken net of those before it, so no choice of units or of combinations changes the draws.
    roots = np.linalg.qr(series.swapaxes(1, 2)).R.swapaxes(1, 2)
    roots *= np.sign(np.diagonal(roots, axis1=1, axis2=2))[:, None] / random.sum(axis=1)[:, None, None] ** 0.5
    series, means = np.linalg.solve(roots, series), np.linalg.solve(roots, means)
    if dynamics:
        parts, responses, drifts = _triangular(series, means[..., 0], present, rank)
    else:
        parts = [_normal_part(present, random)] * count
        responses, drifts = np.tile(np.eye(count), (1, len(present), 1, 1)), 0 * means[..., 0]
    responses = roots @ responses
    if rank:
        # The steps of a relation are the changes of its errors.
        responses = np.pad(responses, ((1, 1), (0, 0), (0, 0), (0, 0)))
        responses[1:, :, -rank:] = np.diff(responses[:, :, -rank:], axis=0)
    responses, each = np.linalg.solve(bases, responses), np.tile(random[:, None], (1, count, 1))
    offsets = np.where(each, responses.sum(axis=0) @ drifts[..., None], steps.swapaxes(0, 1))
    return SystemModel(_in_step(parts), responses, offsets, each)


def _in_order_of_persistence(changes: np.ndarray) -> np.ndarray:
    """Put y last, and the others in an order that follows from the data."""
    later, earlier = changes[..., 1:], changes[..., :-1]
    persistence = (np.vecdot(later, earlier) / np.vecdot(changes, changes)).mean(axis=1)
    order = [*(1 + np.argsort(-persistence[1:])), 0]
    return np.tile(np.eye(len(changes))[order], (changes.shape[1], 1, 1))


def _normal_part(present: np.ndarray, random: np.ndarray) -> PanelModel:
    model, _ = Units(1.0 * random, random, 0, None).model(present)
    return model


def _uncertain_part(units: Units, present: np.ndarray) -> tuple[PanelModel, Fitted]:
    """An error in the common slopes moves all units alike, so the draws must have such errors too."""
    part, fitted = units.model(present)
    errors = error_of_slopes(units.lots_of_errors(), slopes := part.slopes.mean(axis=0))
    if errors.size and units.margin is None:
        # They must not take the draws past the bound that keeps the model from mimicking a relation.
        errors *= np.clip((slopes.sum() - units.least_sum) / np.linalg.norm(errors.sum(axis=0)), 0, 1)
    return part._replace(slope_errors=errors), fitted


def _triangular(
    series: np.ndarray, means: np.ndarray, present: np.ndarray, rank: int
) -> tuple[list[PanelModel], np.ndarray, np.ndarray]:
    """Each of the series [unit, series, date] responds to the parts before it, and adds one of its own.

    Return the parts, the responses, and the parts' drifts [unit, part].
    """
    (units, count, dates), random = series.shape, moving(present)
    reach = int(np.clip(np.median(random.sum(axis=1)) // _DATES_A_DELAY, 1, _LONGEST_DELAY))
    delays = reach + np.outer(np.arange(1, reach + 1), [1, -1]).ravel()
    responses, drifts = np.zeros((2 * reach + 1, units, count, count)), np.zeros((units, count))
    parts, own, means = [], np.zeros((units, dates, count)), means.copy()
    for place in range(count):
        is_walk, earlier = place < count - rank, own[..., :place]
        regression = Units(
            series[:, place], random, 1, None if is_walk else _MARGIN_OF_RELATIONS, earlier, _LASTING
        )
        regression.find_dynamics()
        if place:
            padded = np.pad(earlier, ((0, 0), (reach, reach), (0, 0)))
            moved = np.dstack([padded[:, 2 * reach - delay :][:, :dates] for delay in delays.tolist()])
            slopes = _pooled_slopes(*regression.products_with(moved), 2 * place)
            responses[delays, :, place, :place] = slopes.reshape(units, -1, place).swapaxes(0, 1)
            regression.steps = regression.steps - np.vecdot(moved, slopes[:, None]) * random
            regression.find_dynamics()
        part, fitted = _uncertain_part(regression, present)
        responses[reach, :, place, : place + 1] = np.column_stack([fitted.on_given, np.ones(units)])
        own[..., place] = regression.steps - fitted.terms - np.vecdot(earlier, fitted.on_given[:, None])
        means[:, place] -= np.vecdot(responses[:, :, place, :place].sum(axis=0), means[:, :place])
        drifts[:, place] = _clear_drifts(means[:, place], part, own[..., place]) if is_walk else 0
        parts.append(part)
    return parts, responses, drifts


def _pooled_slopes(products: np.ndarray, free: np.ndarray, own: int) -> np.ndarray:
    """Regress the last column on the others. Units may differ in their first so many slopes."""
    weights = np.append(np.zeros(products.shape[1] - 1), 1)
    # Each pass weighs the units by the variances that the one before left them.
    for _ in range(2):
        scaled = products * (free / (products @ weights @ weights))[:, None, None]
        total = scaled.sum(axis=0)
        weights[:-1] = -np.linalg.lstsq(total[:-1, :-1], total[:-1, -1])[0]
    common = -weights[:-1]
    # Slopes that are mere noise would make a test timid.
    size, count = common @ total[:-1, :-1] @ common, len(common)
    kept = (_beyond_chance(size, count, 2 * count) / max(size, 1e-300)) ** 0.5
    return kept * common + departures((scaled @ weights)[:, :-1], scaled[:, :-1, :-1], own)


def _clear_drifts(means: np.ndarray, part: PanelModel, changes: np.ndarray) -> np.ndarray:
    """Keep of the units' mean changes what goes beyond chance, in their mean and in their spread.

    A drift moves the law of every unit alike, and so does a drift that the draws have and the data lack.
    """
    rows = (part.residuals != 0).sum(axis=1)
    variances = np.square(part.residuals).sum(axis=1) / rows / np.square(1 - part.slopes.sum(axis=1))
    of_factor = np.square(part.factor_residuals).sum() / rows.max() / np.square(1 - part.factor_slopes.sum())
    errors = np.sqrt((variances + of_factor * np.square(part.loadings.sum(axis=1))) / rows)
    centre, spread = (ratios := means / errors).mean(), ratios.var()
    # The variance of the mean ratio, as far as the units are correlated.
    shared = np.square((changes / np.linalg.norm(changes, axis=1, keepdims=True)).mean(axis=0)).sum()
    chance = (1 - shared) * np.mean(rows / (rows - 3))
    common = np.sign(centre) * _beyond_chance(centre**2, shared, 2 * shared**2) ** 0.5
    own = _beyond_chance(spread, chance, 2 * chance**2 / len(means))
    return errors * (common + (ratios - centre) * (own / max(spread, 1e-300)) ** 0.5)


def _beyond_chance(value: float, chance: float, variance: float) -> float:
    """Return the excess over `chance`: none if it is within the noise, and nearly all if it is far beyond."""
    excess = value - chance
    return excess - _CLEAR**2 * variance / excess if excess > _CLEAR * variance**0.5 else 0.0


def _in_step(parts: Sequence[PanelModel]) -> list[PanelModel]:
    """Line up the parts' factors, so that the shocks which reach most units at one date get one sign."""
    from scipy.linalg import block_diag

    usual = np.array([np.median(part.places) for part in parts], int)
    shifts = usual.max() - usual
    length = max(shift + len(part.factor_residuals) for shift, part in zip(shifts, parts, strict=True))
    # The errors of their slopes are independent, so each part takes other signs for them.
    errors = np.split(
        block_diag(*(part.slope_errors for part in parts)),
        np.cumsum([len(part.slope_errors) for part in parts])[:-1],
    )
    return [
        part._replace(
            slope_errors=own,
            factor_residuals=np.pad(
                part.factor_residuals, (shift, length - shift - len(part.factor_residuals))
            ),
            places=part.places + shift,
        )
        for shift, own, part in zip(shifts, errors, parts, strict=True)
    ]


class _Variable(NamedTuple):
    part: PanelModel
    offsets: np.ndarray
    random: np.ndarray
    is_walk: bool


def _of_any_persistence(
    levels: np.ndarray, present: np.ndarray, powers: int, related: bool, dynamics: bool
) -> _Variable:
    """Model the first variable beside the others, which stay as they are. Its units may be `related`."""
    units = Units(levels[0], present, powers, 0.0, np.moveaxis(levels[1:], 0, 2))
    if not dynamics:
        deviations = np.sqrt(np.square(units.fitted().residuals).sum(axis=1) / present.sum(axis=1))
        part = _normal_part(present, present)._replace(residuals=present * deviations[:, None])
        return _Variable(part, levels[0] - units.fitted().errors, present, False)
    if is_walk := common_root(units.lots_of_errors()) > 1 - _NEAR_A_WALK / units.length:
        steps = np.dstack([steps_of(one, present) for one in levels])
        units = Units(steps[..., 0], moving(present), 1, None, steps[..., 1:])
    units.find_dynamics(with_factor=related)
    part, fitted = _uncertain_part(units, present)
    explained, terms = np.vecdot(units.given, fitted.on_given[:, None]), fitted.terms
    if is_walk:
        changes, means = (
            (units.steps - explained - terms) * units.random,
            terms.sum(axis=1) / units.random.sum(axis=1),
        )
        terms = _clear_drifts(means, part, changes)[:, None]
    offsets = np.where(units.random, terms + explained, units.steps)
    return _Variable(part if related else part._replace(share=0.0), offsets, units.random, is_walk)


def model_without_causality(
    levels: np.ndarray, present: np.ndarray, powers: int, dynamics: bool
) -> SystemModel:
    """Each variable follows its own past alone."""
    parts, offsets, random, are_walks = zip(
        *(_of_any_persistence(one[None], present, powers, True, dynamics) for one in levels), strict=True
    )
    # A factor that reached one variable sooner than another would be causality. And the variables keep their
    # correlation only if they share their signs with other units in the same draws.
    at_once, share = np.arange(PLACES) == PLACES // 2, min(part.share for part in parts)
    parts = [
        one._replace(loadings=one.loadings * at_once[: one.loadings.shape[1]], share=share) for one in parts
    ]
    responses, summed = np.eye(len(levels))[None, None], np.flatnonzero(are_walks).tolist()
    return SystemModel(
        _in_step(parts), responses, np.stack(offsets, axis=1), np.stack(random, axis=1), summed
    )


def model_of_independent_units(
    levels: np.ndarray, present: np.ndarray, powers: int, dynamics: bool
) -> SystemModel:
    """The errors of y are independent between units. The regressors stay as they are."""
    y, count = _of_any_persistence(levels, present, powers, False, dynamics), len(levels)
    offsets, random = np.stack([y.offsets, *levels[1:]], axis=1), np.stack([y.random] * count, axis=1)
    return SystemModel([y.part], np.eye(count, 1)[None, None], offsets, random, [0] if y.is_walk else [])
