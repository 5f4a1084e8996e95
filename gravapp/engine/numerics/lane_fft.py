"""From Fourier coefficients to values along BUNDLE rows at once, one row per lane.

numpy's FFT uses narrow vectors, and takes over half the time of a synthesis at degree 360. Here the rows are
already side by side in lanes, so a plain scalar algorithm runs at the full width of the processor.

The one transform is complex, has the sign of an inverse, and works in place by decimation in frequency. Its values
come out in digit-reversed order, which whatever reads them next undoes. A complex number takes two rows of a buffer.

    CIRCLE    n real values x around the globe are found as n/2 complex ones, x(2j) + i x(2j+1).
    CHIRP     a convolution, by two transforms. As both have one sign, it comes out backwards.
    SPECTRA   no transform: the coefficients themselves are written, for fourier.py to sum.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .angles import unit_phase
from .jit import helper, inlined
from .simd import BUNDLE, ComplexLanes, item, load, muladd, splat, store, transpose

CIRCLE, CHIRP, SPECTRA = range(3)

_RADICES = (5, 3, 4, 2)
# So many complex numbers stay in the nearest cache, through all the passes that are left.
_IN_CACHE = 1280 // BUNDLE
_SIN_60 = np.sqrt(3) / 2
_COS_72, _SIN_72, _COS_144, _SIN_144 = unit_phase(np.array([72.0, 144.0])).view(float)


class Transform(NamedTuple):
    passes: np.ndarray  # rows of: start, stop, radix, span, and the index of the first twiddle
    twiddles: np.ndarray  # of each pass, [j, output from 1 on]
    places: np.ndarray  # where each value ends up


class Plan(NamedTuple):
    kind: int
    phase: np.ndarray  # per order: what `write` expects the coefficients to be multiplied by
    transform: Transform
    factors: np.ndarray  # CIRCLE: exp(2πik/n). CHIRP: the transform of the lags
    chirp: np.ndarray  # per column
    places: np.ndarray  # per column, the row of the buffer that holds its value in the end
    buffer_rows: int


def has_circle(length: int) -> bool:
    return length % 2 == 0 and bool(_radices(length // 2))


def _radices(length: int) -> list[int]:
    """Empty unless the length is a product of 2s, 3s and 5s."""
    radices = []
    for radix in _RADICES:
        while length > 1 and length % radix == 0:
            radices.append(radix)
            length //= radix
    return radices if length == 1 else []


def _roots_of_unity(steps: np.ndarray, length: int) -> np.ndarray:
    signed_steps = (steps + length // 2) % length - length // 2  # the smaller angles round less
    return unit_phase(360 * signed_steps / length)


@lru_cache(maxsize=8)
def _transform(length: int) -> Transform:
    radices = _radices(length)
    spans = length // np.cumprod(radices)
    twiddles = [
        _roots_of_unity(np.outer(np.arange(span), np.arange(1, radix)).ravel(), radix * span)
        for radix, span in zip(radices, spans, strict=True)
    ]
    first_twiddles = np.cumsum([0, *map(len, twiddles[:-1])])
    stages = list(zip(radices, spans, first_twiddles, strict=True))

    def passes(start: int, stop: int, depth: int) -> Iterator[tuple[int, ...]]:
        """Each part is finished before the next, so that it is brought into the cache only once."""
        if stop - start <= _IN_CACHE:
            yield from ((start, stop, *stage) for stage in stages[depth:])
            return
        yield (start, stop, *stages[depth])
        for part in range(start, stop, spans[depth]):
            yield from passes(part, part + spans[depth], depth + 1)

    return Transform(
        passes=np.array(list(passes(0, length, 0)), np.int64),
        twiddles=np.concatenate(twiddles),
        places=np.arange(length, dtype=np.int64).reshape(radices).T.ravel(),
    )


@lru_cache(maxsize=8)
def _quarter_circle(length: int) -> np.ndarray:
    return _roots_of_unity(np.arange(length // 4 + 1), length)


def circle_plan(length: int, nodes: np.ndarray, phase: np.ndarray) -> Plan:
    """For twice the real sum at these of `length` nodes. It must pass `has_circle`."""
    transform = _transform(length // 2)
    return Plan(
        kind=CIRCLE,
        phase=phase,
        transform=transform,
        factors=_quarter_circle(length),
        chirp=np.empty(0, complex),
        places=2 * transform.places[nodes // 2] + nodes % 2,
        buffer_rows=max(2 * len(phase), length + 2, BUNDLE),
    )


def chirp_plan(phase: np.ndarray, lags: np.ndarray, chirp: np.ndarray) -> Plan:
    """For the real part of `chirp` times the cyclic convolution with `lags`, as many as a product of 2s, 3s and 5s."""
    return Plan(
        kind=CHIRP,
        phase=phase,
        transform=_transform(len(lags)),
        factors=np.fft.ifft(lags),
        chirp=chirp,
        places=np.arange(len(chirp), dtype=np.int64),
        buffer_rows=2 * len(lags),
    )


def spectra_plan(phase: np.ndarray) -> Plan:
    """For rows of [(m, real or imaginary)]."""
    return Plan(
        kind=SPECTRA,
        phase=phase,
        transform=_transform(2),
        factors=np.empty(0, complex),
        chirp=np.empty(0, complex),
        places=np.arange(2 * len(phase), dtype=np.int64),
        buffer_rows=max(2 * len(phase), BUNDLE),
    )


@inlined
def get(work: np.ndarray, index: int) -> ComplexLanes:
    return load(work, 2 * index, BUNDLE), load(work, 2 * index + 1, BUNDLE)


@inlined
def put(work: np.ndarray, index: int, value: ComplexLanes) -> None:
    store(work, 2 * index, value[0])
    store(work, 2 * index + 1, value[1])


@inlined
def times(value: ComplexLanes, factors: np.ndarray, index: int) -> ComplexLanes:
    """By the complex number factors[index]."""
    real, imaginary = value
    cos = item(factors, 2 * index)
    sin = item(factors, 2 * index + 1)
    return muladd(real, cos, -(imaginary * sin)), muladd(real, sin, imaginary * cos)


@inlined
def _sum_and_difference(a: ComplexLanes, b: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes]:
    return (a[0] + b[0], a[1] + b[1]), (a[0] - b[0], a[1] - b[1])


@inlined
def _plus_and_minus_i(a: ComplexLanes, b: ComplexLanes) -> tuple[ComplexLanes, ComplexLanes]:
    """a + ib and a - ib."""
    return (a[0] - b[1], a[1] + b[0]), (a[0] + b[1], a[1] - b[0])


@inlined
def _scaled(a: ComplexLanes, factor: float) -> ComplexLanes:
    return a[0] * factor, a[1] * factor


@inlined
def _plus_scaled(a: ComplexLanes, b: ComplexLanes, factor: float) -> ComplexLanes:
    return muladd(b[0], factor, a[0]), muladd(b[1], factor, a[1])


# In the butterflies x is the first input, s and t are sums of two others, and d and e their differences.
# Output q is turned by twiddles[turn + q - 1].


@inlined
def _radix_2(work: np.ndarray, at: int, span: int, twiddles: np.ndarray, turn: int) -> None:
    s, d = _sum_and_difference(get(work, at), get(work, at + span))
    put(work, at, s)
    put(work, at + span, times(d, twiddles, turn))


@inlined
def _radix_3(work: np.ndarray, at: int, span: int, twiddles: np.ndarray, turn: int) -> None:
    x = get(work, at)
    s, d = _sum_and_difference(get(work, at + span), get(work, at + 2 * span))
    first, second = _plus_and_minus_i(_plus_scaled(x, s, -0.5), _scaled(d, _SIN_60))
    put(work, at, _plus_scaled(x, s, 1.0))
    put(work, at + span, times(first, twiddles, turn))
    put(work, at + 2 * span, times(second, twiddles, turn + 1))


@inlined
def _radix_4(work: np.ndarray, at: int, span: int, twiddles: np.ndarray, turn: int) -> None:
    s, d = _sum_and_difference(get(work, at), get(work, at + 2 * span))
    t, e = _sum_and_difference(get(work, at + span), get(work, at + 3 * span))
    zeroth, second = _sum_and_difference(s, t)
    first, third = _plus_and_minus_i(d, e)
    put(work, at, zeroth)
    put(work, at + span, times(first, twiddles, turn))
    put(work, at + 2 * span, times(second, twiddles, turn + 1))
    put(work, at + 3 * span, times(third, twiddles, turn + 2))


@inlined
def _radix_5(work: np.ndarray, at: int, span: int, twiddles: np.ndarray, turn: int) -> None:
    x = get(work, at)
    s, d = _sum_and_difference(get(work, at + span), get(work, at + 4 * span))
    t, e = _sum_and_difference(get(work, at + 2 * span), get(work, at + 3 * span))
    put(work, at, _plus_scaled(_plus_scaled(x, s, 1.0), t, 1.0))
    first, fourth = _plus_and_minus_i(
        _plus_scaled(_plus_scaled(x, s, _COS_72), t, _COS_144), _plus_scaled(_scaled(d, _SIN_72), e, _SIN_144)
    )
    put(work, at + span, times(first, twiddles, turn))
    put(work, at + 4 * span, times(fourth, twiddles, turn + 3))
    second, third = _plus_and_minus_i(
        _plus_scaled(_plus_scaled(x, s, _COS_144), t, _COS_72), _plus_scaled(_scaled(d, _SIN_144), e, -_SIN_72)
    )
    put(work, at + 2 * span, times(second, twiddles, turn + 1))
    put(work, at + 3 * span, times(third, twiddles, turn + 2))


@helper
def _run(transform: Transform, work: np.ndarray) -> None:
    """Each pass splits transforms of length radix · span into `radix` of length `span`."""
    passes, twiddles, _ = transform
    for index in range(len(passes)):
        start = passes[index, 0]
        stop = passes[index, 1]
        radix = passes[index, 2]
        span = passes[index, 3]
        first_twiddle = passes[index, 4]
        while start < stop:
            if radix == 2:
                for j in range(span):
                    _radix_2(work, start + j, span, twiddles, first_twiddle + j)
            elif radix == 3:
                for j in range(span):
                    _radix_3(work, start + j, span, twiddles, first_twiddle + 2 * j)
            elif radix == 4:
                for j in range(span):
                    _radix_4(work, start + j, span, twiddles, first_twiddle + 3 * j)
            else:
                for j in range(span):
                    _radix_5(work, start + j, span, twiddles, first_twiddle + 4 * j)
            start += radix * span


@helper
def _clear(work: np.ndarray, start: int, stop: int) -> None:
    for row in range(2 * start, 2 * stop):
        store(work, row, splat(0.0, BUNDLE))


@helper
def _around_circle(plan: Plan, work: np.ndarray, orders: int) -> None:
    half = len(plan.transform.places)
    _clear(work, orders, half + 1)
    # As in fourier.py: orders above the Nyquist limit alias onto lower ones.
    for m in range(half + 1, orders):
        real, imaginary = get(work, m)
        alias = m % (2 * half)
        if alias > half:
            alias = 2 * half - alias
            imaginary = -imaginary
        put(work, alias, _plus_scaled(get(work, alias), (real, imaginary), 1.0))
    for end in (0, half):  # these two have no conjugate twin
        put(work, end, (load(work, 2 * end, BUNDLE) * 2.0, splat(0.0, BUNDLE)))
    # The spectrum of the even values, plus i times that of the odd ones.
    for k in range(half // 2 + 1):
        real, imaginary = get(work, half - k)
        even, odd = _sum_and_difference(get(work, k), (real, -imaginary))
        here, mirrored = _plus_and_minus_i(even, times(odd, plan.factors, k))
        put(work, k, here)
        put(work, half - k, (mirrored[0], -mirrored[1]))
    _run(plan.transform, work)


@helper
def _by_chirp(plan: Plan, work: np.ndarray, orders: int, spare: np.ndarray) -> None:
    places = plan.transform.places
    _clear(work, orders, len(places))
    _run(plan.transform, work)
    for k in range(len(places)):
        put(spare, k, times(get(work, places[k]), plan.factors, k))
    _run(plan.transform, spare)
    for column in range(len(plan.chirp)):
        real, _ = times(get(spare, places[-column]), plan.chirp, column)
        store(work, column, real)


@helper
def _unpack(work: np.ndarray, places: np.ndarray, square: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
    """out[rows[lane], column] = work[places[column], lane]"""
    squares = len(places) // BUNDLE
    for index in range(squares):
        transpose(work, places[index * BUNDLE :], square)
        for lane in range(BUNDLE):
            if rows[lane] >= 0:
                store(out[rows[lane]], index, load(square, lane, BUNDLE))
    for lane in range(BUNDLE):
        if rows[lane] >= 0:
            for column in range(squares * BUNDLE, len(places)):
                out[rows[lane], column] = work[places[column], lane]


@helper
def write(plan: Plan, work: np.ndarray, orders: int, spare: np.ndarray, out: np.ndarray, rows: np.ndarray) -> None:
    """Set out[rows[lane]] to the values of the first `orders` coefficients in `work`, unless that row is below 0.

    `work` and `spare` are [plan.buffer_rows, BUNDLE], and both are overwritten.
    """
    is_wanted = False
    for lane in range(BUNDLE):
        is_wanted |= rows[lane] >= 0
    if not is_wanted:
        return
    if plan.kind == CIRCLE:
        _around_circle(plan, work, orders)
    elif plan.kind == CHIRP:
        _by_chirp(plan, work, orders, spare)
    else:
        _clear(work, orders, len(plan.phase))
    _unpack(work, plan.places, spare, out, rows)
