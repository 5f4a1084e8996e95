"""Controls tied to one value of the view state, named by a path such as "poles.cap"."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from PySide6.QtWidgets import QCheckBox

from gravapp.engine.summation.methods import METHODS
from gravapp.ui.workspace import Workspace

from .controls import Choice, Entry
from .message import Message

Value = TypeVar("Value")


def watch(workspace: Workspace, refresh: Callable[[], object], *, follows_view: bool = False) -> None:
    """Calls `refresh` now, and after every change; after a mere pan or zoom, only if it `follows_view`."""
    signal = workspace.changed if follows_view else workspace.settings_changed
    signal.connect(refresh)
    refresh()


def state_choice(workspace: Workspace, path: str, options: Mapping[Value, str], tip: str) -> Choice[Value]:
    choice = Choice(options, tip, lambda key: workspace.set_value(path, key))
    watch(workspace, lambda: choice.show_key(workspace.state.value_at(path)))
    return choice


def state_switch(workspace: Workspace, path: str, title: str, tip: str) -> QCheckBox:
    box = QCheckBox(title)
    box.setToolTip(tip)
    box.clicked.connect(lambda checked: workspace.set_value(path, checked))
    watch(workspace, lambda: box.setChecked(workspace.state.value_at(path)))
    return box


def state_entry(
    workspace: Workspace,
    path: str,
    *,
    parse: Callable[[str], Value],
    show: Callable[[Value], str],
    tip: str,
    message: Message,
) -> Entry:
    def value_as_text() -> str:
        return show(workspace.state.value_at(path))

    def entered(text: str) -> None:
        workspace.set_value(path, parse(text))
        entry.setText(value_as_text())

    entry = Entry(tip, entered, message)
    watch(workspace, lambda: entry.show_text(value_as_text()))
    return entry


def method_choice(workspace: Workspace) -> Choice[str]:
    titles: dict[str, str] = {name: method.title for name, method in METHODS.items()}
    choice = state_choice(workspace, "field.method", titles, "How the series is summed")
    for name, method in METHODS.items():
        choice.set_item_tip(name, method.summary)
    return choice
