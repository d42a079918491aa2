"""The studies of the plain call on several series: systems, panels, and the procedures.

A case of a system or a panel runs a family of tests on the same samples, and is named after the first.
"""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from scipy.signal import lfilter

import critvals

from .case import Case, Figure, Figures, Range, seed_of
from .measures import by_run_test, rate_of
from .plain_calls import DRAWS, FEWER_DRAWS, plain_pvalues
from .samples import ORDINARY, Model, Options, noise, relation, seasonal_walks, walks

_SAMPLES = 2000
# From so many values on, a case has half the samples.
_LARGE = 5000
_RESIDUAL = (
    "engle-granger-t",
    "engle-granger-rho",
    *(f"phillips-ouliaris-{suffix}" for suffix in ("zt", "za", "pu", "pz")),
    "crdw",
    *(f"gregory-hansen-{suffix}" for suffix in ("t", "zt", "za")),
)
_RANK = "johansen-trace", "johansen-max", "saikkonen-lutkepohl"
_BOUNDS, _CAUSALITY = ("ardl-f", "ardl-t", "ardl-f-regressors"), ("toda-yamamoto", "bauer-maynard")
_UNIT_ROOTS = "ips-tbar", "fisher-adf", "levin-lin-chu", "cips"
HARDEST = "normal", "AR(0.5)", "MA(-0.5)", "falls"
FACTORS = "factor", "late factor"


def _of_family(names: Sequence[str], draws: int, case: Case) -> Figures:
    return {name: rate_of(plain_pvalues(case._replace(name=name), draws) <= 0.05) for name in names}


def sizes_allowed(rows: int, kind: str) -> Range:
    most = 0.11 if kind == "MA(-0.5)" and rows <= 100 else 0.075
    return 0.025 if kind == "normal" else 0, most


def _family(
    names: Sequence[str],
    model: Model,
    shape: tuple[int, int],
    kind: str,
    options: Options | None = None,
    allowed: Range | None = None,
    title: str = "",
) -> Case:
    """Only the ordinary shocks and the factors have a target, unless one is given."""
    allowed = allowed or (sizes_allowed(shape[0], kind) if kind in (*ORDINARY, *FACTORS, "AR(0.8)") else None)
    reps = _SAMPLES if shape[0] * shape[1] < _LARGE else _SAMPLES // 2
    case = Case(names[0], model, *shape, options or {}, kind, title, reps=reps, seed=seed_of(shape, kind))
    measure = partial(_of_family, names, 999 if title.startswith("power") else FEWER_DRAWS)
    return case._replace(measure=measure, allowed=dict.fromkeys(names, allowed) if allowed else {})


def _in_full(case: Case) -> Case:
    return case._replace(measure=partial(by_run_test, routes={case.name: {"reps": DRAWS}}))


def _power(names: Sequence[str], model: Model, shape: tuple[int, int], title: str, least: float = 0) -> Case:
    case = _family(names, model, shape, "normal", title=f"power, {title}")._replace(reps=_SAMPLES // 2)
    return case._replace(allowed={names[0]: (least, 1)} if least else {})


def _drifting(drift: float, shocks: np.ndarray, options: Options) -> np.ndarray:
    return walks(shocks, options) + drift * np.arange(len(shocks))[:, None]


def _at_roots(roots: Sequence[float], shocks: np.ndarray, options: Options) -> np.ndarray:
    each = zip(itertools.cycle(roots), shocks.T)
    return np.column_stack([lfilter([1], [1, -root], own) for root, own in each])


def _one_relation(shocks: np.ndarray, options: Options) -> np.ndarray:
    data = _at_roots((0.6, 1, 1), shocks, options)
    return data + np.outer(data[:, -1], [1, 0, 0])


def systems() -> Iterator[Case]:
    """With no options, the cointegration, rank, bounds and causality tests hold their size."""
    yield _power(_RANK, partial(_at_roots, (0.6, 1, 1)), (100, 3), "one series at a root of 0.6", 0.45)
    yield _power((*_RANK, *_RESIDUAL[:3], *_BOUNDS), _one_relation, (100, 3), "a relation at 0.6", 0.45)
    for kind, columns in itertools.product(ORDINARY, (2, 4)):
        yield _family(_BOUNDS, walks, (35, columns), kind, allowed=(sizes_allowed(35, kind)[0], 0.1))
    yield _power(["bayer-hanck"], _one_relation, (100, 3), "a relation at 0.6", 0.45)
    for kind, shape in itertools.product(ORDINARY, [(100, 2), (100, 4), (250, 3)]):
        yield _family(["bayer-hanck"], walks, shape, kind)
        yield _family(_BOUNDS, walks, shape, kind, {"asymmetric": (1,)})
    for kind in HARDEST:
        model, title = partial(_drifting, 0.5), "walks with drift 0.5"
        yield _family(["bayer-hanck"], model, (100, 3), kind, allowed=(0, 0.075), title=title)
        yield _family(_BOUNDS, model, (100, 3), kind, {"asymmetric": (1,)}, (0, 0.075), title)
    for rows in 100, 250:
        others = ("unlike", "crossed", "MA(-0.3), burst", "MA in a difference") if rows == 100 else ()
        for kind, columns in itertools.product((*ORDINARY, *others), (4, 2) if rows == 100 else (4,)):
            # There the last series does help to predict the first.
            causality = () if kind == "MA in a difference" else _CAUSALITY
            yield _family((*_RESIDUAL, *_RANK, *_BOUNDS, *causality), walks, (rows, columns), kind)
        for kind in ORDINARY if rows == 100 else HARDEST:
            at_rank = partial(_family, model=walks, shape=(rows, 3), kind=kind)
            yield at_rank((*_RANK, "johansen-trend"), options={"rank": 1})
            yield at_rank(["johansen-exogeneity"], options={"rank": 1, "variables": (1,)})
            # The draws of these two depend on more of the sample than its model.
            yield _in_full(at_rank(["johansen-restriction"], options={"rank": 1, "H": relation(3)}))
            joint = {"rank": 1, "beta": "y2 = -1, y1 = 0", "alpha": "y1 = y2 = 0"}
            yield _in_full(at_rank(["johansen-restriction"], options=joint))
            yield _in_full(_family(["spurious-tau"], walks, (rows, 2), kind))
    for kind in "normal", "AR(0.5)", "falls":
        for drift in 0.1, 0.3, 1:
            model, title = partial(_drifting, drift), f"walks with drift {drift}"
            yield _family((*_RANK[:2], *_BOUNDS), model, (100, 3), kind, allowed=(0, 0.075), title=title)
        mixed, title = partial(_at_roots, (1, 0.5, 1)), "walks and a stationary series"
        yield _family((*_BOUNDS, *_CAUSALITY), mixed, (100, 3), kind, title=title)


def ragged(model: Model, shocks: np.ndarray, options: Options) -> np.ndarray:
    """The units have levels of their own. Half begin up to 10 dates late, and a third end 5 early."""
    data, units = model(shocks, options) + 10.0 * (np.arange(shocks.shape[1]) % 5), np.arange(shocks.shape[1])
    dates = np.arange(len(data))[:, None]
    return np.where(
        (dates >= units * (units % 2 == 0)) & (dates < len(data) - 5 * (units % 3 == 1)), data, np.nan
    )


def plain_panels() -> Iterator[Case]:
    """With no options, the panel tests hold their size, also among correlated units."""
    yield _power(_UNIT_ROOTS, noise, (15, 20), "noise", 0.9)
    yield _power(_UNIT_ROOTS, partial(_at_roots, (0.9,)), (50, 20), "a root of 0.9")
    yield _power(["hadri"], walks, (50, 20), "walks")
    others = "spread factor", "slow factor", "factor, MA(-0.5)", "neighbours", "unlike"
    for shape in (30, 50), (30, 5), (100, 5), (100, 50):
        for kind in *ORDINARY, *FACTORS, *(others if shape[0] == 30 else ()):
            yield _family(_UNIT_ROOTS, walks, shape, kind)
            yield _family(["hadri"], noise, shape, kind)
        yield _family(["hadri"], noise, shape, "AR(0.8)")
    for kind, (names, model) in itertools.product(
        ("normal", "AR(0.5)", "falls", "factor"), [(_UNIT_ROOTS, walks), (("hadri",), noise)]
    ):
        family, cut = partial(_family, shape=(40, 12), kind=kind), partial(ragged, model)
        yield family(names, model, options={"trend": "ct"})
        yield family([name for name in names if name != "cips"], model, options={"demean": True})
        yield family([name for name in names if name != "levin-lin-chu"], cut, title="unbalanced")
        yield family(names[:1], cut, options={"demean": True}, title="unbalanced")


def _of_screen(case: Case) -> Figures:
    rejected = np.array([critvals.screen("adf-t", data)["reject"] for data in case.samples()])
    return {"any": rate_of([row.any() for row in rejected]), "each": rate_of(rejected.ravel())}


def _of_rolling(case: Case) -> Figures:
    tables = (critvals.rolling("adf-t", data, **case.options) for data in case.samples())
    found = np.array([(table["reject"].any(), (table["pvalue"] <= 0.05).any()) for table in tables])
    return {"any": rate_of(found[:, 0]), "any, unadjusted": rate_of(found[:, 1])}


def _of_strategy(case: Case) -> Figures:
    # With 599 draws a third of 5% is exact.
    results = [critvals.adf_strategy(y, reps=599, seed=seed) for seed, y in enumerate(case.samples())]
    drifts = [one.verdict != "reject" and one.trend == "c" for one in results]
    return {"any": rate_of([one.verdict == "reject" for one in results]), "finds a drift": rate_of(drifts)}


def _of_hegy_table(case: Case) -> Figures:
    tables = (
        critvals.hegy_table(y, reps=999, seed=seed, **case.options) for seed, y in enumerate(case.samples())
    )
    return {"any": rate_of([any(row["verdict"] == "reject" for row in table.rows) for table in tables])}


def _of_select_rank(case: Case) -> Figures:
    true = case.options["rank"]
    ranks = np.array(
        [critvals.select_rank(data, reps=199, seed=seed).rank for seed, data in enumerate(case.samples())]
    )
    return {"any": rate_of(ranks > true), "right": Figure(float(np.mean(ranks == true)), len(ranks))}


def procedures() -> Iterator[Case]:
    """A procedure's level bounds the chance of any false finding."""
    few, held = {"any": (0.0, 0.08)}, {"any": (0.0, 0.075)}
    yield Case("screen", noise, 250, 500, {}, measure=_of_screen, reps=4, allowed={"each": (0.9, 1)})
    yield Case("screen", walks, 250, 500, {}, "falls", measure=_of_screen, reps=500, allowed=few)
    yield Case("screen", walks, 100, 500, {}, "falls", measure=_of_screen, reps=300)
    windows = {"window": 80, "step": 4}
    yield Case("rolling", walks, 250, 1, windows, "falls", measure=_of_rolling, reps=400, allowed=held)
    for drift, rows, kind in [*itertools.product([0, 0.25, 1], [50, 250], ["normal"]), (0, 100, "falls")]:
        case = Case("adf_strategy", partial(_drifting, drift), rows, 1, {}, kind, f"walks with drift {drift}")
        yield case._replace(measure=_of_strategy, reps=1000, allowed=held)
    yield Case(
        "hegy_table", seasonal_walks, 120, 1, {"period": 4}, measure=_of_hegy_table, reps=1000, allowed=held
    )
    for rank in 0, 1:
        yield Case(
            "select_rank", walks, 100, 3, {"rank": rank}, measure=_of_select_rank, reps=1000, allowed=held
        )
