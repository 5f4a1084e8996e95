"""The widget that shows a plot."""

import html
from itertools import pairwise

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPalette
from PySide6.QtWidgets import QGraphicsPathItem, QLabel, QWidget

from gravapp.drawing import backdrop
from gravapp.drawing.formatting import format_power, format_value, round_ticks
from gravapp.drawing.panels import CURVE_COLOURS, GUIDE, Curve, CurveStyle, Panel, Plot
from gravapp.ui.widgets import column

from .canvas import Canvas

_KEY_SYMBOLS: dict[CurveStyle, str] = {"line": "━", "dashed": "╍", "dots": "●", "steps": "■"}
_TickLevels = list[tuple[float, list[float]]]  # pyqtgraph's form: a spacing, and the ticks that have it
_DrawSpecs = tuple[object, object, list[tuple[QRectF, object, str]]]  # the line, its ticks, and their labels in boxes


def _log_label(exponent: float) -> str:
    """Plain digits for modest numbers, and powers of ten beyond."""
    if -2.1 < exponent < 4:
        rounded = float(f"{10.0**exponent:.3g}")
        return f"{rounded:g}"
    power = int(np.floor(exponent + 1e-9))
    factor = f"{10 ** (exponent - power):.3g}"
    return format_power(factor, power)


def _is_dense(values: np.ndarray) -> bool:
    """Whether a wide line through them would stall the window."""
    if len(values) > 1000:
        return True
    finite = values[np.isfinite(values)]
    return bool(abs(np.diff(finite)).sum() > 20 * np.ptp(finite))


def _format_coordinate(position: float, is_logarithmic: bool) -> str:
    return format_value(10.0 ** min(position, 300) if is_logarithmic else position)


def _key(curve: Curve, colour: str) -> str:
    """The curve's entry in the legend, as HTML that does not break within."""
    label = html.escape(curve.label).replace(" ", "&nbsp;")
    return f'<span style="color: {colour}">{_KEY_SYMBOLS[curve.style]}</span>&nbsp;{label}'


class _Axis(pg.AxisItem):
    """A log axis whose labels do not crowd. Its positions are exponents of ten."""

    def updateAutoSIPrefix(self) -> None:
        """pyqtgraph scales ticks below 1 by a thousand whenever it is told not to use prefixes."""

    def logTickValues(self, low: float, high: float, size: float, standard: _TickLevels) -> _TickLevels:
        decades = high - low
        if decades <= 0:
            return []
        pixels_per_label = 35 if self.orientation == "left" else 60
        most_ticks = max(size, 1) / pixels_per_label
        if decades < 0.7:
            values, _ = round_ticks(10.0**low, 10.0**high, int(most_ticks))
            return [(1, list(np.log10(values)))]
        step = max(1, int(np.ceil(decades / most_ticks)))
        ticks = np.arange(np.floor(low / step), high / step) * step
        if 3 * decades < most_ticks or decades < 1.5:
            ticks = np.add.outer(ticks, np.log10([1, 2, 5])).ravel()
        return [(step, [tick for tick in ticks if low <= tick <= high])]

    def logTickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [_log_label(value) for value in values]


class _TerrainAxis(pg.AxisItem):
    """Its ticks are chosen before the plot's height is known, so a low plot labels only every second or third."""

    def generateDrawSpecs(self, painter: QPainter) -> _DrawSpecs | None:
        specs = super().generateDrawSpecs(painter)
        if specs is None:
            return None
        line, ticks, labels = specs
        least_gap = 0.85 * painter.fontMetrics().height()
        kept = labels
        for every in range(2, len(labels) + 1):
            middles = [box.center().y() for box, _, _ in kept]
            if all(abs(first - second) >= least_gap for first, second in pairwise(middles)):
                break
            kept = labels[::every]
        return line, ticks, kept


class PlotCanvas(Canvas):
    band_dragged = Signal(int, int)  # the lowest and the highest degree

    plot: Plot | None = None  # Qt sends changeEvent before __init__ has finished

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.heading = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText, alignment=Qt.AlignmentFlag.AlignCenter)
        self.heading.setMinimumWidth(1)
        axes = {side: _Axis(side, maxTickLength=4) for side in ("left", "bottom")}
        self.chart = pg.PlotWidget(axisItems={**axes, "right": _TerrainAxis("right")})
        for side in ("left", "bottom"):
            # Only once, before there is a label: later it would scale the ticks to suit the plot before.
            self.chart.getAxis(side).enableAutoSIPrefix(False)
        self.chart.setMenuEnabled(False)
        self.chart.setAccessibleName("Plot")
        self.chart.showGrid(x=True, y=True, alpha=0.15)
        self.chart.getPlotItem().layout.setContentsMargins(4, 6, 16, 2)
        self.chart.scene().sigMouseMoved.connect(self._hover)
        self.chart.viewport().installEventFilter(self)
        self.heading.installEventFilter(self)
        self._cursor = pg.InfiniteLine(pen=pg.mkPen(CURVE_COLOURS[GUIDE], width=2))
        layout = column(self.heading, self.chart)
        layout.setSpacing(0)
        layout.setStretchFactor(self.chart, 1)
        self.setLayout(layout)

    def show_panel(self, panel: Panel) -> None:
        assert isinstance(panel, Plot)
        self.plot = plot = panel
        ink = self.palette().color(QPalette.ColorRole.Text)
        is_dark_theme = ink.lightness() > 128
        self.chart.clear()
        self.chart.setBackground(self.palette().color(QPalette.ColorRole.Base))
        self._label_axis(self.chart.getAxis("bottom"), plot.x_label, ink)
        self._label_axis(self.chart.getAxis("left"), plot.y_label, ink)
        self.chart.setLogMode(plot.log_x, plot.log_y)
        if plot.image is not None:
            image = pg.ImageItem(plot.image, axisOrder="row-major", levels=(0, 255))
            image.setRect(0, 0, plot.extent, plot.extent)
            self.chart.addItem(image)
        if plot.band is not None:
            self._add_band(plot.band, highest_degree=max(curve.x.max() for curve in plot.curves))
        self.chart.showAxis("right", plot.backdrop is not None)
        if plot.backdrop is not None:
            self._add_backdrop(plot.backdrop, ink)
        keys = []
        for curve, colour in plot.drawable():
            if is_dark_theme:
                colour = QColor(colour).lighter(135).name()
            if np.isfinite(curve.y).any():
                self._add_curve(curve, colour)
            if curve.label:
                keys.append(_key(curve, colour))
        heading = f"<b>{html.escape(plot.title)}</b>"
        if keys:
            heading += "<br>" + " &nbsp; ".join(keys)
        self.heading.setText(heading)
        self.chart.enableAutoRange()

    def show_cursor(self, x: float | None) -> None:
        if self._cursor.scene() is None:
            self.chart.addItem(self._cursor, ignoreBounds=True)
        self._cursor.setVisible(x is not None)
        if x is not None:
            self._cursor.setValue(x)

    def _label_axis(self, axis: pg.AxisItem, label: str, ink: QColor) -> None:
        axis.setPen(ink)
        axis.setTextPen(ink)
        axis.setStyle(tickFont=self.font(), maxTickLevel=1, maxTextLevel=1)
        style = {"color": ink.name(), "font-size": f"{self.font().pointSizeF():.0f}pt"}
        axis.setLabel(html.escape(label), **style)
        # Even with prefixes off, pyqtgraph takes a factor from the last plot's range, and scales the ticks unsaid.
        axis.autoSIPrefixScale = 1.0

    def _add_backdrop(self, terrain: backdrop.Backdrop, ink: QColor) -> None:
        scale = self.chart.getAxis("right")
        self._label_axis(scale, backdrop.LABEL, ink)
        scale.setGrid(False)
        scale.setTicks([terrain.ticks])
        for lower, upper, colour in terrain.fills():
            tint = QColor(colour)
            tint.setAlphaF(backdrop.OPACITY)
            outline = pg.arrayToQPath(np.append(terrain.x, terrain.x[::-1]), np.append(upper, lower[::-1]))
            fill = QGraphicsPathItem(outline)
            fill.setPen(pg.mkPen(None))
            fill.setBrush(tint)
            self.chart.addItem(fill, ignoreBounds=True)

    def _add_band(self, degrees: tuple[int, int], highest_degree: float) -> None:
        tint = QColor(CURVE_COLOURS[0])
        tint.setAlpha(22)
        band = pg.LinearRegionItem(degrees, brush=tint, pen=pg.mkPen(CURVE_COLOURS[0], width=2))
        band.setBounds((0, highest_degree))
        band.sigRegionChangeFinished.connect(self._band_moved)
        self.chart.addItem(band, ignoreBounds=True)

    def _add_curve(self, curve: Curve, colour: str) -> None:
        x = curve.x
        y = curve.y
        if curve.style == "dots":
            self.chart.plot(
                x, y, connect="finite", pen=None, symbol="o", symbolSize=5, symbolBrush=colour, symbolPen=None
            )
        elif curve.style == "steps":
            self.chart.plot(x, y, connect="finite", pen=colour, stepMode="center", fillLevel=0, brush=colour)
        else:
            self._add_line(curve, colour)

    def _add_line(self, curve: Curve, colour: str) -> None:
        # A long wide line paints quickly only as separate segments, and those cannot carry dashes.
        is_long = len(curve.x) > 300
        is_dashed = curve.style == "dashed"
        is_thin = is_long and (is_dashed or _is_dense(curve.y))
        wide = round(max(2, self.fontMetrics().height() // 7) * self.devicePixelRatioF())  # pens count device pixels
        pen = pg.mkPen(
            colour,
            width=1 if is_thin else wide,
            style=Qt.PenStyle.DashLine if is_dashed else Qt.PenStyle.SolidLine,
        )
        item = self.chart.plot(curve.x, curve.y, connect="finite", pen=pen, antialias=True)
        if is_long and not is_thin:
            item.curve.setSegmentedLineMode("on")

    def _band_moved(self, band: pg.LinearRegionItem) -> None:
        low, high = band.getRegion()
        self.band_dragged.emit(round(low), round(high))

    def _hover(self, point: QPointF) -> None:
        plot = self.plot
        if plot is None:
            return
        position = self.chart.getPlotItem().vb.mapSceneToView(point)
        x = _format_coordinate(position.x(), plot.log_x)
        y = _format_coordinate(position.y(), plot.log_y)
        self.hovered.emit(f"{plot.x_label}: {x}     {plot.y_label}: {y}")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.MouseButtonDblClick:
            return False
        self.double_clicked.emit()
        return True

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange) and self.plot is not None:
            self.show_panel(self.plot)
