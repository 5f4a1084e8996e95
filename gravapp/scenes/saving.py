"""Saving a page as a figure or as a table."""

import io
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import IO, NamedTuple

from gravapp._version import __version__
from gravapp.api.model import Model
from gravapp.api.synthesise import synthesis_request
from gravapp.drawing.figures import (
    FigureFormat,
    FigureOptions,
    Millimetres,
    Paper,
    figure_format,
    footnote,
    write_figure,
)
from gravapp.drawing.maps.picture import Picture
from gravapp.drawing.maps.profile_line import LineEnds, with_profile_line
from gravapp.drawing.panels import Approximate, Plot, Table, statistics_table
from gravapp.engine.errors import InputError
from gravapp.engine.numerics.threads import Run
from gravapp.engine.quantities.synthesis import describe
from gravapp.engine.quantities.table import FUNCTIONALS
from gravapp.io.files import atomic
from gravapp.io.text import spreadsheet

from .page import Build, Page, Scene

FIGURE_FORMATS = {".png": "PNG image", ".pdf": "PDF document", ".svg": "SVG drawing"}


@dataclass(frozen=True, kw_only=True)
class _PrintedScene(Scene):
    """A tab asks its scene how large its maps may be. This one answers for paper."""

    paper: Paper

    @property
    def size(self) -> Paper:
        return self.paper

    def best_columns(self, count: int, aspect: float) -> int:
        return self.paper.best_columns(count, aspect)


class Printed(NamedTuple):
    """A page that was computed for a figure."""

    page: Page
    paper: Paper
    footnote: str

    def write(self, stream: IO[bytes], kind: FigureFormat) -> Millimetres:
        return write_figure(stream, kind, self.page.figure, self.paper, self.footnote)

    def as_png(self) -> tuple[bytes, Millimetres]:
        image = io.BytesIO()
        size = self.write(image, "png")
        return image.getvalue(), size


def free_aspect(page: Page | None) -> float | None:
    """Width over height of the page's maps, if the window gave them their shape. A figure keeps it."""
    for panel in page.panels if page else ():
        if isinstance(panel, Picture) and panel.viewport.region is None:
            return round(panel.viewport.width / panel.viewport.height, 3)
    return None


def _with_line(page: Page, ends: LineEnds) -> Page:
    """On each of its maps, and on those that it is refined to."""

    def refine(run: Run) -> Page:
        return _with_line(page.refined(run), ends)

    panels = [with_profile_line(panel, ends) if isinstance(panel, Picture) else panel for panel in page.panels]
    return replace(page, panels=panels, refine=None if page.refine is None else refine)


class FigureSource(NamedTuple):
    """What a tab shows, from which figures of any size can be computed."""

    scene: Scene
    build: Build
    aspect: float | None = None  # of a free view
    profile_line: LineEnds | None = None

    def printed(self, options: FigureOptions, run: Run, *, is_thorough: bool = True) -> Printed:
        """Unless it `is_thorough`, its page may be left to refine."""
        scene = self.scene
        paper = options.paper(aspect=self.aspect, is_filled=scene.state.enlarged is not None)
        on_paper = _PrintedScene(
            state=scene.state,
            model=scene.model,
            width=paper.width,
            height=paper.height,
            line=paper.line,
            pixel_ratio=paper.pixel_ratio,
            compared=scene.compared,
            is_thorough=is_thorough,
            paper=paper,
        )
        page = self.build(on_paper, run)
        if not page.panels:
            raise InputError("There is no figure to save yet.")
        if self.profile_line is not None:
            page = _with_line(page, self.profile_line)
        run.check()
        return Printed(page, paper, _footnote(scene, page))

    def save(self, options: FigureOptions, path: Path, run: Run) -> tuple[Page, Millimetres]:
        kind = figure_format(path)
        building, _ = run.split([2, 1])
        printed = self.printed(options, building)
        with atomic(path) as scratch, scratch.open("wb") as stream:
            size = printed.write(stream, kind)
            run.check()
        return printed.page, size


def save_table(path: Path, scene: Scene, page: Page, run: Run) -> None:
    """The page's table; failing that its curves; failing that its maps' statistics."""
    refining, writing = run.split([10, 1])
    page = page.refined(refining)
    table = page.numbers or page.table or _curves_of(page) or _statistics_of(page)
    if table is None:
        raise InputError("This view has no table to save.")
    metadata = _metadata(scene.model, page)
    del metadata["unit"]  # the table names its own
    if table.title:
        metadata["table"] = table.title
    if any(isinstance(cell, Approximate) for row in table.rows for cell in row):
        metadata["extremes"] = "approximate: those of the map's pixels, which the field may pass"
    columns = [[str(cell) for cell in column] for column in zip(*table.rows, strict=True)]
    with spreadsheet.text_file(path) as stream:
        spreadsheet.write_header(stream, metadata, table.header)
        spreadsheet.write_rows(stream, columns, writing)


def _metadata(model: Model, page: Page) -> dict[str, str]:
    """How the page's numbers were made. What its grid or the page itself says overrules the state."""
    field = page.state.field
    if page.state.tab not in ("Map", "Poles"):  # the others do not work on the terrain
        field = replace(field, surface="sphere" if field.on_sphere else "ellipsoid")
    request = synthesis_request(model, (field.quantity,), field.places(model, 0, 0), field.hard_settings())
    metadata = {"software": f"gravapp {__version__}", **describe(request)}
    metadata["unit"] = FUNCTIONALS[field.quantity].unit.plain
    if "surface" not in metadata:
        metadata["height"] = f"{field.height:.12g} m"
    if field.on_sphere:
        metadata["height"] += " above the sphere"
    if page.grid:
        _, result = page.grid
        metadata.update(spreadsheet.provenance(result))
    metadata.update(page.facts)
    return metadata


def _footnote(scene: Scene, page: Page) -> str:
    if page.provenance is not None:
        return spreadsheet.one_line(" · ".join(page.provenance[key] for key in ("software", "series", "steps")))
    metadata = _metadata(scene.model, page)
    if scene.is_side_by_side and scene.state.tab == "Map" and len(page.panels) == 2:
        metadata["model"] = " and ".join(model.name for model in scene.compared)
        for key in ("epoch", "kind", "degrees", "ellipsoid", "tide_system"):  # each panel names its own
            metadata.pop(key, None)
    return footnote(metadata, more_keys=page.facts)


def _curves_of(page: Page) -> Table | None:
    """Two columns a curve."""
    plots = [panel for panel in page.panels if isinstance(panel, Plot) and panel.image is None]
    header = []
    columns = []
    for plot in plots:
        for curve in plot.curves:
            header += [plot.x_label, f"{curve.label or plot.title}: {plot.y_label}"]
            columns += [curve.x.tolist(), curve.y.tolist()]
    if not columns:
        return None
    return Table("", tuple(header), list(zip_longest(*columns, fillvalue="")))


def _statistics_of(page: Page) -> Table | None:
    pictures = [panel for panel in page.panels if isinstance(panel, Picture) and panel.statistics]
    if not pictures:
        return None
    labelled = [(f"{picture.legend.title} [{picture.legend.unit}]", picture) for picture in pictures]
    return statistics_table("Statistics of the view, weighted by area", labelled)
