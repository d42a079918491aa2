"""The most work that a user's call may start."""

import sys
from collections.abc import Iterable

from joblib import cpu_count

from critvals.exact.limits import OutOfReach

from .kernel import Kernel
from .lanes import LANES

MOST_CORE_HOURS = 4
MOST_WORKER_BYTES = 10**9
_ANNOUNCE_SECONDS = 60


def check_memory(kernels: Iterable[Kernel], label: str, cure: str) -> None:
    check_bytes(max(8 * LANES * (kernel.shocks + kernel.scratch) for kernel in kernels), label, cure)


def check_bytes(memory: int, label: str, cure: str) -> None:
    if memory > MOST_WORKER_BYTES:
        raise OutOfReach(
            f"simulating {label} needs {memory / 1e9:.1f} GB a core, and the limit is "
            f"{MOST_WORKER_BYTES / 1e9:.0f} GB: {cure}"
        )


def check_time(seconds: float, label: str, cure: str) -> None:
    """Refuse work beyond the limit, and announce work that takes minutes. `seconds` are on one core."""
    if seconds > MOST_CORE_HOURS * 3600:
        raise OutOfReach(
            f"simulating {label} takes about {seconds / 3600:.0f} core-hours, and the limit is "
            f"{MOST_CORE_HOURS}: {cure}"
        )
    announce(seconds, label)


def announce(seconds: float, label: str) -> None:
    if seconds > _ANNOUNCE_SECONDS and (wait := seconds / cpu_count()) > _ANNOUNCE_SECONDS:
        print(f"critvals: simulating {label} will take about {wait / 60:.0f} min", file=sys.stderr)


def fewer_reps(reps: int, seconds: float) -> str:
    return f"use reps={int(reps * MOST_CORE_HOURS * 3600 / seconds)} or fewer"
