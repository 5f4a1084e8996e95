"""Plain tables of `n m C S [sigmas]`, as NGA, SHTOOLS, GSFC and CHarm write them, perhaps under constants and
column names. Two other layouts are `n ±m value [sigma]`, known as dov, and a matrix with S above the diagonal."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from gravapp.engine.errors import InputError
from gravapp.engine.models.model import GravityModel
from gravapp.io.files import Block, Source
from gravapp.io.models.columns import Columns
from gravapp.io.models.comments import without_remark
from gravapp.io.models.headers import Header, Options, parse_index, sigma_kind_in
from gravapp.io.models.records import Records
from gravapp.io.models.rows import unfold
from gravapp.io.models.table_layout import (
    Line,
    as_index,
    cells_of,
    find_table,
    header_of,
    is_damaged_row,
    opening,
    text_above,
    with_whole_indices,
    words_of,
)
from gravapp.io.text.values import parse_number


def recognises(source: Source) -> bool:
    return find_table(source) is not None


def describes_itself(source: Source) -> bool:
    """Whether column names or a body's constants show that the rows are coefficients."""
    table = find_table(source)
    if table is None:
        return False
    if table.columns is not None:
        return True
    # Only right above the rows: tables of results also cite a model's constants, in their comments.
    line_above = text_above(source, table).rstrip().rpartition("\n")[2]
    return header_of(" ".join(words_of(line_above))).gm is not None


def blocks_from(source: Source, line: int) -> Iterator[Block]:
    for first, text in source.blocks():
        skipped = max(line - first, 0)
        parts = text.split("\n", skipped)
        if len(parts) > skipped:
            yield first + skipped, parts[-1]


def _read_pairs(source: Source, blocks: Iterable[Block], records: Records, columns: Columns | None) -> None:
    def read_line(number: int, line: str) -> None:
        words = words_of(line)
        if not words:
            return
        if columns is not None and not columns.are_usual:
            words = columns.in_usual_order(_fields(line, words, len(columns.roles)))
        elif columns is not None and len(words) < len(columns.roles) == len(cells_of(line)):
            words = columns.in_usual_order(cells_of(line))
        words = with_whole_indices(words)
        if len(words) == 3 and parse_index(words[1]) == 0:
            words.append("0")  # a zonal term need not have its S
        records.add(number, words)

    has_commas = re.search(r"(?m)^[ \t]*\d+[ \t]*,[ \t]*\d+[ \t]*,", source.head)
    is_usual = columns is None or columns.are_usual
    records.read(blocks, read_line, scan_key="" if is_usual else None, separator="," if has_commas else None)


def _fields(line: str, words: list[str], count: int) -> list[str]:
    """The way of splitting the line that gives as many as there are columns."""
    cells = cells_of(line)
    if len(cells) >= count and not any(cells[count:]):
        return cells[:count]
    return without_remark(words, [count])


def _read_signed_orders(source: Source, blocks: Iterable[Block], records: Records, width: int) -> None:
    """A row holds C, or S where its order is negative."""
    lines: dict[tuple[int, int], int] = {}
    # Each with its sigma.
    cosines: dict[tuple[int, int], tuple[float, ...]] = {}
    sines: dict[tuple[int, int], tuple[float, ...]] = {}

    def read_line(number: int, line: str) -> None:
        words = without_remark(with_whole_indices(words_of(line)), [width])
        if not words:
            return
        if len(words) != width:
            raise InputError(f"the record has {len(words)} fields, but those above it have {width}")
        degree, order, value, sigma = (*words, "0")[:4]
        n, m, numbers = records.parse([degree, order.removeprefix("-"), value, sigma])
        if numbers[1] < 0:
            raise InputError("a sigma is negative. If these are complex coefficients, save them as real ones")
        half = sines if order.startswith("-") else cosines
        if (n, m) in half:
            raise InputError(f"degree {n}, order {order} comes twice")
        half[n, m] = numbers
        lines.setdefault((n, m), number)

    records.read(blocks, read_line)
    for (n, m), number in lines.items():
        if (n, m) not in cosines:
            raise source.error(f"degree {n}, order {m} lacks its C", number)
        if (n, m) not in sines and m > 0:
            raise source.error(f"degree {n}, order {m} lacks its S", number)
        c, sigma_c = cosines[n, m]
        s, sigma_s = sines.get((n, m), (0.0, 0.0))
        records.rows.append(number, n, m, (c, s, sigma_c, sigma_s))


def _read_matrix(source: Source, blocks: Iterable[Block], records: Records, size: int) -> None:
    lines: list[int] = []
    rows: list[np.ndarray] = []

    def read_line(number: int, line: str) -> None:
        words = words_of(line)
        if not words:
            return
        if len(words) != size or len(rows) == size:
            raise InputError(f"the matrix must have {size} rows and columns")
        lines.append(number)
        rows.append(np.array([parse_number(word) for word in words]))

    records.read(blocks, read_line)
    if len(rows) != size:
        raise source.error(f"the matrix ends after {len(rows)} of {size} rows", lines[-1])
    c, s = unfold(np.array(rows))
    degrees, orders = np.tril_indices(size)
    records.rows.extend(np.array(lines)[degrees], degrees, orders, np.array([c[degrees, orders], s[degrees, orders]]))


def _warn_of_zonal_sines(rows: list[Line], header: Header) -> None:
    """Without column names, this is the only sign of another order, such as n m C σC S σS."""
    for number, words in rows:
        if len(words) > 3 and as_index(words[1]) == "0" and re.match(r"[-+]?[0.]*[1-9]", words[3]):
            header.warnings.append(
                f"Line {number} has an S at order 0, where there is none: are the columns n, m, C, S? "
                "If not, name them on a line above the table."
            )
            return


def read(source: Source, options: Options) -> GravityModel:
    table = find_table(source)
    assert table is not None
    rows = []
    for line in opening(source):
        if line.number >= table.first_line:
            rows.append(line)
        elif is_damaged_row(line.words):
            raise source.error("this looks like a damaged record", line.number)
    header = header_of(text_above(source, table))
    records = Records(source, header, options)
    blocks = blocks_from(source, table.first_line)
    numeric_rows = [with_whole_indices(line.words) for line in rows if line.words[0][0].isdigit()]
    has_negative_orders = any(words[1].startswith("-") for words in numeric_rows if len(words) > 1)
    if table.is_matrix:
        _read_matrix(source, blocks, records, size=len(rows[0].words))
    elif table.columns is not None:
        header.sigma_kind = sigma_kind_in(" ".join(table.columns.names))
        if unread := ", ".join(name for name in table.columns.unread if name):
            header.warnings.append(f"These columns are not read: {unread:.100}.")
        _read_pairs(source, blocks, records, table.columns)
    elif has_negative_orders or (numeric_rows and all(len(words) <= 3 for words in numeric_rows)):
        has_sigmas = len(without_remark(rows[0].words, [3])) > 3
        _read_signed_orders(source, blocks, records, width=4 if has_sigmas else 3)
    else:
        _warn_of_zonal_sines(rows, header)
        _read_pairs(source, blocks, records, columns=None)
    return records.model()
