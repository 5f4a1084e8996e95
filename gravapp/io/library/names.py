"""Telling the name of one of the library's models from a path."""

import os
from pathlib import Path

from . import catalogue, store
from .bundled import MODELS, bundled_name
from .catalogue import Entry


def entry_for(source: str | os.PathLike[str]) -> Entry | None:
    """By its name, or by the path of its download. A user's own file of the same name comes first."""
    path = Path(os.path.expanduser(source))
    if os.path.isfile(path):
        return store.entry_at(path)
    return catalogue.entry_named(source) if isinstance(source, str) else None


def known_name(source: str) -> str | None:
    """The library's spelling of a bundled model or a catalogued one, downloaded or not; None for anything else."""
    if name := bundled_name(source):
        return name
    entry = entry_for(source)
    return None if entry is None else entry.name


def ready_models() -> list[str]:
    """The names of the gravity models that are bundled or downloaded."""
    return [*MODELS, *(entry.name for entry in store.downloaded() if entry.content == "gravity")]
