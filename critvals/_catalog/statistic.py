"""What the engine knows about one statistic."""

import difflib
import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from critvals._laws.scales import HALF_ANGLE, IDENTITY, Scale

from .parameters import REQUIRED, Parameter, Params

Tail: TypeAlias = Literal["left", "right", "both"]


def suggestion(word: Any, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(str(word).lower().replace("_", "-"), list(known), n=1)
    return f" (did you mean {close[0]!r}?)" if close else ""


def load(package: str, reference: str) -> Callable[..., Any]:
    """The function that an entry names as "module:function". Naming it keeps it out of a lookup's imports."""
    module, function = reference.split(":")
    return getattr(importlib.import_module(f"critvals.{package}.{module}"), function)


@dataclass(frozen=True)
class Statistic:
    name: str
    summary: str
    null: str
    tail: Tail
    parameters: tuple[Parameter, ...]
    # Checks the parameters against each other, and settles those that have no effect.
    check: Callable[[Params], None]
    # The form on data, as "module:function" in critvals._plain.
    plain: str | None = None
    # A module of critvals.simulate.kernels.
    kernel: str | None = None
    # The table file, and the module of critvals.simulate.designs that builds it.
    family: str | None = None
    # Draws are counted on this scale.
    scale: Scale = IDENTITY
    symmetric: bool = False
    default_reps: int = 1_000_000

    def parse(self, given: Mapping[str, Any]) -> Params:
        """All parameters, checked and in canonical form."""
        params = self.parse_some(given, [parameter.name for parameter in self.parameters])
        self.check(params)
        return params

    def parse_some(self, given: Mapping[str, Any], names: Sequence[str]) -> Params:
        """The named parameters in canonical form, each checked on its own."""
        for key in given:
            if key not in names:
                unknown = f"{key!r}{suggestion(key, names)}"
                raise ValueError(f"{self.name} has no parameter {unknown}: it takes {', '.join(names)}")
        params = {}
        for parameter in self.parameters:
            if parameter.name in given:
                params[parameter.name] = parameter.parse(given[parameter.name])
            elif parameter.name in names:
                if parameter.default is REQUIRED:
                    raise ValueError(f"{self.name} needs {parameter.name}: {parameter.allowed}")
                params[parameter.name] = parameter.default
        return params

    def stored_scale(self, has_lags: bool) -> Scale:
        """The scale of the stored quantiles: without lags a normalised bias has no pole to get round."""
        return IDENTITY if self.scale is HALF_ANGLE and not has_lags else self.scale
