"""Compiled kernels kept on disk between runs.

numba's own cache compares only a kernel's own file, so after an upgrade it would run machine code built from
helpers that have since changed. It also trusts what it reads, and raises when it cannot write. Here

- a generation is a folder named after all the engine's sources and whatever else decides the machine code;
- an entry is one file for one kernel and signature, moved into place whole, so processes need no lock;
- an entry opens with a checksum, which also covers the sources beside a kernel that lives outside the engine;
- a mark says that some piece of work has had all its kernels stored, as long as their sources stay the same;
- whatever goes wrong costs one compilation, after which the entry is written anew.
"""

import hashlib
import json
import os
import pickle
import re
import shutil
import sys
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.codegen import CPUCodegen
from numba.core.compiler import CompileResult
from numba.core.cpu import CPUContext
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from . import sources
from .simd import LANES

# Several, so that two environments that share a folder do not keep evicting each other.
GENERATIONS_KEPT = 4

_NAME_LENGTH = 16
_GENERATION_NAME = re.compile(f"[0-9a-f]{{{_NAME_LENGTH}}}")
_CHECKSUM_BYTES = hashlib.sha256().digest_size
# A file still unfinished after this many seconds was left by a process that was killed.
_ABANDONED_AFTER = 3600
_NUMBA_SETTINGS = (
    "BOUNDSCHECK",
    "CPU_FEATURES",
    "CPU_NAME",
    "DEBUGINFO_DEFAULT",
    "DISABLE_INTEL_SVML",
    "ENABLE_AVX",
    "LOOP_VECTORIZE",
    "OPT",
    "SLP_VECTORIZE",
    "USING_SVML",
)


def _short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_NAME_LENGTH]


_GENERATION = _short_hash(
    sources.ENGINE_AT_START,
    LANES,
    sys.version,
    numba.__version__,
    llvmlite.__version__,
    np.__version__,
    [getattr(numba.config, name, None) for name in _NUMBA_SETTINGS],
)


def _homes() -> Iterator[Path]:
    """The folders that may hold generations, the preferred one first."""
    chosen = getattr(numba.config, "CACHE_DIR", "")  # NUMBA_CACHE_DIR
    if chosen:
        yield Path(chosen) / "gravapp-kernels"
        return
    yield sources.ENGINE / "__pycache__" / "kernels"

    from platformdirs import user_cache_path

    user_folder = user_cache_path("gravapp", appauthor=False)
    if user_folder.is_absolute():  # it is not, for a user without a home
        yield user_folder / "kernels"


class KernelCache(NullCache):
    """Takes the place of a numba dispatcher's cache. It never raises and never warns."""

    def __init__(self, function: FunctionType) -> None:
        self._name = f"{function.__module__.removeprefix('gravapp.')}.{function.__name__}"
        self._own_sources = sources.digest_beside(function)
        has_sources = sources.ENGINE_AT_START is not None and self._own_sources is not None
        # The sources do not tell what a closure has captured.
        self._is_usable = has_sources and function.__qualname__ == function.__name__

    def load_overload(self, sig: object, target_context: CPUContext) -> CompileResult | None:
        if not self._is_usable:
            return None
        # numba's own cache refreshes the whole context here, which takes a third of a second. Compiled code that hashes
        # no strings needs only the runtime, and compiling refreshes the context anyway.
        rtsys.initialize(target_context)
        with suppress(Exception):
            name = self._entry_name(sig, target_context.codegen())
            for home in _homes():
                payload = self._read(home / _GENERATION / name)
                if payload is not None:
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: object, cres: CompileResult) -> None:
        with suppress(Exception):
            holds_addresses = cres.library.has_dynamic_globals  # type: ignore[attr-defined]
            if not self._is_usable or holds_addresses:  # those are good in one process only
                return
            was_upgraded_meanwhile = sources.engine_digest() != sources.ENGINE_AT_START
            if was_upgraded_meanwhile:  # this code may mix old and new
                return
            name = self._entry_name(sig, cres.codegen)
            payload = dumps(cres._reduce())
            _store(name, self._checksum(name, payload) + payload)

    def _entry_name(self, signature: object, codegen: CPUCodegen) -> str:
        processor = codegen.magic_tuple()
        return f"{self._name}-{_short_hash(str(signature), processor)}.kernel"

    def _checksum(self, name: str, payload: bytes) -> bytes:
        belongs_to = repr((_GENERATION, self._own_sources, name))
        return hashlib.sha256(belongs_to.encode() + payload).digest()

    def _read(self, path: Path) -> bytes | None:
        """The entry's payload, if it is there, whole and up to date."""
        try:
            content = path.read_bytes()
        except OSError:
            return None
        payload = content[_CHECKSUM_BYTES:]
        if content[:_CHECKSUM_BYTES] != self._checksum(path.name, payload):
            return None
        with suppress(OSError):
            os.utime(path.parent)  # marks the generation as in use
        return payload


def can_store() -> bool:
    """Whether what one process compiles can reach another."""
    return sources.ENGINE_AT_START is not None and _store("writable", b"")


def leave_mark(work: str) -> None:
    """Says that the kernels which this work needs are stored, since this process has just done it."""
    digests = {folder: repr(digest) for folder, digest in sources.folder_digests.items() if digest}
    if sources.engine_digest() == sources.ENGINE_AT_START:
        _store(_mark_name(work), json.dumps(digests).encode())


def has_mark(work: str) -> bool:
    for home in _homes():
        with suppress(OSError, ValueError, AttributeError):  # a damaged mark is none
            digests = json.loads((home / _GENERATION / _mark_name(work)).read_bytes())
            if all(repr(sources.folder_digest(folder)) == digest for folder, digest in digests.items()):
                return True
    return False


def _mark_name(work: str) -> str:
    """Two installs with the same engine may share a folder, and so may two computers."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    return f"{work}-{_short_hash(str(sources.ENGINE), processor)}.mark"


def _store(name: str, content: bytes) -> bool:
    """In the first home that takes it, if any does."""
    for home in _homes():
        with suppress(OSError):
            _tidy(home)  # first, since it may free the room that is needed
            _write_whole(home / _GENERATION / name, content)
            return True
    return False


def _write_whole(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{uuid.uuid4().hex}.part")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _tidy(home: Path) -> None:
    """Remove the generations that were used longest ago, and abandoned files. Another process may be at it too."""
    with suppress(OSError):
        others = [path for path in home.iterdir() if _GENERATION_NAME.fullmatch(path.name) and path.name != _GENERATION]
        for stale in _newest_first(others)[GENERATIONS_KEPT - 1 :]:
            shutil.rmtree(stale, ignore_errors=True)
        for unfinished in (home / _GENERATION).glob("*.part"):
            if time.time() - unfinished.stat().st_mtime > _ABANDONED_AFTER:
                unfinished.unlink()


def _newest_first(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: path.stat().st_mtime_ns, reverse=True)
