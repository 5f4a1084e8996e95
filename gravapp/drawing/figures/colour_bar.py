"""A map's colour bar, with its unit, and pointed where the colours clip."""

from itertools import pairwise
from typing import Literal

from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.maps.scales import Tick

from .options import LINE, TYPE
from .sheet import RULE, Box, Sheet
from .text import Style

_LONGEST = 26 * LINE
_SHARE_OF_MAP = 0.7
_MOST_TICKS = 11
_TICK_LENGTH = 2.5
_TICK_GAP = 2.0
_UNIT_GAP = 0.5 * TYPE
_POINTED_ENDS: dict[tuple[bool, bool], Literal["neither", "min", "max", "both"]] = {
    (False, False): "neither",
    (True, False): "min",
    (False, True): "max",
    (True, True): "both",
}


class ColourBar:
    def __init__(self, picture: Picture, style: Style, unit: str) -> None:
        """The unit stands at the bar's end."""
        self._picture = picture
        self._style = style
        self._unit = unit
        self._thickness = 0.7 * style.size
        self.height = self._thickness + _TICK_LENGTH + _TICK_GAP + style.leading

    def draw(self, sheet: Sheet, top: float, frame: Box, cell: Box) -> None:
        clips_low, clips_high = self._picture.clips
        point = 1.2 * self._thickness
        low_point = point if clips_low else 0.0
        high_point = point if clips_high else 0.0
        # A label at the very end of the bar reaches beyond it by half its width.
        overhang = max(self._style.width_of(tick.text) for tick in self._picture.scale.ticks(_MOST_TICKS)) / 2
        unit_room = self._style.width_of(self._unit) + _UNIT_GAP if self._unit else 0.0
        before = max(low_point, overhang)
        after = max(high_point + unit_room, overhang)
        wanted = min(max(_SHARE_OF_MAP * frame.width, _LONGEST / 3), _LONGEST)
        length = max(min(wanted, cell.width - before - after), 2 * point)
        left = min(max(frame.middle - length / 2, cell.left + before), cell.right - after - length)
        box = Box(left - low_point, top, low_point + length + high_point, self._thickness)

        colours = ListedColormap(self._picture.scale.colours / 255)
        bar = sheet.figure.colorbar(
            ScalarMappable(Normalize(0, 1), colours),
            cax=sheet.figure.add_axes(sheet.rectangle(box), label="colour bar"),
            orientation="horizontal",
            extend=_POINTED_ENDS[clips_low, clips_high],
            extendfrac=point / length,
        )
        ticks = self._ticks(length)
        bar.set_ticks([tick.position for tick in ticks], labels=[tick.text for tick in ticks])
        bar.ax.spines["outline"].set_linewidth(sheet.points(RULE))
        bar.ax.tick_params(
            labelsize=sheet.points(self._style.size),
            length=sheet.points(_TICK_LENGTH),
            width=sheet.points(RULE),
            pad=sheet.points(_TICK_GAP),
        )
        if self._unit:
            sheet.text(box.right + _UNIT_GAP, top + self._thickness / 2, self._unit, self._style, align="left")

    def _ticks(self, length: float) -> list[Tick]:
        """The most whose labels keep apart."""
        for most in range(_MOST_TICKS, 1, -1):
            ticks = self._picture.scale.ticks(most)
            if all(self._keep_apart(first, second, length) for first, second in pairwise(ticks)):
                return ticks
        return [ticks[0], ticks[-1]]

    def _keep_apart(self, first: Tick, second: Tick, length: float) -> bool:
        needed = (self._style.width_of(first.text) + self._style.width_of(second.text)) / 2 + 0.7 * self._style.size
        return (second.position - first.position) * length >= needed
