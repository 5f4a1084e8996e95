"""The one immutable description of what the window shows, grouped by what each part describes.

`FieldState` says which numbers, `StyleState` how maps look, and each tab has a state of its own name.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Any, Literal, TypeVar

from numpy.typing import ArrayLike

from gravapp.api.check import CheckName
from gravapp.api.experiments import ExperimentName
from gravapp.api.model import Model
from gravapp.api.series import SeriesOptions
from gravapp.drawing.comparison.views import ViewName
from gravapp.drawing.maps.colours import ColourChoice
from gravapp.drawing.maps.geography import GeographyStyle
from gravapp.drawing.maps.picture import MapStyle
from gravapp.drawing.maps.projections import ProjectionChoice
from gravapp.drawing.maps.scales import ScaleKind
from gravapp.drawing.maps.viewport import Camera, Viewport, fit
from gravapp.engine.analysis.variances import Harmonics
from gravapp.engine.comparison.placement import Latitude
from gravapp.engine.comparison.residuals import FitKind
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.orbits import GOCE, Orbit
from gravapp.engine.geodesy.places import Grid, Places, Points, counted_from, with_terrain
from gravapp.engine.geodesy.region import WORLD, Region
from gravapp.engine.integrals.modifications import KernelName
from gravapp.engine.models.model import StatedKind, TideSystem
from gravapp.engine.quantities.ringing import best_cut
from gravapp.engine.quantities.settings import CRUST_FIELDS, Conventions, Settings
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.engine.summation.legendre.recursions import RecursionName
from gravapp.engine.summation.methods import MethodName
from gravapp.io.library import DEFAULT_MODEL

from .terrains import TerrainSource, has_terrain, terrain_of

Tab = Literal["Map", "Poles", "Checks", "Integrals", "Spectrum", "Legendre", "Compare", "Series"]
Surface = Literal["auto", "terrain", "ellipsoid", "sphere"]  # "auto" is the terrain at height 0, and else the ellipsoid
CutChoice = Literal["auto", "hard"]  # "auto" is ellipsoidal wherever a hard cut could ring
Sheet = Literal[0, 2, 3]  # the order of the tensor to show whole, or 0 for the one quantity
ProfileKind = Literal["line", "vertical", "orbit"]
ShownCheck = Literal[CheckName, "papers"]  # the last shows one of their experiments
ShownPoles = Literal["both", "north", "south"]
Topography = Literal["none", "indirect_effect", "boundary"]
SpectrumKind = Literal["degree", "cumulative", "triangle", "relief"]
SeriesQuantity = Literal["water_height", "geoid", "gravity_anomaly_sa"]
SeriesView = Literal["month", "trend", "amplitude", "phase"]
SeriesPlotted = Literal["place", "basin"]

Limits = tuple[float, float]
Changes = Mapping[str, Any]
_State = TypeVar("_State")


@dataclass(frozen=True)
class ModelSource:
    """A bundled name or a path, with the arguments to open it."""

    name: str = DEFAULT_MODEL
    epoch: str | None = None
    gm: float | None = None
    radius: float | None = None
    tide_system: TideSystem | None = None
    stated_tide_system: TideSystem | None = None
    kind: StatedKind | None = None


@dataclass(frozen=True)
class PointSource:
    """A file of points, or pasted text. The rest overrules what the file says, or seems to."""

    path: str
    text: str | None = None
    roles: tuple[str, ...] | None = None
    crs: str | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class FieldState(Conventions):
    """The models, the quantity, the height and the conventions. The engine takes it only as `settings(model)`."""

    model: ModelSource = ModelSource()
    other: ModelSource | None = None  # to compare with
    side_by_side: bool = False  # instead of the difference
    quantity: str = "geoid"
    height: float = 0.0
    surface: Surface = "auto"  # what heights count from; the sphere has the model's radius
    cut_choice: CutChoice = "auto"
    terrain: TerrainSource | None = None  # in place of the bundled one

    @property
    def on_sphere(self) -> bool:
        return self.surface == "sphere"

    @property
    def latitude_kind(self) -> str:
        return "geocentric" if self.on_sphere else "geodetic"

    def settings(self, model: Model, names: Sequence[str] | None = None) -> Settings:
        """With the cut that suits this model at this height, for these quantities or else the field's own."""
        if self.cut_choice == "hard":
            return self.hard_settings()
        height = None if self.on_sphere else self.height
        cut = best_cut(model, self, height, (self.quantity,) if names is None else names)
        return replace(self.hard_settings(), cut=cut)

    def hard_settings(self) -> Settings:
        """For work on the coefficients themselves, such as spectra."""
        chosen = Settings(**{setting.name: getattr(self, setting.name) for setting in fields(Conventions)})
        # The choice of `up` waits, unused, while the axes are Earth-fixed.
        return replace(chosen, up="radial") if self.frame == "ecef" else chosen

    def above_ellipsoid(self, height: float) -> "FieldState":
        """For places with heights of their own, the lowest of which decides the cut."""
        return replace(self, surface="ellipsoid", height=height)

    def surface_on(self, model: Model) -> Surface:
        """What the height counts from on this model's body."""
        if self.on_sphere:
            return "sphere"
        wants_terrain = self.surface == "terrain" or (self.surface == "auto" and self.height == 0)
        return "terrain" if wants_terrain and has_terrain(self.terrain, model) else "ellipsoid"

    def is_on_terrain(self, model: Model, names: Sequence[str] | None = None) -> bool:
        """For these quantities, or else the field's own. Those that do not depend on height are not."""
        rows = [FUNCTIONALS[name] for name in names or (self.quantity,)]
        return self.surface_on(model) == "terrain" and any(row.depends_on_height for row in rows)

    def own_terrain_for(self, model: Model, names: Sequence[str] | None = None) -> TerrainSource | None:
        """The user's terrain, if these quantities use it."""
        needs_relief = any(FUNCTIONALS[name].needs_relief for name in names or (self.quantity,))
        return self.terrain if needs_relief or self.is_on_terrain(model, names) else None

    def grid(self, model: Model, lats: ArrayLike, lons: ArrayLike, names: Sequence[str] | None = None) -> Grid:
        if self.on_sphere:
            return self._placed(Grid.spherical(lats, lons, model.radius + self.height), model, names)
        return self._placed(Grid.geodetic(lats, lons, self.height), model, names)

    def places(self, model: Model, lat: ArrayLike, lon: ArrayLike, names: Sequence[str] | None = None) -> Points:
        if self.on_sphere:
            return self._placed(Points.spherical(lat, lon, model.radius + self.height), model, names)
        return self._placed(Points.geodetic(lat, lon, self.height), model, names)

    def _placed(self, where: Places, model: Model, names: Sequence[str] | None) -> Places:
        """It may have to read the user's terrain."""
        if self.is_on_terrain(model, names):
            where = counted_from(where, "terrain")
        return with_terrain(where, terrain_of(self.own_terrain_for(model, names), model))

    def without_quantity(self) -> "FieldState":
        """For work that names its own quantities, and so need not be done again when another is picked."""
        return replace(self, quantity=FieldState.quantity)

    def has_models_of(self, field: "FieldState") -> bool:
        return (self.model, self.other, self.side_by_side) == (field.model, field.other, field.side_by_side)

    def with_models_of(self, field: "FieldState") -> "FieldState":
        return replace(self, model=field.model, other=field.other, side_by_side=field.side_by_side)

    def fitted_to(self, model: Model) -> "FieldState":
        """With a band that the model can serve."""
        is_cut = self.nmax is not None and self.nmax < model.max_degree
        nmax = self.nmax if is_cut else None
        nmin = self.nmin if self.nmin <= model.max_degree else 0
        return replace(self, nmin=nmin, nmax=nmax)


@dataclass(frozen=True)
class StyleState:
    """The look of the maps, on every tab."""

    colours: ColourChoice = "auto"
    scale: ScaleKind = "linear"
    shading: bool = True
    shaded_by_relief: bool = False  # and not by the field itself
    coastlines: bool = True
    borders: bool = True
    names: bool = True
    scale_bar: bool = True
    outlines: tuple[str, ...] = ()  # paths of the user's GeoJSON files
    graticule: bool = True
    contours: bool = False

    def lines_alone(self) -> "StyleState":
        """For maps that have colours of their own."""
        return replace(self, colours="auto", scale="linear", shading=True, shaded_by_relief=False, contours=False)

    def for_drawing(self, limits: Limits | None = None) -> MapStyle:
        geography = GeographyStyle(
            coastlines=self.coastlines,
            borders=self.borders,
            names=self.names,
            scale_bar=self.scale_bar,
            outlines=self.outlines,
        )
        return MapStyle(
            colours=self.colours,
            limits=limits,
            scale=self.scale,
            shading=self.shading,
            geography=geography,
            graticule=self.graticule,
            contours=self.contours,
        )


@dataclass(frozen=True)
class MapState:
    projection: ProjectionChoice = "auto"
    view: Region | Camera = WORLD
    meridian: float | None = None  # the central one; None follows the view
    limits: Limits | None = None  # of the colours, in display units; None follows the data
    arrows: bool = False
    sheet: Sheet = 0
    points: PointSource | None = None

    def viewport(self, width: int, height: int) -> Viewport:
        """The largest within so many pixels."""
        return fit(self.projection, self.view, width, height, self.meridian)

    def framing(self) -> "MapState":
        """Just what says which part of the body is shown, and how it is laid flat."""
        return MapState(projection=self.projection, view=self.view, meridian=self.meridian)


@dataclass(frozen=True)
class ProfileState:
    """The plot under the map."""

    kind: ProfileKind | None = None  # None hides it
    line: tuple[float, float, float, float] | None = None  # latitude and longitude of both ends
    orbit: Orbit = GOCE


@dataclass(frozen=True)
class PolesState:
    shown: ShownPoles = "both"
    cap: float = 10.0  # degrees from the pole
    sheet: Sheet = 0
    versus: MethodName | None = None  # a method to subtract


@dataclass(frozen=True)
class ChecksState:
    check: ShownCheck = "laplace"
    trace: str = "second"
    relative: bool = True
    experiment: ExperimentName = "curvatures_table1"


@dataclass(frozen=True)
class IntegralsState:
    formula: str = "stokes"
    element: str = "gravity_anomaly_sa"  # for the formulas that take any
    output: int = 0  # which of the formula's results
    grid_file: str | None = None  # None synthesises the input
    grid_variables: tuple[str, ...] = ()
    grid_unit: str | None = None
    grid_in_degrees: bool = False  # the user's word for axes that the file calls Cartesian
    latitude_first: bool = False  # in those of the tab's grids that are text without a header
    grid_region: Region = WORLD
    grid_step: float = 1.0
    exact_input: bool = False
    cap: float | None = None
    innermost: bool = True
    removed: tuple[int, int] | None = None
    corrections: bool = False
    kernel: KernelName | None = None  # None is the best for the cap and the removed band
    kernel_degree: int | None = None  # None follows the removed band
    compare_kernels: bool = False
    topography: Topography = "none"  # the heights are the field's terrain
    correction_file: str | None = None  # a terrain correction, to add to the input
    benchmarks_file: str | None = None
    fit: FitKind = "none"


@dataclass(frozen=True)
class SpectrumState:
    kind: SpectrumKind = "degree"
    models: tuple[ModelSource, ...] = ()  # plotted alongside
    harmonics: Harmonics = "spherical"


@dataclass(frozen=True)
class LegendreState:
    degree: int = 12
    order: int = 5
    recursion: RecursionName = "column"

    def __post_init__(self) -> None:
        if self.order > self.degree:
            raise InputError(f"the order ({self.order}) must not be above the degree ({self.degree})")


@dataclass(frozen=True)
class CompareState:
    """The user's own values. The field says which quantity they are, and gives the conventions."""

    file: PointSource | None = None  # a table, or a grid
    column: str | None = None  # None follows the quantity
    unit: str | None = None
    negate: bool = False
    height: float | None = None  # of a grid, or of a table that has none
    on_terrain: bool = False
    latitude: Latitude | None = None
    sphere: float | None = None
    always_ellipsoidal: bool = False  # the field's automatic cut, even where a hard one would not ring
    fit: FitKind = "none"
    models: tuple[ModelSource, ...] = ()  # ranked alongside
    view: ViewName = "overview"
    explain: bool = False


@dataclass(frozen=True)
class SeriesState(SeriesOptions):
    """Its map has the projection and the view of `MapState`, and its place is the probe."""

    files: tuple[str, ...] = ()  # folders, archives and files, or a bundled name; with none, no series is open
    ddk: int | None = 3
    quantity: SeriesQuantity = "water_height"
    view: SeriesView = "month"
    year: float | None = None  # the month nearest to it is shown, or else the middle one
    limit: float | None = None  # of the colours, in the unit shown; None follows the data
    basin_file: str | None = None
    corners: tuple[tuple[float, float], ...] = ()  # latitude and longitude, of a basin that is drawn
    is_drawing: bool = False
    plotted: SeriesPlotted = "place"

    @property
    def has_basin(self) -> bool:
        return self.basin_file is not None or (len(self.corners) >= 3 and not self.is_drawing)

    @property
    def plots_basin(self) -> bool:
        return self.has_basin and self.plotted == "basin"


@dataclass(frozen=True)
class ViewState:
    tab: Tab = "Map"
    field: FieldState = FieldState()
    style: StyleState = StyleState()
    probe: tuple[float, float] | None = None  # latitude and longitude
    enlarged: int | None = None  # the panel that is shown alone
    map: MapState = MapState()
    profile: ProfileState = ProfileState()
    poles: PolesState = PolesState()
    checks: ChecksState = ChecksState()
    integrals: IntegralsState = IntegralsState()
    spectrum: SpectrumState = SpectrumState()
    legendre: LegendreState = LegendreState()
    series: SeriesState = SeriesState()
    compare: CompareState = CompareState()

    def edited(self, **changes: Any) -> "ViewState":
        """A dict changes just the fields that it names: `edited(tab="Poles", poles={"cap": 2.0})`."""
        return _edited(self, changes)

    def arrangement(self) -> tuple[object, ...]:
        """What decides which panels the page has."""
        sheets = (self.map.sheet, self.poles.sheet, self.poles.shown, self.field.side_by_side, self.field.other)
        return self.tab, *sheets, self.checks.check, self.checks.experiment, self.spectrum.kind, self.compare.view

    def changes_on_click(self, place: tuple[float, float]) -> Changes:
        """A click on a map moves the probe, or adds a corner to the basin that is being drawn."""
        if self.tab != "Series":
            return {"probe": place}
        if self.series.is_drawing:
            return {"series": {"corners": (*self.series.corners, place)}}
        return {"probe": place, "series": {"plotted": "place"}}

    def value_at(self, path: str) -> Any:
        """The value at a path such as "poles.cap"."""
        return reduce(getattr, path.split("."), self)

    def fitted_to(self, model: Model, previous: Model | None) -> "ViewState":
        """With whatever the model cannot serve put back."""
        state = replace(self, field=self.field.fitted_to(model))
        if previous is None or previous.body == model.body:
            return state
        of_the_body = dict.fromkeys(("ellipsoid", "terrain", *CRUST_FIELDS)) | {"smoothing": 0.0}
        return state.edited(
            field=of_the_body,
            style={"outlines": ()},
            map={"limits": None},
            spectrum={"models": ()},
            compare={"models": ()},
        )


def change_at(path: str, value: object) -> dict[str, Any]:
    """The arguments of `ViewState.edited` that set one value: "poles.cap" gives {"poles": {"cap": value}}."""
    name, _, rest = path.partition(".")
    return {name: change_at(rest, value) if rest else value}


def _edited(state: _State, changes: Changes) -> _State:
    values = {}
    for name, change in changes.items():
        if isinstance(change, Mapping):
            values[name] = _edited(getattr(state, name), change)
        else:
            values[name] = change
    return replace(state, **values)  # type: ignore[type-var]
