"""The catalog as users see it."""

from dataclasses import dataclass

from ._catalog import STATISTICS, Statistic
from ._tables import chosen_folder, open_table


@dataclass(frozen=True)
class Entry:
    name: str
    summary: str
    null: str
    tail: str
    parameters: dict[str, str]
    coverage: dict[str, str]


def _coverage(statistic: Statistic) -> dict[str, str]:
    routes = {
        "exact": statistic.exact and statistic.exact.coverage,
        "table": statistic.family and open_table(statistic.family, chosen_folder()).coverage(statistic.name),
        "simulate": statistic.kernel and "any valid parameters",
    }
    return {method: text for method, text in routes.items() if text}


def catalog() -> dict[str, Entry]:
    """Every statistic, with its parameters and the range that each method covers.

    Returns
    -------
    dict
        From each name to an entry with the attributes `name`, `summary`, `null`, `tail`,
        `parameters` (what each allows) and `coverage` (what each method covers).

    Examples
    --------
    >>> import critvals
    >>> entry = critvals.catalog()["adf-t"]
    >>> entry.tail, list(entry.parameters)
    ('left', ['trend', 'nobs', 'lags'])
    """
    return {
        name: Entry(
            name,
            statistic.summary,
            statistic.null,
            statistic.tail,
            {parameter.name: parameter.describe() for parameter in statistic.parameters},
            _coverage(statistic),
        )
        for name, statistic in STATISTICS.items()
    }
