"""Exported figures are the same on every machine, and valid whatever the names in them."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

from gravapp.drawing.figures import write_figure
from gravapp.drawing.maps.picture import Legend, MapStyle, draw
from gravapp.drawing.maps.sampling import sample
from gravapp.drawing.maps.viewport import fit
from gravapp.drawing.panels import Curve, Figure, PageSize, Plot, Table
from gravapp.engine.geodesy.region import WORLD

SIZE = PageSize(800, 400)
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
    # The map's subtitle; the plot's title, two axes and legend; the table's title, header and cell; the description.
    assert texts.count(SHOWN_NAME) == 9
    assert f"{SHOWN_NAME} [{SHOWN_NAME}]" in texts


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_control_characters_are_drawn_as_spaces(kind, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    written = exported(kind, HOSTILE_NAME)
    assert written == exported(kind, SHOWN_NAME)
    if kind == "png":
        assert Image.open(io.BytesIO(written)).text["Description"] == SHOWN_NAME
    else:
        assert SHOWN_NAME.encode() in written
