"""A case of a study, and the verdict on what it measures."""

import zlib
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .samples import MORE_SHOCKS, OF_SEVERAL, SHOCKS, Model, Options

# Every case that measures the law for independent normal shocks passes these options.
TEXTBOOK: Options = {"method": "textbook"}

Range = tuple[float, float]
_WARNS: Range = 0.95, 1


def around(centre: float, margin: float) -> Range:
    return centre - margin, centre + margin


def stderr(rate: float, samples: int) -> float:
    return (rate * (1 - rate) / samples) ** 0.5


def seed_of(*words: object) -> int:
    return zlib.crc32(" ".join(map(str, words)).encode())


class Figure(NamedTuple):
    value: float
    # A rate is a share of so many samples. Any other figure has 0.
    samples: int = 0

    def within(self, allowed: Range, factor: float = 1) -> bool:
        """A run with a `factor` of the replications is also allowed four times the error that this adds."""
        low, high = allowed
        if self.samples and factor < 1:
            errors = 4 * (1 - factor**0.5)
            low, high = low - errors * stderr(low, self.samples), high + errors * stderr(high, self.samples)
        return low <= self.value <= high

    def __str__(self) -> str:
        if not self.samples:
            return f"{self.value:.4g}"
        return f"{self.value:.2%} ± {100 * stderr(self.value, self.samples):.2f}"


Figures = dict[str, Figure]


class Case(NamedTuple):
    """A test with its options, the samples that it is run on, and the figures that it must reach."""

    name: str
    model: Model
    rows: int
    columns: int
    options: Options
    shocks: str = "normal"
    # It stands in the label for the name of the model.
    title: str = ""
    study: str = ""
    measure: Callable[["Case"], Figures] = lambda case: {}
    reps: int = 1
    # By default the seed comes from the label.
    seed: int | tuple[int, ...] | None = None
    # Cases that share a stream of normal numbers each start so far into it.
    skip: int = 0
    # A figure without a range is only reported.
    allowed: Mapping[str, Range] = {}
    # Whether notes on nearly all samples excuse a miss.
    may_warn: bool = False

    def __str__(self) -> str:
        options = (f"{key}={'…' if np.ndim(value) == 2 else value}" for key, value in self.options.items())
        shocks = [] if self.shocks == "normal" else [f"({self.shocks})"]
        data = f"{self.rows}×{self.columns} {self.title or self.model.__name__}"
        return " ".join([self.name, "on", data, *shocks, *options])

    def samples(self) -> Iterator[np.ndarray]:
        rng = np.random.default_rng(seed_of(self) if self.seed is None else self.seed)
        rng.standard_normal(self.skip)
        draw = (SHOCKS | MORE_SHOCKS | OF_SEVERAL)[self.shocks]
        for _ in range(self.reps):
            yield self.model(draw(rng, (self.rows, self.columns)), self.options)

    def misses(self, figures: Figures, factor: float = 1) -> list[str]:
        return [key for key, allowed in self.allowed.items() if not figures[key].within(allowed, factor)]

    def verdict(self, figures: Figures, factor: float = 1) -> str:
        if self.may_warn and figures["notes"].within(_WARNS, factor):
            return "warns"
        return "FAIL" if self.misses(figures, factor) else "holds" if self.allowed else "shown"
