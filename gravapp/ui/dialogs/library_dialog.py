"""The model library: find a model, download it if need be, and open it."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QProgressBar, QSizePolicy, QWidget

from gravapp.api.library import Listing, Status, body_order, listings, remove_download, run_download
from gravapp.engine.errors import InputError
from gravapp.scenes.recent_models import RecentModels
from gravapp.scenes.state import ModelSource
from gravapp.scenes.terrains import TerrainSource
from gravapp.ui.widgets import STRETCH, Choice, Message, Text, button, column, heading, holding, row
from gravapp.ui.workspace import Workspace

from .library_table import LibraryTable

_BAR_STEPS = 1000
_SIZE_IN_LINES = (50, 36)
_DETAIL_LINES = 7.5
_KEYS_OF_THE_TABLE = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Scope(StrEnum):
    ALL = "Everything"
    READY = "On this computer"
    RECENT = "Recently opened"
    ONLINE = "To download"


class LibraryDialog(QDialog):
    """Only its Download button uses the network. A download goes on if the dialog is closed."""

    def __init__(self, parent: QWidget, workspace: Workspace, recent: RecentModels) -> None:
        super().__init__(parent)
        self.setWindowTitle("Model library")
        self._workspace = workspace
        self._recent = recent
        self._listings: list[Listing] = []
        self._openers: dict[str, Callable[[], object]] = {}  # for a model that a session is waiting for
        self._waiting_shape: tuple[str, TerrainSource] | None = None  # with the model that it waits for
        workspace.model_opened.connect(self._lay_waiting_shape)
        self._needed = ""  # it counts as not downloaded, even where a damaged file is there
        self._downloading = ""
        self._downloads = workspace.channel("download")
        self._downloads.activity.connect(self._show_progress)

        self.search = QLineEdit(placeholderText="Search by name, body, year, degree or author", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the library")
        self.search.textChanged.connect(lambda: self._filter())
        self.body: Choice[str | None] = Choice({}, "List only this body's models", lambda _: self._filter())
        scopes = {scope: scope.value for scope in Scope}
        self.scope = Choice(scopes, "List only what is here, or to be had", lambda _: self._filter())
        self.table = LibraryTable()
        self.table.currentItemChanged.connect(lambda: self._show_selected())
        self.table.itemDoubleClicked.connect(lambda: self._open())
        self.title = heading("")
        self.details = Text()
        self.message = Message()
        self.task = Text()
        self.bar = QProgressBar(textVisible=False)
        self.canceller = button("Cancel", "Stop the download, and keep nothing of it", self._downloads.cancel)
        self.remover = button("Remove", "", self._remove)
        self.comparer = button("Compare", "Compare the open model with this one", self._compare)
        self.downloader = button("Download", "Fetch this file over the network, and check it", self._download)
        self.opener = button("Open", "Show this model; a shape becomes the terrain", self._open)
        self.opener.setDefault(True)
        self._lay_out()
        workspace.model_opened.connect(self._show_buttons)

    def _lay_out(self) -> None:
        """Nothing moves when a message or the progress bar appears."""
        line = self.fontMetrics().height()
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        about = holding(column(self.title, self.details, STRETCH, self.message))
        about.setFixedHeight(round(_DETAIL_LINES * line))
        self.task.setWordWrap(False)
        self.bar.setMinimumWidth(6 * line)
        self._progress = holding(row(self.task, self.bar, self.canceller))
        self._progress.hide()
        closer = button("Close", "A download goes on meanwhile", self.reject)
        buttons = row(self._progress, STRETCH, self.remover, self.comparer, self.downloader, self.opener, closer)
        layout = column(row(self.search, self.body, self.scope), self.table, about, buttons)
        layout.setContentsMargins(12, 12, 12, 12)
        layout.setSpacing(8)
        self.setLayout(layout)
        width, height = _SIZE_IN_LINES
        self.resize(width * line, height * line)
        self.resize(self.size().boundedTo(self.screen().availableSize()))

    def present(self) -> None:
        self._openers = {}
        self._reload()
        self.show()
        self.raise_()
        self.activateWindow()
        self.search.setFocus()
        self.search.selectAll()

    def offer(self, name: str, reason: str, then: Callable[[], object]) -> None:
        """For a model that something needs, and that is absent or damaged. Opening it calls `then`."""
        self._needed = name
        self.search.setText(name)
        self.body.show_key(None)
        self.scope.show_key(Scope.ALL)
        self.present()
        self._openers = {name: then}
        self.table.select(name)
        self.message.say(reason, is_error=False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrows move through the table while the search is being typed."""
        if event.key() in _KEYS_OF_THE_TABLE and self.focusWidget() is self.search:
            self.table.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _reload(self) -> None:
        self._listings = listings(self._recent.own_files())
        chosen = self.body.key() if self.body.keys else None
        bodies = sorted({listing.body for listing in self._listings}, key=body_order)
        self.body.set_options({None: "All bodies", **{body: body.capitalize() for body in bodies}})
        self.body.show_key(chosen if chosen in bodies else None)
        self._filter()

    def _filter(self) -> None:
        if not self._listings:
            return
        body = self.body.key()
        of_body = (listing for listing in self._in_scope() if body in (None, listing.body))
        self.table.show_listings([listing for listing in of_body if listing.matches(self.search.text())])
        self._show_selected()

    def _in_scope(self) -> list[Listing]:
        match self.scope.key():
            case Scope.READY:
                return [listing for listing in self._listings if listing.is_ready]
            case Scope.ONLINE:
                return [listing for listing in self._listings if listing.status == Status.ONLINE]
            case Scope.RECENT:
                by_source = {listing.source: listing for listing in self._listings}
                return [by_source[source] for source in self._recent.sources if source in by_source]
        return self._listings

    def _show_selected(self) -> None:
        listing = self.table.selected
        self.message.say("")
        if listing is None:
            self.title.setText("Nothing matches")
            self.details.setText("Try fewer words, or another body. A file of your own opens with File > Open model.")
        else:
            self.title.setText(" · ".join(filter(None, (listing.name, listing.credit))))
            self.details.setText(f"{listing.about}\n{listing.whereabouts}")
        self._show_buttons()

    def _show_buttons(self) -> None:
        listing = self.table.selected
        status = None if listing is None else listing.status
        if listing is not None and listing.source == self._needed:
            status = Status.ONLINE
        self.downloader.setVisible(status == Status.ONLINE)
        self.downloader.setEnabled(not self._downloads.busy)
        self.opener.setVisible(status != Status.ONLINE)
        self.opener.setEnabled(listing is not None and listing.is_ready and status != Status.ONLINE)
        self.comparer.setVisible(listing is not None and self._is_comparable(listing))
        self.remover.setVisible(status in (Status.DOWNLOADED, Status.OWN_FILE))
        if status == Status.OWN_FILE:
            self.remover.setText("Forget")
            self.remover.setToolTip("Take it off this list. The file stays")
        else:
            self.remover.setText("Remove")
            self.remover.setToolTip("Delete the downloaded file")

    def _is_comparable(self, listing: Listing) -> bool:
        model = self._workspace.first_model
        if model is None or not listing.is_ready or listing.content != "gravity":
            return False
        return listing.body == model.body and listing.source != self._workspace.state.field.model.name

    def _show_progress(self) -> None:
        downloads = self._downloads
        self._progress.setVisible(downloads.busy)
        self.task.setText(self._downloading)
        self.bar.setMaximum(_BAR_STEPS if downloads.fraction else 0)  # a maximum of 0 shows a bar that sways
        self.bar.setValue(round(_BAR_STEPS * downloads.fraction))
        self.downloader.setEnabled(not downloads.busy)

    def _download(self) -> None:
        listing = self.table.selected
        assert listing is not None
        self._downloading = listing.name
        self.message.say("")
        self.table.setFocus()  # the button is about to be disabled, and Space must not land on Close
        self._downloads.submit(
            f"Downloading {listing.name}",
            work=partial(run_download, listing.name),
            done=lambda _: self._downloaded(listing),
            failed=self._not_downloaded,
        )

    def _downloaded(self, listing: Listing) -> None:
        if listing.source == self._needed:
            self._needed = ""
        if self.scope.key() == Scope.ONLINE and self.table.selected == listing:  # or it would vanish unopened
            self.scope.show_key(Scope.ALL)
        self._show_change_of_files()
        self._workspace.said.emit(f"{listing.name} is downloaded.")

    def _not_downloaded(self, error: InputError) -> None:
        if not self.isVisible():
            self.show()
        self.message.say(str(error))

    def _remove(self) -> None:
        listing = self.table.selected
        assert listing is not None
        if listing.status == Status.OWN_FILE:
            self._recent.forget(listing.source)
        elif not self.message.guard(partial(remove_download, listing.name)):
            return
        self._show_change_of_files()

    def _show_change_of_files(self) -> None:
        self._reload()
        self._workspace.settings_changed.emit()  # the window's own lists of models follow

    def _compare(self) -> None:
        listing = self.table.selected
        assert listing is not None
        self._workspace.edit(field={"other": ModelSource(listing.source)})
        self.accept()

    def _open(self) -> None:
        listing = self.table.selected
        if listing is None or not self.opener.isEnabled():
            return
        if listing.source in self._openers:
            self._openers[listing.source]()
        elif listing.content == "gravity":
            self._workspace.open_model(ModelSource(listing.source))
        elif not self.message.guard(partial(self._open_shape, listing)):
            return
        self.accept()

    def _open_shape(self, shape: Listing) -> None:
        """As the terrain. If another body is on show, a model of the shape's own comes with it."""
        workspace = self._workspace
        terrain = TerrainSource(shape.source)
        if workspace.first_model is not None and workspace.first_model.body == shape.body:
            if workspace.state.field.terrain == terrain:  # it may have been missing, so it is read afresh
                workspace.edit(field={"terrain": None})
            workspace.edit(field={"terrain": terrain})
            return
        at_hand = [listing for listing in self._listings if listing.is_ready and listing.content == "gravity"]
        field = next((listing for listing in at_hand if listing.body == shape.body), None)
        if field is None:
            raise InputError(f"A shape lies under a gravity model. Download one of {shape.body.capitalize()} first.")
        self._waiting_shape = (field.source, terrain)
        workspace.open_model(ModelSource(field.source))

    def _lay_waiting_shape(self) -> None:
        """Only once the model is open, since a change of body takes the terrain away."""
        if self._waiting_shape is not None:
            model_name, terrain = self._waiting_shape
            self._waiting_shape = None
            if self._workspace.state.field.model.name == model_name:
                self._workspace.edit(field={"terrain": terrain})
