"""gravapp grid"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from gravapp.api.grid_export import GridExport
from gravapp.cli.model_options import add_model, model_from
from gravapp.cli.synthesis_options import add_quantities, add_settings, settings_from
from gravapp.cli.terminal import Status, progress, say, say_remarks
from gravapp.cli.terrain_options import add_terrain, say_if_terrain_is_unused, terrain_from
from gravapp.cli.values import height, length, parsed_by
from gravapp.io.grids.export import FORMATS
from gravapp.io.grids.steps import parse_step
from gravapp.io.text.values import Height, parse_region

SUMMARY = "Evaluate quantities on a grid, and write it to a file."


def add_arguments(parser: ArgumentParser) -> None:
    add_model(parser)
    add_quantities(parser)
    add_settings(parser)
    add_terrain(parser)
    parser.add_argument("--region", type=parsed_by(parse_region), default="d", help="W/E/S/N (default: the world)")
    parser.add_argument(
        "--step", type=parsed_by(parse_step), required=True, help="0.5, 10m (minutes), 30s, 0.5km, or LON/LAT"
    )
    parser.add_argument(
        "--cell-means", action="store_true", help="area means over cells that tile the region, given at their centres"
    )
    level = parser.add_mutually_exclusive_group()
    level.add_argument(
        "--height", type=height, default=Height(), help="above the ellipsoid (default 0); or terrain, or terrain+2km"
    )
    level.add_argument("--sphere", type=length, metavar="RADIUS", help="on this sphere, with geocentric latitudes")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=" ".join(FORMATS))


def execute(args: Namespace) -> Status:
    model = model_from(args)
    terrain = terrain_from(args, model)
    say_if_terrain_is_unused(args, args.height.on_terrain)
    export = GridExport(
        model,
        names=tuple(args.functionals),
        settings=settings_from(args, model),
        region=args.region,
        steps=args.step.degrees(model.radius, args.region),
        height=args.height.metres,
        on_terrain=args.height.on_terrain,
        open_terrain=lambda: terrain,
        sphere=args.sphere,
        cell_means=args.cell_means,
    )
    say([export.summary(args.output)], "grid")
    if doubt := args.step.doubt(model.radius, args.region):
        say([doubt])
    with progress("grid", args.threads) as run:
        result = export.write(args.output, run)
    say_remarks(result)
    return Status.DONE
