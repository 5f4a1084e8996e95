"""Writing GeoTIFF in doubles, a band per quantity.

Its pixels are points, which GMT calls gridline-registered; or areas, if they hold means.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gravapp.engine.geodesy.ellipsoid import WGS84
from gravapp.io.grids import gdal_metadata
from gravapp.io.grids.layout import Bands, Layout

from .geotiff_keys import EPSG_DEGREE, EPSG_WGS84, GEOGRAPHIC, PIXEL_IS_AREA, PIXEL_IS_POINT, USER_DEFINED, Key, Tag

# Classic TIFF ends at 4 GB.
_MOST_CLASSIC_VALUES = 4e8


def _geo_keys(layout: Layout) -> list[int]:
    """A header, and four numbers a key: its id, the tag that holds its value or 0, a count, the value or index."""
    raster_type = PIXEL_IS_POINT if layout.cell_size is None else PIXEL_IS_AREA
    keys = [(Key.MODEL_TYPE, 0, 1, GEOGRAPHIC), (Key.RASTER_TYPE, 0, 1, raster_type)]
    if layout.ellipsoid == WGS84 and layout.is_geodetic:
        keys.append((Key.GEOGRAPHIC_SYSTEM, 0, 1, EPSG_WGS84))
    else:
        keys += [
            (Key.GEOGRAPHIC_SYSTEM, 0, 1, USER_DEFINED),
            (Key.DATUM, 0, 1, USER_DEFINED),
            (Key.ANGULAR_UNIT, 0, 1, EPSG_DEGREE),
            (Key.ELLIPSOID, 0, 1, USER_DEFINED),
            (Key.SEMIMAJOR_AXIS, Tag.GEO_DOUBLES, 1, 0),
            (Key.SEMIMINOR_AXIS, Tag.GEO_DOUBLES, 1, 1),
        ]
    header = [1, 1, 0, len(keys)]
    return header + [int(number) for key in keys for number in key]


def _strips(bands: Bands) -> Iterator[bytes]:
    for band in bands:
        for row in range(band.row_count):
            band.run.report(row / band.row_count)
            pixels = np.stack([values[row] for values in band.values.values()], axis=-1)
            yield pixels.astype("<f8").tobytes()


def write(path: Path, layout: Layout, bands: Bands) -> None:
    import tifffile

    shape = [len(layout.lats), len(layout.lons)]
    has_several_bands = len(layout.names) > 1
    if has_several_bands:
        shape.append(len(layout.names))
    west = layout.lons[0]
    north = layout.lats[0]
    if layout.cell_size is not None:  # an area is placed by its corner
        west -= layout.lon_step / 2
        north += layout.lat_step / 2
    semimajor_axis = layout.ellipsoid.semimajor_axis
    semiminor_axis = semimajor_axis * (1 - layout.flattening)
    keys = _geo_keys(layout)
    tifffile.imwrite(
        path,
        _strips(bands),
        shape=shape,
        dtype="<f8",
        byteorder="<",
        bigtiff=bool(np.prod(shape) > _MOST_CLASSIC_VALUES),
        photometric="minisblack",
        rowsperstrip=1,
        metadata=None,
        planarconfig="contig" if has_several_bands else None,
        software=layout.metadata["software"],
        extratags=[
            (Tag.PIXEL_SCALE, "d", 3, (layout.lon_step, layout.lat_step, 0.0), True),
            (Tag.TIE_POINT, "d", 6, (0.0, 0.0, 0.0, west, north, 0.0), True),
            (Tag.GEO_KEYS, "H", len(keys), keys, True),
            (Tag.GEO_DOUBLES, "d", 2, (semimajor_axis, semiminor_axis), True),
            (Tag.GDAL_METADATA, "s", 0, gdal_metadata.tag_for(layout), True),
            (Tag.GDAL_NO_DATA, "s", 0, "nan", True),
        ],
    )
