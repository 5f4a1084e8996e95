"""What GDAL records about a raster, in a GeoTIFF's own tag or in a file `.aux.xml` beside any format."""

from collections import defaultdict
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, ParseError

from gravapp.engine.quantities.table import functional

from .layout import Layout

SIDECAR_SUFFIX = ".aux.xml"
# Before the global attributes of a raster that was converted from netCDF.
_NETCDF_PREFIX = "NC_GLOBAL#"


@dataclass
class BandDescription:
    name: str = ""
    unit: str = ""
    scale: float = 1.0
    offset: float = 0.0
    no_data: float | None = None

    def take(self, key: str, text: str) -> None:
        """One of GDAL's items. Others are ignored, and a number that is none raises ValueError."""
        match key.lower():
            case "description":
                self.name = text
            case "netcdf_varname":
                self.name = self.name or text
            case "unittype":
                self.unit = text
            case "units" | "unit":
                self.unit = self.unit or text
            case "scale":
                self.scale = float(text)
            case "offset":
                self.offset = float(text)
            case "nodatavalue":
                self.no_data = float(text)


@dataclass
class RasterDescription:
    metadata: dict[str, str] = field(default_factory=dict)
    bands: defaultdict[int, BandDescription] = field(default_factory=lambda: defaultdict(BandDescription))
    system_wkt: str = ""

    def take_tag(self, xml: str) -> None:
        from xml.sax.saxutils import unescape

        for item in _parse(xml).iter("Item"):
            if item.get("domain"):
                continue
            text = unescape(_text(item), {"&quot;": '"'})  # GDAL escapes these values twice
            name = item.get("name", "")
            if "sample" in item.attrib:
                self.bands[int(item.attrib["sample"])].take(item.get("role") or name, text)
            else:
                self.metadata[name.removeprefix(_NETCDF_PREFIX)] = text

    def take_sidecar(self, xml: str) -> None:
        root = _parse(xml)
        self.system_wkt = root.findtext("SRS", "").strip()
        for group in root.findall("Metadata"):
            if not group.get("domain"):
                self.metadata |= {item.get("key", "").removeprefix(_NETCDF_PREFIX): _text(item) for item in group}
        for element in root.findall("PAMRasterBand"):
            band = self.bands[int(element.get("band", "1")) - 1]
            for item in element:
                band.take(item.tag, _text(item))
            for item in element.findall("Metadata/MDI[@key='units']"):
                band.take("units", _text(item))


def _parse(xml: str) -> Element:
    from defusedxml.ElementTree import fromstring

    try:
        return fromstring(xml)
    except ParseError as error:
        raise ValueError(f"bad XML: {error}") from None


def _text(element: Element) -> str:
    return (element.text or "").strip()


def tag_for(layout: Layout) -> bytes:
    from xml.sax.saxutils import escape  # it brings urllib along, which would slow the start

    # GDAL unescapes these values twice.
    items = [f'<Item name="{key}">{escape(escape(value))}</Item>' for key, value in layout.metadata.items()]
    for sample, name in enumerate(layout.names):
        unit = functional(name).unit.plain
        items.append(f'<Item name="DESCRIPTION" sample="{sample}" role="description">{name}</Item>')
        items.append(f'<Item name="UNITTYPE" sample="{sample}" role="unittype">{unit}</Item>')
    return f"<GDALMetadata>{''.join(items)}</GDALMetadata>".encode("utf-8", "replace")


def sidecar_for(layout: Layout) -> bytes:
    from xml.sax.saxutils import escape

    lines = ["<PAMDataset>", "  <Metadata>"]
    lines += [f'    <MDI key="{key}">{escape(value)}</MDI>' for key, value in layout.metadata.items()]
    lines.append("  </Metadata>")
    for number, name in enumerate(layout.names, 1):
        lines += [
            f'  <PAMRasterBand band="{number}">',
            f"    <Description>{name}</Description>",
            f"    <UnitType>{functional(name).unit.plain}</UnitType>",
            "  </PAMRasterBand>",
        ]
    lines.append("</PAMDataset>\n")
    return "\n".join(lines).encode("utf-8", "replace")
