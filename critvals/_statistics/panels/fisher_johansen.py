"""Fisher's combination of the units' Johansen tests."""

from functools import partial

import numpy as np

from critvals._numerics.panel_system import SystemModel
from critvals._numerics.panel_walks import walks_model
from critvals._numerics.reduced_rank import canonical_analysis, error_correction_form
from critvals._numerics.regression import partial_out
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._spec.lag_rules import var_lags
from critvals._spec.panel import DEMEAN, SystemPanel, few_lags, settle_units
from critvals._spec.parameters import NOBS, Params, integer, trend
from critvals._spec.statistic import About, Statistic
from critvals._statistics.cointegration.johansen import DRIFT, RANK, TRACE

from .means import FISHERS_LAW, fisher_statistic
from .pooling import NONE_COINTEGRATED, of_any_lengths


def _walks_and_relations(data: np.ndarray, terms: Terms, rank: int) -> np.ndarray:
    """Return combinations of the variables as rows: those that correct towards no relation, then those."""
    changes, levels, nuisance = error_correction_form(data, terms, few_lags(data))
    vectors = canonical_analysis(changes, levels, nuisance).vectors[:, :rank]
    net = partial_out(nuisance, np.hstack([levels @ vectors, changes]))
    sizes = np.linalg.norm(net[:, rank:], axis=0)
    unmoved = np.linalg.svd(net[:, :rank].T @ net[:, rank:] / sizes).Vh[rank:] / sizes
    return np.vstack([unmoved, vectors[-data.shape[1] :].T])


def _model(levels: np.ndarray, present: np.ndarray, options: Params, dynamics: bool) -> SystemModel:
    if not (rank := options["rank"]):
        return walks_model(levels, present, dynamics)
    units = zip(levels.swapaxes(0, 1), present, strict=True)
    bases = [_walks_and_relations(own[:, dates].T, Terms.of(options), rank) for own, dates in units]
    return walks_model(levels, present, dynamics, np.array(bases), rank)


class _FisherJohansen(SystemPanel):
    def null_in_words(self, settings: Params) -> str:
        return f"in every unit the cointegrating rank is {settings['rank']}"


_TREND = trend(*RANK_TRENDS)
STATISTICS = (
    Statistic(
        "fisher-johansen",
        About(
            "Fisher's combination of Johansen's trace tests",
            f"every unit has dim stochastic trends; at rank 0, {NONE_COINTEGRATED}",
            ("Maddala and Wu (1999)", "Johansen (1991)"),
        ),
        "right",
        of_any_lengths((integer("dim", 1, 2), _TREND, DRIFT, NOBS, *var_lags())),
        partial(settle_units, TRACE),
        _FisherJohansen(
            TRACE,
            (RANK, _TREND, DRIFT, *var_lags(), DEMEAN),
            fisher_statistic,
            "some units have a higher rank, not that all have",
            of_pvalues=True,
            model=_model,
        ),
        FISHERS_LAW,
    ),
)
