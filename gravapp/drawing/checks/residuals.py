"""The Laplace residuals: their table, maps and plots."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, get_args

from gravapp.drawing.maps import picture
from gravapp.drawing.maps.bodies import body_of
from gravapp.drawing.maps.caps import Pole, cap_sampling, undefined_marks
from gravapp.drawing.maps.picture import Legend, MapStyle, Picture
from gravapp.drawing.maps.sampling import Sampling, sample
from gravapp.drawing.maps.viewport import fit
from gravapp.drawing.panels import Curve, PageSize, Panel, Plot, Table
from gravapp.engine.checks import laplace
from gravapp.engine.checks.subject import Subject
from gravapp.engine.geodesy.region import WORLD

from .section import Section, outcome_cells, subject_label

_COLUMNS = 3
_ROWS = 2


class ResidualView(NamedTuple):
    """Which residual to draw, and how."""

    size: PageSize
    trace: str = "second"
    relative: bool = True
    cap: float = 10.0  # degrees from the pole
    style: MapStyle = MapStyle()

    @property
    def unit(self) -> str:
        return "relative" if self.relative else laplace.TRACES[self.trace].unit.symbol


def map_samplings(view: ResidualView) -> dict[str, Sampling]:
    """The world and both caps, by title."""
    room = view.size.room(_COLUMNS, _ROWS)
    samplings = {"Residual": sample(fit("equal_earth", WORLD, *room))}
    for pole in get_args(Pole):
        samplings[f"{view.cap:.3g}° {pole} cap"] = cap_sampling(pole, view.cap, room)
    return samplings


def residual_map(
    subject: Subject, residual: laplace.Residual, sampling: Sampling, title: str, view: ResidualView
) -> Picture:
    values = residual.values(view.relative)
    legend = Legend(
        title,
        subtitle=subject_label(subject),
        unit=view.unit,
        signed=True,
        latitude_kind="geocentric" if subject.on_sphere else "geodetic",
    )
    dots, labels = undefined_marks(values, sampling)
    return picture.draw(
        legend,
        sampling,
        sampling.to_pixels(values),
        replace(view.style, shading=False),
        body=body_of(subject.model),
        pixel_ratio=view.size.pixel_ratio,
        more_lines=dots,
        more_labels=labels,
    )


def residual_plots(residual: laplace.Residual, by_degree: laplace.ByDegree, view: ResidualView) -> list[Plot]:
    spread = laplace.distribution(residual.values(view.relative))
    histogram = Curve("", spread.log_edges, spread.counts, "steps")
    per_latitude = Curve("", laplace.LATS, spread.rms_by_row, "dots")
    per_degree = Curve("", by_degree.degrees, by_degree.rms(view.relative), "dots")
    return [
        Plot(
            f"Histogram ({spread.share_of_zeros:.0%} are exactly 0)",
            x_label=f"log₁₀ |residual| [{view.unit}]",
            y_label="nodes",
            curves=[histogram],
        ),
        Plot("By latitude", "latitude [°]", f"RMS [{view.unit}]", [per_latitude], log_y=True),
        Plot("By degree", "degree", f"RMS [{view.unit}]", [per_degree], log_y=True),
    ]


def laplace_section(
    subject: Subject, findings: laplace.Findings, panels: Sequence[Panel] = (), trace: str = "second"
) -> Section:
    header = ("trace", "mean", "RMS", "largest", "relative to terms", "threshold", "verdict")
    table = Table(f"{subject_label(subject)}, poles included", header, [])
    for residual, verdict in zip(findings.by_trace.values(), findings.verdicts, strict=True):
        name = f"{verdict.name} [{residual.trace.unit.symbol}]"
        table.rows.append((name, *residual.statistics(), *outcome_cells(verdict)))
    caption = (
        f"{laplace.TRACES[trace].title} should be 0. Each term is synthesised by itself; relative means over the sum "
        "of their sizes. A small residual does not prove the terms right: see True error."
    )
    return Section(panels, _COLUMNS, table, caption, findings.verdicts)
