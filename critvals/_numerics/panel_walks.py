"""The model of a panel whose variables are walks, under the nulls of the cointegration tests."""

import numpy as np

from .dependence import persistence_of
from .panel_dynamics import departures
from .panel_model import PanelModel, Units, moving, steps_of
from .panel_system import (
    CLEAR,
    SystemModel,
    beyond_chance,
    clear_drifts,
    in_step,
    normal_part,
    uncertain_part,
)

# A variable may follow another's shocks, or foresee them, by a date for so many that the units have.
_DATES_A_DELAY, _LONGEST_DELAY = 10, 4
# The errors of a relation stay as far from a walk as those of a stationarity test.
_MARGIN_OF_RELATIONS = 1.5
# A false drift of y makes a test reject too often, and a missed one only makes it timid.
_CLEAR_IN_Y = 4.0


class _Part(Units):
    # A relation looks like shocks that cancel, so more of a shock must last than for a unit root.
    lasting = 0.47
    # With so many slopes to find, a turbulent spell that is blurred would pass for some of them.
    values_a_variance = 40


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
        parts = [normal_part(present, random)] * count
        responses, drifts = np.tile(np.eye(count), (1, len(present), 1, 1)), 0 * means[..., 0]
    responses = roots @ responses
    if rank:
        # The steps of a relation are the changes of its errors.
        responses = np.pad(responses, ((1, 1), (0, 0), (0, 0), (0, 0)))
        responses[1:, :, -rank:] = np.diff(responses[:, :, -rank:], axis=0)
    responses, each = np.linalg.solve(bases, responses), np.tile(random[:, None], (1, count, 1))
    offsets = np.where(each, responses.sum(axis=0) @ drifts[..., None], steps.swapaxes(0, 1))
    return SystemModel(in_step(parts), responses, offsets, each)


def _in_order_of_persistence(changes: np.ndarray) -> np.ndarray:
    """Put y last, and the others in an order that follows from the data."""
    persistence = persistence_of(changes).mean(axis=1)
    order = [*(1 + np.argsort(-persistence[1:])), 0]
    return np.tile(np.eye(len(changes))[order], (changes.shape[1], 1, 1))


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
        regression = _Part(series[:, place], random, 1, None if is_walk else _MARGIN_OF_RELATIONS, earlier)
        regression.find_dynamics()
        if place:
            padded = np.pad(earlier, ((0, 0), (reach, reach), (0, 0)))
            moved = np.dstack([padded[:, 2 * reach - delay :][:, :dates] for delay in delays.tolist()])
            slopes = _pooled_slopes(*regression.products_with(moved), 2 * place)
            responses[delays, :, place, :place] = slopes.reshape(units, -1, place).swapaxes(0, 1)
            regression.steps = regression.steps - np.vecdot(moved, slopes[:, None]) * random
            regression.find_dynamics()
        part, fitted = uncertain_part(regression, present)
        responses[reach, :, place, : place + 1] = np.column_stack([fitted.on_given, np.ones(units)])
        own[..., place] = regression.steps - fitted.terms - np.vecdot(earlier, fitted.on_given[:, None])
        means[:, place] -= np.vecdot(responses[:, :, place, :place].sum(axis=0), means[:, :place])
        if is_walk:
            clear = _CLEAR_IN_Y if place == count - 1 else CLEAR
            drifts[:, place] = clear_drifts(means[:, place], part, own[..., place], clear)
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
    kept = (beyond_chance(size, count, 2 * count) / max(size, 1e-300)) ** 0.5
    return kept * common + departures((scaled @ weights)[:, :-1], scaled[:, :-1, :-1], own)
