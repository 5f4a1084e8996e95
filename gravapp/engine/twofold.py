"""Double-double arithmetic: a value is the unevaluated sum of two doubles, good to about 31 digits.

It needs nothing but IEEE doubles, so it is the same on every platform. The functions work on numpy
arrays as they are, and inside kernels.
"""

from typing import Any

from numba.extending import register_jitable

Pair = tuple[Any, Any]
_SPLITTER = 2.0**27 + 1


@register_jitable
def exact_product(a: Any, b: Any) -> Pair:
    """Dekker's product."""
    product, a_spread, b_spread = a * b, _SPLITTER * a, _SPLITTER * b
    a_high, b_high = a_spread - (a_spread - a), b_spread - (b_spread - b)
    a_low, b_low = a - a_high, b - b_high
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low
