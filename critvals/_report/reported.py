"""What `Result` and `ResultTable` have in common: how they print, and how they are pickled."""

from abc import ABC, abstractmethod
from typing import Any

from critvals._older import migration

from .page import Page

# Pickles of results had no number in format 1.
_FORMAT = 2


class Reported(ABC):
    @abstractmethod
    def _page(self) -> Page: ...

    def __repr__(self) -> str:
        return self._page().text()

    def _repr_html_(self) -> str:
        return self._page().html()

    def __getstate__(self) -> dict[str, Any]:
        return {"format": _FORMAT, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        number = state.pop("format", 1)
        if number > _FORMAT:
            raise ValueError(f"this pickle of a result has format {number}: upgrade critvals to read it")
        vars(self).update(state if number == _FORMAT else migration("results").upgraded(type(self), state))
