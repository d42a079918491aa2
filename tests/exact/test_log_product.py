"""The logarithm of a product against the sum of its factors' logarithms."""

import numpy as np
import pytest

from critvals.exact.log_product import log_product


@pytest.mark.parametrize("count", [3, 16, 17, 100, 128, 256, 300])
@pytest.mark.parametrize("kind", ["positive", "negative", "mixed", "equal", "two values"])
def test_every_turn_is_counted(count, kind):
    rng = np.random.default_rng(count)
    sizes = np.exp(rng.uniform(-6, 1, count))
    rates = {
        "positive": sizes,
        "negative": -sizes,
        "mixed": sizes * rng.choice([-1, 1], count),
        "equal": np.ones(count),
        "two values": rng.choice([-1.0, 1.0], count),
    }[kind]
    # Next to the real axis a factor's angle is almost 0 or ±π, the hardest case.
    zeta = rng.uniform(0, 4, 120) * np.exp(1j * np.r_[1e-9, np.pi - 1e-9, rng.uniform(0, np.pi, 118)])
    expected = np.log(1 - np.outer(zeta, rates)).sum(axis=1)
    assert log_product(rates, 0.5, zeta) == pytest.approx(expected / 2, rel=1e-13, abs=1e-13)


@pytest.mark.parametrize("zeta", [1e6j, 1 + 1e-5j])
def test_a_product_beyond_the_range_of_doubles(zeta):
    with np.errstate(all="ignore"):
        (value,) = log_product(np.ones(100), 1.0, np.array([zeta]))
    assert value == pytest.approx(100 * np.log(1 - zeta), rel=1e-6)
