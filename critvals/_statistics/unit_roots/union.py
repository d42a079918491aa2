"""Tests that combine the p-values of several others on one sample, and the union of four unit-root tests."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.null_model import NullModel
from critvals._spec.fit import Detailed, Fit
from critvals._spec.lag_rules import RULES, LagChoice, lags_or_rule
from critvals._spec.parameters import NOBS, Params
from critvals._spec.statistic import COMBINED, FEWER_REPS, About, Simulation, Statistic, Tables, core
from critvals._spec.test import Test, rows_after_lags

from .dickey_fuller import ADF_T, UNIT_ROOT
from .gls import DFGLS

Parts: TypeAlias = Iterable[tuple[Statistic, Params]]


class CombinedTest(Test):
    """All its parts have the same lags, and each has the p-value of its own textbook law at those lags.

    `parts` gives them with the parameters of their laws, and `combine` takes the logarithms of their p-values
    along the first axis. The `leader` is the first part, with the settings that it has beyond the test's own.
    It chooses the lags, and gives the model of the null.
    """

    def __init__(
        self,
        parts: Callable[[Params], Parts],
        combine: Callable[[np.ndarray], np.ndarray],
        leader: tuple[Statistic, Params],
    ) -> None:
        super().__init__(self._plain_form)
        self.parts, self.combine, (self.leader, self.beyond) = parts, combine, leader
        self.auto_rule = self.leader.on_data.auto_rule

    def checked_parts(self, params: Params) -> list[tuple[Statistic, Params]]:
        return [(part, part.parse(own)) for part, own in self.parts(params)]

    def check(self, params: Params) -> None:
        self.checked_parts(params)

    def lag_choice(self) -> LagChoice:
        choice, beyond = self.leader.lag_choice, self.beyond
        assert choice
        return choice._replace(
            function=lambda data, settings: choice.function(data, settings | beyond),
            columns=lambda params: choice.columns(params | beyond),
            width=lambda params: choice.width(params | beyond),
        )

    def _plain_form(self, data: np.ndarray, settings: Params) -> Detailed:
        rows, logs = [], []
        for part, law in self.checked_parts(settings):
            test, own = part.on_data, self.beyond | law
            value = float(test.evaluate(test.regression(data, own), own).statistic)
            logs.append(core("kernels.combined").log_pvalues(part, law)(np.array([value]))[0])
            rows.append(
                {
                    "name": part.name,
                    "trend": law["trend"],
                    "statistic": value,
                    "pvalue": float(np.exp(logs[-1])),
                }
            )
        return Detailed(float(self.combine(np.array(logs))), details={"parts": rows})

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_after_lags(data, options["lags"])

    def _of_leader(self, fit: Fit) -> Fit:
        return replace(fit, test=self.leader.on_data, settings=fit.settings | self.beyond)

    def autoregression(self, fit: Fit) -> Autoregression | None:
        return self.leader.on_data.autoregression(self._of_leader(fit))

    def null_model(self, fit: Fit) -> NullModel:
        return self.leader.on_data.null_model(self._of_leader(fit))


def _four_tests(params: Params) -> Parts:
    for part in ADF_T, DFGLS:
        for case in "ct", "c":
            yield part, {"trend": case, "nobs": params["nobs"], "lags": params["lags"]}


_UNION = CombinedTest(_four_tests, lambda logs: np.exp(logs.min(axis=0)), (ADF_T, {"trend": "ct"}))

STATISTICS = (
    Statistic(
        "unit-root-union",
        About(
            "Smallest p-value of ADF and DF-GLS, with and without a trend",
            UNIT_ROOT,
            ("Harvey, Leybourne and Taylor (2012)", "Smeekes and Taylor (2012)"),
        ),
        "left",
        (NOBS, *lags_or_rule(RULES)),
        _UNION.check,
        _UNION,
        # Far out, the chance of so small a p-value is a multiple of it.
        simulation=Simulation(
            "combined", lambda params: TailShape(-1, fixed_bend=1), LOG, default_reps=FEWER_REPS
        ),
        tables=Tables(coarse=(COMBINED,)),
        against_root=True,
        lag_choice=_UNION.lag_choice(),
    ),
)
