r"""Finding the files that a session or lesson names, without reaching for the network.

Merely asking whether \\host\share\file exists makes Windows log on to that host as the user. So a path from someone's
document is judged by its text alone, before anything is asked of the file system.
"""

import os
import posixpath
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from gravapp.engine.errors import InputError
from gravapp.io import library
from gravapp.io.series.bundled import is_example

from .state import ModelSource, SeriesState, ViewState

# With all slashes forward: a share or device (//host, //?/UNC, and /??/ as NT spells it), or a URL.
_SHARE_OR_URL = re.compile(r"//|/\?\?/|[a-z][a-z0-9+.-]+:/", re.IGNORECASE)
# Where Linux and macOS mount any host that is named.
_AUTOMOUNTED = ("/net/", "/network/", "/afs/", "/smb/")
_FILES_OF_INTEGRALS = ("grid_file", "correction_file", "benchmarks_file")


class NetworkPaths(InputError):
    """A document names files on the network, which the user has not agreed to open."""

    def __init__(self, document: Path, paths: Collection[str]) -> None:
        self.document = document
        self.paths = tuple(paths)
        super().__init__(
            f"{document}: not opened, as it names files on the network: {', '.join(self.paths)}. "
            "Put copies of them beside it."
        )


def is_network_path(name: str) -> bool:
    """By the rules of every system, since documents travel."""
    forward = name.strip().replace("\\", "/")
    if _SHARE_OR_URL.match(forward):
        return True
    # Enough steps up lead to the root from any folder.
    from_root = re.sub(r"^(\.\./)+", "/", posixpath.normpath(forward))
    return from_root.lower().startswith(_AUTOMOUNTED)


class FileFinder:
    """Points the states of one document at their files. `on_network` gathers those that it has left untouched."""

    def __init__(self, document: Path) -> None:
        self._folder = document.absolute().parent
        self.on_network: list[str] = []

    def with_files_found(self, state: ViewState) -> ViewState:
        other = state.field.other
        terrain = state.field.terrain
        points = state.map.points
        grids = {name: getattr(state.integrals, name) for name in _FILES_OF_INTEGRALS}
        compared = state.compare.file
        return state.edited(
            field={
                "model": self._model(state.field.model),
                "other": other and self._model(other),
                "terrain": terrain and replace(terrain, path=self._path(terrain.path)),
            },
            style={"outlines": tuple(map(self._path, state.style.outlines))},
            map={"points": points and replace(points, path=self._path(points.path))},
            integrals={name: path and self._path(path) for name, path in grids.items()},
            spectrum={"models": tuple(map(self._model, state.spectrum.models))},
            series=self._series(state.series),
            compare={
                "file": compared and replace(compared, path=self._path(compared.path)),
                "models": tuple(map(self._model, state.compare.models)),
            },
        )

    def _series(self, series: SeriesState) -> SeriesState:
        return replace(
            series,
            files=tuple(name if is_example(name) else self._path(name, may_be_folder=True) for name in series.files),
            gia=series.gia and self._path(series.gia),
            basin_file=series.basin_file and self._path(series.basin_file),
        )

    def _model(self, source: ModelSource) -> ModelSource:
        if library.bundled_name(source.name):
            return source
        return replace(source, name=self._path(source.name))

    def _path(self, name: str, may_be_folder: bool = False) -> str:
        """A file that has moved, or is on the network, is looked for beside the document."""
        is_remote = is_network_path(name)
        if not is_remote and os.path.exists(name):
            return name
        beside = self._folder / re.split(r"[\\/]", name)[-1]
        if os.path.isfile(beside) or (may_be_folder and beside != self._folder and os.path.isdir(beside)):
            return str(beside)
        if is_remote and name not in self.on_network:
            self.on_network.append(name)
        return name
