"""The data that the evaluator gets for each statistic."""

import numpy as np
from scipy.special import ndtr

import critvals
from critvals._export.bundle import LIMIT, make_bundle
from critvals._export.formulas import everything, with_units
from critvals._export.selection import chosen_surfaces
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

# Out to a probability of 2e-33 in each tail.
_DEPTHS = np.linspace(0, 12, 241)


def bundles_of(statistic: Statistic) -> list[Params]:
    """The first that covers a case answers it. A statistic that evaluators lack has none."""
    tabulated = statistic.same_law_as or statistic
    if tabulated not in everything():
        return []
    bundle = make_bundle({one: chosen_surfaces(one, {}) for one in with_units([tabulated])})
    return [_exact_limits(bundle), bundle] if tabulated.name == "kpss" else [bundle]


def _exact_limits(bundle: Params) -> Params:
    """The library's limit of KPSS is exact, also where its table extrapolates. These are its quantiles."""
    table = bundle["statistics"]["kpss"]
    limits = [
        surface | _constant_surface(critvals.distribution("kpss", method="exact", **surface["case"]))
        for surface in table["surfaces"]
        if surface["role"] == "body" and surface["nobs_max"] == LIMIT and surface["lags_min"] == 0
    ]
    probits = np.concatenate([-_DEPTHS[:0:-1], _DEPTHS]).tolist()
    return {"exact": True, "statistics": {"kpss": table | {"probits": probits, "surfaces": limits}}}


def _constant_surface(law: critvals.Distribution) -> Params:
    quantiles = np.concatenate([law.ppf(ndtr(-_DEPTHS[:0:-1])), law.isf(ndtr(-_DEPTHS))])
    return {
        "nobs_min": LIMIT,
        "scale": "log",
        "powers": [[0, 0, 0, 0, -1]],
        "coefficients": [np.log(quantiles).round(10).tolist()],
        "resolution": 1,
    }
