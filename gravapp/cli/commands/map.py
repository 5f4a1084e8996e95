"""gravapp map"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path

from gravapp.api.model import Model
from gravapp.api.plot import meridian_doubts
from gravapp.cli import map_options
from gravapp.cli.model_options import add_model, model_from
from gravapp.cli.synthesis_options import add_quantity, add_settings, settings_from
from gravapp.cli.terminal import Status, progress, say
from gravapp.cli.terrain_options import add_terrain, terrain_from
from gravapp.cli.values import height, length
from gravapp.drawing.figures import figure_format
from gravapp.drawing.maps.bodies import body_of
from gravapp.engine.errors import InputError
from gravapp.engine.models.cuts import Cut
from gravapp.engine.quantities.settings import Conventions, Settings
from gravapp.engine.quantities.table import FUNCTIONALS, functional
from gravapp.io.geography.overlay import kept_overlay
from gravapp.io.text.values import Height
from gravapp.scenes import advice, stations
from gravapp.scenes.page import Scene
from gravapp.scenes.saving import FIGURE_FORMATS, FigureSource
from gravapp.scenes.state import FieldState, Surface, ViewState
from gravapp.scenes.tabs import map as map_scene
from gravapp.scenes.terrains import TerrainSource, has_terrain, read_terrain

SUMMARY = "Draw a map of a quantity, as the window saves it."


@dataclass(frozen=True)
class _GivenField(FieldState):
    """The window chooses its cut. A command is told."""

    cut: Cut = "hard"

    def settings(self, model: Model, names: Sequence[str] | None = None) -> Settings:
        return replace(self.hard_settings(), cut=self.cut)


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    add_quantity(parser)
    level = parser.add_mutually_exclusive_group()
    level.add_argument(
        "--height", type=height, default=Height(), help="above the ellipsoid (default 0); or terrain, or terrain+2km"
    )
    level.add_argument("--sphere", type=length, metavar="RADIUS", help="on this sphere, with geocentric latitudes")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=" ".join(FIGURE_FORMATS))
    map_options.add_view(parser)
    map_options.add_look(parser)
    map_options.add_figure(parser)
    add_settings(parser)
    add_terrain(parser)


def _terrain_from(args: Namespace, model: Model) -> TerrainSource | None:
    """It is read here, to say what it has to say; the map finds it kept."""
    if args.terrain is None:
        terrain_from(args, model)  # it warns of options that describe no file
        return None
    source = TerrainSource(
        args.terrain,
        unit=args.terrain_unit,
        zero=args.terrain_zero,
        latitude_first=args.terrain_latitude_first,
        variable=args.terrain_variable,
    )
    with progress("reading") as run:
        terrain = read_terrain(source, model, run)
    say((f"{args.terrain}: {note}" for note in terrain.notes), "note")
    say(f"{args.terrain}: {warning}" for warning in terrain.warnings)
    return source


def _field_from(args: Namespace, model: Model) -> FieldState:
    quantity = functional(args.functional).name
    if quantity not in FUNCTIONALS:
        raise InputError(f"{quantity} has no map; `gravapp grid` computes it, and Result.plot() draws that")
    settings_from(args, model)  # refuses what the model cannot serve
    terrain = _terrain_from(args, model)
    if (args.height.on_terrain or args.relief) and not has_terrain(terrain, model):
        raise InputError(f"no terrain is bundled for the body of {model.name}; give one with --terrain FILE")
    surface: Surface = "terrain" if args.height.on_terrain else "ellipsoid"
    above_surface = args.height.metres
    if args.sphere is not None:
        surface = "sphere"
        above_surface = args.sphere - model.radius
    field = _GivenField(
        quantity=quantity,
        surface=surface,
        height=above_surface,
        terrain=terrain,
        cut=args.cut,
        **{convention.name: getattr(args, convention.name) for convention in fields(Conventions)},
    )
    if terrain is not None and field.own_terrain_for(model) is None and not args.relief:
        say([f"{args.terrain} has no effect on this quantity; --height terrain puts the places on it."])
    return field


def _read_overlays(state: ViewState, model: Model) -> None:
    """A bad file is an error here, where the window would draw the map without it."""
    with progress("reading") as run:
        for path in state.style.outlines:
            kept_overlay(path, body_of(model).radius, run.quiet())
        if state.map.points is not None:
            stations.points_of(state.map.points, model.radius, state.field.height, run)


def execute(args: Namespace) -> Status:
    figure_format(args.output)
    options = map_options.figure_from(args)
    shown = map_options.map_from(args)
    aspect = map_options.aspect_from(args)
    model = model_from(args)
    state = ViewState(field=_field_from(args, model), style=map_options.style_from(args), map=shown)
    _read_overlays(state, model)
    say(meridian_doubts(shown.projection, shown.view, shown.meridian))
    paper = options.paper()
    source = FigureSource(Scene(state, model, paper.width, paper.height), map_scene.build, aspect)
    with progress("map", args.threads) as run:
        page, size = source.save(options, args.output, run)
    say(advice.for_scripts(page.warnings))
    if options.is_narrowed_to(size.width):
        limit = options.height_limit
        say([f"the figure is {size.width:.0f} mm wide, to be at most {limit:g} mm high; see --max-height"], "note")
    return Status.DONE
