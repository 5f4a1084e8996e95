"""The Map tab."""

from PySide6.QtWidgets import QCheckBox

from gravapp.drawing.formatting import format_value
from gravapp.drawing.maps.colours import COLOUR_MAPS, ColourChoice
from gravapp.drawing.maps.scales import SCALE_TITLES, ScaleKind
from gravapp.engine.errors import InputError
from gravapp.io.text.values import parse_number
from gravapp.scenes.tabs.map import build, used_part
from gravapp.ui.widgets import STRETCH, Entry, button, row, state_choice, watch
from gravapp.ui.workspace import Workspace

from .profile import ProfileTab
from .projection_control import ProjectionControl
from .sweep_bar import SweepBar
from .tab import PageTab

_SCALE_TIPS: dict[ScaleKind, str] = {
    "linear": "Even, and clipped where the bar ends in a point",
    "logarithmic": "Weak and strong signals together; linear close to zero",
    "equalised": "Each colour covers as much of the map",
    "stepped": "Bands between round values",
}


def _colour_titles() -> dict[ColourChoice, str]:
    titles: dict[ColourChoice, str] = {"auto": "Automatic"}
    for name, colour_map in COLOUR_MAPS.items():
        titles[name] = colour_map.title
    return titles


class MapTab(PageTab):
    title = "Map"
    tip = "The quantity over any region"
    hint = "Wheel zooms · drag pans · Shift+drag frames a region · Ctrl+drag draws a profile · click gives exact values"
    navigable = True
    table_below = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, build, used_part)
        self.projection = ProjectionControl(workspace, self.message)
        self.colours = state_choice(workspace, "style.colours", _colour_titles(), "The colour map")
        self.colours.setMaximumWidth(170)
        self.scale = state_choice(workspace, "style.scale", SCALE_TITLES, "How values are spread over the colours")
        for kind, tip in _SCALE_TIPS.items():
            self.scale.set_item_tip(kind, tip)
        self.tools = button("Tools", "Shading, contours, arrows, profiles, orbits, tensor sheets and sweeps")
        self.low_limit = self._limit_entry("The low limit of the colours")
        self.high_limit = self._limit_entry("The high limit of the colours")
        self.lock = QCheckBox("Lock")
        self.lock.setToolTip("Keep these colour limits while the view changes")
        self.lock.clicked.connect(self._lock_limits)
        look = (self.projection, self.colours.shrinkable(7), self.scale.shrinkable(6), self.tools)
        layout = self.lay_out(row(*look, STRETCH, self.low_limit, "to", self.high_limit, self.lock))

        self.profile = ProfileTab(workspace)
        self.profile.hovered.connect(self.hovered)
        self.profile.hide()
        self.sweep = SweepBar(self)
        layout.insertWidget(1, self.sweep)
        layout.setStretchFactor(self.body, 3)
        layout.addWidget(self.profile, stretch=2)
        self.shown.connect(self._page_shown)
        watch(workspace, self._refresh_controls)

    def _limit_entry(self, tip: str) -> Entry:
        entry = Entry(tip, lambda _: self._use_typed_limits(), self.message)
        entry.setMinimumWidth(self.fontMetrics().horizontalAdvance("−0000.0"))
        entry.setMaximumWidth(80)
        return entry

    @property
    def is_settled(self) -> bool:
        return super().is_settled and (not self.profile.isVisible() or self.profile.is_settled)

    def _lock_limits(self, locked: bool) -> None:
        picture = self.first_picture()
        self.workspace.edit(map={"limits": picture.limits if locked and picture else None})
        self._refresh_controls()

    def _use_typed_limits(self) -> None:
        low = parse_number(self.low_limit.text())
        high = parse_number(self.high_limit.text())
        least_range = 1e-13 * max(abs(low), abs(high), 1e-200)  # any narrower, and ticks cannot be told apart
        if not least_range < high - low <= 1e300:
            raise InputError(f"The low limit ({low:g}) must be below the high one ({high:g}).")
        self.workspace.edit(map={"limits": (low, high)})

    def _page_shown(self) -> None:
        picture = self.first_picture()
        assert picture is not None
        self.workspace.set_bounds(picture.bounds)
        if self.page is not None and not self.page.is_preview:
            self.workspace.map_finished.emit()
        self._refresh_controls()

    def _refresh_controls(self) -> None:
        state = self.workspace.state
        self.profile.setVisible(state.profile.kind is not None)
        self.caption.setVisible(state.profile.kind is None)
        for control in (self.low_limit, self.high_limit, self.lock):
            control.setEnabled(not state.map.sheet)
        self.lock.setChecked(state.map.limits is not None)
        limits = self.colour_limits()
        if limits is not None:
            low, high = limits
            precision = (high - low) / 500
            self.low_limit.show_text(format_value(low, precision))
            self.high_limit.show_text(format_value(high, precision))

    def colour_limits(self) -> tuple[float, float] | None:
        """The locked ones, or else those that the map has found for itself."""
        locked = self.workspace.state.map.limits
        picture = self.first_picture()
        if locked is None and picture is not None:
            return picture.limits
        return locked
