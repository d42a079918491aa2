"""Compare the evaluator with the library's own answers: python check.py"""

import csv
import sys
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from critvals_tables import Law


def agrees(row: dict[str, str]) -> bool:
    params: dict[str, Any] = {"nobs": float(row["nobs"]), "lags": int(row["lags"])}
    params |= dict(pair.split("=") for pair in row["params"].split(",") if pair)
    try:
        law = Law(unquote(row["name"]), **params)
    except ValueError:
        return row["kind"] == "refuse"
    if row["kind"] == "refuse":
        return False
    given, expected, tolerance = (float(row[key]) for key in ("input", "expected", "tolerance"))
    if row["kind"] == "extrapolated":
        return law.extrapolated(given) == expected
    if row["kind"] == "pvalue":
        return abs(law.pvalue(given) - expected) <= tolerance * expected
    return abs(law.critical_value(given) - expected) <= tolerance * max(abs(expected), 1)


with Path(__file__).with_name("vectors.tsv").open() as file:
    rows = list(csv.DictReader(file, delimiter="\t"))
failed = [row for row in rows if not agrees(row)]
for row in failed:
    print("FAIL", *row.values())
print(f"{len(rows) - len(failed)} of {len(rows)} vectors agree")
sys.exit(bool(failed))
