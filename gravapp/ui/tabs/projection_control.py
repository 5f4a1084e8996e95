"""The projection and its central meridian, for a toolbar."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from gravapp.api.plot import checked_meridian
from gravapp.drawing.formatting import format_angle
from gravapp.drawing.maps.navigation import carried_over
from gravapp.drawing.maps.projections import PROJECTIONS, Projection, ProjectionChoice
from gravapp.drawing.maps.viewport import fit
from gravapp.drawing.maps.views import Camera, projection_for, takes_meridian
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.io.text.values import parse_angle
from gravapp.ui.widgets import Choice, Entry, Message, row, watch
from gravapp.ui.workspace import Workspace

_ROOM = (900, 480)  # any will do for finding the centre of a view
_WIDEST_MERIDIAN = "179.5°W"
_MERIDIAN_TIP = "The central meridian, such as 150E. Left empty, it follows the view."
_TIPS: dict[ProjectionChoice, str] = {
    "auto": "Equal Earth for the world, and for a region or a pole whichever distorts it least",
    "equal_earth": "Equal areas, for the world",
    "robinson": "A compromise for the world",
    "mollweide": "Equal areas, for the world in an ellipse",
    "plate_carree": "Longitude against latitude",
    "mercator": "True shapes, for low latitudes; it ends at 85°",
    "lambert_conformal": "True shapes, for regions at middle latitudes",
    "lambert_azimuthal": "Equal areas, for a continent or a hemisphere",
    "stereographic": "True shapes, around any place",
    "north_polar": "Stereographic, around the North Pole",
    "south_polar": "Stereographic, around the South Pole",
    "globe": "As seen from afar; drag to turn it",
}


def _short_title(projection: Projection) -> str:
    return projection.title.removesuffix(" stereographic")


def _titles(automatic: Projection) -> dict[ProjectionChoice, str]:
    kind = _short_title(automatic).removeprefix("Lambert ")  # the toolbar has no room for more
    titles: dict[ProjectionChoice, str] = {"auto": f"Auto: {kind[0].upper()}{kind[1:]}"}
    for name, projection in PROJECTIONS.items():
        titles[name] = _short_title(projection)
    return titles


class ProjectionControl(QWidget):
    """The automatic choice says which projection it stands for. Errors go to `message`."""

    def __init__(self, workspace: Workspace, message: Message) -> None:
        super().__init__()
        self._workspace = workspace
        self.choice = Choice(_titles(PROJECTIONS["equal_earth"]), "The map projection", self._choose)
        for name, tip in _TIPS.items():
            self.choice.set_item_tip(name, tip)
        self.meridian = Entry(_MERIDIAN_TIP, self._take_meridian, message)
        self.meridian.setFixedWidth(self.fontMetrics().horizontalAdvance(_WIDEST_MERIDIAN) + 14)
        self.setLayout(row(self.choice.shrinkable(15), self.meridian))
        watch(workspace, self._refresh, follows_view=True)

    def _choose(self, choice: ProjectionChoice) -> None:
        state = self._workspace.state.map
        view = carried_over(state.view, self._workspace.shown_region, state.projection, choice)
        self._workspace.edit(map={"projection": choice, "view": view})

    def _take_meridian(self, text: str) -> None:
        state = self._workspace.state.map
        meridian = None
        if text.strip():
            typed = checked_meridian(parse_angle(text, "EW"))
            meridian = float(wrap_longitude(typed))
        if takes_meridian(state.projection, state.view):
            self._workspace.edit(map={"meridian": meridian})
        elif meridian is not None and isinstance(state.view, Camera):
            self._workspace.edit(map={"view": replace(state.view, lon=meridian)})  # a globe turns there
        self._refresh()

    def _refresh(self) -> None:
        state = self._workspace.state.map
        automatic_view = carried_over(state.view, self._workspace.shown_region, state.projection, "auto")
        self.choice.setItemText(0, _titles(projection_for("auto", automatic_view))["auto"])
        self.choice.show_key(state.projection)

        is_taken = takes_meridian(state.projection, state.view)
        can_turn = state.projection != "auto" and isinstance(state.view, Camera)
        self.meridian.setEnabled(is_taken or can_turn)
        following = fit(state.projection, state.view, *_ROOM).central_meridian
        self.meridian.setPlaceholderText(format_angle(following, "EW", precision=1))
        self.meridian.show_text(_as_text(state.meridian) if is_taken else "")


def _as_text(meridian: float | None) -> str:
    if meridian is None:
        return ""
    if meridian == 0 or abs(meridian) == 180:
        return f"{abs(meridian):g}°"
    return f"{abs(meridian):g}°{'E' if meridian > 0 else 'W'}"
