"""The terrain's file, and what its masses are made of."""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QSpinBox, QWidget

from gravapp.api.terrain import Terrain
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import Region
from gravapp.engine.terrain.building import Zero
from gravapp.io.grids.formats.xyz import ORDER_IS_GUESSED
from gravapp.io.terrain.bundled import TERRAINS
from gravapp.scenes import terrains
from gravapp.scenes.relevance import crust_parts
from gravapp.scenes.state import FieldState
from gravapp.scenes.terrains import TerrainSource
from gravapp.ui.widgets import Choice, Message, as_tooltip, column, heading, holding, row, spin_box
from gravapp.ui.workspace import Workspace


class _Part(NamedTuple):
    label: str
    tip: str
    lowest: int
    highest: int
    step: int
    in_si: float = 1.0
    suffix: str = ""


_PARTS = {
    "density": _Part("Rock", "The density of the relief, in kg/m³", 100, 25000, step=50),
    "water_density": _Part("Sea", "The density of the sea, in kg/m³", 0, 25000, step=25),
    "mantle_density": _Part("Mantle", "The density of the mantle, in kg/m³", 200, 25000, step=50),
    "crust_thickness": _Part("Crust", "The crust's thickness where the relief is 0", 1, 2000, 5, 1000.0, " km"),
}
_UNITS: dict[str | None, str] = {None: "Its own unit", "m": "Metres", "km": "Kilometres", "ft": "Feet"}
_ZEROS: dict[Zero | None, str] = {
    None: "Its usual zero",
    "geoid": "Above the geoid",
    "ellipsoid": "Above the ellipsoid",
    "sphere": "Above the sphere",
    "centre": "Radii",
}
_BUNDLED = "bundled"
_OWN = "own"
_BROWSE = "browse"


class TerrainPanel(QWidget):
    browse_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._channel = workspace.channel("terrain")
        self._prepared: tuple[TerrainSource | None, str] | None = None
        self._goes_there = False
        self.choice: Choice[str] = Choice({}, "The relief: the bundled one, or a file of yours", self._choose)
        self.unit = Choice(_UNITS, "The unit of the file's heights", lambda unit: self._restate(unit=unit))
        self.zero = Choice(_ZEROS, "What the file's heights count from", lambda zero: self._restate(zero=zero))
        self._file_row = holding(row(self.unit.shrinkable(), self.zero.shrinkable()))
        self.latitude_first = QCheckBox("Latitude first")
        self.latitude_first.setToolTip("The file is text without a header, and gives the latitude before the longitude")
        self.latitude_first.clicked.connect(self._choose_order)
        self._is_order_guessed = False
        self.message = Message()
        self.boxes = {name: self._box(name, part) for name, part in _PARTS.items()}
        self._labels = {name: QLabel(part.label) for name, part in _PARTS.items()}
        crust = QGridLayout()
        crust.setSpacing(5)
        for index, name in enumerate(_PARTS):
            line, place = divmod(index, 2)
            crust.addWidget(self._labels[name], line, 2 * place)
            crust.addWidget(self.boxes[name], line, 2 * place + 1)
            crust.setColumnStretch(2 * place + 1, 1)
        title_row = row(heading("Terrain"), self.choice.shrinkable())
        self.setLayout(column(title_row, self._file_row, self.latitude_first, crust, self.message))
        self.hide()
        workspace.map_finished.connect(self._prepare)  # once the first map is up
        workspace.settings_changed.connect(self._refresh)

    def _box(self, name: str, part: _Part) -> QSpinBox:
        box = spin_box(part.tip, partial(self._set_part, name))
        with QSignalBlocker(box):
            box.setRange(part.lowest, part.highest)
        box.setSingleStep(part.step)
        box.setSuffix(part.suffix)
        return box

    def open_file(self, path: Path) -> None:
        """The heights for an integral's input are most likely written as it is, and the view stays on that."""
        state = self._workspace.state
        is_for_integral = state.tab == "Integrals"
        self._goes_there = not is_for_integral
        self._prepared = None
        source = TerrainSource(str(path.absolute()), latitude_first=is_for_integral and state.integrals.latitude_first)
        self._workspace.edit(field={"terrain": source})
        self._prepare()

    def _choose(self, key: str) -> None:
        if key == _BUNDLED:
            self._workspace.edit(field={"terrain": None})
        elif key == _BROWSE:
            self._refresh()
            self.browse_requested.emit()

    def _choose_order(self, latitude_first: bool) -> None:
        self._goes_there = self._workspace.state.tab != "Integrals"
        self._restate(latitude_first=latitude_first)

    def _restate(self, **changes: str | bool | None) -> None:
        self._workspace.edit(field={"terrain": changes})

    def _set_part(self, name: str, value: int) -> None:
        model = self._workspace.model
        assert model is not None
        changes = {name: value * _PARTS[name].in_si}

        def apply() -> None:
            self._workspace.state.edited(field=changes).field.crust(model)  # refuses it here, beside the box
            self._workspace.edit(field=changes)

        self.message.guard(apply)

    def _prepare(self) -> None:
        source = self._workspace.state.field.terrain
        model = self._workspace.first_model
        if model is None or self._prepared == (source, model.body):
            return
        self._prepared = source, model.body
        self.message.say("")
        if terrains.has_terrain(source, model):
            work = partial(terrains.prepare, source, model)
            self._channel.submit("Reading the terrain", work=work, done=self._read, failed=self._failed)

    def _failed(self, error: InputError) -> None:
        source = self._workspace.state.field.terrain
        if source is not None:  # the panel is too narrow for a folder
            self.message.say(str(error).replace(source.path, Path(source.path).name))

    def _read(self, terrain: Terrain | None) -> None:
        if terrain is None:
            return
        self.message.say(" ".join(terrain.warnings), is_error=False)
        self.choice.setToolTip(as_tooltip(" ".join(terrain.notes)))
        self._is_order_guessed = ORDER_IS_GUESSED in terrain.warnings
        self._refresh()
        ground = terrain.ground
        if self._goes_there and not ground.goes_around:
            covered = Region(ground.lons[0], ground.lons[-1], ground.lats[0], ground.lats[-1])
            self._workspace.edit(map={"projection": "auto", "view": covered})
        self._goes_there = False

    def _refresh(self) -> None:
        state = self._workspace.state
        source = state.field.terrain
        model = self._workspace.model
        if model is None:
            return
        parts = crust_parts(state, model)
        may_drape = state.tab in ("Map", "Poles", "Compare")
        self.setVisible((source is not None and may_drape) or parts is not None)
        bundled = TERRAINS.get(model.body)
        options = {_BUNDLED: "None" if bundled is None else bundled.name}
        if source is not None:
            options[_OWN] = Path(source.path).name
            self.unit.show_key(source.unit)
            self.zero.show_key(source.zero)
        elif bundled is not None:
            self.choice.setToolTip(as_tooltip(bundled.note))
        self.choice.set_options(options | {_BROWSE: "From a file…"})
        self.choice.show_key(_BUNDLED if source is None else _OWN)
        self._file_row.setVisible(source is not None)
        self.latitude_first.setChecked(source is not None and source.latitude_first)
        self.latitude_first.setVisible(source is not None and (source.latitude_first or self._is_order_guessed))
        self._show_crust(parts or ())
        if source is not None or self._prepared is not None:
            self._prepare()

    def _show_crust(self, parts: tuple[str, ...]) -> None:
        model = self._workspace.model
        assert model is not None
        try:
            crust = self._workspace.state.field.crust(model)
        except InputError:  # from a session; the map says so
            crust = FieldState().crust(model)
        for (name, box), value in zip(self.boxes.items(), crust, strict=True):
            box.setVisible(name in parts)
            self._labels[name].setVisible(name in parts)
            shown = round(value / _PARTS[name].in_si)
            if box.value() != shown:
                with QSignalBlocker(box):
                    box.setValue(shown)
