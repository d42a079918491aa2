"""The errors that users can catch by name, and a base for the others."""


class TableError(ValueError):
    """A table file is missing, damaged, or in a newer format than this version reads."""


class AccuracyWarning(RuntimeWarning):
    """An exact computation missed its tolerance. The message says by how much."""


class PicklesAsBuiltIn(Exception):
    """For a private error, which users know only as the built-in one that it extends."""

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return next(kind for kind in type(self).__mro__ if kind.__module__ == "builtins"), (str(self),)


class CannotCompile(PicklesAsBuiltIn, ValueError):
    """Numba's compiler is switched off."""
