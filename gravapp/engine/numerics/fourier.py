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


class _Chirp(NamedTuple):
    """Bluestein: mk = (m² + k² - (k - m)²)/2 turns the sum into a cyclic convolution."""

    before: np.ndarray  # per order
    lags: np.ndarray  # what it is with
    after: np.ndarray  # per longitude


def row_writer(lons: np.ndarray, orders: int) -> RowWriter:
    """A function (spectra[i, m], out, rows) that sets out[rows[i]] to the values of spectra[i]."""
    step = _regular_step(lons)
    if step is None:
        return _matrix_writer(lons, orders)
    circle = _circle_of(lons, step, orders)
    if circle is not None:
        return _fft_writer(circle)
    if _repays_chirp(lons, orders):
        return _chirp_writer(lons, orders, step)
    return _matrix_writer(lons, orders)


class LaneWriter:
    """The same for spectra that lie side by side in lanes, which a kernel hands to `lane_fft.write` with `plan`."""

    def __init__(self, lons: np.ndarray, orders: int, order_weights: np.ndarray | None = None) -> None:
        plan = _lane_plan(lons, orders)
        self.plan = plan if order_weights is None else plan._replace(phase=plan.phase * order_weights)
        self._write_rows = row_writer(lons, orders) if plan.kind == lane_fft.SPECTRA else None

    def write(
        self, kernel: Callable[[np.ndarray, np.ndarray], None], orders: int, out: np.ndarray, rows: np.ndarray
    ) -> None:
        """Fill those rows of `out` that are not below 0.

        The kernel takes such an array and such rows. Its spectra end within so many orders.
        """
        if self._write_rows is None:
            kernel(out, rows)
            return
        is_wanted = rows >= 0
        spectra = np.empty((is_wanted.sum(), len(self.plan.phase)), complex)
        rows_of_spectra = rows.copy()
        rows_of_spectra[is_wanted] = np.arange(len(spectra))
        kernel(spectra.view(float), rows_of_spectra)
        with np.errstate(all="ignore"):  # a series that overflowed is the caller's to report
            self._write_rows(np.ascontiguousarray(spectra[:, :orders]), out, rows[is_wanted])


def _lane_plan(lons: np.ndarray, orders: int) -> lane_fft.Plan:
    """The way that `row_writer` would go, where lanes can go it."""
    step = _regular_step(lons)
    if step is not None:
        circle = _circle_of(lons, step, orders)
        if circle is None:
            if orders + len(lons) <= _LONGEST_IN_LANES and _repays_chirp(lons, orders):
                return lane_fft.chirp_plan(*_chirp_of(lons, orders, step))
        elif circle.length <= _LONGEST_IN_LANES and lane_fft.has_circle(circle.length):
            return lane_fft.circle_plan(*circle)
    return lane_fft.spectra_plan(np.ones(orders, complex))


def _repays_chirp(lons: np.ndarray, orders: int) -> bool:
    length = orders + len(lons)
    return orders * len(lons) >= _COST_OF_CHIRP_STEP * length * math.log2(length)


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


def _chirp_of(lons: np.ndarray, orders: int, step: float) -> _Chirp:
    """scipy's chirp-z rounds the step times m², which costs six digits at degree 2190."""
    count = len(lons)
    length = _smooth_length(orders + count - 1)
    chirp = multiple_phase(np.arange(max(orders, count), dtype=float) ** 2, step / 2)
    lags = np.zeros(length, complex)
    lags[:count] = chirp[:count]
    lags[length - orders + 1 :] = chirp[orders - 1 : 0 : -1]  # the negative ones
    before = chirp[:orders] * multiple_phase(np.arange(orders), lons[0])
    return _Chirp(before=before, lags=lags.conj(), after=chirp[:count])


def _chirp_writer(lons: np.ndarray, orders: int, step: float) -> RowWriter:
    if len(lons) > _LONGEST_CHIRP:
        return _piecewise_chirp_writer(lons, orders, step)
    before, lags, after = _chirp_of(lons, orders, step)
    response = np.fft.fft(lags)

    def write(spectra: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
        given = spectra.shape[1]
        work = np.zeros((len(rows), len(lags)), complex)
        np.multiply(spectra, before[:given], out=work[:, :given])
        np.fft.fft(work, out=work)
        work *= response
        np.fft.ifft(work, out=work)
        out[rows] = (work[:, : len(after)] * after).real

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
