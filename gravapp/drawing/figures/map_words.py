"""The words on and around a map: coordinates, contour levels, names and the scale bar."""

from itertools import pairwise

import numpy as np
import shapely
from matplotlib.lines import Line2D
from matplotlib.patheffects import Normal, Stroke

from gravapp.drawing.maps import lettering
from gravapp.drawing.maps.lettering import Ink, Name, ScaleBar
from gravapp.drawing.maps.paths import Label
from gravapp.drawing.maps.picture import Picture

from .sheet import Box, Margins, Sheet
from .text import SMALL, Style

_BLACK_ON_WHITE = Ink(letters=(0, 0, 0), halo=(255, 255, 255))
_HALO_OPACITY = 0.75
_GAP = 0.35  # between a label and the map's edge, in ems
_LEAST_CLEARANCE = 1.5
_MOST_STEPS = 20  # of a pixel each
_BAR_WIDTH = 1.2


def _label_box(label: Label, style: Style, frame: Box, zoom: float) -> Box:
    """Beside the edge, a label moves out in its direction until its nearest corner or side is clear."""
    width = style.width_of(label.text)
    height = 0.8 * style.size
    gap = _GAP * style.size
    x = frame.left + zoom * label.x + np.clip(2 * label.dx, -1, 1) * width / 2 + label.dx * gap
    y = frame.top + zoom * label.y + np.clip(2 * label.dy, -1, 1) * height / 2 + label.dy * gap
    return Box(x - width / 2, y - height / 2, width, height)


def label_margins(picture: Picture, style: Style, frame_width: float) -> Margins:
    zoom = frame_width / picture.viewport.width
    frame = Box(0, 0, frame_width, zoom * picture.viewport.height)
    boxes = [frame, *(_label_box(label, style, frame, zoom) for label in picture.labels if not label.is_on_map)]
    return Margins(
        left=-min(box.left for box in boxes),
        right=max(box.right for box in boxes) - frame.width,
        top=-min(box.top for box in boxes),
        bottom=max(box.bottom for box in boxes) - frame.height,
    )


def _with_clearance(box: Box, style: Style) -> Box:
    sideways = 0.5 * style.size
    upright = 0.15 * style.size
    return Box(box.left - sideways, box.top - upright, box.width + 2 * sideways, box.height + 2 * upright)


def _colour(rgb: lettering.Rgb) -> str:
    return "#" + bytes(rgb).hex()


class MapWords:
    def __init__(self, sheet: Sheet, picture: Picture, frame: Box, outline: list[np.ndarray]) -> None:
        """`outline` has the rings around the map, in its pixels."""
        self._sheet = sheet
        self._picture = picture
        self._frame = frame
        self._zoom = frame.width / picture.viewport.width
        self._edge = shapely.MultiLineString([self._zoom * ring + (frame.left, frame.top) for ring in outline])
        self._taken: list[Box] = []

    def draw(self, style: Style) -> None:
        """`style` is that of the coordinates around the map. A label that would touch earlier words is left out."""
        geography = self._picture.geography
        if geography.scale_bar is not None:
            self._draw_scale_bar(geography.scale_bar)
        for name in geography.names:
            self._draw_name(name)
        for label in self._thinned([label for label in self._picture.labels if not label.is_on_map], style):
            self._draw_label(label, style)
        for label in self._picture.labels:
            if label.is_on_map:
                self._draw_label(label, SMALL._replace(size=0.85 * style.size))

    def _thinned(self, labels: list[Label], style: Style) -> list[Label]:
        """A crowded row of labels along the lower edge keeps every second or third, counted from its middle."""
        row = sorted(label for label in labels if label.dx == 0 and label.dy > 0)
        others = [label for label in labels if label not in row]
        for every in range(1, len(row)):
            kept = row[len(row) // 2 % every :: every]
            boxes = [_label_box(label, style, self._frame, self._zoom) for label in kept]
            if not any(_with_clearance(first, style).overlaps(second) for first, second in pairwise(boxes)):
                return [*kept, *others]
        return labels

    def _on_sheet(self, column: float, row: float) -> tuple[float, float]:
        return self._frame.left + self._zoom * column, self._frame.top + self._zoom * row

    def _take(self, box: lettering.Box) -> Box:
        left, top = self._on_sheet(box.left, box.top)
        right, bottom = self._on_sheet(box.right, box.bottom)
        self._taken.append(Box(left, top, right - left, bottom - top))
        return self._taken[-1]

    def _draw_label(self, label: Label, style: Style) -> None:
        frame = self._frame
        box = _label_box(label, style, frame, self._zoom)
        if not label.is_on_map:
            box = self._clear_of_edge(box, label)
        if any(map(_with_clearance(box, style).overlaps, self._taken)):
            return
        middle = box.top + box.height / 2
        if not label.is_on_map:
            self._sheet.text(box.middle, middle, label.text, style)
        elif frame.left < box.left and box.right < frame.right and frame.top < box.top and box.bottom < frame.bottom:
            self._write_with_halo(box.middle, middle, label.text, style, _BLACK_ON_WHITE)
        else:
            return
        self._taken.append(box)

    def _clear_of_edge(self, box: Box, label: Label) -> Box:
        """A slanting edge would cut the label's corner. One that it cannot leave behind stays where it was."""
        for step in range(_MOST_STEPS):
            moved = box._replace(left=box.left + step * label.dx, top=box.top + step * label.dy)
            if self._edge.distance(shapely.box(moved.left, moved.top, moved.right, moved.bottom)) > _LEAST_CLEARANCE:
                return moved
        return box

    def _halo(self, ink: Ink, around: float = 0.0) -> Stroke:
        width = self._sheet.points(0.8 * lettering.HALO_WIDTH + around)
        return Stroke(linewidth=width, foreground=_colour(ink.halo), alpha=_HALO_OPACITY, joinstyle="round")

    def _write_with_halo(self, x: float, y: float, text: str, style: Style, ink: Ink, is_italic: bool = False) -> None:
        """Text with an effect is saved as outlines. So the halo is a text of its own, under one that stays editable."""
        halo = self._sheet.text(x, y, text, style._replace(colour=_colour(ink.halo)))
        halo.set_path_effects([self._halo(ink)])
        letters = self._sheet.text(x, y, text, style._replace(colour=_colour(ink.letters)))
        if is_italic:
            halo.set_fontstyle("oblique")
            letters.set_fontstyle("oblique")

    def _draw_name(self, name: Name) -> None:
        box = self._take(name.box)
        # It shrinks with the map, and so keeps to its box.
        size = name.size * min(self._zoom * self._picture.pixel_ratio, 1.0)
        style = Style(size, "bold" if name.is_bold else "normal")
        self._write_with_halo(box.middle, box.top + box.height / 2, name.text, style, name.ink, name.is_italic)
        if name.dot is not None:
            dot = self._add_line([name.dot], name.ink)
            dot.set_marker("o")
            dot.set_markersize(self._sheet.points(2 * lettering.DOT_RADIUS))
            dot.set_markeredgecolor(_colour(name.ink.halo))
            dot.set_markeredgewidth(self._sheet.points(0.5))

    def _draw_scale_bar(self, bar: ScaleBar) -> None:
        top = bar.row - bar.tick
        corners = [(bar.left, top), (bar.left, bar.row), (bar.right, bar.row), (bar.right, top)]
        line = self._add_line(corners, bar.caption.ink)
        line.set_path_effects([self._halo(bar.caption.ink, around=_BAR_WIDTH / 2), Normal()])
        self._take(lettering.Box(bar.left, top, bar.right, bar.row))
        self._draw_name(bar.caption)

    def _add_line(self, pixels: list[tuple[float, float]], ink: Ink) -> Line2D:
        sheet = self._sheet
        x, y = np.transpose([self._on_sheet(*pixel) for pixel in pixels])
        line = Line2D(x, y, transform=sheet.transform, color=_colour(ink.letters), linewidth=sheet.points(_BAR_WIDTH))
        sheet.figure.add_artist(line)
        return line
