"""gravapp models"""

from argparse import ArgumentParser, Namespace

from gravapp.api.library import Listing, listings, remove_download, run_download
from gravapp.cli.terminal import Status, progress, say
from gravapp.engine.errors import InputError

SUMMARY = "List the model library, and download from it."

_LAYOUT = "{:27}{:11}{:9}{:>4}{:>8}  {:15}{}"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="*", metavar="WORD", help="list only what has all these, such as: moon 2020")
    change = parser.add_mutually_exclusive_group()
    change.add_argument("--download", nargs="+", metavar="NAME", help="fetch these, which then open by name")
    change.add_argument("--remove", nargs="+", metavar="NAME", help="delete these downloads")


def execute(args: Namespace) -> Status:
    if not (args.download or args.remove):
        _list(" ".join(args.words))
    elif args.words:
        raise InputError("give words to search for, or --download or --remove, but not both")
    for name in args.download or ():
        with progress(f"downloading {name}") as run:
            print(run_download(name, run))
    for name in args.remove or ():
        remove_download(name)
    return Status.DONE


def _list(query: str) -> None:
    found = [listing for listing in listings() if listing.matches(query)]
    if not found:
        say([f"nothing in the library matches {query!r}"], "note")
        return
    print(_LAYOUT.format("Name", "Body", "Holds", "Year", "Degree", "Status", "Credit"))
    for listing in found:
        print(_line(listing))


def _line(listing: Listing) -> str:
    body = listing.body.capitalize()
    year = listing.year or ""
    line = _LAYOUT.format(listing.name, body, listing.content, year, listing.degree, listing.status, listing.credit)
    return line.rstrip()
