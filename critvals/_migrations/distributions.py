"""A `Distribution` without a format number was pickled with its attributes, and so with the law itself."""

from collections.abc import Mapping
from typing import Any

from critvals._laws.law import Law


def params_and_law(state: Mapping[str, Any]) -> tuple[dict[str, Any], Law | None]:
    """An exact law is left to be computed again, so the classes of `exact` may change their attributes."""
    return state["_params"], None if state["method"] == "exact" else state["_law"]
