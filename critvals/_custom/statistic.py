"""A statistic that a user defines by a function."""

import os
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, Literal

from numpy.typing import ArrayLike

from critvals._data.options import MissingValues
from critvals._data.samples import as_sample
from critvals._distribution.distribution import Distribution
from critvals._inference.request import Scheme, split_request
from critvals._inference.run_test import result_of
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import DEFAULT_SEED, SEED, find_law
from critvals._numerics.arrays import brief
from critvals._report.result import Result
from critvals._spec.parameters import NOBS, Params, choice, integer, optional

from . import tabulate
from .laws import entry_of
from .names import checked_name
from .on_data import CustomTest
from .recipe import Null, Recipe
from .report import TableReport

_TAIL, _DIM, _WORKERS = (
    choice("tail", ("left", "right", "both")),
    integer("dim", 1),
    optional(integer("workers", 1)),
)
_VECTORIZED, _SIEVE, _OVERWRITE = (choice(key, (True, False)) for key in ("vectorized", "sieve", "overwrite"))


class CustomStatistic:
    """Your own statistic, as returned by `define`.

    Attributes
    ----------
    name : str
    tail : {"left", "right", "both"}
    """

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self.name: str = recipe.name
        self.tail: Tail = recipe.tail

    def __repr__(self) -> str:
        null = self._recipe.null if isinstance(self._recipe.null, str) else "of its own"
        return f"<CustomStatistic {self.name}, tail {self.tail}, null {null}, dim {self._recipe.dim}>"

    def __getstate__(self) -> Params:
        return {one.name: getattr(self._recipe, one.name) for one in fields(Recipe)}

    def __setstate__(self, state: Params) -> None:
        CustomStatistic.__init__(self, Recipe(**state))

    def _with(self, params: Params, **ours: Any) -> Recipe:
        """`ours` are the options that were given to the method, which the function never sees."""
        for key in ours.keys() & self._recipe.keywords:
            if ours[key] is not None:
                raise ValueError(
                    f"{key} is both an option of critvals and a parameter of the function of {self.name}: "
                    "rename it in the function, or hide it in a lambda"
                )
        return replace(self._recipe, params=params)

    def distribution(
        self,
        *,
        nobs: int | None = None,
        method: Literal["auto", "simulate"] | None = None,
        reps: int | None = None,
        seed: int | None = None,
        **params: Any,
    ) -> Distribution:
        """The null distribution, simulated on all cores and cached on disk.

        Parameters
        ----------
        nobs : int
            The length of the series.
        method : {"auto", "simulate"}, optional
            Both simulate.
        reps, seed : int, optional
            By default a million draws; down to 100,000 for long series and for plain functions of one series.
        **params
            For the function.

        Returns
        -------
        Distribution

        Raises
        ------
        ValueError
            If the function returns a wrong shape or NaN, is constant, discrete or random, changes its input
            or mixes the draws; or if the simulation would exceed the limit on time.

        Examples
        --------
        >>> import critvals
        >>> end = critvals.define("end", lambda y: y[:, -1] / y.shape[1] ** 0.5, tail="both")
        >>> round(end.distribution(nobs=20).critical_value(0.05), 2)
        1.96
        """
        entry = entry_of(self._with(params, method=method, reps=reps, seed=seed))
        return Distribution(*find_law(entry, method or "auto", reps, seed, nobs=nobs))

    def run_test(
        self,
        data: ArrayLike,
        x: ArrayLike | None = None,
        *,
        level: float | None = None,
        tail: Tail | None = None,
        method: Literal["auto", "textbook", "simulate", "bootstrap"] | None = None,
        reps: int | None = None,
        seed: int | None = None,
        scheme: Scheme | None = None,
        sieve: bool | None = None,
        missing: MissingValues = None,
        **params: Any,
    ) -> Result:
        """Compute the statistic on data, with the p-value for their length.

        Parameters
        ----------
        data, x, level, tail, method, reps, seed, scheme, missing
            As for `critvals.run_test`; the level is 0.05 by default. The bootstrap needs one of the two named
            nulls. It rebuilds the series from the data's changes, or deviations, in the data's own units.
        sieve : bool, optional
            For the bootstrap: keep the shocks' autocorrelation, by an autoregression that AIC chooses. That
            suits a test of a unit root or of stationarity, and would blind a test for autocorrelation.
        **params
            For the function.

        Returns
        -------
        Result

        Raises
        ------
        ValueError
            As for `distribution` and `critvals.run_test`.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> def persistence(y):
        ...     return np.diff(y, axis=1).var(axis=1) / y.var(axis=1) * y.shape[1]
        >>> mine = critvals.define("persistence", persistence, tail="right")
        >>> noise = np.random.default_rng(0).standard_normal(60)
        >>> mine.run_test(noise).verdict, mine.run_test(noise.cumsum(), method="bootstrap").verdict
        ('reject', 'do not reject')
        """
        ours = {"level": level, "tail": tail, "method": method, "reps": reps, "seed": seed, "scheme": scheme}
        recipe = self._with(params, sieve=sieve, missing=missing, **ours)
        if "nobs" in params:
            raise ValueError(f"nobs={brief(params['nobs'])} is not allowed: the data give the length")
        if (sieve := _SIEVE.parse(sieve or False)) and method != "bootstrap":
            raise ValueError("sieve=True needs method='bootstrap'")
        if method == "bootstrap" and callable(recipe.null):
            raise ValueError(
                f"{self.name} has a null of its own, which cannot be fitted to data: the bootstrap needs "
                "null='walk' or null='noise'"
            )
        request, _ = split_request({key: value for key, value in ours.items() if value is not None})
        entry, sample = entry_of(recipe), as_sample(data, x, missing=missing)
        # The library would read a meaning into parameters such as lags, so it sees none until the end.
        bare = replace(entry, parameters=(NOBS,), test=CustomTest(recipe, len(sample.matrix), sieve))
        found = result_of(bare.on_data, sample, {}, request)
        law = replace(found.distribution, _params={"nobs": found.nobs, **params}, _statistic=entry)
        lags = params.get("lags", recipe.keywords.get("lags"))
        settings = params | ({"sieve": True} if sieve else {})
        return replace(found, distribution=law, settings=settings, lags=lags if type(lags) is int else 0)

    def tabulate(
        self,
        path: str | os.PathLike[str],
        *,
        nobs: tuple[int, int | None] | int = (30, 400),
        reps: int | None = None,
        seed: int | None = None,
        overwrite: bool | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        **params: Any,
    ) -> TableReport:
        """Simulate a grid of sizes, fit a response surface, check it at other sizes, and write it to a file.

        Finished draws wait in a folder beside the file, so the same call resumes a build that was stopped.

        Parameters
        ----------
        path : str or path
            The HDF5 file, for `load_table` and for the commands' ``--table``.
        nobs : (int, int or None)
            The shortest and the longest series. None reaches to the limit, if there is one.
        reps, seed : int, optional
            The draws at each size, 10,000 or more; by default as for `distribution` at the longest.
        overwrite : bool, optional
            Whether to replace an existing file.
        workers : int, optional
            The number of processes, by default one a core.
        scheduler : str, optional
            The address of a Dask scheduler, such as "tcp://head:8786", to draw on its cluster.
        **params
            For the function. A list spans its values, and each combination gets a surface.

        Returns
        -------
        TableReport
            It says whether the surface fits, and whether the statistic has a limit.

        Raises
        ------
        ValueError
            As for `distribution`, or if the file exists or cannot be written.

        Examples
        --------
        >>> import critvals, tempfile
        >>> def end(y, power):
        ...     return abs(y[:, -1] / y.shape[1] ** 0.5) ** power
        >>> mine = critvals.define("end", end, tail="right")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     report = mine.tabulate(f"{folder}/end.h5", nobs=(10, 50), power=[1, 2], reps=10_000)
        >>> report.coverage, report.fits, report.has_limit
        ('nobs from 10 to 50; power 1, 2', True, True)
        """
        recipe = self._with(
            params, reps=reps, seed=seed, overwrite=overwrite, workers=workers, scheduler=scheduler
        )
        return tabulate.tabulate(
            recipe,
            Path(path).expanduser(),
            nobs,
            None if reps is None else tabulate.REPS.parse(reps),
            DEFAULT_SEED if seed is None else SEED.parse(seed),
            _OVERWRITE.parse(overwrite or False),
            workers=_WORKERS.parse(workers) or -1,
            scheduler=scheduler,
        )


def define(
    name: str,
    function: Callable[..., Any],
    *,
    tail: Tail,
    null: Null = "walk",
    dim: int = 1,
    vectorized: bool = True,
) -> CustomStatistic:
    """Make a statistic of your own, with its null distribution, its test on data and its table.

    Parameters
    ----------
    name : str
        For reports and exports.
    function : callable
        Takes a batch ``y[draw, time]``, or with `dim` above 1 ``y[draw, time, variable]``, and any keyword
        parameters. Returns one value a draw.
    tail : {"left", "right", "both"}
        Where the test rejects.
    null : {"walk", "noise"} or callable
        Independent standard normal shocks, cumulated or as they are; or a function from a batch of such
        shocks to series of the same shape.
    dim : int
        The number of series.
    vectorized : bool
        False if the function takes one series, ``y[time]`` or ``y[time, variable]``, and returns a number.
        It may be compiled by Numba.

    Returns
    -------
    CustomStatistic

    Raises
    ------
    ValueError
        If an argument is not valid. The function itself is tried when it is first used.

    Examples
    --------
    >>> import critvals
    >>> def t_ratio(y):
    ...     return y.mean(axis=1) / y.std(axis=1, ddof=1) * y.shape[1] ** 0.5
    >>> student = critvals.define("student", t_ratio, tail="both", null="noise")
    >>> round(student.distribution(nobs=11).critical_value(0.05), 1)
    2.2
    """
    checked_name(name)
    if not callable(function):
        raise ValueError(
            f"function={brief(function)} is not allowed: give the function itself, not its result"
        )
    if not (callable(null) or (isinstance(null, str) and null in ("walk", "noise"))):
        raise ValueError(
            f"null={brief(null)} is not allowed: use 'walk', 'noise', or a function from shocks to series"
        )
    return CustomStatistic(
        Recipe(name, function, _TAIL.parse(tail), null, _DIM.parse(dim), _VECTORIZED.parse(vectorized))
    )
