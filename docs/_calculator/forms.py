"""The form of each statistic, from its parameters and its table."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from critvals._export.bundle import LIMIT
from critvals._export.formulas import coverage_of, formula_of
from critvals._lookup.listing import in_words
from critvals._spec.lag_rules import RULES
from critvals._spec.parameters import REQUIRED, Parameter, Params, spelled_for_exports
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS
from critvals._statistics.unit_roots.fourier import FREQUENCY, SEARCHED

from . import words

# The laws of these depend on the rows less the coefficients.
_RECURSIVE = ("recursive-cusum", "cusum-squares")


def catalog_of(tables: Mapping[str, list[Params]]) -> list[Params]:
    """Only the statistics that the calculator can answer have an entry."""
    entries, group = [], words.GROUPS["adf-t"]
    for name, statistic in STATISTICS.items():
        group = words.GROUPS.get(name, group)
        if name in tables:
            entries.append(_entry(statistic, tables[name][-1]["statistics"]) | {"group": group})
    return entries


def _entry(statistic: Statistic, tables: Params) -> Params:
    tabulated, entry = statistic.same_law_as or statistic, in_words(statistic)
    own, formula = tables[tabulated.name], formula_of(statistic)
    source = formula.unit.name if formula and formula.unit else tabulated.name
    fields = list(_fields(statistic, own, tables[source]["surfaces"]))
    shown, takes = {field["name"] for field in fields}, [one.name for one in statistic.parameters]
    return {
        "name": entry.name,
        "title": words.title_of(entry.name, entry.summary),
        "null": entry.null,
        "tail": entry.tail,
        "sources": entry.sources,
        "caution": words.caution_of(entry.name),
        "table": tabulated.name,
        # The statistic whose surfaces answer.
        "source": source,
        "exact": not tables[source]["surfaces"],
        "coverage": re.sub(r"\. Tail anchors:[^.]*", "", coverage_of(tabulated)),
        "fields": fields,
        "combinations": _combinations(fields, tables[source]["surfaces"]),
        "bounds": ["lower", "upper"] if "bound" in takes else [None],
        "lagOption": _lag_option(statistic) if shown & {"lags", _lag_option(statistic)} else None,
        "recursive": entry.name in _RECURSIVE,
        "pythonOnly": [name for name in takes if name not in {*shown, "bound"}],
    }


def _case_of(surface: Params) -> Params:
    """The form has one field for a rule, also where that chooses orders."""
    case = surface["case"]
    return {"rule": case["order"] if "max_order" in case else "none"} | case


def _combinations(fields: list[Params], surfaces: list[Params]) -> list[Params]:
    """Return the texts of the lists that go together, in more than the shortest samples."""
    offered = {
        one["name"]: [spelled_for_exports(choice["value"]) for choice in one["choices"]] for one in fields
    }
    cases = (
        _case_of(one) for one in surfaces if one["role"] in ("body", "coarse") and one["nobs_max"] >= 100
    )
    found = ({key: text for key, text in case.items() if offered.get(key)} for case in cases)
    return list({str(one): one for one in found if all(one[key] in offered[key] for key in one)}.values())


def _lag_option(statistic: Statistic) -> str:
    return statistic.lag_choice.option if statistic.lag_choice else "lags"


def _takes(parameter: Parameter, value: Any) -> bool:
    try:
        parameter.parse(value)
    except ValueError:
        return False
    return True


def _offered(statistic: Statistic, table: Params, surfaces: list[Params]) -> dict[str, Parameter]:
    """Return the parameters that change the answer, with those of their choices that the table has."""
    cases = list(map(_case_of, surfaces))
    # The form shows both bounds, and leads leave a limit alone.
    names = {key for case in (*cases, table["defaults"]) for key in case} - {"bound", "leads"}
    if any(surface["nobs_min"] < LIMIT for surface in surfaces) or table["formula"] == "durbin-watson":
        names |= {"nobs", "lags", "max_lags"}
    if statistic.name in _RECURSIVE:
        names.add("df")
    if table["formula"] == "fisher":
        names = {"units"}
    offered = {}
    for one in statistic.parameters:
        if one.name in ("max_lags", "max_order") and {case["rule"] for case in cases} - {"none"}:
            offered["rule"] = Parameter("rule", "", str, "none", choices=("none", *RULES))
        if one.name in names and ("rule" in offered or one.name != "max_lags"):
            offered[one.name] = one
    for name, one in offered.items():
        known = {case.get(name) for case in cases}
        choices = (FREQUENCY.default, *SEARCHED) if one is FREQUENCY else one.choices
        offered[name] = replace(one, choices=tuple(v for v in choices if spelled_for_exports(v) in known))
    return offered


def _fields(statistic: Statistic, table: Params, surfaces: list[Params]) -> Iterator[Params]:
    for name, parameter in _offered(statistic, table, surfaces).items():
        field = _field(statistic.name, parameter)
        if name == "nobs":
            field["required"] = parameter.default is REQUIRED or not statistic.has_limit
            field["hint"] += "" if field["required"] else " Leave it blank for the limit."
        elif name in ("max_lags", "max_order"):
            field["when"] = {"rule": RULES}
        elif name == "drift":
            field["when"] = {"trend": ["c", "ct"]}
        elif parameter.default is None and parameter.choices:
            field["default"] = spelled_for_exports(parameter.choices[0])
        elif parameter.default is None:
            field["required"] = name != "asymmetric"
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
            {"value": value, "label": words.choice_of(statistic, parameter.name, value)}
            for value in parameter.choices
        ],
    }
