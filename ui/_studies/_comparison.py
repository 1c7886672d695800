"""A study's variants side by side."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtCore import QEvent, QTimer
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from swarm3d.scenario._schema import Scenario
from swarm3d.studies._measures import MEASURES, is_time
from swarm3d.studies._program import program
from swarm3d.studies._sweep import Sweep
from swarm3d.studies._warnings import alarms, cautions, counted
from swarm3d.studies._wording import seeds_text, title_of

from .._choosing import choose_to_save
from .._theme import colours, label
from . import _errand
from ._errand import Errand
from ._figures import FiguresTable
from ._form import in_the_windows_words
from ._plots import CurvesPlot, RunsPlot

POLL_MS = 100
_TALLEST = 8000  # pixels


class Comparison(QWidget):
    """A window of its own, so that it can lie beside or behind the run that is being watched."""

    def __init__(self, study: Sweep, watch: Callable[[Scenario], None]) -> None:
        super().__init__()
        self.study, self._results, self._watch = study, study._results, watch
        self.errand: Errand | None = None
        self._then: Callable[[Any], None] = watch
        results, self._theme = self._results, colours()
        self.setWindowTitle(f"Study: {results.plan.name}")
        self.measure, self.run = QComboBox(), QComboBox()
        for key in results.measures:
            self.measure.addItem(title_of(key), key)
        self.measure.setToolTip("What is compared")
        self.run.setToolTip("A run of the variant that is chosen in the table, the greatest first")
        self.run.setMinimumWidth(210)
        self.table, self.tabs = FiguresTable(), QTabWidget()
        # A plot's own wish is to be as large as it last was.
        self.tabs.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.tabs.setMinimumHeight(min(110 + 40 * max(len(results.variants), 3), _TALLEST))
        self.message = label("", "muted", wrap=True)
        self.watch, self.save = QPushButton("Watch this run"), QPushButton("Save report…")
        self.watch.setObjectName("primary")
        self.watch.setToolTip("Simulate this variant and seed again in the main window")
        self.save.setToolTip("All of this and more, as one HTML file")
        self._lay_out()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._follow)
        self.measure.currentIndexChanged.connect(self._fill)
        self.table.itemSelectionChanged.connect(self._list_runs)
        self.run.currentIndexChanged.connect(self._mark)
        self.watch.clicked.connect(self._watch_run)
        self.save.clicked.connect(self._save_report)
        self._fill()

    def _lay_out(self) -> None:
        results, column, top, bottom = (
            self._results,
            QVBoxLayout(self),
            QHBoxLayout(),
            QHBoxLayout(),
        )
        column.setContentsMargins(18, 14, 18, 14)
        column.setSpacing(8)
        top.addWidget(label(results.plan.name, "title", wrap=True), stretch=1)
        top.addWidget(self.measure)
        column.addLayout(top)
        made = f"{counted(len(results.runs), 'run')}, {seeds_text(results)}."
        column.addWidget(
            label(f"{made} Under each figure is its 95% confidence interval.", "muted")
        )
        self.warnings = [
            label(in_the_windows_words(" ".join(words)), "warning", wrap=True)
            for words in alarms(results)
        ]
        scroller, page = QScrollArea(), QWidget()
        middle = QVBoxLayout(page)
        middle.setContentsMargins(0, 0, 0, 0)
        for widget in (*self.warnings, self.table):
            middle.addWidget(widget)
        middle.addWidget(self.tabs, stretch=1)
        if notes := cautions(results, 0):
            middle.addWidget(label("\n".join(map(" ".join, notes)), "hint", wrap=True))
        scroller.setWidget(page)
        scroller.setWidgetResizable(True)
        column.addWidget(scroller, stretch=1)
        bottom.addWidget(self.run)
        bottom.addWidget(self.watch)
        bottom.addWidget(self.message, stretch=1)
        bottom.addWidget(self.save)
        column.addLayout(bottom)
        self.resize(940, 680)

    def changeEvent(self, event: QEvent | None) -> None:
        super().changeEvent(event)
        if self.isVisible() and colours() is not self._theme:
            self._theme = colours()
            QTimer.singleShot(0, self._fill)

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._timer.stop()
        if self.errand is not None:
            self.errand.close()
        super().closeEvent(event)

    def pick(self, row: int, seed: int) -> None:
        self.table.selectRow(row)
        self.run.setCurrentIndex(self.run.findData(str(seed)))

    @property
    def _seed(self) -> int | None:
        return None if self.run.currentIndex() < 0 else int(self.run.currentData())

    def _fill(self) -> None:
        results, key, tab = self._results, self.measure.currentData(), self.tabs.currentIndex()
        row = self.table.currentRow()
        while (old := self.tabs.widget(0)) is not None:
            self.tabs.removeTab(0)
            old.deleteLater()
        self.dots, self.curves = RunsPlot(results, key, self.pick), None
        self.tabs.addTab(self.dots.widget, "Every run")
        if is_time(results.measure):
            self.curves = CurvesPlot(results)
            self.tabs.addTab(self.curves.widget, "Curves")
        self.tabs.setCurrentIndex(max(tab, 0))
        self.table.fill(results, key)
        self.table.selectRow(min(1, len(results.variants) - 1) if row < 0 else row)
        self._list_runs()

    def _list_runs(self) -> None:
        results, key, row = (
            self._results,
            self.measure.currentData(),
            max(self.table.currentRow(), 0),
        )
        sample, runs = results.sample(results.variants[row], key), results.of(results.variants[row])
        self.run.clear()
        for k in np.lexsort((-sample.values, ~sample.censored)):
            words = f"{sample.values[k]:,.{MEASURES[key].decimals}f} {MEASURES[key].unit}".strip()
            if sample.censored[k]:
                words = "failed" if runs[k]["status"] == "failed" else "did not finish"
            # As text, since a seed may be too large for Qt's integers.
            self.run.addItem(f"Seed {results.seeds[k]}: {words}", str(results.seeds[k]))
        if self.curves is not None:
            self.curves.mark([0, row])
        self._mark()

    def _mark(self) -> None:
        row, seed = max(self.table.currentRow(), 0), self._seed
        self.dots.mark(row, seed)
        if not self._timer.isActive():
            run = (
                None
                if seed is None
                else self._results.runs.get((self._results.variants[row].key, seed))
            )
            self.message.setText(self._results.trouble(run) if run else "")
            self.watch.setEnabled(seed is not None)

    def _watch_run(self) -> None:
        variant = self._results.variants[self.table.currentRow()]
        self._begin(self._show_run, _errand.scenario_of, variant.label, self._seed)

    def _show_run(self, scenario: Scenario) -> None:
        if (maker := self._results.plan.program) != program():
            self.message.setText(f"The study was made by {maker}, so this run may differ.")
        self._watch(scenario)

    def _save_report(self) -> None:
        suggested = self.study.path / "report.html"
        if (
            out := choose_to_save(self, "Save report", suggested, "Reports (*.html *.htm)")
        ) is not None:
            self.save_report(out)

    def save_report(self, out: Path) -> None:
        self._begin(self.message.setText, _errand.report, out)

    def _begin(self, then: Callable[[Any], None], work: Callable[..., Any], *args: Any) -> None:
        self.errand, self._then = Errand(work, self.study, *args), then
        self._timer.start(POLL_MS)
        self._follow()

    def _follow(self) -> None:
        assert self.errand is not None
        status = self.errand.status
        self.save.setEnabled(not status.busy)
        self.watch.setEnabled(not status.busy and self._seed is not None)
        self.message.setText(f"{status.stage}…" if status.busy else status.problem)
        if not status.busy:
            self._timer.stop()
            if status.value is not None:
                self._then(status.value)
