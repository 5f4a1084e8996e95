"""Publication figures, drawn by Matplotlib and cartopy. It may import the rest of drawing.

Use the names below: the other modules load those libraries, which takes a second.
"""

from .options import PRESETS, FigureOptions, Paper, PresetName, options_from
from .provenance import footnote
from .writing import FigureFormat, Millimetres, draw_figure, figure_format, write_figure

__all__ = [
    "PRESETS",
    "FigureFormat",
    "FigureOptions",
    "Millimetres",
    "Paper",
    "PresetName",
    "draw_figure",
    "figure_format",
    "footnote",
    "options_from",
    "write_figure",
]
