"""From the words on the command line to a command, and from its end to an exit status."""

import argparse
import re
import sys
from collections.abc import Sequence
from types import ModuleType
from typing import NoReturn

from gravapp.engine.errors import InputError

from .commands import (
    check,
    compare,
    convert,
    grid,
    info,
    integrate,
    launcher,
    legendre,
    models,
    orbit,
    points,
    profile,
    series,
    spectrum,
    window,
)
from .commands import map as map_command
from .streams import guarded_messages, guarded_output
from .terminal import Status, say

COMMANDS: dict[str, ModuleType] = {
    "info": info,
    "points": points,
    "grid": grid,
    "map": map_command,
    "profile": profile,
    "orbit": orbit,
    "spectrum": spectrum,
    "legendre": legendre,
    "check": check,
    "compare": compare,
    "integrate": integrate,
    "series": series,
    "convert": convert,
    "models": models,
    "launcher": launcher,
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, name: str, command: ModuleType) -> None:
        super().__init__(
            name,
            description=command.SUMMARY,
            allow_abbrev=False,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        self.set_defaults(execute=command.execute)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def parser_for(words: Sequence[str]) -> argparse.ArgumentParser:
    if words and words[0] in COMMANDS:
        command = COMMANDS[words[0]]
        parser = _Parser(f"gravapp {words[0]}", command)
        parser.add_argument("command", help=argparse.SUPPRESS)
    else:
        command = window
        parser = _Parser("gravapp", command)
        summaries = [f"  gravapp {name:11}{other.SUMMARY}" for name, other in COMMANDS.items()]
        parser.epilog = "\n".join(["without the window:", *summaries])
    command.add_arguments(parser)
    return parser


def _attach_negative_values(words: Sequence[str]) -> list[str]:
    """argparse would take -20/40/0/30 for an option."""
    joined: list[str] = []
    for word in words:
        follows_flag = bool(joined) and re.fullmatch(r"--[-\w]+", joined[-1])
        if follows_flag and re.match(r"-[\d.,]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _execute(words: list[str]) -> int:
    with guarded_output(is_result=True):  # of --help and --version
        args = parser_for(words).parse_args(words)
    with guarded_output(is_result=args.execute is not window.execute):
        return args.execute(args)


def main(argv: Sequence[str] | None = None) -> int:
    words = _attach_negative_values(sys.argv[1:] if argv is None else argv)
    with guarded_messages():
        try:
            return int(_execute(words))
        except InputError as error:
            say([str(error)], "error")
        except MemoryError:
            say(["out of memory; use a lower degree or fewer points"], "error")
        except KeyboardInterrupt:
            return int(Status.INTERRUPTED)
        except BrokenPipeError:  # the reader, such as head, has seen enough
            return int(Status.DONE)
    return int(Status.BAD_INPUT)
