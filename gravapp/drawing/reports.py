"""The parts of every report: tables as text, and tables and figures as HTML. Text is never read as markup."""

import base64
import io
from collections.abc import Iterable
from html import escape

from .figures import FigureOptions, write_figure
from .panels import Figure, Table, cell_text

# As wide as the page. The report has the tables as text.
REPORT_PAPER = FigureOptions(width=290.0, dpi=150.0, type_size=10.0, max_height=240.0, table=False).paper()
_STYLE = (
    "body{font:15px sans-serif;max-width:1100px;margin:2em auto}"
    "img{display:block;margin:1em auto;max-width:100%}td,th{padding:2px 12px;text-align:right}"
)


def _body_cells(table: Table) -> list[list[str]]:
    """With plain minus signs, so that other programs can read the numbers."""
    return [[cell_text(cell).replace("−", "-") for cell in row] for row in table.rows]


def text_table(table: Table) -> list[str]:
    """The names to the left, and all else to the right."""
    rows = [list(table.header), *_body_cells(table)]
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = []
    for name, *cells in rows:
        aligned = [cell.rjust(width) for cell, width in zip(cells, widths, strict=True)]
        lines.append("  " + "  ".join([name.ljust(name_width), *aligned]))
    return lines


def html_start(heading: str) -> list[str]:
    return [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f"<title>{escape(heading)}</title><style>{_STYLE}</style>",
        f"<h1>{escape(heading)}</h1>",
    ]


def html_table(table: Table) -> list[str]:
    return [
        f"<table><caption>{escape(table.title)}</caption>",
        _html_row("th", table.header),
        *(_html_row("td", cells) for cells in _body_cells(table)),
        "</table>",
    ]


def _html_row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def html_figure(figure: Figure, title: str, description: str) -> str:
    """Inside the page itself. Its maps were computed for `REPORT_PAPER`."""
    image = io.BytesIO()
    size = write_figure(image, "png", figure, REPORT_PAPER, description)
    source = f"data:image/png;base64,{base64.b64encode(image.getvalue()).decode()}"
    return f'<img alt="{escape(title)}" src="{source}" style="width:{size.width:.0f}mm">'
