"""Opening and saving from the window."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog

from ..engine.errors import InputError
from ..engine.jobs import Run
from ..io import bundled
from ..io.files import atomic
from .state import ModelSource
from .widgets import Message

if TYPE_CHECKING:
    from .window import MainWindow


def save_image(image: QImage, path: Path) -> None:
    with atomic(path) as scratch:
        if not image.save(str(scratch), "PNG"):  # type: ignore[call-overload]
            raise InputError(f"{path}: cannot be written; is the disk full?")


class FileActions:
    def __init__(self, window: "MainWindow") -> None:
        self.window, self.workspace = window, window.workspace
        self.message = Message()
        self._folder = ""
        self._saving = self.workspace.channel("save")
        self.workspace.model_opened.connect(self._remember)

    def _remember(self, source: ModelSource) -> None:
        if not bundled.bundled_name(source.name):
            self.window.preferences.remember(source.name)

    def choose(self, title: str, filters: list[str], chosen: Callable[[Path], object], name: str = "") -> None:
        """Asks for a file to open, or with a suggested `name`, for one to save."""
        dialog = QFileDialog(self.window, title, self._folder)
        dialog.setNameFilters(filters)
        dialog.setFileMode(QFileDialog.FileMode.AnyFile if name else QFileDialog.FileMode.ExistingFile)
        if name:
            dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
            dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(text.rpartition("*.")[2].rstrip(")")))
            dialog.filterSelected.emit(filters[0])
            dialog.selectFile("".join(c if c.isalnum() or c in "-_" else "_" for c in name))

        def accepted() -> None:
            path = Path(dialog.selectedFiles()[0])
            self._folder = str(path.parent)
            self.message.say("")
            chosen(path)

        dialog.accepted.connect(accepted)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def browse_model(self) -> None:
        self.choose("Open a model", ["All files (*)", "Models (*.gfc *.egm)"], self.open)

    def open(self, path: Path) -> None:
        self.workspace.open_model(ModelSource(str(path.absolute())))

    def save(self, path: Path, write: Callable[[Run], Any]) -> None:
        if self._saving.busy:
            self.message.say(f"{path.name} was not saved: another file is being written. Wait for it, or cancel it.")
            return
        self._saving.submit(
            f"Saving {path.suffix}",
            write,
            lambda _: self.workspace.said.emit(f"Saved {path}"),
            lambda error: self.message.say(str(error)),
        )

    def save_figure(self) -> None:
        def chosen(path: Path) -> None:
            image = self.window.view.grid.grab().toImage()
            self.save(path, lambda run: save_image(image, path))

        self.choose("Save the figure", ["PNG image (*.png)"], chosen, self.workspace.state.quantity)
