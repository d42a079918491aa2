"""The study of the plain call on one series: its size, its power, and its cautions on real series."""

import itertools
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

import critvals

from . import internals
from .case import Case, Figure, Figures, Range, seed_of
from .measures import by_run_test, rate_of
from .null_cases import null_of
from .plain_calls import DRAWS, plain_pvalues
from .samples import ORDINARY, Model, Options, noise, twice_integrated, walks

_SAMPLES = 2000
# No setting was chosen to fit these.
_HELD_OUT = "ARMA(0.4, 0.3)", "AR(0.4, -0.3)", "MA(-0.3), burst", "skewed"
_AUTOCORRELATED = tuple(kind for kind in (*ORDINARY, *_HELD_OUT, "AR(0.8)") if kind[:2] in ("AR", "MA"))
# These are what the test looks for.
_ALTERNATIVES = {
    "variance-ratio": _AUTOCORRELATED,
    "cusum-squares": ("GARCH", "falls", "rises", "MA(-0.3), burst"),
}
# They lie so near the alternative that no test with power holds its size in a short sample.
_NEAR_NOISE, _NEAR_A_WALK = ("MA(-0.8)", "ARMA(0.3, -0.7)"), ("AR(0.9)", "ARMA(0.8, -0.4)")
_EXAMPLES = Path(__file__).parents[1] / "examples"


def _quickly(case: Case) -> Figures:
    return {"plain": rate_of(plain_pvalues(case) <= 0.05)}


# For a test whose settings or regressors differ from sample to sample, and for power.
_in_full = partial(by_run_test, routes={"plain": {"reps": DRAWS}})


def allowed_for(rows: int, kind: str) -> dict[str, Range]:
    return {"plain": (0.03 if kind == "normal" else 0, 0.1 if rows < 100 else 0.075)}


def _case(name: str, model: Model, rows: int, kind: str, options: Options, in_full: bool = False) -> Case:
    case = Case(name, model, rows, 1, options, kind, reps=_SAMPLES, seed=seed_of(rows, kind))
    return case._replace(measure=_in_full if in_full else _quickly, allowed=allowed_for(rows, kind))


def required_options(name: str, rows: int) -> Options:
    own: dict[str, Options] = {
        "perron": {"break_dates": [2 * rows // 5]},
        "chow": {"break_dates": [2 * rows // 5]},
        "point-optimal": {"rho1": (7 / rows) ** 2},
        "variance-ratio": {"horizon": 4},
    }
    return internals.required_options(name) | own.get(name, {})


def _with_one_shift(shocks: np.ndarray, options: Options) -> np.ndarray:
    return shocks + 3 * shocks.std() * (np.arange(len(shocks)) >= len(shocks) // 2)[:, None]


def _every_test() -> Iterator[Case]:
    """Cases with the same samples follow each other, so that they can share their models."""
    own = {"bai-perron-sequential": _with_one_shift, "dickey-pantula": twice_integrated}
    for rows, kind in itertools.product((100, 40, 250), (*ORDINARY, "AR(0.8)", *_HELD_OUT)):
        for name in internals.OF_ONE_SERIES:
            model = null_of(name, regressors=False)
            if (kind == "AR(0.8)" and model is not noise) or (kind in _HELD_OUT and rows == 40):
                continue
            if kind not in _ALTERNATIVES.get(name, ()):
                yield _case(name, own.get(name, model), rows, kind, required_options(name, rows), name in own)


def _on_its_lag(root: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    y = lfilter([1], [1, -root], np.append(shocks[:1] / (1 - root**2) ** 0.5, shocks[1:]))
    return np.column_stack([y[1:], y[:-1]])


def _on_a_persistent_regressor(shocks: np.ndarray, options: Options) -> np.ndarray:
    x = lfilter([1], [1, -0.9], np.random.default_rng(0).standard_normal(len(shocks)))
    return np.column_stack([shocks[:, 0] + x, x])


def _drifting(shocks: np.ndarray, options: Options) -> np.ndarray:
    return (shocks + 0.5).cumsum(axis=0)


def _with_options() -> Iterator[Case]:
    """The p-value is right whatever lags and terms the user gives."""
    tests: list[tuple[str, Options]] = [
        *(("adf-t", {"lags": lags}) for lags in (0, 1, 8, "aic")),
        *((name, {"trend": "ct"}) for name in ("adf-t", "pp-t", "dfgls", "kpss", "sup-wald")),
        *((name, {"lags": 0}) for name in ("pp-t", "dfgls", "zivot-andrews", "kpss")),
        ("gsadf", {"lags": "aic"}),
        ("zivot-andrews", {"lags": "t-stat", "max_lags": 8, "lags_by_date": True}),
        *((name, {"period": 4, "dummies": True}) for name in ("hegy-t-zero", "hegy-f-seasonal")),
    ]
    for kind in "normal", "AR(0.5)", "MA(-0.5)", "falls":
        for name, options in tests:
            yield _case(name, null_of(name, regressors=False), 100, kind, options)
        yield _case("sup-wald", _on_a_persistent_regressor, 100, kind, {})
        # One frequency has its root, and the others have none.
        yield _case("hegy-t-zero", walks, 100, kind, {"period": 4})._replace(
            allowed=allowed_for(100, "partial")
        )
    for name, options in ("adf-t", {}), ("pp-t", {"lags": 8}), ("kpss", {"lags": 8}):
        case = _case(name, null_of(name), 30_000, "MA(-0.3), burst", options, in_full=True)
        yield case._replace(title="by a stand-in", reps=_SAMPLES // 2)
    for rows in 100, 250:
        yield from (_case(name, walks, rows, "pegged", {}) for name in ("adf-t", "zivot-andrews"))
        for name in "sadf", "gsadf":
            yield _case(name, walks, rows, "pegged", {})
            yield _case(name, walks, rows, "pegged", {"lags": 1})
            yield _case(name, _drifting, rows, "normal", {})._replace(allowed=allowed_for(rows, "drifting"))
    for root, kind in (0.5, "normal"), (0.9, "normal"), (0.5, "falls"):
        case = _case("sup-wald", partial(_on_its_lag, root), 101, kind, {})
        yield case._replace(
            title=f"AR({root}) on its lag", measure=partial(by_run_test, routes={"plain": {"reps": 99}})
        )


def _with_a_wave(
    model: Model, frequency: int, size: float, shocks: np.ndarray, options: Options
) -> np.ndarray:
    return model(shocks, options) + size * np.sin(np.linspace(0, 2 * np.pi * frequency, len(shocks)))[:, None]


def _beside_waves() -> Iterator[Case]:
    """The nulls of the Fourier tests allow for a wave, while their textbook laws have none."""
    sizes = {"fourier-adf": (2, 4.5, 6), "fourier-lm": (2, 4.5, 6), "fourier-kpss": (0.4, 0.8, 2)}
    for name, frequency, kind in itertools.product(sizes, (1, 3), ("normal", "AR(0.5)", "MA(-0.5)")):
        for size in sizes[name]:
            case = _case(name, partial(_with_a_wave, null_of(name), frequency, size), 100, kind, {})
            title = f"a wave of frequency {frequency} and size {size}"
            # A faint wave hides shocks that cancel, so the two together have no bound.
            yield case._replace(title=title, allowed={} if kind == "MA(-0.5)" else allowed_for(100, "wave"))


def _out_of_reach() -> Iterator[Case]:
    for names, kinds in (("adf-t", "pp-t", "dfgls"), _NEAR_NOISE), (("kpss", "sup-wald"), _NEAR_A_WALK):
        for rows, kind, name in itertools.product((100, 250), kinds, names):
            yield _case(name, null_of(name, regressors=False), rows, kind, {})._replace(allowed={})


def _at_root(root: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    return lfilter([1], [1, -root], shocks, axis=0)


def _shift_of_one(shocks: np.ndarray, options: Options) -> np.ndarray:
    return shocks + (np.arange(len(shocks)) >= len(shocks) // 2)[:, None]


def _far_reverting(shocks: np.ndarray, options: Options) -> np.ndarray:
    """Kapetanios, Shin and Snell's process, with γ = −1 and θ = 0.01: near zero it is a walk."""
    y = shocks.copy()
    for row in range(1, len(y)):
        y[row] += y[row - 1] * np.exp(-0.01 * y[row - 1] ** 2)
    return y


def _bubble(shocks: np.ndarray, options: Options) -> np.ndarray:
    """A walk from 50 grows by 2% a row from the 60th to the 80th, and then stays where it got."""
    y = 50 + shocks.cumsum(axis=0)
    for row in range(60, 80):
        y[row:] += 0.02 * y[row - 1]
    return y


def _power() -> Iterator[Case]:
    """Each test has 999 draws. An autoregression starts from zero."""
    root, like_growth = partial(_at_root, 0.8), partial(_at_root, 0.3)
    titles: dict[Model, str] = {root: "a root of 0.8", like_growth: "a root of 0.3"}
    wavy = partial(_with_a_wave, partial(_at_root, 0.5), 2, 4)
    titles[wavy] = "a root of 0.5 beside a wave"
    targets: list[tuple[str, Model, int, float | None]] = [
        ("adf-t", root, 100, 0.55),
        ("adf-t", noise, 100, 0.95),
        ("adf-t", noise, 25, 0.6),
        ("dfgls", root, 100, 0.75),
        ("dfgls", noise, 100, 0.85),
        ("kpss", walks, 100, 0.5),
        ("sup-wald", _shift_of_one, 100, 0.85),
        *((name, _shift_of_one, 100, None) for name in ("bai-perron-wdmax", "nyblom-hansen", "qll")),
        *((name, model, 100, None) for name in ("pp-t", "zivot-andrews") for model in (root, noise)),
        *((name, root, 100, None) for name in ("fourier-adf", "fourier-lm", "kss", "unit-root-union")),
        ("fourier-adf", wavy, 100, 0.45),
        *((name, wavy, 100, None) for name in ("adf-t", "fourier-lm", "zivot-andrews")),
        *((name, _far_reverting, 100, None) for name in ("adf-t", "kss")),
        ("fourier-kpss", walks, 100, None),
        *((name, like_growth, 200, 0.7) for name in ("adf-t", "pp-t", "pp-rho")),
        *((name, _bubble, 100, None) for name in ("sadf", "gsadf")),
    ]
    for name, model, rows, least in targets:
        title = f"power, {titles.get(model) or model.__name__.strip('_').replace('_', ' ')}"
        # At so small a level no episode is dated, which would only take time.
        measure = partial(by_run_test, routes={"plain": {"level": 1e-5, "reps": 999}})
        case = Case(name, model, rows, 1, {}, title=title, measure=measure, reps=_SAMPLES)
        yield case._replace(allowed={"plain": (least, 1)} if least else {})


def _cautions(file: str, case: Case) -> Figures:
    """Every test runs on every series, in logarithms unless it is a rate. A refusal counts as a caution."""
    frame, cautions, refused = critvals.read(_EXAMPLES / file), [], 0
    for column in frame.columns[: case.reps]:
        y = frame[column].dropna().to_numpy()
        y = y if column in _RATES else np.log(y)
        for name in internals.OF_ONE_SERIES:
            try:
                cautions.append(
                    bool(critvals.run_test(name, y, reps=DRAWS, **required_options(name, len(y))).notes)
                )
            except ValueError:
                cautions.append(True)
                refused += 1
    return {"cautions": rate_of(cautions), "refused": Figure(refused)}


_RATES = "bond_yield", "tbilrate", "unemp"


def plain() -> Iterator[Case]:
    """With no options, every test of one series holds its size under ordinary shocks."""
    yield from _power()
    for file in "nelson_plosser.csv", "us_macro.csv":
        case = Case("every test", noise, 0, 1, {}, title=file, measure=partial(_cautions, file), reps=20)
        yield case._replace(allowed={"cautions": (0, 0.05)})
    yield from _with_options()
    yield from _beside_waves()
    yield from _out_of_reach()
    yield from _every_test()
