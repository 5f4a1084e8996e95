"""The command line: it parses arguments and hands over."""

import argparse
import io
import os
import re
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

from ._version import __version__
from .engine.errors import InputError, one_of
from .engine.functionals import FUNCTIONALS
from .engine.jobs import Run
from .engine.legendre.recursions import RECURSIONS
from .engine.methods import METHODS
from .engine.model import Model, extras
from .engine.settings import Settings
from .engine.synthesis import Request
from .engine.tensors import FRAMES
from .io import bundled, models, spreadsheet, text
from .io.grids import export
from .io.points import ROLES, read_points

Arguments = argparse.Namespace
_CHECK_FAILED, _BAD_INPUT, _INTERRUPTED = 1, 2, 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, *args: Any, **options: Any) -> None:
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(*args, allow_abbrev=False, formatter_class=formatter, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def _checked(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def convert(value: str) -> Any:
        try:
            return parse(value)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def _say(messages: Iterable[str], kind: str = "warning") -> None:
    for message in messages:
        print(f"gravapp: {kind}: {spreadsheet.one_line(message)}", file=sys.stderr)


@contextmanager
def _progress(title: str, threads: int | None = None) -> Iterator[Run]:
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=1.0, desc=title, bar_format=layout, disable=None, delay=0.5, leave=False) as bar:
        yield Run.from_arguments(threads, lambda done: bar.update(done - bar.n), None)


def _quantity_help() -> str:
    named = [row for row in FUNCTIONALS.values() if not row.follows_frame]
    lines = [f"  {row.name:26}{row.title} [{row.unit.plain}]" for row in named]
    for unit in dict.fromkeys(row.unit for row in FUNCTIONALS.values() if row.follows_frame):
        names = " ".join(row.name for row in FUNCTIONALS.values() if row.follows_frame and row.unit == unit)
        lines.append(textwrap.fill(f"{names} [{unit.plain}]", 100, initial_indent="  ", subsequent_indent="  "))
    return "quantities:\n" + "\n".join(lines)


def _add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help=f"a file, or one of {', '.join(bundled.MODELS)}")
    _add_constants(parser)


def _add_constants(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--epoch", help="for models that vary in time, such as 2010-06-01")
    parser.add_argument("--gm", type=_checked(text.parse_number), help="the model's GM in m3/s2, if its file has none")
    parser.add_argument("--radius", type=_checked(text.parse_length), help="the model's reference radius, likewise")


def _load(args: Arguments) -> Model:
    with _progress("reading") as run:
        model = models.load(args.model, run, args.epoch, args.gm, args.radius)
    _say(f"{args.model}: {warning}" for warning in extras(model).warnings)
    return model


def _names(listed: str) -> list[str]:
    return [one_of("functional", name.strip(), FUNCTIONALS) for name in listed.split(",")]


def _add_synthesis(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _quantity_help()
    parser.add_argument("-f", "--functionals", type=_checked(_names), action="extend", required=True, metavar="NAMES",
        help="quantities, separated by commas")  # fmt: skip
    _add_settings(parser)


def _add_settings(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--nmin", type=int, default=0, help="lowest degree (default 0)")
    add("--nmax", type=int, help="highest degree (default: all)")
    add("--ellipsoid", type=_checked(text.parse_ellipsoid), help="GRS80, WGS84 or a,f,GM,omega")
    add("--zero-degree", action="store_true", help="keep degree 0 in T")
    add("--frame", choices=FRAMES, default="nwu", help="axes of derivatives (default nwu: north, west, up)")
    add("--method", choices=METHODS, default="auto", help="how the series is summed (default auto)")
    add("--recursion", choices=RECURSIONS, default="column", help="for the methods legendre and nonsingular")
    add("--threads", type=int, help="default: all cores")


def _settings(args: Arguments, model: Model) -> Settings:
    return Settings(
        args.nmin, args.nmax, args.ellipsoid, args.zero_degree, args.frame, args.method, args.recursion
    ).checked(model)


def _info(args: Arguments) -> int:
    model = _load(args)
    for label, value in (
        *models.model_card(model).items(),
        *(("Note", note) for note in extras(model).notes),
    ):
        print(f"{label:13}{spreadsheet.one_line(value)}")
    return 0


def _points(args: Arguments) -> int:
    model = _load(args)
    settings = _settings(args, model)
    with _progress("points", args.threads) as run:
        reading, computing, writing = run.split([1, 3, 1])
        table = read_points(args.points, model.radius, reading, args.columns, args.height or 0.0)
        if args.height is not None and set(table.roles) - {"lat", "lon", "-"}:
            raise InputError(f"{args.points} gives its own heights; leave out --height, or use --columns=lat,lon")
        result = bundled.evaluate(Request(model, tuple(args.functionals), table.points, settings), computing)
        if args.output:
            with spreadsheet.text_file(args.output) as stream:
                spreadsheet.write_points(stream, table.names, table.columns, result, writing)
    _say([*(f"{args.points}: {warning}" for warning in table.warnings), *result.warnings])
    _say(result.notes if args.method != "auto" else (), "note")
    if not args.output:
        spreadsheet.write_points(sys.stdout, table.names, table.columns, result, Run())
    return 0


def _grid(args: Arguments) -> int:
    model = _load(args)
    job = export.GridExport(
        model,
        tuple(args.functionals),
        _settings(args, model),
        args.region,
        args.step,
        args.height,
        args.sphere,
    )
    _say([job.summary(args.output)], "grid")
    with _progress("grid", args.threads) as run:
        result = job.write(args.output, run)
    _say(result.warnings)
    _say(result.notes if args.method != "auto" else (), "note")
    return 0


def _check(args: Arguments) -> int:
    from .ui.pages import report
    from .ui.state import ViewState

    model = _load(args)
    state = ViewState(**vars(_settings(args, model)), height=args.height, on_sphere=True)
    with _progress("check", args.threads) as run:
        checking, writing = run.split([5, 1])
        sections = report.run_checks(model, state, checking)
        if args.output:
            report.write_html(args.output, model, state, sections, writing)
    print(report.as_text(model, state, sections))
    return 0 if report.all_passed(sections) else _CHECK_FAILED


def _window(args: Arguments) -> int:
    from .ui.launch import launch

    return launch(args.model, args.screenshot, args.epoch, args.gm, args.radius)


def _command_parser() -> tuple[argparse.ArgumentParser, dict[str, str]]:
    parser = _Parser(prog="gravapp")
    commands, summaries = parser.add_subparsers(), {}
    length = _checked(text.parse_length)

    def command(name: str, action: Callable[[Arguments], int], summary: str) -> argparse.ArgumentParser:
        summaries[name] = summary
        own = commands.add_parser(name, description=summary)
        own.set_defaults(action=action)
        return own

    _add_model(command("info", _info, "Describe a model."))

    points = command("points", _points, "Evaluate quantities at the places in a table, and write CSV.")
    _add_model(points)
    points.add_argument("points", type=Path, metavar="POINTS", help="a table with lat, lon and perhaps height")
    _add_synthesis(points)
    points.add_argument("--height", type=length, help="where the table has none, such as 250km (default 0)")
    points.add_argument("--columns", type=lambda listed: listed.split(","), metavar="ROLES",
                        help=f"what the columns are, in order: {' '.join(ROLES)}")  # fmt: skip
    points.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")

    grid = command("grid", _grid, "Evaluate quantities on a grid, and write it to a file.")
    _add_model(grid)
    _add_synthesis(grid)
    grid.add_argument("--region", type=_checked(text.parse_region), default="d", help="W/E/S/N (default: the world)")
    grid.add_argument("--step", type=_checked(text.parse_step), required=True, help="0.5, 10m, 30s, or LON/LAT")
    level = grid.add_mutually_exclusive_group()
    level.add_argument("--height", type=length, default=0.0, help="above the ellipsoid, such as 250km (default 0)")
    level.add_argument("--sphere", type=length, metavar="RADIUS", help="on this sphere, with geocentric latitudes")
    grid.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=" ".join(export.FORMATS))

    check = command("check", _check, "Run the checks of the Checks tab; the exit status is 1 if one fails.")
    _add_model(check)
    _add_settings(check)
    check.add_argument("--height", type=length, default=0.0, help="above the model's reference sphere (default 0)")
    check.add_argument("-o", "--output", type=Path, metavar="FILE.html", help="save a report with the figures")
    return parser, summaries


def _window_parser(commands: dict[str, str]) -> argparse.ArgumentParser:
    listing = "\n".join(f"  gravapp {name:10}{summary}" for name, summary in commands.items())
    parser = _Parser(prog="gravapp", description="Open the window.", epilog=f"without the window:\n{listing}")
    parser.add_argument("model", nargs="?", metavar="MODEL", help=f"a file, or one of {', '.join(bundled.MODELS)}")
    _add_constants(parser)
    parser.add_argument("--screenshot", type=Path, metavar="FILE.png", help="save the window once drawn, and exit")
    parser.add_argument("--version", action="version", version=f"gravapp {__version__}")
    parser.set_defaults(action=_window)
    return parser


def _attach_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take -20/40/0/30 for an option."""
    joined: list[str] = []
    for word in words:
        if joined and re.fullmatch(r"--[-\w]+", joined[-1]) and re.match(r"-[\d.,]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    words = _attach_negative_values(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    parser, commands = _command_parser()
    try:
        args = (parser if words and words[0] in commands else _window_parser(commands)).parse_args(words)
        status = args.action(args)
        sys.stdout.flush()
        return int(status)
    except InputError as error:
        _say([str(error)], "error")
    except MemoryError:
        _say(["out of memory; use a lower degree or fewer points"], "error")
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return _BAD_INPUT
