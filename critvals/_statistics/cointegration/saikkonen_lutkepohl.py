"""The rank test on series whose deterministic terms, shifts and trend breaks were removed by GLS."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._notes import Note
from critvals._numerics.arrays import column_sizes, require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, condensed
from critvals._numerics.error_correction import model_at_rank
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.reduced_rank import canonical_analysis, likelihood_ratios
from critvals._numerics.regression import column_space, lagged_columns
from critvals._numerics.terms import Terms
from critvals._numerics.vectors import vectors_of
from critvals._spec.dates import BREAKS, cubic_between
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import has_rule, var_lags, var_search
from critvals._spec.parameters import NOBS, Params, require_nobs, trend
from critvals._spec.statistic import FEWER_REPS, About, LongSeries, Part, Simulation, Statistic, Tables
from critvals._spec.test import rows_after_lags

from .johansen import LONG_SYSTEM, RANK, RANK_NULL, TRACE, TRENDS, RankTest, stochastic_trends, without_search
from .regimes import DATES, SEARCHES, always_room, deterministic, require_regimes, room_for_lags, settle_dates

# `make sizes` checks the corrected limit from these on.
_ROWS_PER_SLOPE, _ROWS_PER_SEARCH, _ROWS_PER_TREND = 15, 4500, 90
# The places of one break for which a table has the limit. In many dimensions it changes fast near an end.
TABULATED_BREAKS = (0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)


def _var_under_the_null(
    data: np.ndarray, terms: np.ndarray, lags: int, rank: int
) -> tuple[list[np.ndarray], np.ndarray]:
    """The matrices of I − A₁B − … at the null rank, and the Cholesky factor of the residual covariance."""
    nobs, variables = len(data) - lags - 1, data.shape[1]
    changes = np.diff(data, axis=0)
    changes, lagged, series, last_terms, steps = condensed(
        nobs,
        [changes],
        [Lags(changes, range(1, lags + 1))],
        [data[:-1]],
        [terms[:-1]],
        [Lags(np.diff(terms, axis=0), range(lags + 1))],
    )
    # Differences of the terms are unrestricted; what they do not span is restricted to the levels.
    free = column_space(steps)
    restricted = column_space(np.column_stack([free, last_terms]))
    restricted = np.linalg.svd(restricted - free @ (free.T @ restricted), full_matrices=False)[0][
        :, : restricted.shape[1] - free.shape[1]
    ]
    levels, unrestricted = np.column_stack([restricted, series]), np.column_stack([lagged, free])
    beta = canonical_analysis(changes, levels, unrestricted).vectors[:, :rank]
    design = np.column_stack([levels @ beta, unrestricted])
    slopes = np.linalg.lstsq(design, changes)[0]
    residuals = changes - design @ slopes
    pi = (beta[-variables:] @ slopes[:rank]).T
    gammas = [
        -np.eye(variables),
        *(slopes[rank + lag * variables :][:variables].T for lag in range(lags)),
        0 * pi,
    ]
    polynomial = [np.eye(variables), *(before - after for before, after in pairwise(gammas))]
    polynomial[1] = polynomial[1] - pi
    return polynomial, np.linalg.cholesky(residuals.T @ residuals)


def _adjusted(data: np.ndarray, params: Params) -> np.ndarray:
    require_variation(data)
    # The statistic ignores units and origins; least squares is more accurate without them.
    data = (data - data.mean(axis=0)) / np.diff(data, axis=0).std(axis=0).clip(1e-300)
    rows, variables = data.shape
    terms = deterministic(rows, params["trend"], params["shift_dates"], params["break_dates"])
    polynomial, root = _var_under_the_null(data, terms, params["lags"], params["rank"])

    terms /= column_sizes(terms)
    # Filter the series and each term of each variable by the VAR, from zero start values, and whiten.
    padded = [np.pad(table, ((len(polynomial) - 1, 0), (0, 0))) for table in (data, terms)]
    lagged = condensed(rows, *([Lags(table, [lag])] for lag in range(len(polynomial)) for table in padded))
    count = len(lagged[0])
    target, design = np.zeros((count, variables)), np.zeros((count, variables, terms.shape[1], variables))
    for matrix, own_data, own_terms in zip(polynomial, lagged[::2], lagged[1::2], strict=True):
        white = np.linalg.solve(root, matrix)
        target += own_data @ white.T
        design += np.einsum("tk,ij->tikj", own_terms, white)
    slopes = np.linalg.lstsq(design.reshape(count * variables, -1), target.ravel())[0]
    return data - terms @ slopes.reshape(-1, variables)


def _trace_statistic(data: np.ndarray, params: Params) -> float:
    return likelihood_ratios(_adjusted(data, params), Terms(), params["lags"])[params["rank"] :].sum()


def _check(params: Params) -> None:
    if params["trend"] == "c" and (params["breaks"] or params["break_dates"] or params["estimate_breaks"]):
        raise ValueError("trend breaks need trend='ct'; a change in level is a shift, which has shift_dates")
    if params["nobs"] is None:
        _check_limit(params)
        return
    dim, lags, length = params["dim"], params["lags"], params["nobs"] + params["lags"] + 1
    nearest = tuple(round(fraction * length) for fraction in params["breaks"])
    if nearest and params["break_dates"] not in ((), nearest):
        raise ValueError(f"breaks={params['breaks']} are not break_dates={params['break_dates']}: give one")
    params["break_dates"] = params["break_dates"] or nearest
    params["breaks"] = tuple(date / length for date in params["break_dates"])
    breaks = len(params["break_dates"]) + params["estimate_breaks"]
    dates = breaks + len(params["shift_dates"]) + params["estimate_shifts"]
    columns = (dim + dates) * (lags + 2) + breaks + Terms.of(params).size
    reason = f"dim={dim}, lags={lags}"
    require_nobs(params, columns, f"{reason} and {dates} dates" if dates else reason)
    require_regimes(length, params)
    if not always_room(length, params):
        raise ValueError(f"a search may find no room for {dates} dates in {length} rows: estimate fewer")


def _estimates_dates(params: Params) -> bool:
    return bool(params["estimate_shifts"] or params["estimate_breaks"])


def _check_search(params: Params) -> None:
    if _estimates_dates(params):
        raise ValueError("no law repeats a search for both lags and dates: give the lags, or the dates")


def _check_limit(params: Params) -> None:
    """Its parameters stay those that tables and caches know it by."""
    for key in "break_dates", "estimate_breaks":
        if params[key]:
            raise ValueError(f"{key}={params[key]} needs nobs: the limit takes known breaks, as fractions")
    for key in "nobs", "lags", *(option.name for option in (*DATES, *SEARCHES)):
        del params[key]


def _limit_of(params: Params) -> Params:
    return {key: params[key] for key in ("dim", "trend", "breaks")}


def _without_own_dates(params: Params) -> bool:
    """A search for breaks is drawn ever more to the largest shocks, as log(nobs) grows: no limit is near."""
    return not any(params[option.name] for option in DATES) and not params["estimate_breaks"]


def _corrected_like_johansen(statistic: Statistic, params: Params) -> list[Part]:
    """It is Johansen's statistic of the adjusted series, and rows and lags move both by the same factor.

    Each trend biases the autocorrelations of the differences by −1/nobs, which takes about twice that from
    the factor for each lag. What a search for a shift adds is left out: in so many rows, under 0.1 points.
    """
    if has_rule(params):
        return without_search(statistic, params)
    dim, lags = params["dim"], params["lags"]
    trends = (params["trend"] == "ct") + len(params["break_dates"])
    least = max(
        LONG_SYSTEM,
        _ROWS_PER_SLOPE * dim * (lags + 1),
        _ROWS_PER_SEARCH * params["estimate_shifts"],
        _ROWS_PER_TREND * (dim + 2) * lags * trends,
    )
    if params["estimate_breaks"] or params["nobs"] < least:
        return []
    case = {"dim": dim, "trend": "n"}
    return [
        Part(1, statistic, _limit_of(params), shift=-2 * trends * lags / params["nobs"]),
        Part(1, TRACE, case | {"nobs": params["nobs"], "lags": lags}),
        Part(-1, TRACE, case),
    ]


def _between_breaks(params: Params) -> list[tuple[float, Params]]:
    """The limit is the same for a break and its mirror image."""
    if "nobs" in params or len(params["breaks"]) != 1:
        return []
    own = min(params["breaks"][0], 1 - params["breaks"][0])
    # As a function of this product, it is smooth across the middle.
    nearest = cubic_between((0.0, *TABULATED_BREAKS), own, lambda place: place * (1 - place))
    return [(weight, params | {"breaks": (place,) if place else ()}) for weight, place in nearest]


def terms_of_var(params: Params, lags: int) -> np.ndarray:
    """An orthonormal basis of the deterministic terms at every lag."""
    rows = params["nobs"]
    terms = deterministic(rows + lags + 1, params["trend"], params["shift_dates"], params["break_dates"])
    return column_space(lagged_columns(terms, range(lags + 2), rows))


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    lags, changes, breaks = settings["lags"], np.diff(data, axis=0), settings["break_dates"]
    # These span `terms_of_var`: the lags of a ramp differ from it by those of its step.
    unlagged = Terms(steps=(0,), ramps=(0, *breaks) if settings["trend"] == "ct" else ()).columns(len(data))
    steps = Lags(Terms(steps=(*settings["shift_dates"], *breaks)).columns(len(data)), range(lags + 2))
    return Autoregression(changes, [unlagged, steps, data[lags:-1]], changes, lags)


class _SaikkonenLutkepohlTest(RankTest):
    limit_stands_in = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        dim = stochastic_trends(data.shape[1], options["rank"])
        dates = settle_dates(data, options)
        breaks = [date / len(data) for date in dates["break_dates"]]
        searched = {"repeats_search": always_room(len(data), options)}
        return dates | rows_after_lags(data, options["lags"]) | searched | {"dim": dim, "breaks": breaks}

    def only_for_law(self, options: Params, settings: Params) -> Params:
        """The draws start from the dates that were given, and search for the others as the test did."""
        if settings["repeats_search"]:
            return {"breaks": ()} | {option.name: options[option.name] for option in DATES}
        return {option.name: 0 for option in SEARCHES}

    def estimates(self, fit: Fit, names: Names) -> Params:
        sizes = column_sizes(fit.observed)
        scaled = fit.observed / sizes
        adjusted = _adjusted(scaled, fit.settings) * np.diff(scaled, axis=0).std(axis=0) * sizes
        return vectors_of(adjusted, Terms(), fit.lags, fit.settings["rank"], 0, names)

    def limit(self, fit: Fit) -> Params:
        return _limit_of(fit.settings)

    def limit_is_close(self, settings: Params) -> bool:
        """The search for a shift fades with the sample, but that for a break does not."""
        size = settings["dim"] * (settings["dim"] + settings["rank"]) * (settings["lags"] + 1)
        return not settings["estimate_breaks"] and settings["nobs"] >= max(LONG_SYSTEM, 15 * size)

    def autoregression(self, fit: Fit) -> Autoregression:
        return _autoregression(fit.data, fit.settings)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        yield from super().cautions(fit, scheme)
        if not fit.settings["repeats_search"]:
            yield Note(
                "taken-as-known",
                "the p-value treats the estimated dates as known, and so is too small: estimate fewer",
            )

    def kernel(self, fit: Fit) -> Params | None:
        """No kernel searches for both lags and dates."""
        return None if fit.search and _estimates_dates(fit.settings) else super().kernel(fit)

    def seconds_a_draw(self, fit: Fit) -> float:
        return 5 * super().seconds_a_draw(fit)

    def null_model(self, fit: Fit) -> NullModel:
        return model_at_rank(_adjusted(fit.data, fit.settings), Terms(), fit.lags, fit.settings["rank"])


STATISTICS = (
    Statistic(
        "saikkonen-lutkepohl",
        About(
            "Saikkonen-Lütkepohl trace test after GLS detrending, with breaks",
            RANK_NULL,
            (
                "Saikkonen and Lütkepohl (2000a)",
                "Saikkonen and Lütkepohl (2000b)",
                "Trenkler, Saikkonen and Lütkepohl (2008)",
            ),
        ),
        "right",
        (TRENDS, trend("c", "ct"), BREAKS, NOBS, *var_lags(), *DATES, *SEARCHES),
        _check,
        _SaikkonenLutkepohlTest(_trace_statistic, (RANK, trend("c", "ct"), *var_lags(), *DATES, *SEARCHES)),
        simulation=Simulation(
            "saikkonen_lutkepohl",
            lambda params: CHI_SQUARED_LIKE,
            LOG,
            default_reps=FEWER_REPS,
            long=LongSeries(_without_own_dates, _corrected_like_johansen),
        ),
        tables=Tables("saikkonen-lutkepohl", coarse=("saikkonen-lutkepohl-break",), between=_between_breaks),
        against_root=True,
        lag_choice=var_search(_autoregression)._replace(
            columns=lambda params: params["dim"] + Terms.of(params).size,
            width=lambda params: params["dim"] + len(params["shift_dates"]) + len(params["break_dates"]),
            repeated=lambda settings: not _estimates_dates(settings),
            check=_check_search,
            room=room_for_lags,
        ),
    ),
)
