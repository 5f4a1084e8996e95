"""A plot on a sheet, with its key below, where it hides no curve."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, ScalarFormatter

from gravapp.drawing import backdrop
from gravapp.drawing.formatting import format_power
from gravapp.drawing.panels import CURVE_COLOURS, Curve, CurveStyle, Plot

from .options import LINE, TYPE
from .panel import Need
from .sheet import RULE, Box, Margins, Sheet
from .text import BODY, SMALL, Style, paragraph, printable

_LINE_FORMATS: dict[CurveStyle, str] = {"line": "-", "dashed": "--", "dots": "."}
_SHAPE = 0.68  # height over width
_HIGHEST = 19 * LINE  # a wide plot is a flat one
_CURVE_WIDTH = 1.3
_MOST_VECTOR_DOTS = 5000  # more would make a file that opens slowly
_NARROW_CELL = 19 * LINE
_KEY_SAMPLE = 1.6  # in ems, like the next two
_KEY_GAP = 0.4
_KEY_COLUMN_GAP = 1.2


class PlotPanel:
    """Its axes are made at once, since only Matplotlib can tell how much room their labels take."""

    def __init__(self, sheet: Sheet, plot: Plot, cell_width: float) -> None:
        self._style = BODY if cell_width > _NARROW_CELL else SMALL
        trial = Box(0, 0, cell_width - 4 * LINE, _frame_height(cell_width - 4 * LINE))
        self._axes = sheet.figure.add_axes(sheet.rectangle(trial), label="plot")
        _draw_contents(sheet, self._axes, plot, self._style)
        _label_axes(sheet, self._axes, plot, self._style, trial)
        self.margins = _measured_margins(sheet, self._axes)

        self._samples, names = self._axes.get_legend_handles_labels()
        room_for_name = cell_width - (_KEY_SAMPLE + _KEY_GAP + 1) * SMALL.size
        self._names = [paragraph(name, SMALL, room_for_name) for name in names]
        self._key_columns = self._columns_that_fit(cell_width)

    def _key_width(self, columns: int) -> float:
        """Matplotlib fills one column after the other, and so does `array_split`."""
        widths = np.array_split([name.width for name in self._names], columns)
        around_names = (_KEY_SAMPLE + _KEY_GAP + _KEY_COLUMN_GAP) * SMALL.size
        return sum(column.max() + around_names for column in widths)

    def _columns_that_fit(self, cell_width: float) -> int:
        fitting = (count for count in range(1, len(self._names) + 1) if self._key_width(count) <= cell_width)
        return max(fitting, default=1)

    def need(self, cell_width: float) -> Need:
        columns = np.array_split([name.height for name in self._names], self._key_columns)
        key_height = max(column.sum() for column in columns) + 0.3 * LINE if self._names else 0.0
        margins = self.margins._replace(bottom=self.margins.bottom + key_height)
        return Need(margins, _frame_height(cell_width - margins.left - margins.right))

    def draw(self, sheet: Sheet, room: Box, cell: Box) -> None:
        self._axes.set_position(sheet.rectangle(room))
        if not self._names:
            return
        half_width = self._key_width(self._key_columns) / 2
        middle = min(max(room.middle, cell.left + half_width), cell.right - half_width)
        self._axes.legend(
            self._samples,
            ["\n".join(name.lines) for name in self._names],
            loc="upper center",
            bbox_to_anchor=(middle, room.bottom + self.margins.bottom + 0.3 * LINE),
            bbox_transform=sheet.transform,
            ncols=self._key_columns,
            fontsize=sheet.points(SMALL.size),
            frameon=False,
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.2,
            handlelength=_KEY_SAMPLE,
            handletextpad=_KEY_GAP,
            columnspacing=_KEY_COLUMN_GAP,
            markerscale=1.6,
        )


def align(plots: list[PlotPanel]) -> None:
    """Plots above each other get frames of one width."""
    for plot in plots:
        left = max(other.margins.left for other in plots)
        right = max(other.margins.right for other in plots)
        plot.margins = plot.margins._replace(left=left, right=right)


def _frame_height(frame_width: float) -> float:
    return min(_SHAPE * frame_width, _HIGHEST)


def _measured_margins(sheet: Sheet, axes: Axes) -> Margins:
    frame = axes.get_window_extent()
    whole = axes.get_tightbbox(sheet.canvas.get_renderer(), bbox_extra_artists=axes.child_axes) or frame
    return Margins(
        left=sheet.pixels(frame.x0 - whole.x0),
        right=max(sheet.pixels(whole.x1 - frame.x1), 0.5 * TYPE),
        top=max(sheet.pixels(whole.y1 - frame.y1), 0.2 * TYPE),
        bottom=sheet.pixels(frame.y0 - whole.y0),
    )


def _draw_contents(sheet: Sheet, axes: Axes, plot: Plot, style: Style) -> None:
    if plot.image is not None:
        extent = (0, plot.extent, 0, plot.extent)
        axes.imshow(plot.image, origin="lower", extent=extent, aspect="auto")
    if plot.backdrop is not None:
        _draw_backdrop(sheet, axes, plot.backdrop, style)
    has_curves = False
    for curve, colour in plot.drawable():
        # The empty curves of an image are the key to its colours.
        if np.isfinite(curve.y).any() or plot.image is not None:
            _draw_curve(sheet, axes, curve, colour)
            has_curves = True
    if plot.log_x and has_curves:
        axes.set_xscale("log")
    if plot.log_y and has_curves:
        axes.set_yscale("log")
    if all(curve.style in ("line", "dashed") for curve in plot.curves):
        axes.set_xmargin(0)
    if plot.band is not None:
        _draw_band(axes, *plot.band)


def _draw_band(axes: Axes, lowest: int, highest: int) -> None:
    """One that covers the whole plot would say nothing."""
    left, right = axes.get_xlim()
    if lowest > left or highest < right:
        axes.axvspan(lowest, highest, color=CURVE_COLOURS[0], alpha=0.08, linewidth=0)
        axes.set_xlim(left, right)


def _draw_backdrop(sheet: Sheet, axes: Axes, terrain: backdrop.Backdrop, style: Style) -> None:
    for lower, upper, colour in terrain.fills():
        fill = axes.fill_between(terrain.x, lower, upper, color=colour, alpha=backdrop.OPACITY, linewidth=0)
        fill.sticky_edges.y[:] = [terrain.floor] if colour == backdrop.LAND_COLOUR else []
    scale = axes.secondary_yaxis("right")
    scale.set_yticks([place for place, _ in terrain.ticks], [label for _, label in terrain.ticks])
    scale.set_ylabel(backdrop.LABEL, size=sheet.points(style.size))
    _style_frame(sheet, scale.yaxis, style)


def _draw_curve(sheet: Sheet, axes: Axes, curve: Curve, colour: str) -> None:
    if curve.style == "steps":
        axes.stairs(curve.y, curve.x, fill=True, color=colour)
        return
    axes.plot(
        curve.x,
        curve.y,
        _LINE_FORMATS[curve.style],
        color=colour,
        # The space keeps a name that starts with an underscore, which Matplotlib would leave out of the key.
        label=f" {printable(curve.label)}" if curve.label else None,
        linewidth=sheet.points(_CURVE_WIDTH),
        markersize=sheet.points(5),
        markeredgewidth=0,
        rasterized=curve.style == "dots" and len(curve.x) > _MOST_VECTOR_DOTS,
    )


def _label_axes(sheet: Sheet, axes: Axes, plot: Plot, style: Style, frame: Box) -> None:
    for axis, label, length in ((axes.xaxis, plot.x_label, frame.width), (axes.yaxis, plot.y_label, frame.height)):
        lines = paragraph(label, style, length + 2 * LINE).lines
        axis.set_label_text("\n".join(lines), size=sheet.points(style.size))
        axis.labelpad = sheet.points(0.3 * style.size)
        _style_frame(sheet, axis, style)
    _choose_ticks(axes.xaxis, most=round(frame.width / (4.2 * style.size)))
    _choose_ticks(axes.yaxis, most=round(frame.height / (2.2 * style.size)))
    axes.grid(color="0.5", alpha=0.25, linewidth=sheet.points(0.6))


def _style_frame(sheet: Sheet, axis: Axis, style: Style) -> None:
    size = sheet.points(style.size)
    axis.set_tick_params(labelsize=size, length=sheet.points(3.5), width=sheet.points(RULE), pad=sheet.points(2.5))
    axis.set_tick_params(which="minor", length=sheet.points(2), width=sheet.points(0.6 * RULE))
    axis.get_offset_text().set_fontsize(size)
    for spine in axis.axes.spines.values():
        spine.set_linewidth(sheet.points(RULE))


def _choose_ticks(axis: Axis, most: int) -> None:
    """They must not follow the size of the frame, which changes after they are measured."""
    most = min(max(most, 3), 9)
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() != "log":
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(ScalarFormatter(useOffset=False))
        return
    decades = math.log10(high) - math.log10(low)
    if decades < 0.7:
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))
    elif decades < 2:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if most > 4 else (1, 3)))
    else:
        axis.set_major_locator(LogLocator(numticks=most + 1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: _power_of_ten(value)))
    axis.set_minor_formatter(NullFormatter())


def _power_of_ten(value: float) -> str:
    """Matplotlib would write it in mathematical markup, which these figures do not parse."""
    if 1e-3 <= value < 1e5:
        return f"{value:g}"
    mantissa, exponent = f"{value:e}".split("e")
    return format_power(f"{float(mantissa):g}", int(exponent))
