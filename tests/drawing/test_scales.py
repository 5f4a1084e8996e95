import numpy as np
import pytest
from cmap import Colormap
from hypothesis import given
from hypothesis import strategies as st

from gravapp.drawing.maps.colours import COLOUR_MAPS, colour_table
from gravapp.drawing.maps.nodes import nodes_in_view, pixel_means
from gravapp.drawing.maps.picture import Legend, MapStyle, draw
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.scales import SCALE_TITLES, colour_scale
from gravapp.drawing.maps.viewport import fit
from gravapp.engine.geodesy.places import Grid
from gravapp.engine.geodesy.region import WORLD, Region

RANDOM = np.random.default_rng(1)
HEAVY_TAILED = RANDOM.standard_t(3, (90, 180)) * 20 + 8


def picture_of(values, signed=True, **style):
    sampling = sample(fit("plate_carree", WORLD, *values.shape[::-1]))
    legend = Legend("", "", "mGal", signed, "geodetic")
    return draw(legend, sampling, values, MapStyle(shading=False, graticule=False, **style), None, 1.0)


def number(text):
    return float(text.replace("−", "-"))


@pytest.mark.parametrize("name", COLOUR_MAPS)
def test_the_bundled_colours_are_those_of_their_source(name):
    expected = Colormap(COLOUR_MAPS[name].source).lut(256)[:, :3] * 255
    assert abs(colour_table(name, signed=False, limits=(0, 1)) - expected).max() < 3


def test_a_logarithmic_scale_gives_each_decade_as_much_of_the_bar():
    scale = colour_scale("logarithmic", "auto", HEAVY_TAILED, signed=False, limits=(0.1, 1000.0))
    ticks = scale.ticks(5)
    assert [tick.text for tick in ticks] == ["0.1", "1", "10", "100", "1000"]
    assert [tick.position for tick in ticks] == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=1e-4)


def test_a_logarithmic_scale_passes_through_zero():
    scale = colour_scale("logarithmic", "auto", HEAVY_TAILED, signed=True, limits=(-1000.0, 1000.0))
    low, middle, high, highest = scale.position(np.array([-100, 0, 100, 1000]))
    assert (middle, low + high) == pytest.approx((0.5, 1))
    assert highest - high == pytest.approx(np.log(10) / (2 * np.log(200)), rel=0.01)  # a decade of asinh


def test_an_equalised_scale_gives_each_colour_as_much_of_the_map():
    picture = picture_of(HEAVY_TAILED, scale="equalised")
    counts, _ = np.histogram(picture.scale.position(HEAVY_TAILED), bins=8, range=(0, 1))
    assert counts == pytest.approx(HEAVY_TAILED.size / 8, rel=0.02)
    assert picture.clips == (False, False)


def test_steps_change_colour_exactly_at_round_values():
    ramp = np.tile(np.linspace(-44.75, 44.75, 180), (90, 1))
    picture = picture_of(ramp, scale="stepped", limits=(-45.0, 45.0))
    changes = np.flatnonzero(np.diff(picture.bare[40, :, :3].astype(int), axis=0).any(axis=1))
    assert (ramp[0, changes] + 0.25).tolist() == pytest.approx(np.arange(-40, 41, 10))
    assert picture.limits == (-50, 50)


@pytest.mark.parametrize("kind", SCALE_TITLES)
def test_a_pixel_has_the_colour_that_the_bar_gives_its_value_and_colour_tells_the_sign(kind):
    picture = picture_of(HEAVY_TAILED, scale=kind)
    colours = picture.scale.colours
    ticks = picture.scale.ticks(9)
    assert len(ticks) >= 3
    for position, text in ticks:
        assert picture.scale.position(number(text)) == pytest.approx(position, abs=1e-9)
    on_bar = colours[np.minimum(picture.scale.position(HEAVY_TAILED) * len(colours), len(colours) - 1).astype(int)]
    assert abs(picture.bare[..., :3] - on_bar).max() < 6
    redness = picture.bare[..., 0].astype(int) - picture.bare[..., 2]
    assert (redness[HEAVY_TAILED > 8] > 0).all()
    assert (redness[HEAVY_TAILED < -8] < 0).all()


def test_each_end_of_the_bar_says_whether_it_clips():
    low = HEAVY_TAILED.min()
    high = HEAVY_TAILED.max()
    assert picture_of(HEAVY_TAILED).clips == (True, True)
    assert picture_of(HEAVY_TAILED, limits=(low, 10.0)).clips == (False, True)
    assert picture_of(HEAVY_TAILED, limits=(0.0, high)).clips == (True, False)


@given(
    kind=st.sampled_from(list(SCALE_TITLES)),
    middle=st.sampled_from([0.0, 1.0, -980e3, 6.26e7, 1e-18]),
    spread=st.sampled_from([0.0, 1e-17, 1e-9, 1.0, 1e9]),
    share_of_zeros=st.sampled_from([0.0, 0.7, 1.0]),
    filling=st.sampled_from([0.0, np.nan]),
    most=st.integers(0, 9),
)
def test_any_field_gets_a_bar_that_can_be_read(kind, middle, spread, share_of_zeros, filling, most):
    values = middle + spread * HEAVY_TAILED[:20]
    values[: round(20 * share_of_zeros)] = filling
    scale = colour_scale(kind, "auto", values, signed=True, limits=None)
    ticks = scale.ticks(most)
    assert len(ticks) >= 2
    assert (np.diff([tick.position for tick in ticks]) > 0).all()
    assert (np.diff([number(tick.text) for tick in ticks]) > 0).all()


def test_a_grid_finer_than_the_pixels_is_drawn_as_their_means():
    lats = np.arange(-89.9, 90, 0.2)
    lons = np.arange(-179.9, 180, 0.2)
    noise = RANDOM.normal(size=(len(lats), len(lons)))
    pixels = pixel_means(noise, lats, lons, sample(fit("plate_carree", WORLD, 360, 180)))
    assert pixels[::-1] == pytest.approx(noise.reshape(180, 5, 360, 5).mean(axis=(1, 3)), abs=1e-9)


def test_the_nodes_in_view_across_the_date_line():
    grid = Grid.geodetic(np.arange(-90, 91), np.arange(-180, 180))
    in_view = nodes_in_view(grid, sample(fit("equal_earth", Region(169.5, 190.5, 9.5, 20.5), 300, 200)))
    assert grid.lats[in_view.any(axis=1)].tolist() == list(range(10, 21))
    assert grid.lons[in_view.any(axis=0)].tolist() == [*range(-180, -169), *range(170, 180)]
