"""The widget that shows a map. It hands the painting and the gestures on, and says what lies under the mouse."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QWidget

from gravapp.drawing.formatting import format_place
from gravapp.drawing.maps.margins import map_room
from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.maps.projections import Globe, Place
from gravapp.drawing.maps.viewport import Camera
from gravapp.drawing.panels import Panel
from gravapp.ui.workspace import Workspace

from .canvas import Canvas
from .map_gestures import MapGestures
from .map_layout import MapLayout
from .map_painting import Link, MapPainter, Marks

_COLOUR_BAR_HINT = "Drag an end of the colour bar to move its limit; double-click for automatic limits."
_HALF_WAVES_AROUND_EXTREME = 80  # of the highest degree, from the top of the map to the bottom


class MapCanvas(Canvas):
    def __init__(self, parent: QWidget, workspace: Workspace, navigable: bool) -> None:
        super().__init__(parent)
        self.picture: Picture | None = None
        self.links: list[Link] = []  # as last painted
        self._shows_marks = False  # likewise
        self._workspace = workspace
        self._navigable = navigable
        self._gestures = MapGestures(workspace, navigable, room=self._room)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Map")
        workspace.changed.connect(self._follow_state)

    def show_panel(self, panel: Panel) -> None:
        assert isinstance(panel, Picture)
        self.picture = panel
        self.update()

    def _follow_state(self) -> None:
        """The marks and the view move at once, ahead of the new picture."""
        if not self._only_turns():
            self.update()

    def _only_turns(self) -> bool:
        """A bare globe stays in place until the next picture arrives, so painting it would show nothing new."""
        if self.picture is None or not isinstance(self.picture.viewport.projection, Globe):
            return False
        if self._workspace.state.map.projection != "globe" or self._shows_marks or any(self._marks()):
            return False
        drawn = self.picture.viewport
        asked = self.placement().viewport
        return asked != drawn and (asked.scale, asked.width, asked.height) == (drawn.scale, drawn.width, drawn.height)

    def _room(self) -> tuple[int, int]:
        return map_room(self.width(), self.height(), self.fontMetrics().height(), self.devicePixelRatioF())

    def placement(self) -> MapLayout:
        """Of the view asked for, which the picture may not have caught up with."""
        assert self.picture is not None
        viewport = self.picture.viewport
        asked = self._workspace.state.map
        if self._navigable and asked.projection in ("auto", viewport.projection.name):
            viewport = asked.viewport(*self._room())
        return MapLayout(QRectF(self.rect()), viewport, self.fontMetrics().height())

    def _marks(self) -> Marks:
        state = self._workspace.state
        shows_line = state.tab == "Map" and (state.profile.kind == "line" or self._gestures.is_drawing_profile)
        return Marks(
            probe=state.probe,
            profile_line=state.profile.line if shows_line else None,
            rubber_band=self._gestures.rubber_band,
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().color(QPalette.ColorRole.Base))
            if self.picture is not None:
                map_painter = MapPainter(painter, self.placement(), self.picture, self.font(), self.palette())
                marks = self._marks()
                self.links = map_painter.paint(marks)
                self._shows_marks = any(marks)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.picture is None:
            return
        self.pressed.emit()
        extreme = self._extreme_at(event.position())
        if extreme is None:
            self._gestures.press(event, self.placement(), self.picture.limits)
        else:
            self._go_to(extreme)

    def _extreme_at(self, point: QPointF) -> Place | None:
        return next((link.place for link in self.links if link.box.contains(point)), None)

    def _go_to(self, place: Place) -> None:
        """The probe goes there, and a map that can zoom comes near enough to show the feature."""
        state = self._workspace.state
        model = self._workspace.model
        changes = dict(state.changes_on_click(place))
        if self._navigable and model is not None:
            viewport = self.placement().viewport
            span = _HALF_WAVES_AROUND_EXTREME * 180 / max(state.field.highest_degree(model), 1)
            if span < viewport.ground_scale * viewport.height:
                changes["map"] = {"view": Camera(*place, span)}
        self._workspace.edit(**changes)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._gestures.is_dragging:
            self._gestures.move(event.position())
            if self._navigable and self._gestures.rubber_band is not None:  # all else comes with the state
                self.update()
        elif self.picture is not None:
            self._hover(event.position(), self.picture)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._gestures.release(event.position())
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.picture is None or self._extreme_at(event.position()) is not None:
            return
        if not self._gestures.double_click(event.position(), self.placement()):
            self.double_clicked.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.picture is not None and self._navigable:
            self._gestures.turn_wheel(event, self.placement())
        else:
            event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.picture is None or not self._gestures.press_key(Qt.Key(event.key()), self.placement().viewport):
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit("")

    def _hover(self, point: QPointF, picture: Picture) -> None:
        layout = self.placement()
        place = layout.place_at(point)
        extreme = self._extreme_at(point)
        if extreme is not None:
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.hovered.emit(f"At {format_place(*extreme, precision=0.01)}; click to go there.")
        elif self._gestures.can_drag_limit(layout, point):
            self.setCursor(Qt.CursorShape.SizeHorCursor)
            self.hovered.emit(_COLOUR_BAR_HINT)
        elif place is not None:
            self.setCursor(Qt.CursorShape.CrossCursor)
            self.hovered.emit(_readout(picture, place, precision=min(layout.viewport.ground_scale, 0.01)))
        else:
            self.setCursor(Qt.CursorShape.ArrowCursor)
            self.hovered.emit("")


def _readout(picture: Picture, place: Place, precision: float) -> str:
    text = f"{format_place(*place, precision)} ({picture.legend.latitude_kind})"
    value = picture.value_at(*place)
    if value is not None:
        text += f"     {picture.format(value)} {picture.legend.unit}"
        if picture.is_averaged:
            text += " (mean over the pixel)"
    return text
