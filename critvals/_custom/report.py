"""What the checks of a user's table found."""

from dataclasses import dataclass

from critvals._report.page import Row
from critvals._report.table import ResultTable
from critvals._words import printable

LEVELS = (0.01, 0.05, 0.1)
LEVEL_KEYS = tuple(f"{level:.0%}" for level in LEVELS)
_MISFIT = "the surface does not fit"


@dataclass(frozen=True, repr=False)
class TableReport(ResultTable):
    """The errors of a table, as returned by `CustomStatistic.tabulate`. It prints as a report.

    Attributes
    ----------
    name : str
    fits : bool
        Whether every error is within the noise of the draws, plus a tolerance: 0.1 points at a level of 5%.
    has_limit : bool or None
        Whether the law settles as nobs grows; None if the sizes are too close together to tell.
    checks : list of dict
        For each case and each size that was checked, the share of fresh draws that the table's 1%, 5% and
        10% tests reject, and the standard error of its 5% critical value.
    coverage : str
        The range of the table, in words.
    sizes : list of int
        Those on which the surface was fitted.
    reps : int
        The draws at each size.
    worst : str
        The error that comes closest to its allowance, or goes furthest past it, in words.
    drift : str
        How the law moves with nobs, if it has no limit.

    Examples
    --------
    >>> import critvals, tempfile
    >>> total = critvals.define("total", lambda y: y.sum(axis=1), tail="right", null="noise")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = total.tabulate(f"{folder}/total.h5", nobs=(10, 60), reps=20_000)
    >>> report.fits, report.has_limit, report.drift
    (True, False, 'its spread goes as nobs to the power 0.5')
    """

    name: str
    fits: bool
    has_limit: bool | None
    checks: list[Row]
    coverage: str
    sizes: list[int]
    reps: int
    worst: str
    drift: str

    @property
    def _misfit(self) -> str:
        return printable(f"{_MISFIT}: {self.worst}")


def table_report(
    name: str,
    fits: bool,
    has_limit: bool | None,
    checks: list[Row],
    coverage: str,
    sizes: list[int],
    reps: int,
    worst: str,
    drift: str,
) -> TableReport:
    found: Row = {"name": name, "fits": fits, "has_limit": has_limit, "checks": checks, "coverage": coverage}
    found |= {"sizes": sizes, "reps": reps, "worst": worst, "drift": drift}
    checked = {row["nobs"] for row in checks}
    which = "of the same sizes" if checked <= set(sizes) else "other sizes"
    shown = "; the rows show each case's worst" if len(checks) > len(checked) else ""
    error, noise = max(row["5% stderr"] for row in checks), 100 * (0.05 * 0.95 / reps) ** 0.5
    limit = {
        True: "the law settles as nobs grows",
        False: f"the statistic has no limit, or nears it too slowly to show: {drift}",
        None: "these sizes are too close together to tell whether there is one",
    }
    cure = "Do not use this table: try a narrower range of nobs, or distribution(nobs=...) for each size"
    facts = {
        "covers": coverage,
        "fitted on": f"{len(sizes)} sizes from {sizes[0]} to {sizes[-1]}, with {reps:,} draws each",
        "checked on": f"{len(checked)} {which}, with a noise of {noise:.2g} points at 5%{shown}",
        "standard error": f"at most {error:.2g} for a 5% critical value",
        "limit": limit[has_limit],
        "verdict": "the surface fits" if fits else f"{_MISFIT}: {worst}. {cure}",
    }
    return TableReport(
        **found,
        title=f"Table of {name}: what its tests reject of fresh draws",
        rows=tuple(checks),
        conclusion=printable(facts["verdict"]),
        _shown=_worst_rows(checks),
        _facts=[(label, printable(text)) for label, text in facts.items()],
        _contents=found,
    )


def _worst_rows(checks: list[Row]) -> list[Row]:
    """With several cases, keep the size at which each one's 5% test is furthest out."""
    keys = [key for key in checks[0] if key not in (*LEVEL_KEYS, "5% stderr")]
    by_error = sorted(checks, key=lambda row: abs(row["5%"] - 0.05))
    worst = {tuple(str(row[key]) for key in keys if key != "nobs"): row for row in by_error}
    rows = checks if len(worst) == 1 else [row for row in checks if row in worst.values()]
    return [
        {printable(key): str(row[key]) for key in keys} | {key: f"{row[key]:.2%}" for key in LEVEL_KEYS}
        for row in rows
    ]
