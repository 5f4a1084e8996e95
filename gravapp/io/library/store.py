"""The folder of downloaded models. A file there has its publisher's name, so a copy made by hand serves as well."""

import hashlib
import os
from pathlib import Path

from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.io.files import open_source

from . import catalogue
from .catalogue import Entry

FOLDER_VARIABLE = "GRAVAPP_MODELS"
_BLOCK_BYTES = 2**20


class NotDownloaded(InputError):
    """The entry's file is absent or damaged, which a download would mend."""

    def __init__(self, entry: Entry, problem: str) -> None:
        self.entry = entry
        self.problem = f"{entry.name} {problem}."
        remedy = f"Get it under File > Model library, or with: gravapp models --download {entry.name}"
        super().__init__(f"{self.problem} {remedy}")


def folder() -> Path:
    import platformdirs

    if chosen := os.environ.get(FOLDER_VARIABLE):
        return Path(os.path.abspath(os.path.expanduser(chosen)))
    return platformdirs.user_data_path("gravapp", appauthor=False) / "models"


def path_of(entry: Entry) -> Path:
    return folder() / entry.file_name


def size_on_disk(entry: Entry) -> int | None:
    """In bytes; None if it is not downloaded."""
    path = path_of(entry)
    return os.path.getsize(path) if os.path.isfile(path) else None


def downloaded() -> list[Entry]:
    try:
        file_names = set(os.listdir(folder()))
    except OSError:
        return []
    return [entry for entry in catalogue.entries() if entry.file_name in file_names]


def entry_at(path: Path) -> Entry | None:
    """The entry whose download this path leads to, if any."""
    place = Path(os.path.realpath(path))
    if place.parent != Path(os.path.realpath(folder())):
        return None
    return next((entry for entry in catalogue.entries() if entry.file_name == place.name), None)


def is_intact(entry: Entry, run: Run) -> bool:
    if not size_on_disk(entry):
        return False
    with open_source(path_of(entry), run) as source:
        digest = hashlib.sha256(source.start)
        while block := source.stream.read(_BLOCK_BYTES):
            digest.update(block)
            source.report()
    return digest.hexdigest() == entry.sha256


def verified_path(entry: Entry, run: Run) -> Path:
    """What the catalogue says of a file holds only for that very file, so it is checked each time."""
    if size_on_disk(entry) is None:
        raise NotDownloaded(entry, "is in the model library, but is not downloaded")
    if not is_intact(entry, run):
        raise NotDownloaded(entry, "has the wrong checksum, so its file is damaged and must be downloaded again")
    return path_of(entry)


def remove(entry: Entry) -> None:
    path = path_of(entry)
    try:
        path.unlink()
    except FileNotFoundError:
        raise InputError(f"{entry.name} is not downloaded, so there is nothing to remove") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be removed ({error.strerror or error})") from None
