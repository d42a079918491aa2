"""A test's law from its own data: fit the null model, rebuild series from its residuals, and test each."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._laws.empirical import EmpiricalLaw
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import DEFAULT_SEED, SEED
from critvals._notes import Note
from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Fit
from critvals._spec.panel import Panel, PanelFit
from critvals._spec.parameters import Params, bounded, choice
from critvals._spec.statistic import Part, core
from critvals._spec.test import Resampling, Test
from critvals.exact.limits import OutOfReach

from .null_models import notes_on_roots, null_model_of
from .panel_bootstrap import panel_draws
from .request import Request

SCHEME = choice("scheme", ("wild", "iid"), "wild")
_REPS = bounded("reps", 99, 10**7, 9999)
_MOST_DEGENERATE = 0.1
# Where no table covers a bootstrap's case, so many normal draws give the p-value that it is compared with.
_REPS_BESIDE = 20_000


class Bootstrap(NamedTuple):
    resampling: Resampling
    tail: Tail | None
    level: float

    @classmethod
    def of(cls, test: Test, request: Request) -> "Bootstrap":
        name = test.entry.name
        if request.in_the_limit:
            raise ValueError(
                "method='bootstrap' draws samples like the data, and has no limit: leave out nobs"
            )
        if not test.has_bootstrap:
            raise ValueError(
                f"{name} has no bootstrap: use method='textbook', or an ADF, Phillips-Perron, GLS, break, "
                "bubble, HEGY, Engle-Granger, Phillips-Ouliaris, rank, ARDL, KPSS or panel test"
            )
        scheme = test.schemes[0] if request.scheme is None else SCHEME.parse(request.scheme)
        reps = _REPS.default if request.reps is None else _REPS.parse(request.reps)
        seed = DEFAULT_SEED if request.seed is None else SEED.parse(request.seed)
        if isinstance(test, Panel) and scheme != "wild":
            raise ValueError(
                f"scheme={scheme!r} is not allowed for a panel, whose units share the sign of each date: "
                "use scheme='wild'"
            )
        if scheme not in test.schemes:
            raise ValueError(
                f"scheme={scheme!r} is not allowed for {name}, as its draws would keep the very change "
                f"that the test looks for: use scheme={test.schemes[0]!r}"
            )
        return cls(Resampling(scheme, reps, seed), request.tail, request.level)

    @property
    def settings(self) -> Params:
        """What a table of many tests says about it."""
        return {"method": "bootstrap", **self.resampling._asdict()}

    def laws(self, fits: Sequence[Fit]) -> list[tuple[Distribution, list[Note]]]:
        """The laws of fits that share their null model, and so their rebuilt samples."""
        first = fits[0]
        if isinstance(first, PanelFit):
            drawn, notes = panel_draws(first, self.resampling)
            return [self._law(first, drawn, notes)]
        model = null_model_of(first)
        notes = [] if first.test.seeks_explosions else notes_on_roots(model)
        each = draws_of(fits, model, self.resampling)
        return [self._law(fit, draws, notes) for fit, draws in zip(fits, each, strict=True)]

    def _law(self, fit: Fit, draws: np.ndarray, notes: list[Note]) -> tuple[Distribution, list[Note]]:
        entry, finite = fit.test.entry, np.isfinite(draws)
        sound = draws if finite.all() else draws[finite]
        if len(sound) < len(draws):
            lost = len(draws) - len(sound)
            degenerate = f"{lost:,} of the {len(draws):,} draws were degenerate (collinear, or an exact fit)"
            if lost > _MOST_DEGENERATE * len(draws):
                raise ValueError(f"{degenerate}: try fewer lags, or method='textbook'")
            notes = [*notes, Note("degenerate-draws", f"{degenerate} and were left out")]
        law, tail = EmpiricalLaw(sound), self.tail or entry.tail
        if law.resolution > (share := self.level / 2 if tail == "both" else self.level):
            text = f"so few draws can never reject at {100 * self.level:g}%: {more_reps(share)}"
            notes = [*notes, Note("few-draws", text)]
        return Distribution(entry.name, fit.law, tail, "bootstrap", law, entry), notes


def draws_of(fits: Sequence[Fit], model: NullModel, resampling: Resampling) -> Sequence[np.ndarray]:
    """The statistic of each fit's test on every rebuilt sample. Kernels only make that faster."""
    kernels = [fit.test.kernels(fit) for fit in fits]
    if not all(kernels):
        return [fit.test.plain_draws(fit, model, resampling) for fit in fits]

    def term(parts: Sequence[Part]) -> np.ndarray:
        requests = [(part.statistic, part.params) for part in parts]
        draws = core("resample").bootstrap(requests, model, *resampling)
        draws *= [[part.weight] for part in parts]
        return draws

    # One seed rebuilds the same samples for each term of the sum.
    first, *others = map(term, zip(*kernels, strict=True))
    return list(sum(others, first))


def textbook_beside(law: Distribution, statistic: float, reps: int) -> tuple[float, str, int]:
    """The p-value without the bootstrap, its route, and its draws if that is a simulation."""
    reps = reps_beside(law, reps)
    try:
        usual = distribution_of(law._statistic or law.name, reps=reps, **law.params)
    except OutOfReach:
        return np.nan, "", reps
    return usual.pvalue(statistic, law.tail), usual.method, reps


def reps_beside(law: Distribution, reps: int) -> int:
    """A user's function may be slow, and the comparison must not cost more than its bootstrap."""
    return min(max(reps, 1000), _REPS_BESIDE) if law._is_custom else _REPS_BESIDE


def more_reps(probability: float) -> str:
    """Advise enough reps for five draws or more in a tail of this size."""
    return f"try reps={10 ** math.ceil(math.log10(5 / probability)) - 1}"
