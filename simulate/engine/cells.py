"""The units of simulation: a cell is one law, an experiment is the cells that share their draws."""

import hashlib
import re
from dataclasses import dataclass
from typing import Any

from critvals._numerics.terms import Terms
from critvals._spec.identity import spelled
from critvals._spec.parameters import Params
from critvals._spec.statistic import Simulation, Statistic
from critvals._statistics import find, name_or_entry

# A limit is extrapolated from these multiples of a sample size. Their weights in a quadratic are 0.02,
# −0.44 and 1.42, which makes its variance 2.2 times that of one sample size; with half powers it is 11 times.
LIMIT_MULTIPLES = (1, 4, 16)


@dataclass(frozen=True, eq=False)
class Cell:
    statistic: Statistic
    params: Params

    @classmethod
    def of(cls, name: str | Statistic, /, **params: Any) -> "Cell":
        statistic = find(name)
        return cls(statistic, statistic.parse(params))

    @property
    def name(self) -> str:
        return self.statistic.name

    @property
    def simulation(self) -> Simulation:
        assert self.statistic.simulation
        return self.statistic.simulation

    @property
    def terms(self) -> Terms:
        return Terms.of(self.params)

    def changed(self, **params: Any) -> "Cell":
        return Cell.of(self.statistic, **self.params | params)

    def __getitem__(self, key: str) -> Any:
        return self.params[key]

    def get(self, key: str, default: Any) -> Any:
        return self.params.get(key, default)

    def __str__(self) -> str:
        return " ".join([self.name, *spelled(self.params, self.params)])

    @property
    def label(self) -> str:
        """Messages name the cell by this text, which leaves out the digest of an array."""
        return re.sub(r"=<\w+(\[[\d, ]+\])\w+", r"=\1", str(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cell) and self.statistic is other.statistic and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_a_worker, (name_or_entry(self.statistic), self.params)


def _on_a_worker(name: str | Statistic, params: Params) -> Cell:
    return Cell(find(name), params)


@dataclass(frozen=True)
class Experiment:
    cells: tuple[Cell, ...]
    reps: int

    def stream(self) -> int:
        """Return a number that keeps this experiment's random numbers apart from every other's."""
        return int.from_bytes(hashlib.sha256("\n".join(map(str, self.cells)).encode()).digest()[:8])
