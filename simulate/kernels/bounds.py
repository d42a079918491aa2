"""The bounds tests' statistics, from the moments of their regression."""

from ..engine.cells import Cell
from ..engine.lanes import LaneArray, Lanes, compiled, constant
from .moments import eliminate, t_ratio

NAMES = ("ardl-f", "ardl-t", "ardl-f-regressors")


def case_of(cell: Cell) -> tuple[int, int]:
    """Count the unrestricted powers of time, and the restricted one."""
    return cell.terms.powers, cell.terms.restricted


@compiled
def write_tests(m: LaneArray, size: int, untested: int, variables: int, rows: Lanes, out: LaneArray) -> None:
    """Write the NAMES for no regressor, then for the first, and so on.

    `m` has the untested variables, any restricted term, the regressors' levels, y[t−1] and Δy.
    """
    level, change = size - 2, size - 1
    for pivot in range(untested):
        eliminate(m, pivot, size)
    # Adding up what each tested variable explains avoids a difference of two huge sums of squares.
    explained = without_regressors = constant(0)
    for pivot in range(untested, level + 1):
        regressors = pivot - (level + 1 - variables)
        if regressors >= 0:
            free, results = rows - (pivot + 1), out[regressors * len(NAMES) :]
            by_level = m[level, change] * m[level, change] / m[level, level]
            precision = free / (m[change, change] - by_level)
            if regressors == 0:
                without_regressors = explained + by_level
            results[0] = (explained + by_level) * precision / (pivot - untested + 1)
            results[1] = t_ratio(m[level, level], m[level, change], m[change, change], free)
            results[2] = (explained + by_level - without_regressors) * precision / regressors
        explained += m[pivot, change] * m[pivot, change] / m[pivot, pivot]
        eliminate(m, pivot, size)
