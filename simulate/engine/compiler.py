"""Numba's compiler, without the work that kernels do not need. A user waits for it once for each kernel.

Left alone, Numba optimises every helper and makes machine code for it, and then does both again in each
caller. Here only a function that Python calls gets that far.
"""

import contextlib
import copy
import gc
import multiprocessing
import sys
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NoReturn

from numba import types
from numba.core import ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import AnalysisPass, register_pass
from numba.core.registry import CPUDispatcher
from numba.core.typed_passes import NopythonTypeInference
from numba.extending import intrinsic, models, register_model

_OPTIONS = {"nopython": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def for_python(function: Callable[..., Any]) -> Any:
    """Compile a function for Python to call. It releases the GIL."""
    return CPUDispatcher(function, targetoptions=_OPTIONS | {"nogil": True}, pipeline_class=_WholeCompiler)


def for_kernels(function: Callable[..., Any], inline: bool) -> Any:
    """Compile a function that only compiled code can call."""
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": inline}
    return _Helper(function, targetoptions=options, pipeline_class=_HelperCompiler)


@intrinsic
def by_class(typing: Any, value: Any, kind: Any, then: Any, otherwise: Any) -> Any:
    """Return one of two helpers, by whether a named tuple is of this class. The other is never compiled.

    Numba does the same for a branch on `argument is None`, if the argument is None.
    """
    chosen = then if value.instance_class is kind.instance_class else otherwise
    return chosen(value, kind, then, otherwise), lambda context, *unused: context.get_dummy_value()


@cache
def _announce() -> None:
    # A build's workers share its terminal.
    if sys.stderr and sys.stderr.isatty() and not multiprocessing.parent_process():
        print("critvals: compiling a simulation, once for this machine (a few seconds)", file=sys.stderr)


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """Nearly all that the compiler allocates stays in use, so looking for garbage finds little."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _Remembering(types.Function):
    """An operator or builtin that searches its dozens of definitions once for the same types of operands."""

    def __init__(self, templates: Any) -> None:
        super().__init__(templates)
        self._signatures: dict[Any, Any] = {}

    def get_call_type(self, context: Any, operands: Any, keywords: Any) -> Any:
        key = tuple(operands), tuple(dict(keywords).items())
        if key not in self._signatures:
            self._signatures[key] = super().get_call_type(context, operands, keywords)
        return self._signatures[key]


register_model(_Remembering)(models.OpaqueModel)
_remembering = cache(_Remembering)


def _with_memory(shared: Any) -> Any:
    """Return a copy of Numba's typing context, which the user's own compiled code goes on using as it is."""

    def resolve_value_type(value: Any) -> Any:
        found = shared.resolve_value_type(value)
        return _remembering(found.templates) if type(found) is types.Function else found

    own = copy.copy(shared)
    own.resolve_value_type = resolve_value_type
    return own


class _Part(JITCodeLibrary):
    """Code that only runs as part of its caller, which optimises it and makes the machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Compiler(Compiler):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.typingctx = _with_memory(self.state.typingctx)
        self.state.targetctx = self.state.targetctx.subtarget(typing_context=self.state.typingctx)


class _WholeCompiler(_Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        _announce()
        with _without_collections():
            return super().compile_extra(function)


class _HelperCompiler(_Compiler):
    def define_pipelines(self) -> Any:
        state = self.state
        state.library = _Part(state.targetctx.codegen(), state.func_id.func_qualname)
        state.targetctx = state.targetctx.subtarget(get_executable=_no_executable)
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(_BorrowArrays, NopythonTypeInference)
        pipeline.finalize()
        return [pipeline]


def _no_executable(library: Any, *description: Any) -> Callable[..., NoReturn]:
    """Numba also files the compiled function under this object, so each needs its own."""

    def refuse(*arguments: Any) -> NoReturn:
        raise TypeError(f"only compiled code can call {library.name}")

    return refuse


class _Helper(CPUDispatcher):
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        # Otherwise each constant argument brings a compilation of its own.
        return super().get_call_template(tuple(map(types.unliteral, arguments)), keywords)

    def add_overload(self, result: Any) -> None:
        self.overloads[result.signature.args] = result


@register_pass(mutates_CFG=False, analysis_only=True)
class _BorrowArrays(AnalysisPass):
    """A helper that neither makes nor returns an array counts no references: its caller holds them."""

    _name = "critvals_borrow_arrays"
    _INDEXING = frozenset({"getitem", "static_getitem"})
    _VIEWS = _INDEXING | {
        "getattr",
        "build_tuple",
        "getiter",
        "iternext",
        "pair_first",
        "exhaust_iter",
        "phi",
    }

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        made = [state.return_type]
        for block in state.func_ir.blocks.values():
            for step in block.find_insts(ir.Assign):
                if isinstance(step.value, ir.Expr) and step.value.op not in self._VIEWS:
                    made.append(state.typemap[step.target.name])
        for step, signature in state.calltypes.items():
            # An array as an index, or assigned to a slice, may be copied.
            if signature and (not isinstance(step, ir.Expr) or step.op in self._INDEXING):
                made += signature.args[1:]
        models = state.targetctx.data_model_manager
        if not any(models[one].contains_nrt_meminfo() for one in made):
            state.targetctx = state.targetctx.subtarget(enable_nrt=False)
        return False
