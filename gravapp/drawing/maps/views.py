"""What a map is to show, and the projection that a cartographer would choose for it."""

from dataclasses import dataclass, replace

import numpy as np

from gravapp.engine.geodesy.region import Region

from .projections import DEGREES, PROJECTIONS, Azimuthal, Place, Polar, Projection, ProjectionChoice, ProjectionName

SMALLEST_SPAN = 1e-5  # about a metre on the Earth
# The spans of a free view beyond which "auto" shows the world map.
WIDEST_REGIONAL_SPAN = 100.0
WIDEST_POLAR_SPAN = 160.0
_FREE_POLAR_RIM = 140.0  # a free view fills its frame, even where the corners lie beyond the equator


@dataclass(frozen=True)
class Camera:
    """A free view: the place at its centre, and its height in projected degrees."""

    lat: float
    lon: float
    span: float
    meridian: float | None = None  # runs up and down in a polar projection; with None, "auto" keeps north up


View = Region | Camera


def middle_of(region: Region) -> Place:
    return (region.south + region.north) / 2, (region.west + region.east) / 2


def polar_name(lat: float) -> ProjectionName:
    """That of the nearer pole."""
    return "north_polar" if lat > 0 else "south_polar"


def _name_for_region(region: Region) -> ProjectionName:
    """By its size and latitude: conformal up to a continent, and equal-area beyond."""
    middle_lat, _ = middle_of(region)
    height = region.north - region.south
    highest_lat = max(abs(region.south), abs(region.north))
    is_in_one_hemisphere = region.south >= 0 or region.north <= 0
    surrounds_pole = region.width > 180 and (highest_lat == 90 or abs(middle_lat) >= 55)
    if is_in_one_hemisphere and (surrounds_pole or abs(middle_lat) >= 75):
        return polar_name(middle_lat)
    if highest_lat <= 25:
        return "mercator"
    if region.width > 180:
        return "equal_earth"
    if abs(middle_lat) < 15 or height > 70 or highest_lat > 85:
        return "lambert_azimuthal"
    # On a small map the meridians hardly converge, and a rectangle looks better than a fan.
    is_small = max(region.width, height) * np.tan(highest_lat / DEGREES) < 3
    return "mercator" if is_small else "lambert_conformal"


def _name_for_camera(camera: Camera) -> ProjectionName:
    """The stereographic projection skews nothing, and follows the camera smoothly to any latitude."""
    if camera.meridian is not None and camera.span <= WIDEST_POLAR_SPAN:
        return polar_name(camera.lat)
    return "stereographic" if camera.span <= WIDEST_REGIONAL_SPAN else "equal_earth"


def projection_for(choice: ProjectionChoice, view: View) -> Projection:
    """It does not depend on the size of the map."""
    if choice != "auto":
        return PROJECTIONS[choice]
    if isinstance(view, Region):
        return PROJECTIONS[_name_for_region(view)]
    projection = PROJECTIONS[_name_for_camera(view)]
    if isinstance(projection, Polar):
        return replace(projection, rim=_FREE_POLAR_RIM)
    return projection


def takes_meridian(choice: ProjectionChoice, view: View) -> bool:
    """Whether a chosen central meridian applies. It does not where the map must be centred on what it shows."""
    projection = projection_for(choice, view)
    if choice != "auto" and not isinstance(projection, Azimuthal):
        return True
    if isinstance(view, Region):
        return view.width >= 360
    return projection.name == "equal_earth"
