"""Bai and Perron's tests for several breaks in a regression, at the dates that fit best."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._notes import Note
from critvals._numerics.partitions import Partitions, basis_of, require_full_rank
from critvals._spec.dates import BREAK_DATES, as_fraction, require_within, size_without_rounding
from critvals._spec.fit import Detailed, Fit
from critvals._spec.parameters import Parameter, Params, integer, optional, silent
from critvals._spec.statistic import (
    FEWER_REPS,
    FEWEST_REPS,
    NO_STAND_IN,
    About,
    Part,
    Simulation,
    Statistic,
    Tables,
)
from critvals._spec.test import DatePath
from critvals._words import counted
from critvals.exact.limits import require_search_size

from .stability import (
    DESIGN_OR_LIMIT,
    STABLE,
    StabilityTest,
    dated,
    design_of,
    in_words,
    response_of,
    sample_of,
    width_of,
)
from .wald import (
    REGIME_CURE,
    TRIM,
    check_trimmed,
    f_shape,
    least_rows,
    require_rank_at_the_ends,
    room_for,
    wald_ratios,
)

_REFERENCES = ("Bai and Perron (1998)", "Bai and Perron (2003)")
# Rows times one more than the coefficients, for a search that grows with the square of the rows.
_MOST_WORK = 60_000
# Past this the design's own law takes minutes. `make sizes` checks the limit there.
LONG_FOR_SEVERAL = 2500
MAX_BREAKS = integer("max_breaks", 1, 5)
_COUNT, _KNOWN = integer("count", 1, 1), (optional(integer("count", 0)), silent(BREAK_DATES))


def most_breaks(params: Params) -> int:
    return int(params["count"] if "count" in params else params["max_breaks"])


def _require_room(params: Params, key: str, breaks: int) -> None:
    nobs, width = params["nobs"], width_of(params)
    if breaks > (room := room_for(params["trim"], nobs, width)):
        where = "the sample" if nobs is None else f"{nobs} rows"
        each = (
            f"a share of {params['trim']}" if nobs is None else f"{least_rows(params['trim'], nobs, width)}"
        )
        raise ValueError(
            f"{key}={breaks} is too many breaks for {where}, where each regime takes {each} with "
            f"{in_words(params)} and trim={params['trim']}: use {key}={room} or fewer, or a smaller trim"
        )


def _require_search(params: Params, key: str, breaks: int) -> None:
    _require_room(params, key, breaks)
    if not (nobs := params["nobs"]):
        return
    if breaks > 1:
        what = f"a search for several breaks in {in_words(params)}"
        cure = "use a lower frequency, or sup-wald"
        require_search_size(nobs, _MOST_WORK // (width_of(params) + 1), what, cure)
    if "X" in params:
        h = least_rows(params["trim"], *params["X"].shape)
        starts = [0, nobs - h, *(range(h, nobs - 2 * h + 1) if breaks > 1 else ())]
        require_full_rank(params["X"], starts, h, REGIME_CURE)


def _check_search(params: Params) -> None:
    check_trimmed(params)
    _require_search(params, "count" if "count" in params else "max_breaks", most_breaks(params))


def _f_ratio(fits: Partitions, count: int, squares: np.ndarray | float) -> np.ndarray:
    return (fits.rows - (count + 1) * fits.width) / count * (1 / np.asarray(squares) - 1)


def _as_each_date_moves(fits: Partitions, dates: Sequence[int], shortest: int) -> np.ndarray:
    """F with one break at each row and the others where they fit best. Where two can be, the better one."""
    path, edges, least = np.full(fits.rows, np.nan), [0, *dates, fits.rows], fits.squares(dates)
    for start, date, stop in zip(edges, dates, edges[2:], strict=False):
        both, rows = fits.split(start, stop, shortest), slice(start + shortest - 1, stop - shortest)
        loss = (both - both[date - start - shortest]).clip(0)
        path[rows] = np.fmax(path[rows], _f_ratio(fits, len(dates), least + loss))
    return path


def _largest_f(data: np.ndarray, settings: Params) -> Detailed:
    fits, most = Partitions(response_of(data), settings["design"]), most_breaks(settings)
    shortest = least_rows(settings["trim"], fits.rows, fits.width)
    tried = fits.best(most, shortest)[most if "count" in settings else 1 :]
    statistic, dates = max((float(_f_ratio(fits, len(one), fits.squares(one))), one) for one in tried)
    return dated(statistic, dates, _as_each_date_moves(fits, dates, shortest))


def divisible_regimes(params: Params, width: int) -> list[tuple[int, int]]:
    """The start and the stop of each regime that has room for one more break."""
    edges = pairwise([0, *params.get("break_dates", ()), params["nobs"]])
    return [(start, stop) for start, stop in edges if stop - start >= 2 * (width + 1)]


def _check_sequential(params: Params) -> None:
    check_trimmed(params)
    nobs, width, given = params["nobs"], width_of(params), params.get("break_dates", ())
    if params["count"] is None:
        params["count"] = len(given) or 1
    if given and (nobs is None or len(given) != params["count"]):
        raise ValueError(f"break_dates={given} needs a sample, and count={len(given)}: leave out one of them")
    if nobs is None:
        return
    require_within(given, nobs)
    # Without dates the regimes are equally long.
    dates = given or tuple(nobs * place // (params["count"] + 1) for place in range(1, params["count"] + 1))
    if min(np.diff([0, *dates, nobs])) <= width or not divisible_regimes(
        params | {"break_dates": dates}, width
    ):
        raise ValueError(
            f"{len(dates)} breaks at {dates} are too many for {nobs} rows: with {in_words(params)} each "
            f"regime needs {width + 1} rows, and one needs twice that for a further break"
        )
    params |= {"break_dates": dates} if dates else {}
    design = design_of(params)
    for start, stop in pairwise([0, *dates, nobs]):
        basis_of(design[start:stop], start)
    for start, stop in divisible_regimes(params, width):
        require_rank_at_the_ends(design[start:stop], params["trim"], start)


def best_dates(data: np.ndarray, design: np.ndarray, share: float, count: int) -> tuple[int, ...]:
    _require_search({"X": design, "nobs": len(design), "trim": share}, "count", count)
    return Partitions(response_of(data), design).best(count, least_rows(share, *design.shape))[count]


def gain_in_fit(data: np.ndarray, design: np.ndarray, fewer: Sequence[int], more: Sequence[int]) -> float:
    """What the dates `more` explain beyond `fewer`, on the scale of a Wald statistic."""
    fits = Partitions(response_of(data), design)
    df = fits.rows - (len(more) + 1) * fits.width
    return df * (fits.squares(fewer) / fits.squares(more) - 1)


def _one_more(data: np.ndarray, settings: Params) -> Detailed:
    y, design, path = response_of(data), settings["design"], np.full(len(data), np.nan)
    regimes = divisible_regimes(settings, design.shape[1])
    # A regime in which y stands still, as a pegged rate does, holds no further break.
    for start, stop in [regime for regime in regimes if np.ptp(y[slice(*regime)])] or regimes:
        ratios, first = wald_ratios(y[start:stop], design[start:stop], settings["trim"])
        path[start + first - 1 :][: len(ratios)] = ratios
    best = int(np.nanargmax(path))
    return dated(path[best], sorted([*settings.get("break_dates", ()), best + 1]), path)


def _from_shorter_samples(statistic: Statistic, params: Params) -> list[Part]:
    """Without regressors, a quadratic in 1/√nobs through the limit and two sizes gives every longer one."""
    nobs, share = params["nobs"], params["trim"]
    if "X" in params or not share or most_breaks(params) > room_for(share, None, 1):
        return []
    least = size_without_rounding(max(100, round(10 / share)), share)
    tabulated = (params["trend"], share) == ("c", TRIM.default)
    if nobs <= (10 * least if tabulated else max(LONG_FOR_SEVERAL, 16 * least)):
        return []
    roots = np.array([0, 1, 0.5]) - np.sqrt(least / nobs)
    of_limit, of_short, of_long = np.linalg.inv(np.vander(roots))[-1].tolist()
    # Rounding the trim down lets in more dates, as so many rows fewer would in the longer sample.
    longer = params | {"nobs": 4 * least}
    fewer = float(as_fraction(share) * nobs % 1) * 4 * least / nobs
    parts = [
        Part(of_limit, statistic, params | {"nobs": None}),
        Part(of_short, statistic, params | {"nobs": least}),
        Part(of_long - fewer, statistic, longer),
    ]
    if fewer:
        parts.append(Part(fewer, statistic, longer | {"trim": share - 1 / (4 * least)}))
    return parts


class _SearchTest(StabilityTest):
    def seconds_a_draw(self, fit: Fit) -> float:
        """The search takes a step for each row."""
        return super().seconds_a_draw(fit) * fit.nobs / 10

    def limit_caveats(self, fit: Fit) -> Iterator[Note]:
        """Each further date misses its best place by a part of a row."""
        if fit.settings.get("count", 0) > 2:
            yield Note(
                "limit",
                "the p-value is from the limit, which for so many breaks rejects too rarely, down to 3.8% at "
                "5%: method='simulate' gives the design's own law, in minutes",
            )


class _SequentialTest(StabilityTest):
    def null_in_words(self, settings: Params) -> str:
        if (count := settings["count"]) is None:
            return self.entry.about.null
        return f"the regression has {counted(count, 'break')}, and no more" if count else STABLE

    def derive(self, data: np.ndarray, options: Params) -> Params:
        """The dates of the null, where they are not given, are those that fit best."""
        found = sample_of(data, options)
        count = 1 if options["count"] is None else options["count"]
        rows, width = found["design"].shape
        # The law's own check refuses a design without room for any break.
        if "break_dates" in options or not count or not 0 < 2 * width <= rows - 2:
            return found
        return found | {"break_dates": best_dates(data, found["design"], options["trim"], count)}


def _search(suffix: str, summary: str, option: Parameter, shape: Callable[[Params], TailShape]) -> Statistic:
    path, long = DatePath("F statistic as each date moves"), NO_STAND_IN._replace(parts=_from_shorter_samples)
    return Statistic(
        f"bai-perron-{suffix}",
        About(summary, STABLE, _REFERENCES),
        "right",
        (*DESIGN_OR_LIMIT, TRIM, option),
        _check_search,
        _SearchTest(_largest_f, path, TRIM, option, long_from=LONG_FOR_SEVERAL),
        simulation=Simulation("partitions", shape, LOG, default_reps=FEWEST_REPS, long=long),
        tables=Tables("bai-perron"),
    )


STATISTICS = (
    _search(
        "f",
        "Bai-Perron F for a given number of breaks in a regression",
        _COUNT,
        lambda params: f_shape(params, params["count"], 1 / params["count"]),
    ),
    _search("udmax", "Largest Bai-Perron F over the numbers of breaks", MAX_BREAKS, f_shape),
    Statistic(
        "bai-perron-sequential",
        About("Bai-Perron test for one more break", "the regression has count breaks", _REFERENCES),
        "right",
        (*DESIGN_OR_LIMIT, TRIM, *_KNOWN),
        _check_sequential,
        _SequentialTest(_one_more, DatePath("Wald statistic within each regime"), TRIM, *_KNOWN),
        # Its far tail is that of the shortest regime, which has few of the rows.
        simulation=Simulation("wald", f_shape, LOG, default_reps=FEWER_REPS, long=NO_STAND_IN),
        tables=Tables("wald"),
    ),
)
