"""Worker threads that stop when their caller does. Python interrupts only the main thread."""

import contextlib
import itertools
import threading
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

_numbers = itertools.count()
_abandoned: set[int] = set()
_worker = threading.local()


class _Abandoned(Exception):
    pass


@contextlib.contextmanager
def stoppable(task: Callable[..., Any]) -> Iterator[Callable[..., Any]]:
    """Wrap the task, so that its runs end at their next `stop_if_abandoned` once this block has failed."""
    number = next(_numbers)
    try:
        yield partial(_as_part_of, number, task)
    except BaseException:
        _abandoned.add(number)
        raise


def _as_part_of(number: int, task: Callable[..., Any], *arguments: Any) -> Any:
    _worker.number = number
    try:
        return task(*arguments)
    finally:
        _worker.number = None


def stop_if_abandoned() -> None:
    if getattr(_worker, "number", None) in _abandoned:
        raise _Abandoned
