import math

import numpy as np
import pytest
from oracles import gfc_text

import gravapp
from gravapp import InputError, load_model
from gravapp.io import files, library
from gravapp.io.models import records
from gravapp.io.resources import RESOURCES


@pytest.fixture
def text(egm96):
    return gfc_text(egm96, 6)


@pytest.fixture(params=["line by line", "scanned in blocks"])
def read(tmp_path, request, monkeypatch):
    if request.param != "line by line":
        monkeypatch.setattr(files, "_BLOCK_BYTES", 701)
        monkeypatch.setattr(records, "_SCANNED_FROM", 0)

    def read(content, **options):
        path = tmp_path / "model.gfc"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_model(path, **options)

    return read


VARIANTS = {
    "clean": lambda text: text,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "utf-16": lambda text: text.encode("utf-16"),
    "latin-1": lambda text: ("Förste, Géodésie\n" + text).encode("latin-1"),
    "keywords in prose": lambda text: "radius of the Earth\nnorm of residuals\nbody of work\n" + text,
    "keywords above begin": lambda text: "radius 5\nnorm x\nbegin_of_head\n" + text,
    "fortran": lambda text: text.replace("e-", "D-").replace("e+", "d+"),
    "blank lines": lambda text: text.replace("\ngfc", "\n\n \ngfc") + "\n\n",
    "upper case": lambda text: text.upper(),
    "tabs": lambda text: text.replace("  ", "\t"),
    "no last newline": lambda text: text.rstrip(),
    "reversed": lambda text: "\n".join(text.splitlines()[:7] + text.splitlines()[:6:-1]),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants_give_the_same_model(egm96, text, read, variant):
    model = read(VARIANTS[variant](text))
    assert (model.c == egm96.c[:7, :7]).all() and (model.s == egm96.s[:7, :7]).all()
    assert (model.gm, model.radius, model.tide_system, model.body) == (
        egm96.gm,
        egm96.radius,
        "tide_free",
        "earth",
    )
    assert model.sigmas[1][5, 3] == 2e-11


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda t: "", "empty"),
        (lambda t: "hello\n", "known format"),
        (lambda t: t.replace("end_of_head", "x"), "line 8: .*end_of_head"),
        (lambda t: t.replace("radius", "x"), "radius="),
        (lambda t: t.replace("6378137.0", "big"), "line 3: radius"),
        (lambda t: t.replace("gfc    2    1", "gfc    2    3"), "line 12: order 3"),
        (lambda t: t.replace("gfc    2    1", "gfc   20    1"), "line 12: degree 20"),
        (lambda t: t.replace("gfc    2    1", "gfc    2    0"), "line 12: .*line 11"),
        (lambda t: t.replace("gfc    2    1", "xyz    2    1"), "line 12: unknown record key 'xyz'"),
        (lambda t: t.replace("2.0000e-11", "nan"), "line 8: 'nan'"),
        (lambda t: t[:-2], "line 35: .*middle of a record"),
        (lambda t: t[:-30], "line 35: .*incomplete"),
        (lambda t: t.partition("gfc")[0], "no coefficients"),
        (lambda t: t.replace("max_degree              6", "max_degree 999999"), "limit"),
    ],
)
def test_damage_is_named_by_line(text, read, damage, words):
    with pytest.raises(InputError, match=f"model.gfc.*{words}"):
        read(damage(text))


def test_a_short_file_loads_with_a_warning(egm96, read):
    with pytest.warns(UserWarning, match="says degree 360, but the records end at 4"):
        assert read(gfc_text(egm96, 4, max_degree=360)).max_degree == 4


def test_unnormalised_coefficients_are_converted(read):
    head = "earth_gravity_constant 3.986e14\nradius 6378137\nnorm unnormalized\nend_of_head\n"
    model = read(head + "gfc 2 0 -1.08263e-3 0\ngfc 2 1 0 0\ngfc 2 2 1.57e-6 -9e-7\n")
    assert model.c[2, 0] == pytest.approx(-1.08263e-3 / math.sqrt(5), rel=1e-15)
    assert model.s[2, 2] == pytest.approx(-9e-7 * math.sqrt(12 / 5), rel=1e-15, abs=0)
    assert model.c[0, 0] == 1 and "C00 = 1" in model.notes[0]


def test_mars_gets_its_own_figure(read):
    head = "gravity_constant 4.28283763830d13\nradius 3396000\nbody mars\nend_of_head\n"
    model = read(head + "gfc 0 0 1 0\ngfc 2 0 -8.75e-4 0\ngfc 2 1 0 0\ngfc 2 2 0 0\n")
    result = gravapp.synthesize(model, ["normal_gravity", "geoid"], gravapp.Points.geodetic(0, 0, 0))
    assert result["normal_gravity"] == pytest.approx(3.71, abs=0.01)
    # The model lacks its ellipsoid's J4 (Heiskanen and Moritz, 2-92), so N = a J4 P4(0) to first order.
    e2 = model.reference_ellipsoid.flattening * (2 - model.reference_ellipsoid.flattening)
    j4 = -3 * e2**2 / 35 * (10 * 8.75e-4 * math.sqrt(5) / e2 - 1)
    assert result["geoid"] == pytest.approx(model.radius * j4 * 3 / 8, rel=0.01)
    with pytest.raises(InputError, match="Mars"):
        gravapp.synthesize(model, "T", gravapp.Points.geodetic(0, 0, 0), ellipsoid="WGS84")


def test_trends_and_seasons(read):
    head = "earth_gravity_constant 3.986e14\nradius 6378137\nend_of_head\ngfc 0 0 1 0\n"
    rows = "gfct 1 0 1D-6 0 20000101\ndot 1 0 2D-9 0\nacos 1 0 3D-9 0 1.0\nasin 1 0 5D-9 0 0.5\n"
    expected = 1e-6 + 2e-9 * 4.125 + 3e-9 * math.cos(math.pi / 4) + 5e-9
    assert read(head + rows, epoch=2004.125).c[1, 0] == pytest.approx(expected, rel=1e-14, abs=0)
    with pytest.warns(UserWarning, match="taken at 2000-01-01"):
        read(head + rows)


def test_epochs_of_a_real_model(shared):
    path = shared / "formats" / "icgem" / "EIGEN-6S4-v2-truncated"
    assert load_model(path, epoch="2010-06-01").c[2, 0] == pytest.approx(-4.84165245563454e-4, abs=1e-18)
    with pytest.raises(InputError, match=r"1950-01-01 up to 2050-01-01"):
        load_model(path, epoch="2060-01-01")


def test_bundled_models_match_icgem(shared, egm96, icgem_egm96):
    assert np.allclose(egm96.c, icgem_egm96.c, rtol=1e-14, atol=0)
    published = load_model(shared / "models" / "EGM2008_120.gfc")
    assert np.allclose(load_model("egm2008-720").s[:121, :121], published.s, rtol=1e-14, atol=0)


def test_egm_without_a_correction_series(shared):
    model = load_model(shared / "formats" / "geographiclib" / "egm84.egm.cof")
    assert (model.max_degree, model.c[0, 0], model.geoid_series) == (180, 1, None)
    assert model.c[2, 0] == pytest.approx(-0.48416685e-3, rel=1e-8)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda b: b[:-9], "too short"),
        (lambda b: b"X" + b[1:], "does not belong"),
        (lambda b: b + b"0", "more data"),
    ],
)
def test_damaged_egm(tmp_path, damage, words):
    origin = library.model_path("EGM96")
    (tmp_path / "a.egm").write_bytes(origin.read_bytes())
    with pytest.raises(InputError, match=r"a\.egm\.cof: cannot be read"):
        load_model(tmp_path / "a.egm")
    (tmp_path / "a.egm.cof").write_bytes(damage(origin.with_suffix(".egm.cof").read_bytes()))
    with pytest.raises(InputError, match=words):
        load_model(tmp_path / "a.egm")


def test_the_full_model_says_how_to_get_it(monkeypatch):
    monkeypatch.setattr(library.bundled, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"gravapp\[egm2008\]"):
        load_model("EGM2008")


def test_resources_stay_small():
    assert 5e6 < sum(path.stat().st_size for path in RESOURCES.rglob("*")) < 45e6
