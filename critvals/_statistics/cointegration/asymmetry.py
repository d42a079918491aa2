"""The option `asymmetric` of the bounds tests, which splits a regressor into its rises and its falls.

The split model is an ordinary one with more columns. Only its law differs, as the parts are no walks.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from critvals._errors import PicklesAsBuiltIn
from critvals._numerics.arrays import column_in_words
from critvals._numerics.estimates import distinct
from critvals._spec.fit import Fit
from critvals._spec.parameters import Parameter, Params, listed, optional, silent, some_columns, whole_number

_SPLIT = "the regressors that are split into their cumulated rises and falls"
ASYMMETRIC = silent(
    optional(
        Parameter(
            "asymmetric",
            f"{_SPLIT}, by position with y as 0",
            lambda value: tuple(sorted(whole_number(place, 0) for place in some_columns(listed(value)))),
            axes=1,
        )
    )
)
NAMED_ASYMMETRIC = silent(
    optional(
        Parameter(
            "asymmetric",
            f"{_SPLIT}, by name or by position with y as 0",
            some_columns,
            axes=1,
            names_columns=True,
        )
    )
)


class OneWay(PicklesAsBuiltIn, ValueError):
    def __init__(self, place: int, missing: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(
            f"{column_in_words(place, names)} never {missing}, so it cannot be split into its rises and its "
            "falls: leave it out of asymmetric"
        )
        self.place, self.missing = place, missing

    def in_words(self, regressors: Sequence[str], row_in_words: Callable[[int], str]) -> str:
        return str(OneWay(self.place, self.missing, ("", *regressors)))


def check_asymmetric(params: Params) -> None:
    """Where the regressors share their order, only the number of those that are split tells laws apart."""
    if not (split := params.get("asymmetric")):
        return
    if len(set(split)) < len(split) or not 0 < min(split) <= max(split) <= params["regressors"]:
        raise ValueError(
            f"asymmetric={split} is not allowed: y, at position 0, is never split, so name each "
            f"regressor once, from 1 to {params['regressors']}"
        )
    if not isinstance(params["order"], tuple) or params["nobs"] is None:
        params["asymmetric"] = tuple(range(1, len(split) + 1))


def parts_of(params: Params) -> tuple[int, ...]:
    """The number of columns of each series."""
    return tuple(1 + (place in params.get("asymmetric", ())) for place in range(params["regressors"] + 1))


def split_settings(params: Params) -> Params:
    """Those of the ordinary model in the split columns. Both parts have their regressor's order."""
    own, parts = {key: value for key, value in params.items() if key != "asymmetric"}, parts_of(params)
    if isinstance(own["order"], tuple):
        own["order"] = tuple(np.repeat(own["order"], parts).tolist())
    return own | {"regressors": sum(parts) - 1}


def split_columns(data: np.ndarray, params: Params) -> np.ndarray:
    """The cumulated rises and falls, both from 0, take the place of their regressor."""
    columns = [column[:, None] for column in data.T]
    for place in params.get("asymmetric", ()):
        changes = np.diff(columns[place], axis=0, prepend=data[0, place])
        if not changes.min() < 0 < changes.max():
            raise OneWay(place, "rises" if changes.min() < 0 else "falls")
        columns[place] = np.hstack([changes.clip(min=0), changes.clip(max=0)]).cumsum(axis=0)
    return np.hstack(columns) if "asymmetric" in params else data


def split_names(names: Sequence[str], params: Params) -> tuple[str, ...]:
    each = zip(names, parts_of(params), strict=True)
    return tuple(distinct(name + sign for name, parts in each for sign in ([""] if parts == 1 else "+-")))


def split_fit(fit: Fit) -> Fit:
    observed, data = (split_columns(values, fit.settings) for values in (fit.observed, fit.data))
    return replace(fit, observed=observed, data=data, settings=split_settings(fit.settings))
