"""Digests of the source files that kernels are compiled from, for the cache to know its entries by.

They are taken when the kernels are defined, while the files on disk are still the ones in memory. numba may be
imported much later, and an upgrade may come in between.
"""

import hashlib
import os
from pathlib import Path
from types import FunctionType

ENGINE = Path(__file__).resolve().parents[1]


def _source_names(folder: Path, *, with_subfolders: bool) -> list[str]:
    names = []
    with os.scandir(folder) as entries:
        for entry in entries:
            stem, suffix = os.path.splitext(entry.name)
            if not stem.isidentifier() or stem == "__pycache__":  # editors' lock files, for one
                continue
            if suffix == ".py":
                names.append(entry.name)
            elif with_subfolders and entry.is_dir():
                inner_names = _source_names(folder / entry.name, with_subfolders=True)
                names += [f"{entry.name}/{name}" for name in inner_names]
    return sorted(names)


def _digest(folder: Path, *, with_subfolders: bool) -> bytes | None:
    """Of their names and contents. None where they cannot be read, as in a zipped or frozen program."""
    digest = hashlib.sha256()
    try:
        names = _source_names(folder, with_subfolders=with_subfolders)
        for name in names:
            with open(os.path.join(folder, name), "rb", buffering=0) as file:
                digest.update(name.encode())
                digest.update(hashlib.sha256(file.read()).digest())
    except OSError:
        return None
    return digest.digest() if names else None


def engine_digest() -> bytes | None:
    """As the files are now."""
    return _digest(ENGINE, with_subfolders=True)


ENGINE_AT_START = engine_digest()
# By the name of each folder that kernels have been defined in.
folder_digests: dict[str, bytes | None] = {}


def digest_beside(function: FunctionType) -> bytes | None:
    """Of the sources in a kernel's folder, beyond what the engine's digest covers."""
    return folder_digest(os.path.dirname(function.__code__.co_filename))


def folder_digest(folder_name: str) -> bytes | None:
    """The first answer stands."""
    if folder_name not in folder_digests:
        folder = Path(folder_name).resolve()
        is_in_engine = folder.is_relative_to(ENGINE)
        folder_digests[folder_name] = b"" if is_in_engine else _digest(folder, with_subfolders=False)
    return folder_digests[folder_name]
