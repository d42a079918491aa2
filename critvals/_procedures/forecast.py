"""The work of many tests that each need a law of their own. One law's own check cannot see their number."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from critvals._inference.bootstrap import Bootstrap, seconds_a_draw
from critvals._inference.places import as_places
from critvals._inference.run_test import fit_sample
from critvals._inference.textbook import Textbook
from critvals._lookup.tabulated import tabulated_law
from critvals._spec.identity import spelled
from critvals._spec.parameters import Params
from critvals._spec.settling import settle
from critvals._spec.statistic import core
from critvals._spec.test import Test
from critvals._storage.tables import chosen_folder

from .many import Case
from .settled import rounds_for

# So many evenly spaced cases stand for all.
_MOST_LOOKED_AT = 200
# What a bootstrap takes however few its draws.
_SECONDS_A_MODEL = 0.002


def check_own_laws(test: Test, case: Callable[[int], Case], count: int, method: Textbook, cure: str) -> None:
    """Announce or refuse the laws of so many cases."""
    if method.in_the_limit:
        return
    statistic, places = test.entry.same_law_as or test.entry, _some_of(count)
    found = list(_laws_of(statistic.on_data, case, places))
    seen = Counter(tuple(spelled(params, params)) for params, _ in found).values()
    # A law that was seen once stands for its neighbours, which will each have another.
    laws = max(round(sum(times == 1 for times in seen) * count / len(places)), len(seen))
    if laws < 2:
        return
    (params, shape), reps = found[len(found) // 2], None
    if statistic.simulation and (method.route == "simulate" or not statistic.exact_at(params)):
        reps = method.reps or statistic.simulation.default_reps
    core("batch").check_laws(
        laws, statistic, params, reps, shape[0], f"{laws:,} laws of {statistic.name}", cure
    )


def planned_rounds(
    test: Test, case: Callable[[int], Case], count: int, method: Bootstrap, cure: str, **first_round: float
) -> list[int]:
    """The draws of each round of so many bootstraps, which are announced or refused before they start."""
    rounds, test = [method.resampling.reps], (test.entry.same_law_as or test.entry).on_data
    for place in _some_of(count):
        with contextlib.suppress(ValueError, ArithmeticError):
            sample, options = case(place)
            fit = fit_sample(
                test, sample, {key: own for key, own in options.items() if test.takes(key)}, method
            )
            seconds = seconds_a_draw(fit, method.sized_for(fit).dropped)
            break
    else:
        return rounds
    rounds = rounds_for(count, seconds, **first_round) if method.picks_reps else rounds
    label, cure = f"{count:,} bootstraps of {test.entry.name}", f"{cure}, or method='textbook'"
    core("engine.limits").check_time(count * (_SECONDS_A_MODEL + rounds[0] * seconds), label, cure)
    return rounds


def _some_of(count: int) -> list[int]:
    return list(np.unique(np.linspace(0, count - 1, _MOST_LOOKED_AT).astype(int)).tolist())


def _laws_of(
    test: Test, case: Callable[[int], Case], places: list[int]
) -> Iterator[tuple[Params, tuple[int, ...]]]:
    """Yield the parameters, and the shape of the data, for each case that can be tested."""
    names = [option.name for option in test.options]
    for place in places:
        with contextlib.suppress(ValueError, ArithmeticError):
            sample, options = case(place)
            own = test.parse(
                {key: value for key, value in (options | sample.options).items() if key in names}
            )
            data = test.in_safe_units(sample.matrix)
            params, settings = settle(test, data, own | as_places(test, sample, own))
            if not (test.limit_is_close(settings) or tabulated_law(test.entry, params, chosen_folder())):
                yield params, data.shape
