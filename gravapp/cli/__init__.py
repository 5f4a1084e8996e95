"""Internal. The command line: it parses arguments and hands them to the jobs in api. It may import everything."""

from gravapp._importing import without_collecting

with without_collecting():
    from .program import main

__all__ = ["main"]
