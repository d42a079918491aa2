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
from critvals._surface import Basis, Region, Surface, case_of, point_of
from critvals._version import __version__

from .files import write_atomically
from .packed import INDEX, packed_cases, read_packed, write_packed

FORMAT_VERSION = 4
_FORMAT_1_SCALES = ("identity", "log", "half-angle")
# Attributes of a basis that only has them if its powers have five columns.
_CYCLE = ("cycle_step", "cycle_length")
# Only the packed layout has a place for these.
_SINCE_FORMAT_3 = ("length_span", "spare_min", "spare_max", "cycle_lag_weight", "cycle_offset")
# HDF5 ignores a "user block" at the start of a file. Ours holds a checksum of all that follows, so
# damage is found before the HDF5 library sees it.
_HEADER_BYTES = 512
_HEADER = re.compile(rb"critvals table\nformat (\d+)\n")
# No table comes near this, on disk or unpacked.
_MOST_BYTES = 200_000_000
_CURE = "reinstall critvals, or rebuild the file with `make tables`"


def _oldest_format(surface: Surface) -> int:
    if surface.basis.cycle_offset:
        return 4
    fields = surface.region._asdict() | surface.basis._asdict()
    defaults = Region._field_defaults | Basis._field_defaults
    if any(fields[key] != defaults[key] for key in _SINCE_FORMAT_3):
        return 3
    plain = surface.basis.powers.shape[1] == 3 and not surface.region.length_factor
    return 1 if plain and surface.scale in _FORMAT_1_SCALES else 2


def _header(body: bytes, version: int) -> bytes:
    text = f"critvals table\nformat {version}\nsha256 {hashlib.sha256(body).hexdigest()}\n"
    return text.encode().ljust(_HEADER_BYTES, b"\0")


def write_table(
    path: Path,
    surfaces: Sequence[Surface],
    seed: int,
    coverage: Mapping[str, str],
    packed: bool = False,
    description: str | None = None,
) -> None:
    """Replace the file at `path` in one step. `coverage` describes each statistic's range in words."""
    # The oldest format that holds the content, so that earlier releases can share a cache.
    buffer, version = io.BytesIO(), max(3 * packed, *map(_oldest_format, surfaces))
    with h5py.File(buffer, "w", userblock_size=_HEADER_BYTES, libver=("v110", "v110")) as file:
        file.attrs.update(format_version=version, package_version=__version__, seed=np.uint64(seed))
        if description:
            file["description"] = np.bytes_(description)
        for name, text in coverage.items():
            file.create_group(name).attrs["coverage"] = text
        if version >= 3:
            for name in coverage:
                write_packed(file[name], [surface for surface in surfaces if surface.name == name], version)
        else:
            for surface in surfaces:
                _write_surface(file, surface)
    body = buffer.getvalue()[_HEADER_BYTES:]
    write_atomically(path, _header(body, version) + body)


def _write_surface(file: h5py.File, surface: Surface) -> None:
    statistic = file[surface.name]
    for key in "levels", "error_levels":
        if key not in statistic:
            statistic[key] = getattr(surface, key)
    case = statistic.require_group(surface.case)
    group = case.create_group(str(len(case)))
    has_cycle = surface.basis.powers.shape[1] > 3
    basis = {key: value for key, value in surface.basis._asdict().items() if has_cycle or key not in _CYCLE}
    group["powers"] = basis.pop("powers").astype(np.float32)
    region = {
        key: value for key, value in surface.region._asdict().items() if value or key != "length_factor"
    }
    attributes = {key: value for key, value in (region | basis).items() if key not in _SINCE_FORMAT_3}
    group.attrs.update(attributes, replications=surface.replications)
    group.attrs["scale"] = np.bytes_(surface.scale)
    for key in "coefficients", "deviations":
        values = getattr(surface, key)
        group.create_dataset(key, data=values, chunks=values.shape, shuffle=True, compression="gzip")


def _read_surface(name: str, case: str, statistic: h5py.Group, group: h5py.Group) -> Surface:
    attributes = {key: value.item() for key, value in group.attrs.items()}
    return Surface(
        name=name,
        case=case,
        region=Region(**{key: attributes[key] for key in Region._fields if key in attributes}),
        basis=Basis(
            group["powers"][()].astype(float),
            **{key: attributes[key] for key in Basis._fields if key in attributes},
        ),
        scale=attributes["scale"].decode(),
        levels=tuple(statistic["levels"][()].tolist()),
        coefficients=group["coefficients"][()],
        error_levels=tuple(statistic["error_levels"][()].tolist()),
        deviations=group["deviations"][()].astype(float),
        replications=attributes["replications"],
    )


def _read_case(file: h5py.File, name: str, case: str) -> list[Surface]:
    if f"{name}/{INDEX}" in file:
        return read_packed(name, case, file[name])
    groups = file.get(f"{name}/{case}", {})
    # HDF5 lists "10" before "2".
    return [_read_surface(name, case, file[name], groups[key]) for key in sorted(groups, key=len)]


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
        self._cases: dict[tuple[str, str], list[Surface]] = {}

    def _open(self) -> h5py.File:
        return h5py.File(io.BytesIO(self.content), "r")

    @property
    def header(self) -> dict[str, str]:
        """The format version and the checksum."""
        return dict(line.split() for line in self.content[:_HEADER_BYTES].decode().splitlines()[1:3])

    def origin(self) -> dict[str, Any]:
        """The package version and the seed that built the file."""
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
        """Only a user's own table has one."""
        with self._open() as file:
            return bytes(file["description"][()]) if "description" in file else None

    def cases(self, name: str) -> list[str]:
        with self._open() as file:
            if f"{name}/{INDEX}" in file:
                return packed_cases(file[name])
            return [key for key, item in file.get(name, {}).items() if isinstance(item, h5py.Group)]

    def surfaces(self, name: str, case: str) -> list[Surface]:
        if (name, case) not in self._cases:
            with self._open() as file:
                self._cases[name, case] = _read_case(file, name, case)
        return self._cases[name, case]

    def find(self, name: str, params: Mapping[str, Any]) -> Surface | None:
        """The surface that covers these parameters."""
        point = point_of(params)
        return next(
            (one for one in self.surfaces(name, case_of(params)) if one.region.contains(*point)), None
        )

    def coverage(self, name: str) -> str | None:
        with self._open() as file:
            return file[name].attrs["coverage"] if name in file else None
