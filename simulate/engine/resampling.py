"""The bootstrap's source of shocks: residuals, drawn anew and sent through the model that left them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._numerics.dependence import order_of_units
from critvals._numerics.null_model import NullModel
from critvals._numerics.panel_model import PanelModel

from .lanes import (
    LANES,
    LaneArray,
    Lanes,
    as_lanes,
    compiled,
    constant,
    from_bits,
    if_less,
    lane_array,
    to_double,
    typed_by_lane,
)
from .machine_code import entry_point
from .normals import next_word, seeded_state
from .shocks import Fill, Layout

_SIGN_BIT, _BITS_OF_ONE = 0x80000000, 0x3F800000


class Resampled(NamedTuple):
    model: NullModel
    # "wild" multiplies each row of residuals by a random sign, and "iid" draws rows with replacement.
    scheme: str

    def stream(self, layout: Layout, key: Sequence[int]) -> Fill:
        start, drift, residuals, *dynamics = self.model
        assert (len(start) + len(residuals), residuals.shape[1]) == (
            layout.zeros + layout.length,
            layout.series,
        )
        wild, state = self.scheme == "wild", seeded_state(key)
        centred = residuals if wild else residuals - residuals.mean(axis=0)
        # One type of array, so that one compilation serves every model.
        parts = (start[layout.zeros :], drift, centred, *dynamics)
        model = NullModel(*(np.array(part, order="C") for part in parts))
        offsets = (np.arange(layout.series) + layout.first) % layout.series * layout.length
        columns = np.array(centred.T, order="C")
        held = model.held - layout.zeros

        def fill(block: np.ndarray) -> None:
            _fill(state, wild, model, columns, offsets, block)
            if len(held):
                block[:, held] = model.held_steps[:, None]

        return fill

    def fingerprint(self) -> bytes:
        return self.scheme.encode() + b"".join(part.tobytes() for part in self.model)


@entry_point
def _fill(
    state: np.ndarray,
    wild: bool,
    model: NullModel,
    columns: np.ndarray,
    offsets: np.ndarray,
    block: np.ndarray,
) -> None:
    """`columns` are each series' residuals. Its steps begin at its offset among the rows of the block."""
    gaps, firsts = lane_array((model.relations.shape[1],)), offsets + len(model.start)
    for group in range(len(block)):
        if wild:
            _flip_signs(state, model.residuals, firsts, as_lanes(block[group]))
        else:
            _pick_rows(state, columns, firsts, block[group])
        _add_echoes(model.echoes, firsts, len(model.drift), as_lanes(block[group]))
        if len(offsets) == 1 and not len(gaps):
            _rebuild_one(model, as_lanes(block[group]))
        else:
            _rebuild(model, offsets, gaps, as_lanes(block[group]))


@compiled
def _flip_signs(state: np.ndarray, residuals: np.ndarray, firsts: np.ndarray, out: LaneArray) -> None:
    stored = as_lanes(state)
    current = (stored[0], stored[1], stored[2], stored[3])
    for first in range(0, len(residuals), 32):
        word, current = next_word(current)
        for t in range(first, min(first + 32, len(residuals))):
            sign = to_double(from_bits((word & _SIGN_BIT) | _BITS_OF_ONE))
            word <<= 1
            for series in range(len(firsts)):
                out[firsts[series] + t] = sign * residuals[t, series]
    stored[0], stored[1], stored[2], stored[3] = current


@compiled
def _pick_rows(state: np.ndarray, columns: np.ndarray, firsts: np.ndarray, out: np.ndarray) -> None:
    stored, words = as_lanes(state), typed_by_lane((columns.shape[1],), np.uint32)
    current, word = (stored[0], stored[1], stored[2], stored[3]), as_lanes(words)
    # All words come first: reading a lane of one just written would stall.
    for t in range(len(word)):
        word[t], current = next_word(current)
    stored[0], stored[1], stored[2], stored[3] = current
    rows = np.uint64(len(word))
    for series in range(len(firsts)):
        column, own = columns[series], out[firsts[series] :]
        for t in range(len(word)):
            for lane in range(LANES):
                own[t, lane] = column[(words[t, lane] * rows) >> np.uint64(32)]


@compiled
def _add_echoes(echoes: np.ndarray, firsts: np.ndarray, rows: int, shocks: LaneArray) -> None:
    """Go from the last row back, so that the earlier shocks are still their own."""
    for t in range(rows - 1 if len(echoes) else 0, 0, -1):
        for lag in range(1, min(len(echoes), t) + 1):
            for i in range(len(firsts)):
                for j in range(len(firsts)):
                    shocks[np.uint64(firsts[i] + t)] += (
                        echoes[lag - 1, i, j] * shocks[np.uint64(firsts[j] + t - lag)]
                    )


@compiled
def _rebuild(model: NullModel, offsets: np.ndarray, gaps: LaneArray, steps: LaneArray) -> None:
    """Turn the shocks into steps, in place. `gaps` follows the value of each relation."""
    start, drift, _, slopes, loadings, relations = model[:6]
    first, count = len(start), len(offsets)
    gaps[:] = constant(0)
    for t in range(first + len(drift)):
        for i in range(count):
            if t < first:
                steps[offsets[i] + t] = constant(start[t, i])
                continue
            step = steps[offsets[i] + t] + drift[t - first, i]
            # The latest step comes last, as it is the one that the processor must wait for.
            for lag in range(min(len(slopes), t), 0, -1):
                for j in range(count):
                    step += slopes[lag - 1, i, j] * steps[np.uint64(offsets[j] + t - lag)]
            for k in range(len(gaps)):
                step += loadings[i, k] * gaps[k]
            steps[offsets[i] + t] = step
        for k in range(len(gaps)):
            for i in range(count):
                gaps[k] += relations[i, k] * steps[offsets[i] + t]


@compiled
def _rebuild_one(model: NullModel, steps: LaneArray) -> None:
    """`_rebuild` for one series without a relation, where its loops would cost more than the test."""
    start, drift, slopes = model.start[:, 0], model.drift[:, 0], model.slopes[:, 0, 0]
    for t in range(len(start)):
        steps[t] = constant(start[t])
    # The latest step stays in a register, as it is the one that the processor must wait for.
    latest = constant(start[-1] if len(start) else 0.0)
    for row in range(len(drift)):
        # An unsigned index spares the check for a negative one.
        now = np.uint64(len(start) + row)
        step = steps[now] + drift[row]
        for lag in range(min(len(slopes), len(start) + row), 1, -1):
            step += slopes[np.uint64(lag - 1)] * steps[now - np.uint64(lag)]
        if len(slopes):
            step += slopes[0] * latest
        steps[now] = latest = step


class PanelSigns(NamedTuple):
    """The wild bootstrap of a panel. Its rows are [unit, part, date], and are left alone at absent dates.

    The parts take the same random numbers, and so the same signs, if their factors are equally long.
    """

    parts: Sequence[PanelModel]

    def stream(self, layout: Layout, key: Sequence[int]) -> Fill:
        present, states = self.parts[0].present, [seeded_state(key) for _ in self.parts]
        # One type of array, so that one compilation serves every model.
        models = [
            PanelModel._make(np.array(field, order="C") if np.ndim(field) else field for field in part)
            for part in self.parts
        ]
        # Each unit's own dates come first.
        dates, counts = np.ascontiguousarray(np.argsort(~present, axis=1, kind="stable")), present.sum(axis=1)
        order = order_of_units(models[0].residuals)
        firsts = present.shape[1] * np.add.outer(range(len(models)), len(models) * np.arange(len(present)))

        def fill(block: np.ndarray) -> None:
            for state, model, own in zip(states, models, firsts, strict=True):
                _fill_units(state, model, order, dates, counts, own, block)

        return fill

    def fingerprint(self) -> bytes:
        return b"".join(np.asarray(field).tobytes() for part in self.parts for field in part)


@entry_point
def _fill_units(
    state: np.ndarray,
    model: PanelModel,
    order: np.ndarray,
    dates: np.ndarray,
    counts: np.ndarray,
    firsts: np.ndarray,
    block: np.ndarray,
) -> None:
    _, offsets, residuals, slopes, share, of_factor, factor_slopes, places, loadings, slope_errors = model
    length, first = dates.shape[1], np.zeros(1, np.int64)
    ones, shared, own = np.ones((length, 1)), lane_array((length,)), lane_array((length,))
    factor = lane_array((len(of_factor),))
    signs, moved = lane_array((slope_errors.shape[1],)), lane_array((slopes.shape[1],))
    for group in range(len(block)):
        _flip_signs(state, np.ones((len(signs), 1)), first, signs)
        for lag in range(len(slope_errors)):
            moved[lag] = constant(0)
            for place in range(len(signs)):
                moved[lag] += slope_errors[lag, place] * signs[place]
        _flip_signs(state, ones, first, shared)
        _flip_signs(state, of_factor.reshape((len(of_factor), 1)), first, factor)
        for t in range(len(factor)):
            for lag in range(min(len(factor_slopes), t), 0, -1):
                factor[t] += factor_slopes[lag - 1] * factor[t - lag]
        for unit in order:
            steps, met = as_lanes(block[group])[firsts[unit] :], factor[places[unit] :]
            _flip_signs(state, ones, first, own)
            chance = _uniform(state)
            # Each of its own signs makes way for the step that it is used for.
            for t in range(counts[unit]):
                date = np.uint64(dates[unit, t])
                step = if_less(chance, share, shared[date], own[t]) * residuals[unit, date]
                for lag in range(min(slopes.shape[1], t), 0, -1):
                    step += (slopes[unit, lag - 1] + moved[lag - 1]) * own[np.uint64(t - lag)]
                own[t] = step
                # A walk's first value has no residual, and no share of the factor.
                for place in range(loadings.shape[1] if residuals[unit, date] else 0):
                    step += loadings[unit, place] * met[date + np.uint64(place)]
                steps[date] = step + offsets[unit, date]


@compiled
def _uniform(state: np.ndarray) -> Lanes:
    stored = as_lanes(state)
    word, current = next_word((stored[0], stored[1], stored[2], stored[3]))
    stored[0], stored[1], stored[2], stored[3] = current
    return to_double(from_bits((word >> 9) | _BITS_OF_ONE)) - 1.0
