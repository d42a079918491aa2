"""What the evaluators cover, through the one in Python. The test vectors tie the others to it."""

import importlib.util
import itertools
import math

import numpy as np
import pytest
from scipy import stats

import critvals
from critvals._export import export
from critvals._numerics.lag_choice import long_series_lags, roomy_lags

NAMES = (
    "kpss adf-t adf-phi1 ardl-f johansen-trace gregory-hansen-t lee-strazicich durbin-watson ips-tbar hadri"
)
LENGTHS = [*range(12, 64), 99, 100, 203, 1000]


@pytest.fixture(scope="module")
def law_of(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evaluator")
    names = [*NAMES.split(), "fisher-adf", "johansen-restriction"]
    export(names, "python", folder, {"trend": ["c"], "dim": [2, 3], "regressors": [1, 3]}, [0.05])
    spec = importlib.util.spec_from_file_location("critvals_tables", folder / "critvals_tables.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.Law


def defaults_at(length):
    """Yield what the usual programs run on so many values."""
    schwert = int(long_series_lags(length))
    for lags in {
        0,
        int(4 * (length / 100) ** 0.25),
        min(schwert, length - 3),
        length // 2,
        length - 3 - length // 100,
    }:
        yield "kpss", {"nobs": length, "lags": lags}
    for most in range(min(schwert, length // 2 - 2) + 1):
        yield "adf-t", {"nobs": length - most - 1, "lags": "aic", "max_lags": most}
        yield "adf-phi1", {"nobs": length - most - 1, "lags": min(most, 10)}
    for dim in 2, 3:
        if (most := roomy_lags(length, dim)) or length > 2 * dim + 3:
            yield "johansen-trace", {"dim": dim, "nobs": length - most - 1, "lags": "bic", "max_lags": most}
    for lags in range(min((length - 9) // 3, 8) + 1):
        yield "gregory-hansen-t", {"dim": 2, "nobs": length - lags - 1, "lags": lags}
        yield "lee-strazicich", {"nobs": length - lags - 1, "lags": lags}
    for count, most in itertools.product((1, 3), (1, 2, 4)):
        case = {"regressors": count, "bound": "upper", "nobs": length - most}
        if length - most >= (count + 1) * (most + 1) + 3:
            yield "ardl-f", case | {"order": "aic", "max_order": most}
        if length - most >= 2 * count + most + 7:
            yield "ardl-f", case | {"order": (1, most, *[0] * (count - 1))}


def test_the_usual_calls_have_a_law_from_12_values_on(law_of):
    for name, params in (one for length in LENGTHS for one in defaults_at(length)):
        own = critvals.distribution(name, method="table", **params)
        assert law_of(name, **params).pvalue(own.critical_value(0.05)) == pytest.approx(0.05, rel=1e-9), (
            params
        )


@pytest.mark.parametrize(
    ("name", "params"),
    [
        *(
            ("kpss", {"nobs": nobs, "lags": lags})
            for nobs, lags in ((12, 2), (13, 10), (35, 9), (60, 3), (90, 70))
        ),
        ("durbin-watson", {"nobs": 12, "regressors": 9, "bound": "upper"}),
        ("durbin-watson", {"nobs": 10**6, "regressors": 20, "bound": "lower"}),
        ("hadri", {"units": 2, "nobs": 12, "lags": 2}),
        ("hadri", {"units": 100, "nobs": 45, "lags": 3}),
        ("ips-tbar", {"units": 2, "nobs": 9, "lags": 2}),
        ("ips-tbar", {"units": 60, "nobs": 30, "lags": "aic", "max_lags": 2}),
    ],
)
def test_a_5_percent_value_rejects_so_often_under_the_librarys_own_route(law_of, name, params):
    law = critvals.distribution(name, **params)
    assert law.method in ("exact", "convolution")
    assert law.pvalue(law_of(name, **params).critical_value(0.05)) == pytest.approx(0.05, abs=0.002)


@pytest.mark.parametrize("df", [1, 2, 5, 40, 3001])
def test_chi_squared_against_scipy(law_of, df):
    x = stats.chi2.isf(np.array([1e-200, 1e-9, 0.05, 0.9]), df)
    found = list(map(law_of("johansen-restriction", df=df).pvalue, x.tolist()))
    assert found == pytest.approx(stats.chi2.sf(x, df), rel=1e-9, abs=0)
    assert law_of("fisher-adf", units=df + 1).critical_value() == pytest.approx(
        stats.chi2.isf(0.05, 2 * df + 2)
    )


def test_published_figures(law_of):
    # Savin and White (1977), for 20 values and 3 regressors.
    bounds = (law_of("durbin-watson", 20, regressors=3, bound=bound) for bound in ("lower", "upper"))
    assert [law.critical_value() for law in bounds] == pytest.approx([0.998, 1.676], abs=6e-4)
    # Im, Pesaran and Shin (2003), table 2, for 10 units and 25 rows.
    assert law_of("ips-tbar", 25, units=10).critical_value() == pytest.approx(-2.0, abs=0.015)


def test_it_flags_extrapolation_and_refuses_what_it_lacks(law_of):
    law = law_of("adf-t", 30, "aic")
    assert [law.extrapolated(x) for x in (-3, -9, 9, -math.inf)] == [False, True, True, True]
    assert not law_of("durbin-watson", 30).extrapolated(0.2)
    for name, params in (
        ("adf-t", {"lags": 2, "max_lags": 4}),
        ("adf-t", {"lags": "aic", "nobs": 10**7}),
        ("ardl-f", {"regressors": 3, "bound": "upper", "order": "aic", "max_order": 5}),
        ("hadri", {"units": 5, "lags": "auto"}),
        ("ips-tbar", {"units": 2, "lags": 1, "nobs": 7}),
    ):
        with pytest.raises(ValueError, match="do not cover"):
            law_of(name, **{"nobs": 80} | params)
