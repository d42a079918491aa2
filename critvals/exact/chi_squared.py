"""The standard limit of Wald and likelihood-ratio tests."""

from critvals._catalog.parameters import Params
from critvals._laws.law import Law
from critvals._quadform import quadform


def limit(params: Params) -> Law:
    return quadform([1.0], df=params.get("df", 1))._law
