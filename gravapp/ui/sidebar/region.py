"""The region, by name or by its limits."""

from functools import partial
from typing import Literal

from PySide6.QtWidgets import QApplication, QWidget

from gravapp.drawing.maps.navigation import suited
from gravapp.drawing.maps.views import SMALLEST_SPAN
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import Region
from gravapp.io.text.values import parse_angle
from gravapp.ui.widgets import Entry, Message, Part, column, heading, row, watch
from gravapp.ui.workspace import Workspace

from .place_search import PlaceSearch

Side = Literal["west", "east", "south", "north"]
_OPPOSITE: dict[Side, Side] = {"west": "east", "east": "west", "south": "north", "north": "south"}


class RegionPanel(QWidget):
    """A typed limit that does not fit the opposite one waits for that to be typed too.

    It is an error only once that has been, or once the user goes on to something else.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._waiting: set[Side] = set()  # typed, and not yet on the map
        self._view = workspace.state.map.view
        self.search = PlaceSearch(workspace)
        self.message = Message()
        self.limits: dict[Side, Entry] = {}
        labelled_limits: list[Part] = []
        for side in _OPPOSITE:
            tip = f"The {side} limit in degrees, such as -27.5 or 27:30"
            self.limits[side] = Entry(tip, partial(self._take_limit, side), self.message)
            self.limits[side].left.connect(self._check_on_leaving)
            labelled_limits += [side[0].upper(), self.limits[side]]
        self.setLayout(column(row(heading("Region"), self.search), row(*labelled_limits), self.message))
        workspace.bounds_changed.connect(self._refresh)
        watch(workspace, self._refresh, follows_view=True)

    def _go_to(self, region: Region) -> None:
        self.message.say("")
        self._waiting.clear()
        projection = suited(self._workspace.state.map.projection, region)
        self._workspace.edit(map={"view": region, "projection": projection})

    def _typed(self, side: Side) -> float:
        is_latitude = side in ("south", "north")
        degrees = parse_angle(self.limits[side].text(), "NS" if is_latitude else "EW")
        largest = 90 if is_latitude else 720
        if abs(degrees) > largest:
            raise InputError(f"the {side} limit {degrees:g}° is outside -{largest}° to {largest}°")
        return degrees

    def _conflict(self, side: Side) -> InputError | None:
        """Between this limit and the opposite one."""
        pair = {side: self._typed(side), _OPPOSITE[side]: self._typed(_OPPOSITE[side])}
        try:
            region = Region(**{"west": -180, "east": 180, "south": -90, "north": 90, **pair})
        except InputError as error:
            return error
        if min(region.width, region.north - region.south) < SMALLEST_SPAN:
            return InputError(f"The region must span at least {SMALLEST_SPAN:.5f}° each way.")
        return None

    def _take_limit(self, side: Side, _text: str) -> None:
        if self._waiting:
            self._workspace.said.emit("")
        self._waiting.add(side)
        self._typed(side)  # a fault of its own comes before any other
        conflicts = {waiting: error for waiting in sorted(self._waiting) if (error := self._conflict(waiting))}
        for waiting, error in conflicts.items():
            if _OPPOSITE[waiting] in self._waiting:
                raise error
        if conflicts:
            missing = " and ".join(_OPPOSITE[waiting] for waiting in conflicts)
            self._workspace.said.emit(f"Now type the {missing} limit.")
            return
        self._go_to(Region(*map(self._typed, _OPPOSITE)))

    def _check_on_leaving(self) -> None:
        focus = QApplication.focusWidget()
        is_elsewhere = focus is not None and focus not in self.limits.values()
        if is_elsewhere and self._waiting and self.message.isHidden():
            self.message.guard(self._raise_conflict)

    def _raise_conflict(self) -> None:
        for side in sorted(self._waiting):
            if error := self._conflict(side):
                raise error

    def _refresh(self) -> None:
        view = self._workspace.state.map.view
        if view != self._view:
            self._view = view
            self._waiting.clear()
            self.message.say("")
        if not self._waiting:
            self._show_limits(self._workspace.shown_region)

    def _show_limits(self, region: Region) -> None:
        east = region.east
        crosses_date_line = region.west < 180 < region.east and region.width < 360
        if crosses_date_line:
            east -= 360
        for side, degrees in zip(_OPPOSITE, (region.west, east, region.south, region.north), strict=True):
            self.limits[side].show_text(f"{degrees + 0.0:.10g}")  # adding zero turns −0 into 0
