"""Whether a folder can be written to, and writing a file so that no reader ever sees half of it."""

import os
import tempfile
from pathlib import Path


def nearest_existing(folder: Path) -> Path:
    return next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))


def check_folder(folder: Path) -> None:
    """Refuse at once what would otherwise fail after the numbers are computed."""
    home = nearest_existing(folder)
    if not home.is_dir():
        raise ValueError(f"cannot write to {folder}: {home} is not a folder")
    try:
        tempfile.TemporaryDirectory(dir=home).cleanup()
    except OSError as error:
        raise ValueError(f"cannot write to {folder}: {error.strerror}") from None


def write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{path.name}.{os.urandom(16).hex()}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
