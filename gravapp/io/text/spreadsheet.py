"""CSV that a spreadsheet opens without running any of it."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from gravapp._version import __version__
from gravapp.engine.numerics.threads import Run, blocks
from gravapp.engine.quantities.synthesis import Evaluation
from gravapp.engine.quantities.table import functional
from gravapp.io.files import atomic

from .plain_rows import plain_rows

Column = np.ndarray | Sequence[str]

_SIGNED_NUMBER = re.compile(r"""[-+][\d.,:°'"′″ ]*([eE][-+]?\d+)?( ?k?m)?""")
_FORMULA_START = re.compile(r"(?:^|[\n;\t])\s*[=+@-]")
_ROWS_AT_ONCE = 2000


def inert(cell: str) -> str:
    """An apostrophe goes before what could start a formula, also after the separators of other locales."""
    if not _FORMULA_START.search(cell) or _SIGNED_NUMBER.fullmatch(cell.strip()):
        return cell
    return _FORMULA_START.sub(_with_apostrophe, cell)


def _with_apostrophe(start: re.Match[str]) -> str:
    if start.start() == 0:
        return f"'{start[0]}"
    return f"{start[0][:-1]}'{start[0][-1]}"


def one_line(text: str) -> str:
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split())


def provenance(result: Evaluation) -> dict[str, str]:
    """What every export records about how a result was made."""
    described = {"software": f"gravapp {__version__}", **result.metadata}
    remarks = " ".join(result.notes + result.warnings)
    if remarks:
        described["notes"] = remarks
    return {key: one_line(value) for key, value in described.items()}


def column_name(name: str) -> str:
    return f"{name} [{functional(name).unit.plain}]"


def in_display_units(result: Evaluation) -> dict[str, np.ndarray]:
    return {name: values / functional(name).unit.in_si for name, values in result.items()}


@contextmanager
def text_file(path: Path) -> Iterator[IO[str]]:
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", errors="replace", newline="") as stream:
        yield stream


def write_header(stream: IO[str], metadata: Mapping[str, str], names: Sequence[str]) -> None:
    for key, value in metadata.items():
        # A spreadsheet splits comment lines into cells too.
        unquoted = one_line(value).replace('"', "'")
        safe = re.sub(r"([,;]\s*)(?=[=+@-])", r"\1'", unquoted)
        stream.write(f"# {key}: {safe}\n")
    csv.writer(stream, lineterminator="\n").writerow(map(inert, names))


def write_rows(stream: IO[str], columns: Sequence[Column], run: Run) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    count = len(columns[0])
    for rows in blocks(count, _ROWS_AT_ONCE):
        run.report(rows.start / count)
        parts = [column[rows] for column in columns]
        text = plain_rows(parts)
        if text is None:
            writer.writerows(zip(*map(_cells, parts), strict=True))
        else:
            stream.write(text)


def _cells(column: Column) -> Iterable[float | str]:
    if isinstance(column, np.ndarray):
        return column.tolist()
    return map(inert, column)
