"""Sizes beyond which an exact law, or a search over dates, is refused at once."""

from critvals._errors import PicklesAsBuiltIn

# An eigenvalue routine takes seconds and several hundred megabytes here.
MOST_DENSE_ROWS = 3000
# Here a p-value that needs its own eigenvalues takes a twentieth of a second.
DENSE_IS_SLOW = 1000
MOST_WEIGHTS = 2_000_000
# Eigenvalues in closed form cost the same at any length. Their laws were checked up to here.
MOST_CLOSED_FORM_ROWS = 10**9
# Rows times squared columns, for a diagonal matrix changed in a few directions.
MOST_LOW_RANK_WORK = 10**9

CORRECTED_BEYOND = f"above {MOST_DENSE_ROWS:,} rows the limit with a correction"
DENSE_COVERAGE = f"nobs up to {MOST_DENSE_ROWS:,}, and the limit; {CORRECTED_BEYOND}"
CLOSED_FORM_COVERAGE = f"nobs up to {MOST_CLOSED_FORM_ROWS:,}, and the limit"


class OutOfReach(PicklesAsBuiltIn, ValueError):
    """This route cannot afford the law. Another one may still answer."""


class FarFromLimit(OutOfReach):
    """The sample is too long for its own law, and no correction of the limit can be vouched for."""


def require_size(size: int, most: int, what: str = "nobs") -> None:
    if size > most:
        raise OutOfReach(f"{what} is {size:,}, beyond the limit of {most:,} for this exact law")


def require_search_size(size: int, most: int, what: str, cure: str) -> None:
    if size > most:
        raise OutOfReach(f"{what} takes at most {most:,} rows, and there are {size:,}: {cure}")
