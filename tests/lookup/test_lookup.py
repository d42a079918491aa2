import importlib.util
import multiprocessing
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from unittest.mock import Mock

import numpy as np
import pytest

import critvals
from critvals._statistics import STATISTICS


def test_eight_rows():
    law = critvals.distribution("adf-t", nobs=8)
    assert law.method == "simulate"
    # Four standard errors of a million draws, and the rounding of the expected figure.
    assert law.pvalue(-4.807115) == pytest.approx(0.0090, abs=4 * np.sqrt(0.009 / 1e6) + 5e-5)


def test_a_huge_statistic_keeps_a_finite_logarithm_and_is_flagged():
    law = critvals.distribution("adf-t", nobs=1492)
    assert -np.inf < law.log_pvalue(-36.47) < law.log_pvalue(-30.0) < -100
    assert law.extrapolated(-36.47) is True


def test_three_spellings_of_the_limit_where_lags_do_not_matter():
    spellings = [{}, {"nobs": None}, {"nobs": np.inf}, {"lags": 40}]
    assert len({critvals.pvalue("adf-t", -2.0, **spelling) for spelling in spellings}) == 1


@pytest.mark.parametrize(
    ("name", "params", "covered"),
    [
        ("adf-t", {"nobs": 20, "lags": 6}, True),
        ("adf-t", {"nobs": 11}, True),
        ("adf-t", {"nobs": 10}, False),
        ("adf-t", {"nobs": 20, "lags": 11}, False),
        ("adf-rho", {"nobs": 20, "lags": 7}, False),
        ("adf-rho", {"nobs": 72, "lags": 24}, True),
        ("adf-t", {"nobs": 1000, "lags": 25}, False),
        ("adf-phi2", {"nobs": 10**6, "lags": 120}, True),
        ("adf-phi2", {"nobs": 10**6, "lags": 121}, False),
        ("engle-granger-t", {"dim": 12, "nobs": 80, "lags": 10}, True),
        ("engle-granger-t", {"dim": 12, "nobs": 79}, False),
        ("engle-granger-t", {"dim": 13}, False),
        ("engle-granger-rho", {"dim": 2, "nobs": 95, "lags": 12}, False),
        ("engle-granger-rho", {"dim": 2, "nobs": 10_000, "lags": 38}, True),
    ],
)
def test_tables_answer_inside_their_range_and_never_outside(name, params, covered):
    if covered:
        assert critvals.distribution(name, method="table", **params).method == "table"
    else:
        with pytest.raises(ValueError, match="method='table' does not cover"):
            critvals.distribution(name, method="table", **params)


@pytest.mark.parametrize(
    ("name", "params", "message"),
    [
        ("adf_t", {}, "did you mean 'adf-t'"),
        ("adf-t", {"nobs": 7, "lags": 4, "trend": "ct"}, "nobs=7 is too small.*nobs of 8 or more"),
        ("adf-t", {"nobs": 50.5}, "nobs=50.5 is not allowed"),
        ("adf-t", {"nobs": np.nan}, "nobs=nan is not allowed"),
        ("adf-t", {"nobs": [50]}, r"nobs=\[50\] is not allowed"),
        ("adf-t", {"lags": -1}, "lags=-1 is not allowed: use an integer of 0 or more"),
        ("adf-t", {"lags": True}, "lags=True"),
        ("adf-t", {"trend": "nc"}, "trend='nc' is not allowed: use 'n', 'c', 'ct' or 'ctt'"),
        ("adf-t", {"nob": 50}, "no parameter 'nob' .did you mean 'nobs'"),
        ("adf-t", {"level": 5}, "level=5 is not allowed.*0.05 for 5%"),
        ("adf-t", {"level": [0.05, 0]}, "level=0 is not allowed"),
        ("adf-t", {"tail": "lower"}, "tail='lower'"),
        ("adf-t", {"method": "fast"}, "method='fast'"),
        ("adf-t", {"method": "exact"}, "method='exact' does not cover"),
        ("adf-t", {"reps": 10}, "reps=10 is not allowed"),
        ("adf-t", {"seed": -1}, "seed=-1 is not allowed"),
        ("adf-t", {"nobs": 10**6, "lags": 500, "method": "simulate"}, r"core-hours.*use reps=\d+ or fewer"),
        ("adf-t", {"nobs": 10**9, "lags": 5000, "method": "simulate"}, "GB"),
        ("engle-granger-t", {}, "needs dim"),
        ("engle-granger-t", {"dim": 1}, "dim=1 is not allowed: use an integer of 2 or more, counting y"),
        ("engle-granger-t", {"dim": 9, "nobs": 9}, "nobs of 10 or more"),
    ],
)
def test_bad_parameters_say_what_to_change(name, params, message):
    critvals.distribution("adf-t", lags=1)
    with pytest.raises(ValueError, match=message):
        critvals.critical_value(name, **params)


@pytest.mark.parametrize("x", ["low", None, 1j])
def test_a_statistic_must_be_a_real_number(x):
    with pytest.raises(ValueError, match="use a real number"):
        critvals.pvalue("adf-t", x)


def test_a_table_lookup_imports_nothing_heavy(python):
    code = "import critvals, sys; critvals.pvalue('adf-t', -3.0, nobs=80); print(*sys.modules)"
    assert not {"numba", "scipy", "joblib", "click", "critvals.simulate", "critvals.exact.law"} & set(
        python(code).split()
    )


def _lookup(number):
    return critvals.pvalue("engle-granger-t", -4.0, dim=2 + number % 11, nobs=100 + number, lags=number % 3)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_lookups_from_threads_and_forked_workers(forget):
    expected = list(map(_lookup, range(44)))
    forget()
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(_lookup, range(44))) == expected
    forget()
    _lookup(0)
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(2) as pool:
            assert pool.map_async(_lookup, range(44)).get(60) == expected


def test_the_catalog_gives_every_statistic_a_route():
    for name, entry in critvals.catalog().items():
        assert entry.name == name
        assert entry.coverage


@pytest.mark.parametrize("neighbour", ["tests", "benchmarks", "docs", "conftest"])
def test_the_core_is_the_only_neighbour_that_a_checkout_lends_the_package(neighbour):
    assert importlib.util.find_spec("critvals.simulate.engine")
    assert importlib.util.find_spec(f"critvals.{neighbour}") is None


@pytest.mark.parametrize(
    ("name", "params", "builds"),
    # A law with a matrix among its parameters is not kept.
    [("kpss", {"nobs": 30}, 1), ("durbin-watson", {"X": (1, 2, 4, 3, 7, 5)}, 2)],
)
def test_two_exact_lookups_check_their_parameters_once_and_build_no_law_in_vain(name, params, builds):
    entry = STATISTICS[name]
    check, build = Mock(wraps=entry.check), Mock(wraps=entry.exact.law)
    watched = replace(entry, check=check, exact=entry.exact._replace(law=build))
    values = [critvals.critical_value(watched, **params) for _ in range(2)]
    assert values == [critvals.critical_value(name, **params)] * 2
    assert (check.call_count, build.call_count) == (1, builds)
