"""One chart against time, with a cursor that is tied to the timeline."""

import html
from typing import Any

import numpy as np
from PyQt6.QtCore import QEvent, QObject, QSignalBlocker, Qt, pyqtSignal
from PyQt6.QtGui import QFont, QMouseEvent, QPalette
from PyQt6.QtWidgets import QComboBox, QGridLayout, QSizePolicy, QWidget

from .._theme import label
from .._wording import as_tooltip
from ._curves import Chart

# Of Okabe and Ito's set, which is safe for colour blindness, those that suit both themes.
LINE_COLOURS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#0072b2")
LONGEST_NAME = 17
HOW = "Click or drag to go to a time."


class Plot(QWidget):
    sought = pyqtSignal(float, arguments=["time"])

    def __init__(self) -> None:
        import pyqtgraph  # it takes a while, and the window starts without it

        super().__init__()
        self._graphs = pyqtgraph
        self.lines: dict[str, Any] = {}
        self._ranges = (1.0, 0.0)
        self.choice = QComboBox()
        self.choice.setObjectName("chart")
        self.choice.setToolTip("What this chart shows")
        self.choice.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.choice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.legend = label(look="legend")
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.legend.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.canvas = canvas = pyqtgraph.PlotWidget(enableMenu=False, background=None)
        canvas.setMouseEnabled(False, False)
        canvas.hideButtons()
        canvas.disableAutoRange()
        canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        canvas.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        canvas.setMinimumSize(60, 60)
        canvas.getPlotItem().setContentsMargins(0, 5, 14, 0)
        canvas.viewport().installEventFilter(self)
        canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        canvas.getAxis("bottom").tickStrings = lambda times, *_: [_minutes(t) for t in times]
        canvas.getAxis("bottom").tickSpacing = _time_ticks
        canvas.getAxis("left").tickSpacing = _value_ticks
        canvas.getAxis("left").tickStrings = lambda values, *_: [f"{v:,g}" for v in values]
        self.cursor_line = pyqtgraph.InfiniteLine(0.0)
        canvas.addItem(self.cursor_line, ignoreBounds=True)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.choice, 0, 0)
        layout.addWidget(canvas, 1, 0)
        layout.addWidget(self.legend, 0, 1, 2, 1)
        layout.setColumnStretch(0, 1)
        self._recolour()

    def offer(self, titles: list[str], chosen: str) -> None:
        with QSignalBlocker(self.choice):
            self.choice.clear()
            self.choice.addItems(titles)
            self.choice.setCurrentText(chosen)

    def show_chart(self, chart: Chart, horizon: float) -> None:
        if list(self.lines) != list(chart.lines):
            self._make_lines(list(chart.lines))
        self.canvas.setToolTip(as_tooltip(f"{chart.meaning}. {HOW}"))
        top = chart.least_top
        for name, (times, values) in chart.lines.items():
            self.lines[name].setData(times, values, connect="finite")
            top = max(top, float(np.nanmax(values, initial=0.0)))
        step = _round_step(top / 4 or 0.25)
        # Axes are slow to draw, so they change in steps.
        if (ranges := (horizon, max(np.ceil(top / step - 1e-9), 1) * step)) != self._ranges:
            self._ranges = ranges
            self.canvas.setRange(xRange=(0, horizon), yRange=(0, 1.04 * ranges[1]), padding=0)

    def show_time(self, time: float) -> None:
        pixel = self._ranges[0] / max(self.canvas.getViewBox().width(), 1)
        if abs(time - self.cursor_line.value()) >= pixel / 2:
            self.cursor_line.setValue(time)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.buttons() & Qt.MouseButton.LeftButton:
            place = self.canvas.mapToScene(event.position().toPoint())
            self.sought.emit(max(self.canvas.getViewBox().mapSceneToView(place).x(), 0.0))
        return True

    def changeEvent(self, event: QEvent | None) -> None:
        if event is not None and event.type() == QEvent.Type.PaletteChange:
            self._recolour()

    def _make_lines(self, names: list[str]) -> None:
        for line in self.lines.values():
            self.canvas.removeItem(line)
        self.lines, entries = {}, []
        for name, colour in zip(names, LINE_COLOURS, strict=False):
            pen = self._graphs.mkPen(colour, width=1.6)
            self.lines[name] = self._graphs.PlotCurveItem(pen=pen, antialias=True)
            self.canvas.addItem(self.lines[name])
            short = name if len(name) <= LONGEST_NAME else f"{name[:7]}…{name[-8:]}"
            entries.append(f'<span style="color: {colour}">■</span> {html.escape(short)}')
        self.legend.setText("<br>".join(entries))
        self.legend.setToolTip(as_tooltip("\n".join(names)))
        self.legend.setVisible(any(names))

    def _recolour(self) -> None:
        palette, role, font = self.palette(), QPalette.ColorRole, QFont(self.font())
        font.setPixelSize(11)
        self.canvas.setBackground(palette.color(role.Window))
        self.cursor_line.setPen(palette.color(role.WindowText))
        for side in ("left", "bottom"):
            axis = self.canvas.getAxis(side)
            axis.setPen(palette.color(role.Mid))
            axis.setTextPen(palette.color(role.PlaceholderText))
            axis.setStyle(tickFont=font, tickLength=3, hideOverlappingLabels=False)


def _round_step(least: float) -> float:
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(k * power for k in (1, 2, 5, 10) if k * power >= least * (1 - 1e-9)))


def _value_ticks(low: float, high: float, pixels: float) -> list[tuple[float, float]]:
    return [(_round_step(max(high - low, 1e-9) * 18 / max(pixels, 36)), 0)]


def _time_ticks(low: float, high: float, pixels: float) -> list[tuple[float, float]]:
    least = (high - low) * 36 / max(pixels, 36)
    steps = (step for step in (1, 2, 5, 10, 15, 30) if step >= least)
    return [(next(steps, 0) or 60 * _round_step(max(least / 60, 1)), 0)]


def _minutes(seconds: float) -> str:
    return "{}:{:02d}".format(*divmod(round(seconds), 60))
