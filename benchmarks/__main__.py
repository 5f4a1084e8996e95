"""python -m benchmarks [SECTION ...]; the exit status is 1 if a target is missed."""

import os
import sys
from importlib import import_module

os.environ["OMP_NUM_THREADS"] = "2"
SECTIONS = ("synthesis", "methods", "integrals", "files", "window", "growth")

if __name__ == "__main__":
    from . import common

    if unknown := set(sys.argv[1:]) - set(SECTIONS):
        sys.exit(f"unknown section {min(unknown)}; choose from {', '.join(SECTIONS)}")
    print(common.machine())
    for section in sys.argv[1:] or SECTIONS:
        print(
            f"\n### {section.capitalize()}\n\n| work | gravapp | peer | "
            "ratio | target | met |\n|---|---|---|---|---|---|"
        )
        import_module(f"benchmarks.{section}").run()
    sys.exit(bool(common.missed))
