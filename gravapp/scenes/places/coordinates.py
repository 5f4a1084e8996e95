"""A latitude and a longitude, typed or pasted as one piece of text."""

import re
from collections.abc import Iterator
from contextlib import suppress

from gravapp.drawing.maps.projections import Place
from gravapp.engine.errors import InputError
from gravapp.engine.numerics.angles import wrap_longitude
from gravapp.io.text.values import parse_angle

_DECIMAL_COMMAS = re.compile(r"[^,.]*\d,\d+[^,.]*[\s;/][^,.]*\d,\d+[^,.]*")


def parse_place(text: str) -> Place | None:
    """The latitude comes first, unless letters say otherwise. None if it is no pair of angles, or could be several."""
    text = text.strip(" ()[]")
    if _DECIMAL_COMMAS.fullmatch(text):
        text = text.replace(",", ".")
    readings = set()
    for first, second in _halves(text):
        with suppress(InputError):
            readings.add(_place(first, second))
    if len(readings) != 1:
        return None
    lat, lon = readings.pop()
    if abs(lat) > 90:
        raise InputError(f"The latitude {lat:g}° is beyond the pole. It comes first: 47.5, 11.2")
    if abs(lon) > 360:
        raise InputError(f"The longitude {lon:g}° is outside -360° to 360°")
    return lat, float(wrap_longitude(lon))


def _halves(text: str) -> Iterator[tuple[str, str]]:
    """Every way to part it in two."""
    parts = re.split(r"[,;/]", text)
    if len(parts) == 2:
        yield parts[0], parts[1]
    if len(parts) != 1:
        return
    words = text.split()
    if not re.search(r"[^-+.\d\s]", text):  # bare numbers: as many for one angle as for the other
        if len(words) % 2 == 0:
            yield " ".join(words[: len(words) // 2]), " ".join(words[len(words) // 2 :])
        return
    # Letters stand either before both angles or after both.
    letters = list(re.finditer(r"(?i)[NSEW]", text))
    if len(letters) == 2:
        middle = letters[1].start() if letters[0].start() == 0 else letters[0].end()
        yield text[:middle], text[middle:]
        return
    for count in range(1, len(words)):
        yield " ".join(words[:count]), " ".join(words[count:])


def _place(first: str, second: str) -> Place:
    if re.search(r"(?i)[EW]", first):
        return parse_angle(second, "NS"), parse_angle(first, "EW")
    return parse_angle(first, "NS"), parse_angle(second, "EW")
