"""The shortcuts that compilation takes change no result, and it says when a user has to wait."""

import gc
import itertools
import os
import re
import subprocess
import sys

import numpy as np
import pytest
from numba.core.errors import TypingError
from numba.core.runtime import _nrt_python, rtsys

from critvals.simulate.engine.compiler import for_python
from critvals.simulate.engine.lanes import LANES, array_by_lane, as_lanes, compiled, constant, lane_array


def _indexing(data, i, j, start, stop, fill):
    m = as_lanes(data)
    block, column = m[start:stop, j:], m[start:, j]
    block[:] = constant(fill)
    m[i, :stop] = m[i, j] + len(block) + 10 * block.shape[1] + 100 * block.size
    for k in range(len(column)):
        column[k] += k
    m[i][j] += len(m[::2]) + m[::-1, j][0]


def test_indices_and_slices_mean_what_they_do_in_numpy():
    compiled_form, ends = for_python(_indexing), (-9, -2, 0, 1, 4, 9)
    for i, j, start, stop in itertools.product((-4, -1, 0, 3), (-1, 0, 2), ends, ends):
        m = np.arange(12.0 * LANES).reshape(4, 3, LANES)
        found = m.copy()
        compiled_form(found, i, j, start, stop, 0.5)
        block, column = m[start:stop, j:], m[start:, j]
        block[:] = 0.5
        m[i, :stop] = m[i, j] + len(block) + 10 * block.shape[1] + 100 * block[..., 0].size
        column += np.arange(len(column))[:, None]
        m[i][j] += len(m[::2]) + m[-1, j]
        assert (found == m).all(), (i, j, start, stop)


def test_no_access_to_lanes_assumes_an_alignment():
    """With AVX-512, a false assumption crashes the interpreter whenever the allocator happens to break it."""
    compiled_form = for_python(_indexing)
    compiled_form(np.zeros((4, 3, LANES)), 0, 0, 1, 4, 0.5)
    (code,) = compiled_form.inspect_llvm().values()
    assert set(re.findall(rf"(?:load|store) <{LANES} x double>.*, align (\d+)", code)) == {"1"}
    with pytest.raises(TypingError):
        for_python(lambda: len(lane_array((2, 2)).copy()))()


def test_scratch_space_is_zeros_on_a_cache_line():
    make = for_python(lambda rows: array_by_lane((rows, 3)))
    for rows in range(9):
        made = make(rows)
        assert (made.shape, made.any(), made.ctypes.data % 64) == ((rows, 3, LANES), False, 0)
        made += 1
    with pytest.raises(ValueError, match="negative"):
        make(-1)
    with pytest.raises(MemoryError):
        make(2**50)


@compiled
def _borrows(m):
    for row in m:
        row[1:] = constant(2)


@compiled
def _returns_a_view(m):
    return m[1]


@compiled
def _owns(m):
    other = lane_array(m.shape)
    _borrows(other)
    return _returns_a_view(other)[1] + m[0, 1]


def _all_three(out):
    m = lane_array((2, 2))
    _borrows(m)
    as_lanes(out)[0] = _owns(m) + _returns_a_view(m)[1]


def test_helpers_free_what_they_make_and_nothing_else():
    out, function = np.zeros((1, LANES)), for_python(_all_three)
    function(out)
    _nrt_python.memsys_enable_stats()
    try:
        before = rtsys.get_allocation_stats()
        function(out)
        after = rtsys.get_allocation_stats()
    finally:
        _nrt_python.memsys_disable_stats()
    assert after.mi_alloc - before.mi_alloc == after.mi_free - before.mi_free > 0
    assert (out == 6).all()
    assert gc.isenabled()


def test_python_cannot_call_a_helper():
    with pytest.raises(TypeError, match="only compiled code"):
        compiled(lambda x: x + 1)(1)


_TWO_COMPILATIONS = """
import multiprocessing, sys
import critvals
from critvals.simulate.engine.machine_code import entry_point

def first(x): return x + 1
def second(x): return x + 2
def work(): entry_point(first)(1), entry_point(second)(1)

if sys.argv[1:]:
    worker = multiprocessing.get_context("fork").Process(target=work)
    worker.start(), worker.join()
    sys.exit(worker.exitcode)
work()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a pseudo-terminal and fork")
def test_only_a_compilation_that_a_person_waits_for_is_announced(tmp_path):
    (script := tmp_path / "script.py").write_text(_TWO_COMPILATIONS)

    def said(cache, *arguments, opener=os.openpty):
        reader, writer = opener()
        where = {"NUMBA_CACHE_DIR": str(tmp_path / cache), "PYTHONPATH": os.pathsep.join(sys.path)}
        subprocess.run(
            [sys.executable, script, *arguments], stderr=writer, env=os.environ | where, check=True
        )
        with open(reader) as screen, open(writer, "w") as keyboard:
            print("end", file=keyboard, flush=True)
            return list(iter(screen.readline, "end\n"))

    (line,) = said("a")
    assert line.startswith("critvals: compiling")
    assert said("a") == said("b", opener=os.pipe) == said("c", "in a worker") == []
