"""The work of many tests that each need a law of their own. One law's own check cannot see their number."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from critvals._inference.bootstrap import Bootstrap
from critvals._inference.methods import Method
from critvals._inference.places import as_places
from critvals._inference.textbook import Textbook
from critvals._lookup.tabulated import tabulated_law
from critvals._spec.identity import spelled
from critvals._spec.parameters import Params
from critvals._spec.settling import settle
from critvals._spec.statistic import core
from critvals._spec.test import Test
from critvals._storage.tables import chosen_folder

from .many import Case

# So many evenly spaced cases stand for all.
_MOST_LOOKED_AT = 200


def check_own_laws(test: Test, case: Callable[[int], Case], count: int, method: Method, cure: str) -> None:
    """Announce or refuse the laws or the bootstraps of so many cases."""
    if isinstance(method, Textbook) and method.in_the_limit:
        return
    statistic, resampled = test.entry.same_law_as or test.entry, isinstance(method, Bootstrap)
    places = np.unique(np.linspace(0, count - 1, _MOST_LOOKED_AT).astype(int)).tolist()
    found = list(_laws_of(statistic.on_data, case, places, with_limits=resampled))
    seen = Counter(tuple(spelled(params, params)) for params, _ in found).values()
    # A law that was seen once stands for its neighbours, which will each have another.
    single = len(found) if resampled else sum(times == 1 for times in seen)
    laws = max(round(single * count / len(places)), len(seen))
    if laws < 2:
        return
    (params, shape), reps = found[len(found) // 2], None
    if isinstance(method, Bootstrap):
        reps, cure = method.resampling.reps, f"{cure}, or method='textbook'"
    elif statistic.simulation and (method.route == "simulate" or not statistic.exact_at(params)):
        reps = method.reps or statistic.simulation.default_reps
    label = f"{laws:,} {'bootstraps' if resampled else 'laws'} of {statistic.name}"
    core("batch").check_laws(laws, statistic, params, reps, shape, label, cure)


def _laws_of(
    test: Test, case: Callable[[int], Case], places: list[int], with_limits: bool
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
            if with_limits or not (
                test.limit_is_close(settings) or tabulated_law(test.entry, params, chosen_folder())
            ):
                yield params, data.shape
