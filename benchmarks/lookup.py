import itertools
from collections.abc import Iterator

import numpy as np
from statsmodels.tsa.adfvalues import mackinnonp

import critvals

from .measure import Figure, best_seconds, python, speedup


def figures() -> Iterator[Figure]:
    law = critvals.distribution("adf-t", trend="c", nobs=80, lags=4)
    sizes = itertools.count(100)
    theirs, scalar, repeated, unseen = best_seconds(
        lambda: mackinnonp(-3.2, "c"),
        lambda: law.pvalue(-3.2),
        lambda: critvals.pvalue("adf-t", -3.2, trend="c", nobs=80, lags=4),
        lambda: critvals.pvalue("adf-t", -3.2, trend="c", nobs=next(sizes), lags=4),
        calls=2000,
    )
    yield speedup("d.pvalue(scalar) against statsmodels' mackinnonp", scalar, theirs, 8)
    yield speedup("critvals.pvalue, repeated parameters", repeated, theirs, 3)
    yield speedup("critvals.pvalue, parameters never seen", unseen, theirs, 0.1)

    statistics = law.ppf(np.random.default_rng(0).random(1_000_000))
    array, loop = best_seconds(
        lambda: law.pvalue(statistics), lambda: [mackinnonp(x) for x in statistics[:2000]]
    )
    yield speedup("a million statistics in one array, a value", array / len(statistics), loop / 2000, 300)

    ours, theirs = best_seconds(
        lambda: python("import critvals; critvals.pvalue('adf-t', -3.2, nobs=80, lags=4)"),
        lambda: python("from statsmodels.tsa.adfvalues import mackinnonp; mackinnonp(-3.2)"),
    )
    yield Figure(
        "start, import and first lookup", theirs / ours, "×", 2.5, note=f"{ours:.2f} s against {theirs:.2f} s"
    )
