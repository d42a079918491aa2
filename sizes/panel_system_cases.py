"""The studies of panels with several variables: by the textbook's law, and by the plain call."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy.signal import lfilter

from . import internals
from .case import Case, Figures, seed_of
from .measures import of_independent_panels, rate_of
from .plain_calls import FEWER_DRAWS, panel_pvalues
from .samples import ORDINARY, Options
from .several_cases import FACTORS, HARDEST, ragged, sizes_allowed

# From shocks [date, unit, variable] to data.
Change: TypeAlias = Callable[[np.ndarray], np.ndarray]

CD, CAUSALITY = "pesaran-cd", "dumitrescu-hurlin"
COINTEGRATION = tuple(name for name in internals.PANELS_OF_SYSTEMS if name not in (CD, CAUSALITY))
_MEANS = tuple(name for name in COINTEGRATION if not internals.needs_balance(name))


def as_panel(dim: int, change: Change, shocks: np.ndarray, options: Options) -> np.ndarray:
    return change(shocks.reshape(len(shocks), dim, -1).swapaxes(1, 2))


def noise(shocks: np.ndarray) -> np.ndarray:
    return shocks


def walks(shocks: np.ndarray) -> np.ndarray:
    return shocks.cumsum(axis=0)


def _at_root(root: float, shocks: np.ndarray) -> np.ndarray:
    return lfilter([1], [1, -root], shocks, axis=0)


def _last(shocks: np.ndarray) -> np.ndarray:
    return np.pad(shocks[:-1], ((1, 0), (0, 0), (0, 0)))


def drifting(shocks: np.ndarray) -> np.ndarray:
    """The drifts lie between 0.2 and 1."""
    return walks(shocks + 0.2 + 0.8 * (0.618 * np.arange(shocks[0].size) % 1).reshape(shocks.shape[1:]))


def _slowly_drifting(shocks: np.ndarray) -> np.ndarray:
    return walks(shocks + 0.2)


def _following(shocks: np.ndarray) -> np.ndarray:
    """y takes 0.5 of the last variable's shock at once, and 0.4 a date later."""
    shocks[..., 0] += 0.5 * shocks[..., -1] + 0.4 * _last(shocks)[..., -1]
    return walks(shocks)


def _feeding_back(shocks: np.ndarray) -> np.ndarray:
    """The regressors take 0.4 of the last shock of y, and have an AR(0.3) of their own."""
    shocks[..., 1:] = _at_root(0.3, shocks[..., 1:] + 0.4 * _last(shocks)[..., :1])
    return walks(shocks)


def _close(shocks: np.ndarray) -> np.ndarray:
    """y is the last variable but for a small walk of MA(−0.5) shocks."""
    shocks[..., 0] = shocks[..., -1] + 0.3 * (shocks - 0.5 * _last(shocks))[..., 0]
    return walks(shocks)


def one_regressor(shocks: np.ndarray) -> np.ndarray:
    """All units have the same last variable, as they might a world price."""
    shocks[..., -1] = shocks[:, :1, -1]
    return walks(shocks)


def _unequal(shocks: np.ndarray) -> np.ndarray:
    """The largest unit has 30 times the deviation of the smallest."""
    return walks(shocks) * np.geomspace(1, 30, shocks.shape[1])[:, None]


def _unbalanced(change: Change, shocks: np.ndarray) -> np.ndarray:
    data = change(shocks)
    return np.dstack([ragged(lambda own, options: own, one, {}) for one in np.moveaxis(data, 2, 0)])


def related(root: float, shocks: np.ndarray) -> np.ndarray:
    """y follows the last variable, up to an autoregression with this root."""
    data = walks(shocks)
    data[..., 0] = data[..., -1] + _at_root(root, shocks[..., 0])
    return data


def _correcting(shocks: np.ndarray) -> np.ndarray:
    """Each date y closes a fifth of its gap to the last variable, which drifts."""
    data = walks(shocks + 0.5)
    data[..., 0] = _at_root(0.8, shocks[..., 0] + 0.2 * _last(data)[..., -1])
    return data


def _caused(shocks: np.ndarray) -> np.ndarray:
    shocks[..., 0] += 0.15 * _last(shocks)[..., -1]
    return shocks


def _correlated(shocks: np.ndarray) -> np.ndarray:
    """Each unit takes 0.3 of the first unit's shocks."""
    return shocks + 0.3 * shocks[:, :1]


def _together(root: float, shocks: np.ndarray) -> np.ndarray:
    """The shocks of y and x have a correlation of 0.7, and x is the more persistent."""
    shocks[..., 1:] = _at_root(root, shocks[..., 1:] + shocks[..., :1])
    return shocks


def _of_family(names: Sequence[str], draws: int, case: Case) -> Figures:
    return {name: rate_of(pvalues <= 0.05) for name, pvalues in panel_pvalues(names, case, draws).items()}


def family(
    names: Sequence[str],
    change: Change,
    shape: tuple[int, int, int],
    kind: str = "normal",
    title: str = "",
    bounded: bool = True,
    **options: object,
) -> Case:
    """`shape` has the dates, the units and the variables."""
    rows, units, dim = shape
    title = f"({dim} variables) {title or change.__name__.strip('_').replace('_', ' ')}"
    case = Case(names[0], partial(as_panel, dim, change), rows, units * dim, options, kind, title)
    allowed = sizes_allowed(rows, kind if change in (walks, noise) and not options else "")
    return case._replace(
        reps=1000,
        seed=seed_of(shape, kind, title),
        measure=partial(_of_family, names, FEWER_DRAWS),
        allowed=dict.fromkeys([*names, *["joint"][: len(names) - 1]], allowed) if bounded else {},
    )


def _power(names: Sequence[str], change: Change, title: str, dim: int = 2) -> Case:
    case = family(names, change, (30, 20, dim), title=f"power, {title}", bounded=False)
    return case._replace(measure=partial(_of_family, names, 199), reps=500)


def plain_panel_systems() -> Iterator[Case]:
    """With no options, the panel tests of several variables hold their size."""
    for root in 0.5, 0.8:
        yield _power(COINTEGRATION, partial(related, root), f"a relation at {root}")
    yield _power(COINTEGRATION, _correcting, "y corrects")
    yield _power([CAUSALITY], _caused, "a slope of 0.15")
    yield _power([CD], _correlated, "a correlation of 0.1")
    for shape in (30, 50, 2), (30, 5, 2), (100, 5, 2), (100, 50, 2):
        for kind in *(ORDINARY if shape[0] == 30 else HARDEST), *FACTORS:
            yield family(COINTEGRATION, walks, shape, kind)
        for kind in *(ORDINARY if shape == (30, 50, 2) else HARDEST), "AR(0.8)":
            yield from (family([name], noise, shape, kind) for name in (CAUSALITY, CD))
        yield family([CAUSALITY], noise, shape, "factor")
    for change in walks, drifting:
        yield family([CAUSALITY], change, (30, 50, 2))
        yield family([CD], change, (30, 50, 1))
        yield family([CD], change, (30, 50, 2), bounded=change is walks)
    yield family([CAUSALITY], partial(_together, 0.8), (30, 50, 2), title="correlated, x at 0.8")
    for change in (
        walks,
        drifting,
        _slowly_drifting,
        _following,
        _feeding_back,
        _close,
        _unequal,
        one_regressor,
    ):
        yield family(COINTEGRATION, change, (40, 20, 3))
    for kind in "factor", "AR(0.5)":
        yield family(COINTEGRATION, drifting, (40, 20, 3), kind)
    for kind in "slow factor", "neighbours", "unlike":
        yield family(COINTEGRATION, walks, (30, 50, 2), kind, bounded=False)
    for kind in "normal", "factor":
        small = partial(family, shape=(40, 12, 2), kind=kind)
        yield small([name for name in COINTEGRATION if name != "kao-adf"], drifting, trend="ct")
        yield small(COINTEGRATION, walks, demean=True)
        yield small(_MEANS, partial(_unbalanced, walks), title="unbalanced")
        yield small([CAUSALITY], partial(_unbalanced, noise), title="unbalanced")
        yield family(["fisher-johansen"], partial(related, 0.5), (40, 20, 3), kind, "one relation", rank=1)
    yield family([CD], partial(_unbalanced, noise), (40, 12, 2), title="unbalanced")


def _cut(lengths: np.ndarray, change: Change, shocks: np.ndarray) -> np.ndarray:
    return np.where(np.arange(len(shocks))[:, None, None] < lengths[:, None], change(shocks), np.nan)


def panel_systems() -> Iterator[Case]:
    """They hold it by the textbook's law too, which the normal limit does not."""
    # These are units, the values of each, variables, options, and thousands of panels.
    independent: list[tuple[int, int | range, int, Options, int]] = [
        (2, 12, 2, {"lags": 0}, 1000),
        (10, 20, 2, {"lags": 1}, 1000),
        (20, range(21, 41), 2, {"lags": 1}, 400),
        (20, 30, 4, {"lags": 1, "trend": "ct"}, 400),
        (50, 40, 3, {"lags": "auto"}, 400),
        (200, 20, 2, {"lags": 1}, 400),
    ]
    for (units, values, dim, options, thousands), name in itertools.product(
        independent, internals.PANELS_OF_SYSTEMS
    ):
        lengths = np.broadcast_to(values, units)
        if (np.ptp(lengths) and internals.needs_balance(name)) or (name == "kao-adf" and "trend" in options):
            continue
        change = partial(_cut, lengths, noise if name in (CD, CAUSALITY) else walks)
        own = options | {"lags": 1} if name == CAUSALITY else options
        case = Case(name, partial(as_panel, dim, change), int(lengths.max()), units * dim, own)
        yield case._replace(
            title=f"({dim} variables) independent",
            measure=of_independent_panels,
            seed=0,
            reps=1000 * thousands,
            allowed={"law": (0.048, 0.052)},
        )
