"""The recipe of each tab."""

from dataclasses import asdict, replace
from typing import NamedTuple

from gravapp.api.experiments import heeded_settings
from gravapp.api.model import Model
from gravapp.engine.analysis.harmonic import plotting_latitudes
from gravapp.engine.analysis.variances import Harmonics
from gravapp.engine.geodesy.region import Region
from gravapp.engine.quantities.settings import CRUST_FIELDS, Settings
from gravapp.scenes.state import ChecksState, FieldState, LegendreState, ViewState
from gravapp.scenes.tabs.profile import settings_along
from gravapp.scenes.tabs.spectrum import band_settings, shown_harmonics

from .compare import add_comparison
from .figures import WantedFigure, add_maps, add_plot
from .integrals import add_integral
from .python import Code, call, linspace
from .recipe import MODEL, Recipe, conventions, given, height_word, model_words, places_call, terrain_words
from .series import add_series
from .shell import flags
from .shown import shown_names, shown_regions, shown_steps


class _ShownField(NamedTuple):
    field: FieldState  # with a second model only if that is subtracted
    model: Model


def recipe_for(
    state: ViewState, model: Model, bounds: Region, compared: tuple[Model, ...], figure: WantedFigure | None
) -> Recipe:
    recipe = Recipe()
    shown = _shown_fields(state.field, model, compared)
    first = shown[0]
    match state.tab:
        case "Map":
            for one in shown:
                _add_maps(recipe, state, one, bounds, figure)
                _add_profile(recipe, state, one, figure)
        case "Poles":
            _add_poles(recipe, state, first, bounds, figure)
        case "Checks":
            _add_check(recipe, first, state.checks)
        case "Integrals":
            add_integral(recipe, replace(state, field=first.field), first.model)
        case "Spectrum" if state.spectrum.kind == "relief":
            _add_admittance(recipe, first.field)
        case "Spectrum":
            harmonics = shown_harmonics(state, model)
            for field, settings in _spectrum_fields(state, first):
                _add_spectrum(recipe, field, settings, harmonics)
        case "Series":
            add_series(recipe, state, bounds)
        case "Legendre":
            _add_legendre(recipe, state.legendre)
        case "Compare":
            add_comparison(recipe, replace(state, field=first.field), first.model)
    return recipe


def _shown_fields(field: FieldState, model: Model, compared: tuple[Model, ...]) -> list[_ShownField]:
    """The one field, or the two that stand side by side."""
    if field.other is None or not field.side_by_side:
        return [_ShownField(field, model)]
    sources = (field.model, field.other)
    return [
        _ShownField(replace(field, model=source, other=None).fitted_to(loaded), loaded)
        for source, loaded in zip(sources, compared, strict=True)
    ]


def _add_grids(recipe: Recipe, state: ViewState, shown: _ShownField, bounds: Region) -> list[Code]:
    """The variables that hold them, one a region."""
    field = shown.field
    names = shown_names(state)
    settings = field.settings(shown.model, names)
    output = f"{names[0]}.nc" if len(names) == 1 else "tensor.nc"
    on_terrain = field.is_on_terrain(shown.model, names)
    terrain = field.own_terrain_for(shown.model, names)
    results = []
    for region in shown_regions(state, bounds):
        steps = shown_steps(state, region)
        result, _ = recipe.synthesise_grid(
            field,
            names,
            region,
            steps,
            settings=settings,
            model_radius=shown.model.radius,
            variable="result",
            output=output,
            on_terrain=on_terrain,
            terrain=terrain,
        )
        results.append(result)
    if state.probe:
        point = places_call("Points", field, *state.probe, on_terrain)
        keywords = recipe.terrain(terrain) | conventions(settings)
        probe = recipe.assign("probe", call("synthesize", MODEL, list(names), point, keywords=keywords))
        recipe.lines.append(f"print(dict({probe}))")
    return results


def _add_maps(
    recipe: Recipe, state: ViewState, shown: _ShownField, bounds: Region, figure: WantedFigure | None
) -> None:
    results = _add_grids(recipe, state, shown, bounds)
    if figure is not None:
        add_maps(recipe, replace(state, field=shown.field), shown.model, results, figure)


def _add_poles(
    recipe: Recipe, state: ViewState, shown: _ShownField, bounds: Region, figure: WantedFigure | None
) -> None:
    if state.poles.versus is None:
        _add_maps(recipe, state, shown, bounds, figure)
        return
    firsts = _add_grids(recipe, state, shown, bounds)
    subtracted = _ShownField(replace(shown.field, method=state.poles.versus), shown.model)
    seconds = _add_grids(recipe, state, subtracted, bounds)
    for first, second in zip(firsts, seconds, strict=True):
        recipe.assign("difference", f"{{name: {first}[name] - {second}[name] for name in {first}}}")


def _add_profile(recipe: Recipe, state: ViewState, shown: _ShownField, figure: WantedFigure | None) -> None:
    """Nothing, while the profile still waits for its line or its place."""
    field = shown.field
    profile = state.profile
    if profile.kind == "orbit":
        job = "orbit"
        field = field.above_ellipsoid(field.height)
        route = asdict(profile.orbit)
    elif profile.kind == "line" and profile.line:
        job = "profile"
        level = given(height=field.height, on_sphere=field.on_sphere)
        route = {"start": profile.line[:2], "end": profile.line[2:], **level}
    elif profile.kind == "vertical" and state.probe:
        job = "profile"
        field = replace(field, height=0.0)
        route = {"start": state.probe, **given(on_sphere=field.on_sphere)}
    else:
        return
    options = {**route, **conventions(settings_along(profile, field, shown.model))}
    on_terrain = field.is_on_terrain(shown.model)
    terrain = field.own_terrain_for(shown.model)
    keywords = options | given(on_terrain=on_terrain) | recipe.terrain(terrain)
    values = recipe.assign(job, call(job, MODEL, field.quantity, keywords=keywords), "SI units")
    if figure is not None:
        add_plot(recipe, values, figure.options)
    if on_terrain:
        options |= height_word(field.height, on_terrain)
    words = [*flags(options), *terrain_words(terrain)]
    recipe.command(job, *model_words(field), "-f", field.quantity, *words, output=f"{job}.csv")


def _add_check(recipe: Recipe, shown: _ShownField, checks: ChecksState) -> None:
    field = shown.field
    if checks.check == "papers":
        options = {"experiment": checks.experiment, **conventions(heeded_settings(checks.experiment, field))}
        on_sphere = True
    else:
        options = {**given(height=field.height), **conventions(field.settings(shown.model, ("T",)))}
        options = {name: value for name, value in options.items() if name not in CRUST_FIELDS}
        on_sphere = field.on_sphere
    keywords = options if on_sphere else {**options, "on_sphere": False}
    recipe.load(field)
    report = recipe.assign("report", call("check", MODEL, keywords=keywords))
    recipe.lines.append(f"print({report})")
    words = flags({**options, "on_ellipsoid": not on_sphere})
    recipe.command("check", *model_words(field), *words, output="report.html")


def _spectrum_fields(state: ViewState, shown: _ShownField) -> list[tuple[FieldState, Settings]]:
    """The chosen band, and then every model of the plot, whole and without filters."""
    band = shown.field
    added = FieldState(quantity=band.quantity, height=band.height, frame=band.frame, max_order=band.max_order)
    whole = replace(added, ellipsoid=band.ellipsoid, zero_degree=band.zero_degree)
    fields = [replace(whole, model=band.model, other=band.other)]
    if state.field.other:
        fields += [replace(whole, model=source) for source in (state.field.model, state.field.other)]
    fields += [replace(added, model=source) for source in state.spectrum.models]
    spectra = [(band, band_settings(state, shown.model)), *((field, field.hard_settings()) for field in fields)]
    distinct = {(field.model, field.other, settings): (field, settings) for field, settings in spectra}
    return list(distinct.values())


def _add_spectrum(recipe: Recipe, field: FieldState, settings: Settings, harmonics: Harmonics) -> None:
    options = {**given(height=field.height), **conventions(settings)}
    if harmonics != "spherical":
        options["harmonics"] = harmonics
    recipe.load(field)
    recipe.assign("spectrum", call("spectrum", MODEL, field.quantity, keywords=options), "SI units, by degree")
    recipe.command("spectrum", *model_words(field), "-f", field.quantity, *flags(options), output="spectrum.csv")


def _add_admittance(recipe: Recipe, field: FieldState) -> None:
    options = conventions(field.hard_settings())
    recipe.load(field)
    keywords = recipe.terrain(field.terrain) | options
    recipe.assign("admittance", call("admittance", MODEL, keywords=keywords), "SI units, by degree")
    words = ["--admittance", *flags(options), *terrain_words(field.terrain)]
    recipe.command("spectrum", *model_words(field), *words, output="admittance.csv")


def _add_legendre(recipe: Recipe, harmonic: LegendreState) -> None:
    recipe.use_numpy()
    recipe.lines.append("")
    lats = recipe.assign("lats", linspace(plotting_latitudes(harmonic.degree)))
    options = {} if harmonic.recursion == LegendreState.recursion else {"recursion": harmonic.recursion}
    function = call("legendre", harmonic.degree, harmonic.order, lats, keywords=options)
    recipe.lines.append(f"value, first, second, third = {function}  # and its derivatives by latitude")
    recipe.command("legendre", str(harmonic.degree), str(harmonic.order), *flags(options), output="legendre.csv")
