"""Values along rows, against the sum over the orders written out."""

from functools import partial

import numpy as np
import pytest

from gravapp.engine.numerics import lane_fft
from gravapp.engine.numerics.fourier import LaneWriter, row_writer
from gravapp.engine.numerics.jit import in_place_kernel
from gravapp.engine.numerics.simd import BUNDLE, aligned_empty


@in_place_kernel
def write_lanes(plan, work, orders, spare, out, rows):
    lane_fft.write(plan, work, orders, spare, out, rows)


def assert_rows(writer, spectra, expected, tolerance):
    """`spectra` is [lane, m]. The last lane goes to row 2, the first to row 0, and the others nowhere."""
    work, spare = aligned_empty(2, writer.plan.buffer_rows, BUNDLE)
    work[:] = spare[:] = np.nan
    orders = spectra.shape[1]
    work[: 2 * orders] = (spectra * writer.plan.phase[:orders]).view(float).T
    rows = np.full(BUNDLE, -1)
    rows[[-1, 0]] = [2, 0]
    out = np.zeros((3, expected.shape[1]))
    writer.write(partial(write_lanes, writer.plan, work, orders, spare), orders, out, rows)
    assert abs(out[[2, 0]] - expected[[-1, 0]]).max() < tolerance
    assert not out[1].any()


def random_spectra(orders, seed):
    return np.random.default_rng(seed).normal(size=(BUNDLE, 2 * orders)).view(complex)


@pytest.mark.parametrize("circle", [4, 10, 12, 14, 16, 18, 32, 45, 50, 64, 250, 360, 2160])
@pytest.mark.parametrize(("orders", "start", "direction"), [(1, 0, 1), (7, -180, 1), (130, 12.5, -1), (1200, 0, 1)])
def test_rows_equal_the_direct_sum(circle, orders, start, direction):
    nodes = direction * np.arange(circle + 3)
    lons = start + 360 * nodes / circle
    m = np.arange(orders)[:, None]
    spectra = random_spectra(orders, seed=circle)
    waves = np.exp(2j * np.pi * (m * nodes % circle / circle + m * start % 360 / 360))
    assert_rows(LaneWriter(lons, orders), spectra, (spectra @ waves).real, tolerance=1e-14 * np.sqrt(orders))


@pytest.mark.parametrize(
    ("orders", "count", "kind"),
    [(700, 333, lane_fft.CHIRP), (2191, 1001, lane_fft.CHIRP), (300, 1301, lane_fft.CHIRP), (40, 21, lane_fft.SPECTRA)],
)
@pytest.mark.parametrize("step", [7, -11])
def test_part_of_a_circle_with_weighted_orders(orders, count, kind, step):
    """In units of 1/256°, so that the angles of the expected values are exact. The highest orders are left out."""
    units = 3000 + step * np.arange(count)
    weights = np.linspace(1, 2, orders)
    given = orders - 17
    spectra = random_spectra(given, seed=count)
    waves = np.exp(2j * np.pi * (np.outer(np.arange(given), units) % (360 * 256) / (360 * 256)))
    writer = LaneWriter(units / 256, orders, weights)
    assert writer.plan.kind == kind
    assert_rows(writer, spectra, (spectra * weights[:given] @ waves).real, tolerance=1e-14 * np.sqrt(orders))


@pytest.mark.parametrize(
    "lons",
    [
        pytest.param(10 + 7 / 2**14 * np.arange(70_000), id="chirp"),
        pytest.param(np.random.default_rng(0).uniform(-180, 180, 11_000), id="matrix"),
    ],
)
def test_rows_too_long_for_one_transform(lons):
    orders = 400
    spectrum = np.exp(2j * np.pi * np.random.default_rng(1).random((1, orders)))
    out = np.empty((1, len(lons)))
    row_writer(lons, orders)(spectrum, out, np.array([0]))

    some = np.s_[::97]
    waves = np.exp(1j * np.outer(np.arange(orders), np.radians(lons[some])))
    assert abs(out[:, some] - (spectrum @ waves).real).max() < 1e-10
