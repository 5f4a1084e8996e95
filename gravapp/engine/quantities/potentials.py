"""The four potentials as the settings shape them: which series each sums, and what it adds in closed form."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gravapp.engine.geodesy import frames
from gravapp.engine.geodesy.ellipsoid import NORMAL_DEGREE, Ellipsoid
from gravapp.engine.geodesy.normal_field import centrifugal
from gravapp.engine.geodesy.places import Sites
from gravapp.engine.models.model import GravityModel, whole_fields
from gravapp.engine.models.tides import direct_tide, direct_tide_potential
from gravapp.engine.numerics.threads import Run
from gravapp.engine.summation import series
from gravapp.engine.summation.methods import METHODS, Method
from gravapp.engine.summation.scattered import evaluation as scattered
from gravapp.engine.summation.series import Series
from gravapp.engine.terrain.draping import DrapedSites

from .settings import Settings

# A component, such as "xz", and its frame.
Wanted = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Potential:
    """A gravitational potential, without the spin."""

    series: Series | None = None  # of the model, summed by the chosen method
    normal_series: Series | None = None  # zonals of the ellipsoid, which are not on trial
    tide: float = 0.0  # the direct tide is this times z² - p²/2

    @property
    def size(self) -> int:
        return sum(part.size for part in (self.series, self.normal_series) if part is not None)


def disturbing_series(model: GravityModel, settings: Settings) -> Series:
    """T with its band, cut and filters."""
    ellipsoid = settings.reference_ellipsoid(model)
    terms = series.disturbing(model, ellipsoid, settings.nmin, settings.highest_degree(model), settings.zero_degree)
    return shaped(terms, model, settings)


def shaped(terms: Series, model: GravityModel, settings: Settings) -> Series:
    """A series of the model's band, with the cut and the filters that the model gets."""
    ellipsoid = settings.reference_ellipsoid(model)
    terms = terms.to_order(settings.max_order)
    if settings.cut == "hard":
        return replace(terms, weights=settings.weights(model))
    # The taper is a way to cut, but the Gaussian is a mean over the sphere, and so weighs spherical degrees.
    terms = series.cut_ellipsoidally(replace(terms, weights=settings.taper_weights(model)), ellipsoid)
    return replace(terms, weights=settings.smoothing_weights(model, terms.nmax))


def disturbing(model: GravityModel, settings: Settings) -> Potential:
    return Potential(disturbing_series(model, settings), tide=_tide(model, settings))


def gravitational(model: GravityModel, settings: Settings) -> Potential:
    """Filters and the ellipsoidal cut act on T, and leave the ellipsoid's own field alone."""
    if settings.cut == "hard" and not settings.is_filtered:
        terms = series.gravitational(model, settings.nmin, settings.highest_degree(model))
        return Potential(terms.to_order(settings.max_order), tide=_tide(model, settings))
    with_degree_0 = disturbing(model, replace(settings, zero_degree=True))
    return replace(with_degree_0, normal_series=_normal_in_band(model, settings))


def normal(ellipsoid: Ellipsoid) -> Potential:
    return Potential(normal_series=series.normal(ellipsoid))


def highest_normal_degree(model: GravityModel, settings: Settings) -> int:
    """Of the ellipsoid's zonals that the band's V holds."""
    if settings.cut == "ellipsoidal":  # in those harmonics the normal field has only degrees 0 and 2
        return NORMAL_DEGREE if settings.holds_degree(2, model) else 0
    return min(settings.highest_degree(model), NORMAL_DEGREE)


def _normal_in_band(model: GravityModel, settings: Settings) -> Series | None:
    highest = highest_normal_degree(model, settings)
    if settings.nmin > highest or model.kind == "anomaly":
        return None
    terms = series.normal(settings.reference_ellipsoid(model))
    return replace(terms, zonal=whole_fields(model) * terms.zonal, nmin=settings.nmin, nmax=highest)


def _tide(model: GravityModel, settings: Settings) -> float:
    if not direct_tide(model) or not settings.holds_degree(2, model):
        return 0.0
    return direct_tide(model) * settings.weights(model)[2] * np.sqrt(5) * model.gm / model.radius**3


class Summed:
    """Components of one potential at some sites. Each series is summed once, for all that are wanted."""

    def __init__(self, potential: Potential, wanted: Iterable[Wanted], sites: Sites, settings: Settings, run: Run):
        self._sites = sites
        self._tide = potential.tide
        self._tensors: list[tuple[dict[str, np.ndarray], str]] = []  # each with its frame
        wanted = set(wanted)
        if potential.series is not None:
            self._add_series(potential.series, wanted, settings, run)
        if potential.normal_series is not None:
            self._add_zonals(potential.normal_series, wanted, run.quiet())

    def _add_series(self, terms: Series, wanted: set[Wanted], settings: Settings, run: Run) -> None:
        method = METHODS[settings.method]
        sources = _sources(wanted, method)

        def sum_at(sites: Sites, share: Run) -> dict[str, np.ndarray]:
            return method.evaluate(terms, sources, sites, share, settings.recursion)

        if isinstance(self._sites, DrapedSites):
            tensor = self._sites.summed(
                terms, max(map(len, sources)), sum_at, run, thins_rows=settings.method == "auto"
            )
        elif settings.may_interpolate and scattered.may_gain(terms, sources, self._sites):
            ellipsoid = settings.ellipsoid if isinstance(settings.ellipsoid, Ellipsoid) else None
            tensor = scattered.evaluate(terms, sources, self._sites, ellipsoid, run)
        else:
            tensor = sum_at(self._sites, run)
        self._tensors.append((tensor, method.frame))

    def _add_zonals(self, terms: Series, wanted: set[Wanted], run: Run) -> None:
        method = METHODS["auto"]
        tensor = method.evaluate(terms, _sources(wanted, method), self._sites.on_one_meridian(), run, "column")
        self._tensors.append(({name: self._sites.spread(row.ravel()) for name, row in tensor.items()}, method.frame))

    def component(self, component: str, frame: str, omega_squared: float = 0.0) -> np.ndarray:
        """With the centrifugal potential, if a spin is given."""
        sites = self._sites
        first, *others = (
            frames.express(tensor, given_in, component, frame, sites) for tensor, given_in in self._tensors
        )
        values = sum(others, first)
        if (omega_squared or self._tide) and len(component) <= 2:  # both are quadratic in the coordinates
            closed_forms = {
                source: omega_squared * centrifugal(sites, source) + self._tide * direct_tide_potential(sites, source)
                for source in frames.sources(component, frame, "nwu")
            }
            values = values + frames.express(closed_forms, "nwu", component, frame, sites)
        return values


def _sources(wanted: set[Wanted], method: Method) -> list[str]:
    return sorted({source for component, frame in wanted for source in frames.sources(component, frame, method.frame)})


def value_of(potential: Potential, sites: Sites, settings: Settings, run: Run) -> np.ndarray:
    return Summed(potential, [("", "nwu")], sites, settings, run).component("", "nwu")
