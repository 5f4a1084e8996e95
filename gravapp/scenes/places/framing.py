"""The region in which a place is best seen."""

import math

from gravapp.engine.geodesy.region import Region
from gravapp.engine.numerics.angles import wrap_longitude

# In degrees of arc. Closer in, even a detailed model shows only a few smooth bumps.
_LEAST_RADIUS = 1.5
_LARGEST_RADIUS = 60.0
_MARGIN = 0.08  # of a region's extent, on each side
_SURROUNDINGS = 0.4  # of a feature's diameter; a crater's rim and ejecta are part of its signal
_WIDEST_SURROUNDINGS = 5.0


def around_point(lat: float, lon: float, diameter: float = 0.0) -> Region:
    """It holds a circle somewhat larger than the feature, whose diameter is an arc in degrees."""
    surroundings = min(_SURROUNDINGS * diameter, _WIDEST_SURROUNDINGS)
    radius = min(max(diameter / 2 + surroundings, _LEAST_RADIUS), _LARGEST_RADIUS)
    if abs(lat) + radius >= 90:
        return _rounded(-180, 180, lat - radius, lat + radius)
    half_width = math.degrees(math.asin(math.sin(math.radians(radius)) / math.cos(math.radians(lat))))
    return _rounded(lon - half_width, lon + half_width, lat - radius, lat + radius)


def around_region(region: Region) -> Region:
    if region.width >= 360:
        return region
    height = region.north - region.south
    narrowing = math.cos(math.radians((region.south + region.north) / 2))
    # A long, thin country gets some of its neighbours beside it.
    least_extent = max(2 * _LEAST_RADIUS, 0.4 * max(height, region.width * narrowing))
    lat_margin = max(_MARGIN * height, (least_extent - height) / 2)
    lon_margin = max(_MARGIN * region.width, (least_extent / narrowing - region.width) / 2)
    # Meridians fan out, so a wide region needs little more on either side, and none should close in on a pole.
    lon_margin = min(lon_margin, max(5.0, (least_extent / narrowing - region.width) / 2))
    south_margin = min(lat_margin, (90 + region.south) / 4)
    north_margin = min(lat_margin, (90 - region.north) / 4)
    return _rounded(
        west=region.west - lon_margin,
        east=region.east + lon_margin,
        south=region.south - south_margin,
        north=region.north + north_margin,
    )


def _rounded(west: float, east: float, south: float, north: float) -> Region:
    """Outwards, to limits that read well in the side panel."""
    steps_per_degree = 1 if north - south > 12 else 10
    south = max(math.floor(south * steps_per_degree) / steps_per_degree, -90)
    north = min(math.ceil(north * steps_per_degree) / steps_per_degree, 90)
    if east - west >= 358:
        return Region(-180, 180, south, north)
    whole_turns = west - float(wrap_longitude(west))
    west = math.floor((west - whole_turns) * steps_per_degree) / steps_per_degree
    east = math.ceil((east - whole_turns) * steps_per_degree) / steps_per_degree
    return Region(west, east, south, north)
