"""Writing grids as CF netCDF-4."""

import io
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from gravapp.engine.numerics.threads import blocks
from gravapp.engine.quantities.table import functional
from gravapp.io.grids.layout import Bands, Layout

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
    from h5netcdf import File, Variable

_VALUES_AT_ONCE = 2**20


class FailsLater(io.FileIO):
    """HDF5 crashes the process after a failed write, so the failure is kept from it until `check`."""

    _error: OSError | None = None

    def write(self, data: "ReadableBuffer") -> int:
        whole = memoryview(data).cast("B")
        rest = whole
        try:
            while rest and not self._error:
                written = super().write(rest)
                rest = rest[written:]
        except OSError as error:
            self._error = OSError(error.errno, error.strerror)
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self._error = OSError(error.errno, error.strerror)
            return size or 0

    def check(self) -> None:
        if self._error:
            raise self._error


def describe(target: "File | Variable", **attributes: str | float | np.ndarray) -> None:
    """Text goes in as characters, which every reader takes, rather than as netCDF-4 strings."""
    for key, value in attributes.items():
        target.attrs[key] = np.bytes_(value.encode()) if isinstance(value, str) else value


def _add_axis(dataset: "File", name: str, values: np.ndarray, **attributes: str) -> None:
    dataset.dimensions[name] = len(values)
    variable = dataset.create_variable(name, (name,), "f8", data=values)
    describe(variable, **attributes, actual_range=np.array([values.min(), values.max()]))


def _add_cells(dataset: "File", layout: Layout, lon_size: float, lat_size: float) -> None:
    """CF gives each cell its bounds. GMT takes the grid as pixel-registered by `node_offset` and the outer edges."""
    describe(dataset, node_offset=np.array(1, "i4"))
    dataset.dimensions["bound"] = 2
    sides = np.array([-0.5, 0.5])
    lat_bounds = (layout.lats[:, None] + lat_size * sides).clip(-90, 90)
    lon_bounds = layout.lons[:, None] + lon_size * sides
    for name, bounds in (("lat", lat_bounds), ("lon", lon_bounds)):
        dataset.create_variable(f"{name}_bounds", (name, "bound"), "f8", data=bounds)
        describe(dataset[name], bounds=f"{name}_bounds", actual_range=np.array([bounds.min(), bounds.max()]))
    for name in layout.names:
        describe(dataset[name], cell_methods="area: mean")


def _lay_out(dataset: "File", layout: Layout) -> None:
    describe(dataset, Conventions="CF-1.8", **layout.metadata)
    lat_title = f"{layout.metadata['latitude']} latitude"
    _add_axis(
        dataset, "lat", layout.lats, standard_name="latitude", long_name=lat_title, units="degrees_north", axis="Y"
    )
    _add_axis(
        dataset, "lon", layout.lons, standard_name="longitude", long_name="longitude", units="degrees_east", axis="X"
    )
    describe(
        dataset.create_variable("crs", (), "i4"),
        grid_mapping_name="latitude_longitude",
        semi_major_axis=float(layout.ellipsoid.semimajor_axis),
        inverse_flattening=1 / layout.flattening if layout.flattening else 0.0,
    )
    for name in layout.names:
        quantity = functional(name)
        variable = dataset.create_variable(name, ("lat", "lon"), "f8")
        describe(variable, long_name=quantity.title, units=quantity.unit.cf, grid_mapping="crs")
    if layout.cell_size is not None:
        _add_cells(dataset, layout, *layout.cell_size)


def _fill(dataset: "File", stream: FailsLater, layout: Layout, bands: Bands) -> None:
    lowest = dict.fromkeys(layout.names, np.nan)
    highest = dict.fromkeys(layout.names, np.nan)
    for band in bands:
        for part in blocks(band.row_count, _VALUES_AT_ONCE // len(layout.lons)):
            band.run.report(part.start / band.row_count)
            rows = slice(band.rows.start + part.start, band.rows.start + part.stop)
            for name, values in band.values.items():
                dataset[name][rows] = values[part]
            stream.check()
        for name, values in band.values.items():
            lowest[name] = np.fmin.reduce(values, axis=None, initial=lowest[name])
            highest[name] = np.fmax.reduce(values, axis=None, initial=highest[name])
    for name in layout.names:
        # GMT sets its colours by this.
        describe(dataset[name], actual_range=np.array([lowest[name], highest[name]]))


def write(path: Path, layout: Layout, bands: Bands) -> None:
    import h5netcdf

    # Through Python's own file, which can be in any folder on Windows.
    with FailsLater(path, "w+") as stream:
        with h5netcdf.File(stream, "w") as dataset:
            _lay_out(dataset, layout)
            _fill(dataset, stream, layout, bands)
        stream.check()
