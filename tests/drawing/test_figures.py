"""Exported figures have the size and the parts asked for, on every machine and whatever the names in them."""

import io
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
import shapely
from PIL import Image

from gravapp.drawing.figures import FigureOptions, draw_figure, write_figure
from gravapp.drawing.figures.frame import outline
from gravapp.drawing.maps.picture import Legend, MapStyle, draw
from gravapp.drawing.maps.sampling import Statistics, sample
from gravapp.drawing.maps.viewport import Camera, fit
from gravapp.drawing.panels import Curve, Figure, Plot, Table, cell_text, statistics_table
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.region import WORLD, Region

SIZE = FigureOptions(dpi=80).paper()
ODD_MATPLOTLIBRC = """
backend: module://no_such_backend
text.usetex: True
text.color: white
font.family: No Such Font
font.size: 30
figure.facecolor: black
figure.autolayout: True
axes.facecolor: black
axes.formatter.use_mathtext: True
image.origin: lower
lines.marker: o
savefig.bbox: tight
savefig.transparent: True
svg.image_inline: False
pdf.use14corefonts: True
"""


def exported(kind, name="EGM96"):
    """A map, a plot and a table, with the name wherever text from a file can go."""
    sampling = sample(fit("equal_earth", WORLD, *SIZE.room(columns=2)))
    latitudes = sampling.to_pixels(np.add.outer(sampling.lats, 0 * sampling.lons))
    legend = Legend(name, name, unit=name, signed=True, latitude_kind="geodetic")
    picture = draw(legend, sampling, latitudes, MapStyle(), body="earth", pixel_ratio=1.0)
    degrees = np.arange(1.0, 20)
    plot = Plot(name, name, name, [Curve(name, degrees, degrees**-2)], log_y=True)
    figure = Figure([picture, plot], columns=2, table=Table(name, (name, "RMS"), [(name, 1.5)]))
    stream = io.BytesIO()
    write_figure(stream, kind, figure, SIZE, description=name)
    return stream.getvalue()


def test_a_matplotlibrc_changes_no_byte_of_any_format(tmp_path):
    (tmp_path / "matplotlibrc").write_text(ODD_MATPLOTLIBRC)
    script = f"""
import pathlib, runpy, matplotlib
assert matplotlib.rcParams["text.usetex"]
exported = runpy.run_path({__file__!r})["exported"]
for kind in ("png", "pdf", "svg"):
    pathlib.Path("odd." + kind).write_bytes(exported(kind))
assert matplotlib.rcParams["text.usetex"], "the user's settings must come back"
matplotlib.rcdefaults()
for kind in ("png", "pdf", "svg"):
    pathlib.Path("plain." + kind).write_bytes(exported(kind))
"""
    environment = {**os.environ, "SOURCE_DATE_EPOCH": "0", "PYTHONPATH": str(Path(__file__).parents[2])}
    environment.pop("MPLBACKEND", None)
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "No Such Font" not in done.stderr
    for kind in ("png", "pdf"):
        assert (tmp_path / f"odd.{kind}").read_bytes() == (tmp_path / f"plain.{kind}").read_bytes()
    assert without_identifiers(tmp_path / "odd.svg") == without_identifiers(tmp_path / "plain.svg")


def without_identifiers(path):
    """Matplotlib names the parts of an SVG at random."""
    return re.sub(r'(id="|#)\w*[0-9a-f]{10}\b', "", path.read_text(encoding="utf-8"))


def test_a_scripts_settings_neither_show_nor_get_lost():
    plain = exported("png")
    with matplotlib.rc_context({"figure.facecolor": "black", "savefig.bbox": "tight"}):
        assert exported("png") == plain
        assert matplotlib.rcParams["savefig.bbox"] == "tight"


# NUL, escape, line feed, a C1 control, an undecodable byte of a file's name, and a code that XML forbids.
HOSTILE_NAME = "a\x00b\x1bc\nd\x85e\udcfff\uffff<$x^$&"
SHOWN_NAME = "a b c d e f <$x^$&"


def test_control_characters_leave_an_svg_well_formed():
    root = ElementTree.fromstring(exported("svg", HOSTILE_NAME))
    texts = [element.text.strip() for element in root.iter("{http://www.w3.org/2000/svg}text")]
    # The map's subtitle and unit; the plot's two axes and key; the table's title, header and cell; the description.
    assert texts.count(SHOWN_NAME) == 9
    assert {f"(a) {SHOWN_NAME}", f"(b) {SHOWN_NAME}"} <= set(texts)


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_control_characters_are_drawn_as_spaces(kind, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    written = exported(kind, HOSTILE_NAME)
    assert written == exported(kind, SHOWN_NAME)
    if kind == "png":
        assert Image.open(io.BytesIO(written)).text["Description"] == SHOWN_NAME
    else:
        assert SHOWN_NAME.encode() in written


def world_picture(paper, values_at, projection="plate_carree", view=WORLD, **style):
    sampling = sample(fit(projection, view, *paper.room()))
    values = sampling.to_pixels(values_at(sampling.lats[:, None], sampling.lons[None, :]))
    legend = Legend("Height", "of a test", unit="furlong", signed=True, latitude_kind="geodetic")
    return draw(legend, sampling, values, MapStyle(shading=False, **style), "earth", paper.pixel_ratio)


def latitude(lat, lon):
    return lat + 0 * lon


def drawn_map(options, values_at=latitude, **choices):
    paper = options.paper()
    return draw_figure(Figure([world_picture(paper, values_at, **choices)]), paper, "made for a test")


def pixels_of(figure):
    image = io.BytesIO()
    figure.savefig(image, format="png")
    return np.asarray(Image.open(image).convert("RGB")).astype(int)


def written(kind, options):
    paper = options.paper()
    stream = io.BytesIO()
    write_figure(stream, kind, Figure([world_picture(paper, latitude, "robinson")]), paper, "made for a test")
    return stream.getvalue()


def test_north_is_up_east_is_right_and_cartopy_agrees():
    figure = drawn_map(FigureOptions(dpi=60), lambda lat, lon: np.where((lat > 0) & (lon > 0), 1.0, -1.0))
    pixels = pixels_of(figure)
    axes = figure.axes[0]

    def place_and_redness(lat, lon):
        x, y = axes.transData.transform(axes.projection.transform_point(lon, lat, axes.projection.as_geodetic()))
        row = len(pixels) - int(y)
        red, _, blue = pixels[row, int(x)]
        return int(x), row, red > blue

    north_east = place_and_redness(20, 160)
    south_west = place_and_redness(-20, -130)
    assert north_east[0] > south_west[0] and north_east[1] < south_west[1]
    assert [north_east[2], south_west[2]] == [True, False]
    assert not place_and_redness(20, -140)[2] and not place_and_redness(-20, 80)[2]


def test_a_pdf_has_its_width_its_resolution_and_real_fonts():
    pdf = written("pdf", FigureOptions(width=85, dpi=200))
    page_width = float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1])
    assert page_width == pytest.approx(85 / 25.4 * 72, abs=1e-3)
    assert b"/FontFile2" in pdf and b"/Type3" not in pdf
    widest_image = max(map(int, re.findall(rb"/Width (\d+)", pdf)))
    assert 0.85 < widest_image / (85 / 25.4 * 200) < 1


def test_an_svg_has_editable_text_of_the_true_size_and_vector_lines():
    root = ElementTree.fromstring(written("svg", FigureOptions(width=120, dpi=60, type_size=9)))
    assert float(root.get("width").removesuffix("pt")) == pytest.approx(120 / 25.4 * 72, abs=1e-3)
    assert float(root.get("viewBox").split()[2]) == pytest.approx(120 / 25.4 * 72, abs=1e-3)  # its unit is the point
    styles = {text.text: text.get("style") for text in root.iter("{http://www.w3.org/2000/svg}text")}
    for label in ("0°", "furlong", "40", "of a test"):
        assert re.search(r"font(-size)?: 9px", styles[label])
    segments = sum(path.get("d").count("L") for path in root.iter("{http://www.w3.org/2000/svg}path"))
    assert segments > 2000  # the coastlines


@pytest.mark.parametrize(
    ("projection", "view", "width"),
    [
        ("equal_earth", WORLD, 180),
        ("north_polar", Region(-180, 180, 70, 90), 85),
        ("plate_carree", Region(-80, -65, -55, -20), None),
    ],
)
def test_a_figure_is_tight_and_nothing_is_cut(projection, view, width):
    figure = drawn_map(FigureOptions(width=width or 180, dpi=100), projection=projection, view=view)
    size = figure.get_size_inches() * 25.4
    if width is None:  # too high for a page at that width
        assert size[0] < 120 and 228 < size[1] <= 230
    else:
        assert size[0] == pytest.approx(width)
    has_ink = (pixels_of(figure) < 235).any(axis=2)
    for inked in (has_ink.any(axis=0), has_ink.any(axis=1)):
        first, last = np.flatnonzero(inked)[[0, -1]]
        assert 0 < first < 12 and 0 < len(inked) - 1 - last < 12  # 3 mm


@pytest.mark.parametrize(
    ("projection", "view", "share"),
    [
        ("plate_carree", Region(170, -170, -5, 5), 1),
        ("globe", Camera(30, 10, 180), np.pi / 4),
        ("south_polar", Region(-180, 180, -90, -89.99), np.pi / 4),
        # A ring, whose radii go as the tangent of half the distance from the pole.
        ("north_polar", Region(-180, 180, 50, 70), np.pi / 4 * (1 - (np.tan(np.pi / 18) / np.tan(np.pi / 9)) ** 2)),
    ],
)
def test_the_frame_encloses_just_what_is_shown(projection, view, share):
    viewport = fit(projection, view, 300, 300)
    areas = sorted(shapely.Polygon(ring).area for ring in outline(viewport))
    enclosed = areas[-1] - sum(areas[:-1])
    assert enclosed / (viewport.width * viewport.height) == pytest.approx(share, rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "ends"),
    [((-100, 100), "neither"), ((-50, 100), "min"), ((-100, 50), "max"), ((-50, 50), "both")],
)
def test_the_colour_bar_is_pointed_where_it_clips(limits, ends):
    _, bar = drawn_map(FigureOptions(dpi=50), limits=limits).axes
    x, _ = bar.spines["outline"].get_path().vertices.T
    assert (x.min() < 0, x.max() > 1) == (ends in ("min", "both"), ends in ("max", "both"))


def test_the_bars_labels_stand_where_the_scale_puts_their_values():
    _, bar = drawn_map(FigureOptions(dpi=50), limits=(0.01, 100.0), scale="logarithmic").axes
    positions = {label.get_text(): label.get_position()[0] for label in bar.get_xticklabels()}
    assert [positions[text] for text in ("0.1", "1", "10")] == pytest.approx([0.25, 0.5, 0.75], abs=1e-3)


def test_without_a_title_the_bar_names_the_quantity():
    texts = {text.get_text() for text in drawn_map(FigureOptions(dpi=50, title="", notes=False)).texts}
    assert {text for text in texts if "°" not in text} == {"Height [furlong]"}


def test_a_table_marks_extremes_that_are_only_those_of_the_pixels():
    picture = world_picture(FigureOptions(dpi=50).paper(), latitude)
    table = statistics_table("", [("rough", picture), ("exact", replace(picture, is_exact=True))])
    marks = [[cell_text(cell).startswith("≈") for cell in row[1:]] for row in table.rows]
    assert marks == [[True, True, False, False], [False] * 4]


@pytest.mark.parametrize(("mean", "text"), [(2.14e-15, "0"), (-0.16734, "−0.17"), (12.345678, "12.35")])
def test_a_table_prints_a_mean_no_finer_than_its_rms(mean, text):
    picture = world_picture(FigureOptions(dpi=50).paper(), latitude)
    (row,) = statistics_table("", [("", replace(picture, statistics=Statistics(-90, 90, mean, 27.0)))]).rows
    assert [cell_text(cell) for cell in row[3:]] == [text, "27.00"]
    assert str(row[3]) == str(mean)  # as it is copied and saved


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"width": float("nan")}, "the width must be one finite number"),
        ({"dpi": 0}, "between 50 and 1200 dpi"),
        ({"width": 1000}, "127 dpi at most"),
        ({"width": 40, "type_size": 20}, "needs a width of 98 mm"),
        ({"title": 3}, "must be text"),
    ],
)
def test_impossible_options_are_refused(choices, words):
    with pytest.raises(InputError, match=words):
        FigureOptions(**choices)


def test_a_crowded_table_breaks_no_number_and_stays_on_the_sheet():
    numbers = ("−1.234e−4", "1235", "−98.77", "0.001234")
    table = Table("", ("", *"abcd"), [("a name of many words", -1.234e-4, 1234.6, -98.766, 0.001234)])
    plot = Plot("", "x", "y", [Curve("", np.arange(3.0), np.arange(3.0))])
    figure = draw_figure(Figure([plot], table=table), FigureOptions(width=42, dpi=100).paper(), "")
    assert set(numbers) <= {text.get_text() for text in figure.texts}
    assert (pixels_of(figure)[:, [0, -1]] == 255).all()


def test_a_region_far_from_the_projections_origin_is_drawn_and_framed():
    figure = drawn_map(FigureOptions(width=85, dpi=200), projection="mercator", view=Region(10, 12, 45, 46))
    pixels = pixels_of(figure)[::-1]
    left, bottom, right, top = figure.axes[0].get_window_extent().extents.round().astype(int)
    row = (bottom + top) // 2 + 20
    assert pixels[row, left + 20].min() < 230  # the field
    for edge in (left, right):
        assert pixels[row, edge - 2 : edge + 2].max(axis=1).min() < 60  # the frame
