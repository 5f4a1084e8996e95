"""The public result."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gravapp.drawing.figures import PresetName, options_from
from gravapp.drawing.maps.colours import ColourChoice
from gravapp.drawing.maps.projections import ProjectionChoice
from gravapp.drawing.maps.scales import ScaleKind
from gravapp.drawing.results.curves import Along
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.evaluation import Evaluation
from gravapp.io.datasets import Coordinate, as_dataset

from .plot import USUAL_OVERLAYS, Overlay, checked_framing, checked_style, draw_curves, draw_maps
from .save import save_result

if TYPE_CHECKING:
    import matplotlib.figure
    import xarray


class Result(Evaluation):
    """A read-only mapping from the name of a quantity to its array, in SI units.

    Attributes
    ----------
    where : Grid or Points
        The places, whose shape each array has.
    ellipsoid : Ellipsoid
        The one that gave the normal field and placed geodetic coordinates.
    metadata : dict of str
        The model and the conventions.
    notes, warnings : tuple of str
        What to know when reading the values, and the reasons to doubt them.

    Examples
    --------
    >>> import gravapp
    >>> result = gravapp.synthesize(gravapp.load_model("EGM96"), ["geoid", "xi"], gravapp.Points.geodetic(0, 0))
    >>> list(result), result.metadata["ellipsoid"]
    (['geoid', 'xi'], 'WGS84')
    """

    def _path_coordinates(self) -> tuple[Coordinate, ...]:
        """What counts along a path of points, such as distance or time."""
        return ()

    def _plotted_along(self) -> Along | None:
        """What a curve of the values runs along. With nothing, they make a map."""
        return None

    def to_xarray(self) -> "xarray.Dataset":
        """The values in SI units, with CF coordinates and units, and the metadata as attributes.

        Returns
        -------
        xarray.Dataset
            Over `lat` and `lon` for a grid, and over `point` for points. `height` or `radius`, in m, is a coordinate.

        Examples
        --------
        >>> import gravapp
        >>> grid = gravapp.Grid.geodetic([10, 20], [0, 1, 2], height=250e3)
        >>> data = gravapp.synthesize(gravapp.load_model("EGM96"), "Tzz", grid).to_xarray()
        >>> data["Tzz"].dims, data["Tzz"].attrs["units"], float(data["height"])
        (('lat', 'lon'), 's-2', 250000.0)
        """
        return as_dataset(self, self._path_coordinates())

    def plot(
        self,
        name: str | None = None,
        *,
        region: str | Sequence[float] | None = None,
        projection: ProjectionChoice = "auto",
        meridian: float | None = None,
        colours: ColourChoice = "auto",
        scale: ScaleKind = "linear",
        limits: Sequence[float] | None = None,
        overlays: Iterable[Overlay] = USUAL_OVERLAYS,
        preset: PresetName = "page",
        width: float | None = None,
        max_height: float | None = None,
        dpi: float | None = None,
        type_size: float | None = None,
        title: str | None = None,
        notes: bool = True,
    ) -> "matplotlib.figure.Figure":
        """Draw a figure as the window saves one: a grid as a field, points as dots, a profile or an orbit as a curve.

        It needs no display, and neither reads nor changes Matplotlib's settings. Values are in the units of the
        window, such as mGal. The parameters from `region` to `overlays` concern maps only.

        Parameters
        ----------
        name : str, optional
            Which quantity. By default each gets a panel.
        region : (west, east, south, north) or str, optional
            In degrees. By default that of the places.
        projection : str
            "auto" suits the region. docs/scripting.md lists the others, and the colours.
        meridian : float, optional
            The central one, in degrees.
        colours : str
            Such as "vik" or "viridis". "auto" diverges where the quantity has a sign.
        scale : {"linear", "logarithmic", "equalised", "stepped"}
        limits : (low, high), optional
            Of the colours, in the unit shown.
        overlays : list of str
            Of "shading", "coastlines", "borders", "names", "scale_bar", "graticule" and "contours".
            By default all but the last.
        preset : {"page", "column", "slide"}
            Both columns of a journal's page (180 mm, 8 pt), one (85 mm, 7 pt), or a slide (280 mm, 14 pt).
        width, max_height : float, optional
            In mm, in place of the preset's. A figure whose maps would be too high becomes narrower.
        dpi : float, optional
            The resolution of the field. Lines and text are vectors in PDF and SVG.
        type_size : float, optional
            Of the labels, in points.
        title : str, optional
            Plain text in place of the automatic title; "" leaves it out.
        notes : bool
            Print the statistics, and the line that says how the values were made.

        Returns
        -------
        matplotlib.figure.Figure
            It shows in a notebook, and `savefig` writes it. The axes of a map are cartopy's.

        Examples
        --------
        >>> import gravapp
        >>> grid = gravapp.Grid.geodetic(range(20, 41), range(70, 101))
        >>> figure = gravapp.synthesize(gravapp.load_model("EGM96"), "geoid", grid).plot(preset="column")
        >>> figure.savefig("geoid.pdf")
        >>> print(f"{figure.get_figwidth() * 25.4:.1f} mm")
        85.0 mm
        """
        framing = checked_framing(region, projection, meridian)
        style = checked_style(colours, scale, limits, overlays)
        options = options_from(
            preset, width=width, max_height=max_height, dpi=dpi, type_size=type_size, title=title, notes=notes
        )
        along = self._plotted_along()
        if along is None:
            return draw_maps(self, name, framing, style, options)
        return draw_curves(self, name, along, options)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the values with their places and metadata, in the units of the window, such as mGal.

        Parameters
        ----------
        path : str or path
            Its ending chooses the format: .csv for points, and for a grid any of those in docs/formats.md.

        Examples
        --------
        >>> import gravapp, pathlib
        >>> result = gravapp.synthesize(gravapp.load_model("EGM96"), "geoid", gravapp.Points.geodetic([0, 10], 0))
        >>> result.save("geoid.csv")
        >>> pathlib.Path("geoid.csv").read_text().splitlines()[-3]
        'lat,lon,height [m],geoid [m]'
        """
        save_result(self, Path(path), Run(), self._path_coordinates())


def as_result(evaluation: Evaluation) -> Result:
    return Result(
        dict(evaluation),
        evaluation.metadata,
        evaluation.notes,
        evaluation.warnings,
        where=evaluation.where,
        ellipsoid=evaluation.ellipsoid,
    )
