"""What a test needs for a bootstrap."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from critvals._numerics.null_model import NullModel

from .parameters import Params


class Part(NamedTuple):
    sign: int
    # A `Statistic`, and the parameters of its kernel.
    statistic: Any
    params: Params


class Bootstrap(NamedTuple):
    # From the data and the test's settings.
    model: Callable[[np.ndarray, Params], NullModel]
    # From the settings, the kernel's parameters where they are not those of the test's law.
    kernel: Callable[[Params], Params] = lambda settings: {}
    # Whether the model chooses its own lags, and so allows for autocorrelation that the test does not.
    own_lags: bool = False
    # For a statistic without a kernel: from the settings, the others of which it is a signed sum.
    parts: Callable[[Params], list[Part]] | None = None
    # Those that leave the test its power. The first is the default.
    schemes: tuple[str, ...] = ("wild", "iid")
    # Whether explosive residuals are what the test looks for, and so need no note.
    explosive_data: bool = False
    # For a user's statistic: its draws, from the data, the model, the scheme, their number and the seed.
    draws: Callable[[np.ndarray, NullModel, str, int, int], np.ndarray] | None = None


def sieve_order(settings: Params) -> int | None:
    """The test's own lags; or None, for AIC's, after the t rule, whose long lags are mostly noise."""
    return None if settings.get("rule") == "t-stat" else settings["lags"]
