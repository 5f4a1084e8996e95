"""Numbers and places as the window prints them."""

import math

import numpy as np

from gravapp.engine.numerics.angles import wrap_longitude

_MOST_DECIMALS = 15
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _last_place(precision: float) -> int:
    """The power of ten of the last digit to print. The nudge keeps 0.001 from counting as 0.000999…"""
    return math.floor(math.log10(precision) + 1e-9)


def format_angle(degrees: float, hemispheres: str, precision: float) -> str:
    """`hemispheres` holds the letters for positive and negative angles: "NS" or "EW"."""
    decimals = max(0, -_last_place(precision))
    degrees = round(float(wrap_longitude(degrees)), decimals)
    if degrees == 0 or abs(degrees) == 180:
        letter = ""
    elif degrees > 0:
        letter = hemispheres[0]
    else:
        letter = hemispheres[1]
    return f"{abs(degrees):.{decimals}f}°{letter}"


def format_place(lat: float, lon: float, precision: float) -> str:
    return f"{format_angle(lat, 'NS', precision)}  {format_angle(lon, 'EW', precision)}"


def format_value(value: float, precision: float | None = None) -> str:
    """To four digits, or down to `precision`."""
    if not math.isfinite(value):
        return "undefined"
    if value == 0:
        return "0"
    first_place = math.floor(math.log10(abs(value)))
    last_place = _last_place(precision) if precision else first_place - 3
    is_tiny = last_place < -6 and first_place < -3
    is_huge = first_place > 9
    if is_tiny or is_huge:
        decimals = min(max(first_place - last_place, 0), _MOST_DECIMALS)
        text = f"{value:.{decimals}e}".replace("e-0", "e-").replace("e+", "e")
    else:
        decimals = min(max(-last_place, 0), _MOST_DECIMALS)
        rounded = round(value, decimals) + 0.0  # adding zero turns −0 into 0
        text = f"{rounded:.{decimals}f}"
    return text.replace("-", "−")


def format_cell(cell: str | float) -> str:
    """An entry of a table. Very small numbers are errors, for which three digits are plenty."""
    if isinstance(cell, str):
        return cell
    if 0 < abs(cell) < 1e-4:
        return format_value(cell, precision=1e-2 * abs(cell))
    return format_value(cell)


def format_power(factor: str, exponent: int) -> str:
    """As 2·10⁻⁵, and without a factor of 1."""
    power = "10" + str(exponent).translate(_SUPERSCRIPTS)
    return power if factor == "1" else f"{factor}·{power}"


def round_ticks(low: float, high: float, most: int) -> tuple[np.ndarray, float]:
    """At most about so many round values within the limits, and their step."""
    rough_step = (high - low) / max(most, 1)
    power = 10.0 ** math.floor(math.log10(rough_step))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough_step)
    multiples = np.arange(math.ceil(low / step), math.floor(high / step) + 1.0)
    return multiples * step, step


def colour_ticks(low: float, high: float, most: int) -> tuple[np.ndarray, float]:
    """With the precision to print them to. One tick gives no scale, so the limits then stand in."""
    ticks, step = round_ticks(low, high, most)
    if len(ticks) > 1:
        return ticks, step
    return np.array([low, high]), step / 10
