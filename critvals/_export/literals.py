"""A bundle as a data file in each language."""

import json
from collections.abc import Iterable
from typing import Any

from critvals._spec.parameters import Params

_NOTICE = "Written by `critvals export`: see provenance.json and LICENSE."


def compact_json(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False).replace("],", "],\n") + "\n"


def as_python(bundle: Params) -> dict[str, str]:
    return {"critvals_data.json": compact_json(bundle)}


def as_js(bundle: Params) -> dict[str, str]:
    return {"critvals_data.mjs": f"// {_NOTICE}\nexport default {compact_json(bundle)}"}


def _numbers(values: Iterable[float]) -> str:
    return ",".join(map(repr, values))


def _r(value: Any) -> str:
    if isinstance(value, dict):
        return "list(" + ",".join(f'"{key}"={_r(item)}' for key, item in value.items()) + ")"
    if not isinstance(value, list):
        return json.dumps(value)
    if value and isinstance(value[0], list | dict):
        return "list(\n" + ",\n".join(map(_r, value)) + ")"
    return f"c({_numbers(value)})"


def as_r(bundle: Params) -> dict[str, str]:
    return {"critvals_data.R": f"# {_NOTICE}\ncritvals_data <- {_r(bundle)}\n"}


def _c_array(rows: list[list[float]]) -> str:
    return "(const double[]){\n" + ",\n".join(map(_numbers, rows)) + "}" if rows[0] else "0"


def _c_pairs(case: dict[str, str]) -> str:
    return json.dumps(",".join(map("=".join, case.items())))


def _c_struct(fields: Params) -> str:
    return "{" + ", ".join(f".{key}={value}" for key, value in fields.items()) + "}"


def _c_surface(surface: Params) -> str:
    return _c_struct(
        {key: value for key, value in surface.items() if isinstance(value, float)}
        | {key: surface[key].upper().replace("-", "_") for key in ("role", "scale")}
        | {"params": _c_pairs(surface["case"]), "terms": len(surface["powers"])}
        | {key: _c_array(surface[key]) for key in ("powers", "coefficients")}
    )


def _c_statistic(name: str, statistic: Params) -> str:
    surfaces = ",\n".join(map(_c_surface, statistic["surfaces"]))
    return _c_struct(
        {
            "name": json.dumps(name),
            "defaults": _c_pairs(statistic["defaults"]),
            "tail": statistic["tail"].upper(),
            "levels": len(statistic["probits"]),
            "coarse_levels": len(statistic["coarse_probits"]),
            "anchor_levels": len(statistic["anchor_probits"]),
            "correction_levels": len(statistic["correction_probits"]),
            "surface_count": len(statistic["surfaces"]),
            **{
                key: _c_array([statistic[key]])
                for key in ("probits", "coarse_probits", "anchor_probits", "correction_probits")
            },
            "surfaces": f"(const critvals_surface[]){{\n{surfaces}}}",
        }
    )


def as_c(bundle: Params) -> dict[str, str]:
    entries = "".join(f"{_c_statistic(*item)},\n" for item in bundle["statistics"].items())
    array = f"const critvals_statistic critvals_statistics[] = {{\n{entries}{{.name=0}}}};\n"
    return {"critvals_data.c": f'/* {_NOTICE} */\n#include "critvals_data.h"\n\n{array}'}
