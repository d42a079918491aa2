"""Error-correction models under the null of a rank test or of a bounds test."""

import numpy as np

from .arrays import in_unit_range
from .null_model import NullModel, by_lag
from .reduced_rank import canonical_analysis, error_correction_form
from .regression import lagged_columns, nested_log_determinants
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
    """The regressors of every equation."""

    def __init__(self, data: np.ndarray, terms: Terms, lags: int) -> None:
        # A constant takes up the origin, which would cost a kernel its digits.
        data = data - data[0] * (terms.powers + terms.restricted > 0)
        self.terms = terms = net_of_trend(terms, len(data) - lags - 1)
        steps, rows = np.diff(data, axis=0, prepend=0), len(data) - lags - 1
        self.start, self.changes = steps[:-rows], steps[-rows:]
        self.lagged = lagged_columns(steps, range(1, lags + 1), rows)
        free, self.restricted = terms.columns(rows, len(data)), terms.restricted_columns(rows, len(data))
        counts = terms.powers, terms.period - 1, len(terms.steps + terms.impulses)
        powers, seasons, dated, fixed = np.split(free, np.cumsum(counts), axis=1)
        # The fixed columns come first and the highest power last.
        self.free, self.fixed_columns = np.hstack([fixed, dated, seasons, powers]), fixed.shape[1]
        self.data, self.levels = data, np.column_stack([self.restricted, data[lags:-1]])

    def model(
        self, own: int, of_first: np.ndarray, of_last: np.ndarray, conditional: bool = True
    ) -> NullModel:
        """The first `own` series correct towards the relations `of_first`, the others towards `of_last`.

        A relation is a column of weights on `levels`. If `conditional`, the first series' equations hold
        today's changes of the last.
        """
        vectors, shared = np.hstack([of_first, of_last]), np.hstack([self.free, self.lagged])
        design, count = np.hstack([self.levels @ vectors, shared]), of_first.shape[1]
        coefficients = np.zeros((design.shape[1], self.changes.shape[1]))
        first, last = np.split(self.changes, [own], axis=1)
        coefficients[count:, own:] = np.linalg.lstsq(design[:, count:], last)[0]
        # Estimated beside every relation, so that what is left of the first shocks is unrelated to the last.
        today = np.linalg.lstsq(np.hstack([design, last]), first)[0][design.shape[1] :] * conditional
        # Putting in the equations of the last series gives the reduced form.
        coefficients[:, :own] = coefficients[:, own:] @ today
        kept = np.r_[:count, vectors.shape[1] : design.shape[1]]
        coefficients[kept, :own] += np.linalg.lstsq(design[:, kept], first - last @ today)[0]
        residuals = self.changes - design @ coefficients
        loadings, on_terms, on_lags = np.split(
            coefficients, np.cumsum([vectors.shape[1], self.free.shape[1]])
        )
        on_restricted, relations = np.split(vectors, [self.restricted.shape[1]])
        # As in the test's law, the fixed columns have no effect: a fitted one would be a spurious drift.
        on_terms[: self.fixed_columns] = 0
        drift = self.free @ on_terms + self.restricted @ on_restricted @ loadings
        return NullModel(self.start, drift, residuals, by_lag(on_lags), loadings.T, relations)


def model_at_rank(data: np.ndarray, terms: Terms, lags: int, rank: int, exog: int = 0) -> NullModel:
    """Johansen's estimates. The last `exog` series do not correct towards the relations."""
    system = _System(data, terms, lags)
    vectors = canonical_analysis(*error_correction_form(system.data, system.terms, lags, exog)).vectors
    return system.model(data.shape[1] - exog, vectors[:, :rank], vectors[:, :0])


def model_without_adjustment(data: np.ndarray, terms: Terms, lags: int, conditional: bool) -> NullModel:
    """y, the first series, corrects towards no level; if `conditional`, given the others' changes of today.

    The others form a system of their own, which may be stationary, integrated or cointegrated.
    """
    system = _System(data, terms, lags)
    others = np.delete(np.eye(system.levels.shape[1]), terms.restricted, axis=1)
    relations = others @ _relations_by_bic(system, system.levels @ others)
    return system.model(1, others[:, :0], relations, conditional)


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
    design, (rows, series) = np.hstack([system.lagged, system.free]), system.changes.shape
    before, after = nested_log_determinants(design, system.changes, design.shape[1] - np.array([1, 0]))
    return terms if rows * (before - after) > np.log(rows) * series else without_drift(terms)


def _relations_by_bic(system: _System, levels: np.ndarray) -> np.ndarray:
    """Among the series after the first. Left at full rank, walks would be rebuilt as stationary series."""
    changes = system.changes[:, 1:]
    rows, series = changes.shape
    if not series:
        return np.empty((levels.shape[1], 0))
    weights = row_weights(changes - changes.mean(axis=0))
    nuisance = np.hstack([system.free, system.lagged])
    analysis = canonical_analysis(weights * changes, weights * levels, weights * nuisance)
    ranks = np.arange(series + 1)
    fits = rows * np.append(0, np.log1p(-analysis.squared_correlations).cumsum())
    # A relation takes its share of the free terms too.
    parameters = ranks * (series + levels.shape[1] + system.free.shape[1] - ranks)
    return analysis.vectors[:, : np.argmin(fits + np.log(rows) * parameters)]
