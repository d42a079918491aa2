"""Write a set of files so that the folder ends with all of them, or as it was."""

import os
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path

from critvals._storage.files import nearest_existing


def write_folder(folder: Path, files: Mapping[str, bytes], force: bool) -> None:
    folder = folder.resolve()
    for name in files:
        if (folder / name).is_dir():
            raise ValueError(f"{folder / name} is a folder: choose another place for the export")
        if os.path.lexists(folder / name) and not force:
            raise ValueError(f"{folder / name} exists: use --force to replace it, or choose another folder")
    home = nearest_existing(folder)
    try:
        # On the same disk as the target, so that every step after the writing is a rename.
        stage = Path(tempfile.mkdtemp(prefix=".critvals-export-", dir=home))
        try:
            _write_and_move(stage, home, folder, files)
        finally:
            shutil.rmtree(stage, ignore_errors=True)
    except OSError as error:
        raise ValueError(f"cannot write to {folder}: {error.strerror}") from None


def _write_and_move(stage: Path, home: Path, folder: Path, files: Mapping[str, bytes]) -> None:
    missing = folder.relative_to(home).parts
    new, old = stage.joinpath("new", *missing), stage / "old"
    for name, content in files.items():
        for side in new, old:
            (side / name).parent.mkdir(parents=True, exist_ok=True)
        (new / name).write_bytes(content)
    if missing:
        (stage / "new" / missing[0]).rename(home / missing[0])
        return
    try:
        for name in files:
            if os.path.lexists(folder / name):
                (folder / name).rename(old / name)
            (folder / name).parent.mkdir(exist_ok=True)
            (new / name).rename(folder / name)
    except BaseException:
        for name in files:
            if os.path.lexists(old / name):
                (old / name).replace(folder / name)
            elif not (new / name).exists():
                (folder / name).unlink()
        raise
