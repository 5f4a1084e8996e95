"""The numbers by which GeoTIFF and GDAL know their tags, keys and codes."""

from enum import IntEnum


class Tag(IntEnum):
    PIXEL_SCALE = 33550
    TIE_POINT = 33922
    TRANSFORMATION = 34264
    GEO_KEYS = 34735
    GEO_DOUBLES = 34736
    GDAL_METADATA = 42112
    GDAL_NO_DATA = 42113


class Key(IntEnum):
    MODEL_TYPE = 1024
    RASTER_TYPE = 1025
    GEOGRAPHIC_SYSTEM = 2048
    DATUM = 2050
    ANGULAR_UNIT = 2054
    RADIANS_PER_UNIT = 2055
    ELLIPSOID = 2056
    SEMIMAJOR_AXIS = 2057
    SEMIMINOR_AXIS = 2058
    INVERSE_FLATTENING = 2059
    PRIME_MERIDIAN = 2061
    PROJECTED_SYSTEM = 3072
    PROJECTION = 3074
    VERTICAL_SYSTEM = 4096
    VERTICAL_UNIT = 4099


GEOGRAPHIC = 2
PIXEL_IS_AREA = 1
PIXEL_IS_POINT = 2
USER_DEFINED = 32767
EPSG_WGS84 = 4326
EPSG_DEGREE = 9102
EPSG_UNITS = {
    9001: "m",
    9002: "ft",
    9003: "ftUS",
    9036: "km",
    9101: "rad",
    EPSG_DEGREE: "degree",
    9103: "arcmin",
    9104: "arcsec",
    9105: "gon",
    9106: "gon",
}
