"""The errors that users can catch by name."""


class TableError(ValueError):
    """A table file is missing, damaged, or in a newer format than this version reads."""


class AccuracyWarning(RuntimeWarning):
    """An exact computation missed its tolerance. The message says by how much."""
