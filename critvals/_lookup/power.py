"""Power: from an exact law against an added walk, and from draws against a root other than 1."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from critvals._laws import pointwise
from critvals._laws.pointwise import Values
from critvals._numerics.arrays import checked_levels, real_array
from critvals._numerics.null_model import MOST_GROWTH
from critvals._spec.parameters import Params, bounded
from critvals._spec.statistic import Alternative, Statistic, core
from critvals._statistics import STATISTICS, find

from .routes import DEFAULT_SEED, SEED, TAIL, find_law

_REPS = bounded("reps", 1000, 10**7, 100_000)


def alternative_of(statistic: Statistic, purpose: str) -> Alternative:
    if statistic.custom:
        raise ValueError(
            f"{statistic.name} is your own statistic, and has no alternative to {purpose} against"
        )
    if not statistic.alternative:
        others = ", ".join(other.name for other in STATISTICS.values() if other.alternative)
        raise ValueError(
            f"{statistic.name} has no alternative to {purpose} against: use one of {others}, "
            "or a unit-root or cointegration test"
        )
    return statistic.alternative


def power(name: str, level: ArrayLike = 0.05, **params: Any) -> Values:
    """The probability that a test rejects a false null.

    For a unit-root or cointegration test, the first series is an autoregression with a stated `root` that
    starts from zero, and any others are independent walks. For a stationarity test, a walk is added.

    Parameters
    ----------
    name : str
        A unit-root or cointegration test, or a statistic that takes `rho`.
    level : float or array_like
        The size of the test.
    **params
        The statistic's parameters, with the alternative. An array of that gives a power curve.

        - `root`, with a finite `nobs`. The power then comes from `reps` draws, by default 100,000, which
          leave a standard error of at most 0.0016. `seed` and `tail` are as for `run_test`.
        - `rho`, the variance of the walk's shocks, or in the limit `c`. "point-optimal" without `rho1`
          (or `c1`) is tuned to each alternative in turn, which gives the power envelope.

    Returns
    -------
    float or ndarray
        Of the shape to which the alternative and `level` broadcast.

    Raises
    ------
    ValueError
        If the statistic has no alternative, or that is missing or not valid.

    Examples
    --------
    >>> import critvals
    >>> critvals.power("adf-t", nobs=39, root=[0.9, 0.5]).round(1)  # 40 values
    array([0.1, 0.9])
    >>> rho = (1 - 0.9) ** 2 / 0.9
    >>> round(critvals.power("nyblom-makelainen", 0.05, nobs=101, rho=rho), 3)
    0.615
    >>> round(critvals.power("point-optimal", 0.05, nobs=101, rho=rho), 3)  # the envelope
    0.686
    """
    statistic = find(name)
    if (statistic.same_law_as or statistic).against_root:
        return power_at_roots(statistic, level, **params)
    return power_of(statistic, level, params)


def power_at_roots(
    statistic: Statistic,
    level: ArrayLike,
    /,
    root: Any = None,
    method: Any = "auto",
    reps: Any = None,
    seed: Any = None,
    tail: Any = None,
    **params: Any,
) -> Values:
    if root is None:
        raise ValueError(f"power needs an alternative: for {statistic.name} a root, such as root=0.9")
    roots, levels = np.broadcast_arrays(real_array(root, "root"), checked_levels(level))
    reps, seed = (
        _REPS.parse(_REPS.default if reps is None else reps),
        SEED.parse(DEFAULT_SEED if seed is None else seed),
    )
    _check_roots(statistic.parse(params), roots)
    null = find_law(statistic, method, **params)
    tail, powers = TAIL.parse(tail) or null.tail, np.empty(levels.shape)
    for one in np.unique(roots).tolist():
        draws = core("resample").at_root(null.statistic, null.params, one, reps, seed)
        draws, sizes = np.sort(draws[np.isfinite(draws)]), levels[roots == one] / (2 if tail == "both" else 1)
        below = draws.searchsorted(pointwise.quantile(null.law, sizes, False), "right")
        above = len(draws) - draws.searchsorted(pointwise.quantile(null.law, sizes, True))
        powers[roots == one] = (below * (tail != "right") + above * (tail != "left")) / len(draws)
    return powers if powers.ndim else powers.item()


def _check_roots(params: Params, roots: np.ndarray) -> None:
    if not params.get("nobs"):
        raise ValueError("power against a root needs nobs: in the limit every other root is rejected")
    # Kernels lose their digits on a series that grows further.
    most = MOST_GROWTH ** ((1 if "dim" in params else params.get("period", 1)) / params["nobs"])
    for bad in roots[~((roots > -1) & (roots <= most))][:1]:
        raise ValueError(
            f"root={bad:g} is not allowed: use a number above -1, and up to {most:.4g} at this nobs"
        )
    if params.get("drift") and params["trend"] in ("c", "ct") and params.get("dim", 1) == 1:
        raise ValueError(
            f"with drift={params['drift']} the one series has a drift, so its root is 1: use drift=False"
        )


def power_of(statistic: Statistic, level: ArrayLike, params: Params) -> Values:
    alternative = alternative_of(statistic, "compute power")
    given = [key for key in alternative.keys if key in params]
    if len(given) != 1:
        raise ValueError(
            "power needs one alternative: {} with a finite nobs, or {} in the limit".format(*alternative.keys)
        )
    (key,) = given
    tuning = alternative.tuned_by and alternative.tuned_by[alternative.keys.index(key)]
    strengths, levels = np.broadcast_arrays(real_array(params[key], key), real_array(level, "level"))

    def at(strength: float, size: float) -> float:
        null = {other: value for other, value in params.items() if other != key}
        if tuning and null.get(tuning) is None:
            # At a strength of zero every test has power equal to its size, so any tuning serves.
            null[tuning] = abs(strength) or 1.0
        law = find_law(statistic, **null, **{key: strength}).law
        critical = pointwise.critical_value(find_law(statistic, **null).law, size, statistic.tail)
        return pointwise.pvalue(law, critical, statistic.tail)

    powers = np.reshape(list(map(at, strengths.ravel().tolist(), levels.ravel().tolist())), levels.shape)
    return powers if powers.ndim else powers.item()
