"""Getting the kernels ready behind a window.

Compiling holds the interpreter for seconds and cannot be cancelled, so child processes do it, by rehearsing pages,
and the window finds the results in the cache. The opening map comes first, and then its refinement. The other tabs
follow at the lowest priority, on processor time that nobody else wants. Two windows may do so at once: the cache needs
no lock.

Where no child can run, or nothing can be stored, the window compiles each kernel itself when it first needs it.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, get_args

from gravapp._version import __version__
from gravapp.engine.numerics.pool import core_count
from gravapp.engine.numerics.threads import Run

Act = Literal["map", "refinement", "rest"]
ACTS: tuple[Act, ...] = get_args(Act)
# What a child is to do. The understudy compiles the map's other kernels while the first child is at the longest.
Part = Literal[Act, "understudy"]

_URGENT = ("map", "refinement")
_REHEARSAL = "gravapp.scenes.starting.rehearsal"
_LOWEST_PRIORITY = 19
_POLL_SECONDS = 0.02


def mark_of(act: Act) -> str:
    """Another version may rehearse other pages with the same kernels."""
    return f"{act}-{__version__}"


class Warming:
    """`report` is told, on another thread, when compiling that the user waits for begins and ends."""

    def __init__(self, report: Callable[[bool], object]) -> None:
        self._report = report
        self._has_looked = threading.Event()  # for the opening map's kernels in the cache
        self._is_over = {act: threading.Event() for act in ACTS}
        self._thread = threading.Thread(target=self._warm, name="gravapp-warming")
        self._lock = threading.Lock()
        self._children: list[subprocess.Popen[bytes]] = []
        self._is_closed = False

    def begin(self) -> None:
        """Only the first call counts."""
        if self._thread.ident is None and not self._is_closed:
            self._thread.start()

    def is_over(self, act: Act) -> bool:
        """Whether there is no more to wait for, because its kernels are stored or because they cannot be."""
        return self._is_over[act].is_set()

    def wait_for(self, act: Act, run: Run) -> None:
        _wait(self._is_over[act], run)

    def has_to_compile(self, run: Run) -> bool:
        """Whether the opening map's kernels are still being compiled. It waits until that is known."""
        _wait(self._has_looked, run)
        return not self.is_over("map")

    def close(self) -> None:
        """Each kernel that was finished stays in the cache, so the next start goes on from there."""
        with self._lock:
            self._is_closed = True
            for child in self._children:
                child.kill()
        if self._thread.ident is not None:
            self._thread.join()

    def _warm(self) -> None:
        try:
            from gravapp.engine.numerics import kernel_cache  # with numba, which is slow to import

            for act in ACTS:
                if not kernel_cache.has_mark(mark_of(act)) and kernel_cache.can_store():
                    self._has_looked.set()
                    self._report(act in _URGENT)
                    self._rehearse(act)
                    self._report(False)
                self._is_over[act].set()
                self._has_looked.set()
        finally:
            for event in (*self._is_over.values(), self._has_looked):
                event.set()

    def _rehearse(self, act: Act) -> None:
        """A child that fails leaves no mark, and whatever it failed at is reported when the user asks for it."""
        parts: list[Part] = [act]
        if act == "map" and core_count() > 1:
            parts.append("understudy")
        with self._lock:
            if self._is_closed:
                return
            self._children = []
            with suppress(OSError):
                for part in parts:
                    self._children.append(_start_child(part, is_urgent=act in _URGENT))
        for child in self._children[:1]:
            child.communicate()
        for understudy in self._children[1:]:
            understudy.kill()
            understudy.communicate()


def _wait(event: threading.Event, run: Run) -> None:
    while not event.wait(_POLL_SECONDS):
        run.check()


def _start_child(part: Part, *, is_urgent: bool) -> subprocess.Popen[bytes]:
    """It imports from where this process does, and nothing else from the current folder.

    It is given all three streams, since a window that pythonw has started has none to pass on.
    """
    if not sys.executable:
        raise FileNotFoundError("the interpreter is embedded")
    flags = 0
    if sys.platform == "win32":
        priority = subprocess.BELOW_NORMAL_PRIORITY_CLASS if is_urgent else subprocess.IDLE_PRIORITY_CLASS
        flags = subprocess.CREATE_NO_WINDOW | priority
    search_path = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", _REHEARSAL, part],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": search_path, "OPENBLAS_NUM_THREADS": "1"},
        creationflags=flags,
    )
    if not is_urgent:
        _give_way(child.pid)
    return child


def _give_way(process_id: int) -> None:
    with suppress(OSError):
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, process_id, _LOWEST_PRIORITY)
        if sys.platform == "linux":
            os.sched_setscheduler(process_id, os.SCHED_IDLE, os.sched_param(0))
