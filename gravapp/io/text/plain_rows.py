"""Rows of CSV a whole column at a time, where no cell needs quotes or guarding. The text is that of the csv module."""

import re
from collections.abc import Sequence
from functools import cache

import numpy as np

# With any of these, a cell may need quotes, or may hold a formula beyond its start.
_SPECIAL_CHARACTERS = ',"\r\0;\t=@'
# In cells that each follow a newline: a sign that is not that of a plain number.
_SIGN_OF_A_FORMULA = re.compile(r"\n(?:[-+](?![0-9.]*+(?:[eE][-+]?[0-9]++)?+\n)|[^\S\n]++[-+])")
# Where JSON and Python lay a number out alike: without an exponent, or with a negative one of two or three digits.
_PLAIN_SIZES = (1e-4, 1e16)
_TINY_SIZE = 1e-9
_PROBES = (0.0, -0.0, 1.0, 0.1, 1e-4, -9999999999999998.0, 1e15, 1e-10, -1.25e-300, 5e-324)


def plain_rows(columns: Sequence[np.ndarray | Sequence[str]]) -> str | None:
    """Each with its newline. None if a cell needs care."""
    texts = []
    for column in columns:
        if isinstance(column, np.ndarray):
            if column.dtype.kind not in "fiu" or column.itemsize > 8:
                return None
            texts.append(_number_texts(column))
        elif len(columns) > 1 and _is_plain(column):  # an empty cell on its own is quoted
            texts.append(column)
        else:
            return None
    return "\n".join(map(",".join, zip(*texts, strict=True))) + "\n"


def _is_plain(cells: Sequence[str]) -> bool:
    text = "\n".join(cells)
    if any(character in text for character in _SPECIAL_CHARACTERS) or text.count("\n") >= len(cells):
        return False
    has_signs = "-" in text or "+" in text
    return not (has_signs and _SIGN_OF_A_FORMULA.search(f"\n{text}\n"))


def _number_texts(numbers: np.ndarray) -> Sequence[str]:
    """As `repr` gives them. msgspec finds the same shortest digits ten times as quickly."""
    values = numbers.tolist()
    if numbers.dtype.kind != "f" or not _json_agrees():
        return list(map(repr, values))
    texts = _json_texts(values)
    sizes = abs(numbers.astype(float))
    smallest, beyond = _PLAIN_SIZES
    is_alike = (sizes < _TINY_SIZE) | ((sizes >= smallest) & (sizes < beyond))
    for index in np.flatnonzero(~is_alike).tolist():
        texts[index] = repr(values[index])
    return texts


def _json_texts(values: Sequence[float]) -> list[str]:
    import msgspec

    return msgspec.json.encode(values)[1:-1].decode().split(",")


@cache
def _json_agrees() -> bool:
    """JSON leaves the layout open, so another version of msgspec may choose another."""
    return _json_texts(_PROBES) == list(map(repr, _PROBES))
