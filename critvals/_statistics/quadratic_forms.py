"""Users' own quadratic forms. Their parameters are whole arrays, and the catalog does not list them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from critvals import exact
from critvals._laws.law import Law
from critvals._numerics.arrays import frozen_copy, real_array
from critvals._spec.parameters import Parameter, Params, choice, non_negative
from critvals._spec.statistic import About, Exact, Statistic
from critvals.exact.limits import MOST_DENSE_ROWS, MOST_WEIGHTS, require_size

_ALGORITHM = choice("algorithm", ("saddlepoint", "imhof", "davies"))
_SIGMA = non_negative("sigma")


def _finite(values: ArrayLike, label: str) -> np.ndarray:
    array = frozen_copy(real_array(values, label))
    if np.count_nonzero(np.isfinite(array)) < array.size:
        raise ValueError(f"{label} holds {array[~np.isfinite(array)][0]}: use finite numbers only")
    return array


def _shaped(values: ArrayLike, label: str, *shapes: tuple[int, ...]) -> np.ndarray:
    array = _finite(values, label)
    if array.shape not in shapes:
        raise ValueError(f"{label} has shape {array.shape}: use shape {' or '.join(map(str, shapes))}")
    return array


def _one_or_each(values: ArrayLike, label: str, shape: tuple[int, ...]) -> np.ndarray | np.float64:
    # Checking a plain number as an array would cost a tenth of a p-value.
    if isinstance(values, int | float) and abs(values) < 1e300:
        return np.float64(values)
    return _shaped(values, label, (), shape)[()]


def _least(values: np.ndarray | np.float64) -> float:
    return values if isinstance(values, float) else float(values.min(initial=1))


def _check_sum(params: Params) -> None:
    weights = np.atleast_1d(_finite(params["weights"], "weights"))
    if weights.ndim > 1:
        raise ValueError(f"weights has shape {weights.shape}: use a flat list")
    require_size(len(weights), MOST_WEIGHTS, "the number of weights")
    df, nc = (_one_or_each(params[key], key, weights.shape) for key in ("df", "nc"))
    if _least(df) <= 0:
        raise ValueError(f"df={_least(df):g} is not allowed: use positive degrees of freedom")
    if _least(nc) < 0:
        raise ValueError(f"nc={_least(nc):g} is not allowed: use non-centralities of 0 or more")
    if not params["sigma"] and not np.count_nonzero(weights):
        raise ValueError("all weights and sigma are zero, so the sum has no distribution")
    params.update(weights=weights, df=df, nc=nc)


def _sum_law(params: Params) -> Law:
    form = exact.WeightedSum(params["weights"], params["df"], params["nc"], params["sigma"])
    return exact.SumLaw(form, exact.Inversion(params["algorithm"]))


def _check_ratio(params: Params) -> None:
    shape = real_array(params["A"], "A").shape
    if len(shape) != 2 or shape[0] != shape[1] or not shape[0]:
        raise ValueError(f"A has shape {shape}: use a square matrix")
    require_size(shape[0], MOST_DENSE_ROWS, "the number of rows of A")
    params.update({key: _shaped(params[key], key, shape) for key in ("A", "B")})
    for key, wanted in ("mean", shape[:1]), ("cov", shape):
        if params[key] is not None:
            params[key] = _shaped(params[key], key, wanted)


def _ratio_law(params: Params) -> Law:
    return exact.general_ratio_law(
        params["A"],
        params["B"],
        params["mean"],
        params["cov"],
        exact.Inversion(params["algorithm"]),
    )


def _entry(
    name: str,
    arrays: str,
    scalars: tuple[Parameter, ...],
    check: Callable[[Params], None],
    law: Callable[[Params], Law],
) -> Statistic:
    about = About("Quadratic forms in normal variables", "", ("Imhof (1961)", "Davies (1980)"))
    parameters = (*(Parameter(key, "an array", lambda value: value) for key in arrays.split()), *scalars)
    return Statistic(name, about, "right", parameters, check, exact=Exact(law, "any valid parameters"))


QUADFORM = _entry("quadform", "weights df nc", (_SIGMA, _ALGORITHM), _check_sum, _sum_law)
QUADFORM_RATIO = _entry("quadform-ratio", "A B mean cov", (_ALGORITHM,), _check_ratio, _ratio_law)
