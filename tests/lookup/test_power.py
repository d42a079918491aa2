"""Power against a stated root."""

import json

import numpy as np
import pytest
from scipy.signal import lfilter

import critvals
from sizes.internals import fitted


def allowance(p, draws):
    return 4 * np.sqrt(p * (1 - p) / draws)


@pytest.mark.parametrize(("root", "tail"), [(0.8, None), (-0.2, None), (1.05, "right")])
def test_it_is_the_exact_power_of_the_normalised_bias(root, tail):
    nobs = 30
    y = lfilter([1], [1, -root], np.eye(nobs + 1), axis=0)
    law = critvals.quadform_ratio(nobs * y[:-1].T @ np.diff(y, axis=0), y[:-1].T @ y[:-1])
    exact = law.pvalue(critvals.critical_value("adf-rho", trend="n", nobs=nobs, tail=tail), tail or "left")
    found = critvals.power("adf-rho", trend="n", nobs=nobs, root=root, tail=tail)
    assert found == pytest.approx(exact, abs=allowance(exact, 100_000) + 1e-5)


@pytest.mark.parametrize(
    ("name", "series", "options"),
    [
        ("adf-t", 1, {"lags": "aic"}),
        ("dfgls", 1, {"trend": "ct"}),
        ("zivot-andrews", 1, {}),
        ("hegy-f-all", 1, {"period": 4}),
        ("engle-granger-t", 3, {}),
        ("phillips-ouliaris-pz", 2, {}),
        ("johansen-trace", 2, {"trend": "rc"}),
        ("johansen-max", 3, {"trend": "rc", "exog": 1}),
        ("ardl-t", 3, {}),
    ],
)
def test_it_is_the_share_of_plain_samples_that_are_rejected(name, series, options):
    shocks, gap = np.random.default_rng(0).standard_normal((1000, 60, series)), options.get("period", 1) - 1
    data = shocks.cumsum(axis=1)
    data[:, :, 0] = lfilter([1], [1, *[0] * gap, -0.7], shocks[:, :, 0])
    found = [fitted(name, one, options) for one in data]
    share = np.mean(critvals.pvalue(name, [one.statistic for one in found], **found[0].law) <= 0.05)
    size, power = critvals.power(name, root=[1, 0.7], **found[0].law)
    assert size == pytest.approx(0.05, abs=allowance(0.05, 80_000))
    assert power == pytest.approx(share, abs=allowance(share, 1000))


def test_levels_and_roots_broadcast_and_a_two_sided_test_has_its_size():
    found = critvals.power("adf-const-t", [[0.01], [0.1]], nobs=50, root=[1, 1])
    assert found == pytest.approx(np.array([[0.01, 0.01], [0.1, 0.1]]), abs=allowance(0.1, 100_000))


def test_the_plot_and_the_command_show_it(command):
    roots, powers = critvals.distribution("adf-t", nobs=39).plot(kind="power").lines[0].get_data()
    assert (roots[0], powers[-1] > 0.93) == (1, True)
    assert powers[8] == pytest.approx(
        critvals.power("adf-t", nobs=39, root=roots[8]), abs=allowance(0.5, 20_000)
    )
    status, output, _ = command("power", "adf-t", "--nobs", 39, "--root", "0.9,0.8", "--json")
    assert status == 0
    assert json.loads(output)[1] == {"root": 0.8, "power": critvals.power("adf-t", nobs=39, root=0.8)}


@pytest.mark.parametrize(
    ("name", "params", "words"),
    [
        ("adf-t", {"nobs": 40}, "such as root=0.9"),
        ("adf-t", {"nobs": 40, "rho": 0.9}, "such as root=0.9"),
        ("adf-t", {"root": 0.9}, "needs nobs"),
        ("adf-t", {"nobs": 40, "root": 90}, "root=90 is not allowed"),
        ("adf-t", {"nobs": 40, "root": np.nan}, "root=nan is not allowed"),
        ("adf-t", {"nobs": 40, "root": 0.9, "level": 5}, "level=5"),
        ("johansen-trace", {"nobs": 40, "dim": 1, "root": 0.9}, "drift=False"),
        ("kpss", {"nobs": 40, "root": 0.9}, "unit-root or cointegration"),
    ],
)
def test_bad_input_is_named(name, params, words):
    with pytest.raises(ValueError, match=words):
        critvals.power(name, **params)
