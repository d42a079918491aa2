"""Lee and Strazicich's LM unit-root test, with one break or two in the deterministic terms.

The differences have a mean in each piece of the sample: each regime, and each date's own row. S is the sum of
what is left, so running sums of the series give every product of S in a few steps, whatever the dates.
"""

from collections.abc import Iterator

import numpy as np

from critvals._laws.shape import t_like
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, dense
from critvals._numerics.padded import adf_moments, less_squares, row_at
from critvals._numerics.regression import column_space, least_squares, residuals_of
from critvals._numerics.stretches import eliminate, last_t_ratios
from critvals._numerics.terms import LINEAR_TREND
from critvals._spec.dates import shortest_regime, trim
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import lags_or_rule
from critvals._spec.parameters import NOBS, Params, choice, require_regressors
from critvals._spec.statistic import FEWEST_REPS, NO_STAND_IN, About, Simulation, Statistic, Tables

from .dickey_fuller import UNIT_ROOT, AdfRegression
from .lumsdaine_papell import MODEL, least_gap, require_two_dates
from .zivot_andrews import LAGS_WITHOUT_BREAKS, BreakSearchTest, require_least_share

# So many dates, or pairs of them, are tried at a time.
_BLOCK = 2**13


def _terms(length: int, dates: np.ndarray, model: str) -> np.ndarray:
    """D, with a row for each difference."""
    time = np.arange(1, length)[:, None]
    steps = [time > dates] if model == "both" else []
    return np.hstack([np.ones_like(time), time == dates, *steps]).astype(float)


def _regression(y: np.ndarray, dates: np.ndarray, model: str, lags: int) -> Autoregression:
    terms = _terms(len(y), dates, model)
    left = residuals_of(np.diff(y), terms)
    return Autoregression(np.diff(y), [terms, np.append(0, left.cumsum()[:-1])], left, lags)


def _t_ratio(y: np.ndarray, dates: np.ndarray, model: str, lags: int) -> float:
    """The lags can cost an early date its rows, and the terms that those leave useless are dropped."""
    target, (terms, level), left, _ = _regression(y, dates, model, lags)
    rows = len(target) - lags
    others = np.column_stack(
        [column_space(dense([terms], rows)), dense([Lags(left, range(1, lags + 1))], rows)]
    )
    return least_squares(target[lags:], np.column_stack([others, dense([level], rows)])).t_ratios[-1]


class _Candidates:
    """S for each column of `dates`. Piece k has the rows after edges[k], up to edges[k + 1]."""

    def __init__(self, walk: np.ndarray, dates: np.ndarray, sloped: bool) -> None:
        self.walk, self.last, count = walk, len(walk) - 1, dates.shape[1]
        own_rows = (edge for date in dates for edge in (date - 1, date))
        self.edges = edges = np.array([np.zeros(count, int), *own_rows, np.full(count, self.last)])
        rises, sizes = np.diff(walk[edges], axis=0), np.diff(edges, axis=0)
        self.means = rises / sizes
        if not sloped:
            self.means[::2] = rises[::2].sum(axis=0) / sizes[::2].sum(axis=0)
        # In piece k, S[t] = walk[t] − origins[k] − means[k]·t.
        self.origins = (self.means * sizes).cumsum(axis=0) - self.means * edges[1:]

    def values(self, time: np.ndarray) -> np.ndarray:
        time = np.broadcast_to(time.clip(0, self.last), (*time.shape[:-1], self.edges.shape[1]))
        place = sum(time > edge for edge in self.edges[1:-1]), np.arange(time.shape[-1])
        return self.walk[time] - self.origins[place] - self.means[place] * time

    def autocovariances(self, sums: np.ndarray, products: np.ndarray) -> np.ndarray:
        """Those of S follow from its squares and those of ΔS, which are their second differences."""
        of = np.diff(sums[:, self.edges], axis=1)
        a, g = self.origins, self.means
        squares = of[0] - 2 * a * of[1] - 2 * g * of[2] + a * a * of[3] + 2 * a * g * of[4] + g * g * of[5]
        found = [squares.sum(axis=0)]
        for lag, product in enumerate(products):
            met = self.walk[(self.edges - lag).clip(0)] + self.values(self.edges + lag)
            of_changes = product - (g * np.diff(met, axis=0)).sum(axis=0)
            found.append(2 * found[-1] - found[-2] - of_changes if lag else found[0] - of_changes / 2)
        return np.array(found)

    def regime_sums(self, sums: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
        """[regime, variable, candidate], and the regimes' numbers of rows in the regression."""
        before, last = np.maximum(self.edges[::2], lags), np.maximum(self.edges[1::2], lags)
        changes = [self.values(last - lag) - self.values(before - lag) for lag in range(lags + 1)]
        of = sums[:, last] - sums[:, before]
        levels = of[1] - self.origins[::2] * of[3] - self.means[::2] * of[4] - changes[0]
        return np.stack([*changes[1:], levels, changes[0]], axis=1), last - before


def _t_ratios(y: np.ndarray, blocks: Iterator[np.ndarray], sloped: bool, lags: int) -> Iterator[np.ndarray]:
    changes = np.diff(y) - np.diff(y).mean()
    walk, time = np.append(0, changes.cumsum()), np.arange(len(y), dtype=float)
    sums = np.array([walk**2, walk, time * walk, time**0, time, time**2]).cumsum(axis=1)
    products = np.array([changes[lag:] @ changes[: len(changes) - lag] for lag in range(lags + 1)])
    for dates in blocks:
        own = _Candidates(walk, dates, sloped)
        moments = adf_moments(own.autocovariances(sums, products), own.values, len(y), lags)
        totals, rows = own.regime_sums(sums, lags)
        if not sloped:
            totals, rows = totals.sum(axis=0, keepdims=True), rows.sum(axis=0, keepdims=True)
        less_squares(moments, (row_at(own.values, date, lags) * (date > lags) for date in dates))
        less_squares(moments, totals / np.sqrt(rows.clip(1))[:, None])
        df = rows.sum(axis=0) - np.count_nonzero(rows, axis=0) - lags - 1
        yield last_t_ratios(eliminate(moments, lags), df)


def _blocks(length: int, settings: Params) -> Iterator[np.ndarray]:
    """Yield the dates to try, as [date, candidate]."""
    shortest = shortest_regime(settings["trim"], length)
    dates = np.arange(shortest, length - shortest + 1)
    if settings["count"] == 1:
        yield from np.array_split(dates[None], len(dates) // _BLOCK + 1, axis=1)
        return
    gap = least_gap(settings)
    for firsts in np.array_split(dates[:-gap], min(len(dates) ** 2 // _BLOCK + 1, len(dates) - gap)):
        first, second = np.nonzero(dates >= firsts[:, None] + gap)
        yield np.array([firsts[first], dates[second]])


def _search(data: np.ndarray, settings: Params) -> Detailed:
    y, model, lags = one_series(data), settings["model"], settings["lags"]
    # This refuses data that are collinear, or fit exactly, without any break.
    AdfRegression(y, LINEAR_TREND, lags)
    path, least, best = np.full(len(y), np.nan), np.inf, np.empty(0, int)
    found = _t_ratios(y, _blocks(len(y), settings), model == "both", lags)
    for dates, t_ratios in zip(_blocks(len(y), settings), found, strict=True):
        for date in dates:
            np.fmin.at(path, date - 1, t_ratios)
        # An exact fit is NaN, and wins: the full regression then raises.
        ranks = np.nan_to_num(t_ratios, nan=-np.inf)
        if ranks.min() < least:
            least, best = ranks.min(), dates[:, ranks.argmin()]
    return Detailed(_t_ratio(y, best, model, lags), tuple((best - 1).tolist()), path)


def _columns(params: Params) -> int:
    return int(2 + params["count"] * (2 if params["model"] == "both" else 1))


def _check(params: Params) -> None:
    length = params["nobs"] and params["nobs"] + params["lags"] + 1
    require_least_share(params, length)
    require_regressors(params, _columns(params) + params["lags"], "model", "count", "lags")
    if params["count"] == 2:
        require_two_dates(params, length)


class _LeeStrazicichTest(BreakSearchTest):
    def autoregression(self, fit: Fit) -> Autoregression:
        return _regression(fit.data[:, 0], np.array(fit.break_dates), fit.settings["model"], fit.lags)


STATISTICS = (
    Statistic(
        "lee-strazicich",
        About(
            "Smallest LM t ratio over the dates of one break or two",
            UNIT_ROOT,
            ("Lee and Strazicich (2003)", "Lee and Strazicich (2013)"),
        ),
        "left",
        (MODEL, choice("count", (1, 2), 1), trim(0.1), NOBS, *lags_or_rule()),
        _check,
        _LeeStrazicichTest(_search),
        simulation=Simulation(
            "lee_strazicich",
            lambda params: t_like(_columns(params))._replace(guarded=True),
            default_reps=FEWEST_REPS,
            long=NO_STAND_IN,
        ),
        tables=Tables("lee-strazicich", coarse=("lee-strazicich-lags",)),
        against_root=True,
        lag_choice=LAGS_WITHOUT_BREAKS._replace(columns=lambda params: _columns(params) + 1),
    ),
)
