"""How often do the cointegration tests on data reject a true null? ``make sizes`` runs this.

The data come from NumPy's generator and go through the plain forms, so nothing is shared with the kernels.
Where the null allows a cointegrating relation, its law is only an approximation in a sample.
"""

import sys
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed

import critvals
from critvals._inference.compute import compute
from critvals._statistics import find

ROWS, DRAWS = 400, 10_000


class Case(NamedTuple):
    name: str
    options: dict[str, Any]
    variables: int = 3
    # The deterministic path added to each series, as a polynomial in time.
    path: tuple[float, ...] = (0.0,)

    @property
    def rank(self) -> int:
        return int(self.options.get("rank", 0))


def _rank_cases(rank: int) -> list[Case]:
    dates = {"shift_dates": [ROWS // 4], "break_dates": [ROWS * 3 // 5]}
    cases = [
        Case("johansen-trace", {"trend": "n"}, path=(0.0,)),
        Case("johansen-trace", {"trend": "rc", "lags": 1}, path=(5.0,)),
        Case("johansen-trace", {"trend": "c"}, path=(5.0, 3.0)),
        Case("johansen-max", {"trend": "c", "drift": False}, path=(5.0,)),
        Case("johansen-max", {"trend": "crt"}, path=(5.0, 1.0)),
        Case("johansen-max", {"trend": "ct"}, path=(5.0, 1.0, 0.1)),
        Case("johansen-trace", {"trend": "rc", "exog": 1}, path=(5.0,)),
        Case("saikkonen-lutkepohl", {"trend": "c"}, path=(5.0,)),
        Case("saikkonen-lutkepohl", {"trend": "ct", "lags": 1}, path=(5.0, 1.0)),
        Case("saikkonen-lutkepohl", {"trend": "ct", **dates}, path=(5.0, 1.0)),
    ]
    return [case._replace(options={**case.options, "rank": rank}) for case in cases]


CASES = [
    *_rank_cases(0),
    *_rank_cases(1),
    *(Case(f"phillips-ouliaris-{suffix}", {"lags": 3}) for suffix in ("zt", "za", "pu", "pz")),
    Case("crdw", {}),
    Case("ardl-f", {"trend": "rc", "order": 2}),
    Case("ardl-t", {"trend": "ct"}),
    Case("spurious-tau", {}, variables=2, path=(5.0, 1.0)),
]


def _sample(case: Case, rng: np.random.Generator) -> np.ndarray:
    shocks = rng.standard_normal((ROWS, case.variables))
    data = shocks.cumsum(axis=0) + np.polynomial.polynomial.polyval(np.arange(ROWS), case.path)[:, None]
    if case.rank:
        # The first series follows the second, up to an autoregression with root 0.5.
        data[:, 0] = data[:, 1] + np.convolve(shocks[:, 0], 0.5 ** np.arange(60))[:ROWS]
    return data


def pvalues_of(case: Case, draws: int) -> np.ndarray:
    rng = np.random.default_rng(CASES.index(case))
    results = [compute(find(case.name), _sample(case, rng), case.options) for _ in range(draws)]
    return critvals.pvalue(case.name, [one.statistic for one in results], **results[0].params)


def allowance(draws: int) -> float:
    return 4 * (0.05 * 0.95 / draws) ** 0.5


if __name__ == "__main__":
    rates = np.mean(
        np.array(Parallel(-1)(delayed(pvalues_of)(case, DRAWS) for case in CASES)) <= 0.05, axis=1
    )
    held = [abs(rate - 0.05) <= allowance(DRAWS) for rate in rates]
    print(f"5% tests on {DRAWS:,} samples of {ROWS} rows; four standard errors are {allowance(DRAWS):.2%}")
    for case, rate, ok in zip(CASES, rates, held, strict=True):
        print(f"{'ok  ' if ok else 'FAIL'} {rate:.2%}  {case.name} {case.options}")
    sys.exit(not all(held))
