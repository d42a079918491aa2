"""Compiled code on disk. It is used only by the sources that made it, and a failure only costs time.

Numba's own cache watches the file of the function that it compiles, but not the files of the functions and
constants that go into it.
"""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba import config
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps

import critvals
from critvals._errors import CannotCompile

from .compiler import for_python

if config.DISABLE_JIT:
    raise CannotCompile(
        "this needs a simulation, whose kernels cannot run as plain Python: unset NUMBA_DISABLE_JIT, "
        "or on data try method='textbook'"
    )

# Nothing compiled can import these, as `make lint` checks, so an edit there need not cost a compilation.
_ABOVE_THE_KERNELS = (
    "_cli",
    "_export",
    "compat",
    "_custom",
    "_migrations",
    "_procedures",
    "_inference",
    "_data",
    "_distribution",
    "_report",
    "designs",
    "checks",
    "custom",
)


def sources_digest(without: tuple[str, ...] = ()) -> str:
    """Hash the library and the core, in a checkout as in a wheel, but for the packages in `without`."""
    digest = hashlib.sha256()
    for folder in Path(critvals.__file__).parent, Path(__file__).parents[1]:
        for name in sorted(path.relative_to(folder).as_posix() for path in folder.rglob("[!.]*.py")):
            if name.partition("/")[0] not in ("simulate", *without):
                digest.update(name.encode() + (folder / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


_SOURCES = sources_digest(_ABOVE_THE_KERNELS)


class _SealedFiles(IndexDataCacheFile):
    """Numba writes an index and then its data, so a fresh index can point to old code. A seal tells."""

    def _seal(self, key: Any, code: bytes) -> bytes:
        return hashlib.sha256(f"{self._source_stamp} {key}".encode() + code).digest()

    def _load_index(self) -> Any:
        # Damaged pickles raise errors of every kind. An empty index is written anew.
        with contextlib.suppress(Exception):
            return dict(super()._load_index())
        return {}

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):
            seal, code = super().load(key)
            if seal == self._seal(key, code):
                return pickle.loads(code)
        return None

    def save(self, key: Any, data: Any) -> None:
        code = dumps(data)
        super().save(key, (self._seal(key, code), code))


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = _SOURCES, self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):
            # A process that outlives an upgrade may have compiled a mix of both versions.
            if sources_digest(_ABOVE_THE_KERNELS) == _SOURCES:
                super().save_overload(signature, compiled)


def entry_point(function: Callable[..., Any]) -> Any:
    """Compile a function for Python to call, and keep the machine code on disk if there is a place for it."""
    dispatcher = for_python(function)
    with contextlib.suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(function)
    return dispatcher
