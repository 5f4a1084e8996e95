"""CF netCDF."""

import threading
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.errors import InputError
from ...engine.functionals import FUNCTIONALS
from ...engine.jobs import blocks
from ..files import Source
from .data import MAX_INPUT_NODES, GridData, Layer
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
                variable.setncatts({"long_name": row.title, "units": row.unit.cf})
                variable.grid_mapping = "crs"
            for rows, band, run in bands:
                for part in blocks(rows.stop - rows.start, _VALUES_AT_ONCE // len(layout.lons)):
                    run.report(part.start / (rows.stop - rows.start))
                    for name, values in band.items():
                        dataset[name][rows.start + part.start : rows.start + part.stop] = values[part]
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(f"{error}; is the disk full?") from None


def recognises(source: Source) -> bool:
    return source.start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


def _axis_kind(variable: Any) -> str | None:
    unit = str(getattr(variable, "units", "")).lower()
    for kind, direction, letter in (("lat", "north", "y"), ("lon", "east", "x")):
        labels = (variable.name.lower(), str(getattr(variable, "standard_name", "")))
        if direction in unit or any(label.startswith(kind) for label in labels):
            return kind
        if variable.name.lower() == letter and (not unit or unit.startswith("deg")):
            return kind
    return None


def _contents(source: Source, dataset: Any) -> GridData:
    axes = {_axis_kind(variable): variable for variable in dataset.variables.values() if variable.ndim == 1}
    if "lat" not in axes or "lon" not in axes:
        raise source.error("it has no axes of latitude and longitude in degrees")
    rows, columns = axes["lat"].dimensions[0], axes["lon"].dimensions[0]
    nodes = axes["lat"].size * axes["lon"].size
    grids = [
        v for v in dataset.variables.values() if {rows, columns} <= set(v.dimensions) and v.ndim > 1 and v.size == nodes
    ]
    if not grids:
        raise source.error("it has no variable with one value per latitude and longitude")
    if nodes * len(grids) > MAX_INPUT_NODES:
        raise source.error(f"it has {nodes * len(grids):.3g} values; the limit is {MAX_INPUT_NODES:.3g}")
    layers = {}
    for variable in grids:
        source.run.check()
        values = np.ma.filled(variable[:].astype(float), np.nan)
        values = np.moveaxis(values, [variable.dimensions.index(rows), variable.dimensions.index(columns)], [0, 1])
        layers[variable.name] = Layer(values.reshape(values.shape[:2]), str(getattr(variable, "units", "")))
    lats, lons = (np.ma.filled(axes[kind][:].astype(float), np.nan) for kind in ("lat", "lon"))
    data = GridData(str(source.path), lats, lons, layers)
    data.take_level(source, {key: str(dataset.getncattr(key)) for key in dataset.ncattrs()})
    return data


def read(source: Source) -> GridData:
    import netCDF4

    if source.size > 16 * MAX_INPUT_NODES:
        raise source.error(f"it is too large; the limit is {MAX_INPUT_NODES:.3g} values")
    # From memory: the library cannot open every path on Windows, nor a compressed file.
    content = source.read_all()
    try:
        with LOCK, netCDF4.Dataset("grid.nc", memory=content) as dataset:
            return _contents(source, dataset)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, KeyError, IndexError, AttributeError) as error:
        raise source.error(f"the netCDF file is damaged ({error})") from None
