"""The kernels of raster.py in plain numpy, for the picture that is shown before any kernel is loaded.

They take the same arguments, and give the same pixels up to rounding.
"""

import math

import numpy as np

from gravapp.engine.numerics.jit import StandIns
from gravapp.engine.numerics.threads import blocks

from . import raster

Array = np.ndarray
_PIECE_LENGTH = 2  # pixels
# The temporary arrays of so many rows stay in the processor's cache, which halves the time.
_ROWS_AT_ONCE = 16


def resample(grid: Array, rows: Array, columns: Array, out: Array) -> None:
    for band in blocks(len(out), _ROWS_AT_ONCE):
        _resample_band(grid, rows[band], columns[band], out[band])


def _resample_band(grid: Array, rows: Array, columns: Array, out: Array) -> None:
    height, width = grid.shape
    i = np.fmin(np.fmax(rows, 0), height - 2).astype(int)
    j = np.fmin(np.fmax(columns, 0), width - 2).astype(int)
    rightwards = columns - j  # NaN off the map
    downwards = rows - i
    corners = i * width + j
    nodes = grid.ravel()

    def along_row(first_node: int) -> Array:
        left = nodes[first_node:].take(corners)
        return left + (nodes[first_node + 1 :].take(corners) - left) * rightwards

    upper = along_row(0)
    lower = along_row(width)
    out[:] = upper + (lower - upper) * downwards
    np.copyto(out, upper, where=downwards == 0)
    np.copyto(out, lower, where=downwards == 1)


def colour(
    values: Array, lit: Array, inside: Array, table: Array, low: float, high: float, relief: float, out: Array
) -> None:
    last_entry = len(table) - 1
    channels = table.T.astype(np.float32)
    padded = np.pad(lit, 1, mode="edge")
    for band in blocks(len(out), _ROWS_AT_ONCE):
        positions = (values[band] - low) * (last_entry / (high - low)) + 0.5
        entries = np.fmin(np.fmax(positions, 0), last_entry).astype(int)
        kept, white = _shading(padded[band.start : band.stop + 2], relief)
        for channel in range(3):
            out[band, :, channel] = channels[channel].take(entries) * kept + white
    out[..., 3] = inside * np.uint8(255)
    is_undefined = ~np.isfinite(values)
    out.view(np.uint32)[is_undefined] = 0
    out[is_undefined & inside] = (*raster.UNDEFINED_COLOUR, 255)


def _shading(lit: Array, relief: float) -> tuple[Array, Array]:
    """The share of each colour that is kept, and the white that is added. `lit` has a pixel more on every side."""
    with np.errstate(all="ignore"):
        steps = lit[1:-1, 2:] - lit[1:-1, :-2] + lit[2:, 1:-1] - lit[:-2, 1:-1]
        slope = (relief * steps).astype(np.float32)
        light = slope / (1 + abs(slope))
    white_share = raster.MOST_LIGHT * np.fmax(light, 0)
    black_share = -raster.MOST_SHADOW * np.fmin(light, 0)
    return 1 - white_share - black_share, 255 * white_share


def stroke(x: Array, y: Array, width: float, ink: Array, image: Array) -> None:
    height, image_width = image.shape[:2]
    reach = width / 2 + 0.5
    start, step = _pieces(x + 1j * y, image_width, height, margin=reach)

    # Each piece is measured against the pixels of a small square, as [row, column, piece].
    side = np.arange(math.ceil(_PIECE_LENGTH + 2 * reach))
    columns = np.ceil(start.real + np.minimum(step.real, 0) - reach - 0.5).astype(int) + side[None, :, None]
    rows = np.ceil(start.imag + np.minimum(step.imag, 0) - reach - 0.5).astype(int) + side[:, None, None]
    offset_x = (columns + 0.5 - start.real).astype(np.float32)
    offset_y = (rows + 0.5 - start.imag).astype(np.float32)
    dx = step.real.astype(np.float32)
    dy = step.imag.astype(np.float32)
    squared_length = np.maximum(dx * dx + dy * dy, 1e-12)
    nearest = (offset_x * (dx / squared_length) + offset_y * (dy / squared_length)).clip(0, 1)
    distance = np.sqrt((offset_x - nearest * dx) ** 2 + (offset_y - nearest * dy) ** 2)

    is_touched = (distance < reach) & ((columns >= 0) & (columns < image_width)) & ((rows >= 0) & (rows < height))
    opacities = (np.minimum(reach - distance[is_touched], 1) * ink[3]).astype(np.uint8)
    cover = np.zeros(height * image_width, np.uint8)
    np.maximum.at(cover, (rows * image_width + columns)[is_touched], opacities)

    pixels = image.reshape(-1, 4)
    inked = np.flatnonzero(cover > 0)
    inked = inked[pixels[inked, 3] > 0]
    old = pixels[inked, :3]
    pixels[inked, :3] = old + (ink[:3] - old) * (cover[inked, None] / 255)


def _pieces(path: Array, width: int, height: int, margin: float) -> tuple[Array, Array]:
    """The starts and steps of short pieces of what lies near the image. Points are complex numbers."""
    start = path[:-1]
    step = np.diff(path)
    enter = np.zeros(len(step))
    leave = np.ones(len(step))
    for first, change, size in ((start.real, step.real, width), (start.imag, step.imag, height)):
        with np.errstate(all="ignore"):  # a segment along an edge meets it at infinity, as it should
            at_low_edge = (-margin - first) / change
            at_high_edge = (size + margin - first) / change
        enter = np.maximum(enter, np.minimum(at_low_edge, at_high_edge))
        leave = np.minimum(leave, np.maximum(at_low_edge, at_high_edge))
    is_near = enter <= leave  # false also at the gaps between lines, which are NaN
    start = start[is_near] + enter[is_near] * step[is_near]
    step = (leave[is_near] - enter[is_near]) * step[is_near]

    counts = (abs(step) / _PIECE_LENGTH).astype(int) + 1
    step = np.repeat(step / counts, counts)
    place_in_segment = np.arange(len(step)) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.repeat(start, counts) + place_in_segment * step, step


STAND_INS: StandIns = {raster.resample: resample, raster.colour: colour, raster.stroke: stroke}
