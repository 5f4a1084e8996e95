"""The arguments that say what to compute from a model, and by which conventions."""

import textwrap
from argparse import ArgumentParser, Namespace, _ActionsContainer
from dataclasses import fields

from gravapp.api.model import Model
from gravapp.engine.geodesy.frames import FRAMES, UPS
from gravapp.engine.models.cuts import CUTS
from gravapp.engine.quantities.partial_rows import PARTIALS
from gravapp.engine.quantities.settings import Settings
from gravapp.engine.quantities.table import FUNCTIONALS, functional
from gravapp.engine.summation.legendre.recursions import RECURSIONS
from gravapp.engine.summation.methods import METHODS
from gravapp.io.text.values import parse_ellipsoid

from .values import comma_separated, length, parsed_by


def add_band(group: _ActionsContainer) -> None:
    group.add_argument("--nmin", type=int, default=0, help="lowest degree (default 0)")
    group.add_argument("--nmax", type=int, help="highest degree (default: all)")
    group.add_argument("--cut", choices=CUTS, default="hard", help="ellipsoidal does not ring near the poles")
    group.add_argument(
        "--ellipsoid", type=parsed_by(parse_ellipsoid), help="GRS80, WGS84, a,f,GM,omega or a,J2=VALUE,GM,omega"
    )
    group.add_argument("--threads", type=int, help="default: all cores")


def add_settings(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("conventions")
    add_band(group)
    add = group.add_argument
    add("--zero-degree", action="store_true", help="keep degree 0 in T")
    add("--frame", choices=FRAMES, default="nwu", help="axes of derivatives (default nwu: north, west, up)")
    add("--up", choices=UPS, default="radial", help="where z of a local frame points (default radial)")
    add("--max-order", type=int, metavar="ORDER", help="highest order (default: all)")
    add("--method", choices=METHODS, default="auto", help="how the series is summed (default auto)")
    add("--recursion", choices=RECURSIONS, default="column", help="for the methods legendre and nonsingular")
    add("--direct", action="store_true", help="sum at each of many points, where auto would interpolate")
    add("--smoothing", type=length, default=0.0, metavar="LENGTH", help="a Gaussian's half width, such as 300km")
    add("--taper", type=int, metavar="DEGREE", help="fade the series out from this degree")


def add_quantities(parser: ArgumentParser) -> None:
    parser.epilog = _quantity_help()
    parser.add_argument(
        "-f",
        "--functionals",
        type=parsed_by(_quantity_names),
        action="extend",
        required=True,
        metavar="NAMES",
        help="such as geoid,xi",
    )


def add_quantity(parser: ArgumentParser) -> None:
    parser.epilog = _quantity_help()
    parser.add_argument("-f", "--functional", required=True, metavar="NAME", help="what the values are, such as geoid")


def settings_from(args: Namespace, model: Model) -> Settings:
    chosen = {field.name: getattr(args, field.name) for field in fields(Settings) if field.name in args}
    return Settings(**chosen).checked(model)


def _quantity_names(text: str) -> list[str]:
    return [functional(name).name for name in comma_separated(text)]


def _quantity_help() -> str:
    derivatives = [row for row in FUNCTIONALS.values() if row.follows_frame or row.group == PARTIALS]
    named = [row for row in FUNCTIONALS.values() if row not in derivatives]
    lines = ["quantities:", *(f"  {row.name:29}{row.title} [{row.unit.plain}]" for row in named)]
    for unit in dict.fromkeys(row.unit for row in derivatives):
        names = " ".join(row.name for row in derivatives if row.unit == unit)
        lines.append(textwrap.fill(f"{names} [{unit.plain}]", 100, initial_indent="  ", subsequent_indent="  "))
    highest_order = METHODS["cunningham"].highest_order
    lines.append(f"  with --method cunningham, V and T to order {highest_order}, such as Vxxyz [m-2 s-2], in SI units")
    return "\n".join(lines)
