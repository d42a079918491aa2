"""Unit-root and cointegration tests on US macroeconomic data, with statsmodels' p-values beside ours."""

import warnings

import numpy as np
from statsmodels.datasets import macrodata
from statsmodels.tsa.stattools import adfuller, coint

import critvals

LAGS = 4
LOGGED = ["realgdp", "realcons", "realinv", "realgovt", "realdpi", "cpi", "m1"]


def show(label: str, result: critvals.Result, their_statistic: float, their_pvalue: float) -> None:
    if not np.isclose(result.statistic, their_statistic):
        raise SystemExit(f"{label}: the two statistics differ")
    print(f"{label:<44}{result.nobs:>5}{result.statistic:>11.3f}{result.pvalue:>10.4f}{their_pvalue:>13.4f}")


def main() -> None:
    # statsmodels announces changes to its return types.
    warnings.simplefilter("ignore", FutureWarning)
    data = macrodata.load_pandas().data
    data[LOGGED] = np.log(data[LOGGED])
    for period, sample in ("1959-2009", data), ("1995-2009", data[data["year"] >= 1995]):
        print(f"\n{f'Quarterly, {period}, {LAGS} lags':<44} nobs  statistic  critvals  statsmodels")
        for column, trend in ("realgdp", "ct"), ("unemp", "c"), ("infl", "c"), ("tbilrate", "c"):
            result = critvals.run_test("adf-t", sample[column], trend=trend, lags=LAGS)
            statistic, pvalue, *_ = adfuller(sample[column], LAGS, trend, autolag=None)
            show(f"ADF, {column}, trend {trend}", result, statistic, pvalue)
        for others in ["realdpi"], ["realdpi", "realgdp"]:
            result = critvals.run_test(
                "engle-granger-t", sample["realcons"], sample[others], trend="ct", lags=LAGS
            )
            statistic, pvalue, *_ = coint(sample["realcons"], sample[others], "ct", maxlag=LAGS, autolag=None)
            show(f"Engle-Granger, realcons on {', '.join(others)}", result, statistic, pvalue)


if __name__ == "__main__":
    main()
