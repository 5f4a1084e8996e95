"""gravapp launcher"""

from argparse import ArgumentParser, Namespace

from gravapp.cli.terminal import Status, say

SUMMARY = "Add gravapp to the desktop's menu, and let it open its files."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--remove", action="store_true", help="take the launcher and the associations away again")


def execute(args: Namespace) -> Status:
    from gravapp.api.launcher import install_launcher, remove_launcher

    if args.remove:
        changes = remove_launcher()
        verb = "removed"
    else:
        changes = install_launcher()
        verb = "wrote"
    for place in changes.places:
        print(f"{verb} {place}")
    if not changes.places:
        say(["there was no launcher to remove"], "note")
    say(changes.warnings)
    return Status.DONE
