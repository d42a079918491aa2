"""Every test on data rejects 4 to 6% of samples from its own null, or warns. ``make sizes`` runs this.

A test that holds its size may have notes on at most 5% of those samples.
"""

import sys
import zlib
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

from critvals._distribution.distribution import Distribution
from critvals._inference.compute import compute, on_data, parse_options
from critvals._inference.notes import notes_on_data
from critvals._inference.run_test import law_or_limit
from critvals._spec.identity import spelled
from critvals._statistics import find

from .null_samples import Case
from .size_cases import CASES

DRAWS = 10_000
# Notes are counted on so many of the first draws. Where all warn and each needs its own law, they suffice.
NOTED_DRAWS = 1000
SIZES, MOST_NOTES, LEAST_WARNINGS = (0.04, 0.06), 0.05, 0.95


class Measured(NamedTuple):
    size: float
    noted: float
    draws: int

    @property
    def outcome(self) -> str:
        if self.noted >= LEAST_WARNINGS:
            return "warns"
        return "holds" if SIZES[0] <= self.size <= SIZES[1] and self.noted <= MOST_NOTES else "FAIL"


def measure(case: Case, draws: int = DRAWS, noted_draws: int = NOTED_DRAWS) -> Measured:
    """As `run_test` does, but the draws that share a law get their p-values from it together."""
    rng, noted = np.random.default_rng(zlib.crc32(str(case).encode())), 0
    laws, values = {}, defaultdict(list)
    for draw in range(1, draws + 1):
        statistic, data = find(case.name), case.sample(rng)
        options = parse_options(statistic, case.options)
        if statistic.same_law_as:
            # The first step of a sequence is the test of its null.
            (data, options), *_ = on_data(statistic).function(data, options)
            statistic = statistic.same_law_as
        computed = compute(statistic, data, options)
        key = tuple(spelled(computed.params, computed.params))
        if key not in laws:
            laws[key] = law_or_limit(statistic, computed, {})
        values[key].append(computed.statistic)
        if draw <= noted_draws:
            noted += bool(notes_on_data(statistic, data, options, computed) or laws[key][1])
        if draw == noted_draws == noted and len(laws) > draw / 2:
            break
    rejected = sum(rejections(laws[key][0], np.array(found)) for key, found in values.items())
    return Measured(rejected / draw, noted / noted_draws, draw)


def rejections(law: Distribution, values: np.ndarray) -> int:
    if len(values) < 100:
        return int((law.pvalue(values) <= 0.05).sum())
    # An exact law would be inverted for each value.
    below, above = {"left": (0.05, 0), "right": (0, 0.05), "both": (0.025, 0.025)}[law.tail]
    return int(((values <= law.ppf(below)) | (values >= law.isf(above))).sum())


if __name__ == "__main__":
    chosen = [case for case in CASES if not sys.argv[1:] or case.name in sys.argv[1:]]
    outcomes = []
    results = Parallel(-1, return_as="generator")(map(delayed(measure), chosen))
    for case, found in zip(chosen, results, strict=True):
        outcomes.append(found.outcome)
        figures = f"rejects {found.size:6.2%} of {found.draws:6,}, notes on {found.noted:6.1%}"
        print(f"{found.outcome:5} {figures}  {case}", flush=True)
    print(", ".join(f"{outcomes.count(kind)} {kind}" for kind in ("holds", "warns", "FAIL")))
    sys.exit("FAIL" in outcomes)
