"""The one way up into `_migrations`, for a reader that meets an older file or pickle."""

import importlib
from types import ModuleType


def migration(module: str) -> ModuleType:
    return importlib.import_module(f"critvals._migrations.{module}")
