"""Synthesis compiled for AVX2, as on most laptops: against the peers, and against the release compiled alike.

ducc0 is held to AVX2 too. pyharm's wheel uses AVX on any processor. The rows against the release are then repeated
for this machine's own instruction set.
"""

import multiprocessing
import statistics
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from llvmlite import binding

from . import avx2_contestant as contestant
from . import release
from .avx2_contestant import Program, Work
from .common import agree
from .reporting import Peer, report
from .workloads import GRADIENTS

_AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+sse4.2,+popcnt,+avx,+avx2,+fma,+bmi,+bmi2",
    "DUCC0_MAX_PSABI_LEVEL": "3",
}
_GRAVITY = ("V", "Vx", "Vy", "Vz")


class _Race(NamedTuple):
    title: str
    work: Work
    repeats: int
    peer: Program | None = None
    to_peer: float | None = None  # the targets, as ratios
    to_release: float = 1.0


_RACES = (
    _Race("One scalar, degree 360, 10′", Work(360, ("V",), per_degree=6), 101, "ducc0", to_peer=1.0),
    _Race("One scalar, degree 2159, 5′", Work(2159, ("V",), per_degree=12), 15, "ducc0", to_peer=0.7),
    _Race("Six second derivatives, degree 2159, 5′", Work(2159, tuple(GRADIENTS), per_degree=12), 3, "pyharm", 0.1),
    _Race("V and its gradient, degree 2190, a map of 20°", Work(2190, _GRAVITY, span=20), 7, to_release=0.6),
    _Race("The same, a map of 60°", Work(2190, _GRAVITY, span=60), 7),
)


@contextmanager
def _process(tree: Path, environment: dict[str, str]) -> Iterator[ProcessPoolExecutor]:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, contestant.start, (str(tree), environment)) as process:
        origin = Path(process.submit(contestant.origin).result())
        if origin.parent.parent != tree:
            raise SystemExit(f"gravapp should have come from {tree}, not from {origin}")
        yield process


def _medians(race: _Race, entrants: list[tuple[ProcessPoolExecutor, Program]]) -> list[float]:
    """Milliseconds for each. They take turns, once they are known to compute the same."""
    ours, *others = (process.submit(contestant.sample, program, race.work).result() for process, program in entrants)
    for theirs in others:
        for our_values, their_values in zip(ours, theirs, strict=True):
            agree(our_values, their_values)
    rounds = [
        [process.submit(contestant.time_once, program, race.work).result() for process, program in entrants]
        for _ in range(race.repeats)
    ]
    return [1e3 * statistics.median(times) for times in zip(*rounds, strict=True)]


def _run_races(label: str, environment: dict[str, str], *, with_peers: bool) -> None:
    with _process(release.REPOSITORY, environment) as today, _process(release.checkout(), environment) as released:
        peer_names = {"ducc0": f"ducc0 ({today.submit(contestant.ducc_profile).result()})", "pyharm": "pyharm"}
        for race in _RACES:
            entrants: list[tuple[ProcessPoolExecutor, Program]] = [(today, "gravapp"), (released, "gravapp")]
            peers = [race.peer] if with_peers and race.peer else []
            our_time, release_time, *peer_times = _medians(race, entrants + [(today, peer) for peer in peers])
            title = f"{label}: {race.title}"
            for peer, peer_time in zip(peers, peer_times, strict=True):
                report(title, our_time, "ms", Peer(peer_names[peer], peer_time), ratio=race.to_peer)
            report(title, our_time, "ms", Peer(release.COMMIT, release_time), ratio=race.to_release)


def run() -> None:
    if binding.get_host_cpu_features().get("avx2"):
        _run_races("AVX2", _AVX2, with_peers=True)
    _run_races("Native", {}, with_peers=False)
