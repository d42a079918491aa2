"""The HEGY limits of any period, from tabulated ones.

In the limit the frequencies are independent. The real ones have Dickey and Fuller's law, and every pair has
that of the quarterly pair.
"""

from collections.abc import Callable

from critvals._laws.law import Law
from critvals._laws.sums import Term, law_of_sum
from critvals._spec.parameters import Params
from critvals._surface import COARSE_LEVELS


def hegy_limit(name: str, params: Params, limit_of: Callable[[str, Params], Law]) -> Law:
    period, dummies = params["period"], params["dummies"]
    zero = limit_of("adf-t", {"trend": params["trend"]})
    nyquist = limit_of("adf-t", {"trend": "c" if dummies else "n"})
    quarterly = {"period": 4, "dummies": dummies}
    if "harmonic" in params:
        return limit_of(name, quarterly)
    if name in ("hegy-t-zero", "hegy-t-nyquist"):
        return zero if name == "hegy-t-zero" else nyquist
    # An F ratio is the mean of its filters' squared t ratios.
    filters = period - (name == "hegy-f-seasonal")
    terms = [
        Term(int(name == "hegy-f-all"), 1 / filters, zero),
        Term((period - 1) // 2, 2 / filters, limit_of("hegy-f-pair", quarterly)),
        Term(1 - period % 2, 1 / filters, nyquist),
    ]
    return law_of_sum([term for term in terms if term.copies], COARSE_LEVELS)
