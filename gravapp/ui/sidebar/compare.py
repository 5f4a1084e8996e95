"""Comparing with a second model, and filters."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from gravapp.engine.errors import InputError, whole_number
from gravapp.engine.models.model import MAX_DEGREE, StatedKind, epoch_label
from gravapp.io import library
from gravapp.io.models.epochs import parse_epoch
from gravapp.io.text.values import format_length, parse_length, parse_number
from gravapp.scenes.heeded import Control, heeded
from gravapp.scenes.state import ModelSource
from gravapp.ui.widgets import Choice, Entry, Message, state_choice, state_entry, watch
from gravapp.ui.workspace import Workspace

from .kind import KindChoice, kind_is_open
from .stated_tides import StatedTides

_OtherModel = ModelSource | Literal["browse"] | None
_MODES = {False: "Difference", True: "Side by side"}


def _is_off(text: str) -> bool:
    return text.strip().lower() in ("", "off", "none")


def _parse_smoothing(text: str) -> float:
    if _is_off(text):
        return 0.0
    half_width = parse_length(text)
    if half_width < 0:
        raise InputError("The half width cannot be negative.")
    return half_width


def _format_smoothing(half_width: float) -> str:
    return format_length(half_width) if half_width else "off"


def _parse_taper(text: str) -> int | None:
    return None if _is_off(text) else whole_number("The degree", parse_number(text))


def _format_taper(degree: int | None) -> str:
    return "off" if degree is None else str(degree)


def _parse_order(text: str) -> int | None:
    if _is_off(text) or text.strip().lower() == "all":
        return None
    return min(whole_number("The order", parse_number(text)), MAX_DEGREE)


def _format_order(order: int | None) -> str:
    return "all" if order is None else str(order)


class ComparePanel(QWidget):
    browse_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.message = Message()
        self.other: Choice[_OtherModel] = Choice({}, "A second model, or the same one at another epoch", self._choose)
        self.epoch = Entry("The second model's epoch, such as 2005-01-01", self._set_epoch, self.message)
        self.stated_tides = StatedTides(workspace)
        self.kind = KindChoice(self._set_kind)
        self.mode = state_choice(workspace, "field.side_by_side", _MODES, "Subtract it, or show two linked maps")
        self.smoothing = state_entry(
            workspace,
            "field.smoothing",
            parse=_parse_smoothing,
            show=_format_smoothing,
            tip="Smooth with a Gaussian of this half width, such as 300 km",
            message=self.message,
        )
        self.taper = state_entry(
            workspace,
            "field.taper",
            parse=_parse_taper,
            show=_format_taper,
            tip="Fade the series out from this degree, against the ripples of a sharp cut",
            message=self.message,
        )
        self.max_order = state_entry(
            workspace,
            "field.max_order",
            parse=_parse_order,
            show=_format_order,
            tip="Leave out the orders above this; 0 keeps only the zonal harmonics",
            message=self.message,
        )
        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.addRow("With", self.other.shrinkable())
        self.form.addRow("At epoch", self.epoch)
        self.form.addRow("Its tides", self.stated_tides.shrinkable())
        self.form.addRow("It holds", self.kind)
        self.form.addRow("Show", self.mode.shrinkable())
        self.form.addRow("Gaussian", self.smoothing)
        self.form.addRow("Gentle cut", self.taper)
        self.form.addRow("Orders to", self.max_order)
        self.form.addRow(self.message)
        workspace.model_failed.connect(self._refresh)
        watch(workspace, self._refresh)

    def _choose(self, other: _OtherModel) -> None:
        if other == "browse":
            self.browse_requested.emit()
        else:
            self._workspace.edit(field={"other": other})
        self._refresh()  # the list names the model in use until the new one has loaded

    def _set_epoch(self, text: str) -> None:
        parse_epoch(text)  # refuses bad text here, beside the entry
        other = self._workspace.state.field.other
        if other is not None:
            self._workspace.edit(field={"other": replace(other, epoch=text.strip())})

    def _set_kind(self, kind: StatedKind | None) -> None:
        other = self._workspace.state.field.other
        if other is not None:
            self._workspace.edit(field={"other": replace(other, kind=kind)})

    def _options(self) -> dict[_OtherModel, str]:
        field = self._workspace.state.field
        first_model = self._workspace.first_model
        options: dict[_OtherModel, str] = {None: "Nothing"}
        if first_model is not None and (epoch := epoch_label(first_model)):
            options[replace(field.model, epoch=epoch)] = "Itself, at a fixed epoch"
        for name in library.ready_models():
            options[ModelSource(name)] = name
        if field.other is not None:
            options.setdefault(field.other, Path(field.other.name).name)
        options["browse"] = "A file…"
        return options

    def _refresh(self) -> None:
        compared = self._workspace.compared
        self.other.set_options(self._options())
        other = self._workspace.state.field.other
        self.other.show_key(other)
        if other is not None and compared:
            self.kind.show_source(other, compared[1])
        self.form.setRowVisible(self.kind, kind_is_open(other))
        epoch = epoch_label(compared[1]) if compared else ""
        self.epoch.show_text(epoch)
        self.form.setRowVisible(self.epoch, bool(epoch))
        field = self._workspace.state.field
        can_state_tides = False
        if compared and field.other is not None and field.other.name != field.model.name:
            can_state_tides = self.stated_tides.show_source(field.other, compared[1])
        self.form.setRowVisible(self.stated_tides, can_state_tides)
        self.form.setRowVisible(self.mode, bool(compared))
        controls = heeded(self._workspace.state)
        self.form.setRowVisible(self.smoothing, Control.FILTERS in controls)
        self.form.setRowVisible(self.taper, Control.FILTERS in controls)
        self.form.setRowVisible(self.max_order, Control.ORDERS in controls)
