"""Least squares from cross-products. Symmetric matrices are kept in their upper triangle."""

from critvals._laws.scales import BIAS_UNIT

from ..engine.lanes import LaneArray, Lanes, compiled, constant, inlined, sqrt


@inlined
def dot(a: LaneArray, b: LaneArray) -> Lanes:
    total = constant(0)
    for t in range(len(a)):
        total += a[t] * b[t]
    return total


@inlined
def three_dots(a: LaneArray, b0: LaneArray, b1: LaneArray, b2: LaneArray) -> tuple[Lanes, Lanes, Lanes]:
    """Three are as many sums as stay in the registers without AVX-512."""
    s0 = s1 = s2 = constant(0)
    for t in range(len(a)):
        s0 += a[t] * b0[t]
        s1 += a[t] * b1[t]
        s2 += a[t] * b2[t]
    return s0, s1, s2


@inlined
def four_dots(a: LaneArray, b0: LaneArray, b1: LaneArray, b2: LaneArray, b3: LaneArray) -> tuple[Lanes, ...]:
    """Take four sums in one pass: they share the loads of `a` and do not wait for each other."""
    s0 = s1 = s2 = s3 = constant(0)
    for t in range(len(a)):
        s0 += a[t] * b0[t]
        s1 += a[t] * b1[t]
        s2 += a[t] * b2[t]
        s3 += a[t] * b3[t]
    return s0, s1, s2, s3


@inlined
def dots_with_rows(a: LaneArray, panel: LaneArray, first: int, out: LaneArray) -> None:
    """out[j] = a·panel[j], from row `first` on."""
    in_fours = first + (len(panel) - first) // 4 * 4
    for j in range(first, in_fours, 4):
        out[j], out[j + 1], out[j + 2], out[j + 3] = four_dots(
            a, panel[j], panel[j + 1], panel[j + 2], panel[j + 3]
        )
    for j in range(in_fours, len(panel)):
        out[j] = dot(a, panel[j])


@compiled
def lagged_products(x: LaneArray, first: int, stop: int, lags: int, out: LaneArray) -> None:
    """out[i, j] = Σ x[t−i]·x[t−j] over first ≤ t < stop, for i ≤ j ≤ lags. The caller supplies out[0, 0]."""
    now = x[first:stop]
    in_fours = lags // 4 * 4
    for j in range(1, in_fours, 4):
        at = first - j
        out[0, j], out[0, j + 1], out[0, j + 2], out[0, j + 3] = four_dots(
            now, x[at:], x[at - 1 :], x[at - 2 :], x[at - 3 :]
        )
    for j in range(in_fours + 1, lags + 1):
        out[0, j] = dot(now, x[first - j :])
    # Lagging both series once more only trades the last row for an earlier one.
    for i in range(1, lags + 1):
        for j in range(i, lags + 1):
            out[i, j] = out[i - 1, j - 1] + x[first - i] * x[first - j] - x[stop - i] * x[stop - j]


@inlined
def level_product(products: LaneArray, j: int, level_before: Lanes, level_after: Lanes) -> Lanes:
    """Return Σ y[t−1]·Δy[t−j], from Δy's lagged products and y just before and after the rows of Δy[t−j]."""
    # 2·y[t−1]·Δy[t] = Δ(y²)[t] − Δy[t]² telescopes, and y[t−1] is y[t−j−1] plus the differences between.
    total = 0.5 * (level_after * level_after - level_before * level_before - products[j, j])
    for i in range(1, j + 1):
        total += products[i, j]
    return total


@inlined
def eliminate(moments: LaneArray, pivot: int, size: int) -> None:
    """Replace the variables after `pivot` by their residuals on it: one step of a Cholesky factorisation."""
    row = moments[pivot, :size]
    inverse = 1.0 / row[pivot]
    for i in range(pivot + 1, size):
        slope = row[i] * inverse
        source, target = row[i:], moments[i, i:size]
        for j in range(len(target)):
            target[j] -= slope * source[j]


@compiled
def residual_weights(factor: LaneArray, last: int, weights: LaneArray) -> None:
    """Find the weights that give the residual of variable `last` on the variables before it."""
    weights[:] = constant(0)
    weights[last] = constant(1)
    for i in range(last - 1, -1, -1):
        weights[i] = (0.0 - dot(factor[i, i + 1 : last + 1], weights[i + 1 :])) / factor[i, i]


@inlined
def t_ratio(xx: Lanes, xy: Lanes, yy: Lanes, degrees_of_freedom: int) -> Lanes:
    """Return t on x, from the moments of x and y net of all other regressors."""
    return xy * sqrt(degrees_of_freedom / (xx * yy - xy * xy))


@inlined
def bias_half_angle(moments: LaneArray, level: int, nobs: int) -> Lanes:
    """Return tan(θ/2) for nobs·γ/(1 − Σφ), from y[t−1], Δy and the lag sum, which stand in that order from
    `level`.

    The lag sum is a pseudo-variable whose product with each lagged difference is 1 and with all else 0:
    elimination then leaves −Σφ as its product with Δy.
    """
    change, lag_sum = level + 1, level + 2
    # Both parts are multiplied by the positive Σy[t−1]², which leaves their direction alone.
    numerator = moments[level, change] * (nobs / BIAS_UNIT)
    denominator = (
        moments[level, level] * (1.0 + moments[change, lag_sum])
        - moments[level, change] * moments[level, lag_sum]
    )
    return numerator / (denominator + sqrt(numerator * numerator + denominator * denominator))
