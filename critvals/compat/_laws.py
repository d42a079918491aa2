"""What the two sets of stand-ins share."""

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution

ASCENDING, DESCENDING = (0.01, 0.05, 0.1), (0.1, 0.05, 0.01)


def unit_root_t(variables: int, trend: str, nobs: float | None, lags: int | None) -> Distribution:
    """Return MacKinnon's family: the ADF t for one variable, and Engle-Granger's for more."""
    if variables == 1:
        return distribution("adf-t", trend=trend, nobs=nobs, lags=lags or 0)
    return distribution("engle-granger-t", dim=variables, trend=trend, nobs=nobs, lags=lags or 0)
