"""The object that answers every question about one law."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from critvals._laws import pointwise
from critvals._laws.law import Law
from critvals._laws.pointwise import Tail, Values
from critvals._lookup.routes import Found
from critvals._lookup.simulated import sampled_tail
from critvals._numerics.arrays import brief, one_level, real_array
from critvals._spec.statistic import Statistic
from critvals._statistics import find

from .state import restored, state_of


class TailProbability(NamedTuple):
    """A p-value with its error, as returned by `Distribution.tail_probability`.

    Attributes
    ----------
    estimate : float or ndarray
    stderr : float or ndarray
        Its standard error; for an exact law, its error bound; NaN if it is extrapolated.
    method : str or ndarray
        The distribution's own method where its evidence reaches; "splitting" where the
        rare-event sampler ran; "extrapolated" below 1e-30, where that stops, for a convolution, and
        for your own statistic without its function.

    Examples
    --------
    >>> import critvals
    >>> estimate, stderr, method = critvals.distribution("adf-t").tail_probability(-2.86)
    >>> round(estimate, 2), stderr < 1e-4, method
    (0.05, True, 'table')
    """

    estimate: Values
    stderr: Values
    method: Any


@dataclass(frozen=True, eq=False, repr=False)
class Distribution:
    """The law of a statistic, as returned by `critvals.distribution`. Immutable and picklable.

    Every method takes a scalar and gives a scalar, or takes an array and gives one of the same shape.

    Attributes
    ----------
    name : str
        The statistic.
    params : mapping
        Its parameters, defaults included.
    tail : {"left", "right", "both"}
        Where the test rejects.
    method : {"exact", "table", "limit", "simulate", "convolution", "bootstrap"}
        Where the numbers come from. A convolution is the law of a panel's mean, from the laws of its units.
        A bootstrap's law is that of a `Result`, and its p-values move in steps.

    Examples
    --------
    >>> import critvals
    >>> critvals.distribution("adf-t", nobs=80, lags=4)
    <Distribution adf-t(trend='c', nobs=80, lags=4), tail left, method table>
    """

    name: str
    _params: dict[str, Any]
    tail: Tail
    method: str
    _law: Law
    _statistic: Statistic | None = None

    def __getstate__(self) -> dict[str, Any]:
        return state_of(self._found())

    def __setstate__(self, state: dict[str, Any]) -> None:
        Distribution.__init__(self, *restored(state))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Distribution):
            return False
        # No cache holds a bootstrap's law, so the same call makes an equal one.
        return self._law == other._law if self.method == "bootstrap" else self._law is other._law

    def __hash__(self) -> int:
        return hash(self._law) if self.method == "bootstrap" else id(self._law)

    @property
    def params(self) -> Mapping[str, Any]:
        return MappingProxyType(self._params)

    def __repr__(self) -> str:
        params = ", ".join(f"{key}={brief(value)}" for key, value in self._params.items())
        return f"<Distribution {self.name}({params}), tail {self.tail}, method {self.method}>"

    def pvalue(self, x: ArrayLike, tail: Tail | None = None) -> Values:
        """The probability of a statistic at least as extreme as `x`.

        Parameters
        ----------
        x : float or array_like
            The observed statistic. NaN gives NaN.
        tail : {"left", "right", "both"}, optional
            By default the test's own. "both" doubles the smaller tail.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t", nobs=80).pvalue(-3.2), 3)
        0.024
        """
        return pointwise.pvalue(self._law, x, self.tail if tail is None else self._tail(tail))

    def log_pvalue(self, x: ArrayLike, tail: Tail | None = None) -> Values:
        """The natural logarithm of `pvalue`, finite even where that underflows.

        Examples
        --------
        >>> import critvals
        >>> critvals.distribution("adf-t").log_pvalue(-60.0) < -1000
        True
        """
        return pointwise.log_pvalue(self._law, x, self._tail(tail))

    def tail_probability(self, x: ArrayLike, tail: Tail | None = None) -> TailProbability:
        """`pvalue` with its standard error, sampled anew where `pvalue` would extrapolate.

        Sampling takes seconds to minutes for each such value. The result is cached on disk.

        Parameters
        ----------
        x : float or array_like
            The observed statistic. NaN gives NaN.
        tail : {"left", "right", "both"}, optional
            By default the test's own. "both" doubles the smaller tail.

        Returns
        -------
        TailProbability

        Raises
        ------
        ValueError
            If sampling would exceed the limits on time or memory.

        Examples
        --------
        >>> import critvals
        >>> found = critvals.distribution("adf-t", nobs=30).tail_probability(-7.0)
        >>> f"{found.estimate:.0e}", found.stderr < 0.1 * found.estimate, found.method
        ('2e-06', True, 'splitting')
        """
        points, tail = real_array(x, "x"), self._tail(tail)
        found = [self._measured(point, tail) for point in points.ravel().tolist()]
        if not points.ndim:
            return found[0]
        columns = (np.array([one[field] for one in found]) for field in range(len(TailProbability._fields)))
        return TailProbability(*(column.reshape(points.shape) for column in columns))

    def _measured(self, x: float, tail: Tail) -> TailProbability:
        if tail == "both":
            estimate, stderr, method = self._measured(x, "left" if self.cdf(x) < 0.5 else "right")
            return TailProbability(2 * estimate, 2 * stderr, method)
        p, upper = self.pvalue(x, tail), tail == "right"
        if not pointwise.in_support(self._law, x)[1]:
            return TailProbability(p, 0 * p, self.method)
        if not self.extrapolated(x):
            return TailProbability(p, self._law.probability_error(x, upper), self.method)
        if p > 0.5:
            # The other tail is a guess, but too small to matter.
            return TailProbability(p, 1 - p, self.method)
        statistic = find(self._statistic or self.name)
        sample = statistic.custom.far_tail if statistic.custom else partial(sampled_tail, statistic)
        sampled = None if self.method == "convolution" else sample(self._params, x, upper)
        return (
            TailProbability(*sampled, "splitting") if sampled else TailProbability(p, np.nan, "extrapolated")
        )

    def critical_value(self, level: ArrayLike = 0.05, tail: Tail | None = None) -> Values:
        """The statistic whose p-value is `level`.

        Parameters
        ----------
        level : float or array_like
            The size of the test, between 0 and 1.
        tail : {"left", "right", "both"}, optional
            By default the test's own. "both" gives the upper of the two critical values.

        Returns
        -------
        float or ndarray

        Raises
        ------
        ValueError
            If a level is not strictly between 0 and 1.

        Examples
        --------
        >>> import critvals
        >>> critvals.distribution("adf-t").critical_value([0.01, 0.05]).round(2)
        array([-3.43, -2.86])
        """
        return pointwise.critical_value(self._law, level, self._tail(tail))

    def stderr(self, level: ArrayLike = 0.05, tail: Tail | None = None) -> Values:
        """The standard error of `critical_value`, or for an exact law its error bound.

        It is NaN where the critical value is extrapolated, since no draws measure that error.

        Examples
        --------
        >>> import critvals
        >>> critvals.distribution("adf-t").stderr(0.05) < 0.0002
        True
        """
        return pointwise.critical_value_error(self._law, level, self._tail(tail))

    def extrapolated(self, x: ArrayLike) -> Any:
        """Whether `x` lies beyond the simulated quantiles and anchors, so that `pvalue` extrapolates.

        Examples
        --------
        >>> import critvals
        >>> critvals.distribution("adf-t").extrapolated([-3.0, -7.0, -9.0])
        array([False, False,  True])
        """
        return pointwise.extrapolated(self._law, x, at_infinity=self.method not in ("exact", "bootstrap"))

    def cdf(self, x: ArrayLike) -> Values:
        """P(X ≤ x).

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t").cdf(-2.86), 2)
        0.05
        """
        return pointwise.probability(self._law, x, False)

    def sf(self, x: ArrayLike) -> Values:
        """P(X > x), without the rounding error of 1 − cdf.

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t").sf(-2.86), 2)
        0.95
        """
        return pointwise.probability(self._law, x, True)

    def pdf(self, x: ArrayLike) -> Values:
        """The density.

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t").pdf(-1.5), 1)
        0.5
        """
        return pointwise.density(self._law, x)

    def ppf(self, p: ArrayLike) -> Values:
        """The inverse of `cdf`; NaN outside [0, 1].

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t").ppf(0.05), 2)
        -2.86
        """
        return pointwise.quantile(self._law, p, False)

    def isf(self, p: ArrayLike) -> Values:
        """The inverse of `sf`; NaN outside [0, 1].

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("adf-t").isf(0.95), 2)
        -2.86
        """
        return pointwise.quantile(self._law, p, True)

    def mean(self) -> float:
        """The mean of an exact law; NaN if it has none. Other laws raise ValueError.

        Examples
        --------
        >>> import critvals
        >>> round(critvals.distribution("kpss").mean(), 10) == round(1 / 6, 10)
        True
        """
        return self._law.moments()[0]

    def var(self) -> float:
        """The variance of an exact law; NaN if it has none. Other laws raise ValueError.

        Examples
        --------
        >>> import critvals
        >>> critvals.quadform([1.0], df=8).var()
        16.0
        """
        return self._law.moments()[1]

    def plot(
        self, x: float | None = None, *, kind: str = "density", level: float = 0.05, ax: Any = None
    ) -> Any:
        """Draw the law. This needs matplotlib.

        Parameters
        ----------
        x : float, optional
            An observed statistic to mark on the density.
        kind : {"density", "critical-values", "power"}
            The density with its rejection region; critical values against the sample size; or, for a
            statistic that `critvals.power` takes, its power: against the root, or beside the envelope.
        level : float
            The size of the test.
        ax : matplotlib.axes.Axes, optional
            By default those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import critvals
        >>> critvals.distribution("adf-t", nobs=80).plot(kind="critical-values").get_xlabel()
        'nobs'
        """
        from .plots import draw

        return draw(self._found(), kind, x, one_level(level), ax)

    @property
    def _is_custom(self) -> bool:
        return bool(self._statistic and self._statistic.custom)

    def _found(self) -> Found:
        return Found(self.name, self._params, self.tail, self.method, self._law, self._statistic)

    def _tail(self, tail: Tail | None) -> Tail:
        if tail is None:
            return self.tail
        if tail not in ("left", "right", "both"):
            raise ValueError(f"tail={tail!r} is not allowed: use 'left', 'right' or 'both'")
        return tail
