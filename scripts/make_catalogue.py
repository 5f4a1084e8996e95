"""Writes resources/catalogue.json: python scripts/make_catalogue.py

Addresses, checksums, degrees and layouts are those that the package pyshtools records for each file. Its functions
are only parsed, never called, so nothing is downloaded. Each credit is checked against the references that it gives.

Left out is what gravapp could not use, or might misread:
- shapes beyond degree 2879, which take gigabytes and add nothing to masses that end at degree 2159;
- shapes of Eros, which is too far from a sphere, and of Psyche, which has no gravity model to go with them;
- shapes that are unnormalised (Titan), scaled (SHTJV360) or counted from a sphere of their own (GLTM-2B);
- Earth2012's heights, whose kind of latitude is not recorded, and its rock-equivalent relief, which is no surface;
- MarsTopo719, which is the bundled relief of Mars.
"""

import ast
import json
import re
from collections.abc import Iterator
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import msgspec

from gravapp.io.library.catalogue import Entry
from gravapp.io.models.formats.described import HeaderField, TableLayout
from gravapp.io.resources import RESOURCES

HIGHEST_SHAPE_DEGREE = 2879


class Choice(NamedTuple):
    function: str  # under pyshtools.datasets
    name: str  # where the function has several files, each gets its degree added
    credit: str  # the first year in it is the model's
    about: str


# fmt: off
GRAVITY = [
    Choice("Earth.EGM2008", "EGM2008-ICGEM", "Pavlis et al. (2012)",
           "The whole of EGM2008 as ICGEM serves it: with calibrated sigmas, and without a geoid series."),
    Choice("Earth.EIGEN_6C4", "EIGEN-6C4", "Förste et al. (2014)",
           "GOCE, GRACE and LAGEOS, combined with altimetry and ground data."),
    Choice("Earth.GGM05C", "GGM05C", "Ries et al. (2016)", "GRACE and GOCE, combined with altimetry and ground data."),
    Choice("Earth.GOCO06S", "GOCO06s", "Kvas et al. (2019)", "From satellites alone."),
    Choice("Earth.EIGEN_GRGS_RL04_MEAN_FIELD", "EIGEN-GRGS.RL04.MEAN-FIELD", "Lemoine et al. (2019)",
           "From satellites alone. It varies in time."),
    Choice("Earth.XGM2019E", "XGM2019e_2159", "Zingerle et al. (2020)",
           "Satellites, combined with altimetry, ground data and topography."),
    Choice("Moon.GL1800F", "GL1800F", "Park et al. (2025)",
           "JPL's field from GRAIL. Above degree 600 it is tied to the relief."),
    Choice("Moon.GL1500E", "GL1500E", "Konopliv et al. (2014)",
           "JPL's field from GRAIL. Above degree 700 it is held to Kaula's rule."),
    Choice("Moon.GL0900D", "GL0900D", "Konopliv et al. (2014)",
           "JPL's field from GRAIL. Above degree 700 it is held to Kaula's rule."),
    Choice("Moon.GRGM1200B", "GRGM1200B", "Goossens et al. (2020)",
           "Goddard's field from GRAIL. Above degree 600 it is held to Kaula's rule."),
    Choice("Moon.GRGM1200B_RM1_1E0", "GRGM1200B-RM1", "Goossens et al. (2020)",
           "Goddard's field from GRAIL. Above degree 600 it is tied to the relief, with λ = 1."),
    Choice("Moon.GRGM900C", "GRGM900C", "Lemoine et al. (2014)",
           "Goddard's field from GRAIL. Above degree 600 it is held to Kaula's rule."),
    Choice("Moon.historical.gravity.SGM100I", "SGM100i", "Goossens et al. (2011)", "JAXA's field, up to Kaguya."),
    Choice("Moon.historical.gravity.GLGM3", "GLGM-3", "Mazarico et al. (2010)",
           "Goddard's field, up to Lunar Prospector."),
    Choice("Moon.historical.gravity.LP165P", "LP165P", "Konopliv et al. (2001)",
           "JPL's field, up to Lunar Prospector."),
    Choice("Moon.historical.gravity.GLGM2", "GLGM-2", "Lemoine et al. (1997)", "Goddard's field, up to Clementine."),
    Choice("Mars.MRO120F", "MRO120F", "Konopliv et al. (2020)",
           "JPL's field. Above degree 80 it is held to Kaula's rule."),
    Choice("Mars.GMM3_RM1_1E0", "GMM-3-RM1", "Goossens et al. (2017)",
           "Goddard's field. Above degree 50 it is tied to the relief, with λ = 1."),
    Choice("Mars.GMM3", "GMM-3-PDS", "Genova et al. (2016)", "The bundled GMM-3 as it is archived, with its sigmas."),
    Choice("Mars.historical.gravity.MRO120D", "MRO120D", "Konopliv et al. (2016)", "An earlier field of JPL's."),
    Choice("Mars.historical.gravity.MRO110C", "MRO110C", "Konopliv et al. (2011)", "An earlier field of JPL's."),
    Choice("Mars.historical.gravity.MRO110B2", "MRO110B2", "Konopliv et al. (2011)",
           "MRO110B with a looser constraint."),
    Choice("Mars.historical.gravity.MRO110B", "MRO110B", "Konopliv et al. (2011)", "An earlier field of JPL's."),
    Choice("Mars.historical.gravity.MRO95A", "MRO95A", "Konopliv et al. (2011)", "An earlier field of JPL's."),
    Choice("Mars.historical.gravity.GGMRO95A", "GGMRO95A", "Lemoine et al. (2008)", "An earlier field of Goddard's."),
    Choice("Venus.MGNP180U", "MGNP180U", "Konopliv et al. (1999)", "JPL's field from Magellan."),
    Choice("Mercury.JGMESS160A", "JGMESS160A", "Konopliv et al. (2020)",
           "JPL's field from MESSENGER, held to Kaula's rule."),
    Choice("Mercury.JGMESS160A_ACCEL", "JGMESS160A-ACCEL", "Konopliv et al. (2020)",
           "JPL's field from MESSENGER, with a constraint on surface accelerations."),
    Choice("Mercury.JGMESS160A_TOPOSIG", "JGMESS160A-TOPOSIG", "Konopliv et al. (2020)",
           "JPL's field from MESSENGER, with a constraint sized by the relief's attraction."),
    Choice("Mercury.GGMES100V08", "GGMES100V08", "Genova et al. (2019)",
           "Goddard's field from MESSENGER, held to Kaula's rule."),
    Choice("Ceres.CERES70E", "CERES70E", "Park et al. (2020)", "JPL's field from Dawn."),
    Choice("Ceres.CERES18D", "CERES18D", "Konopliv et al. (2018)", "JPL's earlier field from Dawn."),
    Choice("Vesta.VESTA20H", "VESTA20H", "Konopliv et al. (2014)", "JPL's field from Dawn."),
    Choice("Eros.JGE15A01", "JGE15A01", "Miller et al. (2002)",
           "JPL's field from NEAR. Most of the surface lies far inside its sphere of 16 km."),
    Choice("Jupiter.Kaspi2023_gravity", "Jupiter-Kaspi2023", "Kaspi et al. (2023)", "Zonal terms only."),
    Choice("Saturn.Jacobson2022_gravity", "Saturn-Jacobson2022", "Jacobson (2022)", "Zonal terms only."),
    Choice("Uranus.Jacobson2014_gravity", "Uranus-Jacobson2014", "Jacobson (2014)", "Zonal terms only."),
    Choice("Neptune.Jacobson2009_gravity", "Neptune-Jacobson2009", "Jacobson (2009)", "Zonal terms only."),
    Choice("Io.Anderson2001", "Io-Anderson2001", "Anderson et al. (2001)", "From Galileo."),
    Choice("Europa.Anderson1998", "Europa-Anderson1998", "Anderson et al. (1998)", "From Galileo."),
    Choice("Ganymede.Ganymede2022", "Ganymede2022", "Gomez Casajus et al. (2022)", "From Galileo and Juno."),
    Choice("Ganymede.Anderson1996_1", "Ganymede-Anderson1996-1", "Anderson et al. (1996)",
           "From Galileo's first flyby."),
    Choice("Ganymede.Anderson1996_2", "Ganymede-Anderson1996-2", "Anderson et al. (1996)",
           "From Galileo's second flyby."),
    Choice("Callisto.Anderson2001", "Callisto-Anderson2001", "Anderson et al. (2001)", "From Galileo."),
    Choice("Titan.Durante2019_gravity", "Titan-Durante2019", "Durante et al. (2019)", "From Cassini."),
    Choice("Enceladus.Park2024_gravity", "Enceladus-Park2024", "Park et al. (2024)", "The paper's case 2."),
    Choice("Enceladus.Iess2014_gravity", "Enceladus-Iess2014", "Iess et al. (2014)", "The paper's solution SOL1."),
]
SHAPES = [
    Choice("Earth.Earth2012.shape_air", "Earth2012-surface", "Hirt et al. (2012)",
           "The top of the land, the ice and the sea. It has no depths."),
    Choice("Earth.Earth2012.shape_bathy", "Earth2012-seabed", "Hirt et al. (2012)",
           "The top of the land and the ice, and the bed of the sea."),
    Choice("Earth.Earth2012.shape_bathy_bed", "Earth2012-bedrock", "Hirt et al. (2012)",
           "The Earth without its seas and ice sheets."),
    Choice("Moon.LDEM_shape_pa", "Moon-LDEM128", "Wieczorek (2024), from Neumann (2024)",
           "From LOLA and Kaguya, in the principal axes that gravity models use."),
    Choice("Moon.historical.shape.LOLA_shape_pa", "Moon-LOLA-PA", "Wieczorek (2024)",
           "From LOLA, in the principal axes that gravity models use."),
    Choice("Moon.LOLA_shape", "Moon-LOLA-ME", "Wieczorek (2024)",
           "From LOLA, in the mean-Earth axes of maps, which are not quite those of gravity models."),
    Choice("Moon.historical.shape.MoonTopo2600p", "MoonTopo2600p", "Wieczorek (2015)",
           "In the principal axes that gravity models use."),
    Choice("Mars.MOLA_shape", "Mars-MOLA", "Wieczorek (2024), from Smith et al. (2003)", "From laser altimetry."),
    Choice("Mars.historical.shape.MarsTopo2600", "MarsTopo2600", "Wieczorek (2015)",
           "The whole of the model that the bundled relief is cut from."),
    Choice("Venus.VenusTopo719", "VenusTopo719", "Wieczorek (2015)", "The shape of Venus."),
    Choice("Mercury.USGS_SPG_shape", "Mercury-USGS", "Maia (2024)", "From MESSENGER's stereo images."),
    Choice("Mercury.GTMES150", "GTMES150", "GSFC", "From laser altimetry and radio occultations."),
    Choice("Ceres.DLR_SPG_shape", "Ceres-DLR", "Wieczorek (2024)", "From Dawn's images, by photogrammetry."),
    Choice("Ceres.JPL_SPC_shape", "Ceres-JPL", "Wieczorek (2024)", "From Dawn's images, by photoclinometry."),
    Choice("Vesta.DLR_SPG_shape", "Vesta-DLR", "Wieczorek (2024)", "From Dawn's images, by photogrammetry."),
    Choice("Enceladus.JPL_SPC_shape", "Enceladus-JPL", "Wieczorek (2024)",
           "From Cassini's images, by photoclinometry."),
]
# fmt: on

# The model is older than the paper that describes it.
YEARS = {"EGM2008-ICGEM": 2008}
# pyshtools mends these after reading them.
RADIUS_ALONE_IN_KM = {"GGMRO95A"}
SHAPE_IN_KM = {"GTMES150"}


class File(NamedTuple):
    name: str
    degree: int
    address: str
    checksum: str


def definition_of(function: str) -> ast.FunctionDef:
    package = find_spec("pyshtools")
    assert package is not None and package.origin is not None
    *modules, name = function.split(".")
    stem = Path(package.origin).parent.joinpath("datasets", *modules)
    path = stem / "__init__.py" if stem.is_dir() else stem.with_suffix(".py")
    tree = ast.parse(path.read_text(encoding="utf-8"))
    return next(node for node in tree.body if isinstance(node, ast.FunctionDef) and node.name == name)


def literal_keywords(definition: ast.FunctionDef) -> dict:
    """Of all the calls in it."""
    keywords = (node for node in ast.walk(definition) if isinstance(node, ast.keyword))
    return {
        keyword.arg: ast.literal_eval(keyword.value)
        for keyword in keywords
        if isinstance(keyword.value, ast.Constant | ast.Dict)
    }


def files_of(choice: Choice, definition: ast.FunctionDef) -> Iterator[File]:
    keywords = literal_keywords(definition)
    if "registry" not in keywords:
        parameters = [parameter.arg for parameter in definition.args.args]
        degree = ast.literal_eval(definition.args.defaults[parameters.index("lmax")])
        yield File(choice.name, degree, keywords["url"], keywords["known_hash"])
        return
    for file_name, checksum in keywords["registry"].items():
        degree = int(re.findall(r"_(\d+)\.", file_name)[-1])
        if degree <= HIGHEST_SHAPE_DEGREE:
            yield File(f"{choice.name}-{degree}", degree, f"{keywords['base_url']}/{file_name}", checksum)


def layout_of(choice: Choice, keywords: dict) -> TableLayout | None:
    if keywords.get("format") == "icgem":
        return None
    assert not {"format", "csphase", "header2"} & set(keywords), choice.name
    if not keywords.get("header", True):
        return TableLayout(gm=keywords["gm"], radius=keywords["r0"])
    length_unit = 1e3 if keywords.get("header_units") == "km" else 1.0
    radius_unit = 1e3 if choice.name in RADIUS_ALONE_IN_KM else length_unit
    return TableLayout(
        gm=HeaderField(keywords.get("gm_index", 1), length_unit**3),
        radius=HeaderField(keywords.get("r0_index", 0), radius_unit),
        label_lines=keywords.get("skip", 0),
        normalisation="unnormalised" if keywords.get("normalization") == "unnorm" else "full",
    )


def checked_year(choice: Choice, definition: ast.FunctionDef) -> int | None:
    references = " ".join((ast.get_docstring(definition) or "").split())
    for word in re.findall(r"\b[A-Z]\w+|\d{4}", choice.credit):
        assert word in references, f"{choice.name}: pyshtools does not cite {word}"
    years = [int(year) for year in re.findall(r"\d{4}", choice.credit)]
    return YEARS.get(choice.name, years[0] if years else None)


def rough_gm(body: str) -> float:
    constants = import_module(f"pyshtools.constants.{body}")
    gm = constants.egm2008.gm if body == "Earth" else constants.gm
    return float(f"{gm.value:.4g}")


def entries_of(choice: Choice) -> Iterator[Entry]:
    definition = definition_of(choice.function)
    body = choice.function.partition(".")[0]
    is_shape = choice in SHAPES
    for file in files_of(choice, definition):
        assert re.match(r"https?://|doi:10\.5281/zenodo\.", file.address), file.address
        yield Entry(
            name=file.name,
            body=body.lower(),
            content="shape" if is_shape else "gravity",
            year=checked_year(choice, definition),
            degree=file.degree,
            about=choice.about,
            credit=choice.credit,
            address=file.address,
            sha256=file.checksum.removeprefix("sha256:"),
            body_gm=rough_gm(body),
            layout=None if is_shape else layout_of(choice, literal_keywords(definition)),
            unit="km" if choice.name in SHAPE_IN_KM else "m",
        )


def catalogue_text() -> str:
    """An entry to a line."""
    entries = [entry for choice in (*GRAVITY, *SHAPES) for entry in entries_of(choice)]
    lines = [json.dumps(msgspec.to_builtins(entry), ensure_ascii=False) for entry in entries]
    return "[\n" + ",\n".join(lines) + "\n]\n"


if __name__ == "__main__":
    (RESOURCES / "catalogue.json").write_text(catalogue_text(), encoding="utf-8")
