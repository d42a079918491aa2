"""What rank tests need of a symmetric matrix's eigenvalues, without branching between lanes."""

from ..engine.lanes import LaneArray, Lanes, absolute, compiled, constant, if_less, inlined, largest, sqrt
from .moments import dot

# Laguerre's method cubes its error at each step, so a step this small was the last one needed.
_LAST_STEP = 1e-6
_MOST_STEPS = 60
# Jacobi's method squares its error in each sweep. This is a sum of squares, among eigenvalues below 1.
_NEGLIGIBLE = 1e-22


@compiled
def tridiagonalise(matrix: LaneArray, size: int, work: LaneArray) -> None:
    """Apply Householder's reduction to a full symmetric matrix. It leaves the diagonal in work[0], and the
    squares of the entries beside it in work[1]. `matrix` is overwritten."""
    for k in range(size):
        v = matrix[k, k + 1 : size]
        work[0, k], work[1, k] = matrix[k, k], dot(v, v)
        if len(v) < 2:
            continue
        norm = sqrt(work[1, k])
        scale = 1.0 / (norm * (norm + absolute(v[0])))
        v[0] += norm * v[0] / absolute(v[0])
        # Reflecting in v subtracts v·w′ + w·v′ from the rest of the matrix.
        w = work[2, : len(v)]
        for i in range(len(v)):
            w[i] = scale * dot(v, matrix[k + 1 + i, k + 1 :])
        along = scale * dot(v, w) / 2
        for i in range(len(v)):
            w[i] -= along * v[i]
        for i in range(len(v)):
            row, v_i, w_i = matrix[k + 1 + i, k + 1 : size], v[i], w[i]
            for j in range(len(row)):
                row[j] -= v_i * w[j] + w_i * v[j]


@inlined
def inverse_determinant_less_one(diagonal: LaneArray, beside: LaneArray) -> Lanes:
    """Return 1/Π(1 − λ) − 1, in a form that keeps its digits when every λ is tiny."""
    excess = carried = constant(0)
    for k in range(len(diagonal)):
        shortfall = diagonal[k] + carried
        per_pivot = 1.0 / (1.0 - shortfall)
        excess, carried = (excess + shortfall) * per_pivot, beside[k] * per_pivot
    return excess


@inlined
def largest_eigenvalue(diagonal: LaneArray, beside: LaneArray) -> Lanes:
    """From above, Laguerre's method descends to the largest root of the characteristic polynomial."""
    size = len(diagonal)
    bound = above = constant(0)
    for k in range(size):
        below = sqrt(beside[k])
        disc = diagonal[k] + above + below
        bound, above = (bound + disc + absolute(bound - disc)) / 2, below
    # In units of Gershgorin's bound the polynomial neither overflows nor underflows.
    per_unit = 1.0 / bound
    x = constant(1)
    for _ in range(_MOST_STEPS):
        p, slope, bend = constant(1), constant(0), constant(0)
        p_before = slope_before = bend_before = coupling = constant(0)
        for k in range(size):
            gap = x - diagonal[k] * per_unit
            bend, bend_before = gap * bend + 2.0 * slope - coupling * bend_before, bend
            slope, slope_before = gap * slope + p - coupling * slope_before, slope
            p, p_before = gap * p - coupling * p_before, p
            coupling = beside[k] * (per_unit * per_unit)
        step = (
            size * p / (slope + sqrt(absolute((size - 1) * ((size - 1) * slope * slope - size * p * bend))))
        )
        x -= step
        if largest(absolute(step)) < _LAST_STEP:
            break
    return x * bound


@compiled
def diagonalise(matrix: LaneArray, vectors: LaneArray) -> None:
    """Jacobi's rotations leave a full symmetric matrix's eigenvalues on its diagonal, largest first.

    The eigenvectors become the rows of `vectors`, which may have no columns if they are not wanted.
    """
    size = len(matrix)
    vectors[:] = constant(0)
    for i in range(vectors.shape[1]):
        vectors[i, i] = constant(1)
    for _ in range(_MOST_STEPS):
        left = constant(0)
        for i in range(size):
            for j in range(i + 1, size):
                _rotate(matrix, vectors, i, j)
        for i in range(size - 1):
            unsorted = if_less(matrix[i, i], matrix[i + 1, i + 1], matrix[i + 1, i + 1] - matrix[i, i], 0.0)
            left += dot(matrix[i, i + 1 :], matrix[i, i + 1 :]) + unsorted * unsorted
        if not largest(left) > _NEGLIGIBLE:
            break


@inlined
def _rotate(matrix: LaneArray, vectors: LaneArray, i: int, j: int) -> None:
    """Diagonalise the block of rows i and j, with its larger eigenvalue in row i."""
    mean, half, beside = (matrix[i, i] + matrix[j, j]) / 2, (matrix[i, i] - matrix[j, j]) / 2, matrix[i, j]
    radius = sqrt(half * half + beside * beside)
    # Of the two forms of the eigenvector, the one in which nothing cancels.
    long = absolute(half) + radius + 1e-150
    per_length = 1.0 / sqrt(long * long + beside * beside)
    cos, sin = if_less(half, 0.0, beside, long) * per_length, if_less(half, 0.0, long, beside) * per_length
    for k in range(len(matrix)):
        first, second = matrix[i, k], matrix[j, k]
        matrix[i, k] = matrix[k, i] = cos * first + sin * second
        matrix[j, k] = matrix[k, j] = cos * second - sin * first
    matrix[i, i], matrix[j, j] = mean + radius, mean - radius
    matrix[i, j] = matrix[j, i] = constant(0)
    for k in range(vectors.shape[1]):
        first, second = vectors[i, k], vectors[j, k]
        vectors[i, k], vectors[j, k] = cos * first + sin * second, cos * second - sin * first
