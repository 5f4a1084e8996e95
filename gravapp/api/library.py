"""The model library: listing and searching it, and downloading and removing its files."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from enum import StrEnum
from pathlib import Path

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.io.library import bundled, catalogue, downloading, store
from gravapp.io.library.catalogue import Content, Entry

# The others follow by name.
_FIRST_BODIES = ("earth", "moon", "mars", "venus", "mercury")
_LAST_BODIES = ("test body", "unknown")


class Status(StrEnum):
    BUNDLED = "Bundled"
    DOWNLOADED = "Downloaded"
    OWN_FILE = "Your file"
    NOT_INSTALLED = "Not installed"
    ONLINE = "Online"


@dataclass(frozen=True, kw_only=True)
class Listing:
    """A row of the library."""

    source: str  # what opens it: its name, or the path of a user's file
    name: str
    body: str
    content: Content = "gravity"
    year: int | None = None
    degree: int
    status: Status
    about: str
    credit: str = ""
    whereabouts: str = ""

    @property
    def is_ready(self) -> bool:
        """Whether it opens with no network."""
        return self.status in (Status.BUNDLED, Status.DOWNLOADED, Status.OWN_FILE)

    def matches(self, query: str) -> bool:
        """Whether every word is found, whatever its case, accents and hyphens. A number must be found whole."""
        facts = (self.name, self.body, self.content, self.year or "", self.degree, self.status, self.about, self.credit)
        text = _folded(" ".join(map(str, facts)))
        for word in _folded(query).split():
            pattern = rf"(?<!\d){word}(?!\d)" if word.isdecimal() else re.escape(word)
            if not re.search(pattern, text) and word not in _folded(self.name):
                return False
        return True


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if letter not in "-_" and not unicodedata.combining(letter))


def listings(own_files: Iterable[Listing] = ()) -> list[Listing]:
    """By body. Within one, what is at hand comes first, gravity before shapes, and the new before the old."""
    rows = [*own_files, *map(_bundled_listing, bundled.MODELS), *map(_catalogued_listing, catalogue.entries())]

    def place(row: Listing) -> tuple[object, ...]:
        return body_order(row.body), not row.is_ready, row.content, -(row.year or 0), -row.degree

    return sorted(rows, key=place)


def body_order(body: str) -> tuple[int, str]:
    if body in _FIRST_BODIES:
        return _FIRST_BODIES.index(body), body
    if body in _LAST_BODIES:
        return len(_FIRST_BODIES) + 1, body
    return len(_FIRST_BODIES), body


def _bundled_listing(name: str) -> Listing:
    model = bundled.MODELS[name]
    is_installed = bundled.is_installed(name)
    return Listing(
        source=name,
        name=name,
        body=model.body,
        year=model.year,
        degree=model.degree,
        status=Status.BUNDLED if is_installed else Status.NOT_INSTALLED,
        about=model.about,
        credit=model.credit,
        whereabouts="It comes with gravapp." if is_installed else bundled.EXTRA_IS_MISSING,
    )


def _catalogued_listing(entry: Entry) -> Listing:
    size = store.size_on_disk(entry)
    if size is None:
        status = Status.ONLINE
        whereabouts = f"To be had from {downloading.host_of(entry)}."
    else:
        status = Status.DOWNLOADED
        whereabouts = f"{_size_label(size)} in {store.folder()}"
    return Listing(
        source=entry.name,
        name=entry.name,
        body=entry.body,
        content=entry.content,
        year=entry.year,
        degree=entry.degree,
        status=status,
        about=entry.about,
        credit=entry.credit,
        whereabouts=whereabouts,
    )


def _size_label(size: int) -> str:
    if size < 1e6:
        return f"{max(size / 1e3, 1):.0f} kB"
    return f"{size / 1e6:.0f} MB"


def run_download(name: str, run: Run) -> Path:
    return downloading.download(_entry(name), run)


def remove_download(name: str) -> None:
    store.remove(_entry(name))


def _entry(name: str) -> Entry:
    if entry := catalogue.entry_named(name):
        return entry
    if bundled_name := bundled.bundled_name(name):
        if not bundled.is_installed(bundled_name):
            raise InputError(f"{bundled.EXTRA_IS_MISSING} Or download EGM2008-ICGEM.")
        raise InputError(f"{bundled_name} comes with gravapp, and is neither downloaded nor removed")
    names = {entry.name.lower(): entry.name for entry in catalogue.entries()}
    if nearest := get_close_matches(name.lower(), names):
        raise InputError(
            f"the library has no {name!r:.60}; did you mean {' or '.join(map(names.__getitem__, nearest))}?"
        )
    raise InputError(f"the library has no {name!r:.60}; `gravapp models` lists what it has")
