"""The study of the interval for a root, and of the test that a split regressor's two effects are equal."""

import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.signal import lfilter

import critvals

from . import internals
from .case import Case, Figures
from .measures import rate_of
from .plain_calls import DRAWS
from .samples import Options

_ROOTS = (0.5, 0.8, 0.9, 0.95, 0.98, 1.0)


def _at_root(root: float, drift: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    """A stationary series starts from its own law."""
    first = shocks[0] / (1 - root**2) ** 0.5 if root < 1 else shocks[0]
    return lfilter([1], [1, -root], np.append(first, shocks[1:])) + drift * np.arange(len(shocks))


def _coverage(root: float, case: Case) -> Figures:
    found = [
        critvals.root_interval(y, level=0.1, reps=DRAWS, seed=seed, missing="none", **case.options)
        for seed, y in enumerate(case.samples())
    ]
    return {
        "covers": rate_of([one.lower <= root <= one.upper for one in found]),
        "estimate too low": rate_of([one.estimate < root for one in found]),
    }


def _interval(
    root: float, rows: int = 100, kind: str = "normal", drift: float = 0, **options: object
) -> Case:
    title = f"a root of {root:g}" + (f" and a slope of {drift:g}" if drift else "")
    case = Case("root_interval", partial(_at_root, root, drift), rows, 1, options, kind, title, reps=1000)
    return case._replace(measure=partial(_coverage, root))


def _on_its_regressor(speed: float, gap: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    """y closes a share of its gap to x, whose rises count for 1 + `gap` in the long run."""
    steps = np.append(0, shocks[1:, 1])
    target = (steps + gap * steps.clip(min=0)).cumsum()
    return np.column_stack([lfilter([1], [1, speed - 1], speed * target + shocks[:, 0]), steps.cumsum()])


def _symmetry(case: Case) -> Figures:
    each = np.array(
        [internals.symmetry_pvalues(data, DRAWS, seed) for seed, data in enumerate(case.samples())]
    )
    return {"plain": rate_of(each[:, 0] <= 0.05), "F law": rate_of(each[:, 1] <= 0.05)}


def estimates() -> Iterator[Case]:
    """A 90% interval covers the root, and the test of equal long-run coefficients holds its size."""
    covers = {"covers": (0.87, 0.93)}
    for root in _ROOTS:
        for case in _interval(root), _interval(root, trend="c"):
            yield case._replace(reps=2000, allowed=covers)
    for root in 0.8, 1.0:
        yield _interval(root, drift=0.15)._replace(allowed=covers)
        yield _interval(root, drift=0.15, trend="c")
        yield _interval(root, kind="falls")
        yield _interval(root, rows=40)
    yield from (_interval(1.0, kind=kind) for kind in ("AR(0.5)", "MA(-0.5)"))
    for speed, (rows, kind) in itertools.product(
        (0.5, 0.2), [(100, "normal"), (100, "falls"), (40, "normal")]
    ):
        model, title = partial(_on_its_regressor, speed, 0), f"a symmetric relation at a speed of {speed}"
        case = Case("ardl_table", model, rows, 2, {}, kind, title, measure=_symmetry, reps=6000)
        yield case._replace(allowed={"plain": (0, 0.1 if rows < 100 else 0.075)})
    model = partial(_on_its_regressor, 0.5, 0.1)
    yield Case(
        "ardl_table", model, 100, 2, {}, title="power, rises count 10% more", measure=_symmetry, reps=500
    )
