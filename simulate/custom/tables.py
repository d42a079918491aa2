"""Choose the sizes for a user's table, draw them, and fit and check one surface for each case."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from critvals._custom.probe import Probe
from critvals._custom.recipe import Recipe
from critvals._surface import Region, Surface

from ..engine.limits import announce
from .draws import NullDraws, seconds_for
from .findings import drift_of, rejections, worst_error
from .surfaces import Drawn, fit
from .workers import run_all

_FITTED_SIZES, _CHECKED_SIZES = 20, 8
# A table that reaches the limit is fitted up to here, or to this multiple of its least size.
_LONG, _LONG_MULTIPLE = 2000, 16
# It is checked so many times further out.
_BEYOND = 3
_FITTING, _CHECKING = 1, 2


class Built(NamedTuple):
    surfaces: list[Surface]
    # The fields of a report.
    findings: dict[str, Any]


def sizes_for(least: int, most: float) -> tuple[list[int], list[int]]:
    """Those to fit on, and others to check on, both odd and even. A narrow range may leave no others."""
    top = max(_LONG, _LONG_MULTIPLE * least) if most == math.inf else int(most)
    if top - least < _FITTED_SIZES:
        return (every := list(range(least, top + 1))), every[:: math.ceil(len(every) / _CHECKED_SIZES)]
    fitted = sorted(set(np.geomspace(least, top, _FITTED_SIZES).round().astype(int).tolist()))
    checked: list[int] = []
    for place, target in enumerate(np.geomspace(least, top, _CHECKED_SIZES).round().astype(int).tolist()):
        near = range(max(target - _FITTED_SIZES, least), min(target + _FITTED_SIZES, top) + 1)
        free = [nobs for nobs in near if nobs not in (*fitted, *checked)]
        checked += sorted(free, key=lambda nobs: ((nobs + place) % 2, abs(nobs - target)))[:1]
    return fitted, sorted(checked) + ([_BEYOND * top] if most == math.inf else [])


def build(
    recipes: Sequence[Recipe],
    least: int,
    most: float,
    reps: int | None,
    seed: int,
    checkpoints: Path,
    workers: int,
    scheduler: str | None,
) -> Built:
    fitted, checked = sizes_for(least, most)
    reps, label = reps or recipes[0].default_reps(fitted[-1]), f"the table of {recipes[0].name}"
    plan = [*((nobs, _FITTING) for nobs in fitted), *((nobs, _CHECKING) for nobs in checked)]
    tasks = []
    for (nobs, stream), recipe in ((step, recipe) for recipe in recipes for step in plan):
        (probe := Probe.of(recipe, nobs)).check()
        tasks.append((probe, partial(NullDraws.of, probe, reps, seed, stream)))
    if not scheduler:
        announce(sum(seconds_for(probe, reps) for probe, _ in tasks), label)
    drawn = itertools.starmap(Drawn.of, run_all(tasks, label, workers, scheduler, checkpoints))
    surfaces, checks, errors, drifts = [], [], [], []
    # A case at a time, so that memory does not grow with their number.
    while data := list(itertools.islice(drawn, len(plan))):
        drifts.append(drift := drift_of(data[: len(fitted)]))
        reaches_limit = most == math.inf and not drift
        region = Region(least, most if reaches_limit else fitted[-1])
        surfaces.append(fit(data[: len(fitted)], region, may_grow=drift != ""))
        covered = [one for one in data if region.contains(one.probe.nobs, 0)]
        checks += [rejections(surfaces[-1], one) for one in covered[len(fitted) :]]
        errors += [worst_error(surfaces[-1], one, len(tasks)) for one in covered]
    if any(drifts):
        surfaces = [replace(one, region=Region(least, fitted[-1])) for one in surfaces]
        checks = [row for row in checks if row["nobs"] <= fitted[-1]]
    share, worst = max(errors)
    findings = {
        "fits": share <= 1,
        "has_limit": None if None in drifts else not any(drifts),
        "checks": checks,
        "sizes": fitted,
        "reps": reps,
        "worst": worst,
        "drift": next(filter(None, drifts), ""),
    }
    return Built(surfaces, findings)
