"""How dragging and zooming alter the view. The place under the mouse stays there, as far as the map's edges allow."""

from typing import NamedTuple

import numpy as np

from gravapp.engine.numerics.angles import wrap_longitude

from .projections import (
    DEGREES,
    PROJECTIONS,
    Azimuthal,
    Cylindrical,
    Place,
    Polar,
    Projection,
    ProjectionChoice,
    east_of,
)
from .viewport import Pixel, Viewport, centre_for, fit, whole_map_scale
from .views import (
    SMALLEST_SPAN,
    WIDEST_POLAR_SPAN,
    WIDEST_REGIONAL_SPAN,
    Camera,
    View,
    projection_for,
)

# With north up, a map would spin as the pole passes by. So "auto" holds its meridian there. In degrees from the pole:
_POLAR_ENTRY = 20.0
_POLAR_EXIT = 28.0  # beyond it, dragging turns north up again
_FORCED_EXIT = 80.0
_TURN_PER_SCREEN = 240.0  # degrees, for a drag over the map's height
_MOST_ITERATIONS = 30


class Stage(NamedTuple):
    """All that decides a viewport, but for the view."""

    projection: ProjectionChoice
    meridian: float | None
    width: int
    height: int

    def viewport(self, view: View) -> Viewport:
        return fit(self.projection, view, self.width, self.height, self.meridian)


class _Goal(NamedTuple):
    """A place that is to lie so many pixels from the middle of the map."""

    place: Place
    right: float
    up: float


def moved(viewport: Viewport, grabbed: Pixel, dropped: Pixel, zoom: float, stage: Stage) -> Camera:
    """The camera that brings the place under one pixel to another, `zoom` times closer."""
    projection = viewport.projection
    goal = _goal(viewport, grabbed, dropped)
    if stage.projection == "auto":
        travel = float(np.hypot(dropped[0] - grabbed[0], dropped[1] - grabbed[1])) / stage.height
        camera = _moved_automatically(viewport, goal, zoom, travel, stage)
    else:
        scale = _allowed_scale(viewport.scale / zoom, projection, viewport.centre, stage)
        span = scale * stage.height
        if isinstance(projection, Cylindrical):
            camera = Camera(*_along_parallels(projection, goal, scale, stage.meridian), span)
        elif isinstance(projection, Azimuthal):
            # Near a pole in view, holding on to the place would spin the map.
            middle = None if zoom == 1 and _has_pole_near(viewport) else _north_up(projection, goal, scale)
            camera = Camera(*(middle or _spun(viewport, grabbed, dropped, scale)), span)
        elif isinstance(projection, Polar):
            meridian = viewport.central_meridian
            camera = Camera(*_on_polar_plane(projection, goal, scale, meridian), span, meridian)
        else:
            camera = Camera(*_on_cone(viewport, goal, scale, stage.meridian), span)
    meridian_in_range = None if camera.meridian is None else float(wrap_longitude(camera.meridian))
    return Camera(float(camera.lat), float(wrap_longitude(camera.lon)), float(camera.span), meridian_in_range)


def _goal(viewport: Viewport, grabbed: Pixel, dropped: Pixel) -> _Goal:
    """Beside the map, the mouse takes the nearest place along at a distance."""
    x, y = map(float, viewport.to_plane(*grabbed))
    place = viewport.projection.nearest_place(x, y, viewport.centre)
    column, row = map(float, viewport.to_pixels(*place))
    if np.isnan(column):  # rounding has put it just over the rim
        column, row = grabbed
    right = column + dropped[0] - grabbed[0] - viewport.width / 2
    up = viewport.height / 2 - (row + dropped[1] - grabbed[1])
    return _Goal(place, right, up)


def _allowed_scale(scale: float, projection: Projection, centre: Place, stage: Stage) -> float:
    largest = whole_map_scale(projection, centre, stage.width, stage.height)
    return min(max(scale, SMALLEST_SPAN / stage.height), largest)


def _middle_on_plane(projection: Projection, goal: _Goal, scale: float, centre: Place) -> Place:
    """If the projection keeps this centre."""
    lat, lon = goal.place
    x, y = projection.forward(np.clip(lat, *projection.latitudes(centre)), lon, centre)
    return projection.nearest_place(float(x) - goal.right * scale, float(y) - goal.up * scale, centre)


def _on_polar_plane(projection: Projection, goal: _Goal, scale: float, meridian: float) -> Place:
    return _middle_on_plane(projection, goal, scale, centre=(0.0, meridian))


def _along_parallels(projection: Cylindrical, goal: _Goal, scale: float, meridian: float | None) -> Place:
    if meridian is not None:
        return _middle_on_plane(projection, goal, scale, centre=(0.0, meridian))
    lat, lon = goal.place
    middle_lat, _ = _middle_on_plane(projection, goal, scale, centre=(0.0, lon))
    stretch = max(float(projection.stretch(lat)), 0.05)  # next to a pointed pole, a pixel would be many turns
    return middle_lat, lon - goal.right * scale / stretch


def _on_cone(viewport: Viewport, goal: _Goal, scale: float, meridian: float | None) -> Place:
    """The cone follows the middle of the view, so the two are improved in turn. With the apex in view that may fail."""
    projection = viewport.projection
    middle = _middle_on_plane(projection, goal, scale, viewport.centre)
    best = middle
    least_change = np.inf
    for _ in range(_MOST_ITERATIONS):
        lat, lon = middle
        centre = centre_for(projection, lat, lon if meridian is None else meridian)
        improved = _middle_on_plane(projection, goal, scale, centre)
        change = np.hypot(improved[0] - lat, improved[1] - lon)
        if change < least_change:
            best = middle
            least_change = change
        if change < 0.01 * scale:
            break
        middle = improved
    return best


def _north_up(projection: Azimuthal, goal: _Goal, scale: float) -> Place | None:
    """None if no centre will do: a place near a pole cannot lie far to the side of a map that has north up."""
    lat, lon = goal.place
    east, up, depth, on_map = projection.directions(goal.right * scale, goal.up * scale)
    # sin(lat) = depth sin(tilt) + up cos(tilt), which is solved for the tilt.
    reach = np.hypot(depth, up)
    sin_lat = np.sin(lat / DEGREES) * np.hypot(reach, east)  # the table's vectors are a millionth short
    if not on_map or depth <= 0 or abs(sin_lat) > reach:
        return None
    tilt = np.arcsin(sin_lat / reach) - np.arctan2(up, depth)
    if abs(tilt) > np.pi / 2:
        return None
    front = np.cos(tilt) * depth - np.sin(tilt) * up
    return float(DEGREES * tilt), float(lon - DEGREES * np.arctan2(east, front))


def _has_pole_near(viewport: Viewport) -> bool:
    central_lat, _ = viewport.centre
    return 90 - abs(central_lat) < 0.8 * viewport.scale * viewport.height


def _spun(viewport: Viewport, grabbed: Pixel, dropped: Pixel, scale: float) -> Place:
    """As a globe on a stand: about its axis, and tilted."""
    grabbed_x, grabbed_y = viewport.to_plane(*grabbed)
    dropped_column, dropped_row = dropped
    # The middle of the new view, on the plane of the old one.
    x = grabbed_x - (dropped_column - viewport.width / 2) * scale
    y = grabbed_y - (viewport.height / 2 - dropped_row) * scale
    central_lat, central_meridian = viewport.centre
    lat = float(np.clip(central_lat + y, -90, 90))
    # Meridians converge, but a globe seen from afar must not spin wildly near its poles.
    share_in_view = min(viewport.scale * viewport.height / 180, 1)
    convergence = max(float(np.cos(np.radians(lat))), share_in_view, 1e-3)
    return lat, float(central_meridian + x / convergence)


def _moved_automatically(viewport: Viewport, goal: _Goal, zoom: float, travel: float, stage: Stage) -> Camera:
    """The world in Equal Earth, and anything nearer stereographic. `travel` is the drag, in heights of the map."""
    if isinstance(viewport.projection, Polar):
        camera = _staying_polar(viewport, goal, zoom, travel, stage)
        if camera is not None:
            return camera
    world = PROJECTIONS["equal_earth"]
    assert isinstance(world, Cylindrical)
    keeps_plane = viewport.projection.name in ("equal_earth", "stereographic")
    old_scale = viewport.scale if keeps_plane else viewport.ground_scale
    scale = _allowed_scale(old_scale / zoom, world, (0.0, 0.0), stage)
    span = scale * stage.height
    if span > WIDEST_REGIONAL_SPAN:
        return Camera(*_along_parallels(world, goal, scale, stage.meridian), span)

    middle = _stereographic_middle(goal, scale)
    if middle is not None and 90 - abs(middle[0]) > min(span / 2, _POLAR_ENTRY):
        return Camera(*middle, span)
    lat, meridian = middle or (goal.place[0], viewport.central_meridian)
    polar = projection_for("auto", Camera(lat, meridian, span, meridian))
    return Camera(*_on_polar_plane(polar, goal, scale, meridian), span, meridian)


def _stereographic_middle(goal: _Goal, scale: float) -> Place | None:
    projection = PROJECTIONS["stereographic"]
    assert isinstance(projection, Azimuthal)
    return _north_up(projection, goal, scale)


def _staying_polar(viewport: Viewport, goal: _Goal, zoom: float, travel: float, stage: Stage) -> Camera | None:
    """None once the view is of the world, or has left the pole and has north up."""
    scale = max(viewport.scale / zoom, SMALLEST_SPAN / stage.height)
    span = scale * stage.height
    if span > WIDEST_POLAR_SPAN:
        return None
    assert isinstance(viewport.projection, Polar)
    sign = viewport.projection.sign
    meridian = viewport.central_meridian
    projection = projection_for("auto", Camera(90 * sign, 0.0, span, meridian))
    lat, lon = _on_polar_plane(projection, goal, scale, meridian)
    polar_distance = 90 - sign * lat
    if polar_distance > _POLAR_EXIT:
        askew = float(east_of(meridian, lon))
        turn = float(np.clip(askew, -_TURN_PER_SCREEN * travel, _TURN_PER_SCREEN * travel))
        is_upright = abs(askew - turn) < 1
        if polar_distance > _FORCED_EXIT or (is_upright and _stereographic_middle(goal, scale) is not None):
            return None
        meridian += turn
        lat, lon = _on_polar_plane(projection, goal, scale, meridian)
    return Camera(lat, lon, span, meridian)
