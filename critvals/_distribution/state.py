"""What the pickle of a `Distribution` holds: plain values, which need no private class and no table."""

from collections.abc import Mapping
from functools import cache
from typing import Any, NoReturn

from critvals._laws.plain import as_plain, from_plain
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import Found, find_law
from critvals._older import migration
from critvals._spec.parameters import Params
from critvals._spec.statistic import About, Custom, Statistic
from critvals._statistics import STATISTICS
from critvals._statistics.quadratic_forms import QUADFORM, QUADFORM_RATIO
from critvals.exact.limits import OutOfReach

_FORMAT = 1
_ENTRIES = STATISTICS | {entry.name: entry for entry in (QUADFORM, QUADFORM_RATIO)}


class _ExactWhenNeeded:
    """An exact law follows from its parameters. Building it may take seconds, and loading should not."""

    def __init__(self, name: str, params: Params) -> None:
        self._law = cache(lambda: find_law(_ENTRIES.get(name, name), "exact", **params).law)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._law(), name)


def _without_its_function(name: str, tail: Tail) -> Statistic:
    """A user's name must never find an entry of the catalog, which may have gained it since."""

    def refuse(*anything: Any) -> NoReturn:
        raise OutOfReach(
            f"a pickle holds one law of {name}, and not its function: define it again for others"
        )

    return Statistic(name, About("", "", ()), tail, (), custom=Custom(refuse, plotted_sizes=None))


def state_of(found: Found) -> dict[str, Any]:
    about: Params = {"name": found.name, "params": found.params, "tail": found.tail, "method": found.method}
    if found.statistic and found.statistic.custom:
        about["custom"] = True
    return {"format": _FORMAT, **about, "law": None if found.method == "exact" else as_plain(found.law)}


def restored(state: Mapping[str, Any]) -> Found:
    name = state["name"]
    if "format" not in state:
        params, law = migration("distributions").params_and_law(state)
    elif state["format"] > _FORMAT:
        raise ValueError(f"this pickle of {name} has format {state['format']}: upgrade critvals to read it")
    else:
        params, law = state["params"], state["law"] and from_plain(state["law"])
    if not law:
        law = _ExactWhenNeeded(name, params)
    statistic = _without_its_function(name, state["tail"]) if state.get("custom") else _ENTRIES.get(name)
    return Found(name, params, state["tail"], state["method"], law, statistic)
