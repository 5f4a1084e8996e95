"""The Compare tab."""

from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from weakref import ref

from gravapp.api.compare import ValueOptions, WhichColumn, run_compare
from gravapp.api.comparison import Comparison, fit_for, save_comparison, shown_of
from gravapp.api.model import Model
from gravapp.drawing.comparison.views import Views
from gravapp.engine.comparison.changes import changes
from gravapp.engine.comparison.tensor import diagonals
from gravapp.engine.errors import InputError
from gravapp.engine.geodesy.ellipsoid import NAMED
from gravapp.engine.geodesy.places import is_geodetic
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.compared.heights import options_for
from gravapp.io.compared.reading import ComparedFile, FileOptions, read_compared
from gravapp.io.compared.values import ValueColumn
from gravapp.io.points.questions import Question, Topic, without_flags
from gravapp.io.text.values import Height
from gravapp.scenes import advice
from gravapp.scenes.caches import Recent, file_stamp
from gravapp.scenes.loading import ModelCache
from gravapp.scenes.page import Page, Scene
from gravapp.scenes.state import Changes, CompareState, PointSource, ViewState
from gravapp.scenes.terrains import TerrainSource, terrain_of

NOTHING_OPEN = "Open a table or a grid of values: another program's output, or observations."
_SET_THE_COLUMNS = "Under Reading, type what the columns are, such as -,lat,lon,height."
_USE_THE_POINTS = "Open it with File ▸ Open points, settle it there, and press Compare."
_SETTINGS_OF_THE_FIELD = ("zero_degree", "nmin", "nmax", "frame", "up")

_files = Recent(most=2)
_comparisons = Recent(most=4)
_ranked_models = ModelCache()


class Contents(NamedTuple):
    """What the controls need to know of a file."""

    columns: list[ValueColumn]
    roles: tuple[str, ...]  # empty for a grid
    takes_height: bool
    has_radii: bool
    has_tensor: bool


def used_part(state: ViewState) -> ViewState:
    style = replace(state.style.lines_alone(), colours=state.style.colours)
    return ViewState(field=state.field.above_ellipsoid(0.0), style=style, compare=state.compare)


def file_options(source: PointSource, chosen: CompareState) -> FileOptions:
    is_unset = chosen.height is None and not chosen.on_terrain
    height = None if is_unset else Height(chosen.height or 0.0, chosen.on_terrain)
    return FileOptions(source.roles, height, source.crs, source.sheet, source.encoding)


def settings_of(state: ViewState, model: Model) -> Settings:
    chosen = state.compare
    field = state.field
    if field.cut_choice == "auto" and chosen.always_ellipsoidal:
        return replace(field.hard_settings(), cut="ellipsoidal")
    if chosen.sphere is not None:
        return field.hard_settings()
    return field.above_ellipsoid(chosen.height or 0.0).settings(model)


def used_terrain(state: ViewState) -> TerrainSource | None:
    """The user's own, where it may matter."""
    may_matter = FUNCTIONALS[state.field.quantity].needs_relief or state.compare.on_terrain or state.compare.explain
    return state.field.terrain if may_matter else None


def _file_of(source: PointSource, chosen: CompareState, model: Model, run: Run) -> ComparedFile:
    options = file_options(source, chosen)

    def read() -> ComparedFile:
        return read_compared(Path(source.path), options, model.radius, run, source.text)

    try:
        return _files.get((file_stamp(source.path), source.text, options, model.radius), 0, read)
    except Question as question:
        remedy = _SET_THE_COLUMNS if question.topic is Topic.ROLES else _USE_THE_POINTS
        raise InputError(f"{question.problem}. {remedy}") from None


def contents_of(source: PointSource, model: Model, run: Run) -> Contents:
    file = _file_of(source, CompareState(), model, run)
    table = file.table
    return Contents(
        file.columns,
        roles=() if table is None else tuple(role.value for role in table.roles),
        takes_height=table is None or bool(table.lacks_height.any()),
        has_radii=not is_geodetic(file.where),
        has_tensor=bool(diagonals(column.name for column in file.columns)),
    )


def _key(scene: Scene, source: PointSource, explain: bool, by_degree: bool) -> Hashable:
    numbers = replace(scene.state.compare, view="overview", explain=explain)
    return ref(scene.model), file_stamp(source.path), scene.state.field, numbers, by_degree


def _comparison(scene: Scene, source: PointSource, run: Run, *, explain: bool, by_degree: bool) -> Comparison:
    state = scene.state
    chosen = state.compare

    def compute() -> Comparison:
        reading, comparing = run.split([1, 5])
        file = _file_of(source, chosen, scene.model, reading)
        others = [_ranked_models.model(other, run.quiet()) for other in chosen.models]
        return run_compare(
            scene.model,
            file,
            state.field.quantity,
            settings_of(state, scene.model),
            ValueOptions(chosen.column, chosen.unit, chosen.negate, chosen.latitude, chosen.sphere, chosen.fit),
            comparing,
            terrain=terrain_of(used_terrain(state), scene.model),
            others=others,
            explain=explain,
            by_degree=by_degree,
        )

    try:
        return _comparisons.get(_key(scene, source, explain, by_degree), 0, compute)
    except WhichColumn as error:
        raise InputError(f"{error.problem}. Choose the column above.") from None


def build(scene: Scene, run: Run) -> Page:
    """The picture does not wait for the search."""
    state = scene.state
    source = state.compare.file
    if source is None:
        return Page(state, [], caption=NOTHING_OPEN)
    explain = state.compare.explain
    comparing, searching = run.split([1, 4 if explain else 0])
    comparison = _comparison(scene, source, comparing, explain=False, by_degree=state.compare.view == "degrees")
    shown = shown_of(comparison)
    figure, caption = Views(shown, scene.size, state.style.for_drawing()).view(state.compare.view)
    doubts = shown.findings.evaluation.warnings
    warnings = advice.for_the_window(doubts, state.field)
    # What was guessed about the file stays true for as long as it is open, and so must not cover the maps.
    guesses = [without_flags(warning) for warning in comparison.warnings if warning not in doubts]
    caption = " ".join([caption, *guesses])
    facts = {"cut": shown.findings.account.conventions.settings.cut, "height": "that of each place"}
    facts["compared_with"] = shown.their_label
    page = Page(state, figure.panels, figure.columns, caption, warnings, table=figure.table, facts=facts)
    if not explain:
        return page

    if scene.preview is not None and _key(scene, source, explain=True, by_degree=False) not in _comparisons:
        scene.preview(replace(page, caption="Searching the conventions…", is_preview=True))
    explained = _comparison(scene, source, searching, explain=True, by_degree=False)
    assert explained.explanation is not None
    caption = " ".join([explained.explanation.sentence, *guesses])
    return replace(page, caption=caption, offer=_applying(explained, state, source))


def _applying(comparison: Comparison, state: ViewState, source: PointSource) -> Changes:
    """The edits that adopt the explanation's conventions. There are none if it names none."""
    shown = shown_of(comparison)
    assert shown.explanation is not None
    account = shown.explanation.account
    found = changes(shown.findings.account, account)
    if state.compare.fit != "none":
        found.pop("offset", None)
    if not found:
        return {}

    conventions, reading = account
    settings = conventions.settings
    field: dict[str, object] = {name: getattr(settings, name) for name in found if name in _SETTINGS_OF_THE_FIELD}
    field |= {"quantity": conventions.quantity, "cut_choice": "hard" if settings.cut == "hard" else "auto"}
    if "ellipsoid" in found:
        names = {ellipsoid: name for name, ellipsoid in NAMED.items()}
        ellipsoid = settings.reference_ellipsoid(shown.findings.model)
        field["ellipsoid"] = names.get(ellipsoid, ellipsoid)
    if "tide_system" in found:
        field["model"] = replace(state.field.model, tide_system=conventions.tide_system)

    options = options_for(conventions.placement.heights, shown.file, file_options(source, state.compare))
    compare = {
        "file": replace(source, roles=options.roles),
        "column": shown.column.title if "quantity" in found else state.compare.column,
        "unit": reading.unit if found.keys() & {"unit", "quantity"} else state.compare.unit,
        "negate": reading.negated,
        "height": None if options.height is None else options.height.metres,
        "on_terrain": options.height is not None and options.height.on_terrain,
        "latitude": conventions.placement.latitude,
        "sphere": conventions.placement.sphere,
        "always_ellipsoidal": settings.cut == "ellipsoidal",
        "fit": fit_for(account, state.compare.fit),
    }
    return {"field": field, "compare": compare}


def save_report(scene: Scene, path: Path, run: Run) -> None:
    chosen = scene.state.compare
    if chosen.file is None:
        raise InputError("There is no comparison to save yet.")
    comparing, writing = run.split([1, 1])
    by_degree = chosen.view == "degrees"
    comparison = _comparison(scene, chosen.file, comparing, explain=chosen.explain, by_degree=by_degree)
    save_comparison(comparison, path, writing)
