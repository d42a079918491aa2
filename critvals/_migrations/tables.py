"""Read tables of formats 1 to 3, which many shipped tables have. docs/table-format.md specifies them."""

import h5py

from critvals._storage import layout
from critvals._surface import Basis, Region, Surface


def read_cases(group: h5py.Group) -> list[str]:
    if layout.INDEX in group:
        return layout.read_cases(group)
    return [key for key, item in group.items() if isinstance(item, h5py.Group)]


def read_surfaces(name: str, case: str, group: h5py.Group) -> list[Surface]:
    """Format 3 lacks one column of the index. Formats 1 and 2 have a group for each surface."""
    if layout.INDEX in group:
        return layout.read_surfaces(name, case, group, cycle_offset=0)
    groups = group.get(case, {})
    # HDF5 lists "10" before "2".
    return [_from_group(name, case, group, groups[key]) for key in sorted(groups, key=len)]


def _from_group(name: str, case: str, statistic: h5py.Group, group: h5py.Group) -> Surface:
    stored = {key: value.item() for key, value in group.attrs.items()}
    fields = Region._field_defaults | Basis._field_defaults | stored | layout.levels_of(statistic)
    return layout.surface_of(name, case, fields, group, slice(None))
