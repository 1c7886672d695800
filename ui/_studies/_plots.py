"""Every run as a dot that can be picked, and the variants' curves."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtGui import QColor

from swarm3d.studies._measures import SHARES
from swarm3d.studies._results import Results
from swarm3d.studies._wording import marked_label, title_of

from .._theme import colours

# Okabe and Ito's, which the colour-blind can tell apart, and which show on dark and on light.
HUES = ("#3a9be0", "#e69f00", "#00a878", "#cc79a7", "#8fc7e8", "#d55e00")
_GOLDEN = 0.6180339887
_LONGEST_LABEL = 40
_KEY = "Each dot is a run. Above them: the mean with its interval, and ◇ the 95th percentile"


def hue_of(row: int, alpha: int = 255) -> QColor:
    colour = QColor(HUES[row % len(HUES)])
    colour.setAlpha(alpha)
    return colour


def _plot(below: str) -> Any:
    theme, plot = colours(), pg.PlotWidget(background=colours().field, enableMenu=False)
    plot.setAntialiasing(True)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.getPlotItem().setContentsMargins(8, 8, 14, 4)
    for side in ("left", "bottom"):
        plot.getAxis(side).setPen(theme.border)
        plot.getAxis(side).setTextPen(theme.muted)
        plot.getAxis(side).enableAutoSIPrefix(False)
    plot.getAxis("bottom").setStyle(maxTickLevel=1)
    plot.setLabel("bottom", below, color=theme.muted)
    return plot


class RunsPlot:
    def __init__(self, results: Results, key: str, pick: Callable[[int, int], None]) -> None:
        """`pick` is given a variant's row and a seed."""
        theme, self.widget = colours(), _plot(title_of(key))
        self.widget.setToolTip(
            "A dot is a run: click it to choose it. An arrow is one that did not finish.\n"
            "Above them are the mean with its interval, and the 95th percentile as a diamond."
        )
        self.widget.setTitle(_KEY, color=theme.muted, size="9pt")
        self.widget.invertY()
        labels = [marked_label(results, v, _LONGEST_LABEL, "\n") for v in results.variants]
        self.widget.getAxis("left").setTicks([list(enumerate(labels))])
        self.widget.getAxis("left").setStyle(tickLength=0, tickTextOffset=8)
        self.widget.getAxis("left").setTextPen(theme.text)
        self.widget.setYRange(-0.55, len(labels) - 0.55, padding=0)
        self.places: dict[tuple[int, int], tuple[float, float]] = {}
        spots, marks = [], []
        for row, variant in enumerate(results.variants):
            sample, figures = results.sample(variant, key), results.figures(variant, key)
            for k, (value, cut) in enumerate(zip(sample.values, sample.censored, strict=True)):
                if value or not cut:  # a failed run has no place
                    run = row, results.seeds[k]
                    self.places[run] = value, row + 0.25 - 0.36 * (k * _GOLDEN % 1)
                    look = (
                        {"symbol": "t2", "brush": theme.error}
                        if cut
                        else {"brush": hue_of(row, 190)}
                    )
                    spots.append({"pos": self.places[run], "data": run, **look})
            if figures.mean.low is not None and figures.mean.high is not None:
                ends = [figures.mean.low, figures.mean.high]
                self.widget.plot(ends, [row - 0.28] * 2, pen=pg.mkPen(theme.text, width=2))
            for figure, symbol, fill in (
                (figures.mean, "o", theme.text),
                (figures.p95, "d", theme.field),
            ):
                if figure.value is not None:
                    marks.append(
                        {"pos": (figure.value, row - 0.28), "symbol": symbol, "brush": fill}
                    )
        self.dots = pg.ScatterPlotItem(
            spots, size=9, pen=None, hoverable=True, hoverSize=13, tip=None
        )
        self.dots.sigClicked.connect(lambda _, points, __: pick(*points[0].data()))
        self._ring = pg.ScatterPlotItem(size=17, pen=pg.mkPen(theme.text, width=1.5), brush=None)
        self.widget.addItem(self._ring, ignoreBounds=True)
        self.widget.addItem(pg.ScatterPlotItem(marks, size=10, pen=theme.text))
        self.widget.addItem(self.dots)

    def mark(self, row: int, seed: int | None) -> None:
        place = None if seed is None else self.places.get((row, seed))
        self._ring.setData([] if place is None else [{"pos": place}])


class CurvesPlot:
    def __init__(self, results: Results) -> None:
        self._results, self.widget = results, _plot("Time, s")
        self.widget.setLabel("left", "Not yet left, %", color=colours().muted)
        self.widget.setToolTip(
            "The median of each variant, in the colour of its row. For the first and the chosen\n"
            "one, the band holds the middle 90% of the runs. Each ends where too few got that far."
        )
        self.widget.showGrid(y=True, alpha=0.25)

    def mark(self, banded: Sequence[int]) -> None:
        self.widget.clear()
        remaining = 100 - 100 * np.arange(SHARES + 1) / SHARES
        for row, variant in enumerate(self._results.variants if self._results.seeds else []):
            early, middle, late = self._results.band(variant)
            if row in banded and (known := np.isfinite(late)).any():
                edges = [pg.PlotCurveItem(edge[known], remaining[known]) for edge in (early, late)]
                self.widget.addItem(pg.FillBetweenItem(*edges, brush=hue_of(row, 60)))
            pen = pg.mkPen(hue_of(row), width=2.5 if row in banded else 1.2)
            self.widget.plot(np.r_[0, middle], np.r_[100, remaining], pen=pen, connect="finite")
