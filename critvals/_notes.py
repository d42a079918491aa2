"""What a result says beside its numbers."""

from typing import Self


class Note(str):
    """A remark in a result's `notes`. It is a `str`, with a `code` that names its kind.

    The wording may change from one release to the next, so programs should look at the code.

    Attributes
    ----------
    code : str
        Such as "autocorrelation", "unstable-variance" or "trimmed".

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
    >>> [note.code for note in critvals.run_test("adf-t", [np.nan, *walk]).notes]
    ['trimmed']
    """

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        note = super().__new__(cls, text)
        note.code = code
        return note

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return type(self), (self.code, str(self))
