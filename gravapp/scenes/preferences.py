"""What is remembered between starts. Whatever is damaged in the file is ignored, and the rest still serves."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import msgspec
import platformdirs

from gravapp.engine.errors import InputError
from gravapp.io.text.spreadsheet import text_file

from . import sessions
from .state import MapState, ViewState

Theme = Literal["system", "light", "dark"]

_VERSION = 3  # the versions differ only in their session, which carries a version of its own
_FILE_NAME = "settings.json"
_MOST_RECENT = 8


def default_folder() -> Path:
    return platformdirs.user_config_path("gravapp", appauthor=False)


class Preferences:
    """With no folder, nothing is read or kept."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._stored: dict[str, object] = {}
        if folder is not None:
            with suppress(OSError, ValueError, RecursionError, msgspec.ValidationError):
                text = (folder / _FILE_NAME).read_text(encoding="utf-8-sig")
                self._stored = msgspec.convert(json.loads(text), dict[str, object])

    @property
    def recent(self) -> list[str]:
        """Paths of the files last opened, the latest first."""
        return self._get("recent", list[str], default=[])[:_MOST_RECENT]

    def remember(self, path: str) -> None:
        others = [other for other in self.recent if other != path]
        self._set("recent", [path, *others][:_MOST_RECENT])

    @property
    def theme(self) -> Theme:
        return self._get("theme", Theme, default="system")

    @theme.setter
    def theme(self, theme: Theme) -> None:
        self._set("theme", theme)

    @property
    def last_state(self) -> ViewState:
        """The user's own, so its files are opened wherever they are."""
        session = self._get("session", dict[str, object], default={})
        try:
            content = sessions.from_document(session)
        except (InputError, RecursionError):
            return ViewState()
        if not isinstance(content, ViewState):
            return ViewState()
        if session["version"] == 1:  # it had only the hard cut, and no terrain, so nobody chose against those
            surface = "sphere" if content.field.on_sphere else "auto"
            content = content.edited(field={"cut_choice": "auto", "surface": surface})
        if session["version"] in (1, 2):  # nor did anybody choose against these
            content = content.edited(style={"borders": True, "names": True, "scale_bar": True})
            if content.map.projection == "equal_earth":
                content = content.edited(map={"projection": MapState.projection})
        return content

    @last_state.setter
    def last_state(self, state: ViewState) -> None:
        self._set("session", sessions.to_document(state))

    def _get(self, key: str, kind: object, default: object) -> Any:
        try:
            return msgspec.convert(self._stored.get(key), kind)
        except (ValueError, msgspec.ValidationError):
            return default

    def _set(self, key: str, value: object) -> None:
        self._stored[key] = value
        is_of_later_release = self._get("version", int, default=_VERSION) > _VERSION
        if self.folder is None or is_of_later_release:
            return
        with suppress(OSError, InputError):
            self.folder.mkdir(parents=True, exist_ok=True)
            with text_file(self.folder / _FILE_NAME) as stream:
                json.dump({**self._stored, "version": _VERSION}, stream, indent=1)
