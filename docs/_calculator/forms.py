"""The form of each statistic, from its parameters and its table."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from critvals._export.bundle import LIMIT
from critvals._lookup.listing import in_words, table_coverage
from critvals._spec.lag_rules import RULES
from critvals._spec.parameters import REQUIRED, Parameter, Params, spelled_for_exports
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS

from . import words

# The laws of these depend on the rows less the coefficients.
_RECURSIVE = ("recursive-cusum", "cusum-squares")


def catalog_of(tables: Mapping[str, list[Params]]) -> list[Params]:
    entries, group = [], words.GROUPS["adf-t"]
    for name, statistic in STATISTICS.items():
        group = words.GROUPS.get(name, group)
        tabulated, entry = statistic.same_law_as or statistic, in_words(statistic)
        surfaces = tables[name][-1]["statistics"][tabulated.name]["surfaces"] if name in tables else []
        fields = list(_fields(statistic, surfaces))
        shown = {field["name"] for field in fields}
        entries.append(
            {
                "name": name,
                "group": group,
                "summary": entry.summary,
                "null": entry.null,
                "tail": entry.tail,
                "sources": entry.sources,
                "caution": words.caution_of(name),
                "table": tabulated.name if surfaces else None,
                "coverage": re.sub(r"\. Tail anchors:[^.]*", "", table_coverage(tabulated)),
                "fields": fields,
                "lagOption": _lag_option(statistic) if shown & {"lags", "max_order"} else None,
                "recursive": name in _RECURSIVE,
                "pythonOnly": [one.name for one in statistic.parameters if one.name not in shown],
            }
        )
    return entries


def _lag_option(statistic: Statistic) -> str:
    return statistic.lag_choice.option if statistic.lag_choice else "lags"


def _takes(parameter: Parameter, value: Any) -> bool:
    try:
        parameter.parse(value)
    except ValueError:
        return False
    return True


def _offered(statistic: Statistic, surfaces: list[Params]) -> list[Parameter]:
    """A table's own parameters; without a table, all that have a few numbers and describe the null."""
    if not surfaces:
        left_out = statistic.alternative.keys if statistic.alternative else ()
        return [one for one in statistic.parameters if one.axes < 2 and one.name not in left_out]
    names = {key for surface in surfaces for key in surface["case"]}
    if any(surface["nobs_min"] < LIMIT for surface in surfaces):
        names |= {"nobs", "lags", "max_lags", "max_order"}
    if statistic.name in _RECURSIVE:
        names.add("df")
    return [one for one in statistic.parameters if one.name in names]


def _fields(statistic: Statistic, surfaces: list[Params]) -> Iterator[Params]:
    offered = {one.name: one for one in _offered(statistic, surfaces)}
    option = _lag_option(statistic)
    for name, parameter in offered.items():
        field = _field(statistic.name, parameter)
        if name == "nobs":
            field["required"] = parameter.default is REQUIRED or not statistic.has_limit
            field["hint"] += "" if field["required"] else " Leave it blank for the limit."
        elif name == f"max_{option}":
            rules = [rule for rule in RULES if _takes(offered[option], rule)]
            yield _field(statistic.name, Parameter("rule", "", str, "none", choices=("none", *rules)))
            field |= {"required": True, "when": {"rule": rules}}
        elif name == "drift":
            field["when"] = {"trend": ["c", "ct"]}
        elif surfaces and parameter.default is None:
            field["required"] = True
        elif name == "breaks":
            field["required"] = all("breaks" in surface["case"] for surface in surfaces)
        yield field


def _field(statistic: str, parameter: Parameter) -> Params:
    label, hint = words.label_of(statistic, parameter)
    has_default = parameter.default not in (REQUIRED, None, ())
    if parameter.choices:
        kind = "choice"
    elif parameter.axes == 1 or (_takes(parameter, (1, 2)) and parameter.name == "order"):
        kind = "list"
    else:
        kind = "number" if _takes(parameter, 0.15) else "whole"
    return {
        "name": parameter.name,
        "label": label,
        "hint": hint,
        "kind": kind,
        "least": next((number for number in range(10) if _takes(parameter, number)), 0),
        "default": spelled_for_exports(parameter.default) if has_default else "",
        "required": has_default or parameter.default is REQUIRED,
        "choices": [
            {"value": value, "label": words.choice_of(parameter.name, value)} for value in parameter.choices
        ],
    }
