"""The work of many tests that each need a law of their own. One law's own check cannot see their number."""

import contextlib
from collections.abc import Callable, Iterable

from critvals._lookup.routes import REPS
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core

from .bootstrap import resampling_of
from .compute import compute, on_data
from .many import Case


def check_own_laws(
    statistic: Statistic, cases: Iterable[Callable[[], Case]], laws: int, route: Params, cure: str
) -> None:
    """Announce or refuse so many laws or bootstraps, judging by the first case that can be tested."""
    statistic, resampling = statistic.same_law_as or statistic, resampling_of(statistic, route)
    if laws < 2 or not (found := _first_law(statistic, cases)):
        return
    (params, length), reps = found, None
    if resampling:
        reps = resampling.reps
    elif statistic.simulation and (route.get("method") == "simulate" or not statistic.exact_at(params)):
        reps = statistic.simulation.default_reps if route.get("reps") is None else REPS.parse(route["reps"])
    label = f"{laws:,} {'bootstraps' if resampling else 'laws'} of {statistic.name}"
    core("batch").check_laws(laws, statistic, params, reps, length, label, cure)


def _first_law(statistic: Statistic, cases: Iterable[Callable[[], Case]]) -> tuple[Params, int] | None:
    """Its parameters, and the length of its sample."""
    names = [option.name for option in on_data(statistic).options]
    for case in cases:
        with contextlib.suppress(ValueError, ArithmeticError):
            sample, options = case()
            own = {key: value for key, value in (options | sample.options).items() if key in names}
            return compute(statistic, sample.matrix, own).params, len(sample.matrix)
    return None
