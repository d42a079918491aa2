"""The cases of the study "null": short, wide and long-lag samples, and those at which a caution ends."""

from collections.abc import Iterator
from typing import Any

from . import internals
from . import samples as null
from .case import Case
from .samples import Model

_Shape = tuple[int, int, dict[str, Any]]


def _on(rows: int, columns: int = 1, **options: Any) -> _Shape:
    return rows, columns, options


def _cases(names: str, sample: Model, *shapes: _Shape, **common: Any) -> Iterator[Case]:
    for name in names.split():
        yield from (Case(name, sample, rows, columns, common | own) for rows, columns, own in shapes)


def _unit_roots() -> Iterator[Case]:
    adf = "adf-t adf-rho adf-const-t adf-phi1"
    gls = "dfgls ers-pt ng-perron-mza ng-perron-msb ng-perron-mzt ng-perron-mpt"
    shapes = _on(20), _on(60, lags=10), _on(50, lags="aic")
    yield from _cases(f"{adf} {gls}", null.walks, *shapes)
    yield from _cases("adf-trend-t adf-phi2 adf-phi3", null.walks, *shapes, trend="ct")
    yield from _cases("adf-t", null.walks, _on(20, lags="aic"), _on(100), _on(250, trend="ct"))
    yield from _cases("pp-t pp-rho kahn-ogaki", null.walks, _on(20), _on(40, lags="auto"), _on(60, lags=20))
    corrected = _on(20), _on(40, lags="auto")
    yield from _cases("pp-const-t pp-phi1", null.walks, *corrected)
    yield from _cases("pp-trend-t pp-phi2 pp-phi3", null.walks, *corrected, trend="ct")
    yield from _cases("zivot-andrews", null.walks, _on(25), _on(60, lags=10), _on(60, lags="bic"))
    yield from _cases("zivot-andrews", null.walks, _on(60, lags="t-stat", max_lags=8, lags_by_date=True))
    yield from _cases("kapetanios", null.walks, _on(30), _on(60, lags=8), max_breaks=2)
    yield from _cases("kss unit-root-union", null.walks, *shapes)
    yield from _cases("fourier-adf fourier-lm", null.walks, *shapes, _on(40, frequency=2, lags=1))
    yield from _cases("dickey-pantula", null.twice_integrated, _on(20), _on(60, lags=10))
    yield from _cases("variance-ratio", null.walks, _on(20, horizon=2), _on(60, horizon=24))
    hegy = " ".join(
        f"hegy-{end}" for end in ("t-zero", "t-nyquist", "t-cos", "t-sin", "f-pair", "f-seasonal", "f-all")
    )
    short, wide = _on(24, period=4), _on(60, period=12)
    yield from _cases(hegy, null.seasonal_walks, short, wide, _on(60, period=4, lags=12), dummies=True)
    yield from _cases("dickey-hasza-fuller", null.seasonal_walks, short, wide, dummies=True)


def _stationarity() -> Iterator[Case]:
    yield from _cases("kpss", null.noise, _on(15), _on(100), _on(60, lags=20))
    yield from _cases("kpss", null.noise, _on(25), _on(25, trend="ct"), _on(50, trend="ct"), lags="auto")
    yield from _cases("fourier-kpss", null.noise, _on(15), _on(60, lags=8), _on(40, frequency=2, trend="ct"))
    yield from _cases("nyblom-makelainen", null.noise, _on(15), _on(40, period=12))
    yield from _cases("point-optimal", null.noise, _on(15), _on(40, period=12), rho1=0.1)
    yield from _cases("nyblom-harvey", null.noise, _on(15), _on(100))
    short, wide = _on(12, period=4), _on(156, period=52)
    yield from _cases("busetti-harvey canova-hansen", null.noise, short, wide)
    lagged = _on(144, period=12, lags=12), _on(60, period=12, lags=4, harmonics=[1, 6], trend="ct")
    yield from _cases("canova-hansen", null.noise, *lagged, _on(5000, period=12, lags=4))
    every = "saikkonen-luukkonen gallego-mazas tam-reinsel leybourne-mccabe tanaka"
    yield from _cases(every, null.autoregressive, _on(20), _on(48, period=12), ar=[0.5])
    yield from _cases(every, null.autoregressive, _on(100, ar_order=1))
    seasonal = _on(48, period=12, harmonics=[2], ar=[0.5])
    yield from _cases(every.removesuffix(" tanaka"), null.autoregressive, seasonal)


def _residual_tests() -> Iterator[Case]:
    short, wide, lagged = _on(20, 2), _on(60, 8), _on(60, 3, lags=10)
    ouliaris = " ".join(f"phillips-ouliaris-{suffix}" for suffix in ("zt", "za", "pu", "pz"))
    yield from _cases(f"engle-granger-t engle-granger-rho {ouliaris}", null.walks, short, wide, lagged)
    yield from _cases("crdw", null.walks, short, wide)
    yield from _cases("spurious-tau", null.walks, short)
    yield from _cases("durbin-watson", null.on_fixed_walks, short, wide)
    yield from _cases("sargan-bhargava", null.walk_on_fixed_walks, short, wide)
    yield from _cases("ardl-f ardl-t ardl-f-regressors", null.walks, short, wide, _on(60, 3, order=6))
    split = _on(25, 2, asymmetric=1), _on(60, 3, asymmetric=2, order=(2, 1, 3))
    yield from _cases("ardl-f ardl-t ardl-f-regressors", null.walks, *split)
    yield from _cases("bayer-hanck", null.walks, short, _on(60, 3, lags=2, count=2, trend="ct"))


def _systems() -> Iterator[Case]:
    short, wide, lagged = _on(20, 2), _on(100, 8, lags=1), _on(60, 3, lags=6)
    above_0 = _on(50, 3, rank=1, lags=1), _on(115, 3, rank=1, lags=1), _on(225, 3, rank=1, lags=4)
    yield from _cases("johansen-trace johansen-max", null.walks, short, wide, lagged, *above_0, trend="rc")
    yield from _cases("johansen-trace", null.drifting, _on(30, 2), wide, lagged)
    yield from _cases(
        "johansen-trace", null.walks, _on(100, 2), lagged, _on(60, 4, trend="rc", exog=2, lags=2)
    )
    name = "saikkonen-lutkepohl"
    yield from _cases(name, null.walks, short, _on(100, 5), _on(200, 11), lagged, *above_0)
    dates = _on(60, 3, lags=2, shift_dates=[15], break_dates=[40])
    searches = _on(100, 2, estimate_breaks=1), _on(80, 3, lags=1, estimate_shifts=2)
    yield from _cases(name, null.walks, wide, dates, *searches, trend="ct")
    yield from _cases(name, null.walks, _on(2003, 8, lags=1))
    wald = _on(25, 2), _on(100, 2), _on(120, 2), _on(100, 6, lags=2), _on(100, 2, lags=8), _on(340, 2, lags=4)
    yield from _cases("toda-yamamoto bauer-maynard", null.walks, *wald)
    for rows, columns, lags in (50, 2, 0), (200, 6, 1), (100, 2, 6), (325, 2, 0), (905, 3, 1):
        shape = _on(rows, columns, lags=lags, rank=1, H=null.relation(columns))
        yield from _cases("johansen-restriction", null.walks, shape)
        yield from _cases(
            "johansen-exogeneity", null.walks, _on(rows, columns, lags=lags, rank=1, variables=(1,))
        )
        yield from _cases("johansen-trend", null.walks, _on(rows, columns, lags=lags, rank=1))


def _breaks_and_bubbles() -> Iterator[Case]:
    stability = "sup-wald ave-wald exp-wald bai-perron-udmax ols-cusum recursive-cusum cusum-squares"
    yield from _cases(stability, null.on_fixed_walks, _on(30, 3))
    yield from _cases("bai-perron-wdmax nyblom-hansen qll", null.on_fixed_walks, _on(30, 3))
    yield from _cases("sup-wald nyblom-hansen", null.on_fixed_walks, _on(30, 3, stable=1))
    yield from _cases("chow", null.on_fixed_walks, _on(30, 3, break_dates=[12]), _on(30, 3, break_dates=[28]))
    yield from _cases("hac-t hac-wald", null.noise, _on(15), _on(30, lags=29), _on(100, lags="auto"))
    yield from _cases("shin", null.noise_beside_walks, _on(20, 2), _on(60, 4, leads=2, lags=4))
    yield from _cases("bai-perron-f", null.noise, _on(30, count=2))
    yield from _cases("bai-perron-sequential", null.one_large_shift, _on(30, count=1))
    yield from _cases("sadf gsadf lumsdaine-papell lee-strazicich", null.walks, _on(30))
    yield from _cases("perron", null.walks, _on(30), _on(30, model="both", lags="aic"), break_dates=[15])
    hansen = "gregory-hansen-t gregory-hansen-zt gregory-hansen-za"
    yield from _cases(hansen, null.walks, _on(30, 2, model="regime"))
    yield from _cases("johansen-trace", null.walks, _on(40, 2, trend="crt", break_dates=[12, 26], lags=1))


NULL_CASES = [*_unit_roots(), *_stationarity(), *_residual_tests(), *_systems(), *_breaks_and_bubbles()]


def null_of(name: str, regressors: bool = True) -> Model:
    """The subject decides. Seasonal and panel tests come in both kinds, so there the stated null does."""
    subject, stated = internals.subject_of(name), internals.stated_null(name)
    if subject in ("seasonal", "panels") and "unit root" not in stated and "walk" not in stated:
        return null.noise
    if name == "shin":
        return null.noise_beside_walks
    of_breaks = null.on_fixed_walks if regressors else null.noise
    models = {
        "stationarity": null.noise,
        "breaks": of_breaks,
        "regressions": null.noise,
        "seasonal": null.seasonal_walks,
    }
    return models.get(subject, null.walks)
