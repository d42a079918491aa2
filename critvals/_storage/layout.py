"""A statistic's surfaces share four datasets, since an HDF5 group costs more than a small surface."""

from collections.abc import Mapping, Sequence
from typing import Any

import h5py
import numpy as np

from critvals._surface import ANY_LAGS, Basis, Region, Surface

INDEX = "surfaces"
_BASIS = Basis._fields[1:]
_WHOLE = ("lags_min", "lags_max", "length_span", *(key for key in _BASIS if key.startswith("cycle_")))
_COLUMNS = [
    ("scale", "S16"),
    *((key, np.int64) for key in ("first_term", "terms", "replications")),
    *((key, np.int64 if key in _WHOLE else float) for key in (*Region._fields, *_BASIS)),
]
# A lookup unpacks no more than a chunk or two.
_TERMS_A_CHUNK = 64


def five_columns(powers: np.ndarray) -> np.ndarray:
    return np.array([[*row, 0, ANY_LAGS][:5] for row in powers.tolist()])


def write_surfaces(group: h5py.Group, surfaces: Sequence[Surface]) -> None:
    group["levels"], group["error_levels"] = surfaces[0].levels, surfaces[0].error_levels
    cases = np.array([one.case.encode() for one in surfaces])
    counts = np.array([len(one.coefficients) for one in surfaces])
    index = [
        (case, one.scale, first, count, one.replications, *one.region, *one.basis[1:])
        for case, one, first, count in zip(cases, surfaces, counts.cumsum() - counts, counts, strict=True)
    ]
    arrays = {
        INDEX: np.array(index, [("case", cases.dtype), *_COLUMNS]),
        "powers": np.concatenate([five_columns(one.basis.powers) for one in surfaces], dtype=np.float32),
        "coefficients": np.concatenate([one.coefficients for one in surfaces]),
        "deviations": np.concatenate([one.deviations for one in surfaces]),
    }
    for key, values in arrays.items():
        chunks = values.shape if key == INDEX else (min(len(values), _TERMS_A_CHUNK), *values.shape[1:])
        group.create_dataset(key, data=values, chunks=chunks, shuffle=True, compression="gzip")


def read_cases(group: h5py.Group) -> list[str]:
    return list(dict.fromkeys(case.decode() for case in group[INDEX]["case"]))


def read_surfaces(name: str, case: str, group: h5py.Group, **other_fields: float) -> list[Surface]:
    index, levels, surfaces = group[INDEX][()], levels_of(group), []
    for row in index[index["case"] == case.encode()].tolist():
        fields = other_fields | dict(zip(index.dtype.names, row, strict=True))
        terms = slice(fields["first_term"], fields["first_term"] + fields["terms"])
        surfaces.append(surface_of(name, case, fields | levels, group, terms))
    return surfaces


def levels_of(group: h5py.Group) -> dict[str, Any]:
    return {key: tuple(group[key][()].tolist()) for key in ("levels", "error_levels")}


def surface_of(name: str, case: str, fields: Mapping[str, Any], arrays: h5py.Group, terms: slice) -> Surface:
    return Surface(
        name=name,
        case=case,
        region=Region(*(fields[key] for key in Region._fields)),
        basis=Basis(arrays["powers"][terms].astype(float), *(fields[key] for key in _BASIS)),
        scale=fields["scale"].decode(),
        levels=fields["levels"],
        coefficients=arrays["coefficients"][terms],
        error_levels=fields["error_levels"],
        deviations=arrays["deviations"][terms].astype(float),
        replications=fields["replications"],
    )
