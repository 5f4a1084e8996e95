"""The menu bar, and with it the keyboard shortcuts."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from .widgets import watch

if TYPE_CHECKING:
    from .window import MainWindow


def build_menus(window: "MainWindow") -> dict[str, QAction]:
    """Returns the commands by title."""
    workspace, files, commands = window.workspace, window.files, {}

    def add(menu: QMenu, title: str, keys: str, action: Callable[[], object]) -> QAction:
        command = commands[title.replace("&", "").rstrip("…")] = menu.addAction(title)
        command.setShortcut(QKeySequence(keys))
        command.triggered.connect(lambda: action())
        window.addAction(command)
        return command

    def switch(menu: QMenu, title: str, keys: str, field: str) -> None:
        command = add(menu, title, keys, lambda: workspace.edit(**{field: not getattr(workspace.state, field)}))
        command.setCheckable(True)
        watch(workspace, lambda: command.setChecked(getattr(workspace.state, field)))

    def list_recent() -> None:
        recent.clear()
        for path in window.preferences.recent:
            recent.addAction(path.replace("&", "&&"), partial(files.open, Path(path)))
        if recent.isEmpty():
            recent.addAction("No files yet").setEnabled(False)

    def search() -> None:
        window.sidebar.quantity.search.setFocus()
        window.sidebar.quantity.search.selectAll()

    menu = window.menuBar().addMenu("&File")
    add(menu, "&Open model…", "Ctrl+O", files.browse_model)
    recent = menu.addMenu("Open &recent")
    recent.aboutToShow.connect(list_recent)
    commands["Open recent"] = recent.menuAction()
    menu.addSeparator()
    add(menu, "Save &figure…", "Ctrl+S", files.save_figure)
    menu.addSeparator()
    add(menu, "&Quit", "Ctrl+Q", window.close)

    menu = window.menuBar().addMenu("&View")
    add(menu, "&Find a quantity", "Ctrl+F", search)
    add(menu, "Cancel &work", "Esc", workspace.cancel)
    menu.addSeparator()
    switch(menu, "&Coastlines", "", "coastlines")
    switch(menu, "&Graticule", "", "graticule")
    return commands
