"""Opening models, points, grids, sessions and lessons, and asking for what a model lacks."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from gravapp.api.load import MissingFile
from gravapp.engine.errors import InputError
from gravapp.io import library
from gravapp.io.library.store import NotDownloaded
from gravapp.io.models.constants import MissingConstants
from gravapp.io.series.bundled import EXAMPLE_SERIES
from gravapp.io.series.reading import NoMonths
from gravapp.scenes.file_kinds import FileKind, identify
from gravapp.scenes.linked_files import NetworkPaths
from gravapp.scenes.loading import SourceError, with_mended_source
from gravapp.scenes.preferences import Preferences
from gravapp.scenes.recent_models import RecentModels
from gravapp.scenes.series.loading import open_series
from gravapp.scenes.sessions import Lesson
from gravapp.scenes.state import ModelSource, PointSource, SeriesState, ViewState
from gravapp.ui.dialogs.constants_dialog import ConstantsDialog
from gravapp.ui.dialogs.library_dialog import LibraryDialog
from gravapp.ui.dialogs.network_question import ask_about_network
from gravapp.ui.workspace import Workspace

from .overlaying import Overlayer
from .prompt import FilePrompt


class Opener(QObject):
    """Models and sessions go into the workspace. The rest is announced, for whichever widget shows it."""

    points_opened = Signal()
    series_opened = Signal()
    grid_opened = Signal(Path)
    terrain_opened = Signal(Path)
    values_opened = Signal(Path)  # a table or a grid, to compare with
    lesson_opened = Signal(Lesson)

    def __init__(self, workspace: Workspace, prompt: FilePrompt, preferences: Preferences) -> None:
        super().__init__(prompt)
        self.asks_for_moved_files = True
        self.asks_about_network = True  # or else refuses
        self.overlayer = Overlayer(workspace, prompt)
        self._workspace = workspace
        self._prompt = prompt
        self._preferences = preferences
        self._recent_models = RecentModels(preferences.folder)
        self._channel = workspace.channel("open")
        workspace.model_opened.connect(self._remember_model)
        workspace.model_failed.connect(self.offer_remedy)

    @cached_property
    def library(self) -> LibraryDialog:
        return LibraryDialog(self._prompt.window, self._workspace, self._recent_models)

    def show_library(self) -> None:
        self.library.present()

    def browse(self, title: str) -> None:
        self._prompt.ask_to_open(title, self.open)

    def browse_model(self) -> None:
        self._prompt.ask_to_open("Open a model", self.open_model)

    def browse_other_model(self) -> None:
        def compare_with(path: Path) -> None:
            self._workspace.edit(field={"other": ModelSource(str(path))})

        self._prompt.ask_to_open("Open a model to compare with", compare_with)

    def browse_terrain(self) -> None:
        self._prompt.ask_to_open("Open an elevation grid or a shape model", self.terrain_opened.emit)

    def browse_points(self) -> None:
        self._prompt.ask_to_open("Open a table of points", self.open_points)

    def browse_values(self) -> None:
        self._prompt.ask_to_open("Open a table or grid of values to compare", self.values_opened.emit)

    def open(self, path: Path, allowed: tuple[str, ...] = ()) -> None:
        """Whatever it holds. `allowed` are the network paths in it that the user has agreed to."""
        self._prompt.message.say("")
        self._channel.submit(
            "Opening",
            work=partial(identify, path, allowed=allowed),
            done=partial(self._open_identified, path),
            failed=self._not_opened,
        )

    def open_dropped(self, paths: Sequence[Path]) -> None:
        """Several files are a series. If none of them is a month, the first is opened, as a model with its label."""

        def not_a_series(error: InputError) -> None:
            if isinstance(error, NoMonths):
                self.open(paths[0])
            else:
                self._prompt.fail(error)

        if len(paths) == 1:
            self.open(paths[0])
        else:
            self._read_series(tuple(str(path.absolute()) for path in paths), failed=not_a_series)

    def browse_series_folder(self) -> None:
        self._prompt.ask_for_folder("Open a folder of monthly solutions", lambda path: self.open_series([path]))

    def browse_series_files(self) -> None:
        self._prompt.ask_for_files("Open months, an archive of them, or a model that varies in time", self.open_series)

    def open_series(self, paths: Sequence[Path]) -> None:
        self._read_series(tuple(str(path.absolute()) for path in paths), failed=self._prompt.fail)

    def open_example_series(self) -> None:
        self._read_series((EXAMPLE_SERIES,), failed=self._prompt.fail)

    def _read_series(self, files: tuple[str, ...], failed: Callable[[InputError], object]) -> None:
        self._prompt.message.say("")
        self._channel.submit(
            "Reading the months", work=partial(open_series, files), done=self._show_series, failed=failed
        )

    def _show_series(self, series: SeriesState) -> None:
        self._workspace.edit(tab="Series", series=series)
        self._ensure_model()
        self.series_opened.emit()
        if len(series.files) == 1 and series.files[0] != EXAMPLE_SERIES:
            self._preferences.remember(series.files[0])

    def _not_opened(self, error: InputError) -> None:
        if isinstance(error, NetworkPaths) and self.asks_about_network:
            ask_about_network(
                self._prompt.window,
                error,
                agreed=partial(self.open, error.document, error.paths),
                declined=partial(self._prompt.fail, error),
            )
        else:
            self._prompt.fail(error)

    def _open_identified(self, path: Path, content: FileKind | ViewState | Lesson) -> None:
        if isinstance(content, ViewState):
            self._workspace.restore(content)
            self._preferences.remember(str(path.absolute()))
        elif isinstance(content, Lesson):
            self.lesson_opened.emit(content)
            self._preferences.remember(str(path.absolute()))
        elif content == "series":
            self.open_series([path])
        elif content == "model":
            self.open_model(path)
        elif self._workspace.state.tab == "Compare":
            self.values_opened.emit(path)
        elif content == "outlines":
            self.overlayer.add(path)
            self._ensure_model()
        elif content == "points":
            self.open_points(path)
            self._ensure_model()
        else:
            self.grid_opened.emit(path)
            self._ensure_model()

    def _ensure_model(self) -> None:
        """Points or a grid may be the first thing opened, and need a model under them."""
        if self._workspace.model is None and not self._workspace.loading.busy:
            self._workspace.restore(self._workspace.state)

    def open_model(self, path: Path) -> None:
        self._workspace.open_model(ModelSource(str(path.absolute())))

    def open_points(self, path: Path) -> None:
        self._show_points(PointSource(str(path.absolute())))

    def paste_points(self) -> None:
        text = QGuiApplication.clipboard().text()
        if text.strip():
            self._show_points(PointSource("pasted table", text))
        else:
            self._prompt.message.say("The clipboard holds no table.")

    def _show_points(self, source: PointSource) -> None:
        self._workspace.edit(tab="Map", map={"points": source})
        self.points_opened.emit()

    def _remember_model(self) -> None:
        name = self._workspace.state.field.model.name
        is_latest = self._preferences.recent[:1] == [name]
        if not library.known_name(name) and not is_latest:
            self._preferences.remember(name)
        assert self._workspace.first_model is not None
        self._recent_models.remember(name, self._workspace.first_model)

    def offer_remedy(self, error: InputError, wanted: ViewState) -> None:
        """Asks for a model's missing or bad constants, its new place or its download, and tries again."""
        if not isinstance(error, SourceError):
            return
        has_moved = isinstance(error.cause, MissingFile)

        def retry(mended: ModelSource) -> None:
            self._workspace.restore(with_mended_source(wanted, error.source, mended), is_whole=has_moved)

        if isinstance(error.cause, MissingConstants):
            ConstantsDialog(
                self._prompt.window,
                error.source,
                problem=error.cause.problem,
                constants=dict.fromkeys(error.cause.names),
                is_earth=error.cause.is_earth,
                retry=retry,
            )
        elif isinstance(error.cause, NotDownloaded) and self.asks_for_moved_files:
            missing = error.cause
            self.library.offer(missing.entry.name, missing.problem, then=partial(self._workspace.restore, wanted))
        elif has_moved and self.asks_for_moved_files:
            title = f"{os.path.basename(error.source.name)} has moved. Where is it now?"
            self._prompt.ask_to_open(title, lambda path: retry(replace(error.source, name=str(path))))
