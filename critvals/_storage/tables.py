"""Where the tables are: shipped with the package, or in the folder that CRITVALS_TABLES names."""

import os
from functools import cache
from pathlib import Path

from critvals._checkout import HOME
from critvals._errors import TableError

from .table_file import Table

SHIPPED = HOME / "tables"


def chosen_folder() -> str | None:
    return os.environ.get("CRITVALS_TABLES") or None


@cache
def open_table(family: str, folder: str | None) -> Table:
    """Return the family's file in `folder`, or the shipped one if the folder has none for this family."""
    if folder is not None:
        if not any(Path(folder).glob("*.h5")):
            raise TableError(
                f"CRITVALS_TABLES names {folder}, which holds no tables: correct it, or unset it"
            )
        if (path := Path(folder, f"{family}.h5")).exists():
            return Table(path)
    return Table(SHIPPED / f"{family}.h5")
