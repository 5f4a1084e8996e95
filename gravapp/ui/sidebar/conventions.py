"""Ellipsoid, tides, axes, method and degree 0."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QFormLayout, QWidget

from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import NAMED, Ellipsoid, form_factor
from gravapp.engine.geodesy.frames import FRAMES, UPS
from gravapp.engine.models.model import TideSystem
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.summation.legendre.recursions import RECURSIONS
from gravapp.engine.summation.methods import METHODS
from gravapp.io.text.values import parse_fraction, parse_length
from gravapp.scenes.heeded import Control, heeded
from gravapp.scenes.relevance import up_matters
from gravapp.ui.widgets import Choice, Entry, Message, method_choice, state_choice, state_switch, watch
from gravapp.ui.workspace import Workspace

from .stated_tides import StatedTides, holds_permanent_tide, tide_options


class _Constant(NamedTuple):
    label: str
    tip: str


_CONSTANTS = {
    "semimajor_axis": _Constant("a [m]", "Semi-major axis"),
    "flattening": _Constant("f", "Flattening, such as 1/298.257. Of f and J₂, the one typed last defines the shape"),
    "j2": _Constant("J₂", "Form factor, such as 1.08263e-3. Of f and J₂, the one typed last defines the shape"),
    "gm": _Constant("GM [m³/s²]", "Gravitational constant times mass"),
    "omega": _Constant("ω [rad/s]", "Rate of spin"),
}
_CUSTOM = "custom"


def _ellipsoid_options() -> dict[str | None, str]:
    options: dict[str | None, str] = {None: "The model's default"}
    for name in NAMED:
        options[name] = name
    options[_CUSTOM] = "Custom"
    return options


def _format_constant(ellipsoid: Ellipsoid, name: str) -> str:
    if name == "j2":
        return f"{form_factor(ellipsoid):.14g}"
    value = getattr(ellipsoid, name)
    if name == "flattening" and value:
        return f"1/{1 / value:.15g}"
    return f"{value:.15g}"


class ConventionsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._is_given_by_j2 = False
        self.message = Message()
        self.ellipsoid = Choice(
            _ellipsoid_options(), "The reference ellipsoid, which defines U and T", self._choose_ellipsoid
        )
        self.constants = {
            name: Entry(constant.tip, partial(self._use_typed_constants, name), self.message)
            for name, constant in _CONSTANTS.items()
        }
        self.stated_tides = StatedTides(workspace)
        self.tides = Choice(
            tide_options("As in the model"), "Convert the model to another permanent-tide system", self._choose_tides
        )
        self.frame = state_choice(workspace, "field.frame", FRAMES, "The axes of derivatives")
        ups = {up: direction.capitalize() for up, direction in UPS.items()}
        self.up = state_choice(workspace, "field.up", ups, "Where z points, in derivatives and deflections")
        self.method = method_choice(workspace)
        self.recursion = state_choice(workspace, "field.recursion", RECURSIONS, "How the Legendre functions are formed")
        self.zero_degree = state_switch(
            workspace,
            "field.zero_degree",
            title="Degree 0 in T",
            tip="Keep the difference in GM between model and ellipsoid in T, as ICGEM and GrafLab do",
        )

        self.form = QFormLayout(self)
        self.form.setContentsMargins(0, 0, 0, 0)
        self.form.addRow("Ellipsoid", self.ellipsoid.shrinkable())
        for name, constant in _CONSTANTS.items():
            self.form.addRow(constant.label, self.constants[name])
        self.form.addRow(self.message)
        self.form.addRow("File's tides", self.stated_tides.shrinkable())
        self.form.addRow("Tides", self.tides.shrinkable())
        self.form.addRow("Axes", self.frame.shrinkable())
        self.form.addRow("Up", self.up.shrinkable())
        self.form.addRow("Method", self.method.shrinkable())
        self.form.addRow("Recursion", self.recursion.shrinkable())
        self.form.addRow(self.zero_degree)
        workspace.model_failed.connect(self._refresh)
        watch(workspace, self._refresh)

    def _choose_tides(self, system: TideSystem | None) -> None:
        source = self._workspace.state.field.model
        self._workspace.edit(field={"model": replace(source, tide_system=system)})

    def _choose_ellipsoid(self, name: str | None) -> None:
        self.message.guard(lambda: self._use_ellipsoid(name))
        self._refresh()

    def _use_ellipsoid(self, name: str | None) -> None:
        model = self._workspace.model
        if model is None:
            raise InputError("Open a model first.")
        if name == _CUSTOM:  # it starts from the constants now in use
            in_use = self._workspace.state.field.reference_ellipsoid(model)
            custom = Ellipsoid(in_use.semimajor_axis, in_use.flattening, in_use.gm, in_use.omega)
            self._workspace.edit(field={"ellipsoid": custom})
        else:
            Settings(ellipsoid=name).reference_ellipsoid(model)  # refuses one of another body
            self._workspace.edit(field={"ellipsoid": name})

    def _use_typed_constants(self, changed: str, _: str) -> None:
        if changed in ("flattening", "j2"):
            self._is_given_by_j2 = changed == "j2"
        typed = {name: entry.text() for name, entry in self.constants.items()}
        semimajor_axis = parse_length(typed["semimajor_axis"])
        gm = parse_fraction(typed["gm"])
        omega = parse_fraction(typed["omega"])
        if self._is_given_by_j2:
            ellipsoid = Ellipsoid.from_j2(semimajor_axis, parse_fraction(typed["j2"]), gm, omega)
        else:
            ellipsoid = Ellipsoid(semimajor_axis, parse_fraction(typed["flattening"]), gm, omega)
        self._workspace.edit(field={"ellipsoid": ellipsoid})

    def _refresh(self) -> None:
        field = self._workspace.state.field
        model = self._workspace.model
        default_title = "Default"
        if model is not None:
            default_title += f" ({Settings().reference_ellipsoid(model).name})"
        self.ellipsoid.setItemText(0, default_title)
        if isinstance(field.ellipsoid, Ellipsoid):
            self.ellipsoid.show_key(_CUSTOM)
            for name, entry in self.constants.items():
                entry.show_text(_format_constant(field.ellipsoid, name))
        else:
            self.ellipsoid.show_key(field.ellipsoid)
        self._refresh_tides()
        self._show_heeded_rows()

    def _show_heeded_rows(self) -> None:
        state = self._workspace.state
        controls = heeded(state)
        has_ellipsoid = Control.ELLIPSOID in controls
        self.form.setRowVisible(self.ellipsoid, has_ellipsoid)
        for entry in self.constants.values():
            self.form.setRowVisible(entry, has_ellipsoid and isinstance(state.field.ellipsoid, Ellipsoid))
        self.form.setRowVisible(self.frame, Control.AXES in controls)
        self.form.setRowVisible(self.up, Control.AXES in controls and up_matters(state))
        self.form.setRowVisible(self.method, Control.METHOD in controls)
        # A tab that takes no method runs several of its own.
        uses_recursion = Control.METHOD not in controls or METHODS[state.field.method].uses_recursion
        self.form.setRowVisible(self.recursion, Control.RECURSION in controls and uses_recursion)
        self.form.setRowVisible(self.zero_degree, Control.ZERO_DEGREE in controls)
        if Control.TIDES not in controls:
            self.form.setRowVisible(self.tides, False)
            self.form.setRowVisible(self.stated_tides, False)

    def _refresh_tides(self) -> None:
        source = self._workspace.state.field.model
        model = self._workspace.first_model
        self.tides.show_key(source.tide_system)
        can_convert = model is not None and holds_permanent_tide(model) and model.tide_system != "unknown"
        self.form.setRowVisible(self.tides, can_convert or source.tide_system is not None)
        self.form.setRowVisible(self.stated_tides, model is not None and self.stated_tides.show_source(source, model))
