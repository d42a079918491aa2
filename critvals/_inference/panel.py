"""A panel takes the road of one series: its units are fitted and pooled, and a method gives the law."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._data.units import PanelSample, Unit
from critvals._distribution.distribution import Distribution
from critvals._laws.empirical import EmpiricalLaw
from critvals._laws.law import Law
from critvals._laws.normal import scalar_cdf
from critvals._lookup.routes import DEFAULT_SEED, find_law
from critvals._notes import Note
from critvals._report.result import Result
from critvals._spec.lag_rules import has_rule
from critvals._spec.panel import Panel, PanelFit, TestedUnit
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .bootstrap import Bootstrap, pointing_to_the_textbook
from .methods import Method, method_for, options_under
from .panel_bootstrap import PanelDraws
from .panel_fits import fit_panels, has_own_law
from .panel_notes import notes_on_panel
from .request import Request
from .results import result_from
from .textbook import Textbook

# The draws of a textbook law that only this panel has, and of a law that only lends its moments.
_OWN_REPS, _MOMENT_REPS = 49_999, 200_000


class Outcome(NamedTuple):
    """What a method finds for one fit."""

    law: Distribution
    # The method as it was used.
    method: Method
    # Each unit's own p-value.
    pvalues: Sequence[float]
    notes: Sequence[Note]
    # A bootstrap's draws. Those at the same place in tests that ran together are of the same panel.
    draws: np.ndarray | None = None


def panel_result(panel: Panel, sample: PanelSample, given: Params, request: Request) -> Result:
    method = method_for(panel, request, given)
    fits = fit_panels({panel: options_under(method, panel, given)}, sample.units, method)
    return result_of_panel(fits[0], outcomes_of(fits, method)[0], sample, request.level)


def outcomes_of(fits: Sequence[PanelFit], method: Method) -> list[Outcome]:
    """Tests of one null share the draws of a bootstrap."""
    if not isinstance(method, Bootstrap):
        return [_by_the_textbook(fit, method) for fit in fits]
    with pointing_to_the_textbook():
        method = method.affordable((panels := PanelDraws(fits)).seconds_a_draw())
        draws, pvalues = panels.drawn(method.resampling.reps, method.resampling.seed)
        laws = [method.law_of(fit, own, []) for fit, own in zip(fits, draws, strict=True)]
    return [
        Outcome(law, method, of_units.tolist(), notes, own)
        for (law, notes), of_units, own in zip(laws, pvalues, draws, strict=True)
    ]


def _by_the_textbook(fit: PanelFit, method: Textbook) -> Outcome:
    entry = fit.test.entry
    if has_own_law(fit.test, fit.options, fit.present):
        if method.in_the_limit or method.route not in ("auto", "simulate"):
            raise ValueError(
                "this law depends on the units' own variances and dates, so it can only be drawn: "
                "use method='textbook', without nobs"
            )
        seed = DEFAULT_SEED if method.seed is None else method.seed
        (draws,), (pvalues,) = PanelDraws([fit]).drawn(method.reps or _OWN_REPS, seed, normal=True)
        law = Distribution(
            entry.name, fit.law, method.tail or entry.tail, "simulate", EmpiricalLaw(draws), entry
        )
        return Outcome(law, method, pvalues.tolist(), [])
    # The route was that of the units' p-values: their combination has one law.
    ((law, notes),) = (method._replace(route="auto") if fit.test.of_pvalues else method).laws([fit])
    of_units = [unit.law.pvalue(unit.fit.statistic) if unit.law else math.nan for unit in fit.units]
    return Outcome(law, method, of_units, notes)


def result_of_panel(
    fit: PanelFit, outcome: Outcome, sample: PanelSample, level: float, compared: bool = True
) -> Result:
    """If a bootstrap is `compared`, its result has the textbook's p-value too."""
    law, method, pvalues, on_law, _ = outcome
    dependence, on_data = notes_on_panel(fit, bool(method.resampling))
    details = {
        "units": list(map(_about_unit, sample.units, fit.units, pvalues)),
        **({"variables": sample.variables} if sample.variables else {}),
        "cd": dependence.cd,
        "cd_pvalue": dependence.pvalue,
        "mean_correlation": dependence.mean_correlation,
        **_standardised(fit, law.tail),
        **fit.details,
    }
    settings = {key: value for key, value in fit.options.items() if key != "max_lags"}
    if searches := [unit.fit.search.maximum for unit in fit.units if unit.fit.search]:
        settings["max_lags"] = max(searches)
    elif has_rule(settings):
        settings["lags"] = 0
    has_textbook = not has_own_law(fit.test, {}, fit.present)
    notes = (*sample.notes, *on_data, *on_law)
    return result_from(fit, law, method, level, settings, details, notes, has_textbook, compared)


def _standardised(fit: PanelFit, tail: str) -> Params:
    """The figure that papers print, and its p-value by the normal law."""

    def law_of(statistic: Statistic, params: Params) -> Law:
        return find_law(statistic, reps=_MOMENT_REPS, **params).law

    if not fit.test.moments:
        return {}
    mean, variance = fit.test.moments(fit, law_of)
    z = float((fit.statistic - mean) / math.sqrt(variance))
    pvalues = {"left": scalar_cdf(z), "right": scalar_cdf(-z), "both": 2 * scalar_cdf(-abs(z))}
    return {"z": z, "z_pvalue": pvalues[tail]}


def _about_unit(unit: Unit, tested: TestedUnit, pvalue: float) -> Params:
    own = {} if math.isnan(tested.fit.statistic) else {"statistic": tested.fit.statistic, "pvalue": pvalue}
    return {
        "unit": unit.name,
        **own,
        "lags": tested.fit.lags,
        "nobs": tested.fit.nobs,
        "values": len(unit.values),
        "first": unit.first,
        "last": unit.last,
    }
