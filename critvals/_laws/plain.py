"""A simulated law as plain numbers, with all that it would otherwise read from a table when needed.

Pickles hold this form, so its keys may be added to but never changed.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from .corrected import CorrectedLaw
from .empirical import EmpiricalLaw
from .folded import FoldedLaw, law_through
from .guarded import Guard, GuardedLaw
from .law import Law
from .scales import HALF_ANGLE, LOG, SCALES, Scale
from .shape import Straightener
from .simulated import DirectLaw, Quantiles
from .tailed import TailedLaw

_QUANTILE_KEYS = ("values", "probits", "errors", "error_probits")
# From the outermost guard inwards.
_GUARD_KEYS = ("guard", "earlier_guard")


def _plain(quantiles: Quantiles, scale: Scale) -> dict[str, Any]:
    return {"scale": scale.name} | {key: getattr(quantiles, key).tolist() for key in _QUANTILE_KEYS}


def _quantiles(plain: Mapping[str, Any]) -> tuple[Quantiles, Scale]:
    return Quantiles(**{key: np.array(plain[key]) for key in _QUANTILE_KEYS}), SCALES[plain["scale"]]


def as_plain(law: Law) -> dict[str, Any]:
    if isinstance(law, EmpiricalLaw):
        return {"draws": law.draws.tolist()}
    plain: dict[str, Any] = {}
    for key in _GUARD_KEYS:
        if isinstance(law, GuardedLaw):
            plain |= {"sides": law.sides, key: tuple(law.guard)}
            law = law.guess
    if isinstance(law, CorrectedLaw):
        if correction := law.correction():
            plain.update(sides=law.sides, correction=_plain(correction, LOG))
        law = law.guess
    if isinstance(law, TailedLaw):
        plain.update(sides=law.sides, shape=tuple(law.shape), pole_power=law.pole_power, adapts=law.adapts)
        if law.anchors:
            plain["anchors"] = _plain(*law.anchors())
        law = law.body
    assert isinstance(law, DirectLaw | FoldedLaw)
    plain["evidence"] = law.evidence
    return plain | {"body": _plain(law.quantiles, law.scale if isinstance(law, DirectLaw) else HALF_ANGLE)}


def from_plain(plain: Mapping[str, Any]) -> Law:
    if "draws" in plain:
        return EmpiricalLaw(np.array(plain["draws"]))
    body = law_through(*_quantiles(plain["body"]))
    body.evidence = plain.get("evidence", body.evidence)
    law: Law = body
    if "shape" in plain:
        anchors = partial(_quantiles, plain["anchors"]) if "anchors" in plain else None
        shape, adapts = Straightener(*plain["shape"]), plain.get("adapts", False)
        law = TailedLaw(body, plain["sides"], shape, plain["pole_power"], anchors, adapts)
    if "correction" in plain:
        law = CorrectedLaw(law, plain["sides"], lambda: _quantiles(plain["correction"])[0])
    for key in reversed(_GUARD_KEYS):
        if key in plain:
            law = GuardedLaw(law, plain["sides"], Guard(*plain[key]))
    return law
