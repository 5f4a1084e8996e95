"""The table of integral formulas: what each takes, and how its results follow from the kernels' sums."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from . import kernels
from .quadrature import FROM_VECTOR, SCALAR, TO_VECTOR

Array = np.ndarray
ANOMALY, DISTURBANCE = "gravity_anomaly_sa", "gravity_disturbance_sa"
# Per field element: the k for which r^(k-1) times it is harmonic, and the name of its radial derivative.
ELEMENTS = {
    "T": (1, "Tz"),
    "height_anomaly": (1, "height_anomaly_r"),
    ANOMALY: (2, ANOMALY + "_r"),
    DISTURBANCE: (2, DISTURBANCE + "_r"),
    "gravity_anomaly": (2, ANOMALY + "_r"),
    "gravity_disturbance": (2, DISTURBANCE + "_r"),
    "Tz": (2, "Tzz"),
    "Tzz": (3, "Tzzz"),
}


class Integrator(Protocol):
    """The data and the targets. Height anomalies and deflections arrive multiplied by γ."""

    quantity: str
    r: Array
    on_boundary: Array

    @property
    def gamma(self) -> Array: ...

    def apply(self, code: int, mode: int = SCALAR, power: int = 0) -> Array:
        """The integral of the kernel times (r'/r)^power times the data."""

    def surface_gradient(self) -> Array:
        """D = 1/(2π) ∫ (f - f(P))/l³ ds, which is -n f/r for degree n."""

    def value(self) -> Array:
        """f(P)."""


@dataclass(frozen=True)
class Formula:
    title: str
    takes: tuple[str, ...]  # empty where `quantity` says
    gives: tuple[str, ...]  # likewise
    code: int  # its main kernel
    compute: Callable[[Integrator], tuple[Array, ...]]
    at_height: bool = True
    mode: int = SCALAR

    def inputs(self, quantity: str | None) -> tuple[str, ...]:
        return self.takes or (quantity or "T",)

    def outputs(self, quantity: str | None) -> tuple[str, ...]:
        element = quantity or "T"
        return self.gives or ((element,) if self.code == kernels.POISSON else (ELEMENTS[element][1],))


def _potential(title: str, takes: str, code: int) -> Formula:
    def compute(i: Integrator) -> tuple[Array, ...]:
        potential = i.apply(code)
        return potential, potential / i.gamma

    return Formula(title, (takes,), ("T", "height_anomaly"), code, compute)


def _deflections(title: str, takes: str, code: int) -> Formula:
    return Formula(
        title, (takes,), ("xi", "eta"), code, lambda i: tuple(i.apply(code, TO_VECTOR) / i.gamma), mode=TO_VECTOR
    )


def _from_height_anomaly(title: str, gives: str, sign: int) -> Formula:
    def compute(i: Integrator) -> tuple[Array, ...]:
        return (sign * i.value() / i.r - i.surface_gradient(),)

    return Formula(title, ("height_anomaly",), (gives,), kernels.SURFACE_GRADIENT, compute, at_height=False)


def _from_deflections(i: Integrator) -> tuple[Array, ...]:
    potential, anomaly = (
        i.apply(code, FROM_VECTOR) for code in (kernels.DEFLECTION_TO_POTENTIAL, kernels.DEFLECTION_TO_ANOMALY)
    )
    return potential / i.gamma, anomaly, anomaly + 2 * potential / i.r


def _either(i: Integrator, on_boundary: Callable[[], Array], above: Callable[[], Array]) -> Array:
    if i.on_boundary.all():
        return on_boundary()
    return np.where(i.on_boundary, on_boundary(), above()) if i.on_boundary.any() else above()


def _poisson(i: Integrator) -> tuple[Array, ...]:
    continued = _either(i, i.value, lambda: i.apply(kernels.POISSON, power=ELEMENTS[i.quantity][0] - 1))
    return (continued / i.gamma if i.quantity == "height_anomaly" else continued,)


def _radial_gradient(i: Integrator) -> tuple[Array, ...]:
    if i.quantity == "height_anomaly":  # γ falls as 1/r²
        return ((i.surface_gradient() + i.value() / i.r) / i.gamma,)
    return (i.surface_gradient() - ELEMENTS[i.quantity][0] * i.value() / i.r,)


def _to_gradient(i: Integrator) -> tuple[Array, ...]:
    return (_either(i, lambda: 2 * i.value() / i.r - i.surface_gradient(), lambda: i.apply(kernels.TO_GRADIENT)),)


FORMULAS = {
    "stokes": _potential("Stokes", ANOMALY, kernels.STOKES),
    "hotine": _potential("Hotine", DISTURBANCE, kernels.HOTINE),
    "vening_meinesz": _deflections("Vening Meinesz", ANOMALY, kernels.STOKES_SLOPE),
    "vening_meinesz_hotine": _deflections("Vening Meinesz (Hotine)", DISTURBANCE, kernels.HOTINE_SLOPE),
    "inverse_stokes": _from_height_anomaly("Inverse Stokes", ANOMALY, -1),
    "inverse_hotine": _from_height_anomaly("Inverse Hotine", DISTURBANCE, 1),
    "inverse_vening_meinesz": Formula(
        "Inverse Vening Meinesz",
        ("xi", "eta"),
        ("height_anomaly", ANOMALY, DISTURBANCE),
        kernels.DEFLECTION_TO_POTENTIAL,
        _from_deflections,
        at_height=False,
        mode=FROM_VECTOR,
    ),
    "poisson": Formula("Poisson", (), (), kernels.POISSON, _poisson),
    "radial_gradient": Formula("Radial gradient", (), (), kernels.SURFACE_GRADIENT, _radial_gradient, at_height=False),
    "gradient_to_disturbance": Formula(
        "Gradient to disturbance",
        ("Tzz",),
        (DISTURBANCE,),
        kernels.FROM_GRADIENT,
        lambda i: (i.apply(kernels.FROM_GRADIENT),),
    ),
    "disturbance_to_gradient": Formula(
        "Disturbance to gradient", (DISTURBANCE,), ("Tzz",), kernels.TO_GRADIENT, _to_gradient
    ),
}
