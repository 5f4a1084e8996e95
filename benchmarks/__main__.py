"""python -m benchmarks [SECTION ...]; the exit status is 1 if a target is missed."""

import os
import sys
from importlib import import_module

os.environ["OMP_NUM_THREADS"] = "2"  # for the peers, which read it when they are imported
SECTIONS = (
    "synthesis",
    "avx2",
    "points",
    "methods",
    "integrals",
    "compare",
    "files",
    "window",
    "terrain",
    "series",
    "growth",
)


def main(sections: list[str]) -> int:
    from . import reporting

    if unknown := set(sections) - set(SECTIONS):
        sys.exit(f"unknown section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    print(reporting.machine())
    for section in sections or SECTIONS:
        reporting.start_table(section.capitalize())
        import_module(f"benchmarks.{section}").run()
    return 1 if reporting.missed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
