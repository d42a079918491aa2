"""The model of a panel with several variables, and the steps that the models of all nulls share.

Levels are [variable, unit, date], with zeros where a unit is absent. A model is made of parts, each of which
is a `PanelModel`. The parts of a unit share their random signs, and so keep their correlations.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .panel_dynamics import error_of_slopes
from .panel_model import Fitted, PanelModel, Units

# A drift or a response counts once it passes what chance gives by so many standard errors.
CLEAR = 1.5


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


def normal_part(present: np.ndarray, random: np.ndarray) -> PanelModel:
    """Its shocks have a deviation of 1, and no dynamics."""
    model, _ = Units(1.0 * random, random, 0, None).model(present)
    return model


def uncertain_part(units: Units, present: np.ndarray) -> tuple[PanelModel, Fitted]:
    """An error in the common slopes moves all units alike, so the draws must have such errors too."""
    part, fitted = units.model(present)
    errors = error_of_slopes(units.lots_of_errors(), slopes := part.slopes.mean(axis=0))
    if errors.size and units.margin is None:
        # They must not take the draws past the bound that keeps the model from mimicking a relation.
        errors *= np.clip((slopes.sum() - units.least_sum) / np.linalg.norm(errors.sum(axis=0)), 0, 1)
    return part._replace(slope_errors=errors), fitted


def clear_drifts(
    means: np.ndarray, part: PanelModel, changes: np.ndarray, clear: float = CLEAR
) -> np.ndarray:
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
    common = np.sign(centre) * beyond_chance(centre**2, shared, 2 * shared**2, clear) ** 0.5
    own = beyond_chance(spread, chance, 2 * chance**2 / len(means), clear)
    return errors * (common + (ratios - centre) * (own / max(spread, 1e-300)) ** 0.5)


def beyond_chance(value: float, chance: float, variance: float, clear: float = CLEAR) -> float:
    """Return the excess over `chance`: none if it is within the noise, and nearly all if it is far beyond."""
    excess = value - chance
    return excess - clear**2 * variance / excess if excess > clear * variance**0.5 else 0.0


def in_step(parts: Sequence[PanelModel]) -> list[PanelModel]:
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
