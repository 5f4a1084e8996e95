"""The potentials and their derivatives at some places: what functionals are made of.

A need is (potential, component, frame). All needs are collected first, so that each series is summed
once for all its components.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from . import series
from .angles import sincos
from .errors import InputError
from .geometry import Sites, Where, geodetic_coordinates, geodetic_sites, locate
from .jobs import Run, blocks
from .methods import METHODS, Method
from .model import GeoidSeries, Model, extras
from .normal import centrifugal, normal_gravity
from .settings import Settings
from .tensors import express, sources

Need = tuple[str, str, str]
# Besides V, W, U and T: the two sums in the geoid.
SURFACE_T, CORRECTION = "T on the ellipsoid", "geoid correction"


class Fields:
    def __init__(self, model: Model, where: Where, settings: Settings, needs: Iterable[Need], run: Run):
        self.model, self.settings, self.frame = model, settings, settings.frame
        self.ellipsoid = settings.figure(model)
        self.sites = locate(where, self.ellipsoid)
        self._where, self._run = where, run.quiet()
        wanted: dict[str, set[str]] = defaultdict(set)
        for potential, component, frame in needs:
            method = self._method(potential)
            if len(component) > method.highest_order:
                raise InputError(f'{potential}{component} is beyond the third order, which needs method="cunningham"')
            wanted["V" if potential == "W" else potential].update(sources(component, frame, method.frame))
        passes = {potential: self._pass(potential) for potential in wanted}
        costs = [passes[name][0].size * (2 + len(wanted[name])) for name in passes]
        self._sums: dict[str, dict[str, np.ndarray]] = {}
        for (name, (terms, sites)), part in zip(passes.items(), run.split(costs), strict=True):
            self._sums[name] = self._method(name).evaluate(terms, sorted(wanted[name]), sites, part, settings.recursion)

    def _method(self, potential: str) -> Method:
        """The chosen method sums the model; the normal field and the geoid correction are not on trial."""
        return METHODS["auto" if potential in ("U", CORRECTION) else self.settings.method]

    def _pass(self, potential: str) -> tuple[series.Series, Sites]:
        model, nmin, nmax = self.model, self.settings.nmin, self.settings.top(self.model)
        if potential == "V":
            return series.gravitational(model, nmin, nmax), self.sites
        if potential == "U":
            return series.normal(self.ellipsoid), self.sites.on_one_meridian()
        if potential == "T":
            return series.disturbing(model, self.ellipsoid, nmin, nmax, self.settings.zero_degree), self.sites
        if potential == SURFACE_T:
            return series.disturbing(model, self.ellipsoid, nmin, nmax, False), self.surface
        surface = self.surface
        unit_sphere = Sites(surface.sin, surface.cos, np.ones_like(surface.sin), surface.lon, surface.is_grid)
        return series.geoid_correction(self.geoid_series, nmin if nmin > 2 else 0, nmax), unit_sphere

    def __getitem__(self, name: str) -> Any:
        """A component along north, west and up, such as "Tz"."""
        return self.component(name[0], name[1:], "nwu")

    def component(self, potential: str, component: str, frame: str) -> Any:
        sums = self._sums["V" if potential == "W" else potential]
        values = express(sums, self._method(potential).frame, component, frame, self.sites)
        if potential in ("W", "U"):
            parts = sources(component, frame, "nwu")
            spin = {part: centrifugal(self.ellipsoid.omega, self.sites, part) for part in parts}
            values = values + express(spin, "nwu", component, frame, self.sites)
        return values

    def length(self, *potentials: str) -> np.ndarray:
        """Of the gradient of their sum."""
        return np.sqrt(sum(sum(self[potential + axis] for potential in potentials) ** 2 for axis in "xyz"))

    @cached_property
    def geodetic(self) -> tuple[np.ndarray, np.ndarray]:
        return geodetic_coordinates(self._where, self.ellipsoid)

    @cached_property
    def surface(self) -> Sites:
        return geodetic_sites(self.ellipsoid, self.geodetic[0], self.sites.lon, 0.0, self.sites.is_grid)

    @cached_property
    def gamma(self) -> np.ndarray:
        return self.gamma_at(self.sites)

    def gamma_at(self, sites: Sites) -> np.ndarray:
        return sites.spread(normal_gravity(self.ellipsoid, sites.radius * sites.cos, sites.radius * sites.sin))

    def gamma_below(self, depth: np.ndarray) -> np.ndarray:
        """Normal gravity `depth` metres down the ellipsoid's normal."""
        sites, (sin, cos) = self.sites, sincos(self.geodetic[0])
        gamma = np.empty(depth.shape)

        def fill(rows: slice) -> None:
            p, z = (
                sites.spread(sites.radius[rows] * radial[rows]) - depth[rows] * sites.spread(normal[rows])
                for radial, normal in ((sites.cos, cos), (sites.sin, sin))
            )
            gamma[rows] = normal_gravity(self.ellipsoid, p, z)

        self._run.map(fill, blocks(len(depth), 2**15 * len(depth) // depth.size))
        return gamma

    @property
    def geoid_series(self) -> GeoidSeries:
        geoid = extras(self.model).geoid
        if geoid is None:
            if self.model.body == "earth":
                raise InputError(f"{self.model.name} has no correction series, which the geoid needs")
            nothing = np.zeros((1, 1))
            nothing.flags.writeable = False
            return GeoidSeries(nothing, nothing)
        return geoid

    @property
    def geoid_offset(self) -> float:
        """It belongs to the lowest degrees, so that the geoids of adjoining bands add up."""
        return self.geoid_series.offset if self.settings.nmin <= 2 else 0.0
