"""Laying the user's GeoJSON files over the maps, and taking them off again."""

from collections import Counter
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QMenu

from gravapp.drawing.maps.bodies import as_mapped, body_of
from gravapp.drawing.maps.outlines import overlay_colour
from gravapp.io.geography.overlay import kept_overlay
from gravapp.ui.workspace import Workspace

from .prompt import FilePrompt


class Overlayer(QObject):
    def __init__(self, workspace: Workspace, prompt: FilePrompt) -> None:
        super().__init__(prompt)
        self._workspace = workspace
        self._prompt = prompt
        self._channel = workspace.channel("overlay")

    def browse(self) -> None:
        self._prompt.ask_to_open("Overlay a GeoJSON file", self.add)

    def add(self, path: Path) -> None:
        """It is read first, with progress, so that a faulty file never enters the state and maps need not wait."""
        name = str(path.absolute())
        model = self._workspace.model
        body = as_mapped("earth") if model is None else body_of(model)
        self._prompt.message.say("")
        self._channel.submit(
            "Reading the overlay",
            work=partial(kept_overlay, name, body.radius),
            done=lambda _: self._show(name),
            failed=self._prompt.fail,
        )

    def remove(self, name: str) -> None:
        remaining = tuple(other for other in self._names() if other != name)
        self._workspace.edit(style={"outlines": remaining})

    def keep_listed_in(self, menu: QMenu) -> None:
        """The menu gets an entry to remove each overlay, after those that it has now."""
        menu.aboutToShow.connect(partial(self._list, menu, len(menu.actions())))

    def _names(self) -> tuple[str, ...]:
        return self._workspace.state.style.outlines

    def _show(self, name: str) -> None:
        if name not in self._names():
            self._workspace.edit(style={"outlines": (*self._names(), name)})
        self._workspace.said.emit(f"{Path(name).name} lies over the maps. View ▸ Overlays removes it.")

    def _list(self, menu: QMenu, fixed_entries: int) -> None:
        for entry in menu.actions()[fixed_entries:]:
            menu.removeAction(entry)
            entry.deleteLater()
        file_names = Counter(Path(name).name for name in self._names())
        for number, name in enumerate(self._names()):
            title = name if file_names[Path(name).name] > 1 else Path(name).name
            # In a menu, & marks a shortcut's letter and a tab starts its keys.
            plain_title = title.replace("&", "&&").replace("\t", " ")
            entry = menu.addAction(_swatch(number), f"Remove {plain_title}")
            entry.triggered.connect(partial(self._remove_on_trigger, name))

    def _remove_on_trigger(self, name: str, _is_checked: bool = False) -> None:
        self.remove(name)


def _swatch(number: int) -> QIcon:
    pixmap = QPixmap(12, 12)
    pixmap.fill(QColor(*overlay_colour(number)))
    return QIcon(pixmap)
