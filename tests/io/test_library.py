"""The catalogue, downloads from a mirror on loopback, and opening what was downloaded."""

import csv
import gzip
import io
import math
import os
import runpy
import time
import zipfile
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from library_files import TITAN, TITAN_J2, running_mirror, shape_bshc

import gravapp
from gravapp import Cancelled, InputError, Points, load_model, load_terrain
from gravapp.api.library import listings, run_download
from gravapp.cli import main
from gravapp.engine.numerics.threads import Run
from gravapp.io import library
from gravapp.io.library import catalogue, downloading
from gravapp.io.models.formats.described import HeaderField
from gravapp.io.resources import RESOURCES

MAKER = runpy.run_path(str(Path(__file__).resolve().parents[2] / "scripts" / "make_catalogue.py"))
TABLES = [choice for choice in MAKER["GRAVITY"] if catalogue.entry_named(choice.name).layout]
NAME = "Titan-Durante2019"
LARGE = TITAN + b"# padding\n" * 100_000


@pytest.fixture(autouse=True)
def mirror(tmp_path, monkeypatch):
    with running_mirror(tmp_path / "mes modèles", monkeypatch) as mirror:
        yield mirror


def test_the_catalogue_is_what_its_script_makes():
    assert (RESOURCES / "catalogue.json").read_text(encoding="utf-8") == MAKER["catalogue_text"]()


def test_addresses_and_checksums_are_the_recorded_ones(shared):
    with open(shared / "catalogue.csv") as stream:
        recorded = {row["url"]: row for row in csv.DictReader(stream)}
    for entry in catalogue.entries():
        row = recorded[entry.address]
        assert (row["hash"], row["kind"]) == (f"sha256:{entry.sha256}", entry.content)
        assert row["body"].lower().startswith(entry.body)
    gravity = {address for address, row in recorded.items() if row["kind"] == "gravity"}
    assert gravity <= {entry.address for entry in catalogue.entries()}


def test_names_and_file_names_are_unique_in_any_case():
    entries = catalogue.entries()
    names = [*library.MODELS, *(entry.name for entry in entries)]
    assert len({name.lower() for name in names}) == len(names)
    assert len({entry.file_name.lower() for entry in entries}) == len(entries)


@pytest.mark.parametrize("name", ["EGM96", "EGM2008-720", "GRGM1200A-300", "GMM-3"])
def test_a_bundled_model_is_listed_as_it_is(name):
    model = load_model(name)
    assert (library.MODELS[name].body, library.MODELS[name].degree) == (model.body, model.max_degree)


def table_for(entry):
    """Random coefficients to degree 2, under constants in the places and units that the catalogue expects."""
    layout = entry.layout
    radius = (entry.body_gm / (6.674e-11 * 4.19 * 2500)) ** (1 / 3)
    lines = ["a line of the label"] * layout.label_lines
    if isinstance(layout.gm, HeaderField):
        words = ["7"] * 4
        words[layout.gm.index] = repr(entry.body_gm / layout.gm.to_si)
        words[layout.radius.index] = repr(radius / layout.radius.to_si)
        lines.append(", ".join(words))
    rng = np.random.default_rng(1)
    for n, m in zip(*np.tril_indices(3), strict=True):
        c, s, sigma_c, sigma_s = rng.uniform(1e-7, 1e-6, 4)
        if n > 0:
            lines.append(f"{n}, {m}, {c}, {s if m else 0}, {sigma_c}, {sigma_s if m else 0}")
    content = "".join(f"{line}\n" for line in lines).encode()
    return gzip.compress(content) if entry.file_name.endswith(".gz") else content


@pytest.mark.parametrize("choice", TABLES, ids=lambda choice: choice.name)
def test_every_table_is_read_as_pyshtools_reads_it(choice, mirror, monkeypatch):
    entry = catalogue.entry_named(choice.name)
    path = mirror.preinstall(entry.name, table_for(entry), degree=2)
    module_name, _, function_name = choice.function.rpartition(".")
    module = import_module(f"pyshtools.datasets.{module_name}")
    monkeypatch.setattr(module, "_retrieve", lambda **_: str(path))
    theirs = getattr(module, function_name)(lmax=2).convert(normalization="4pi")

    ours = load_model(entry.name)
    assert (ours.name, ours.body, ours.kind) == (entry.name, entry.body, "whole")
    assert (ours.gm, ours.radius) == pytest.approx((theirs.gm, theirs.r0), rel=1e-15)
    np.testing.assert_allclose([ours.c, ours.s], theirs.coeffs, rtol=1e-14)
    if theirs.errors is not None:
        np.testing.assert_allclose(ours.sigmas, theirs.errors, rtol=1e-14)


def test_the_real_gmm3_has_the_bundled_numbers(shared, mirror):
    mirror.publish("GMM-3-PDS", (shared / "models" / "gmm3_120_sha.tab").read_bytes())
    run_download("GMM-3-PDS", Run())
    model = load_model("GMM-3-PDS")
    bundled = load_model("GMM-3")
    assert (model.gm, model.radius) == (bundled.gm, bundled.radius)
    assert np.array_equal(model.c, bundled.c) and np.array_equal(model.s, bundled.s)
    assert model.sigmas is not None


def test_a_real_header_with_gm_first_is_read_and_a_short_file_is_remarked_on(shared, mirror):
    mirror.preinstall("GRGM1200B", (shared / "formats" / "pds" / "sha.grgm1200b_sigma_truncated_5x5").read_bytes())
    with pytest.warns(UserWarning, match="lists degree 1200, but the file ends at degree 5"):
        model = load_model("GRGM1200B")
    assert (model.gm, model.radius, model.c[2, 0]) == (4.9028001224452998e12, 1.738e6, -9.0882399518633699e-05)


def test_an_icgem_file_speaks_for_itself(shared, mirror):
    mirror.preinstall("GGM05C", (shared / "formats" / "icgem" / "EGM96-degree10.gfc").read_bytes(), degree=10)
    model = load_model("ggm05c")
    assert (model.name, model.body, model.tide_system) == ("GGM05C", "earth", "tide_free")


def test_magellan_s_header_shares_its_line_with_the_label_s_marker(mirror, tmp_path):
    label = "PDS_VERSION_ID = PDS3\r\n" + "\r\n" * 234 + "END\r\n"
    header = "SD$$MARKER##mark##NJPL3IF0003300000001  .6051E+04,  .324858592079E+06,  .6E-02,  2,  2,  1,  .0,  .0\r\n"
    rows = "".join(f"    2,    {m}, -.197E-05,  .0E+00, .1E-08, .0E+00\r\n" for m in range(3))
    content = (label + header + rows).encode()
    mirror.preinstall("MGNP180U", content, degree=2)
    (tmp_path / "copy.a01").write_bytes(content)
    for source in ("MGNP180U", tmp_path / "copy.a01"):
        model = load_model(source)
        assert (model.body, model.radius, model.c[2, 0]) == ("venus", 6051e3, -1.97e-6)


@pytest.mark.parametrize("degree_0", [b"", b"0, 0, 0, 0, 0, 0\n"])
def test_the_central_mass_is_there_whatever_the_table_has(mirror, degree_0):
    mirror.preinstall(NAME, TITAN.replace(b"0, 0, 1, 0, 0, 0\n", degree_0))
    model = load_model(NAME)
    assert (model.c[0, 0], model.kind) == (1, "whole")


def test_a_header_in_other_units_than_the_catalogue_s_is_refused(mirror):
    mirror.preinstall(NAME, TITAN.replace(b"2575.0, 8978.1383", b"2575e3, 8978.1383e9"))
    with pytest.raises(InputError, match="describes this file wrongly"):
        load_model(NAME)


def test_download_open_by_name_offline_and_remove(mirror, capsys):
    mirror.publish(NAME, TITAN)
    assert main(["models", "--download", NAME.lower()]) == 0
    assert capsys.readouterr() == (f"{mirror.folder / 'Durante2019.sh'}\n", "")
    assert mirror.left_on_disk() == ["Durante2019.sh"]

    mirror.go_offline()
    assert main(["models", "--download", NAME]) == 0  # it is there already
    for source in (NAME, mirror.folder / "Durante2019.sh"):
        model = load_model(source)
        assert (model.gm, model.radius, model.body) == (8978.1383e9, 2575e3, "titan")
        assert model.c[2, 0] == pytest.approx(-TITAN_J2 / math.sqrt(5), rel=1e-14)
    assert main(["models", "titan"]) == 0
    assert "Downloaded" in capsys.readouterr().out
    assert NAME in library.ready_models()

    assert main(["models", "--remove", NAME]) == 0
    assert mirror.left_on_disk() == []
    assert mirror.requests == ["/Durante2019.sh"]


def test_opening_never_downloads(mirror):
    mirror.publish(NAME, TITAN)
    with pytest.raises(InputError, match=f"gravapp models --download {NAME}"):
        load_model(NAME)
    with pytest.raises(InputError, match="not downloaded"):
        load_terrain("Mars-MOLA-719")
    assert mirror.requests == []


def test_a_file_of_the_user_s_comes_before_a_catalogued_name(tmp_path, monkeypatch, egm96):
    monkeypatch.chdir(tmp_path)
    gravapp.Model(egm96.c[:3, :3], egm96.s[:3, :3], gm=egm96.gm, radius=egm96.radius).save("mine.gfc")
    os.rename("mine.gfc", "LP165P")
    assert load_model("LP165P").body == "earth"
    assert library.known_name("LP165P") is None


def test_a_damaged_download_is_refused_and_then_replaced(mirror):
    path = mirror.preinstall(NAME, TITAN)
    path.write_bytes(TITAN.replace(b"10.385", b"11.385"))
    with pytest.raises(InputError, match="wrong checksum"):
        load_model(NAME)
    run_download(NAME, Run())
    assert path.read_bytes() == TITAN


@pytest.mark.parametrize(
    ("mishap", "message"),
    [
        (lambda mirror: mirror.go_offline(), "127.0.0.1 cannot be reached. Are you offline?"),
        (lambda mirror: mirror.files.clear(), "error 404. The file may have moved"),
        (lambda mirror: mirror.files.update({"Durante2019.sh": b"<html>Log in</html>"}), "wrong checksum"),
        (lambda mirror: setattr(mirror, "behaviour", "break off"), "broke off"),
        (lambda mirror: setattr(mirror, "behaviour", "stay silent"), "cannot be reached"),
    ],
)
def test_a_failed_download_says_why_and_leaves_nothing(mirror, capsys, monkeypatch, mishap, message):
    mirror.publish(NAME, TITAN)
    mishap(mirror)
    if mirror.behaviour == "stay silent":
        monkeypatch.setattr(downloading, "_TIMEOUT", 0.2)
    assert main(["models", "--download", NAME]) == 2
    assert message in capsys.readouterr().err
    assert mirror.left_on_disk() == []


def test_a_folder_that_cannot_be_written_is_named(mirror):
    mirror.publish(NAME, TITAN)
    mirror.folder.write_text("a file in its place")
    with pytest.raises(InputError, match=r"mes modèles.*cannot be written"):
        run_download(NAME, Run())


@pytest.mark.parametrize(("behaviour", "reached"), [("stall", 0.4), ("stay silent", 0.0)])
def test_cancelling_does_not_wait_for_the_server(mirror, behaviour, reached):
    mirror.publish(NAME, LARGE)
    mirror.behaviour = behaviour
    fractions = []
    run = Run(progress=fractions.append, is_cancelled=lambda: bool(fractions) and fractions[-1] >= reached)
    with pytest.raises(Cancelled):
        run_download(NAME, run)
    assert fractions == sorted(fractions) and fractions[-1] <= 0.5
    assert mirror.left_on_disk() == []


def test_what_a_killed_download_left_is_cleared(mirror):
    mirror.publish(NAME, TITAN)
    leftover = mirror.folder / ".unfinished" / "tmp1234"
    leftover.parent.mkdir(parents=True)
    leftover.write_bytes(TITAN[:9])
    yesterday = time.time() - 86400
    os.utime(leftover, (yesterday, yesterday))
    run_download(NAME, Run())
    assert mirror.left_on_disk() == ["Durante2019.sh"]


def test_a_doi_is_looked_up_first(mirror, monkeypatch):
    """The resolver is stood in for, and the DOI is one that is reserved for tests."""
    asked = []

    def resolve(doi, **options):
        asked.append(doi)
        return SimpleNamespace(download_url=lambda file_name: f"{mirror.address}/{file_name}")

    monkeypatch.setattr("pooch.downloaders.doi_to_repository", resolve)
    mirror.publish(NAME, TITAN, address="doi:10.5072/example.1/titan.sh")
    monkeypatch.delenv("GRAVAPP_MODEL_MIRROR")
    assert run_download(NAME, Run()).read_bytes() == TITAN
    assert asked == ["10.5072/example.1"]


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("shape.dat", content)
    return archive.getvalue()


def shape_text(radius, header=""):
    rows = (f"{n}, {m}, {radius if n == 0 else 0.0}, 0.0, 0.0, 0.0\n" for n in range(3) for m in range(n + 1))
    return (header + "".join(rows)).encode()


@pytest.mark.parametrize(
    ("name", "content", "gm", "radius"),
    [
        ("Vesta-DLR-719", gzip.compress(shape_bshc(266e3)), 1.7288e10, 265e3),
        ("Mercury-USGS-719", gzip.compress(shape_bshc(2441e3)), 2.2032e13, 2440e3),  # binary, though named .sh.gz
        ("GTMES150", shape_text(2441.0, "2.44E+03, 2.2032E+04, 0.0, 2, 2, 1, 0.0, 0.0\n"), 2.2032e13, 2440e3),
        ("VenusTopo719", zipped(shape_text(6052e3)), 3.24859e14, 6051e3),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_shape_opens_as_a_terrain(mirror, name, content, gm, radius):
    """Each is a sphere 1 km above that of its point mass."""
    mirror.preinstall(name, content)
    model = gravapp.Model([[1.0]], [[0.0]], gm=gm, radius=radius)
    terrain = load_terrain(name, body=model)
    result = gravapp.synthesize(model, "V", Points.on_terrain(20, 30, terrain=terrain))
    assert terrain.name == name
    assert gm / result["V"] == pytest.approx(radius + 1000, abs=0.01)


def test_a_shape_is_refused_under_another_body_and_as_a_model(mirror):
    mirror.preinstall("Enceladus-JPL-719", gzip.compress(shape_bshc(252e3)))
    vesta = gravapp.Model([[1.0]], [[0.0]], gm=1.7288e10, radius=265e3)  # of nearly the same size
    for body in (vesta, None, "moon"):
        with pytest.raises(InputError, match="shape of Enceladus, and needs a model of that body"):
            load_terrain("Enceladus-JPL-719", body=body)
    with pytest.raises(InputError, match="open it as a terrain"):
        load_model("Enceladus-JPL-719")
    with pytest.raises(InputError, match="open it as a model"):
        load_terrain(NAME)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("moon 2020", {"GRGM1200B", "GRGM1200B-RM1"}),
        ("FORSTE", {"EIGEN-6C4"}),
        ("eigen_6c4", {"EIGEN-6C4"}),
        ("gmm3 bundled 2016", {"GMM-3", "GMM-3-PDS"}),
        ("earth 360", {"EGM96", "GGM05C"}),
        ("venus shape", {"VenusTopo719"}),
        ("(1999", {"MGNP180U"}),
        ("pluto", set()),
    ],
)
def test_search(query, names):
    found = {listing.name for listing in listings() if listing.matches(query)}
    assert found == names


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--download GRGM1200", "did you mean GRGM1200B"),
        ("--download EGM96", "comes with gravapp"),
        ("--remove ../x", "`gravapp models` lists"),
        ("--remove LP165P", "nothing to remove"),
        ("moon --download LP165P", "not both"),
    ],
)
def test_refusals(words, message, capsys, mirror):
    assert main(["models", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert mirror.requests == []
