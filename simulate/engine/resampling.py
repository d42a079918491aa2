"""The bootstrap's source of shocks: residuals, drawn anew and sent through the model that left them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from critvals._numerics.null_model import NullModel

from .lanes import (
    LANES,
    LaneArray,
    as_lanes,
    compiled,
    constant,
    from_bits,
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
    if len(model.echoes):
        # From the last row back, so that the earlier shocks are still their own.
        for t in range(len(start) + len(drift) - 1, len(start), -1):
            for lag in range(1, min(len(model.echoes), t - len(start)) + 1):
                steps[t] += model.echoes[lag - 1] * steps[t - lag]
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


class SharedSigns(NamedTuple):
    """The wild bootstrap of a panel. A date has one sign for every unit, here or in another such source.

    Each unit has an autoregression of its own, and `dates` places its values among the `periods`.
    """

    models: Sequence[NullModel]
    dates: Sequence[np.ndarray]
    periods: int

    def stream(self, layout: Layout, key: Sequence[int]) -> Fill:
        rows = np.array([np.append(model.start, model.residuals) for model in self.models])
        assert rows.shape == (layout.series, layout.length)
        starts = np.array([len(model.start) for model in self.models])
        slopes = np.zeros((len(rows), max(len(model.slopes) for model in self.models)))
        for own, model in zip(slopes, self.models, strict=True):
            own[: len(model.slopes)] = model.slopes.ravel()
        state, dates, ones = seeded_state(key), np.array(self.dates, np.int64), np.ones((self.periods, 1))
        return lambda block: _fill_units(state, ones, rows, starts, slopes, dates, block)

    def fingerprint(self) -> bytes:
        parts = (*(part for model in self.models for part in model), *self.dates)
        return str(self.periods).encode() + b"".join(part.tobytes() for part in parts)


@entry_point
def _fill_units(
    state: np.ndarray,
    ones: np.ndarray,
    rows: np.ndarray,
    starts: np.ndarray,
    slopes: np.ndarray,
    dates: np.ndarray,
    block: np.ndarray,
) -> None:
    """A unit's `rows` hold its first steps, as many as `starts` says, and then its residuals."""
    signs, length = lane_array((len(ones),)), rows.shape[1]
    for group in range(len(block)):
        _flip_signs(state, ones, starts[:1] * 0, signs)
        for unit in range(len(rows)):
            steps = as_lanes(block[group])[unit * length :]
            for t in range(starts[unit]):
                steps[t] = constant(rows[unit, t])
            for t in range(starts[unit], length):
                step = signs[dates[unit, t]] * rows[unit, t]
                for lag in range(min(slopes.shape[1], t), 0, -1):
                    step += slopes[unit, lag - 1] * steps[t - lag]
                steps[t] = step
