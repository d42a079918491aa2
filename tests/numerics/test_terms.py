import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from critvals._numerics.terms import Terms
from critvals._statistics.unit_roots.dickey_fuller import AdfRegression

OWN = np.random.default_rng(0).standard_normal((50, 2))


def test_every_kind_of_term_lines_up_with_the_rows_of_a_regression():
    y, lags = np.random.default_rng(1).standard_normal(50).cumsum(), 2
    terms = Terms(2, period=4, steps=(20,), ramps=(31,), fixed=OWN)
    frame = pd.DataFrame({"y": y, "t": range(50), "a": OWN[:, 0], "b": OWN[:, 1]})
    frame = frame.assign(
        change=frame["y"].diff(),
        level=frame["y"].shift(),
        step=frame["t"] >= 20,
        ramp=(frame["t"] - 30).clip(0),
    )
    formula = "change ~ C(t % 4) + t + step + ramp + a + b + level + change.shift(1) + change.shift(2)"
    fit, ours = sm.OLS.from_formula(formula, frame).fit(), AdfRegression(y, terms, lags)
    assert ours.t_ratio() == pytest.approx(fit.tvalues["level"])
    assert terms.size + 1 + lags == ours.design.shape[1] == len(fit.params)


@pytest.mark.parametrize(
    ("trend", "free", "restricted"), [("n", 0, 0), ("rc", 0, 1), ("crt", 1, 1), ("ctt", 3, 0)]
)
def test_a_restricted_term_is_the_next_power_of_time(trend, free, restricted):
    terms, powers = Terms.of({"trend": trend}), np.vander([-0.4, -0.2, 0, 0.2, 0.4], 3, increasing=True)
    np.testing.assert_allclose(terms.columns(5), powers[:, :free])
    np.testing.assert_allclose(terms.restricted_columns(5), powers[:, free : free + restricted])
    assert terms.size == free + restricted
