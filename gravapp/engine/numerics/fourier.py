"""From Fourier coefficients to values along rows: f(λ) = Re Σ F(m) exp(imλ).

An FFT serves where the step divides 360°, a chirp-z transform any other even step, and a matrix
product the rest. All three give point values, whatever the step and the degree.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import lane_fft
from .angles import multiple_phase, wrap_longitude
from .jit import in_place_kernel
from .simd import LANES, aligned_empty
from .threads import blocks

# Axes this close to regular, in degrees, are taken as regular: linspace leaves such rounding.
AXIS_TOLERANCE = 2e-13
_FEWEST_FOR_TRANSFORMS = 9
_MATRIX_ENTRIES = 2**22
# A step of a chirp-z transform costs as much as this many entries of a matrix.
_COST_OF_CHIRP_STEP = 16
_LONGEST_CHIRP = 2**16  # keeps the squares within what multiple_phase takes exactly
_LONGEST_IN_LANES = 2**16  # every lane takes a whole row of memory, used or not

RowWriter = Callable[[np.ndarray, np.ndarray, np.ndarray], None]


class _Circle(NamedTuple):
    """Longitudes that are among `length` evenly spaced ones around the globe."""

    length: int
    nodes: np.ndarray  # which of those each longitude is, counted east from the first
    phase: np.ndarray  # per order: half the turn to the first longitude, since a real FFT adds the conjugate


def row_writer(lons: np.ndarray, orders: int) -> RowWriter:
    """A function (spectra[i, m], out, rows) that sets out[rows[i]] to the values of spectra[i]."""
    step = _regular_step(lons)
    if step is None:
        return _matrix_writer(lons, orders)
    circle = _circle_of(lons, step, orders)
    if circle is not None:
        return _fft_writer(circle)
    chirp_length = orders + len(lons)
    if orders * len(lons) < _COST_OF_CHIRP_STEP * chirp_length * math.log2(chirp_length):
        return _matrix_writer(lons, orders)
    return _chirp_writer(lons, orders, step)


class LaneWriter:
    """The same for spectra that lie side by side in lanes, as [(m, real or imaginary), lane]."""

    def __init__(self, lons: np.ndarray, orders: int, order_weights: np.ndarray | None = None) -> None:
        self._order_weights = np.ones(orders) if order_weights is None else order_weights
        step = _regular_step(lons)
        circle = None if step is None else _circle_of(lons, step, orders)
        self._plan = None
        if circle is not None and circle.length <= _LONGEST_IN_LANES:
            self._plan = lane_fft.plan_for(circle.length)
        if circle is None or self._plan is None:
            self._buffer_orders = orders
            self._write_rows = row_writer(lons, orders)
        else:
            self._buffer_orders = max(orders, circle.length // 2 + 1)
            self._phase = circle.phase * self._order_weights
            self._places = self._plan.places[circle.nodes]

    def buffer(self) -> np.ndarray:
        """For the spectra; `write` works in it."""
        return aligned_empty(2 * self._buffer_orders, LANES)

    def write(self, spectra: np.ndarray, orders: int, lanes: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        """Set out[rows[i]] to the values of the first `orders` coefficients in lanes[i]."""
        if self._plan is not None:
            lane_fft.transform(spectra, orders, self._phase, self._plan.radices, self._plan.twiddles)
            lane_fft.unpack(spectra, self._places, lanes, out, rows)
            return
        by_row = np.empty((len(rows), 2 * orders))
        lane_fft.unpack(spectra, np.arange(2 * orders), lanes, by_row, np.arange(len(rows)))
        with np.errstate(all="ignore"):  # a series that overflowed is the caller's to report
            self._write_rows(by_row.view(complex) * self._order_weights[:orders], out, rows)


def _regular_step(lons: np.ndarray) -> float | None:
    """The step, if it is even and there are enough longitudes for that to help. They may jump by whole turns."""
    if len(lons) < _FEWEST_FOR_TRANSFORMS:
        return None
    turns = np.round(np.diff(lons) / 360).sum()
    step = float((lons[-1] - lons[0] - 360 * turns) / (len(lons) - 1))
    if abs(step) > 1e-12 and _has_step(lons, step):
        return step
    return None


def _has_step(lons: np.ndarray, step: float) -> bool:
    departures = wrap_longitude(lons - lons[0] - step * np.arange(len(lons)))
    return bool(abs(departures).max() <= AXIS_TOLERANCE)


def _circle_of(lons: np.ndarray, step: float, orders: int) -> _Circle | None:
    """None where the step does not divide 360°, or is so fine that the whole circle would be a waste."""
    length = round(360 / abs(step))
    if not 0 < length <= 4 * (orders + len(lons)):
        return None
    direction = -1 if step < 0 else 1
    if not _has_step(lons, direction * 360 / length):
        return None
    return _Circle(
        length=length,
        nodes=direction * np.arange(len(lons)) % length,
        phase=0.5 * multiple_phase(np.arange(orders), lons[0]),
    )


@in_place_kernel
def _fold(spectra: np.ndarray, phase: np.ndarray, length: int, folded: np.ndarray) -> None:
    """Orders above the Nyquist limit alias exactly onto lower ones at the nodes."""
    unaliased = min(spectra.shape[1], folded.shape[1])
    for row in range(len(spectra)):
        source = spectra[row]
        target = folded[row]
        for m in range(unaliased):
            target[m] = source[m] * phase[m]
        for m in range(unaliased, len(target)):
            target[m] = 0
        for m in range(unaliased, len(source)):
            alias = m % length
            term = source[m] * phase[m]
            if alias < len(target):
                target[alias] += term
            else:
                target[length - alias] += term.conjugate()
        # The two ends have no conjugate twin.
        target[0] *= 2
        if length % 2 == 0:
            target[length // 2] *= 2


def _fft_writer(circle: _Circle) -> RowWriter:
    def write(spectra: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        folded = np.empty((len(rows), circle.length // 2 + 1), complex)
        _fold(spectra, circle.phase, circle.length, folded)
        out[rows] = np.fft.irfft(folded, circle.length, norm="forward").take(circle.nodes, axis=1)

    return write


def _smooth_length(least: int) -> int:
    """The first length from `least` up that is a power of two times a few 3s and 5s."""
    lengths = []
    for odd_part in (3**threes * 5**fives for threes in range(4) for fives in range(3)):
        doublings = (math.ceil(least / odd_part) - 1).bit_length()
        lengths.append(odd_part * 2**doublings)
    return min(lengths)


def _chirp_writer(lons: np.ndarray, orders: int, step: float) -> RowWriter:
    """Bluestein: mk = (m² + k² - (k - m)²)/2 turns the sum into a convolution.

    scipy's chirp-z rounds the step times m², which costs six digits at degree 2190.
    """
    count = len(lons)
    if count > _LONGEST_CHIRP:
        return _piecewise_chirp_writer(lons, orders, step)
    length = _smooth_length(orders + count - 1)
    chirp = multiple_phase(np.arange(max(orders, count), dtype=float) ** 2, step / 2)
    phase = chirp[:orders] * multiple_phase(np.arange(orders), lons[0])
    lags = np.zeros(length, complex)
    lags[:count] = chirp[:count]
    lags[length - orders + 1 :] = chirp[orders - 1 : 0 : -1]  # the negative ones
    response = np.fft.fft(lags.conj())

    def write(spectra: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        given = spectra.shape[1]
        work = np.zeros((len(rows), length), complex)
        np.multiply(spectra, phase[:given], out=work[:, :given])
        np.fft.fft(work, out=work)
        work *= response
        np.fft.ifft(work, out=work)
        out[rows] = (work[:, :count] * chirp[:count]).real

    return write


def _piecewise_chirp_writer(lons: np.ndarray, orders: int, step: float) -> RowWriter:
    parts = blocks(len(lons), _LONGEST_CHIRP)
    writers = [_chirp_writer(lons[part], orders, step) for part in parts]

    def write(spectra: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        for part, write_part in zip(parts, writers, strict=True):
            write_part(spectra, out[:, part], rows)

    return write


def _matrix_writer(lons: np.ndarray, orders: int) -> RowWriter:
    def waves(part: slice) -> np.ndarray:
        """[longitude, (m, cos mλ or -sin mλ)]."""
        return multiple_phase(np.arange(orders), lons[part, None]).conj().view(float)

    parts = blocks(len(lons), _MATRIX_ENTRIES // orders)
    first_waves = waves(parts[0])  # usually all of them; keeping the rest would take memory without bound

    def write(spectra: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        for part in parts:
            matrix = first_waves if part.start == 0 else waves(part)
            out[rows, part] = spectra.view(float) @ matrix[:, : 2 * spectra.shape[1]].T

    return write
