"""What a user asks of a test, beside the options of its statistic."""

import math
import numbers
from types import EllipsisType
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from critvals._laws.pointwise import Tail
from critvals._lookup.routes import TAIL
from critvals._numerics.arrays import brief, one_level
from critvals._spec.parameters import Params, choice

MethodName: TypeAlias = Literal["auto", "textbook", "bootstrap", "exact", "table", "limit", "simulate"]
Scheme: TypeAlias = Literal["wild", "iid"]
# None already means the limit, so the default is `...`: the sample's own size.
Nobs: TypeAlias = float | EllipsisType | None

_METHODS = choice("method", get_args(MethodName))


class Request(NamedTuple):
    """The method that is chosen checks `reps`, `seed` and `scheme`, and gives them their defaults."""

    level: float = 0.05
    tail: Tail | None = None
    method: str = "auto"
    reps: int | None = None
    seed: int | None = None
    scheme: str | None = None
    in_the_limit: bool = False

    @classmethod
    def of(cls, nobs: Nobs = ..., **others: Any) -> "Request":
        if not (nobs is ... or nobs is None or (isinstance(nobs, numbers.Real) and nobs == math.inf)):
            raise ValueError(
                f"nobs={brief(nobs)} is not allowed: the data give the sample size, so leave out nobs, "
                "or use nobs=None for the limit"
            )
        asked = cls(**others, in_the_limit=nobs is not ...)
        _METHODS.parse(asked.method)
        return asked._replace(level=one_level(asked.level), tail=TAIL.parse(asked.tail))


def split_request(keywords: Params) -> tuple[Request, Params]:
    """Take the request out of a procedure's keywords. The others are the statistic's own."""
    own = ("level", "tail", "method", "reps", "seed", "scheme", "nobs")
    request = Request.of(**{key: keywords[key] for key in own if key in keywords})
    return request, {key: value for key, value in keywords.items() if key not in own}
