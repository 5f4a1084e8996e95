"""Everything besides the model and the places that decides a result."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gravapp.engine.errors import InputError, finite_number, one_of, whole_number
from gravapp.engine.geodesy.ellipsoid import Ellipsoid, named
from gravapp.engine.geodesy.frames import FRAMES, UPS, Frame, Up
from gravapp.engine.models import filters
from gravapp.engine.models.cuts import CUTS, Cut
from gravapp.engine.models.meaning import ends_early
from gravapp.engine.models.model import GravityModel
from gravapp.engine.summation.legendre.recursions import RECURSIONS, RecursionName
from gravapp.engine.summation.methods import METHODS, MethodName
from gravapp.engine.terrain.crust import Crust, crust_of

CRUST_FIELDS = ("density", "water_density", "mantle_density", "crust_thickness")
_NARROWEST_GAUSSIAN = 1e-3  # metres


@dataclass(frozen=True)
class Conventions:
    """What the window keeps of `Settings`. It chooses the cut anew for each model and place."""

    nmin: int = 0
    nmax: int | None = None
    ellipsoid: Ellipsoid | str | None = None
    zero_degree: bool = False
    frame: Frame = "nwu"
    method: MethodName = "auto"
    recursion: RecursionName = "column"
    smoothing: float = 0.0  # the Gaussian's half width in metres
    taper: int | None = None  # the degree where the gentle cut starts
    max_order: int | None = None
    up: Up = "radial"
    # In kg/m³ and m. None stands for what is usual on the body.
    density: float | None = None
    water_density: float | None = None
    mantle_density: float | None = None
    crust_thickness: float | None = None

    def checked(self, model: GravityModel) -> Self:
        """With `nmax` and `ellipsoid` made explicit for this model."""
        nmin = whole_number("nmin", self.nmin)
        nmax = model.max_degree if self.nmax is None else whole_number("nmax", self.nmax)
        if nmax > model.max_degree:
            raise InputError(f"nmax is {nmax}, but {model.name} ends at degree {model.max_degree}")
        if nmin > nmax:
            raise InputError(f"nmin ({nmin}) must not be above nmax ({nmax})")
        if self.zero_degree not in (True, False):
            raise InputError(f"zero_degree must be True or False, not {self.zero_degree!r}")
        if not 0 <= finite_number("smoothing", self.smoothing) <= model.radius:
            raise InputError(f"smoothing must lie between 0 and the model's radius, not {self.smoothing:g} m")
        if self.taper is not None:
            whole_number("taper", self.taper)
        self.crust(model)
        self._check_axes()
        self._check_method(nmax)
        max_order = None if self.max_order is None else whole_number("max_order", self.max_order)
        return replace(self, nmin=nmin, nmax=nmax, max_order=max_order, ellipsoid=self.reference_ellipsoid(model))

    def _check_axes(self) -> None:
        one_of("frame", self.frame, FRAMES)
        one_of("up", self.up, UPS)
        if self.frame == "ecef" and self.up != "radial":
            raise InputError(
                f'the frame ecef has no axis that points up; leave up="{self.up}" out, or use a local frame'
            )

    def _check_method(self, nmax: int) -> None:
        one_of("recursion", self.recursion, RECURSIONS)
        safe_degree = METHODS[one_of("method", self.method, METHODS)].safe_degree
        if safe_degree is not None and nmax > safe_degree:
            raise InputError(
                f"method {self.method} is safe to degree {safe_degree}, not {nmax}; lower nmax or use auto"
            )

    def highest_degree(self, model: GravityModel) -> int:
        return model.max_degree if self.nmax is None else self.nmax

    def holds_degree(self, degree: int, model: GravityModel) -> bool:
        return self.nmin <= degree <= self.highest_degree(model)

    @property
    def holds_longest_waves(self) -> bool:
        """What is the same all over the geoid belongs to them, so that the geoids of adjoining bands add up."""
        return self.nmin <= 2

    @property
    def is_filtered(self) -> bool:
        return self.smoothing > _NARROWEST_GAUSSIAN or self.taper is not None

    def fades(self, model: GravityModel) -> bool:
        """Whether the gentle cut starts within the band."""
        return self.taper is not None and self.taper < self.highest_degree(model)

    def cuts(self, model: GravityModel) -> bool:
        """Whether the band ends within the field's signal, here or where the model was made."""
        is_band = self.highest_degree(model) < model.max_degree or not self.holds_longest_waves
        return is_band or self.fades(model) or ends_early(model)

    def smoothing_weights(self, model: GravityModel, degree: int) -> np.ndarray:
        if self.smoothing > _NARROWEST_GAUSSIAN:
            return filters.gaussian(degree, self.smoothing / model.radius)
        return np.ones(degree + 1)

    def taper_weights(self, model: GravityModel) -> np.ndarray:
        degree = self.highest_degree(model)
        return np.ones(degree + 1) if self.taper is None else filters.gentle_cut(degree, self.taper)

    def weights(self, model: GravityModel) -> np.ndarray:
        """Per degree, of the smoothing and the gentle cut together."""
        return self.smoothing_weights(model, self.highest_degree(model)) * self.taper_weights(model)

    def crust(self, model: GravityModel) -> Crust:
        return crust_of(
            model.body,
            model.radius,
            density=self.density,
            water_density=self.water_density,
            mantle_density=self.mantle_density,
            thickness=self.crust_thickness,
        )

    def geoid_offset(self, model: GravityModel) -> float:
        if model.geoid_series is None or not self.holds_longest_waves:
            return 0.0
        return model.geoid_series.offset

    def reference_ellipsoid(self, model: GravityModel) -> Ellipsoid:
        if isinstance(self.ellipsoid, Ellipsoid):
            return self.ellipsoid
        if self.ellipsoid is None:
            return model.reference_ellipsoid
        ellipsoid = named(self.ellipsoid)
        if model.body not in ("earth", "unknown"):
            raise InputError(
                f"ellipsoid {ellipsoid.name} is the Earth's, but {model.name} is a model of "
                f"{model.body.capitalize()}; leave the ellipsoid out or give a custom one"
            )
        return ellipsoid


@dataclass(frozen=True)
class Settings(Conventions):
    """`gravapp.synthesize` documents the fields."""

    cut: Cut = "hard"
    direct: bool = False

    @property
    def may_interpolate(self) -> bool:
        """Between the nodes of a fine grid, for many points."""
        return self.method == "auto" and not self.direct

    @property
    def off_trial(self) -> "Settings":
        """For the sums beside the model's, on which no method is tried: the defaults, but as direct as these."""
        return Settings(direct=not self.may_interpolate)

    def checked(self, model: GravityModel) -> Self:
        one_of("cut", self.cut, CUTS)
        if self.direct not in (True, False):
            raise InputError(f"direct must be True or False, not {self.direct!r}")
        return super().checked(model)
