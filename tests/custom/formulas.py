"""Statistics as a user would write them."""

import numpy as np


def dickey_fuller(y):
    level = y[:, :-1] - y[:, :-1].mean(axis=1, keepdims=True)
    change = np.diff(y, axis=1)
    change = change - change.mean(axis=1, keepdims=True)
    squares = (level**2).sum(axis=1)
    slope = (level * change).sum(axis=1) / squares
    variance = ((change - slope[:, None] * level) ** 2).sum(axis=1) / (y.shape[1] - 3)
    return slope / np.sqrt(variance / squares)


def kpss(y):
    u = y - y.mean(axis=1, keepdims=True)
    return (u.cumsum(axis=1) ** 2).mean(axis=1) / (u**2).sum(axis=1)


def student(y):
    return y.mean(axis=1) / y.std(axis=1, ddof=1) * np.sqrt(y.shape[1])
