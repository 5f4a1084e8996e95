"""The one way kernels are compiled.

They are serial and release the GIL, because numba's own threading aborts on macOS when two threads
use it. A kernel may call the helpers of its own folder and of the engine: kernel_cache.py notices edits to those.

numba is imported only when the first kernel is called. Work that must not wait for that, or for compiling, runs
within `without_compiler`, where plain numpy stands in for the kernels.
"""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from types import FunctionType
from typing import TYPE_CHECKING, TypeVar, cast

from . import sources

if TYPE_CHECKING:
    from numba.core.dispatcher import Dispatcher
    from numba.core.types import Type

Function = TypeVar("Function", bound=Callable[..., object])
StandIns = Mapping[Callable[..., object], Callable[..., object]]  # by the function that each replaces

_stand_ins: ContextVar[StandIns | None] = ContextVar("stand_ins", default=None)
_unannounced: list[Callable[..., object]] = []  # plain functions that kernels may call, and numba is yet to hear of
_dispatcher_lock = threading.Lock()


class NeedsCompiler(Exception):
    """Within `without_compiler`, a kernel was called that has no stand-in."""


class Compiled:
    """A function that numba compiles on first use. Other kernels may call it, as they would numba's own."""

    def __init__(self, function: FunctionType, options: Mapping[str, bool], *, is_cached: bool) -> None:
        update_wrapper(self, function)
        self.py_func = function
        self._options = options
        self._is_cached = is_cached
        self._dispatcher: Dispatcher | None = None
        if is_cached:
            sources.digest_beside(function)  # now, while the files are the ones in memory

    @property
    def dispatcher(self) -> "Dispatcher":
        if self._dispatcher is not None:
            return self._dispatcher
        from . import compiler

        with _dispatcher_lock:
            while _unannounced:
                compiler.allow_in_kernels(_unannounced.pop())
            if self._dispatcher is None:
                self._dispatcher = compiler.dispatcher_for(self.py_func, self._options, is_cached=self._is_cached)
            return self._dispatcher

    @property
    def _numba_type_(self) -> "Type":
        """numba asks for this when it meets the function in a kernel."""
        from numba import typeof

        return typeof(self.dispatcher)

    def __call__(self, *arguments: object, **keywords: object) -> object:
        stand_ins = _stand_ins.get()
        if stand_ins is None:
            return self.dispatcher(*arguments, **keywords)
        if self not in stand_ins:
            raise NeedsCompiler(f"{self.py_func.__module__}.{self.py_func.__name__}")
        return stand_ins[self](*arguments, **keywords)


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    return _compiled(function, is_cached=True, nogil=True)


def in_place_kernel(function: Function) -> Function:
    """A kernel that neither makes nor returns an array, and whose helpers do not either.

    It need not count references to its arrays, so it compiles faster and takes slices for free.
    """
    return _compiled(function, is_cached=True, nogil=True, _nrt=False)


def helper(function: Function) -> Function:
    """A function that only kernels call: it needs no Python entry point, which compiles faster."""
    return _compiled(function, no_cpython_wrapper=True)


def in_place_helper(function: Function) -> Function:
    """A helper that neither makes nor returns an array, for kernels that do. Those of an `in_place_kernel` all are."""
    return _compiled(function, no_cpython_wrapper=True, _nrt=False)


def inlined(function: Function) -> Function:
    """A helper for inner loops, whose values must stay in registers."""
    return _compiled(function, no_cpython_wrapper=True, forceinline=True)


def also_in_kernels(function: Function) -> Function:
    """A function that Python runs as it is, and that is compiled where a kernel calls it."""
    _unannounced.append(function)
    return function


def _compiled(function: Function, *, is_cached: bool = False, **options: bool) -> Function:
    return cast(Function, Compiled(cast(FunctionType, function), options, is_cached=is_cached))


@contextmanager
def without_compiler(stand_ins: StandIns) -> Iterator[None]:
    """On this thread, a call of a kernel goes to its stand-in, or else raises NeedsCompiler."""
    token = _stand_ins.set(stand_ins)
    try:
        yield
    finally:
        _stand_ins.reset(token)


@contextmanager
def leaving_out(kernel: Callable[..., None]) -> Iterator[None]:
    """Calling it does nothing, on any thread. This is for a process that runs only to have other kernels compiled."""
    dispatcher = vars(kernel)["_dispatcher"]
    vars(kernel)["_dispatcher"] = lambda *arguments, **keywords: None
    try:
        yield
    finally:
        vars(kernel)["_dispatcher"] = dispatcher


def is_without_compiler() -> bool:
    """For work that has another way altogether, where a stand-in for each of its kernels would not do."""
    return _stand_ins.get() is not None
