"""A sum over a long run of whole numbers, from a few hundred of its terms.

The cumulant function of a weighted sum adds up a function of each weight. Where the weights are smooth in
their index, a quadrature of that sum is again a weighted sum, with the counts as degrees of freedom.
"""

import numpy as np

_MOST_IN_FULL = 2000
# The terms at either end, which set the support and the far tails, stand for themselves.
_OWN_TERMS = 64
_NODES = 20


def summation_rule(first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
    """Return increasing indices and their counts: Σ f(j) from `first` to `last` is Σ count·f(index).

    A singularity of f may lie just beyond either end, so the panels double in width from the ends inwards.
    """
    size = last - first + 1
    if size <= _MOST_IN_FULL:
        return np.arange(first, last + 1.0), np.ones(max(size, 0))
    edges = [_OWN_TERMS << doubling for doubling in range((size // (3 * _OWN_TERMS)).bit_length())]
    edges += [size - edge for edge in reversed(edges)]
    ends = np.arange(_OWN_TERMS), np.ones(_OWN_TERMS)
    rules = [ends, *map(_gauss_rule, np.diff(edges).tolist()), ends]
    indices = [first + start + nodes for start, (nodes, _) in zip([0, *edges], rules, strict=True)]
    return np.concatenate(indices), np.concatenate([counts for _, counts in rules])


def _gauss_rule(size: int) -> tuple[np.ndarray, np.ndarray]:
    """Apply Golub and Welsch's method to the recurrence of Gram's polynomials on 0, …, size − 1."""
    degree = np.arange(1.0, _NODES)
    beside = degree / 2 * np.sqrt((size**2 - degree**2) / (4 * degree**2 - 1))
    nodes, vectors = np.linalg.eigh(np.diag(beside, -1))
    return nodes + (size - 1) / 2, size * vectors[0] ** 2
