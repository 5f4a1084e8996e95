"""What the processes of avx2.py run. gravapp is imported only once `start` has chosen its tree and its processor."""

import os
import sys
import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, NamedTuple

Program = Literal["gravapp", "ducc0", "pyharm"]
_SAMPLED = (slice(12, -12, 37), slice(None, None, 41))  # pyharm loses digits near the poles


class Work(NamedTuple):
    degree: int
    names: tuple[str, ...]
    per_degree: int = 0  # of a global grid on the sphere
    span: float = 0.0  # or else of a regional map, in degrees


def start(tree: str, environment: dict[str, str]) -> None:
    os.environ.update(environment)
    sys.path.insert(0, tree)
    warnings.filterwarnings("ignore", "The hard cut")  # a random model rings on the ellipsoid


def origin() -> str:
    import gravapp

    return gravapp.__file__


def ducc_profile() -> str:
    """The instruction set that it has chosen, where its wheel holds several."""
    import ducc0

    if not hasattr(ducc0.misc, "cpu_info"):
        return "as built"
    return str(ducc0.misc.cpu_info().get("active_profile", "as built"))


@lru_cache(maxsize=2)
def _prepared(program: Program, work: Work) -> Callable[[], object]:
    from . import workloads
    from .common import random_model

    model = random_model(work.degree)
    if program == "ducc0":
        scalar = workloads.ducc_on_sphere(model, work.per_degree)
        return lambda: [scalar()]
    if program == "pyharm":
        return workloads.pyharm_on_sphere(model, work.per_degree, tensor=True)
    grid = workloads.sphere(work.per_degree) if work.per_degree else workloads.regional_map(work.span)
    synthesise = workloads.ours(model, list(work.names), grid)
    return lambda: synthesise().values()


def sample(program: Program, work: Work) -> list[object]:
    """Some values of each component. The call also compiles whatever the timed ones need."""
    return [values[_SAMPLED] for values in _prepared(program, work)()]


def time_once(program: Program, work: Work) -> float:
    from .common import seconds

    return seconds(_prepared(program, work))
