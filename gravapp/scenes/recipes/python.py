"""Writing calls of gravapp's public functions."""

from collections.abc import Mapping

import numpy as np

from gravapp.engine.geodesy.ellipsoid import NAMED, Ellipsoid


class Code(str):
    """An expression, to be written as it is. Any other string is data, and is quoted."""


def literal(value: object) -> Code:
    if isinstance(value, Code):
        return value
    if isinstance(value, np.generic):
        return literal(value.item())
    if isinstance(value, tuple):
        items = ", ".join(map(literal, value))
        return Code(f"({items},)" if len(value) == 1 else f"({items})")
    if isinstance(value, Ellipsoid):
        if value in NAMED.values():
            return literal(value.name)
        return call("Ellipsoid", value.semimajor_axis, value.flattening, value.gm, value.omega, value.name)
    return Code(repr(value))


def call(name: str, *arguments: object, keywords: Mapping[str, object] | None = None) -> Code:
    """Of gravapp.`name`."""
    return method_call(Code("gravapp"), name, *arguments, keywords=keywords)


def method_call(owner: Code, name: str, *arguments: object, keywords: Mapping[str, object] | None = None) -> Code:
    parts = [literal(argument) for argument in arguments]
    parts += [Code(f"{keyword}={literal(value)}") for keyword, value in (keywords or {}).items()]
    return Code(f"{owner}.{name}({', '.join(parts)})")


def linspace(axis: np.ndarray) -> Code:
    return Code(f"np.linspace({literal(axis[0])}, {literal(axis[-1])}, {len(axis)})")
