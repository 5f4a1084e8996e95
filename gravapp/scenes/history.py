"""Back and forward through views."""

import time
from dataclasses import fields, is_dataclass

from .state import ViewState

_MOST_STEPS = 200
# Changes to the same of these that follow each other quickly are one gesture, and so one step.
_DRAGGED = {
    "series.year",
    "map.view",
    "map.limits",
    "field.nmin",
    "field.nmax",
    "poles.cap",
    "profile.line",
    "legendre",
}
_GESTURE_SECONDS = 0.7


class History:
    """`earlier` and `later` each end with the state nearest to the present one."""

    def __init__(self) -> None:
        self.earlier: list[ViewState] = []
        self.later: list[ViewState] = []
        self._last_changed: set[str] = set()
        self._last_change_time = 0.0

    def record(self, old: ViewState, new: ViewState) -> None:
        changed = _changed_paths(old, new)
        if not changed:
            return
        now = time.monotonic()
        is_repeat = changed == self._last_changed and now - self._last_change_time < _GESTURE_SECONDS
        continues_gesture = is_repeat and changed <= _DRAGGED
        if not continues_gesture:
            self.earlier = [*self.earlier[-_MOST_STEPS:], old]
        self.later = []
        self._last_changed = changed
        self._last_change_time = now

    def step(self, source: list[ViewState], left: ViewState) -> None:
        """After going from `left` to the last state of `source`, which is `earlier` or `later`."""
        if source:
            opposite = self.later if source is self.earlier else self.earlier
            opposite.append(left)
            source.pop()
        self._last_changed = set()


def _changed_paths(old: ViewState, new: ViewState) -> set[str]:
    paths = []
    for group in fields(old):
        part = getattr(old, group.name)
        if part is getattr(new, group.name):
            continue
        if is_dataclass(part) and group.name not in _DRAGGED:
            paths += [f"{group.name}.{field.name}" for field in fields(part)]
        else:
            paths.append(group.name)
    return {path for path in paths if old.value_at(path) != new.value_at(path)}
