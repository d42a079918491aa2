"""Which method gives a test its law."""

from typing import TypeAlias

from critvals._spec.test import Test

from .bootstrap import Bootstrap
from .request import Request
from .textbook import Textbook

Method: TypeAlias = Textbook | Bootstrap


def default_method(test: Test) -> str:
    """The method that "auto" stands for. Every call on data without a method comes through here."""
    return "textbook"


def method_for(test: Test, request: Request, has_fixed: bool = False) -> Method:
    """Choose the method and check its settings, before any data are tested."""
    if request.in_the_limit and has_fixed:
        raise ValueError("a law with fixed columns has no limit, as it depends on their rows: leave out nobs")
    name = default_method(test) if request.method == "auto" else request.method
    if name == "bootstrap":
        return Bootstrap.of(test, request)
    return Textbook.of(test, request, route="auto" if name == "textbook" else name)
