"""A test's law from its own data: fit the null model, rebuild series from its residuals, and test each."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._laws.empirical import EmpiricalLaw
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import DEFAULT_SEED, SEED
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.null_model import MOST_GROWTH, NullModel, root_mean_square
from critvals._numerics.variance import hardly_moves
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.parameters import Params, bounded, choice
from critvals._spec.statistic import Statistic, core

from .compute import Computed, on_data

Scheme: TypeAlias = Literal["wild", "iid"]

SCHEME = choice("scheme", ("wild", "iid"), "wild")
REPS = bounded("reps", 99, 10**7, 9999)
# With fewer rows, a noticeable share of the draws repeats the sample or is an exact line.
_LEAST_ROWS = 10
# In units of a step. Kernels solve normal equations, which lose twice as many digits as these ratios have.
_LEAST_RESIDUAL, _FURTHEST_START = 1e-5, 1e6
# By how much a root above 1 may multiply a shock within the sample, without a note.
_HARMLESS_GROWTH = 2.0
_MOST_DEGENERATE = 0.1
_NOTHING_TO_DRAW = "the residuals are all zero, or nearly, which leaves the bootstrap nothing to draw from"


class Resampling(NamedTuple):
    scheme: str
    reps: int
    seed: int


def bootstrap_of(statistic: Statistic) -> Bootstrap | None:
    """A panel's is that of its units."""
    return on_data(statistic.panel.unit if statistic.panel else statistic.same_law_as or statistic).bootstrap


def resampling_of(statistic: Statistic, route: Params) -> Resampling | None:
    """The route's checked options, if it is the bootstrap."""
    given = {key: value for key, value in route.items() if value is not None}
    if given.get("method") != "bootstrap":
        if "scheme" in given:
            raise ValueError(f"scheme={given['scheme']!r} needs method='bootstrap'")
        return None
    if not (recipe := bootstrap_of(statistic)):
        raise ValueError(
            f"{statistic.name} has no bootstrap: use method='auto', or an ADF, Phillips-Perron, GLS, break, "
            "bubble, HEGY, Engle-Granger, Phillips-Ouliaris, rank, ARDL, KPSS or panel test"
        )
    scheme, reps = (
        SCHEME.parse(given.get("scheme", recipe.schemes[0])),
        REPS.parse(given.get("reps", REPS.default)),
    )
    if statistic.panel and scheme != "wild":
        raise ValueError(
            f"scheme={scheme!r} is not allowed for a panel, whose units share the sign of each date: "
            "use scheme='wild'"
        )
    if scheme not in recipe.schemes:
        raise ValueError(
            f"scheme={scheme!r} is not allowed for {statistic.name}, as its draws would keep the very change "
            f"that the test looks for: use scheme={recipe.schemes[0]!r}"
        )
    return Resampling(scheme, reps, SEED.parse(given.get("seed", DEFAULT_SEED)))


def bootstrap_laws(
    tests: Sequence[tuple[Statistic, Computed]],
    data: np.ndarray,
    resampling: Resampling,
    tail: Tail | None,
    level: float,
) -> list[tuple[Distribution, list[str]]]:
    """The laws of tests that share their null model, each with its notes."""
    (first, found), *_ = tests
    recipe = bootstrap_of(first)
    assert recipe
    model = fitted_model(recipe, data, found.settings | found.details)
    notes = [] if recipe.explosive_data else notes_on_roots(model)
    draw, laws = core("resample").bootstrap, []
    if recipe.draws:
        drawn = recipe.draws(data, model, *resampling)[None]
    elif recipe.parts:
        # One seed rebuilds the same series for each part.
        parts = recipe.parts(found.settings)
        drawn = np.sum([sign * draw([request], model, *resampling) for sign, *request in parts], axis=0)
    else:
        requests = [(statistic, one.params | recipe.kernel(one.settings)) for statistic, one in tests]
        drawn = draw(requests, model, *resampling)
    for (statistic, one), draws in zip(tests, drawn, strict=True):
        law, own = law_of_draws(statistic, one.params, draws, tail, level)
        laws.append((law, notes + own))
    return laws


def law_of_draws(
    statistic: Statistic, params: Params, draws: np.ndarray, tail: Tail | None, level: float
) -> tuple[Distribution, list[str]]:
    law = EmpiricalLaw(draws if (sound := np.isfinite(draws)).all() else draws[sound])
    distribution = Distribution(statistic.name, params, tail or statistic.tail, "bootstrap", law, statistic)
    sides, notes = 2 if distribution.tail == "both" else 1, _notes_on_draws(len(law.draws), len(draws))
    if sides * law.resolution > level:
        notes.append(f"so few draws can never reject at {100 * level:g}%: {more_reps(level / sides)}")
    return distribution, notes


def fitted_model(recipe: Bootstrap, data: np.ndarray, settings: Params) -> NullModel:
    data = in_moderate_units(data)
    for column in np.flatnonzero(hardly_moves(data.T, settings.get("period", 1)))[:1]:
        series = "the series" if data.shape[1] == 1 else f"column {column}"
        raise ValueError(f"{_NOTHING_TO_DRAW}: {series} keeps a straight course on all but a few dates")
    model = recipe.model(data / root_mean_square(np.diff(data, axis=0)), settings)
    _require_residuals(model.residuals)
    if np.abs(model.start).max(initial=0) > _FURTHEST_START:
        raise ValueError(
            "the data lie too far from zero, beside their changes, for the bootstrap of a test that depends "
            "on their origin: subtract their first values"
        )
    return model


def _require_residuals(residuals: np.ndarray) -> None:
    if len(residuals) < _LEAST_ROWS:
        raise ValueError(
            f"the sample is too short for a bootstrap: it leaves {len(residuals)} residuals, "
            f"and needs {_LEAST_ROWS}"
        )
    if np.linalg.svd(residuals, compute_uv=False)[-1] < _LEAST_RESIDUAL * math.sqrt(len(residuals)):
        raise ValueError(
            f"{_NOTHING_TO_DRAW}: a series is an exact trend or cycle, or a combination of the others"
        )


def notes_on_roots(model: NullModel) -> list[str]:
    root, shocks = model.largest_root(), model.residuals
    harmless, most = (growth ** (1 / len(shocks)) for growth in (_HARMLESS_GROWTH, MOST_GROWTH))
    explosive = f"the model fitted under the null is explosive, with a root of {root:.4g}"
    cure = "try logarithms, differences or fewer lags"
    if root > most:
        raise ValueError(f"{explosive}, so the bootstrap cannot rebuild the series: {cure}")
    if root > harmless:
        return [f"{explosive}, so the bootstrap is not reliable: {cure}"]
    # A model without lags has no root to fit, and leaves it in its residuals.
    if ((shocks[1:] * shocks[:-1]).sum(axis=0) > harmless * np.square(shocks[:-1]).sum(axis=0)).any():
        return ["the residuals under the null are explosive, as of a bubble or of growth without logarithms"]
    return []


def _notes_on_draws(sound: int, reps: int) -> list[str]:
    degenerate = f"{reps - sound:,} of the {reps:,} draws were degenerate (collinear, or an exact fit)"
    if reps - sound > _MOST_DEGENERATE * reps:
        raise ValueError(f"{degenerate}: try fewer lags, or method='auto'")
    return [f"{degenerate} and were left out"] * (sound < reps)


def more_reps(probability: float) -> str:
    """Enough for five draws or more in a tail of this size."""
    return f"try reps={10 ** math.ceil(math.log10(5 / probability)) - 1}"
