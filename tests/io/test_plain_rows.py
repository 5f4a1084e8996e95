"""The quick way to write rows gives the bytes that the csv module gives, cell by cell."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gravapp.engine.numerics.threads import Run
from gravapp.io.text import plain_rows
from gravapp.io.text.spreadsheet import inert, write_rows


def written(*columns):
    stream = io.StringIO()
    write_rows(stream, columns, Run())
    return stream.getvalue()


def cell_by_cell(*columns):
    stream = io.StringIO()
    cells = [column.tolist() if isinstance(column, np.ndarray) else map(inert, column) for column in columns]
    csv.writer(stream, lineterminator="\n").writerows(zip(*cells, strict=True))
    return stream.getvalue()


def test_numbers_of_every_size_keep_pythons_digits_and_layout():
    rng = np.random.default_rng(0)
    round_numbers = np.concatenate([2.0 ** np.arange(-1074, 1024), [float(f"1e{k}") for k in range(-323, 309)]])
    numbers = np.concatenate(
        [
            rng.integers(0, 2**64, 20_000, dtype=np.uint64).view(float),
            rng.normal(size=40_000) * 10.0 ** rng.integers(-12, 18, 40_000),
            rng.normal(size=5000).round(3),
            round_numbers,
            -np.nextafter(round_numbers, 0),
            np.nextafter(round_numbers, np.inf),
            [0.0, -0.0, np.nan, np.inf, -np.inf],
        ]
    )
    assert written(numbers).splitlines() == list(map(repr, numbers.tolist()))


@pytest.mark.parametrize("kind", [np.float32, np.int64, np.uint8, bool, str, object])
def test_other_arrays(kind):
    column = np.array([0.1, 2, 1e-4, 30]).astype(kind)
    assert written(column, ["a", "b", "", "d"]) == cell_by_cell(column, ["a", "b", "", "d"])


@settings(max_examples=600)
@given(st.lists(st.text('-+-+=@.1e ,;"\t\n\r\x0b\xa0mé', max_size=4), min_size=1, max_size=2), st.booleans())
def test_text_is_quoted_and_guarded_as_ever(cells, is_alone):
    columns = [cells] if is_alone else [cells, np.arange(len(cells)) / 3]
    assert written(*columns) == cell_by_cell(*columns)


@pytest.mark.parametrize("cell", ["-e", "+1-2", "-1e", " -x", "\xa0+cmd", "-1e5e5", "=1", "a\n-b", "-12°30'", "-5 km"])
def test_a_sign_that_opens_no_plain_number_takes_the_careful_way(cell):
    assert plain_rows.plain_rows([["-1.5", cell, "2"], np.zeros(3)]) is None


def test_ordinary_tables_take_the_quick_way():
    columns = [["Zürich 1", "P-7", ""], ["-47.5", "+1e-3", "8"], np.array([1.5, -2e-7, np.nan])]
    assert plain_rows.plain_rows(columns) == "Zürich 1,-47.5,1.5\nP-7,+1e-3,-2e-07\n,8,nan\n"
    assert plain_rows._json_agrees()
