"""The estimates that a result holds, against statsmodels and arch."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.unitroot import DFGLS
from statsmodels.tsa.api import VAR, VECM, adfuller
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import textbook

LEVELS = pd.read_csv(Path(__file__).parents[2] / "examples" / "us_macro.csv")[
    ["realcons", "realgdp", "realinv"]
]
MACRO, CRISIS = np.log(LEVELS), (np.arange(203) == 199)[:, None] * 1.0
Y = MACRO["realgdp"]


def details(name, data, **options):
    return textbook.run_test(name, data, reps=1000, **options).details


def test_the_adf_regression_is_that_of_statsmodels():
    ours, fit = (
        details("adf-t", Y, trend="ct", lags=2),
        adfuller(Y, 2, "ct", None, regresults=True, result_object=False)[-1].resols,
    )
    names = ["realgdp[t-1]", "Δrealgdp[t-1]", "Δrealgdp[t-2]", "constant", "trend"]
    assert ours["coefficients"] == pytest.approx(dict(zip(names, fit.params, strict=True)))
    assert ours["standard_errors"] == pytest.approx(dict(zip(names, fit.bse, strict=True)))
    assert ours["residuals"] == pytest.approx(fit.resid, abs=1e-12)


@pytest.mark.parametrize(
    ("name", "data", "options", "key"),
    [
        ("dfgls", Y, {"lags": 2}, "z[t-1]"),
        ("pp-t", Y, {}, "realgdp[t-1]"),
        ("zivot-andrews", Y, {"model": "both", "lags": 1}, "realgdp[t-1]"),
        ("hegy-t-zero", Y, {"period": 4, "dummies": True, "lags": 1}, "zero"),
        ("hegy-t-sin", Y, {"period": 4}, "sin 1"),
        ("engle-granger-t", MACRO, {"lags": "aic", "fixed": CRISIS}, "u[t-1]"),
        ("ardl-t", MACRO, {"order": (2, 0, 1)}, "realcons[t-1]"),
        ("ardl-t", MACRO, {}, "realcons[t-1]"),
    ],
)
def test_a_t_ratio_is_its_coefficient_over_its_error(name, data, options, key):
    result = textbook.run_test(name, data, reps=1000, **options)
    assert result.details["coefficients"][key] / result.details["standard_errors"][key] == pytest.approx(
        result.statistic
    )
    assert len(result.details["residuals"]) == result.nobs


def test_other_regressions_are_those_of_peers():
    gls = details("dfgls", LEVELS["realinv"], lags=1)
    assert gls["residuals"] == pytest.approx(np.asarray(DFGLS(LEVELS["realinv"], 1).regression.resid))
    equation = VAR(MACRO).fit(3).params["realcons"]
    assert sorted(details("toda-yamamoto", MACRO, lags=2)["coefficients"].values()) == pytest.approx(
        sorted(equation)
    )
    slope, constant = np.polyfit(np.arange(1, 204), Y, 1)
    assert details("kpss", Y, trend="ct")["coefficients"] == pytest.approx(
        {"constant": constant, "trend": slope}
    )


@pytest.mark.parametrize("name", ["engle-granger-t", "phillips-ouliaris-pu", "crdw"])
def test_the_cointegrating_vector_is_that_of_ols(name):
    fit = sm.OLS(MACRO["realcons"], MACRO.drop(columns="realcons").assign(constant=1)).fit()
    ours = details(name, MACRO)
    assert ours["cointegrating_vector"] == pytest.approx({"realcons": 1, **-fit.params})
    assert ours["cointegrating_residuals"] == pytest.approx(fit.resid.to_numpy())


@pytest.mark.parametrize("rank", [1, 2])
@pytest.mark.parametrize(
    ("trend", "theirs"), [("n", "n"), ("rc", "ci"), ("c", "co"), ("crt", "coli"), ("ct", "colo")]
)
def test_vectors_and_loadings_are_those_of_a_vecm(trend, theirs, rank):
    ours = details(
        "johansen-trace", MACRO, trend=trend, lags=2, rank=rank, period=4, dummies=True, fixed=CRISIS
    )
    fit = VECM(MACRO.to_numpy(), CRISIS, k_ar_diff=2, coint_rank=rank, deterministic=theirs, seasons=4).fit()
    assert ours["beta"][:, :rank] == pytest.approx(
        np.vstack([fit.beta, fit.det_coef_coint]), rel=1e-5, abs=1e-8
    )
    assert ours["alpha"][:, :rank] == pytest.approx(fit.alpha, rel=1e-5)
    assert ours["residuals"] == pytest.approx(fit.resid, abs=1e-8)


def test_every_root_has_its_vector_and_the_report_prints_those_of_the_rank():
    chosen, theirs = (
        textbook.select_rank("johansen-trace", MACRO, lags=1, level=0.1, reps=2000),
        coint_johansen(MACRO, 0, 1),
    )
    assert chosen.details["eigenvalues"] == pytest.approx(theirs.eig)
    vectors = theirs.evec / theirs.evec[0]
    assert (chosen.rank, chosen.details["beta"]) == (1, pytest.approx(vectors, rel=1e-5))
    assert f"relation 1  realcons - {-vectors[1, 0]:#.4g} realgdp - {-vectors[2, 0]:#.4g} realinv" in repr(
        chosen
    )
    assert json.loads(json.dumps(chosen.to_dict()))["tests"][1]["details"]["beta_rows"] == list(MACRO)


def test_restricted_vectors_keep_their_restriction():
    beta = details("johansen-restriction", MACRO, H=[[0, 0], [1, 0], [-1, 0], [0, 1]], trend="rc")["beta"]
    assert beta[:3, 0] == pytest.approx([0, 1, -1])


@pytest.mark.parametrize("name", ["johansen-trace", "saikkonen-lutkepohl"])
def test_vectors_are_in_the_users_units_however_large(name):
    units = np.array([1e14, 1e-20, 3])
    plain, scaled = (details(name, data, rank=1, lags=1) for data in (MACRO, MACRO * units))
    assert scaled["beta"][:, 0] == pytest.approx(plain["beta"][:, 0] * units[0] / units)
    assert scaled["alpha"][:, 0] == pytest.approx(plain["alpha"][:, 0] * units / units[0])


def test_coefficients_are_in_the_users_units_and_no_name_hides_another():
    plain, scaled = (
        details("adf-t", data, fixed={"constant": CRISIS})["coefficients"] for data in (Y, 1e200 * Y)
    )
    assert list(plain) == ["constant", "constant′", "realgdp[t-1]"]
    assert list(scaled.values()) == pytest.approx(np.multiply(list(plain.values()), [1e200, 1e200, 1]))


def test_weakly_exogenous_variables_are_named_or_counted():
    by_name = textbook.run_test("johansen-exogeneity", MACRO, variables=["realinv", "realcons"])
    assert by_name.statistic == pytest.approx(
        textbook.run_test("johansen-exogeneity", MACRO, variables=[0, 2]).statistic
    )
    for variables, message in [
        ("gdp", "name each column once, as 'realcons'"),
        (["realgdp", 1], "name each column once"),
        (3, "position from 0 to 2"),
        ([0, 1, 2], "name 2 at most"),
    ]:
        with pytest.raises(ValueError, match=message):
            textbook.run_test("johansen-exogeneity", MACRO, variables=variables)
    with pytest.raises(ValueError, match="name each column once"):
        textbook.run_test("johansen-exogeneity", MACRO.set_axis([1, 2, 3], axis=1), variables=1)
