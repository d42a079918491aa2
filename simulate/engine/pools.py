"""Choose joblib's workers, whatever backend the caller has configured."""

import multiprocessing

from joblib import Parallel
from joblib.parallel import get_active_backend


def may_start_processes() -> bool:
    """A daemon cannot have children, and a caller who asks for threads or for one worker wants none."""
    backend, _ = get_active_backend()
    return not (multiprocessing.current_process().daemon or getattr(backend, "uses_threads", False))


def pool(workers: int, threads: bool) -> Parallel:
    """Return workers that yield their results in order, as they come.

    Work for threads stays in this process. Other work may not be safe in threads, so it gets processes or
    a single worker.
    """
    hints = {"prefer": "threads", "require": "sharedmem"} if threads else {}
    backend, _ = get_active_backend(**hints)
    if not (threads or may_start_processes()):
        workers = 1
    if not backend.supports_return_generator:
        # The sequential and multiprocessing backends only return lists.
        backend, workers = ("threading", 1) if getattr(backend, "uses_threads", False) else ("loky", workers)
    return Parallel(workers, backend, return_as="generator", batch_size=1)
