"""As many charts side by side as there is room for."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QHideEvent, QResizeEvent, QShowEvent
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from .._player import Player, Snapshot
from .._theme import label
from ._plot import Plot

LEAST_WIDTH = 205  # pixels, of a chart
MOST = 5


class PlotsPanel(QWidget):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self._player, self._snapshot = player, Snapshot()
        self._titles: list[str] = []
        self.plots: list[Plot] = []
        self.hint = label("Plots appear here once the run has begun.", "muted")
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 2, 8, 2)
        self._row.setSpacing(8)
        self._row.addWidget(self.hint)
        # The view must not jump when the charts come.
        self.setMinimumHeight(100)

    def sizeHint(self) -> QSize:
        return QSize(600, 128)

    def show_snapshot(self, now: Snapshot) -> None:
        before, self._snapshot = self._snapshot, now
        if not self.isVisible():
            return
        if now.curves is not before.curves:
            self._draw()
        elif now.moment is not None:
            for plot in self.plots:
                plot.show_time(now.moment.time)

    def showEvent(self, event: QShowEvent | None) -> None:
        self._player.plot(True)
        self._draw()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self._player.plot(False)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._draw()

    def _draw(self) -> None:
        now = self._snapshot
        charts = {chart.title: chart for chart in now.curves or ()}
        count = min(len(charts), max(self.width() // LEAST_WIDTH, 1), MOST)
        self.hint.setVisible(not count)
        if charts and list(charts) != self._titles:
            self._titles = list(charts)
            for place, plot in enumerate(self.plots):
                plot.offer(self._titles, self._titles[place % len(charts)])
        while len(self.plots) < count:
            self._add_plot()
        for place, plot in enumerate(self.plots):
            plot.setVisible(place < count)
            if place < count and now.extent is not None and now.moment is not None:
                chart = charts[plot.choice.currentText()]
                self._row.setStretchFactor(plot, 8 if any(chart.lines) else 5)
                plot.show_chart(chart, now.extent.horizon)
                plot.show_time(now.moment.time)

    def _add_plot(self) -> None:
        plot = Plot()
        plot.offer(self._titles, self._titles[len(self.plots)])
        plot.sought.connect(self._player.seek)
        plot.choice.currentIndexChanged.connect(self._draw)
        self.plots.append(plot)
        self._row.addWidget(plot)
