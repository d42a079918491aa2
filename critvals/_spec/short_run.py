"""How a test on data notices autocorrelation that it does not allow for, and what it then advises."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.lag_choice import long_series_lags

from .parameters import Params

# From the data, the settings and the lags that the regression needs, to advice; or "" if none is due.
Cure: TypeAlias = Callable[[np.ndarray, Params, int], str]


class ShortRun(NamedTuple):
    # The test's own regression, or the nearest to it that can take more lags.
    regression: Callable[[np.ndarray, Params], Autoregression]
    cure: Cure
    # The residuals' first autocorrelation from which, outwards, a wide window no longer holds the size.
    beyond_window: float | None = None


def advice(text: str) -> Cure:
    return lambda data, settings, needed: text


A_RULE = "lags='aic'"


def more(option: str, offset: Callable[[Params], int] = lambda settings: 0) -> Cure:
    """`offset` is by how much the option exceeds the regression's lags."""
    return lambda data, settings, needed: f"{option}={needed + offset(settings)}"


def wider(bandwidth: Callable[[np.ndarray, Params], int], by_name: bool = True) -> Cure:
    """A long-run variance allows for autocorrelation once its window is as wide as the rule's."""

    def cure(data: np.ndarray, settings: Params, needed: int) -> str:
        if settings["lags"] >= (lags := max(bandwidth(data, settings), 1)):
            return ""
        return f"lags='auto', which is {lags} here" if by_name and lags > 1 else f"lags={lags}"

    return cure


def short_bandwidth(data: np.ndarray, settings: Params) -> int:
    """Schwert's shorter rule, for a test that has no rule of its own."""
    return int(long_series_lags(len(data), 4))
