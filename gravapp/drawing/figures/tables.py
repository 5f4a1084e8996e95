"""A table on a sheet, ruled as journals do: above, under its header, and below."""

import numpy as np

from gravapp.drawing.panels import Table, cell_text

from .options import LINE
from .sheet import RULE, Box, Sheet
from .text import BODY, SMALL, Style, paragraph

_EM = Style(size=1.0)  # the unit of widths and gaps, until the type's size is chosen
_WIDEST_GAP = 2.0
_NARROWEST_GAP = 0.7
_LONGEST_WHOLE_WORD = 9.0
_SLACK = 0.01  # so that rounding breaks no line
_PADDING = 0.2 * LINE  # beside a rule


class PrintedTable:
    """Too wide a table first gets smaller type, and then breaks the lines of its widest columns."""

    def __init__(self, table: Table, room: float) -> None:
        texts = [[cell_text(cell) for cell in row] for row in (table.header, *table.rows)]
        gaps = len(table.header) - 1
        natural = _natural_widths(texts)
        least = _least_widths(table)
        narrowest_gaps = gaps * _NARROWEST_GAP
        style = BODY
        if (natural.sum() + narrowest_gaps) * style.size > room:
            style = Style(size=min(SMALL.size, room / (least.sum() + narrowest_gaps)))
        widths = style.size * _capped(natural, least, total=room / style.size - narrowest_gaps)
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


def _natural_widths(texts: list[list[str]]) -> np.ndarray:
    return np.array([max(map(_EM.width_of, column)) for column in zip(*texts, strict=True)]) + _SLACK


def _least_width(cell: str | float) -> float:
    """A number is never broken, and a word only if it is very long."""
    if not isinstance(cell, str):
        return _EM.width_of(cell_text(cell))
    return min(max(map(_EM.width_of, cell.split()), default=0.0), _LONGEST_WHOLE_WORD)


def _least_widths(table: Table) -> np.ndarray:
    columns = zip(table.header, *table.rows, strict=True)
    return np.array([max(map(_least_width, column)) for column in columns]) + _SLACK


def _capped(natural: np.ndarray, least: np.ndarray, total: float) -> np.ndarray:
    """With the widest cut to one width, so that they add up to no more than the total."""
    caps = np.unique([0.0, *natural, *least])
    totals = [np.clip(cap, least, natural).sum() for cap in caps]
    return np.clip(np.interp(total, totals, caps), least, natural)
