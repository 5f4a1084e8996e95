"""Grids of cell means, as files."""

import math

import numpy as np
import pytest
import tifffile
import xarray

import gravapp
from gravapp.api import grid_export
from gravapp.api.grid_export import GridExport
from gravapp.cli.program import main
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.io.grids.reading import read_grid

STATEMENT = "by area, over 2 deg of longitude and 1 deg of latitude"


def written(path, *options):
    arguments = ["grid", "EGM96", "-f", "geoid", "--nmax", "100", "--cell-means", "-o", str(path), *options]
    assert main(arguments) == 0
    return path


@pytest.fixture(scope="module")
def expected(egm96):
    """By the midpoint rule, over the cells of 170/190/-3/3."""
    lats = -3 + (np.arange(6 * 40) + 0.5) / 40
    lons = 170 + (np.arange(10 * 80) + 0.5) / 40
    values = gravapp.synthesize(egm96, "geoid", gravapp.Grid.geodetic(lats, lons), nmax=100)["geoid"]
    weights = np.broadcast_to(np.cos(np.radians(lats))[:, None], values.shape)
    return np.average(values.reshape(6, 40, 10, 80), weights=weights.reshape(6, 40, 10, 80), axis=(1, 3))


@pytest.mark.parametrize("suffix", [".nc", ".tif", ".gdf", ".csv", ".isg", ".gtx"])
def test_every_format_has_the_means_at_the_centres_and_says_so(tmp_path, expected, suffix):
    path = written(tmp_path / f"means{suffix}", "--region", "170/190/-3/3", "--step", "2/1")
    data = read_grid(path, Run())
    assert data.lats == pytest.approx(np.arange(-2.5, 3))
    assert data.lons % 360 == pytest.approx(np.arange(171, 190, 2))
    (layer,) = data.layers.values()
    assert layer.values == pytest.approx(expected, abs=2e-4)
    if suffix != ".isg":  # whose reader keeps no comments
        assert any("means over cells" in warning for warning in data.warnings)
    assert STATEMENT.encode() in b"".join(file.read_bytes() for file in tmp_path.iterdir())


def test_netcdf_and_geotiff_are_registered_as_cells(tmp_path):
    with xarray.open_dataset(written(tmp_path / "means.nc", "--step", "30"), engine="h5netcdf") as dataset:
        assert dataset.attrs["node_offset"] == 1
        assert dataset.geoid.attrs["cell_methods"] == "area: mean"
        assert dataset[dataset.lat.attrs["bounds"]].values[0].tolist() == [-90, -60]
        assert dataset.lon.attrs["actual_range"].tolist() == [-180, 180]
    with tifffile.TiffFile(written(tmp_path / "means.tif", "--step", "30")) as file:
        assert file.geotiff_metadata["GTRasterTypeGeoKey"] == 1
        assert file.geotiff_metadata["ModelTiepoint"][3:5] == [-180, 90]
        assert file.pages[0].shape == (6, 12)


def test_in_small_batches_the_means_of_the_world_add_up_to_its_mass(egm96, tmp_path, monkeypatch):
    monkeypatch.setattr(grid_export, "_BAND_VALUES", 4000)
    sizes = []
    run_synthesis = grid_export.run_synthesis

    def counting(model, names, grid, settings, run):
        sizes.append(math.prod(grid.shape))
        return run_synthesis(model, names, grid, settings, run)

    monkeypatch.setattr(grid_export, "run_synthesis", counting)
    export = GridExport(egm96, ("V",), Settings(nmax=30), WORLD, (40, 36), sphere=7e6, cell_means=True)
    export.write(tmp_path / "world.nc", Run())
    with xarray.open_dataset(tmp_path / "world.nc", engine="h5netcdf") as dataset:
        shares = np.diff(np.sin(np.radians(dataset.lat_bounds.values))).ravel() / 2
        assert shares @ dataset.V.values.mean(axis=1) == pytest.approx(egm96.gm / 7e6, rel=1e-12)
    assert max(sizes) <= 4000 < sum(sizes)


def test_a_step_wider_than_the_region_is_refused(egm96, tmp_path):
    export = GridExport(egm96, ("T",), Settings(), Region(0, 1, 0, 10), (2, 2), cell_means=True)
    with pytest.raises(InputError, match="no whole cell of this step fits into the region 0/1/0/10"):
        export.summary(tmp_path / "none.nc")
