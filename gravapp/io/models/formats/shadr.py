"""PDS SHADR tables: a row of radius, GM, its sigma, degree, order, normalisation, reference longitude and latitude,
then rows of `n, m, C, S, σC, σS`. A PDS3 label may stand above the table, or beside it in a .lbl file."""

import re
from contextlib import ExitStack
from pathlib import PureWindowsPath

from gravapp.engine.errors import InputError
from gravapp.engine.models.model import GravityModel
from gravapp.io.files import Source
from gravapp.io.models.headers import Fault, Header, Options, last_line_of, parse_index, split_header
from gravapp.io.models.plausibility import is_plausible_body
from gravapp.io.models.records import Records
from gravapp.io.text.values import NUMBER, parse_number

_COMMA = r"[ \t]*,[ \t]*"
_NUMBER = f"(?>{NUMBER})"
# In Magellan's files, the marker that ends the label stands on the header's line.
_MARKER = r"\S*##mark##\w*[ \t]+"
_HEADER = rf"(?:{_MARKER})?(?:{_NUMBER}{_COMMA}){{3}}(?:\d+{_COMMA}){{3}}{_NUMBER}{_COMMA}{_NUMBER}[ \t,]*$"
# Any table of eight columns has rows like the header, but not a shorter one below them.
_ROW = rf"\d+{_COMMA}\d+(?:,[^,\n]*){{1,4}}[ \t,]*$"
_BETWEEN = r"(?:[\s,]|[#%!A-Za-z].*)*+"
_TABLE = re.compile(rf"(?m)^[ \t]*{_HEADER}{_BETWEEN}{_ROW}")


def recognises(source: Source) -> bool:
    return bool(_TABLE.search(source.head))


def is_label(source: Source) -> bool:
    return bool(re.search(r"(?im)^[ \t]*(\^SHADR_\w+|PDS_VERSION_ID)\s*=", source.head[:4000]))


def _label_value(label: str, key: str) -> str:
    """Of a list in brackets, the first."""
    match = re.search(rf"(?im)^[ \t]*{key}\s*=[\s({{]*(?:\"([^\"]*)\"|([^\s,)}}]+))", label)
    return (match[1] or match[2] or "").strip() if match else ""


def _believe_label(source: Source, label: str, header: Header) -> None:
    observed = _label_value(label, "OBSERVATION_TYPE").lower()
    if re.search("topograph|shape|radius|magnetic", observed) and "gravity" not in observed:
        raise source.error(f"its label says that it holds {observed[:40]}, not gravity; open the body's gravity table")
    # Small bodies go by number and name, as in 4 VESTA.
    header.body = re.sub(r"^\d+\s+", "", _label_value(label, "TARGET_NAME")).lower()


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.rstrip(", \t").split(",")]


def _read_constants(header: Header, first: float, second: float, line: int, options: Options) -> None:
    """The standard has the radius and then GM, in km. Copies in metres circulate, in either order."""
    if first < 1e5 and is_plausible_body(gm=second * 1e9, radius=first * 1e3):
        header.radius = first * 1e3
        header.gm = second * 1e9
        return
    for gm, radius in ((second, first), (first, second)):
        if is_plausible_body(gm, radius):
            header.gm = gm
            header.radius = radius
            header.notes.append("The header's GM and radius are read in metres, not the usual km.")
            return
    # One of the two may be sound, if it fits what the caller gives for the other.
    if options.gm and is_plausible_body(options.gm, first * 1e3):
        header.radius = first * 1e3
    if options.radius and is_plausible_body(second * 1e9, options.radius):
        header.gm = second * 1e9
    problem = f"a radius of {first:g} km and a GM of {second:g} km³/s² fit no body"
    if second == 1:
        problem += "; tables of topography have a GM of 1"
    header.faults["gm"] = Fault(problem, line)
    header.faults["radius"] = Fault(problem, line)


def _read_header_row(header: Header, number: int, line: str, options: Options) -> None:
    first, second, _, degree, order, normalisation, longitude, latitude = _cells(re.sub(rf"^\s*{_MARKER}", "", line))
    if normalisation not in ("0", "1"):
        raise InputError(f"the normalisation state {normalisation} is neither 0 (none) nor 1 (full)")
    # The standard does not say which way to turn such a series, so any guess could be the wrong one.
    if parse_number(longitude) % 360 or parse_number(latitude):
        raise InputError(
            f"the series has the reference longitude {parse_number(longitude):g}° and latitude "
            f"{parse_number(latitude):g}°, and only 0 is supported. Set both to 0 on this line to work in the "
            "model's own axes"
        )
    header.max_degree = parse_index(degree)
    header.max_order = parse_index(order)
    header.normalisation = "full" if normalisation == "1" else "unnormalised"
    _read_constants(header, parse_number(first), parse_number(second), number, options)


def read(source: Source, options: Options, label: str = "") -> GravityModel:
    head, blocks = split_header(source, _HEADER)
    if head is None:
        raise source.error("this is not a SHADR table: it lacks the row of radius, GM, degree and order")
    header = Header()
    _believe_label(source, label or head, header)
    header_number, header_line = last_line_of(head)
    try:
        _read_header_row(header, header_number, header_line, options)
    except InputError as error:
        raise source.error(str(error), header_number) from None
    records = Records(source, header, options)

    def read_line(number: int, line: str) -> None:
        if line.strip(", \t"):
            *cells, last = _cells(line)
            records.add(number, [*cells, *last.split()])

    records.read(blocks, read_line, scan_key="", separator=",")
    return records.model()


def read_by_label(source: Source, options: Options) -> GravityModel:
    """The table that a detached label points to. It is looked for only beside the label."""
    pointer = _label_value(source.head, r"\^SHADR_\w+_TABLE")
    if not pointer:
        raise source.error("this PDS label describes no SHADR table; open the table of coefficients itself")
    if pointer.isdigit():
        raise source.error("the SHADR table that should follow this label is missing or damaged; fetch it again")
    name = PureWindowsPath(pointer).name
    if not name.isprintable() or name in ("", ".."):
        raise source.error(f"the label names its table {pointer[:40]!r}, which is no file name")
    with ExitStack() as stack:
        try:
            table = stack.enter_context(source.neighbour(name))
        except InputError as error:
            raise source.error(f"this is only a label, and its table must be beside it. {error}") from None
        return read(table, options, label=source.head)
