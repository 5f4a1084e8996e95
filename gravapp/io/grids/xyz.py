"""Grids as CSV, a node to a row."""

from pathlib import Path

import numpy as np

from ..spreadsheet import column_name, write_header, write_rows
from .layout import Bands, Layout


def write(path: Path, layout: Layout, bands: Bands) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        write_header(stream, layout.metadata, ["lat", "lon", *map(column_name, layout.names)])
        for rows, band, run in bands:
            nodes = np.meshgrid(layout.lats[rows].round(11), layout.lons.round(11), indexing="ij")
            write_rows(stream, [values.ravel() for values in (*nodes, *band.values())], run)
