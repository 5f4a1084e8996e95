"""The models last opened, with what the library shows of a file without reading it again."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import msgspec

from gravapp.api.library import Listing, Status
from gravapp.api.model import Model
from gravapp.engine.errors import InputError
from gravapp.io.files import atomic

_FILE_NAME = "recent-models.json"
_MOST_KEPT = 20


@dataclass(frozen=True)
class _Opened:
    source: str  # a name of the library's, or an absolute path
    name: str
    body: str
    degree: int


@dataclass(frozen=True)
class _Stored:
    version: Literal[1]
    models: list[_Opened]


class RecentModels:
    """Kept in a file of its own, which is no loss if damaged. With no folder, it lasts as long as the window."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder

    @cached_property
    def _opened(self) -> list[_Opened]:
        if self._folder is not None:
            with suppress(OSError, ValueError, RecursionError, msgspec.DecodeError):
                stored = msgspec.json.decode((self._folder / _FILE_NAME).read_bytes(), type=_Stored | list[_Opened])
                models = stored.models if isinstance(stored, _Stored) else stored  # version 0 is the bare list
                return models[:_MOST_KEPT]
        return []

    @property
    def sources(self) -> list[str]:
        """The latest first."""
        return [opened.source for opened in self._opened]

    def own_files(self) -> list[Listing]:
        return [
            Listing(
                source=opened.source,
                name=Path(opened.source).name,
                body=opened.body,
                degree=opened.degree,
                status=Status.OWN_FILE,
                about=f"It holds {opened.name}.",
                whereabouts=opened.source,
            )
            for opened in self._opened
            if Path(opened.source).name != opened.source
        ]

    def remember(self, source: str, model: Model) -> None:
        latest = _Opened(source, model.name, model.body, model.max_degree)
        if self._opened[:1] != [latest]:
            self._keep([latest, *self._without(source)])

    def forget(self, source: str) -> None:
        self._keep(self._without(source))

    def _without(self, source: str) -> list[_Opened]:
        return [opened for opened in self._opened if opened.source != source]

    def _keep(self, opened: list[_Opened]) -> None:
        self._opened[:] = opened[:_MOST_KEPT]
        if self._folder is None:
            return
        with suppress(OSError, InputError, UnicodeError):  # a path need not be valid text
            self._folder.mkdir(parents=True, exist_ok=True)
            with atomic(self._folder / _FILE_NAME) as scratch:
                scratch.write_bytes(msgspec.json.encode(_Stored(version=1, models=self._opened)))
