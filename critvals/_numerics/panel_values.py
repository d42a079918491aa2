"""The models of a panel whose test takes the values themselves, which may be stationary or walks."""

from typing import NamedTuple

import numpy as np

from .dependence import PLACES
from .panel_dynamics import common_root
from .panel_model import PanelModel, Units, moving, steps_of
from .panel_system import SystemModel, clear_drifts, in_step, normal_part, uncertain_part

# Units whose root is nearer to 1 than so much over their length are rebuilt as walks.
_NEAR_A_WALK = 2.0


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
        fitted = units.fitted()
        deviations = np.sqrt(np.square(fitted.residuals).sum(axis=1) / present.sum(axis=1))
        part = normal_part(present, present)._replace(residuals=present * deviations[:, None])
        return _Variable(part, levels[0] - fitted.errors, present, False)
    if is_walk := common_root(units.lots_of_errors()) > 1 - _NEAR_A_WALK / units.length:
        steps = np.dstack([steps_of(one, present) for one in levels])
        units = Units(steps[..., 0], moving(present), 1, None, steps[..., 1:])
    units.find_dynamics(with_factor=related)
    part, fitted = uncertain_part(units, present)
    explained, terms = np.vecdot(units.given, fitted.on_given[:, None]), fitted.terms
    if is_walk:
        changes = (units.steps - explained - terms) * units.random
        terms = clear_drifts(terms.sum(axis=1) / units.random.sum(axis=1), part, changes)[:, None]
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
    # The parts come in an order that follows from the data, so that of the causing series does not matter.
    order = [0, *sorted(range(1, len(parts)), key=lambda place: _persistence(parts[place].residuals))]
    return SystemModel(
        in_step([parts[place] for place in order]),
        np.eye(len(parts))[None, None, :, order],
        np.stack(offsets, axis=1),
        np.stack(random, axis=1),
        np.flatnonzero(are_walks).tolist(),
    )


def _persistence(residuals: np.ndarray) -> float:
    return float(np.vdot(residuals[:, 1:], residuals[:, :-1]) / np.vdot(residuals, residuals))


def model_of_independent_units(
    levels: np.ndarray, present: np.ndarray, powers: int, dynamics: bool
) -> SystemModel:
    """The errors of y are independent between units. The regressors stay as they are."""
    y, count = _of_any_persistence(levels, present, powers, False, dynamics), len(levels)
    offsets, random = np.stack([y.offsets, *levels[1:]], axis=1), np.stack([y.random] * count, axis=1)
    return SystemModel([y.part], np.eye(count, 1)[None, None], offsets, random, [0] if y.is_walk else [])
