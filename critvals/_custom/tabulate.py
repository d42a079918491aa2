"""From a recipe to a checked table in a file."""

import contextlib
import math
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from critvals._numerics.arrays import brief
from critvals._spec.parameters import NOBS, REQUIRED, Params, bounded, listed
from critvals._spec.statistic import core
from critvals._storage.files import check_folder

from . import table_file
from .cases import cases_of, parameter_of, spans_of
from .recipe import Recipe
from .report import TableReport, table_report

# Fewer would not measure the three levels from which evaluators read a tail's shape.
REPS = bounded("reps", 10_000, 10**10)


def range_of(nobs: Any) -> tuple[int, float]:
    with contextlib.suppress(TypeError, ValueError):
        sizes = list(map(NOBS.convert, listed(nobs)))
        least, most = sizes if len(sizes) > 1 else sizes * 2
        if least and least <= (most or math.inf):
            return least, most or math.inf
    raise ValueError(
        f"nobs={brief(nobs)} is not allowed: give the shortest and the longest series, as in nobs=(30, 400), "
        "or nobs=(30, None) to reach the limit"
    )


def _require_room(path: Path, overwrite: bool) -> None:
    if path.is_dir():
        raise ValueError(f"{path} is a folder: name a file, such as {path / 'mine.h5'}")
    if path.exists() and not overwrite:
        raise ValueError(f"{path} exists: use overwrite=True to replace it, or choose another name")
    check_folder(path.parent)


def tabulate(
    recipe: Recipe, path: Path, nobs: Any, reps: int | None, seed: int, overwrite: bool, **where: Any
) -> TableReport:
    """`where` says which workers draw."""
    (least, most), spans = range_of(nobs), spans_of(recipe.params)
    _require_room(path, overwrite)
    checkpoints = path.with_name(f"{path.name}.checkpoints")
    check_folder(checkpoints)
    recipes = [replace(recipe, params=case) for case in cases_of(spans)]
    built = core("custom.tables").build(recipes, least, most, reps, seed, checkpoints, **where)
    own = (f"{key} {', '.join(map(str, values))}" for key, values in spans.items())
    coverage = "; ".join([table_file.sizes_in_words(*built.surfaces[0].region[:2]), *own])
    report = table_report(recipe.name, coverage=coverage, **built.findings)
    # Another build may have finished meanwhile. The checkpoints are still there.
    _require_room(path, overwrite)
    table_file.write(path, recipe, spans, _defaults(recipe, spans), built.surfaces, report, seed)
    _remove(checkpoints)
    if not report.fits:
        print(f"critvals: in {path}, {report._misfit}", file=sys.stderr)
    return report


def _defaults(recipe: Recipe, spans: Params) -> Params:
    own = (parameter_of(key, spans[key], recipe.keywords.get(key, REQUIRED)) for key in spans)
    return {one.name: one.default for one in own if one.default is not REQUIRED}


def _remove(checkpoints: Path) -> None:
    """Those of earlier versions of the function too, but nothing else that the folder holds."""
    with contextlib.suppress(OSError):
        for chunk in checkpoints.glob("[0-9a-f]" * 20 + "-*.npz*"):
            chunk.unlink()
        checkpoints.rmdir()
