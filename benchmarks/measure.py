import math
import os
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Figure(NamedTuple):
    label: str
    value: float
    unit: str
    least: float = 0
    most: float = math.inf
    note: str = ""

    @property
    def met(self) -> bool:
        return self.least <= self.value <= self.most

    def __str__(self) -> str:
        target = f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}" if self.most < math.inf else ""
        verdict = "ok  " if self.met else "MISS"
        return f"{verdict} {self.label:<62}{self.value:>8.3g} {self.unit:<3}{target:<8}{self.note}"


def best_seconds(*functions: Callable[[], object], rounds: int = 5, calls: int = 1) -> list[float]:
    """The fastest time a call of each function. They take turns, so a busy spell slows them alike."""
    best = [math.inf] * len(functions)
    for _ in range(rounds):
        for place, function in enumerate(functions):
            start = time.perf_counter()
            for _ in range(calls):
                function()
            best[place] = min(best[place], (time.perf_counter() - start) / calls)
    return best


def speedup(label: str, ours: float, theirs: float, least: float) -> Figure:
    return Figure(label, theirs / ours, "×", least, note=f"{ours * 1e6:.3g} µs against {theirs * 1e6:.3g} µs")


def python(code: str, **environment: str) -> list[float]:
    """The numbers that `code` prints in a fresh interpreter."""
    done = subprocess.run(
        [sys.executable, "-c", code],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return list(map(float, done.stdout.split()))


def seconds_and_megabytes(setup: str, work: str, **environment: str) -> list[float]:
    """The time of `work` in a fresh interpreter, and that process's peak memory (Linux only)."""
    return python(
        f"import time, pathlib\n{setup}\nstart = time.perf_counter()\n{work}\n"
        "print(time.perf_counter() - start)\nstatus = pathlib.Path('/proc/self/status').read_text()\n"
        "print(int(status.split('VmHWM:')[1].split()[0]) * 1024 / 1e6)",
        **environment,
    )


def on_demand(label: str, arguments: str, most: float) -> Figure:
    """The time that `critvals.distribution` takes to simulate a law, once its kernel is compiled."""
    compile_first = f"import critvals; critvals.distribution({arguments}, reps=1000)"
    seconds, _ = seconds_and_megabytes(compile_first, f"critvals.distribution({arguments})")
    return Figure(label, seconds, "s", most=most)
