"""Error-correction models under the nulls of the rank, bounds and causality tests."""

from collections.abc import Sequence

import numpy as np

from .arrays import in_unit_range
from .equations import fitted_equations
from .null_model import NullModel
from .reduced_rank import CanonicalAnalysis, canonical_analysis
from .regression import column_space, lagged_columns, nested_log_determinants
from .terms import Terms
from .variance import row_weights


def net_of_trend(terms: Terms, rows: int) -> Terms:
    """The same terms, with fixed columns that leave the drift in the last `rows` rows to the trend."""
    if terms.fixed is None:
        return terms
    fixed = in_unit_range(terms.fixed[:, terms.kept(rows)])
    powers = Terms(terms.powers + terms.restricted).columns(len(fixed))
    return terms._replace(fixed=fixed - powers @ np.linalg.lstsq(powers[-rows:], fixed[-rows:])[0])


class _System:
    """The changes of the series, and what may explain them. Relations are estimated beside so many `lags`."""

    def __init__(self, data: np.ndarray, terms: Terms, lags: int) -> None:
        # A constant takes up the origin, which would cost a kernel its digits.
        data = data - data[0] * (terms.powers + terms.restricted > 0)
        rows, self.lags = len(data) - 1, lags
        terms, self.steps = net_of_trend(terms, rows - lags), np.diff(data, axis=0, prepend=0)
        self.changes, self.lagged = (
            self.steps[1:],
            lagged_columns(self.steps, range(1, lags + 1), rows - lags),
        )
        free, self.restricted = terms.columns(rows, len(data)), terms.restricted_columns(rows, len(data))
        counts = terms.powers, terms.period - 1, len(terms.steps + terms.impulses)
        powers, seasons, dated, fixed = np.split(free, np.cumsum(counts), axis=1)
        # The fixed columns come first and the highest power last.
        self.free, self.fixed_columns = np.hstack([fixed, dated, seasons, powers]), fixed.shape[1]
        self.levels = np.column_stack([self.restricted, data[:-1]])

    def analysis(
        self,
        own: Sequence[int],
        span: np.ndarray,
        exog: Sequence[int] = (),
        weights: np.ndarray | float = 1.0,
    ) -> CanonicalAnalysis:
        """Johansen's, for the `own` series, with vectors that are combinations of the columns of `span`."""
        changes, free, levels = (part[self.lags :] for part in (self.changes, self.free, self.levels))
        nuisance = column_space(weights * np.hstack([free, self.lagged, changes[:, exog]]))
        squares, vectors = canonical_analysis(weights * changes[:, own], weights * levels @ span, nuisance)
        return CanonicalAnalysis(squares, span @ vectors)

    def relations_among(self, series: Sequence[int]) -> np.ndarray:
        """As many as BIC finds. Left at full rank, walks would be rebuilt as stationary series."""
        terms, ranks = self.restricted.shape[1], np.arange(len(series) + 1)
        span = np.eye(self.levels.shape[1])[:, [*range(terms), *(terms + one for one in series)]]
        if not series:
            return span[:, :0]
        changes = self.changes[self.lags :, series]
        weights, rows = row_weights(changes - changes.mean(axis=0)), len(changes)
        squares, vectors = self.analysis(series, span, weights=weights)
        fits = rows * np.append(0, np.log1p(-squares).cumsum())
        # A relation takes its share of the free terms too.
        parameters = ranks * (len(series) + span.shape[1] + self.free.shape[1] - ranks)
        return vectors[:, : np.argmin(fits + np.log(rows) * parameters)]

    def model(
        self,
        vectors: np.ndarray,
        adjusts: np.ndarray,
        blocks: Sequence[Sequence[int]],
        unheard: Sequence[int] = (),
    ) -> NullModel:
        """A vector weighs the `levels`. `adjusts` [series, vector] tells which equations hold its relation.

        The rest is as in `fitted_equations`.
        """
        gaps, free = self.levels @ vectors, self.free
        # Relations of a common size keep least squares accurate.
        vectors = vectors / np.abs(gaps).max(axis=0)
        uses = np.hstack([adjusts, np.ones((len(adjusts), free.shape[1]), bool)])
        found = fitted_equations(
            self.changes, np.hstack([self.levels @ vectors, free]), uses, blocks, unheard
        )
        loadings, on_terms = np.split(found.on_given, [vectors.shape[1]])
        on_restricted, relations = np.split(vectors, [self.restricted.shape[1]])
        # As in the test's law, the fixed columns have no effect: a fitted one would be a spurious drift.
        on_terms[: self.fixed_columns] = 0
        drift, first = free @ on_terms + self.restricted @ on_restricted @ loadings, len(found.slopes)
        start = self.steps[: first + 1]
        return NullModel(
            start, drift[first:], found.residuals, found.slopes, loadings.T, relations, found.echoes
        )


def model_at_rank(
    data: np.ndarray,
    terms: Terms,
    lags: int,
    rank: int,
    exog: Sequence[int] = (),
    span: np.ndarray | None = None,
) -> NullModel:
    """The `exog` series do not correct towards the relations, whose vectors lie in any `span`."""
    system, every = _System(data, terms, lags), range(data.shape[1])
    own, vectors = [one for one in every if one not in exog], np.eye(system.levels.shape[1])
    if rank:
        vectors = system.analysis(own, vectors if span is None else span, exog).vectors
    return system.model(vectors[:, :rank], np.outer(np.isin(every, own), np.ones(rank, bool)), [own, exog])


def model_without_adjustment(data: np.ndarray, terms: Terms, lags: int, conditional: bool) -> NullModel:
    """y, the first series, corrects towards no level; if `conditional`, given the others' changes of today.

    The others form a system of their own, which may be stationary, integrated or cointegrated.
    """
    system, others = _System(data, terms, lags), list(range(1, data.shape[1]))
    vectors = system.relations_among(others)
    adjusts = np.outer(np.arange(data.shape[1]) > 0, np.ones(vectors.shape[1], bool))
    return system.model(vectors, adjusts, [[0], others] if conditional else [others, [0]])


def model_without_causality(data: np.ndarray, terms: Terms, lags: int, causing: Sequence[int]) -> NullModel:
    """The past of the `causing` series does not enter the equation of the first."""
    system, every = _System(data, terms, lags), list(range(data.shape[1]))
    of_first = system.relations_among([one for one in every if one not in causing])
    of_others = system.relations_among(every)
    is_of_first = np.arange(of_first.shape[1] + of_others.shape[1]) < of_first.shape[1]
    adjusts = np.equal.outer(np.equal(every, 0), is_of_first)
    return system.model(np.hstack([of_first, of_others]), adjusts, [every[1:], [0]], causing)


def without_drift(terms: Terms) -> Terms:
    """The last power of time belongs to the relations alone."""
    if terms.restricted or not terms.powers:
        return terms
    return terms._replace(powers=terms.powers - 1, restricted=1)


def drifting_if_clear(data: np.ndarray, terms: Terms, lags: int) -> Terms:
    """The terms, without their drift unless BIC prefers it: mere noise would make a test reject too often.

    The choice is made at rank 0, since above it a slow relation can stand in for a drift.
    """
    if without_drift(terms) is terms:
        return terms
    system = _System(data, terms, lags)
    changes, free = system.changes[lags:], system.free[lags:]
    design = np.hstack([column_space(np.hstack([system.lagged, free[:, :-1]])), free[:, -1:]])
    before, after = nested_log_determinants(design, changes, design.shape[1] - np.array([1, 0]))
    is_clear = len(changes) * (before - after) > np.log(len(changes)) * changes.shape[1]
    return terms if is_clear else without_drift(terms)
