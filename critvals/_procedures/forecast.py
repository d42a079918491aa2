"""The work of many tests that each need a law of their own. One law's own check cannot see their number."""

import contextlib
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from critvals._inference.asked_limit import asks_for_limit
from critvals._inference.bootstrap import resampling_of
from critvals._inference.compute import in_safe_units, on_data, parse_options, settle
from critvals._inference.places import as_places
from critvals._lookup.routes import REPS
from critvals._lookup.tabulated import tabulated_law
from critvals._spec.identity import spelled
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core
from critvals._storage.tables import chosen_folder

from .many import Case

# So many evenly spaced cases stand for all.
_MOST_LOOKED_AT = 200


def check_own_laws(
    statistic: Statistic, case: Callable[[int], Case], count: int, route: Params, cure: str
) -> None:
    """Announce or refuse the laws or the bootstraps of so many cases."""
    if asks_for_limit(route):
        return
    statistic, resampling = statistic.same_law_as or statistic, resampling_of(statistic, route)
    places = np.unique(np.linspace(0, count - 1, _MOST_LOOKED_AT).astype(int)).tolist()
    found = list(_laws_of(statistic, case, places, with_limits=bool(resampling)))
    seen = Counter(tuple(spelled(params, params)) for params, _ in found).values()
    # A law that was seen once stands for its neighbours, which will each have another.
    single = len(found) if resampling else sum(times == 1 for times in seen)
    laws = max(round(single * count / len(places)), len(seen))
    if laws < 2:
        return
    (params, shape), reps = found[len(found) // 2], None
    if resampling:
        reps = resampling.reps
    elif statistic.simulation and (route.get("method") == "simulate" or not statistic.exact_at(params)):
        reps = statistic.simulation.default_reps if route.get("reps") is None else REPS.parse(route["reps"])
    label = f"{laws:,} {'bootstraps' if resampling else 'laws'} of {statistic.name}"
    core("batch").check_laws(laws, statistic, params, reps, shape, label, cure)


def _laws_of(
    statistic: Statistic, case: Callable[[int], Case], places: list[int], with_limits: bool
) -> Iterator[tuple[Params, tuple[int, ...]]]:
    """The parameters, and the shape of the data, for each case that can be tested."""
    test = on_data(statistic)
    names = [option.name for option in test.options]
    for place in places:
        with contextlib.suppress(ValueError, ArithmeticError):
            sample, options = case(place)
            own = {key: value for key, value in (options | sample.options).items() if key in names}
            own |= as_places(statistic, sample, parse_options(statistic, own))
            data = in_safe_units(statistic, sample.matrix)
            params, settings = settle(statistic, data, parse_options(statistic, own))
            stands_in = test.limit and test.limit.serves(settings)
            if with_limits or not (stands_in or tabulated_law(statistic, params, chosen_folder())):
                yield params, data.shape
