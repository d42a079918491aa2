"""The errors that users can catch by name."""


class TableError(ValueError):
    """A table file is missing, damaged, or in a newer format than this version reads."""
