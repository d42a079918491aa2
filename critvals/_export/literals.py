"""A bundle as a data file in each language."""

import json
import re
from collections.abc import Iterable
from typing import Any

from critvals._spec.parameters import Params

_NOTICE = "Written by `critvals export`: see provenance.json and LICENSE."
_STRING = r'"(?:[^"\\]|\\.)*"'


def compact_json(value: Any) -> str:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False)
    # A line ends after each list, but never inside a string.
    return re.sub(rf"{_STRING}|\],", lambda found: "],\n" if found[0] == "]," else found[0], text) + "\n"


def as_python(bundle: Params) -> dict[str, str]:
    return {"critvals_data.json": compact_json(bundle)}


def as_js(bundle: Params) -> dict[str, str]:
    # As a plain key, this one name would set the object's prototype.
    text = re.sub(r'(?<=[{,])"__proto__":', '["__proto__"]:', compact_json(bundle))
    return {"critvals_data.mjs": f"// {_NOTICE}\nexport default {text}"}


def _numbers(values: Iterable[float]) -> str:
    return ",".join(map(repr, values))


def _r_string(text: str) -> str:
    return '"' + re.sub(r'[^ -~]|["\\]', lambda found: f"\\U{{{ord(found[0]):x}}}", text) + '"'


def _r(value: Any) -> str:
    if isinstance(value, dict):
        if not all(map(str.isascii, value)):
            # An argument's name would be translated to the locale, and a string is not.
            return f"setNames({_r([*value.values()])}, c({','.join(map(_r_string, value))}))"
        return "list(" + ",".join(f"{_r_string(key)}={_r(item)}" for key, item in value.items()) + ")"
    if not isinstance(value, list):
        return json.dumps(value)
    if value and isinstance(value[0], list | dict):
        return "list(\n" + ",\n".join(map(_r, value)) + ")"
    return f"c({_numbers(value)})"


def as_r(bundle: Params) -> dict[str, str]:
    return {"critvals_data.R": f"# {_NOTICE}\ncritvals_data <- {_r(bundle)}\n"}


def _c_array(rows: list[list[float]]) -> str:
    return "(const double[]){\n" + ",\n".join(map(_numbers, rows)) + "}" if rows[0] else "0"


def _c_string(text: str) -> str:
    """Question marks are escaped too, or two of them could start a trigraph."""
    return (
        '"' + re.sub(rb'[^ -~]|["\\?]', lambda found: b"\\%03o" % found[0][0], text.encode()).decode() + '"'
    )


def _c_constant(name: str) -> str:
    return name.upper().replace("-", "_")


def _c_pairs(case: dict[str, str]) -> str:
    return _c_string(",".join(map("=".join, case.items())))


def _c_struct(fields: Params) -> str:
    return "{" + ", ".join(f".{key}={value}" for key, value in fields.items()) + "}"


def _c_surface(surface: Params) -> str:
    """C sets the members that are left out to 0."""
    return _c_struct(
        {key: value for key, value in surface.items() if isinstance(value, float) and value}
        | {key: _c_constant(surface[key]) for key in ("role", "scale")}
        | {"params": _c_pairs(surface["case"]), "terms": len(surface["powers"])}
        | {key: _c_array(surface[key]) for key in ("powers", "coefficients")}
    )


def _c_statistic(name: str, statistic: Params) -> str:
    surfaces = ",\n".join(map(_c_surface, statistic["surfaces"]))
    steps = "".join(
        f"{{{_c_pairs(one['case'])}, {len(one['sizes'])}, {_c_array([one['sizes']])}}},\n"
        for one in statistic["default_maxima"]
    )
    return _c_struct(
        {
            "name": _c_string(name),
            "defaults": _c_pairs(statistic["defaults"]),
            "tail": statistic["tail"].upper(),
            "formula": _c_constant(statistic["formula"] or "table"),
            "default_maxima": f"(const critvals_steps[]){{\n{steps}{{.params=0}}}}",
            "levels": len(statistic["probits"]),
            "coarse_levels": len(statistic["coarse_probits"]),
            "anchor_levels": len(statistic["anchor_probits"]),
            "correction_levels": len(statistic["correction_probits"]),
            "surface_count": len(statistic["surfaces"]),
            **{
                key: _c_array([statistic[key]])
                for key in ("probits", "coarse_probits", "anchor_probits", "correction_probits")
            },
            "surfaces": f"(const critvals_surface[]){{\n{surfaces}}}" if surfaces else 0,
        }
    )


def as_c(bundle: Params) -> dict[str, str]:
    entries = "".join(f"{_c_statistic(*item)},\n" for item in bundle["statistics"].items())
    array = f"const critvals_statistic critvals_statistics[] = {{\n{entries}{{.name=0}}}};\n"
    return {"critvals_data.c": f'/* {_NOTICE} */\n#include "critvals_data.h"\n\n{array}'}
