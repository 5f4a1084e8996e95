"""Publication figures, drawn by Matplotlib with text and lines as vectors. It may import the rest of drawing."""

from .options import FigureOptions
from .writing import FigureFormat, figure_format, write_figure

__all__ = ["FigureFormat", "FigureOptions", "figure_format", "write_figure"]
