"""A law that would need too large a matrix: its limit, with a correction from the laws of shorter samples.

At a given value, the log odds are a smooth function of 1/nobs. A polynomial through the limit and a few
short samples gives them at any greater length, and a change of scale that matches them gives the whole law.
"""

from collections.abc import Callable

import numpy as np

from critvals._laws.law import Law

from .contour import Estimate
from .law import APPROXIMATION_ERROR, ExactLaw
from .limits import MOST_DENSE_ROWS, FarFromLimit, require_size

# The limit's log odds at the values that are matched, and those of them that must settle.
_KNOTS, _BODY = np.array([-9, -4.6, -2, 0.5, 3, 4.6, 7, 10, 14]), slice(1, 6)
_SHORT_SAMPLES, _LEAST_CYCLES = (200, 400, 800, 1600), 4
# In log odds. A sample that lies further from the limit does not show how the law approaches it.
_NEAR = 1.5


def dense_or_corrected_limit(law_at: Callable[[int | None], Law], nobs: int, period: int) -> Law:
    """`law_at` gives the law of a positive statistic for a sample size, and its limit for None."""
    if nobs <= MOST_DENSE_ROWS:
        return law_at(nobs)
    try:
        limit = law_at(None)
    except ValueError:
        require_size(nobs, MOST_DENSE_ROWS)
    assert isinstance(limit, ExactLaw)
    if (sizes := _short_samples(nobs, period)) and (law := _corrected(limit, law_at, nobs, sizes)):
        return law
    raise FarFromLimit(
        f"nobs is {nobs:,}, beyond the limit of {MOST_DENSE_ROWS:,} for this exact law, which nears its "
        "limit too slowly for a correction: use nobs=None for the limit as it is"
    )


def _corrected(limit: ExactLaw, law_at: Callable[[int], Law], nobs: int, sizes: list[int]) -> Law | None:
    """Correct the limit from as few of the sizes as it takes. Return None if all are not enough."""
    values = _quantiles(limit, _KNOTS)
    lengths, odds, estimate, step = [0.0], [_KNOTS], _KNOTS, 0.0
    for size in sizes:
        law = law_at(size)
        assert isinstance(law, ExactLaw)
        own = np.array([law._log_odds(x)[0] for x in values.tolist()])
        if not np.isfinite(own).all():
            continue
        distance = np.abs(own - _KNOTS)[_BODY].max()
        lengths.append(nobs / size)
        odds.append(own)
        before, estimate = estimate, _polynomial_at_1(np.array(lengths), np.array(odds))
        last_step, step = step, float(np.abs(estimate - before)[_BODY].max())
        # The error is about the next step. Steps shrink faster than in proportion, once they shrink at all.
        settled = (step if step >= last_step else step * step / last_step) < APPROXIMATION_ERROR / 2
        if settled and distance < _NEAR and (np.diff(estimate) > 0).all():
            return _Rescaled(limit, values, _quantiles(limit, estimate))
    return None


def _short_samples(nobs: int, period: int) -> list[int]:
    """They end in the same season as the long one."""
    sizes = dict.fromkeys(most - (most - nobs) % period for most in _SHORT_SAMPLES)
    return [size for size in sizes if size >= _LEAST_CYCLES * period]


def _quantiles(law: Law, odds: np.ndarray) -> np.ndarray:
    return law.quantile(1 / (1 + np.exp(odds)), upper=True)


def _polynomial_at_1(points: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Apply Lagrange's formula."""
    others = (np.delete(points, place) for place in range(len(points)))
    return [np.prod((1 - rest) / (own - rest)) for own, rest in zip(points, others, strict=True)] @ values


class _Rescaled(ExactLaw):
    """Each of the `values` has the tails that its `image` has in the limit."""

    approximation = "the limit, with a correction from the exact laws of shorter samples"

    def __init__(self, limit: ExactLaw, values: np.ndarray, images: np.ndarray) -> None:
        from scipy.interpolate import CubicSpline

        self.limit, self.ends = limit, (values[0], values[-1])
        self.support, self.centre, self.spread = limit.support, limit.centre, limit.spread
        self.log_factor = CubicSpline(np.log(values), np.log(images / values))

    def smaller_tail(self, x: float) -> tuple[Estimate, bool]:
        return self.limit.smaller_tail(x * float(np.exp(self.log_factor(np.log(np.clip(x, *self.ends))))))
