"""A body's shape or heights in spherical harmonics: rows of n, m, C and S, or a binary table of them."""

import re
from pathlib import Path

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.models.model import MAX_DEGREE
from gravapp.engine.numerics.threads import Run
from gravapp.io.archives import unpacked
from gravapp.io.files import Source, open_source
from gravapp.io.models.formats import bshc
from gravapp.io.models.headers import Options
from gravapp.io.models.reading import read_model

_BINARY_SUFFIXES = (".bshc", ".mat")
_NO_CONSTANTS = Options(gm=1.0, radius=1.0)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_ROW = re.compile(rf"\s*(?:gfc\s+)?(\d+)[\s,]+(\d+)[\s,]+({_NUMBER})[\s,]+({_NUMBER})(?:[\s,].*)?")
# By degree, or by order.
_OPENINGS = ([(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 0), (2, 0)])
# A table of harmonics has these in a row, and no grid does.
_TELLING_ROWS = [(2, 0), (2, 1), (2, 2), (3, 0), (3, 1), (3, 2), (3, 3), (4, 0)]
_FOREIGN_NORM = re.compile(r"(?im)^\s*norm\s+unnormali[sz]ed")

Coefficients = tuple[np.ndarray, np.ndarray]


def read_harmonics(path: Path, run: Run) -> Coefficients | None:
    """c and s as [n, m], in the file's unit; or None if the file is something else."""
    if path.suffix.lower() in _BINARY_SUFFIXES:
        model = read_model(path, _NO_CONSTANTS, run)
        return model.c, model.s
    with open_source(path, run) as outer:
        try:
            with unpacked(outer, _holds_harmonics) as source:
                if bshc.recognises(source):  # packed, or under another ending
                    model = bshc.read(source, _NO_CONSTANTS)
                    return model.c, model.s
                if _holds_harmonics(source):
                    return _read(source)
                _refuse_other_harmonics(source)
                return None
        except InputError:
            if path.suffix.lower() in (".zip", ".tar", ".tgz"):  # the reader of grids may find its own in there
                return None
            raise


def _first_indices(source: Source) -> list[tuple[int, int]]:
    matches = (_ROW.fullmatch(line) for line in source.head.splitlines())
    return [(int(match[1]), int(match[2])) for match in matches if match]


def _refuse_other_harmonics(source: Source) -> None:
    indices = _first_indices(source)
    if any(indices[start : start + len(_TELLING_ROWS)] == _TELLING_ROWS for start in range(5)):
        raise source.error(
            "its harmonics do not start with degrees 0 and 1, as a shape model's must; if they are a gravity model, "
            "open it as a model"
        )


def _holds_harmonics(source: Source) -> bool:
    indices = _first_indices(source)
    is_triangle = all(order <= degree for degree, order in indices)
    return indices[:3] in _OPENINGS and is_triangle and any(order for _, order in indices[:3] + indices[-1:])


def _read(source: Source) -> Coefficients:
    if _FOREIGN_NORM.search(source.head):
        raise source.error("its coefficients are not normalised; a shape model must be fully normalised")
    rows: list[tuple[int, int, float, float]] = []
    for first_line, text in source.blocks():
        for number, line in enumerate(text.splitlines(), first_line):
            if match := _ROW.fullmatch(line):
                cosine, sine = (float(word.lower().replace("d", "e")) for word in match.groups()[2:])
                rows.append((int(match[1]), int(match[2]), cosine, sine))
            elif rows and line.strip() and not line.lstrip().startswith("#"):
                raise source.error("expected degree, order, C and S", number)
    table = np.array(rows)
    degrees, orders = table[:, :2].T
    size = int(degrees.max()) + 1
    is_whole = size <= MAX_DEGREE + 1 and (orders <= degrees).all() and len(table) == size * (size + 1) // 2
    if not is_whole or len(np.unique(degrees * size + orders)) < len(table) or not np.isfinite(table).all():
        raise source.error(f"a shape model needs every degree and order up to {size - 1} once; is the file cut short?")
    c = np.zeros((size, size))
    s = np.zeros((size, size))
    places = degrees.astype(int), orders.astype(int)
    c[places] = table[:, 2]
    s[places] = table[:, 3]
    return c, s
