"""The χ² law, for the tests that have it as their limit."""

import numpy as np

from critvals import exact
from critvals._notes import Note
from critvals._spec.parameters import integer
from critvals._spec.statistic import TOO_OFTEN, Exact

DF = integer("df", 1, 1)


ONLY_THE_LIMIT = Note("short-sample", f"the sample is short for the chi-squared limit, {TOO_OFTEN}")


CHI_SQUARED = Exact(
    lambda params: exact.SumLaw(exact.WeightedSum(np.ones(1), params.get("df", 1))), "the limit, a χ² law"
)
