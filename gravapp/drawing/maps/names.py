"""Choosing the names that a map has room for, and where each goes."""

from typing import NamedTuple

import numpy as np

from gravapp.io.geography.gazetteer import Category, Gazetteer
from gravapp.io.geography.overlay import Names

from .ground import Ground
from .lettering import DOT_RADIUS, LINE_HEIGHT, ON_DARK, ON_PALE, Box, Ink, Name, text_width

# In logical pixels.
_CELL = 4.0  # of the grid that records which room is taken
_AREA_PER_NAME = 13_000  # the field is the subject, and must show between them
_AREA_PER_USERS_NAME = 2_500
_CLEARANCE = 7.0  # around a bundled name
_USERS_CLEARANCE = 1.0
_USERS_DOT_RADIUS = 4.0
_GAP_BESIDE_DOT = 4.0

_TRIES_PER_NAME = 4
_LARGEST_FEATURE = 2.5  # views across; within a larger one, its name at its centre would mislead
_WATER_ON_PALE = Ink(letters=(10, 50, 110), halo=ON_PALE.halo)
_WATER_ON_DARK = Ink(letters=(205, 232, 255), halo=ON_DARK.halo)
_BESIDE = ((1, 0), (-1, 0), (0, -1), (0, 1))
_CENTRED = ((0, 0), (0, -1), (0, 1))


class _Type(NamedTuple):
    size: float
    is_italic: bool = False
    is_bold: bool = False
    dot_radius: float = 0.0  # with a dot, the name stands beside its place
    on_pale: Ink = ON_PALE
    on_dark: Ink = ON_DARK


_TYPES = {
    Category.COUNTRY: _Type(11.0, is_bold=True),
    Category.TOWN: _Type(10.5, dot_radius=DOT_RADIUS),
    Category.SPOT: _Type(10.5, is_italic=True, dot_radius=DOT_RADIUS),
    Category.WATER: _Type(11.0, is_italic=True, on_pale=_WATER_ON_PALE, on_dark=_WATER_ON_DARK),
    Category.LANDFORM: _Type(11.0, is_italic=True),
}
_USERS_OUTLINE = _Type(11.5, is_bold=True)
_USERS_POINT = _Type(11.5, is_bold=True, dot_radius=_USERS_DOT_RADIUS)


class NameLayout:
    """First come, first served: a name that finds no free room is left out."""

    def __init__(self, ground: Ground) -> None:
        self.names: list[Name] = []
        self._ground = ground
        self._cell = _CELL * ground.pixel_ratio
        viewport = ground.viewport
        shape = (int(viewport.height / self._cell) + 1, int(viewport.width / self._cell) + 1)
        self._is_inked = np.zeros(shape, bool)
        self._is_crowded = np.zeros(shape, bool)  # a dot may stand here, but no letters
        self._logical_area = viewport.width * viewport.height / ground.pixel_ratio**2

    def reserve(self, box: Box, clearance: float = _CLEARANCE) -> None:
        self._is_inked[self._cells(box)] = True
        self._is_crowded[self._cells(box.grown(clearance * self._ground.pixel_ratio))] = True

    def add_users_names(self, names: Names) -> None:
        """In the file's order. Their points are drawn whether named or not, so they need no dot here."""
        most = int(self._logical_area / _AREA_PER_USERS_NAME)
        rows, columns_and_rows = self._in_view(names.lat, names.lon)
        for row, position in zip(rows[:most], columns_and_rows[:most].tolist(), strict=True):
            lettering = _USERS_POINT if names.is_beside_point[row] else _USERS_OUTLINE
            name = self._placed(names.texts[row], position, lettering, _USERS_CLEARANCE)
            if name is not None:
                self.names.append(name._replace(dot=None))

    def add_places(self, gazetteer: Gazetteer) -> None:
        """Those that are prominent enough at this scale: countries first, and then by prominence."""
        ground = self._ground
        candidates = np.flatnonzero(gazetteer.prominence >= ground.degrees_per_logical_pixel)
        lat = gazetteer.lat[candidates]
        is_between_parallels = (lat >= ground.bounds.south) & (lat <= ground.bounds.north)
        candidates = candidates[is_between_parallels & (gazetteer.size[candidates] < _LARGEST_FEATURE * ground.span)]
        candidates = candidates[np.argsort(gazetteer.categories[candidates] != Category.COUNTRY, kind="stable")]
        shown, positions = self._in_view(gazetteer.lat[candidates], gazetteer.lon[candidates])
        room = int(self._logical_area / _AREA_PER_NAME)
        tries = _TRIES_PER_NAME * room
        for row, position in zip(candidates[shown[:tries]], positions[:tries].tolist(), strict=True):
            name = self._placed(gazetteer.names[row], position, _TYPES[gazetteer.categories[row]], _CLEARANCE)
            if name is not None:
                self.names.append(name)
                room -= 1
            if room == 0:
                break

    def _in_view(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the places that show, and a column and row for each."""
        viewport = self._ground.viewport
        shown = np.flatnonzero(viewport.shows(lat, lon))
        return shown, np.column_stack(viewport.to_pixels(lat[shown], lon[shown]))

    def _placed(self, text: str, position: list[float], lettering: _Type, clearance: float) -> Name | None:
        x, y = position
        ratio = self._ground.pixel_ratio
        spot = Box(x, y, x, y).grown(lettering.dot_radius * ratio)
        if not self._ground.holds(spot) or self._is_inked[self._cells(spot)].any():
            return None
        half_width = text_width(text, lettering.is_bold) * lettering.size * ratio / 2
        half_height = LINE_HEIGHT * lettering.size * ratio / 2
        gap = (lettering.dot_radius + _GAP_BESIDE_DOT) * ratio
        for across, down in _BESIDE if lettering.dot_radius else _CENTRED:
            middle_x = x + across * (half_width + gap)
            middle_y = y + down * (half_height + gap)
            box = Box(middle_x - half_width, middle_y - half_height, middle_x + half_width, middle_y + half_height)
            if self._ground.holds(box) and not self._is_crowded[self._cells(box)].any():
                self.reserve(box, clearance)
                self.reserve(spot, clearance)
                return Name(
                    text=text,
                    box=box,
                    size=lettering.size,
                    ink=lettering.on_dark if self._ground.is_dark_in(box) else lettering.on_pale,
                    is_italic=lettering.is_italic,
                    is_bold=lettering.is_bold,
                    dot=(x, y) if lettering.dot_radius else None,
                )
        return None

    def _cells(self, box: Box) -> tuple[slice, slice]:
        cell = self._cell
        rows = slice(max(int(box.top / cell), 0), int(box.bottom / cell) + 1)
        columns = slice(max(int(box.left / cell), 0), int(box.right / cell) + 1)
        return rows, columns
