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
    # [lag, sign]: each draw moves the slopes of all units by this matrix times some random signs.
    slope_errors: np.ndarray = np.empty((0, 0))


def panel_model(
    levels: np.ndarray, present: np.ndarray, powers: int, margin: float | None, dynamics: bool = True
) -> PanelModel:
    """The units are walks; or with a `margin`, stationary, with roots as far from 1 as `root_bound` says.

    Without `dynamics` it is the textbook's model, whose residuals are each unit's constant deviation.
    """
    are_walks = margin is None
    steps = steps_of(levels, present) if are_walks else levels * present
    random = moving(present) if are_walks else present
    # Changes lose their mean even if the test has no trend, or a drift would pass for dynamics.
    units = Units(steps, random, max(powers - 1, 1) if are_walks else powers, margin)
    if dynamics:
        units.find_dynamics()
    model, fitted = units.model(present)
    if not dynamics:
        deviations = np.sqrt(np.square(model.residuals).sum(axis=1) / random.sum(axis=1))
        model = model._replace(residuals=random * deviations[:, None])
    return model._replace(offsets=np.where(random, fitted.terms * (powers > are_walks), steps))


class Fitted(NamedTuple):
    # What the regressors leave, and the shocks behind that.
    errors: np.ndarray
    residuals: np.ndarray
    terms: np.ndarray
    # [unit, column]: the slopes on the given columns, and on the factor.
    on_given: np.ndarray
    loadings: np.ndarray


class Units:
    """Regresses each unit's `random` steps on powers of time and any factor, with autoregressive errors.

    Further regressors may be `given`, as [unit, date, column].
    """

    # This share of a walk's shock must last, or less in long units.
    lasting = _LEAST_GAIN
    # So many values around a date measure the variance that all units have there.
    values_a_variance = 100

    def __init__(
        self,
        steps: np.ndarray,
        random: np.ndarray,
        powers: int,
        margin: float | None,
        given: np.ndarray | None = None,
    ) -> None:
        self.steps, self.random, self.powers, self.margin = steps, random, powers, margin
        self.given = np.empty((*steps.shape, 0)) if given is None else given
        self.lots, self.length = by_length(random), float(np.median(random.sum(axis=1)))
        self.weights, self.slopes = np.ones(steps.shape[1]), np.empty((len(steps), 0))
        self.factor: Factor | None = None
        self.least_sum = 1 - 1 / min(least_gain(self.length), self.lasting)

    def find_dynamics(self, with_factor: bool = True) -> None:
        """Set the weights of the dates, the slopes of the errors, and any factor."""
        self.factor, self.slopes, self.weights = None, self.slopes[:, :0], np.ones(len(self.weights))
        values = self.fitted().errors
        self.weights = _weights_of_dates(values, self.random, self.values_a_variance)
        self.slopes = self._slopes()
        # The few shocks of a factor would outweigh all that the units show of their own dynamics.
        if with_factor and (factor := common_factor(self.fitted().residuals, values)):
            self.factor, self.slopes = factor, self.slopes[:, :0]
            self.slopes = self._slopes()
        if self.given.size:
            # Regressors that move quickly bias the slopes, unless they are filtered like the errors.
            self.slopes = self._slopes()

    def model(self, present: np.ndarray) -> tuple[PanelModel, Fitted]:
        """The model has no offsets."""
        fitted, factor = self.fitted(), self.factor
        share = share_beyond_chance(fitted.residuals, self.powers + fitted.loadings.shape[1])
        # Two units have the same signs only if both take the shared ones.
        own = present, np.zeros(present.shape), fitted.residuals, self.slopes, share**0.5
        if not factor:
            none = np.empty(0)
            return PanelModel(*own, none, none, np.zeros(len(present), np.int64), fitted.loadings), fitted
        values = factor.shocks[None]
        alone = Lot(values, Terms(self.powers).columns(values.size)[None], row_weights(values.T).T)
        slopes = _bounded(
            slopes_of_units([alone]),
            values.size,
            self.margin,
            1 - 1 / min(least_gain(values.size), _LEAST_GAIN),
        )
        return PanelModel(
            *own, _filtered(values, slopes)[0], slopes[0], factor.places, fitted.loadings
        ), fitted

    def _regressors(self, lot: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        terms = np.tile(Terms(self.powers).columns(lot[1].shape[1]), (len(lot[0]), 1, 1))
        factor = [self.factor.of_units(len(self.weights))[lot]] if self.factor else []
        return np.dstack([terms, self.given[lot], *factor])

    def lots_of_errors(self) -> list[Lot]:
        errors = self.fitted().errors
        return [
            Lot(
                errors[lot], _filtered(self._regressors(lot), self.slopes[lot[0][:, 0]]), self.weights[lot[1]]
            )
            for lot in self.lots
        ]

    def _slopes(self) -> np.ndarray:
        found = slopes_of_units(self.lots_of_errors())
        order = np.concatenate([units[:, 0] for units, _ in self.lots]).argsort()
        return _bounded(found, self.length, self.margin, self.least_sum)[order]

    def _whitened(self, table: np.ndarray, lot: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """Treat a lot's columns [unit, value, column] as generalised least squares does."""
        slopes, weights = self.slopes[lot[0][:, 0]], self.weights[lot[1]]
        if slopes.size:
            # The first value is no shock, and has the variance of all the values.
            weights[:, 0] *= (1 - np.square(slopes.sum(axis=1)).clip(max=0.95)) ** 0.5
        return _filtered(table, slopes) * weights[..., None]

    def fitted(self) -> Fitted:
        """Each residual is enlarged by what the fit took from it."""
        errors, residuals, terms = np.zeros((3, *self.steps.shape))
        others = np.zeros((len(self.steps), self.given.shape[2] + (PLACES if self.factor else 0)))
        for lot in self.lots:
            units, regressors = lot[0][:, 0], self._regressors(lot)
            solver = _solver(design := self._whitened(regressors, lot))
            found = solver @ self._whitened(self.steps[lot][..., None], lot)
            leverages = (solver.swapaxes(1, 2) * design).sum(axis=2)
            errors[lot] = self.steps[lot] - (regressors @ found)[..., 0]
            residuals[lot] = _filtered(errors[lot], self.slopes[units]) / np.sqrt(1 - leverages.clip(max=0.9))
            terms[lot] = (regressors[..., : self.powers] @ found[:, : self.powers])[..., 0]
            others[units] = found[:, self.powers :, 0]
        return Fitted(errors, residuals, terms, *np.split(others, [self.given.shape[2]], axis=1))

    def products_with(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each unit's products of the columns [unit, date, column] and its steps, net of all else.

        Also return the rows that the regressors leave free.
        """
        table = np.dstack([columns, self.steps])
        products, free = np.empty((len(table), table.shape[2], table.shape[2])), np.empty(len(table))
        for lot in self.lots:
            design, own = self._whitened(self._regressors(lot), lot), self._whitened(table[lot], lot)
            own -= design @ (_solver(design) @ own)
            products[lot[0][:, 0]], free[lot[0]] = own.swapaxes(1, 2) @ own, design.shape[1] - design.shape[2]
        return products, free


def _solver(design: np.ndarray) -> np.ndarray:
    """The matrix that takes each unit's target to its least-squares slopes."""
    products = design.swapaxes(1, 2) @ design
    ridge = _RIDGE * np.eye(design.shape[2]) * (products + 1e-100)
    return np.linalg.solve(products + ridge, design.swapaxes(1, 2))


def _weights_of_dates(residuals: np.ndarray, present: np.ndarray, values: int) -> np.ndarray:
    """The inverse of the units' deviation. Without them a turbulent spell would pass for dynamics."""
    squares = np.square(residuals)
    shares = squares * (present.sum(axis=1) / squares.sum(axis=1))[:, None]
    half = max(values // (2 * len(residuals)), 2)
    sums, counts = (
        np.convolve(table.sum(axis=0), np.ones(2 * half + 1))[half:-half] for table in (shares, present)
    )
    return (sums / counts.clip(1)).clip(0.02) ** -0.5


def _bounded(slopes: np.ndarray, length: float, margin: float | None, least_sum: float) -> np.ndarray:
    """As for one series, the model must not mimic the alternative."""
    if margin is not None:
        return within(slopes, root_bound(length, margin))
    return within(slopes * least_sum / slopes.sum(axis=1, keepdims=True).clip(max=least_sum), 1 - 1 / length)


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


def moving(present: np.ndarray) -> np.ndarray:
    """Where a unit has a change: at all its dates but the first."""
    return present & (present.cumsum(axis=1) > 1)


def mean_of(table: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The mean of the units that are present, from [..., unit, date, draw] to [..., 1, date, draw]."""
    return np.einsum("ut,...utd->...td", present / present.sum(axis=0).clip(1), table)[..., None, :, :]


def chained_mean(steps: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The same for the levels of walks, but moved by the mean change: no unit that enters makes it jump."""
    return mean_of(steps, np.hstack([present[:, :1], moving(present)[:, 1:]])).cumsum(axis=-2)
