"""Tables of `n m C S [sigmas]` whose layout is known beforehand, so that nothing about them is guessed.

Planetary archives hold many that cannot speak for themselves: unnormalised ones that do not say so, constants in km
or in a mixture of units, and no constants at all.
"""

import re
from dataclasses import dataclass

from gravapp.engine.errors import InputError
from gravapp.engine.models.model import GravityModel
from gravapp.engine.models.normalisation import Normalisation
from gravapp.io.files import Source, numbered
from gravapp.io.models.constants import checked_constant
from gravapp.io.models.headers import Header, Options
from gravapp.io.models.records import Records
from gravapp.io.models.table_layout import with_whole_indices
from gravapp.io.text.values import parse_number

from .plain import blocks_from


@dataclass(frozen=True)
class HeaderField:
    """A number in the line above the table."""

    index: int  # counted from 0
    to_si: float


@dataclass(frozen=True, kw_only=True)
class TableLayout:
    """A constant is a field of the header, or else its value in SI units."""

    gm: HeaderField | float
    radius: HeaderField | float
    label_lines: int = 0  # above the header
    normalisation: Normalisation = "full"


def _words(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _header_line(source: Source, label_lines: int) -> tuple[int, str]:
    """Its number and its text."""
    for number, line in numbered(1, source.head):
        if number > label_lines and not line.lstrip().startswith("#"):
            return number, line
    raise source.error("the line of constants is missing")


def _constant(field: HeaderField | float, header_words: list[str]) -> float:
    if not isinstance(field, HeaderField):
        return field
    if field.index >= len(header_words):
        raise InputError("the line of constants is too short")
    return parse_number(header_words[field.index]) * field.to_si


def _read_constants(source: Source, layout: TableLayout, header: Header) -> int:
    """Returns the number of the last line above the table."""
    number = layout.label_lines
    line = ""
    if isinstance(layout.gm, HeaderField) or isinstance(layout.radius, HeaderField):
        number, line = _header_line(source, layout.label_lines)
    try:
        header.gm = checked_constant("gm", _constant(layout.gm, _words(line)))
        header.radius = checked_constant("radius", _constant(layout.radius, _words(line)))
    except InputError as error:
        raise source.error(str(error), number) from None
    return number


def read(source: Source, options: Options, layout: TableLayout, header: Header) -> GravityModel:
    """`header` holds what else is known of the model."""
    header.normalisation = layout.normalisation
    last_line_above = _read_constants(source, layout, header)
    records = Records(source, header, options)
    has_commas = re.search(r"(?m)^[ \t]*\d+[ \t]*,[ \t]*\d+[ \t]*,", source.head)

    def read_line(number: int, line: str) -> None:
        if words := _words(line):
            records.add(number, with_whole_indices(words))

    blocks = blocks_from(source, last_line_above + 1)
    records.read(blocks, read_line, scan_key="", separator="," if has_commas else None)
    return records.model()
