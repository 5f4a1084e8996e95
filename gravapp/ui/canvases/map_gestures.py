"""Turning the mouse and the keys over a map into changes of the view state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QMouseEvent, QWheelEvent

from gravapp.drawing.maps.dragging import Stage, moved
from gravapp.drawing.maps.navigation import boxed, opening_view
from gravapp.drawing.maps.projections import Cylindrical, Place
from gravapp.drawing.maps.viewport import Pixel, Viewport
from gravapp.engine.geodesy.region import WORLD
from gravapp.scenes.state import Limits
from gravapp.ui.workspace import Workspace

from .map_layout import MapLayout

_CLICK_DISTANCE = 4  # logical pixels that the mouse may stray during a click
_GRAB_DISTANCE = 14  # logical pixels from an end of the profile
_WHEEL_NOTCH = 120  # Qt's measure of one step of the wheel
_WHEEL_ZOOM = 1.3
_KEY_ZOOM = 1.6
# A mouse reports hundreds of times a second. Answering each would keep Python from the thread that draws the map.
_PAN_PAUSE_MS = 14
_ZOOM_KEYS = {Qt.Key.Key_Plus: _KEY_ZOOM, Qt.Key.Key_Equal: _KEY_ZOOM, Qt.Key.Key_Minus: 1 / _KEY_ZOOM}
# The way that the map slides, in columns and rows: against the arrow, so that the view follows it.
_ARROW_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class DragKind(Enum):
    PAN = auto()  # or a click, if the mouse does not move
    RUBBER_BAND = auto()
    COLOUR_LIMIT = auto()
    PROFILE_START = auto()
    PROFILE_END = auto()


@dataclass
class _Drag:
    """It keeps the layout and the limits that it began with, while the map changes under it."""

    kind: DragKind
    layout: MapLayout
    limits: Limits
    start: QPointF
    now: QPointF
    viewport: Viewport  # as far as a pan has come
    panned_to: QPointF
    room: tuple[int, int]
    fixed_end: Place | None = None  # of the profile
    has_moved: bool = False
    is_pan_due: bool = False


class MapGestures:
    """A map that is not `navigable` can only be probed. `room` gives the device pixels that a map may fill."""

    def __init__(self, workspace: Workspace, navigable: bool, room: Callable[[], tuple[int, int]]) -> None:
        self._workspace = workspace
        self._navigable = navigable
        self._room = room
        self._drag: _Drag | None = None
        self._pan_pause = QTimer(singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._pan_pause.timeout.connect(self._pan)

    @property
    def is_dragging(self) -> bool:
        return self._drag is not None

    @property
    def is_drawing_profile(self) -> bool:
        return self._drag is not None and self._drag.has_moved and self._drag.fixed_end is not None

    @property
    def rubber_band(self) -> QRectF | None:
        drag = self._drag
        if drag is None or drag.kind is not DragKind.RUBBER_BAND or not drag.has_moved:
            return None
        return QRectF(drag.start, drag.now).normalized()

    @property
    def _is_main_map(self) -> bool:
        """Only the Map tab has profiles, and colour limits to set."""
        return self._navigable and self._workspace.state.tab == "Map"

    def can_drag_limit(self, layout: MapLayout, point: QPointF) -> bool:
        return self._is_main_map and not self._workspace.state.map.sheet and layout.is_near_bar(point)

    def press(self, event: QMouseEvent, layout: MapLayout, limits: Limits) -> None:
        point = event.position()
        drag = _Drag(
            DragKind.PAN,
            layout,
            limits,
            start=point,
            now=point,
            viewport=layout.viewport,
            panned_to=point,
            room=self._room(),
        )
        if self.can_drag_limit(layout, point):
            drag.kind = DragKind.COLOUR_LIMIT
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or event.button() == Qt.MouseButton.RightButton:
            drag.kind = DragKind.RUBBER_BAND
        elif self._is_main_map:
            self._grab_profile(drag, with_control=bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        self._drag = drag

    def _grab_profile(self, drag: _Drag, with_control: bool) -> None:
        """A drag moves an end that it starts on, and draws a new line with Ctrl or where one is wanted."""
        profile = self._workspace.state.profile
        line = profile.line if profile.kind == "line" else None
        is_line_wanted = profile.kind == "line" and line is None
        if line is not None and _starts_on(drag, line[2:]):
            drag.kind = DragKind.PROFILE_END
            drag.fixed_end = line[:2]
        elif line is not None and _starts_on(drag, line[:2]):
            drag.kind = DragKind.PROFILE_START
            drag.fixed_end = line[2:]
        elif (with_control or is_line_wanted) and (place := drag.layout.place_at(drag.start)):
            drag.kind = DragKind.PROFILE_END
            drag.fixed_end = place

    def move(self, point: QPointF) -> None:
        drag = self._drag
        if drag is None:
            return
        drag.now = point
        if (point - drag.start).manhattanLength() > _CLICK_DISTANCE:
            drag.has_moved = True
        if not (drag.has_moved and self._navigable):
            return
        layout = drag.layout
        if drag.kind is DragKind.PAN:
            drag.is_pan_due = True
            if not self._pan_pause.isActive():
                self._pan()
        elif drag.kind is DragKind.COLOUR_LIMIT:
            self._workspace.edit(map={"limits": _dragged_limits(drag)})
        elif drag.fixed_end is not None and (place := layout.place_at(point)):
            line = (*place, *drag.fixed_end) if drag.kind is DragKind.PROFILE_START else (*drag.fixed_end, *place)
            self._workspace.edit(profile={"line": line})

    def _pan(self) -> None:
        """To where the mouse is now. It goes step by step, since the projection may change on the way."""
        drag = self._drag
        if drag is None or not drag.is_pan_due:
            return
        drag.is_pan_due = False
        grabbed = _pixel_in(drag.viewport, drag.layout, drag.panned_to)
        dropped = _pixel_in(drag.viewport, drag.layout, drag.now)
        viewport = self._move_view(drag.viewport, grabbed, dropped, room=drag.room)
        if not isinstance(viewport.projection, Cylindrical):  # its frame snaps to pixels, and the steps would drift
            drag.viewport = viewport
            drag.panned_to = drag.now
        self._pan_pause.start(_PAN_PAUSE_MS)

    def release(self, point: QPointF) -> None:
        drag = self._drag
        if drag is None:
            return
        self._pan()
        self._pan_pause.stop()
        self._drag = None
        viewport = drag.layout.viewport
        start = drag.layout.to_pixels(drag.start)
        if not drag.has_moved:
            if drag.kind is DragKind.PAN:
                self._probe(viewport, start)
        elif drag.fixed_end is not None:
            self._workspace.edit(profile={"kind": "line"})  # not sooner, or the map would shrink under the mouse
        elif drag.kind is DragKind.RUBBER_BAND and self._navigable:
            view = boxed(viewport, start, drag.layout.to_pixels(point))
            if view is not None:
                self._workspace.edit(map={"view": view})

    def double_click(self, point: QPointF, layout: MapLayout) -> bool:
        """Whether it means anything here: on the colour bar, it makes the limits automatic."""
        is_on_bar = self.can_drag_limit(layout, point)
        if is_on_bar:
            self._workspace.edit(map={"limits": None})
        return is_on_bar

    def turn_wheel(self, event: QWheelEvent, layout: MapLayout) -> None:
        """Zooms about the mouse, or about the nearest pixel of the map."""
        viewport = layout.viewport
        column, row = layout.to_pixels(event.position())
        pixel = (min(max(column, 0), viewport.width), min(max(row, 0), viewport.height))
        notches = event.angleDelta().y() / _WHEEL_NOTCH
        self._move_view(viewport, pixel, pixel, zoom=_WHEEL_ZOOM**notches)

    def press_key(self, key: Qt.Key, viewport: Viewport) -> bool:
        """Whether the key means anything here."""
        column = viewport.width / 2
        row = viewport.height / 2
        middle = (column, row)
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._probe(viewport, middle)
        elif self._navigable and key in _ARROW_KEYS:
            rightwards, downwards = _ARROW_KEYS[key]
            stride = round(viewport.height / 6)  # whole pixels keep the grid's rows
            self._move_view(viewport, middle, (column + rightwards * stride, row + downwards * stride))
        elif self._navigable and key in _ZOOM_KEYS:
            self._move_view(viewport, middle, middle, zoom=_ZOOM_KEYS[key])
        elif self._navigable and key == Qt.Key.Key_Home:
            self._workspace.edit(map={"view": opening_view(self._workspace.state.map.projection, WORLD)})
        else:
            return False
        return True

    def _move_view(
        self, viewport: Viewport, grabbed: Pixel, dropped: Pixel, zoom: float = 1.0, room: tuple[int, int] | None = None
    ) -> Viewport:
        """Returns the new viewport."""
        state = self._workspace.state.map
        width, height = room or self._room()
        stage = Stage(state.projection, state.meridian, max(width, 8), max(height, 8))
        camera = moved(viewport, grabbed, dropped, zoom, stage)
        self._workspace.edit(map={"view": camera})
        return stage.viewport(camera)

    def _probe(self, viewport: Viewport, pixel: Pixel) -> None:
        """The place is rounded to about a tenth of a pixel, so that it can be typed again."""
        place = viewport.place_at(*pixel)
        if place is not None:
            lat, lon = place
            decimals = max(2, 1 - math.floor(math.log10(viewport.scale)))
            self._workspace.click_at((round(lat, decimals), round(lon, decimals)))


def _pixel_in(viewport: Viewport, layout: MapLayout, point: QPointF) -> Pixel:
    """The viewport may have another size than the layout's, but has the same middle."""
    column, row = layout.to_pixels(point)
    return column + (viewport.width - layout.viewport.width) / 2, row + (viewport.height - layout.viewport.height) / 2


def _starts_on(drag: _Drag, place: Place) -> bool:
    if not drag.layout.viewport.shows(*place):
        return False
    return (drag.layout.position_of(*place) - drag.start).manhattanLength() < _GRAB_DISTANCE


def _dragged_limits(drag: _Drag) -> Limits:
    """The nearer end follows the mouse: inwards narrows the range."""
    low, high = drag.limits
    bar = drag.layout.bar
    change = (drag.now.x() - drag.start.x()) / bar.width() * (high - low)
    least_range = max(0.02 * (high - low), 1e-13 * max(abs(low), abs(high)))
    if drag.start.x() < bar.center().x():
        return min(low + change, high - least_range), high
    return low, max(high + change, low + least_range)
