"""The user's cache folder of simulated laws and sampled tails. A cache that fails only costs time."""

import contextlib
import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from critvals._errors import TableError
from critvals._spec.identity import identity_of
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._surface import Surface

from .files import write_atomically
from .table_file import Table, write_table

DEFAULT_CAP_MB = 200
# The folder may be one that holds the user's own files too.
_ENTRY = re.compile(r".+-[0-9a-f]{24}\.(h5|tail)")


class Entry(NamedTuple):
    last_used: float
    size: int
    path: Path


def folder() -> Path:
    from platformdirs import user_cache_path

    return Path(os.environ.get("CRITVALS_CACHE") or user_cache_path("critvals"))


def entry_path(statistic: Statistic, request: Params, suffix: str) -> Path:
    return folder() / (identity_of(statistic, request) + suffix)


def entries() -> list[Entry]:
    """List the entries, with the longest unused first."""
    found = []
    with contextlib.suppress(OSError):
        for path in folder().iterdir():
            # Another process may delete it meanwhile.
            with contextlib.suppress(OSError):
                if _ENTRY.fullmatch(path.name):
                    status = path.stat()
                    found.append(Entry(status.st_mtime, status.st_size, path))
    return sorted(found)


def cap_in_bytes() -> int:
    text = os.environ.get("CRITVALS_CACHE_MB") or str(DEFAULT_CAP_MB)
    with contextlib.suppress(ValueError, OverflowError):
        if float(text) >= 0:
            return int(float(text) * 1e6)
    raise ValueError(f"CRITVALS_CACHE_MB={text!r} is not allowed: use a number of megabytes, such as 500")


def keep_within_cap() -> None:
    found = entries()
    excess = sum(entry.size for entry in found) - cap_in_bytes()
    for entry in found:
        if excess > 0:
            with contextlib.suppress(OSError):
                entry.path.unlink()
            excess -= entry.size


def clear() -> None:
    for entry in entries():
        try:
            entry.path.unlink(missing_ok=True)
        except OSError as error:
            raise ValueError(f"cannot delete {entry.path}: {error.strerror}") from None


def _mark_as_used(path: Path) -> None:
    with contextlib.suppress(OSError):
        os.utime(path)


def read_surface(path: Path, name: str, params: Params) -> Surface | None:
    _mark_as_used(path)
    try:
        return Table(path).find(name, params)
    except TableError:
        return None


def write_surface(path: Path, surface: Surface, params: Params, seed: int) -> None:
    with contextlib.suppress(OSError):
        write_table(path, [surface], seed, {surface.name: f"only {params}"})


def _signed(numbers: str) -> str:
    return f"{numbers}\nsha256 {hashlib.sha256(numbers.encode()).hexdigest()}\n"


def read_numbers(path: Path) -> tuple[float, ...] | None:
    _mark_as_used(path)
    try:
        text = path.read_text()
    except (OSError, ValueError):
        return None
    numbers = text.partition("\n")[0]
    return tuple(map(float, numbers.split())) if text == _signed(numbers) else None


def write_numbers(path: Path, numbers: Sequence[float]) -> None:
    with contextlib.suppress(OSError):
        write_atomically(path, _signed(" ".join(map(repr, numbers))).encode())
