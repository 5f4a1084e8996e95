"""A table on a sheet, ruled as journals do: above, under its header, and below."""

import numpy as np

from gravapp.drawing.panels import Table, cell_text

from .options import LINE
from .sheet import RULE, Box, Sheet
from .text import BODY, SMALL, Style, paragraph

_WIDEST_GAP = 2.0  # between columns, in ems
_NARROWEST_GAP = 0.7
_PADDING = 0.2 * LINE  # beside a rule


class PrintedTable:
    """Too wide a table first gets smaller type, and then breaks the lines of its widest columns."""

    def __init__(self, table: Table, room: float) -> None:
        texts = [[cell_text(cell) for cell in row] for row in (table.header, *table.rows)]
        gaps = len(table.header) - 1
        style = BODY
        if _natural_widths(texts, style).sum() + gaps * _NARROWEST_GAP * style.size > room:
            style = SMALL
        widths = _capped(_natural_widths(texts, style), room - gaps * _NARROWEST_GAP * style.size)
        gap = min((room - widths.sum()) / max(gaps, 1), _WIDEST_GAP * style.size)

        self._title = paragraph(table.title, style, room)
        self._rows = [[paragraph(text, style, width) for text, width in zip(row, widths, strict=True)] for row in texts]
        self._heights = [max(cell.height for cell in row) for row in self._rows]
        self._right_edges = np.cumsum(widths + gap) - gap
        self.width = float(self._right_edges[-1])
        self.height = self._title.height + sum(self._heights) + 5 * _PADDING

    def draw(self, sheet: Sheet, top: float, within: Box) -> None:
        left = within.middle - self.width / 2
        right = left + self.width
        sheet.write([self._title], top=top, middle=within.middle, within=within)
        top += self._title.height + _PADDING
        sheet.rule(left, right, top)
        top += _PADDING
        for index, height in enumerate(self._heights):
            self._draw_row(sheet, index, left, top)
            top += height
            if index == 0:
                sheet.rule(left, right, top + _PADDING, width=0.6 * RULE)
                top += 2 * _PADDING
        sheet.rule(left, right, top + _PADDING)

    def _draw_row(self, sheet: Sheet, index: int, left: float, top: float) -> None:
        """The name to the left, and all else to the right."""
        for column, cell in enumerate(self._rows[index]):
            for number, line in enumerate(cell.lines):
                y = top + (number + 0.5) * cell.style.leading
                if column == 0:
                    sheet.text(left, y, line, cell.style, align="left")
                else:
                    sheet.text(left + self._right_edges[column], y, line, cell.style, align="right")


def _natural_widths(texts: list[list[str]], style: Style) -> np.ndarray:
    return np.array([max(map(style.width_of, column)) for column in zip(*texts, strict=True)])


def _capped(widths: np.ndarray, total: float) -> np.ndarray:
    """With the widest cut to one width, so that they add up to no more than the total."""
    caps = np.sort(np.append(widths, 0.0))
    totals = [np.minimum(widths, cap).sum() for cap in caps]
    return np.minimum(widths, np.interp(total, totals, caps))
