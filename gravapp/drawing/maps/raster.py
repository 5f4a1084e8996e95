"""The pixel loops: turning the sphere, resampling, colouring and antialiased lines. They run off the GUI thread."""

import numpy as np

from gravapp.engine.numerics.jit import inlined, kernel

Array = np.ndarray
UNDEFINED_COLOUR = (255, 0, 255)
MOST_LIGHT = 0.45  # the share of white on the steepest lit slope
MOST_SHADOW = 0.6  # the share of black on the steepest shaded one
_BORDER = 8  # pixels beyond the image from which a wide line still reaches in
_PIECE_LENGTH = 4  # pixels; short pieces keep the boxes around a slanting segment small
_ARCTANGENT_TERMS = 14  # enough for 2e-11°


@inlined
def _angle(sine: float, cosine: float) -> float:
    """arctan2 in degrees, without calls or branches, so that the loop around it runs on vectors."""
    smaller = min(abs(sine), abs(cosine))
    larger = max(abs(sine), abs(cosine), 1e-300)
    # Taylor's series converges quickly within 22.5° of an axis or of a diagonal.
    is_near_diagonal = smaller > 0.41421356 * larger
    numerator = smaller - larger if is_near_diagonal else smaller
    denominator = smaller + larger if is_near_diagonal else larger
    tangent = numerator / denominator
    squared = tangent * tangent
    series = 0.0
    for term in range(_ARCTANGENT_TERMS):
        series = 1 / (2 * (_ARCTANGENT_TERMS - term) - 1) - squared * series
    angle = 180 / np.pi * tangent * series + (45.0 if is_near_diagonal else 0.0)
    angle = 90 - angle if abs(sine) > abs(cosine) else angle
    angle = 180 - angle if cosine < 0 else angle
    return -angle if sine < 0 else angle


@kernel
def turn(east: Array, up: Array, depth: Array, tilt: float, lat: Array, offset: Array) -> None:
    """Latitudes, and degrees east of the central meridian, of unit vectors as seen from above the latitude `tilt`."""
    sin_tilt = np.sin(np.radians(tilt))
    cos_tilt = np.cos(np.radians(tilt))
    for i in range(len(east)):
        front = cos_tilt * depth[i] - sin_tilt * up[i]
        north = sin_tilt * depth[i] + cos_tilt * up[i]
        lat[i] = _angle(north, np.sqrt(east[i] * east[i] + front * front))
    for i in range(len(east)):
        offset[i] = _angle(east[i], cos_tilt * depth[i] - sin_tilt * up[i])


@inlined
def _between(nodes: Array, index: int, share: float) -> float:
    """Unsigned indices spare the check for counting from the end."""
    left = nodes[np.uint64(index)]
    right = nodes[np.uint64(index + 1)]
    return left + (right - left) * share


@kernel
def weighted_sums(values: Array, weights: Array) -> tuple[float, float, float, float, float]:
    """Of the finite values: the least, the greatest, and the sums of weights, weighted values and weighted squares.

    `weights` may hold one per row of pixels.
    """
    least = np.inf
    greatest = -np.inf
    total = 0.0
    first_moment = 0.0
    second_moment = 0.0
    for y in range(values.shape[0]):
        for x in range(values.shape[1]):
            value = values[y, x]
            if np.isfinite(value):
                weight = weights[y, min(x, weights.shape[1] - 1)]
                least = min(least, value)
                greatest = max(greatest, value)
                total += weight
                first_moment += weight * value
                second_moment += weight * value * value
    return least, greatest, total, first_moment, second_moment


@kernel
def resample(grid: Array, rows: Array, columns: Array, out: Array) -> None:
    """Bilinear, at fractional indices. A NaN column is off the map. `rows` may hold one index per row of pixels."""
    last_row = grid.shape[0] - 2
    row_length = grid.shape[1]
    last_column = row_length - 2
    nodes = grid.ravel()
    for y in range(out.shape[0]):
        for x in range(out.shape[1]):
            row = rows[y, min(x, rows.shape[1] - 1)]
            column = columns[y, x]
            if np.isnan(column):
                out[y, x] = np.nan
                continue
            i = min(max(int(row), 0), last_row)
            j = min(max(int(column), 0), last_column)
            upper = _between(nodes, i * row_length + j, column - j)
            lower = _between(nodes, (i + 1) * row_length + j, column - j)
            # A pixel right on a row takes nothing from the next, which may be undefined.
            if row == i:
                out[y, x] = upper
            elif row == i + 1:
                out[y, x] = lower
            else:
                out[y, x] = upper + (lower - upper) * (row - i)


@kernel
def colour(
    values: Array, lit: Array, inside: Array, table: Array, low: float, high: float, relief: float, out: Array
) -> None:
    """`relief` turns differences between pixels of `lit` into slopes lit from the top left; 0 gives no shading."""
    height, width = values.shape
    entries_per_unit = (len(table) - 1) / (high - low)
    for y in range(height):
        above = lit[max(y - 1, 0)]
        below = lit[min(y + 1, height - 1)]
        for x in range(width):
            value = values[y, x]
            out[y, x, 3] = 255 if inside[y, x] else 0
            if not np.isfinite(value):
                for channel in range(3):
                    out[y, x, channel] = UNDEFINED_COLOUR[channel] if inside[y, x] else 0
                continue
            entry = int(min(max((value - low) * entries_per_unit + 0.5, 0.0), len(table) - 1.0))
            left = lit[y, max(x - 1, 0)]
            right = lit[y, min(x + 1, width - 1)]
            slope = relief * (right - left + below[x] - above[x])
            light = slope / (1 + abs(slope)) if np.isfinite(slope) else 0.0
            kept = 1 - abs(light) * (MOST_LIGHT if light > 0 else MOST_SHADOW)
            white = 255 * MOST_LIGHT * max(light, 0.0)
            for channel in range(3):
                out[y, x, channel] = int(table[entry, channel] * kept + white)


@inlined
def _clip(start: float, change: float, size: int, enter: float, leave: float) -> tuple[float, float]:
    """Narrow the stretch of a segment to the part near the image, along one axis. It is empty if enter > leave."""
    if change == 0:
        if -_BORDER <= start <= size + _BORDER:
            return enter, leave
        return 1.0, 0.0
    at_low_edge = (-_BORDER - start) / change
    at_high_edge = (size + _BORDER - start) / change
    return max(enter, min(at_low_edge, at_high_edge)), min(leave, max(at_low_edge, at_high_edge))


@inlined
def _cover_segment(x: float, y: float, dx: float, dy: float, reach: float, opacity: float, cover: Array) -> None:
    """Raise `cover` around the segment from (x, y): in full near it, fading to nothing over the last pixel of reach."""
    rows, columns = cover.shape
    enter, leave = _clip(x, dx, columns, 0.0, 1.0)
    enter, leave = _clip(y, dy, rows, enter, leave)
    if leave < enter:
        return
    squared_length = max(dx * dx + dy * dy, 1e-12)
    pieces = int(np.sqrt(squared_length) * (leave - enter) / _PIECE_LENGTH) + 1
    for piece in range(pieces):
        start = enter + (leave - enter) * piece / pieces
        end = enter + (leave - enter) * (piece + 1) / pieces
        left = x + min(start * dx, end * dx) - reach
        right = x + max(start * dx, end * dx) + reach
        top = y + min(start * dy, end * dy) - reach
        bottom = y + max(start * dy, end * dy) + reach
        # Just the pixels whose centres lie in the box.
        for row in range(max(int(top + 0.5), 0), min(int(bottom + 0.5), rows)):
            for column in range(max(int(left + 0.5), 0), min(int(right + 0.5), columns)):
                offset_x = column + 0.5 - x
                offset_y = row + 0.5 - y
                nearest = min(max((offset_x * dx + offset_y * dy) / squared_length, 0.0), 1.0)
                distance = np.sqrt((offset_x - nearest * dx) ** 2 + (offset_y - nearest * dy) ** 2)
                share = max(min(reach - distance, 1.0), 0.0)
                cover[row, column] = max(cover[row, column], int(share * opacity))


@kernel
def stroke(x: Array, y: Array, width: float, ink: Array, image: Array) -> None:
    """Polylines with NaN between them, in the RGBA colour `ink`, on the opaque pixels only."""
    rows, columns = image.shape[:2]
    # The cover is gathered first and inked once, so that joints come out no darker than the rest.
    words = np.zeros((rows, (columns + 7) // 8), np.uint64)  # eight bare pixels are passed over at once
    cover = words.view(np.uint8)
    reach = width / 2 + 0.5
    for i in range(len(x) - 1):
        dx = x[i + 1] - x[i]
        dy = y[i + 1] - y[i]
        if np.isfinite(dx + dy):
            _cover_segment(x[i], y[i], dx, dy, reach, ink[3], cover)
    for row in range(rows):
        for word in range(words.shape[1]):
            if words[row, word] == 0:
                continue
            for column in range(8 * word, min(8 * word + 8, columns)):
                if cover[row, column] and image[row, column, 3]:
                    share = cover[row, column] / 255
                    for channel in range(3):
                        old = image[row, column, channel]
                        image[row, column, channel] = int(old + (ink[channel] - old) * share)
