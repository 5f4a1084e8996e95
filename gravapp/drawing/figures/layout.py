"""Arranging a figure from top to bottom: its heading, rows of panels, its table and its footnote."""

from collections.abc import Callable
from string import ascii_lowercase
from typing import NamedTuple

from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.panels import Figure, Panel, Plot

from .house_style import PrintedFigure
from .maps import MapPanel
from .options import LINE, LOWEST_FRAME, NARROWEST_CELL, Paper
from .panel import Need, PrintedPanel
from .plots import PlotPanel, align
from .sheet import Box, Sheet
from .tables import PrintedTable
from .text import BODY, FOOTNOTE, PANEL_TITLE, REMARK, SEPARATOR, TITLE, Paragraph, height_of, paragraph

_EDGE = 3.0  # around the whole, so that no line or letter is cut
_COLUMN_GAP = 0.9 * LINE
_ROW_GAP = 0.8 * LINE
_SMALL_GAP = 0.35 * LINE
_NARROWEST_FIGURE = 22 * LINE  # that a tall map may make it; the words need this much
_CELL_WITH_SUBTITLE = 13 * LINE
_LONGEST_UNIT_ON_SHEET = 8
_TABLE_SHARE = 0.35  # of the greatest height; a longer table lengthens the figure, and does not shrink its maps


class _Words(NamedTuple):
    title: str
    subtitle: str


class _Row(NamedTuple):
    panels: list[PrintedPanel]
    heads: list[list[Paragraph]]
    needs: list[Need]

    @property
    def above_frames(self) -> float:
        """Frames start at one height, whatever stands above each."""
        head = max(map(height_of, self.heads))
        return head + (_SMALL_GAP if head else 0.0) + max(need.margins.top for need in self.needs)

    def height(self, highest_frame: float) -> float:
        """Maps set the height where there are any. Plots stretch to theirs."""
        heights = []
        has_maps = any(isinstance(panel, MapPanel) for panel in self.panels)
        for panel, need in zip(self.panels, self.needs, strict=True):
            frame_height = min(need.frame_height, highest_frame)
            if has_maps and isinstance(panel, PlotPanel):
                frame_height = max(0.75 * frame_height, LOWEST_FRAME)
            heights.append(frame_height + need.margins.bottom)
        return self.above_frames + max(heights)


class _Layout:
    """For one width. Making one draws nothing, so several widths can be tried."""

    def __init__(self, contents: "_Contents", width: float) -> None:
        self.width = width
        self._inner = Box(_EDGE, 0, width - 2 * _EDGE, 0)
        self._cell_width = _cell_width(width, contents.columns)
        room = self._inner.width
        heading = contents.heading
        self._heading = [paragraph(heading.title, TITLE, room), paragraph(heading.subtitle, BODY, room)]
        self._footnote = paragraph(contents.footnote, FOOTNOTE, room)
        self.table = None if contents.table is None else PrintedTable(contents.table, room)
        self._rows = []
        for first in range(0, len(contents.panels), contents.columns):
            in_row = slice(first, first + contents.columns)
            panels = contents.panels[in_row]
            heads = [self._head(words) for words in contents.words[in_row]]
            self._rows.append(_Row(panels, heads, [panel.need(self._cell_width) for panel in panels]))

    def _head(self, words: _Words) -> list[Paragraph]:
        subtitle = words.subtitle if self._cell_width > _CELL_WITH_SUBTITLE else ""
        return [paragraph(words.title, PANEL_TITLE, self._cell_width), paragraph(subtitle, REMARK, self._cell_width)]

    @property
    def _top_of_rows(self) -> float:
        heading = height_of(self._heading)
        return _EDGE + (heading + _SMALL_GAP if heading else 0.0)

    def height(self, highest_frame: float = float("inf")) -> float:
        height = self._top_of_rows + sum(row.height(highest_frame) + _ROW_GAP for row in self._rows) - _ROW_GAP
        if self.table is not None:
            height += _ROW_GAP + self.table.height
        if self._footnote.lines:
            height += _SMALL_GAP + self._footnote.height
        return height + _EDGE

    def draw(self, sheet: Sheet, highest_frame: float) -> None:
        inner = self._inner
        height = self.height(highest_frame)
        sheet.resize(self.width, height)
        sheet.write(self._heading, top=_EDGE, middle=inner.middle, within=inner)
        top = self._top_of_rows
        for row in self._rows:
            self._draw_row(sheet, row, top, highest_frame)
            top += row.height(highest_frame) + _ROW_GAP
        if self.table is not None:
            self.table.draw(sheet, top, inner)
        sheet.write([self._footnote], top=height - _EDGE - self._footnote.height, middle=inner.middle, within=inner)

    def _draw_row(self, sheet: Sheet, row: _Row, top: float, highest_frame: float) -> None:
        """A last row that is not full is centred."""
        pitch = self._cell_width + _COLUMN_GAP
        left = self._inner.middle - (len(row.panels) * pitch - _COLUMN_GAP) / 2
        for column, (panel, head, need) in enumerate(zip(*row, strict=True)):
            cell = Box(left + column * pitch, top, self._cell_width, row.height(highest_frame))
            margins = need.margins
            height = cell.height - row.above_frames - margins.bottom
            if isinstance(panel, MapPanel):
                height = min(need.frame_height, highest_frame)
            room = Box(
                cell.left + margins.left, top + row.above_frames, cell.width - margins.left - margins.right, height
            )
            sheet.write(head, top=top, middle=room.middle, within=cell)
            panel.draw(sheet, room, cell)


def _cell_width(width: float, columns: int) -> float:
    return (width - 2 * _EDGE + _COLUMN_GAP) / columns - _COLUMN_GAP


def _words_of(panel: Panel) -> _Words:
    if isinstance(panel, Plot):
        return _Words(panel.title, panel.subtitle)
    return _Words(panel.legend.title, panel.legend.subtitle)


def _long_shared_unit(figure: Figure) -> str:
    """One that would crowd the bars of a sheet's many maps, and is better said once."""
    units = [panel.legend.unit for panel in figure.panels if isinstance(panel, Picture)]
    is_shared = len(units) > 2 and len(set(units)) == 1
    return units[0] if is_shared and len(units[0]) > _LONGEST_UNIT_ON_SHEET else ""


class _Contents:
    """What a figure holds, by the user's options. A subtitle that the panels share is said once, in the heading."""

    def __init__(self, sheet: Sheet, figure: Figure, paper: Paper, width: float, description: str) -> None:
        options = paper.options
        self.columns = paper.columns_that_fit(min(figure.columns, len(figure.panels)))
        self.table = figure.table if options.table else None
        self.footnote = description if options.notes else ""

        words = [_words_of(panel) for panel in figure.panels]
        subtitles = [one.subtitle for one in words if one.subtitle]
        is_alone = len(words) == 1
        if is_alone:
            self.heading = words[0]
            words = [_Words("", "")]
        elif len(subtitles) > 1 and len(set(subtitles)) == 1:
            self.heading = _Words("", subtitles[0])
            words = [one._replace(subtitle="") for one in words]
        else:
            self.heading = _Words("", "")
        if options.title is not None:
            self.heading = _Words(options.title, self.heading.subtitle if options.title else "")
        shared_unit = _long_shared_unit(figure) if self.heading.subtitle else ""
        if shared_unit:
            self.heading = self.heading._replace(subtitle=f"{self.heading.subtitle}{SEPARATOR}in {shared_unit}")
        if 1 < len(words) <= len(ascii_lowercase):
            lettered = zip(ascii_lowercase, words, strict=False)
            words = [one._replace(title=f"({letter}) {one.title}") for letter, one in lettered]
        self.words = words

        cell_width = _cell_width(width, self.columns)
        self.panels: list[PrintedPanel] = []
        for panel in figure.panels:
            if isinstance(panel, Plot):
                self.panels.append(PlotPanel(sheet, panel, cell_width))
                continue
            has_lost_title = is_alone and self.heading.title != panel.legend.title
            unit = "" if shared_unit else panel.legend.unit
            has_statistics = options.notes and self.table is None
            self.panels.append(MapPanel(panel, unit, names_quantity=has_lost_title, has_statistics=has_statistics))
        for column in range(self.columns):
            align([panel for panel in self.panels[column :: self.columns] if isinstance(panel, PlotPanel)])


def _largest_within(limit: float, height_at: Callable[[float], float], low: float, high: float) -> float:
    """The largest length from `low` to `high` at which the figure's height keeps to the limit; failing that, `low`."""
    if height_at(high) <= limit:
        return high
    while high - low > 0.5:
        middle = (low + high) / 2
        if height_at(middle) <= limit:
            low = middle
        else:
            high = middle
    return low


def lay_out(figure: Figure, paper: Paper, description: str) -> PrintedFigure:
    """Maps that would be too high make the figure narrower, which leaves no blank sides. Plots just become flatter."""
    options = paper.options
    width = options.width / options.mm_per_pixel
    limit = options.height_limit / options.mm_per_pixel
    sheet = Sheet(options)
    sheet.resize(width, width)
    contents = _Contents(sheet, figure, paper, width, description)
    layout = _Layout(contents, width)

    narrowest = max(_NARROWEST_FIGURE, contents.columns * (NARROWEST_CELL + _COLUMN_GAP))
    if layout.table is not None:
        if layout.table.height > _TABLE_SHARE * limit:
            limit += layout.table.height
        narrowest = max(narrowest, layout.table.width + 2 * _EDGE)
    if narrowest < width and all(isinstance(panel, Picture) for panel in figure.panels):
        width = _largest_within(limit, lambda trial: _Layout(contents, trial).height(), narrowest, width)
        layout = _Layout(contents, width)
    layout.draw(sheet, highest_frame=_largest_within(limit, layout.height, LOWEST_FRAME, limit))
    return sheet.figure
