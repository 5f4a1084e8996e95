"""Choosing a model, and its card."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gravapp.api.load import model_card
from gravapp.api.model import Model
from gravapp.engine.errors import InputError
from gravapp.engine.models.model import StatedKind, c20_of, epoch_label
from gravapp.io import library
from gravapp.io.library.store import NotDownloaded
from gravapp.io.models.epochs import parse_epoch
from gravapp.io.models.plausibility import doubt_of_constants, is_earth_c20
from gravapp.scenes.labels import tide_label
from gravapp.scenes.loading import SourceError, with_mended_source
from gravapp.scenes.state import ModelSource
from gravapp.ui.dialogs.constants_dialog import ConstantsDialog
from gravapp.ui.widgets import Choice, Entry, Message, Text, as_tooltip, button, column, heading, holding, row
from gravapp.ui.workspace import Workspace

from .kind import KIND_TITLES, KindChoice, kind_is_open

_BROWSE = "browse"


class ModelPanel(QWidget):
    browse_requested = Signal()
    library_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._sources = {name: ModelSource(name) for name in library.MODELS}  # and all that is opened later
        self.choice: Choice[str] = Choice({}, "The gravity model", self._choose)
        self.library = button("Library…", "Find, download and open models", self.library_requested.emit)
        self.card = Text("No model is open yet.")
        self.epoch_message = Message()
        self.epoch = Entry(
            "The epoch of this time-variable model, such as 2010-06-01", self._set_epoch, self.epoch_message
        )
        self._epoch_row = holding(row("Epoch", self.epoch))
        self.constants = button("Constants…", "Replace GM and the radius, without rescaling", self._ask_constants)
        self.kind = KindChoice(self._set_kind)
        self._kind_row = holding(row("Holds", self.kind))
        self.message = Message(dismissible=True)

        first_row = row(heading("Model"), self.choice.shrinkable(), self.library)
        about_the_file = (self.card, self._kind_row, self.constants, self._epoch_row)
        self.setLayout(column(first_row, *about_the_file, self.epoch_message, self.message))
        self.constants.hide()
        self._kind_row.hide()
        self._epoch_row.hide()
        workspace.model_opened.connect(self._opened)
        workspace.model_failed.connect(self._failed)
        workspace.loading.cancelled.connect(self._list_models)
        self._list_models()

    def _choose(self, name: str) -> None:
        if name == _BROWSE:
            self._list_models()
            self.browse_requested.emit()
        else:
            self._workspace.open_model(self._sources[name])

    def _set_epoch(self, text: str) -> None:
        parse_epoch(text)  # refuses bad text here, beside the entry
        source = self._workspace.state.field.model
        self._workspace.edit(field={"model": replace(source, epoch=text.strip())})

    def _ask_constants(self) -> None:
        workspace = self._workspace
        source = workspace.state.field.model
        model = workspace.first_model
        assert model is not None

        def retry(mended: ModelSource) -> None:
            workspace.restore(with_mended_source(workspace.state, source, mended), is_whole=False)

        ConstantsDialog(
            self.window(),
            source,
            problem="these constants replace the file's",
            constants={"gm": model.gm, "radius": model.radius},
            is_earth=is_earth_c20(c20_of(model)),
            retry=retry,
        )

    def _set_kind(self, kind: StatedKind | None) -> None:
        source = self._workspace.state.field.model
        self._workspace.edit(field={"model": replace(source, kind=kind)})

    def _list_models(self) -> None:
        self.choice.set_options({name: Path(name).name for name in self._sources} | {_BROWSE: "From a file…"})
        for name in self._sources:
            bundled = library.MODELS.get(name)
            self.choice.set_item_tip(name, as_tooltip(name if bundled is None else bundled.about))
        is_open = self._workspace.model is not None
        self.choice.show_key(self._workspace.state.field.model.name if is_open else None)
        if (first_model := self._workspace.first_model) is not None:
            source = self._workspace.state.field.model
            self.kind.show_source(source, first_model)
            self._kind_row.setVisible(kind_is_open(source))

    def _failed(self, error: InputError) -> None:
        self._list_models()
        text = str(error)
        if isinstance(error, SourceError) and isinstance(error.cause, NotDownloaded):
            text = error.cause.problem
        elif isinstance(error, SourceError):  # the panel is too narrow for a folder
            text = text.replace(error.source.name, Path(error.source.name).name)
        cause, _, _ = text.partition(". Pass ")  # the rest is advice for scripts
        self.message.say(cause)

    def _opened(self) -> None:
        workspace = self._workspace
        model = workspace.model
        first_model = workspace.first_model
        assert model is not None and first_model is not None
        source = workspace.state.field.model
        self._sources[source.name] = source
        self._list_models()
        self._show_card(model)
        were_given = source.gm is not None or source.radius is not None
        self.constants.setVisible(were_given or bool(doubt_of_constants(first_model.gm, first_model.radius)))
        epoch = epoch_label(first_model)
        self._epoch_row.setVisible(bool(epoch))
        self.epoch.show_text(epoch)
        warnings = [warning for loaded in (*workspace.compared, model) for warning in loaded.warnings]
        self.message.say(" ".join(dict.fromkeys(warnings)), is_error=False)

    def _show_card(self, model: Model) -> None:
        """The gist, with the whole card as its tooltip."""
        card = model_card(model)
        resolution, _, _ = card["Resolution"].partition(" (")
        lines = []
        if model is not self._workspace.first_model:  # a difference, which the list above does not name
            lines.append(model.name)
        lines.append(f"{card['Body']} · degree {card['Degree']} · resolves {resolution}")
        lines.append(f"{KIND_TITLES[model.kind].capitalize()} · GM {card['GM']}")
        lines.append(f"R {card['Radius']} · {tide_label(model)}")
        lines += model.notes
        self.card.setText("\n".join(lines))
        self.card.setToolTip(as_tooltip("\n".join(f"{key}: {value}" for key, value in card.items())))
