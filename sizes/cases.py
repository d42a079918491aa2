"""Every case, study by study. A test that the study "null" does not name gets default cases."""

import itertools
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.signal import lfilter

from . import internals, measures
from .case import TEXTBOOK, Case, Range, around, seed_of, stderr
from .estimate_cases import estimates
from .long_cases import long_series
from .measures import BOOTSTRAP, by_law, by_law_and_bootstrap, by_run_test
from .null_cases import NULL_CASES, null_of
from .panel_system_cases import panel_systems, plain_panel_systems
from .plain_cases import plain
from .regression_cases import regressions
from .samples import Options, noise, walks
from .several_cases import plain_panels, procedures, systems

_SIZES, _BOOTSTRAP_SIZES = (0.04, 0.06), (0.035, 0.07)


def _each(cases: Iterable[Case], **fields: Any) -> list[Case]:
    return [case._replace(**fields) for case in cases]


def _four_errors(samples: int) -> dict[str, Range]:
    return {"law": around(0.05, 4 * stderr(0.05, samples))}


def default_case(name: str, rows: int) -> Case:
    columns = 2 if internals.takes_several(name) else 1
    return Case(name, null_of(name), rows, columns, internals.required_options(name))


def _unnamed() -> list[str]:
    named = {case.name for case in NULL_CASES}
    return [name for name in internals.TESTS if name not in named]


def null() -> list[Case]:
    """Every test holds its size with few notes on samples from its own null, or else warns."""
    cases = [*NULL_CASES, *(default_case(name, rows) for name in _unnamed() for rows in (30, 100))]
    allowed = {"law": _SIZES, "notes": (0, 0.05)}
    return _each(cases, measure=partial(by_law, noted=1000), reps=10_000, allowed=allowed, may_warn=True)


def _on_path(path: tuple[float, ...], shocks: np.ndarray, options: Options) -> np.ndarray:
    """Walks around a polynomial in time. With a `rank`, the first follows the second up to an AR(0.5)."""
    data = shocks.cumsum(axis=0) + np.polynomial.polynomial.polyval(np.arange(len(shocks)), path)[:, None]
    if options.get("rank"):
        data[:, 0] = data[:, 1] + np.convolve(shocks[:, 0], 0.5 ** np.arange(60))[: len(shocks)]
    return data


def cointegration() -> Iterator[Case]:
    """Where the null allows a cointegrating relation, its law is only an approximation in a sample."""
    ranks: list[tuple[str, Options, tuple[float, ...]]] = [
        ("johansen-trace", {"trend": "n"}, (0,)),
        ("johansen-trace", {"trend": "rc", "lags": 1}, (5,)),
        ("johansen-trace", {"trend": "c"}, (5, 3)),
        ("johansen-max", {"trend": "c", "drift": False}, (5,)),
        ("johansen-max", {"trend": "crt"}, (5, 1)),
        ("johansen-max", {"trend": "ct"}, (5, 1, 0.1)),
        ("johansen-trace", {"trend": "rc", "exog": 1}, (5,)),
        ("saikkonen-lutkepohl", {"trend": "c"}, (5,)),
        ("saikkonen-lutkepohl", {"trend": "ct", "lags": 1}, (5, 1)),
        ("saikkonen-lutkepohl", {"trend": "ct", "shift_dates": [100], "break_dates": [240]}, (5, 1)),
    ]
    tests: list[tuple[str, Options, tuple[float, ...]]] = [
        *((name, options | {"rank": rank}, path) for rank in (0, 1) for name, options, path in ranks),
        *((f"phillips-ouliaris-{suffix}", {"lags": 3}, (0,)) for suffix in ("zt", "za", "pu", "pz")),
        ("crdw", {}, (0,)),
        ("ardl-f", {"trend": "rc", "order": 2}, (0,)),
        ("ardl-t", {"trend": "ct"}, (0,)),
        ("spurious-tau", {}, (5, 1)),
    ]
    for seed, (name, options, path) in enumerate(tests):
        columns = 2 if name == "spurious-tau" else 3
        case = Case(name, partial(_on_path, path), 400, columns, options, title="walks", seed=seed)
        yield case._replace(measure=by_law, reps=10_000, allowed=_four_errors(10_000))


def _causal(false: bool, shocks: np.ndarray, options: Options) -> np.ndarray:
    """Three walks, of which the last is a control; the second may move the first."""
    steps = shocks.copy()
    steps[1:, 0] += 0.2 * false * shocks[:-1, 1] + 0.3 * shocks[:-1, 2]
    return steps.cumsum(axis=0)


def _cointegrated(false: bool, shocks: np.ndarray, options: Options) -> np.ndarray:
    x = shocks[:, 1:].cumsum(axis=0)
    return np.column_stack([(1 + 0.1 * false) * x[:, 0] + lfilter([1], [1, -0.5], shocks[:, 0]), x])


def _one_root(false: bool, shocks: np.ndarray, options: Options) -> np.ndarray:
    return 50 + lfilter([1], [1, -(0.2 if false else 1)], shocks[:, 0])


def _two_roots(false: bool, shocks: np.ndarray, options: Options) -> np.ndarray:
    return lfilter([1], [1, -(0.9 if false else 1)], shocks[:, 0]).cumsum()


def _around_a_mean(false: bool, shocks: np.ndarray, options: Options) -> np.ndarray:
    return lfilter([1], [1, -0.5], shocks[:, 0] + 0.15 * false * shocks[:, 1].cumsum())


def power() -> Iterator[Case]:
    """The tests with a standard limit, and those with estimated ARMA terms, have their size and power."""
    estimated = "saikkonen-luukkonen", "gallego-mazas", "leybourne-mccabe", "tanaka"
    tests: list[tuple[str, Options, Any, int, int]] = [
        ("toda-yamamoto", {"lags": 2, "controls": 1}, _causal, 400, 4000),
        ("bauer-maynard", {"lags": 2, "controls": 1}, _causal, 400, 4000),
        ("johansen-restriction", {"H": [[1], [-1], [0]], "trend": "n"}, _cointegrated, 400, 4000),
        ("kahn-ogaki", {"lags": 4}, _one_root, 400, 4000),
        ("dickey-pantula", {"max_order": 2}, _two_roots, 400, 4000),
        *((name, {"ar_order": 1}, _around_a_mean, 200, 1000) for name in estimated),
    ]
    for index, (name, options, model, rows, reps) in enumerate(tests):
        case = Case(name, partial(model, False), rows, 3, options, title="true null", measure=by_law)
        yield case._replace(reps=reps, seed=(index, 0), allowed=_four_errors(reps))
        case = case._replace(model=partial(model, True), title="false null")
        yield case._replace(reps=reps // 5, seed=(index, 1), allowed={"law": (0.25, 1)})


def _bootstrap_of(case: Case) -> Iterator[Case]:
    """The case on 250 values with normal shocks and, if its bootstrap allows for one, a falling variance."""
    schemes, measure = internals.schemes_of(case.name), partial(by_run_test, routes={"bootstrap": BOOTSTRAP})
    for kind in ["normal"] * bool(schemes) + ["falls"] * ("wild" in schemes):
        yield _with_dummies(case, 250)._replace(
            # A drift is given in standard deviations.
            model=lambda shocks, options: case.model(shocks / shocks.std(), options),
            title=case.model.__name__,
            shocks=kind,
            measure=measure,
            reps=4000,
            seed=seed_of(case, kind),
            allowed={"bootstrap": _BOOTSTRAP_SIZES},
        )


def _shifting(count: int, shocks: np.ndarray, options: Options) -> np.ndarray:
    return 2.0 * (np.arange(len(shocks)) * (count + 1) // len(shocks) % 2) + shocks[:, 0]


def _on_its_lag(root: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    y = lfilter([1], [1, -root], shocks[:, 0])[50:]
    return np.column_stack([y[1:], y[:-1]])


def breaks() -> Iterator[Case]:
    """The break and bubble tests are measured where their law is not exact."""
    one, several = internals.LONG_FOR_ONE_BREAK, internals.LONG_FOR_SEVERAL
    limits = [
        Case("sup-wald", noise, one, 3, {}, reps=200_000),
        Case("ols-cusum", noise, one, 3, {}, reps=200_000),
        Case("bai-perron-udmax", noise, several, 3, {}, reps=30_000),
        Case("bai-perron-wdmax", noise, several, 3, {}, reps=30_000),
        Case("nyblom-hansen", noise, internals.LONG_FOR_SCORES, 3, {}, reps=30_000),
        Case("qll", noise, internals.LONG_FOR_SCORES, 3, {"lags": 9}, reps=30_000),
        Case("bai-perron-f", noise, several, 3, {"count": 2}, reps=30_000),
        Case("bai-perron-f", noise, several, 3, {"count": 5}, reps=30_000, may_warn=True),
    ]
    yield from _each(limits, title="by the limit", measure=measures.of_break_limit, allowed={"law": _SIZES})
    resampled = [
        Case("gregory-hansen-t", walks, 100, 2, {}),
        Case("johansen-trace", walks, 100, 2, {"trend": "crt", "break_dates": [40]}),
    ]
    for case, kind in itertools.product(resampled, ["normal", "t(3)", "falls"]):
        case = case._replace(
            shocks=kind, measure=by_law_and_bootstrap, reps=2000, seed=seed_of(case.name, kind)
        )
        yield case._replace(allowed={"bootstrap": (0.03, 0.075)})
    for count in range(3):
        case = Case("select_breaks", partial(_shifting, count), 120, 1, {"reps": 20_000}, reps=500, seed=0)
        case = case._replace(title=f"with {count} shifts", measure=partial(measures.of_break_count, count))
        yield case._replace(skip=500 * 120 * count, allowed={"right count": (0.901, 1)})
    for place, root in enumerate([0.5, 0.9]):
        case = Case("sup-wald", partial(_on_its_lag, root), 151, 1, {"reps": 2000}, reps=500, seed=0)
        case = case._replace(title=f"AR({root}) on its lag", skip=500 * (3 * 120 + 151 * place))
        yield case._replace(measure=partial(by_run_test, routes={"law": TEXTBOOK}))


def _ragged(lengths: np.ndarray, shocks: np.ndarray, options: Options) -> np.ndarray:
    return np.where(np.arange(len(shocks))[:, None] < lengths, shocks.cumsum(axis=0), np.nan)


def _panel(name: str, units: int, rows: int, lags: int | str) -> Case:
    """A test of stationarity has an automatic bandwidth where the others have a rule."""
    model = null_of(name)
    return Case(
        name, model, rows, units, {"lags": "auto" if model is noise and isinstance(lags, str) else lags}
    )


def panels() -> Iterator[Case]:
    """Every panel test holds its size by the textbook's law, on independent units."""
    # These are units, the values of each, lags, and thousands of panels. A range gives unequal lengths.
    independent: list[tuple[int, int | range, int | str, int]] = [
        (2, 10, 0, 1000),
        *((5, 15, lags, 1000) for lags in (0, 1, "aic")),
        (10, 20, 1, 1000),
        (20, range(15, 55, 2), "bic", 400),
        (30, 50, "aic", 400),
        (210, 250, 2, 200),
        (300, 260, "aic", 200),
        (400, 110, "aic", 200),
        (1000, 10, 0, 400),
        (1000, 40, "bic", 200),
        (1000, 1000, 1, 120),
    ]
    for (units, values, lags, thousands), name in itertools.product(independent, internals.PANELS):
        lengths = np.broadcast_to(values, units)
        if not (np.ptp(lengths) and internals.needs_balance(name)):
            case = _panel(name, units, int(lengths.max()), lags)._replace(model=partial(_ragged, lengths))
            case = case._replace(title="independent", measure=measures.of_independent_panels, seed=0)
            yield case._replace(reps=1000 * thousands, allowed={"law": (0.048, 0.052)})


def _with_dummies(case: Case, rows: int) -> Case:
    """The case on so many rows, with the columns that its option `fixed` stands for."""
    time = np.arange(rows)
    fixed = {"fixed": np.column_stack([time >= rows // 2, time == rows // 4]).astype(float)}
    return case._replace(rows=rows, options=case.options | fixed if "fixed" in case.options else case.options)


def _at_its_drift(shocks: np.ndarray, options: Options) -> np.ndarray:
    shocks[:, -1] += 1000 if options["drift"] is True else options["drift"]
    return shocks.cumsum(axis=0)


def _walk_beside_noise(shocks: np.ndarray, options: Options) -> np.ndarray:
    return np.column_stack([shocks[:, 0].cumsum(), shocks[:, 1:]])


def own_models() -> Iterator[Case]:
    """The laws and the bootstrap hold their size with the options that describe a user's own model."""
    fixed: Options = {"fixed": "step and impulse"}
    for case in (
        Case("adf-t", walks, 30, 1, fixed | {"lags": 1}),
        Case("adf-t", walks, 100, 1, fixed | {"lags": "aic", "trend": "ct", "max_lags": 4}),
        Case("adf-phi3", walks, 30, 1, fixed | {"trend": "ct"}),
        Case("adf-t", _at_its_drift, 30, 1, {"drift": True}),
        Case("adf-t", _at_its_drift, 30, 1, {"drift": True, "lags": 2}),
        Case("adf-t", _at_its_drift, 30, 1, {"drift": 0.5}),
        *(Case("adf-t", walks, 30, 1, {"lags": rule}) for rule in ("t-stat", "hqic", "maic")),
        Case("dfgls", walks, 50, 1, {"lags": "t-stat"}),
        Case("pp-const-t", walks, 30, 1, {"lags": 3}),
        Case("pp-phi3", walks, 30, 1, {"lags": 3, "trend": "ct"}),
        Case("engle-granger-t", walks, 30, 2, fixed),
        Case("kpss", noise, 30, 1, fixed | {"lags": 2}),
        Case("johansen-trace", walks, 30, 2, {"period": 4, "dummies": True, "trend": "rc", "lags": 1}),
        Case("johansen-max", _at_its_drift, 30, 2, fixed | {"drift": True}),
        Case("johansen-trace", walks, 30, 2, {"trend": "rc", "lags": "aic", "max_lags": 2}),
        Case("saikkonen-lutkepohl", walks, 30, 2, {"lags": "aic", "max_lags": 2}),
        Case("ardl-f", walks, 30, 3, {"order": (2, 0, 3)}),
        Case("ardl-f", walks, 30, 3, {"order": "aic", "max_order": 3}),
        Case("ardl-t", _walk_beside_noise, 50, 3, fixed | {"order": "bic", "bound": "lower"}),
        Case("ardl-f-regressors", walks, 30, 3, {"order": 1}),
    ):
        law = _with_dummies(case, case.rows)._replace(measure=by_law, reps=200_000, seed=seed_of(case))
        yield law._replace(allowed={"law": around(0.05, 0.0015)})
        yield from _bootstrap_of(case)


def custom() -> Iterator[Case]:
    """The Dickey-Fuller t and KPSS are defined as a user's own statistics."""
    resampled = BOOTSTRAP | {"seed": None}
    routes = {"simulation": TEXTBOOK, "bootstrap": resampled, "with the sieve": resampled | {"sieve": True}}
    for name in measures.CUSTOM:
        for title in "simulated", "tabulated":
            case = Case(name, noise, 400, 1, {}, title=title, allowed={"worst z": (0, 4)})
            yield case._replace(measure=partial(measures.of_custom_law, title == "tabulated"))
        for seed, kind in enumerate(["normal", "t(3)", "falls", "AR(0.5)"]):
            case = Case(name, null_of(name), 100, 1, {}, kind, reps=2000, seed=seed)
            yield case._replace(measure=partial(by_run_test, routes=routes, custom=True))


_STUDIES = (
    plain,
    systems,
    plain_panels,
    plain_panel_systems,
    procedures,
    regressions,
    estimates,
    null,
    cointegration,
    power,
    breaks,
    panels,
    panel_systems,
    own_models,
    custom,
    long_series,
)
CASES = [case._replace(study=study.__name__.replace("_", "-")) for study in _STUDIES for case in study()]
