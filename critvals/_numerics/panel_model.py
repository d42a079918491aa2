"""The model of a panel under its null. A table is [unit, date], with zeros where a unit is absent."""

from typing import NamedTuple

import numpy as np

from .dependence import PLACES, Factor, common_factor, share_beyond_chance
from .panel_dynamics import Lot, slopes_of_units, within
from .shock_models import least_gain, root_bound
from .terms import Terms
from .variance import row_weights

# However short its units, a panel can tell so much cancelling of their shocks from noise.
_LEAST_GAIN = 0.4
# So many values around a date measure the variance that all units have there.
_VALUES_A_VARIANCE = 100
# It keeps the regression solvable for made-up data, whose factor may be a trend or a wave.
_RIDGE = 1e-13


class PanelModel(NamedTuple):
    """On its own dates, a unit's steps are its `offsets`, an autoregression, and its loadings times a factor.

    The steps are a walk's first value and its changes, or the values of a stationary unit. A shock of the
    autoregression is a residual with a random sign.
    """

    present: np.ndarray
    offsets: np.ndarray
    residuals: np.ndarray
    # [unit, lag]
    slopes: np.ndarray
    # In this share of the draws a unit has signs that the panel shares, and otherwise signs of its own.
    share: float
    # The factor is an autoregression of its own residuals with random signs. It may be empty.
    factor_residuals: np.ndarray
    factor_slopes: np.ndarray
    # As in `Factor`, and [unit, place].
    places: np.ndarray
    loadings: np.ndarray


def panel_model(
    levels: np.ndarray, present: np.ndarray, powers: int, margin: float | None, dynamics: bool = True
) -> PanelModel:
    """The units are walks; or with a `margin`, stationary, with roots as far from 1 as `root_bound` says.

    Without `dynamics` it is the textbook's model, whose residuals are each unit's constant deviation.
    """
    are_walks = margin is None
    steps = steps_of(levels, present) if are_walks else levels * present
    random = _moving(present) if are_walks else present
    # Changes lose their mean even if the test has no trend, or a drift would pass for dynamics.
    units = _Units(steps, random, max(powers - 1, 1) if are_walks else powers, margin)
    factor, slopes = None, np.empty((len(steps), 0))
    if dynamics:
        values = units.fitted(slopes).errors
        units.weights = _weights_of_dates(values, random)
        slopes = units.slopes(values)
        # The few shocks of a factor would outweigh all that the units show of their own dynamics.
        if factor := common_factor(units.fitted(slopes).residuals, values):
            units.factor = factor
            slopes = units.slopes(units.fitted(slopes[:, :0]).errors)
    _, residuals, terms, loadings = units.fitted(slopes)
    if not dynamics:
        residuals = random * np.sqrt(np.square(residuals).sum(axis=1) / random.sum(axis=1))[:, None]
    offsets = np.where(random, terms * (powers > are_walks), steps)
    share = share_beyond_chance(residuals, units.powers + loadings.shape[1])
    # Two units have the same signs only if both take the shared ones.
    own = present, offsets, residuals, slopes, share**0.5
    if not factor:
        return PanelModel(*own, np.empty(0), np.empty(0), np.zeros(len(steps), np.int64), loadings)
    values = factor.shocks[None]
    alone = Lot(values, Terms(units.powers).columns(values.size)[None], row_weights(values.T).T)
    of_factor = _bounded(slopes_of_units([alone]), values.size, margin)
    return PanelModel(*own, _filtered(values, of_factor)[0], of_factor[0], factor.places, loadings)


class _Fitted(NamedTuple):
    # What the regressors leave, and the shocks behind that.
    errors: np.ndarray
    residuals: np.ndarray
    terms: np.ndarray
    loadings: np.ndarray


class _Units:
    """Regresses each unit's `random` steps on powers of time and any factor, with autoregressive errors."""

    def __init__(self, steps: np.ndarray, random: np.ndarray, powers: int, margin: float | None) -> None:
        self.steps, self.lots, self.powers, self.margin = steps, by_length(random), powers, margin
        self.length, self.weights = float(np.median(random.sum(axis=1))), np.ones(steps.shape[1])
        self.factor: Factor | None = None

    def _regressors(self, lot: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        terms = np.tile(Terms(self.powers).columns(lot[1].shape[1]), (len(lot[0]), 1, 1))
        return np.dstack([terms, self.factor.of_units(len(self.weights))[lot]]) if self.factor else terms

    def slopes(self, errors: np.ndarray) -> np.ndarray:
        found = slopes_of_units(
            [Lot(errors[lot], self._regressors(lot), self.weights[lot[1]]) for lot in self.lots]
        )
        order = np.concatenate([units[:, 0] for units, _ in self.lots]).argsort()
        return _bounded(found, self.length, self.margin)[order]

    def fitted(self, slopes: np.ndarray) -> _Fitted:
        """Generalised least squares. Each residual is enlarged by what the fit took from it."""
        errors, residuals, terms = np.zeros((3, *self.steps.shape))
        loadings = np.zeros((len(slopes), PLACES if self.factor else 0))
        for lot in self.lots:
            units, regressors, weights = lot[0][:, 0], self._regressors(lot), self.weights[lot[1]]
            own = slopes[units]
            if own.size:
                # The first value is no shock, and has the variance of all the values.
                weights[:, 0] *= (1 - np.square(own.sum(axis=1)).clip(max=0.95)) ** 0.5
            target, design = _filtered(self.steps[lot], own), _filtered(regressors, own) * weights[..., None]
            products = design.swapaxes(1, 2) @ design
            ridge = _RIDGE * np.eye(design.shape[2]) * (products + 1e-100)
            solver = np.linalg.solve(products + ridge, design.swapaxes(1, 2))
            found = solver @ (weights * target)[..., None]
            leverages = (solver.swapaxes(1, 2) * design).sum(axis=2)
            errors[lot] = self.steps[lot] - (regressors @ found)[..., 0]
            residuals[lot] = _filtered(errors[lot], own) / np.sqrt(1 - leverages.clip(max=0.9))
            terms[lot] = (regressors[..., : self.powers] @ found[:, : self.powers])[..., 0]
            loadings[units] = found[:, self.powers :, 0]
        return _Fitted(errors, residuals, terms, loadings)


def _weights_of_dates(residuals: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The inverse of the units' deviation. Without them a turbulent spell would pass for dynamics."""
    squares = np.square(residuals)
    shares = squares * (present.sum(axis=1) / squares.sum(axis=1))[:, None]
    half = max(_VALUES_A_VARIANCE // (2 * len(residuals)), 2)
    sums, counts = (
        np.convolve(table.sum(axis=0), np.ones(2 * half + 1))[half:-half] for table in (shares, present)
    )
    return (sums / counts.clip(1)).clip(0.02) ** -0.5


def _bounded(slopes: np.ndarray, length: float, margin: float | None) -> np.ndarray:
    """As for one series, the model must not mimic the alternative."""
    if margin is not None:
        return within(slopes, root_bound(length, margin))
    furthest = 1 / min(least_gain(length), _LEAST_GAIN) - 1
    return within(slopes * furthest / (-slopes.sum(axis=1, keepdims=True)).clip(furthest), 1 - 1 / length)


def _filtered(values: np.ndarray, slopes: np.ndarray) -> np.ndarray:
    """The shocks behind values [unit, date, ...]. Draws start from zero, so the first values count too."""
    shocks = values.copy()
    for lag in range(1, slopes.shape[1] + 1):
        shocks[:, lag:] -= (slopes[:, lag - 1] * values[:, :-lag].T).T
    return shocks


def indices_of(units: np.ndarray, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The indices [unit, 1] and [unit, value] that pick the values of equally long units from a table."""
    return units[:, None], np.nonzero(present[units])[1].reshape(len(units), -1)


def by_length(present: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each number of dates, the indices of its units' values."""
    lengths = present.sum(axis=1)
    return [indices_of(np.flatnonzero(lengths == length), present) for length in np.unique(lengths)]


def steps_of(levels: np.ndarray, present: np.ndarray) -> np.ndarray:
    """Each unit's first value and its changes."""
    steps = np.zeros(levels.shape)
    for lot in by_length(present):
        steps[lot] = np.diff(levels[lot], prepend=0)
    return steps


def _moving(present: np.ndarray) -> np.ndarray:
    return present & (present.cumsum(axis=1) > 1)


def mean_of(table: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The mean of the units that are present, from [..., unit, date, draw] to [..., 1, date, draw]."""
    return np.einsum("ut,...utd->...td", present / present.sum(axis=0).clip(1), table)[..., None, :, :]


def chained_mean(steps: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The same for the levels of walks, but moved by the mean change: no unit that enters makes it jump."""
    return mean_of(steps, np.hstack([present[:, :1], _moving(present)[:, 1:]])).cumsum(axis=-2)
