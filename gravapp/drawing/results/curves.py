"""A result along a path, as a plot."""

from typing import NamedTuple

import numpy as np

from gravapp.drawing.panels import Curve, Plot
from gravapp.engine.analysis.routes import Coordinate
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.engine.quantities.table import functional

from .words import subtitle_of

# The label of each, and its unit in m or s.
_AXES: dict[Coordinate, tuple[str, float]] = {
    "distance": ("distance [km]", 1000),
    "height": ("height [km]", 1000),
    "time": ("time [min]", 60),
}
_LONGEST_NAME_ON_AXIS = 8


class Along(NamedTuple):
    coordinate: Coordinate
    values: np.ndarray  # in m or s


def plot_of(result: Evaluation, name: str, along: Along) -> Plot:
    quantity = functional(name)
    x_label, x_unit = _AXES[along.coordinate]
    y_label = f"{name} [{quantity.unit.symbol}]" if len(name) <= _LONGEST_NAME_ON_AXIS else quantity.unit.symbol
    curve = Curve("", along.values / x_unit, result[name] / quantity.unit.in_si)
    subtitle = " · ".join(filter(None, (subtitle_of(result, name), result.metadata.get("path"))))
    return Plot(quantity.title, x_label, y_label, [curve], subtitle=subtitle)
