"""From a surface, in a table or fresh from a simulation, to a law with far tails."""

from functools import partial

from critvals._laws import guarded
from critvals._laws.corrected import CorrectedLaw
from critvals._laws.folded import FOLDED_ROWS_PER_LAG, FoldedLaw
from critvals._laws.law import Law
from critvals._laws.scales import HALF_ANGLE
from critvals._laws.shape import TailShape
from critvals._laws.simulated import Quantiles, SimulatedLaw
from critvals._laws.tailed import TailedLaw
from critvals._spec.parameters import Params
from critvals._spec.statistic import TAIL_CORRECTIONS, TAILS, Statistic
from critvals._storage.tables import open_table
from critvals._surface import Surface, point_of

from .weighted import weighted_law

REJECTION_SIDES = {"left": (False,), "right": (True,), "both": (False, True)}


def _shape(statistic: Statistic, params: Params) -> TailShape:
    assert statistic.simulation
    return statistic.simulation.shape_at(params)


def _extended(
    statistic: Statistic,
    params: Params,
    law: SimulatedLaw,
    shape: TailShape,
    anchors: Surface | None = None,
    adapts: bool = False,
) -> Law:
    point = point_of(params)
    if isinstance(law, FoldedLaw) and not anchors and point[0] <= FOLDED_ROWS_PER_LAG * point[1]:
        # Its own construction already gives it the tail of a ratio with a pole.
        return law
    return TailedLaw(
        law,
        REJECTION_SIDES[statistic.tail],
        shape.at(*point),
        shape.pole_power,
        partial(anchors.quantiles, *point) if anchors else None,
        adapts,
    )


def uncorrected_law(statistic: Statistic, params: Params, folder: str | None) -> Law | None:
    family = statistic.family_at(params)
    body = open_table(family, folder).find(statistic.name, params) if family else None
    if body is None:
        return None
    assert statistic.tables
    anchors = open_table(TAILS, folder).find(statistic.name, params) if statistic.tables.anchored else None
    return _extended(statistic, params, body.law(*point_of(params)), _shape(statistic, params), anchors)


def tail_correction(name: str, params: Params, folder: str | None) -> Quantiles | None:
    surface = open_table(TAIL_CORRECTIONS, folder).find(name, params)
    return surface.quantiles(*point_of(params))[0] if surface else None


def tabulated_law(statistic: Statistic, params: Params, folder: str | None) -> Law | None:
    law = uncorrected_law(statistic, params, folder)
    if law is None:
        body = _coarse_law(statistic, params, folder) or _interpolated_law(statistic, params, folder)
        if body is None:
            return None
        law = _extended(statistic, params, body, _shape(statistic, params).in_coarse_table())
        return _guarded(statistic, params, law, guarded.TABULATED)
    levels = guarded.ANCHORED if isinstance(law, TailedLaw) and law.anchors else guarded.TABULATED
    if statistic.tables and statistic.tables.corrected:
        correction = partial(tail_correction, statistic.name, params, folder)
        law = CorrectedLaw(law, REJECTION_SIDES[statistic.tail], correction)
    return _guarded(statistic, params, law, levels)


def _coarse_law(statistic: Statistic, params: Params, folder: str | None) -> SimulatedLaw | None:
    for family in statistic.tables.coarse if statistic.tables else ():
        if body := open_table(family, folder).find(statistic.name, params):
            return body.law(*point_of(params))
    return None


def _interpolated_law(statistic: Statistic, params: Params, folder: str | None) -> SimulatedLaw | None:
    parts = []
    for weight, case in statistic.tables.between(params) if statistic.tables else ():
        if not (law := uncorrected_law(statistic, case, folder) or _coarse_law(statistic, case, folder)):
            return None
        parts.append((weight, law))
    return weighted_law(statistic, parts) if parts else None


def _guarded(statistic: Statistic, params: Params, law: Law, levels: tuple[float, float]) -> Law:
    assert statistic.simulation
    shape = _shape(statistic, params)
    if not shape.guarded:
        return law
    pole_power = -1 if statistic.simulation.scale == HALF_ANGLE else shape.pole_power
    for line in guarded.MIXED if shape.mixed and levels == guarded.TABULATED else (levels,):
        guard = guarded.Guard.of(line, pole_power, *point_of(params))
        law = guarded.GuardedLaw(law, REJECTION_SIDES[statistic.tail], guard)
    return law


def with_tails(statistic: Statistic, params: Params, body: SimulatedLaw) -> Law:
    """Give tails to a law that no check has seen. An empirical shape must answer to its quantiles."""
    shape = _shape(statistic, params)
    law = _extended(statistic, params, body, shape, adapts=shape.guarded)
    return _guarded(statistic, params, law, guarded.UNCHECKED)
