"""Lumsdaine and Papell's unit-root test, and the rules of any search for two dates jointly."""

from dataclasses import replace

import numpy as np

from critvals._spec.dates import shortest_regime, trim
from critvals._spec.fit import Detailed
from critvals._spec.parameters import Params, choice, require_regressors
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN
from critvals.exact.limits import require_search_size

from .zivot_andrews import BREAK_POWERS, BreakRegression, require_least_share, search_entry

MODEL = choice("model", ("intercept", "both"), "intercept")
# The work grows with their square.
_MOST_ROWS = 2000


def least_gap(params: Params) -> int:
    """The fewest rows between the two dates."""
    return 3 if params["model"] == "both" else 2


def require_two_dates(params: Params, rows: int | None) -> None:
    share = params["trim"]
    if share == 0.5 if rows is None else rows - 2 * shortest_regime(share, rows) < least_gap(params):
        where = "the limit" if rows is None else f"{rows} rows"
        raise ValueError(
            f"trim={share} leaves no two dates {least_gap(params)} rows apart in {where}: use a smaller trim"
        )
    cure = "use a lower frequency, or kapetanios, which finds one date after another"
    require_search_size(params["nobs"] or 0, _MOST_ROWS, "a search for two dates jointly", cure)


def _search(data: np.ndarray, params: Params) -> Detailed:
    regression, gap = BreakRegression.of(data, params), least_gap(params)
    dates = regression.dates
    profile, smallest = np.full(len(dates), np.inf), (np.inf, 0, 0)
    for place, first in enumerate(dates[:-gap].tolist()):
        later = slice(place + gap, None)
        t_ratios = regression.with_break(first).try_dates(dates[later])[0]
        profile[later], profile[place] = (
            np.fmin(profile[later], t_ratios),
            min(profile[place], t_ratios.min()),
        )
        # An exact fit is NaN, and wins: the full regression then raises.
        ranks = np.nan_to_num(t_ratios, nan=-np.inf)
        smallest = min(smallest, (ranks.min(), first, int(dates[later][ranks.argmin()])))
    _, first, second = smallest
    return regression.dated(regression.with_break(first).t_ratio(second), (first, second), profile)


def _columns(params: Params) -> int:
    return 3 + 2 * len(BREAK_POWERS[params["model"]])


def _check(params: Params) -> None:
    require_least_share(params, params["nobs"])
    require_regressors(params, _columns(params) + params["lags"], "model", "lags", more=" and 2 breaks")
    require_two_dates(params, params["nobs"])


_ENTRY = search_entry(
    "lumsdaine-papell",
    "Smallest ADF t ratio over the dates of two breaks",
    "Lumsdaine and Papell (1997)",
    _search,
    _columns,
    MODEL,
    trim(0.1),
)
assert _ENTRY.simulation
STATISTICS = (
    replace(
        _ENTRY,
        check=_check,
        simulation=_ENTRY.simulation._replace(
            kernel="two_breaks", default_reps=FEWEST_REPS, long=NO_STAND_IN
        ),
        tables=None,
    ),
)
