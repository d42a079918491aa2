"""Johansen's reduced-rank regression, on the moments of the nuisance terms, the levels and Δy."""

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined, lane_array, sqrt
from .eigenvalues import diagonalise
from .moments import dot, eliminate


@compiled
def whiten(m: LaneArray, nuisance: int, first_change: int, changes: LaneArray) -> None:
    """Turn the block of levels by Δy into the products of orthonormal versions of each."""
    count = len(changes)
    size = first_change + count
    for pivot in range(nuisance):
        eliminate(m, pivot, size)
    for i in range(count):
        for j in range(i, count):
            changes[i, j] = m[first_change + i, first_change + j]
    for pivot in range(count):
        eliminate(changes, pivot, count)
        per_length = 1.0 / sqrt(changes[pivot, pivot])
        for j in range(pivot + 1, count):
            changes[pivot, j] *= per_length
        changes[pivot, pivot] = per_length
    for pivot in range(nuisance, first_change):
        eliminate(m, pivot, size)
        per_length = 1.0 / sqrt(m[pivot, pivot])
        _divide(m[pivot, first_change:], per_length, changes)


@inlined
def _divide(row: LaneArray, scale: Lanes, changes: LaneArray) -> None:
    """Compute scale·row·U⁻¹, where `changes` holds the Cholesky factor U of Δy with its diagonal inverted."""
    for j in range(len(changes)):
        value = row[j] * scale
        for i in range(j):
            value -= changes[i, j] * row[i]
        row[j] = value * changes[j, j]


@compiled
def reduce_rank(m: LaneArray, first_change: int, rank: int) -> None:
    """Keep of the products of the levels with Δy what a fit of this rank explains. `m` has no nuisance left.

    Least squares on the new moments is then Johansen's estimate.
    """
    count = len(m) - first_change
    white, changes, along = lane_array(m.shape), lane_array((count, count)), lane_array((count,))
    products, vectors = lane_array((count, count)), lane_array((count, count))
    for i in range(len(m)):
        for j in range(len(m)):
            white[i, j] = m[i, j]
    whiten(white, 0, first_change, changes)
    for i in range(count):
        for j in range(count):
            products[i, j] = dot(white[:first_change, first_change + i], white[:, first_change + j])
    diagonalise(products, vectors)
    for level in range(first_change):
        row = m[level, first_change:]
        _divide(row, constant(1), changes)
        for k in range(rank):
            along[k] = dot(vectors[k], row)
        for j in range(count):
            row[j] = dot(along[:rank], vectors[:, j])
        for j in range(count - 1, -1, -1):
            row[j] = row[j] / changes[j, j] + dot(row[:j], changes[:, j])
