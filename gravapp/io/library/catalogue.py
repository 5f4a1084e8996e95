"""The table of models that can be downloaded, which scripts/make_catalogue.py writes."""

from dataclasses import dataclass
from functools import cache
from typing import Literal

from gravapp.io.models.formats.described import TableLayout
from gravapp.io.resources import RESOURCES

Content = Literal["gravity", "shape"]


@dataclass(frozen=True, kw_only=True)
class Entry:
    name: str
    body: str
    content: Content
    year: int | None
    degree: int
    about: str
    credit: str
    address: str  # a URL, or doi:DOI/FILE
    sha256: str
    body_gm: float  # in m³/s². It tells the body's models from others, and shows a header that was misread.
    layout: TableLayout | None = None  # of a gravity model that does not describe itself, as ICGEM's do
    unit: Literal["m", "km"] = "m"  # of a shape's radii

    @property
    def file_name(self) -> str:
        return self.address.rpartition("/")[2]

    def fits_gm(self, gm: float) -> bool:
        return abs(gm / self.body_gm - 1) < 0.01


@cache
def entries() -> tuple[Entry, ...]:
    import msgspec

    return msgspec.json.decode((RESOURCES / "catalogue.json").read_bytes(), type=tuple[Entry, ...])


def entry_named(name: str) -> Entry | None:
    """In any case."""
    return next((entry for entry in entries() if entry.name.lower() == name.lower()), None)
