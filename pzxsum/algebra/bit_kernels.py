"""Compiled operations on 64-bit words, for the kernels. Importing this module imports numba.

Words are signed, because numba turns mixed signed and unsigned arithmetic into floats. An argument
such as `count * 0` stands for a constant, for which numba would compile the routine once more.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pzxsum.budget import Budget

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first use, keep the result on disk, and release the GIL."""
    try:
        compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # No folder can be written to.
        compiled = numba.njit(nogil=True, error_model="numpy")(function)
    return cast(_Function, compiled)


def call(compiled: Any, budget: Budget, *arguments: Any) -> Any:
    """Call a kernel. A first call compiles it on another thread, so that the clock and Ctrl-C are still seen."""
    if not compiled.signatures:
        pool = ThreadPoolExecutor(1, "pzxsum")
        future = pool.submit(compiled.compile, tuple(map(numba.typeof, arguments)))
        pool.shutdown(wait=False)
        budget.result_of(future, "compiling a kernel, which is done once after installation")
    return compiled(*arguments)


def routine(function: _Function) -> _Function:
    """A part of a kernel. It allocates nothing, so it can do without reference counts, which are slow."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(_Function, numba.njit(nogil=True, error_model="numpy", **options)(function))


def _word_instruction(emit: Callable[[Any, Any], Any]) -> Callable[[Any], int]:
    @intrinsic
    def instruction(_context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda _, builder, __, arguments: emit(builder, arguments[0])

    return cast(Callable[[Any], int], instruction)


_ZERO_IS_DEFINED = ir.Constant(ir.IntType(1), 0)
popcount = _word_instruction(lambda builder, word: builder.ctpop(word))
lowest_bit = _word_instruction(lambda builder, word: builder.cttz(word, _ZERO_IS_DEFINED))
leading_zeros = _word_instruction(lambda builder, word: builder.ctlz(word, _ZERO_IS_DEFINED))
