"""Telling what a dropped or opened file is, by its content."""

import os
import re
from collections.abc import Collection
from pathlib import Path
from typing import Literal

from gravapp.engine.numerics.threads import Run
from gravapp.io.archives import unpacked
from gravapp.io.files import Source, open_source
from gravapp.io.geography.overlay import holds_outlines
from gravapp.io.grids.formats import xyz
from gravapp.io.grids.reading import is_surely_grid
from gravapp.io.models.reading import is_model, is_surely_model
from gravapp.io.points.reading import holds_points
from gravapp.io.points.titles import names_coordinates
from gravapp.io.series.recognising import holds_months
from gravapp.io.text.tables import has_header

from . import sessions
from .state import ViewState

FileKind = Literal["model", "series", "points", "outlines", "grid"]


def identify(path: Path, run: Run, allowed: Collection[str] = ()) -> FileKind | ViewState | sessions.Lesson:
    """The kind of file, or else the session or lesson itself. `allowed` is as for `read_document`.

    Whatever is of no kind counts as a model, since that reader has the most to say about it.
    """
    if holds_months(path, run):
        return "series"
    if path.name.lower().endswith(".egm.cof") or not os.path.isfile(path):
        return "model"
    if holds_points(path, run):  # before sessions, as GeoJSON is JSON too
        return "outlines" if holds_outlines(path, run) else "points"
    if sessions.is_document(path):
        return sessions.read_document(path, allowed)
    with open_source(path, run) as outer, unpacked(outer, _is_model_or_grid) as source:
        if is_surely_model(source):
            return "model"
        if is_surely_grid(source):
            return "grid"
        if xyz.lists_a_grid(source):
            return "grid"
        return "points" if _is_table_of_points(source) else "model"


def _is_model_or_grid(source: Source) -> bool:
    return is_model(source) or is_surely_grid(source)


def _is_table_of_points(source: Source) -> bool:
    """Bare rows that could be n, m, C, S are a model, unless a header names coordinates."""
    is_text_with_numbers = "\0" not in source.head and re.search(r"\d", source.head) is not None
    return is_text_with_numbers and (has_header(source, names_coordinates) or not is_model(source))
