"""Where numba comes in. jit.py imports this when the first kernel is called."""

from collections.abc import Callable, Mapping
from types import FunctionType

import numba
from numba.core.dispatcher import Dispatcher
from numba.extending import register_jitable

from . import simd_instructions  # noqa: F401 (importing it teaches numba the lanes)
from .kernel_cache import KernelCache


def dispatcher_for(function: FunctionType, options: Mapping[str, bool], *, is_cached: bool) -> Dispatcher:
    """It compiles the function, or loads it, for each new set of argument types."""
    compile_lazily: Callable[..., Callable[[FunctionType], Dispatcher]] = numba.njit
    dispatcher = compile_lazily(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if is_cached:
        vars(dispatcher)["_cache"] = KernelCache(function)  # where cache=True would put numba's own
    return dispatcher


def allow_in_kernels(function: Callable[..., object]) -> None:
    register_jitable(function)
