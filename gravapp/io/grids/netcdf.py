"""CF netCDF."""

import threading
from pathlib import Path

from ...engine.functionals import FUNCTIONALS
from ...engine.jobs import blocks
from .layout import Bands, Layout

# The netCDF library is not thread-safe.
LOCK = threading.RLock()
_VALUES_AT_ONCE = 2**20


def write(path: Path, layout: Layout, bands: Bands) -> None:
    import netCDF4

    try:
        with LOCK, netCDF4.Dataset(path, "w", format="NETCDF4_CLASSIC") as dataset:
            dataset.setncatts({"Conventions": "CF-1.8", **layout.metadata})
            for axis, values, name, unit in (
                ("lat", layout.lats, "latitude", "degrees_north"),
                ("lon", layout.lons, "longitude", "degrees_east"),
            ):
                dataset.createDimension(axis, len(values))
                variable = dataset.createVariable(axis, "f8", (axis,))
                title = f"{layout.metadata['latitude']} latitude" if axis == "lat" else name
                variable.setncatts({"standard_name": name, "long_name": title, "units": unit})
                variable.setncatts({"axis": "XY"[axis == "lat"], "actual_range": [values.min(), values.max()]})
                variable[:] = values
            flattening = layout.ellipsoid.flattening if layout.metadata["latitude"] == "geodetic" else 0
            dataset.createVariable("crs", "i4").setncatts(
                {
                    "grid_mapping_name": "latitude_longitude",
                    "semi_major_axis": layout.ellipsoid.semimajor_axis,
                    "inverse_flattening": 1 / flattening if flattening else 0.0,
                }
            )
            for name in layout.names:
                row = FUNCTIONALS[name]
                variable = dataset.createVariable(name, "f8", ("lat", "lon"), fill_value=False)
                variable.setncatts({"long_name": row.title, "units": row.unit.cf, "coordinates": "crs"})
                variable.grid_mapping = "crs"
            for rows, band, run in bands:
                for part in blocks(rows.stop - rows.start, _VALUES_AT_ONCE // len(layout.lons)):
                    run.report(part.start / (rows.stop - rows.start))
                    for name, values in band.items():
                        dataset[name][rows.start + part.start : rows.start + part.stop] = values[part]
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(f"{error}; is the disk full?") from None
