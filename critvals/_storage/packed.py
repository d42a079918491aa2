"""From format 3: a statistic's surfaces in four datasets, since a group costs more than a small surface."""

from collections.abc import Sequence

import h5py
import numpy as np

from critvals._surface import ANY_LAGS, Basis, Region, Surface

INDEX = "surfaces"
_BASIS = Basis._fields[1:]
_WHOLE = ("lags_min", "lags_max", "length_span", *(key for key in _BASIS if key.startswith("cycle_")))
_COLUMNS = [
    ("case", "S80"),
    ("scale", "S16"),
    *((key, np.int64) for key in ("first_term", "terms", "replications")),
    *((key, np.int64 if key in _WHOLE else float) for key in (*Region._fields, *_BASIS)),
]
# Format 3 lacks the last, which is cycle_offset.
_WIDTH = {3: len(_COLUMNS) - 1, 4: len(_COLUMNS)}
# A lookup unpacks no more than a chunk or two.
_TERMS_A_CHUNK = 64


def five_columns(powers: np.ndarray) -> np.ndarray:
    return np.array([[*row, 0, ANY_LAGS][:5] for row in powers.tolist()])


def write_packed(group: h5py.Group, surfaces: Sequence[Surface], version: int) -> None:
    group["levels"], group["error_levels"] = surfaces[0].levels, surfaces[0].error_levels
    counts = np.array([len(one.coefficients) for one in surfaces])
    index = [
        (one.case, one.scale, first, count, one.replications, *one.region, *one.basis[1:])
        for one, first, count in zip(surfaces, counts.cumsum() - counts, counts, strict=True)
    ]
    arrays = {
        INDEX: np.array([row[: _WIDTH[version]] for row in index], _COLUMNS[: _WIDTH[version]]),
        "powers": np.concatenate([five_columns(one.basis.powers) for one in surfaces], dtype=np.float32),
        "coefficients": np.concatenate([one.coefficients for one in surfaces]),
        "deviations": np.concatenate([one.deviations for one in surfaces], dtype=np.float32),
    }
    for key, values in arrays.items():
        chunks = values.shape if key == INDEX else (min(len(values), _TERMS_A_CHUNK), *values.shape[1:])
        group.create_dataset(key, data=values, chunks=chunks, shuffle=True, compression="gzip")


def packed_cases(group: h5py.Group) -> list[str]:
    return list(dict.fromkeys(case.decode() for case in group[INDEX]["case"]))


def read_packed(name: str, case: str, group: h5py.Group) -> list[Surface]:
    index, surfaces = group[INDEX][()], []
    levels, error_levels = (tuple(group[key][()].tolist()) for key in ("levels", "error_levels"))
    of_basis = [key for key in _BASIS if key in index.dtype.names]
    for row in index[index["case"] == case.encode()]:
        terms = slice(row["first_term"], row["first_term"] + row["terms"])
        surfaces.append(
            Surface(
                name=name,
                case=case,
                region=Region(*(row[key].item() for key in Region._fields)),
                basis=Basis(group["powers"][terms].astype(float), *(row[key].item() for key in of_basis)),
                scale=row["scale"].decode(),
                levels=levels,
                coefficients=group["coefficients"][terms],
                error_levels=error_levels,
                deviations=group["deviations"][terms].astype(float),
                replications=row["replications"].item(),
            )
        )
    return surfaces
