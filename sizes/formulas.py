"""Two statistics of the catalog as a user would write them. Time is the last axis."""

import numpy as np


def dickey_fuller(y: np.ndarray) -> np.ndarray:
    level = y[..., :-1] - y[..., :-1].mean(-1, keepdims=True)
    change = np.diff(y)
    change = change - change.mean(-1, keepdims=True)
    squares = (level**2).sum(-1)
    slope = (level * change).sum(-1) / squares
    variance = ((change - slope[..., None] * level) ** 2).sum(-1) / (y.shape[-1] - 3)
    return slope / np.sqrt(variance / squares)


def kpss(y: np.ndarray) -> np.ndarray:
    u = y - y.mean(-1, keepdims=True)
    return (u.cumsum(-1) ** 2).mean(-1) / (u**2).sum(-1)
