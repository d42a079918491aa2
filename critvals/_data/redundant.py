"""Fixed columns that serve a whole series, but add nothing in a part of it or in its differences."""

import numpy as np

from critvals._numerics.terms import Terms
from critvals._spec.parameters import Params

from .samples import Sample


def redundant_columns(sample: Sample, options: Params) -> np.ndarray:
    """For each fixed column, whether the other terms span it. One of zeros needs no help: tests drop it."""
    if (fixed := sample.options.get("fixed")) is None:
        return np.zeros(0, dtype=bool)
    fixed = np.nan_to_num(fixed)
    return ~Terms.of(options | {"fixed": fixed, "break_dates": ()}).kept(len(fixed)) & fixed.any(axis=0)


def without_columns(sample: Sample, dropped: np.ndarray) -> Sample:
    if not dropped.any():
        return sample
    options, names = dict(sample.options), dict(sample.option_names)
    fixed, own = options.pop("fixed")[:, ~dropped], names.pop("fixed")
    if fixed.size:
        options["fixed"], names["fixed"] = fixed, tuple(np.array(own)[~dropped].tolist())
    return sample._replace(options=options, option_names=names)
