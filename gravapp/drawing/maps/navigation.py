"""The view after a rubber band, a jump to a region, or a change of projection."""

import numpy as np

from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.angles import wrap_longitude

from .projections import DEGREES, PROJECTIONS, Conic, Cylindrical, Globe, Polar, Projection, ProjectionChoice
from .viewport import Pixel, Viewport
from .views import SMALLEST_SPAN, WIDEST_REGIONAL_SPAN, Camera, View, polar_name, projection_for

__all__ = ["Pixel", "boxed", "carried_over", "opening_view", "suited"]


def boxed(viewport: Viewport, corner: Pixel, opposite: Pixel) -> View | None:
    """The view of a rubber band, or None if it frames nothing."""
    left, right = sorted((corner[0], opposite[0]))
    top, bottom = sorted((corner[1], opposite[1]))
    if not isinstance(viewport.projection, Cylindrical):
        place = viewport.place_at((left + right) / 2, (top + bottom) / 2)
        if place is None:
            return None
        rows = max(bottom - top, (right - left) * viewport.height / viewport.width)
        meridian = viewport.central_meridian if isinstance(viewport.projection, Polar) else None
        return Camera(*place, span=max(rows * viewport.scale, SMALLEST_SPAN), meridian=meridian)
    lat, lon = viewport.to_sphere(np.linspace(left, right, 65)[None, :], np.linspace(top, bottom, 65)[:, None])
    if np.isnan(lon).all():
        return None
    decimals = max(0, 1 - int(np.floor(np.log10(viewport.scale * 10))))
    west, east, south, north = np.round([np.nanmin(lon), np.nanmax(lon), lat.min(), lat.max()], decimals)
    if min(east - west, north - south) < SMALLEST_SPAN:
        return None
    whole_turns = west - wrap_longitude(west)
    return Region(west - whole_turns, min(east, west + 360) - whole_turns, south, north)


def _lowest_latitude(projection: Polar, region: Region) -> float:
    """Of the region's edge farthest from the pole, counted positive on the pole's side of the equator."""
    return min(projection.sign * region.south, projection.sign * region.north)


def suited(choice: ProjectionChoice, view: View) -> ProjectionChoice:
    """The same choice; but a region at a pole gets its polar projection, which one across the equator loses."""
    if choice == "auto" or not isinstance(view, Region):
        return choice
    projection = PROJECTIONS[choice]
    lowest_lat = max(view.south, -view.north)
    is_polar_cap = view.width >= 360 and 90 in (view.north, -view.south) and lowest_lat >= 45
    if (is_polar_cap or lowest_lat >= 80) and not isinstance(projection, Globe):
        return polar_name(view.north)
    if isinstance(projection, Polar) and _lowest_latitude(projection, view) < 0:
        return "auto"
    return choice


def opening_view(choice: ProjectionChoice, bounds: Region) -> Region:
    """What to show on changing projection from a view with these bounds."""
    if choice == "auto":
        return bounds
    projection = PROJECTIONS[choice]
    if isinstance(projection, Polar) and _lowest_latitude(projection, bounds) < 30:
        south, north = sorted((60 * projection.sign, 90 * projection.sign))
        return Region(-180, 180, south, north)
    if isinstance(projection, Cylindrical) and bounds.width >= 360:
        return WORLD
    if isinstance(projection, Conic) and bounds == WORLD:
        return Region(-180, 180, 0, 90)
    return bounds


def _magnification(projection: Projection, lat: float) -> float:
    """Only Mercator's projection is far from true scale in the middle of a view."""
    if projection.name != "mercator":
        return 1.0
    return 1 / float(np.cos(min(abs(lat), 85) / DEGREES))


def carried_over(view: View, bounds: Region, old_choice: ProjectionChoice, new_choice: ProjectionChoice) -> View:
    """The view to go on with in another projection. `bounds` are those of what it shows in the old one."""
    if new_choice == old_choice:
        return view
    old = projection_for(old_choice, view)
    new = projection_for(new_choice, view)
    if new_choice != "auto" and isinstance(new, Polar):
        return view if new.name == old.name else opening_view(new_choice, bounds)
    if isinstance(view, Region):
        was_opening_view = old_choice != "auto" and view == opening_view(old_choice, WORLD)
        if isinstance(old, Conic) and was_opening_view:
            return opening_view(new_choice, WORLD)
        return opening_view(new_choice, view) if isinstance(old, Polar) or isinstance(new, Conic) else view
    if new_choice == "auto":
        needs_world = view.span > WIDEST_REGIONAL_SPAN and not isinstance(old, Polar)
    else:
        needs_world = isinstance(new, Cylindrical)
    if needs_world and bounds.width >= 360:
        return WORLD
    span = view.span * _magnification(new, view.lat) / _magnification(old, view.lat)
    return Camera(view.lat, view.lon, span, view.meridian if isinstance(old, Polar) else None)
