"""The HDF5 file of a table or a cached simulation. docs/table-format.md is its specification."""

import hashlib
import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from critvals._errors import TableError
from critvals._older import migration
from critvals._surface import Surface, case_of, point_of
from critvals._version import __version__

from . import layout
from .files import write_atomically

FORMAT_VERSION = 4
# HDF5 ignores a "user block" at the start of a file. Ours holds a checksum of all that follows, so
# damage is found before the HDF5 library sees it.
_HEADER_BYTES = 512
_HEADER = re.compile(rb"critvals table\nformat (\d+)\n")
# No table comes near this, on disk or unpacked.
_MOST_BYTES = 200_000_000
_CURE = "reinstall critvals, or rebuild the file with `make tables`"


def _header(body: bytes, version: int) -> bytes:
    text = f"critvals table\nformat {version}\nsha256 {hashlib.sha256(body).hexdigest()}\n"
    return text.encode().ljust(_HEADER_BYTES, b"\0")


def write_table(
    path: Path,
    surfaces: Sequence[Surface],
    seed: int,
    coverage: Mapping[str, str],
    description: str | None = None,
) -> None:
    """Replace the file at `path` in one step. `coverage` describes each statistic's range in words."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=_HEADER_BYTES, libver=("v110", "v110")) as file:
        file.attrs.update(format_version=FORMAT_VERSION, package_version=__version__, seed=np.uint64(seed))
        if description:
            file["description"] = np.bytes_(description)
        for name, text in coverage.items():
            group = file.create_group(name)
            group.attrs["coverage"] = text
            layout.write_surfaces(group, [surface for surface in surfaces if surface.name == name])
    body = buffer.getvalue()[_HEADER_BYTES:]
    write_atomically(path, _header(body, FORMAT_VERSION) + body)


class Table:
    """A verified file, held in memory: no handle stays open across threads and forks."""

    def __init__(self, path: Path, cure: str = _CURE, content: bytes | None = None) -> None:
        self.path = path
        try:
            with io.BytesIO(content) if content else path.open("rb") as file:
                # A file that is no table of ours is refused by its first bytes, however large it is.
                match = _HEADER.match(start := file.read(_HEADER_BYTES))
                if match and int(match[1]) > FORMAT_VERSION:
                    raise TableError(
                        f"the table {path} has format {int(match[1])}, and this critvals reads formats up to "
                        f"{FORMAT_VERSION}: upgrade critvals"
                    )
                self.content = start + file.read(_MOST_BYTES) if match else start
        except OSError as error:
            raise TableError(f"cannot read the table {path} ({error.strerror}): {cure}") from None
        if not match or self.content[:_HEADER_BYTES] != _header(self.content[_HEADER_BYTES:], int(match[1])):
            raise TableError(f"the table {path} fails its checksum, so it is truncated or altered: {cure}")
        self._layout = layout if int(match[1]) == FORMAT_VERSION else migration("tables")
        self._cases: dict[tuple[str, str], list[Surface]] = {}

    def _open(self) -> h5py.File:
        return h5py.File(io.BytesIO(self.content), "r")

    @property
    def header(self) -> dict[str, str]:
        """The format version and the checksum."""
        return dict(line.split() for line in self.content[:_HEADER_BYTES].decode().splitlines()[1:3])

    def origin(self) -> dict[str, Any]:
        """Return the package version and the seed that built the file."""
        with self._open() as file:
            return {"package_version": file.attrs["package_version"], "seed": int(file.attrs["seed"])}

    def check_arrays(self) -> None:
        """Refuse, by their declared shapes, arrays that would fill the memory or lie in other files."""
        sizes = []

        def measure(name: str, item: h5py.Group | h5py.Dataset) -> None:
            if isinstance(item, h5py.Dataset):
                is_outside = item.is_virtual or item.external or item.dtype.hasobject
                sizes.append(math.inf if is_outside else math.prod(item.shape) * item.dtype.itemsize)

        with self._open() as file:
            file.visititems(measure)
        if sum(sizes) > _MOST_BYTES:
            raise ValueError(
                f"its arrays are over the limit of {_MOST_BYTES // 10**6} MB, or are not in the file"
            )

    def description(self) -> bytes | None:
        """Return the JSON that describes a user's own table. Other tables have none."""
        with self._open() as file:
            return bytes(file["description"][()]) if "description" in file else None

    def cases(self, name: str) -> list[str]:
        with self._open() as file:
            return self._layout.read_cases(file[name]) if name in file else []

    def surfaces(self, name: str, case: str) -> list[Surface]:
        if (name, case) not in self._cases:
            with self._open() as file:
                self._cases[name, case] = (
                    self._layout.read_surfaces(name, case, file[name]) if name in file else []
                )
        return self._cases[name, case]

    def find(self, name: str, params: Mapping[str, Any]) -> Surface | None:
        """Return the surface that covers these parameters."""
        point = point_of(params)
        return next(
            (one for one in self.surfaces(name, case_of(params)) if one.region.contains(*point)), None
        )

    def coverage(self, name: str) -> str | None:
        with self._open() as file:
            return file[name].attrs["coverage"] if name in file else None
