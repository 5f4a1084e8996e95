"""The result that `gravapp.profile` and `gravapp.orbit` return."""

from typing import IO

import numpy as np

from gravapp.drawing.results.curves import Along
from gravapp.engine.analysis.routes import Route
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.io.datasets import Coordinate

from .result import Result
from .save import write_points_table


class Profile(Result):
    """A Result along a path. `to_xarray` and `save` include the places and the distance or time; `plot` draws a curve.

    Attributes
    ----------
    lat, lon : array
        In degrees. `metadata["latitude"]` says whether they are geodetic or geocentric.
    height : array
        In m, as asked for: above the ellipsoid, the model's sphere or the terrain.
    distance : array or None
        From the start of a great circle, in m on the model's sphere.
    time : array or None
        Since an orbit's perigee, in s.

    Examples
    --------
    >>> import gravapp
    >>> found = gravapp.profile(gravapp.load_model("EGM96"), "geoid", (0, 10), (0, 20), count=3)
    >>> found.lon.round().tolist(), sorted(found.to_xarray().coords)
    ([10.0, 15.0, 20.0], ['distance', 'height', 'lat', 'lon'])
    """

    def __init__(self, evaluation: Evaluation, route: Route) -> None:
        super().__init__(
            dict(evaluation),
            {**evaluation.metadata, "path": route.description},
            evaluation.notes,
            evaluation.warnings,
            where=evaluation.where,
            ellipsoid=evaluation.ellipsoid,
        )
        self.lat = route.points.lat
        self.lon = route.points.lon
        self.height = route.height
        self.distance: np.ndarray | None = route.along if route.coordinate == "distance" else None
        self.time: np.ndarray | None = route.along if route.coordinate == "time" else None
        self._along = Along(route.coordinate, route.along)

    def _plotted_along(self) -> Along:
        return self._along

    def _path_coordinates(self) -> tuple[Coordinate, ...]:
        """The places bring their own height or radius. A second one would make a saved table ambiguous."""
        if self.distance is not None:
            return (Coordinate("distance", self.distance, "m", "distance from the start, on the model's sphere"),)
        if self.time is not None:
            return (Coordinate("time", self.time, "s", "time since perigee"),)
        return ()


def write_profile(stream: IO[str], profile: Profile) -> None:
    write_points_table(stream, profile, Run(), profile._path_coordinates())
