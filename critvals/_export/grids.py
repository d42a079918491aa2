"""Critical values on a grid, as CSV, JSON and LaTeX."""

import csv
import io
import math
import re
from collections.abc import Callable, Sequence
from typing import Any

from critvals._distribution.distribution import Distribution
from critvals._report.formats import in_csv, json_text
from critvals._report.latex import in_latex
from critvals._spec.parameters import Params

# Other files of an export, and devices on Windows.
_TAKEN_STEMS = re.compile(r"provenance|surfaces|con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def _stem(name: str) -> str:
    """A user's name may hold anything, such as a path."""
    stem = re.sub(r"^-|[^\w-]", "_", name)
    return f"{stem}_" if _TAKEN_STEMS.fullmatch(name) else stem


def row_of(law: Distribution, levels: Sequence[float], tail: Any = None) -> Params:
    return {
        "name": law.name,
        "params": dict(law.params),
        "tail": tail or law.tail,
        "method": law.method,
        "levels": list(levels),
        "critical_values": law.critical_value(levels, tail).tolist(),
        "stderr": law.stderr(levels, tail).tolist(),
    } | (_lower_side(law, levels) if (tail or law.tail) == "both" else {})


def _lower_side(law: Distribution, levels: Sequence[float]) -> Params:
    halves = [level / 2 for level in levels]
    return {
        "lower_critical_values": law.critical_value(halves, "left").tolist(),
        "lower_stderr": law.stderr(halves, "left").tolist(),
    }


def critical_cells(row: Params, show: Callable[[float, float], str], between: str) -> list[str]:
    """Return each level's critical value with its error. A two-sided test has the lower one first."""
    sides = [side for side in ("lower_", "") if f"{side}stderr" in row]
    texts = (map(show, row[f"{side}critical_values"], row[f"{side}stderr"]) for side in sides)
    return list(map(between.join, zip(*texts, strict=True)))


def parameter_columns(rows: Sequence[Params]) -> tuple[list[str], list[list[str]]]:
    """Return the names of the parameters, and each row's values as text."""
    keys = list(dict.fromkeys(key for row in rows for key in row["params"]))
    return keys, [
        [
            "inf" if key == "nobs" and row["params"][key] is None else str(row["params"].get(key, ""))
            for key in keys
        ]
        for row in rows
    ]


def as_json(name: str, rows: Sequence[Params]) -> dict[str, str]:
    return {f"{_stem(name)}.json": json_text(rows) + "\n"}


def as_csv(name: str, rows: Sequence[Params]) -> dict[str, str]:
    text, (keys, values) = io.StringIO(), parameter_columns(rows)
    writer = csv.writer(text, lineterminator="\n")
    sides = [side for side in ("", "lower_") if f"{side}stderr" in rows[0]]
    numbers = [side + column for side in sides for column in ("critical_value", "stderr")]
    writer.writerow(["name", *keys, "tail", "method", "level", *numbers])
    for row, shown in zip(rows, values, strict=True):
        for place, level in enumerate(row["levels"]):
            cells = [in_csv(name), *shown, row["tail"], row["method"], level]
            for side in sides:
                error = row[f"{side}stderr"][place]
                cells += [row[f"{side}critical_values"][place], "" if math.isnan(error) else f"{error:.2g}"]
            writer.writerow(cells)
    return {f"{_stem(name)}.csv": text.getvalue()}


def _latex_number(value: float, error: float) -> str:
    """Write it down to the first digit of the error, and to six significant digits at most."""
    if math.isnan(error):
        return f"${value:.3g}^\\dagger$"
    return f"${value:.{max(-math.floor(math.log10(max(error, abs(value) * 1e-5) or 1e-12)), 0)}f}$"


def as_latex(name: str, rows: Sequence[Params]) -> dict[str, str]:
    keys, values = parameter_columns(rows)
    header = [
        *map(in_latex, keys),
        *(f"{100 * level:g}\\%" for level in rows[0]["levels"]),
    ]
    body = [
        [r"$\infty$" if text == "inf" else in_latex(text) for text in shown]
        + critical_cells(row, _latex_number, ", ")
        for row, shown in zip(rows, values, strict=True)
    ]
    side = {"left": "below them", "right": "above them", "both": "outside each pair"}
    caption = f"Critical values of \\texttt{{{in_latex(name)}}}; the test rejects {side[rows[0]['tail']]}."
    if any("dagger" in cell for cells in body for cell in cells):
        caption += r" $\dagger$: extrapolated."
    lines = [
        r"% Written by `critvals export`. Needs \usepackage{booktabs,longtable}.",
        f"\\begin{{longtable}}{{{'r' * len(header)}}}",
        f"\\caption{{{caption}}} \\\\",
        r"\toprule",
        " & ".join(header) + r" \\",
        r"\midrule \endhead",
        *(" & ".join(cells) + r" \\" for cells in body),
        r"\bottomrule",
        r"\end{longtable}",
    ]
    return {f"{_stem(name)}.tex": "\n".join(lines) + "\n"}
