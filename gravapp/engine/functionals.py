"""The table of quantities. The picker, the probe, the help, exports and the manual are made from it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .errors import one_of
from .fields import CORRECTION, SURFACE_T, Fields, Need
from .methods.cunningham import HIGHEST_ORDER
from .tensors import ALL_COMPONENTS
from .units import ARCSECOND, BY_ORDER, METRE, MILLIGAL, Unit


@dataclass(frozen=True)
class Functional:
    name: str
    title: str
    group: str
    unit: Unit
    formula: str
    explanation: str
    reads: tuple[str, ...]  # components such as "Tz", along north, west and up unless `follows_frame`
    compute: Callable[[Fields], Any]
    signed: bool = True  # whether it varies about zero
    follows_frame: bool = False

    def needs(self, frame: str) -> Iterator[Need]:
        for name in self.reads:
            if name in (SURFACE_T, CORRECTION):
                yield name, "", "nwu"
            else:
                yield name[0], name[1:], frame if self.follows_frame else "nwu"


def _gradient(*potentials: str) -> tuple[str, ...]:
    return tuple(potential + axis for potential in potentials for axis in "xyz")


def _geoid(f: Fields) -> np.ndarray:
    geoid = f.component(SURFACE_T, "", "nwu") / f.gamma_at(f.surface)
    geoid += f.component(CORRECTION, "", "nwu")
    geoid += f.geoid_offset
    return geoid


GEOID, GRAVITY, DEFLECTION = "Geoid and potential", "Gravity", "Deflection of the vertical"
_DERIVATIVE_GROUPS = (GEOID, "First derivatives", "Gradients (second order)", "Curvatures (third order)")

_NAMED = (
    Functional(
        "geoid", "Geoid height", GEOID, METRE, "N = T/γ + correction + offset",
        "Height of the sea-level surface over the ellipsoid, continued under the land. "
        "It is always taken on the ellipsoid, whatever the height.",
        (SURFACE_T, CORRECTION), _geoid,
    ),
    Functional(
        "height_anomaly", "Height anomaly", GEOID, METRE, "ζ = T/γ",
        "How far the real level surface through the point lies above the normal one of equal potential.",
        ("T",), lambda f: f["T"] / f.gamma,
    ),
    Functional(
        "gravity_anomaly", "Gravity anomaly", GRAVITY, MILLIGAL, "Δg = g(h) − γ(h − ζ)",
        "Gravity minus normal gravity where the normal potential is the same: the free-air anomaly.",
        ("T", *_gradient("U", "T")), lambda f: f.length("U", "T") - f.gamma_below(f["T"] / f.gamma),
    ),
    Functional(
        "gravity_disturbance", "Gravity disturbance", GRAVITY, MILLIGAL, "δg = g(h) − γ(h)",
        "Gravity minus normal gravity at the same point; positive over excess mass.",
        _gradient("U", "T"), lambda f: f.length("U", "T") - f.length("U"),
    ),
    Functional(
        "gravity_anomaly_sa", "Gravity anomaly (spherical)", GRAVITY, MILLIGAL, "Δg = −∂T/∂r − 2T/r",
        "The gravity anomaly in spherical approximation, as Stokes's formula takes it.",
        ("T", "Tz"), lambda f: -f["Tz"] - f["T"] * f.sites.spread(2 / f.sites.radius),
    ),
    Functional(
        "gravity_disturbance_sa", "Gravity disturbance (spherical)", GRAVITY, MILLIGAL, "δg = −∂T/∂r",
        "The gravity disturbance in spherical approximation, as Hotine's formula takes it.",
        ("Tz",), lambda f: -f["Tz"],
    ),
    Functional(
        "gravity", "Gravity", GRAVITY, MILLIGAL, "g = |∇W|",
        "What a gravimeter at rest reads: attraction and centrifugal acceleration together.",
        _gradient("W"), lambda f: f.length("W"), signed=False,
    ),
    Functional(
        "gravitation", "Gravitation", GRAVITY, MILLIGAL, "|∇V|",
        "The attraction of the masses alone, without the spin.",
        _gradient("V"), lambda f: f.length("V"), signed=False,
    ),
    Functional(
        "normal_gravity", "Normal gravity", GRAVITY, MILLIGAL, "γ = |∇U|",
        "Gravity of the rotating reference ellipsoid.",
        (), lambda f: f.gamma, signed=False,
    ),
    Functional(
        "xi", "Deflection, north-south", DEFLECTION, ARCSECOND, "ξ = −(∂T/∂north)/γ",
        "How far the true zenith leans north of the normal one.",
        ("Tx",), lambda f: f["Tx"] / -f.gamma,
    ),
    Functional(
        "eta", "Deflection, east-west", DEFLECTION, ARCSECOND, "η = −(∂T/∂east)/γ",
        "How far the true zenith leans east of the normal one.",
        ("Ty",), lambda f: f["Ty"] / f.gamma,
    ),
    Functional(
        "deflection", "Total deflection", DEFLECTION, ARCSECOND, "θ = √(ξ² + η²)",
        "The angle between the true and the normal plumb line: the slope of the level surface.",
        ("Tx", "Ty"), lambda f: np.sqrt(f["Tx"] ** 2 + f["Ty"] ** 2) / f.gamma, signed=False,
    ),
)  # fmt: skip

_POTENTIALS = {
    "T": (
        "Disturbing potential",
        "T = W − U",
        "What is left of the potential once the ellipsoid's is removed.",
    ),
    "V": (
        "Gravitational potential",
        "V = GM/r Σ (a/r)ⁿ Σ (C cos mλ + S sin mλ) Pₙₘ",
        "The potential of the body's masses.",
    ),
    "W": ("Gravity potential", "W = V + ω²p²/2", "The potential of the masses and of the spin together."),
    "U": (
        "Normal potential",
        "U = V(ellipsoid) + ω²p²/2",
        "The gravity potential of the reference ellipsoid.",
    ),
}
_DERIVATIVE_MEANINGS = (
    "One component of the acceleration from the {}.",
    "How the acceleration from the {} changes with position, as a gradiometer measures it.",
    "How the gradients of the {} change with position; it brings out the finest detail.",
)


def _component(potential: str, component: str, f: Fields) -> Any:
    return f.component(potential, component, f.frame)


def _derivative(potential: str, component: str) -> Functional:
    title, formula, explanation = _POTENTIALS[potential]
    name, order = potential + component, len(component)
    if order:
        powers = ("", "", "²", "³")
        below = "".join(f"∂{axis}{powers[component.count(axis)]}" for axis in dict.fromkeys(component))
        formula = f"{name} = ∂{powers[order]}{potential}/{below}"
        explanation = _DERIVATIVE_MEANINGS[order - 1].format(title.lower())
        title = f"{name}, {title.lower()}"
    # The central mass dominates the components that are even in both horizontal axes.
    signed = potential == "T" or bool(component.count("x") % 2 or component.count("y") % 2)
    compute = partial(_component, potential, component)
    return Functional(
        name, title, _DERIVATIVE_GROUPS[order], BY_ORDER[order], formula, explanation, (name,), compute,
        signed, follows_frame=order > 0,
    )  # fmt: skip


_ROWS = (*_NAMED, *(_derivative(potential, part) for potential in _POTENTIALS for part in ALL_COMPONENTS))
GROUPS = tuple(dict.fromkeys(row.group for row in _ROWS))
FUNCTIONALS = {row.name: row for group in GROUPS for row in _ROWS if row.group == group}


def functional(name: str) -> Functional:
    """Also the derivatives of V and T beyond the third order, which only the Python API offers."""
    if re.fullmatch(rf"[VT][xyz]{{4,{HIGHEST_ORDER}}}", name):
        component = "".join(sorted(name[1:]))
        compute = partial(_component, name[0], component)
        return replace(FUNCTIONALS[name[0] + "zzz"], name=name, reads=(name[0] + component,), compute=compute)
    return FUNCTIONALS[one_of("functional", name, FUNCTIONALS)]
