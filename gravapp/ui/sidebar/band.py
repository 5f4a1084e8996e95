"""Degrees, their cut, and height."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QCheckBox, QLabel, QSizePolicy, QSpinBox, QWidget

from gravapp.engine.errors import InputError
from gravapp.io.text.values import format_length, parse_length
from gravapp.scenes.heeded import BAND, Control, UsableDegrees, heeded, usable_degrees
from gravapp.scenes.relevance import cut_matters, map_ignores_height
from gravapp.scenes.state import Surface
from gravapp.scenes.terrains import has_terrain
from gravapp.ui.widgets import (
    STRETCH,
    Choice,
    Entry,
    Message,
    RangeSlider,
    Text,
    column,
    heading,
    holding,
    row,
    show_number,
    spin_box,
    watch,
)
from gravapp.ui.workspace import Workspace

_SLIDER_STEPS = 2000
_GREATEST_HEIGHT = 1e12  # metres
_HIGHEST_DRAPING = 20e3  # an aircraft keeps its height above the terrain, and a satellite does not
_SURFACES: dict[Surface, str] = {"terrain": "terrain", "ellipsoid": "ellipsoid", "sphere": "sphere"}
_SURFACE_TIP = (
    "What the height counts from. The terrain is the land and the sea's surface. "
    "The sphere has the model's radius, and geocentric latitudes"
)
_CUT_TIP = "Cut the series in ellipsoidal harmonics. A hard cut, in spherical ones, rings towards the poles"


class BandPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.low = spin_box("The lowest degree: raise it to take away the long waves", self._set_lowest)
        self.high = spin_box("The highest degree: lower it to smooth", self._set_highest)
        self.cut = QCheckBox("Ellipsoidal cut")
        self.cut.setToolTip(_CUT_TIP)
        self.cut.clicked.connect(self._set_cut)
        # It comes and goes as the slider is dragged, which must move nothing.
        policy = self.cut.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.cut.setSizePolicy(policy)
        self.reason = Text()
        self.slider = RangeSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _SLIDER_STEPS)
        self.slider.setToolTip("The band of degrees; the scale is stretched at the low end")
        self.slider.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the two boxes serve the keyboard
        self.message = Message()
        self.height_entry = Entry("Such as 250 km or -100 m; a bare number is metres", self._set_height, self.message)
        self.surface: Choice[Surface] = Choice({}, _SURFACE_TIP, self._set_surface)
        # It has the room that the cut leaves, and so moves nothing either.
        self.height_remark = QLabel(alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.height_remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.height_remark.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        last_row = row(self.cut, self.height_remark)
        last_row.setStretchFactor(self.height_remark, 1)
        degrees = row(heading("Degrees"), STRETCH, self.low, "to", self.high)
        self._above = QLabel("above")
        self._degrees = holding(column(degrees, self.slider, self.reason, last_row))
        self._height = holding(row(heading("Height"), self.height_entry, self._above, self.surface))
        self.setLayout(column(self._degrees, self._height, self.message))
        self.slider.valueChanged.connect(self._slid)
        watch(workspace, self._refresh)

    def _set_height(self, text: str) -> None:
        height = self._parse_height(text)
        field = self._workspace.state.field
        model = self._workspace.model
        surface = field.surface
        if model is not None and field.surface_on(model) == "terrain":
            surface = "terrain" if 0 < abs(height) <= _HIGHEST_DRAPING else "auto"
        self._workspace.edit(field={"height": height, "surface": surface})
        self.height_entry.setText(format_length(height))

    def _set_surface(self, surface: Surface) -> None:
        self._workspace.edit(field={"surface": surface})

    def _parse_height(self, text: str) -> float:
        height = parse_length(text)
        model = self._workspace.model
        is_too_deep = model is not None and height < -0.5 * model.radius
        if height > _GREATEST_HEIGHT or is_too_deep:
            raise InputError(f"A height of {format_length(height)} is out of range.")
        return height

    def _usable(self) -> UsableDegrees:
        model = self._workspace.model
        return usable_degrees(self._workspace.state, model.max_degree if model else 0)

    def _position(self, degree: int) -> int:
        return round(_SLIDER_STEPS * (degree / max(self._usable().highest, 1)) ** 0.5)

    def _degree_at(self, position: int, box: QSpinBox) -> int:
        """A handle that has not moved keeps the degree in its box, which its position only approximates."""
        if position == self._position(box.value()):
            return box.value()
        return round(self._usable().highest * (position / _SLIDER_STEPS) ** 2)

    def _slid(self, positions: tuple[int, int]) -> None:
        lowest = self._degree_at(positions[0], self.low)
        highest = self._degree_at(positions[1], self.high)
        self._set_band(min(lowest, highest), highest)

    def _set_lowest(self, degree: int) -> None:
        self._set_band(degree, max(degree, self.high.value()))

    def _set_highest(self, degree: int) -> None:
        self._set_band(min(degree, self.low.value()), degree)

    def _set_band(self, lowest: int, highest: int) -> None:
        """An end that has not moved keeps its setting, of which this tab may use only a part."""
        field = self._workspace.state.field
        usable = self._usable()
        shown_lowest, shown_highest = usable.narrowed(field.nmin, field.nmax)
        nmax = field.nmax
        if highest != shown_highest:
            nmax = highest if highest < usable.highest else None
        nmin = field.nmin
        if lowest != shown_lowest and Control.LOWEST_DEGREE in heeded(self._workspace.state):
            nmin = lowest
        self._workspace.edit(field={"nmin": nmin if nmax is None else min(nmin, nmax), "nmax": nmax})
        self._refresh()

    def _set_cut(self, is_ellipsoidal: bool) -> None:
        self._workspace.edit(field={"cut_choice": "auto" if is_ellipsoidal else "hard"})

    def _refresh(self) -> None:
        field = self._workspace.state.field
        controls = heeded(self._workspace.state)
        usable = self._usable()
        has_lowest = Control.LOWEST_DEGREE in controls
        lowest, highest = usable.narrowed(field.nmin if has_lowest else 0, field.nmax)
        show_number(self.low, lowest, maximum=usable.highest)
        show_number(self.high, highest, maximum=usable.highest)
        self.low.setEnabled(has_lowest)
        self.reason.setText(usable.reason)
        self.reason.setVisible(bool(usable.reason))
        self._degrees.setVisible(bool(controls & BAND))
        self._height.setVisible(Control.HEIGHT in controls)
        self._above.setVisible(Control.SURFACE in controls)
        self.surface.setVisible(Control.SURFACE in controls)
        self.height_entry.show_text(format_length(field.height))
        self.height_remark.setText("This map ignores height" if map_ignores_height(self._workspace.state) else "")
        self._show_surface()
        self.cut.setChecked(field.cut_choice == "auto")
        self.cut.setVisible(cut_matters(self._workspace.state, self._workspace.shown_models))
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setValue((self._position(lowest), self._position(highest)))

    def _show_surface(self) -> None:
        field = self._workspace.state.field
        model = self._workspace.model
        surfaces = dict(_SURFACES)
        shown = None if model is None else field.surface_on(model)
        if self._workspace.state.tab == "Checks" or (model is not None and not has_terrain(field.terrain, model)):
            del surfaces["terrain"]
        self.surface.set_options(surfaces)
        self.surface.show_key("ellipsoid" if shown == "terrain" and shown not in surfaces else shown)
