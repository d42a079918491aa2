from collections.abc import Iterator

import critvals

from .measure import Figure, best_seconds, python

_SAMPLE = """
import time, critvals
critvals.distribution("adf-t", nobs=20).tail_probability(-6.0)
law = critvals.distribution("adf-t", nobs=250, lags={lags})
start = time.perf_counter()
# Just past the anchors, so that it has to sample.
estimate, stderr, _ = law.tail_probability(law.critical_value(9e-13))
print(time.perf_counter() - start, 100 * stderr / estimate)
"""


def figures() -> Iterator[Figure]:
    for lags in 0, 8:
        seconds, percent = python(_SAMPLE.format(lags=lags))
        yield Figure(f"tail_probability at 1e-12, ADF, 250 rows, {lags} lags", seconds, "s", most=30)
        yield Figure("its relative standard error", percent, "%", most=10)
    law = critvals.distribution("adf-t", nobs=80, lags=4)
    body, far = best_seconds(lambda: law.pvalue(-3.2), lambda: law.pvalue(-7.0), calls=2000)
    yield Figure(
        "a scalar p-value among the anchors, against one in the body",
        far / body,
        "×",
        note=f"{far * 1e6:.1f} µs",
    )
