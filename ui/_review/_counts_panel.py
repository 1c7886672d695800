"""What is open, how many people and robots there are, who left where, and the result."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QProgressBar, QVBoxLayout, QWidget

from .._document import Document
from .._moment import Moment
from .._theme import label
from .._wording import clock, cut_off, fell_short, outcome, violations
from ._parts import bar, column, fill, scrolling


class CountsPanel(QWidget):
    """For one document; the window makes another for the next."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._cast, stage = document.scenery.cast, document.scenery.stage
        self.time, self.inside, self.left = (label(look="figure") for _ in range(3))
        self.robots, self.arrived = (label(look="figure") for _ in range(2))
        self.complete = label(look="complete", wrap=True)
        self.incomplete = label(look="incomplete", wrap=True)
        self.violations = label(look="incomplete", wrap=True)
        self.awaited = label(look="muted")
        for result in (self.awaited, self.complete, self.incomplete, self.violations):
            result.hide()
        self.by_sink: dict[str, tuple[QLabel, QProgressBar]] = {}
        sinks = list(stage.sinks[len(stage.exits) :])
        self._share_left = bar()

        layout = column(spacing=0)
        layout.addWidget(label(document.name, "title", wrap=True))
        layout.addWidget(label(document.description, "muted", wrap=True))
        layout.addSpacing(12)
        details = QVBoxLayout()
        details.setSpacing(8)
        if document.timeline is not None:
            layout.addLayout(self._figures(bool(sinks)))
            layout.addSpacing(16)
            for heading, names in (("LEFT BY EXIT", document.scenery.exits), ("ARRIVED AT", sinks)):
                if names:
                    details.addWidget(label(heading, "heading"))
                    details.addLayout(self._sink_rows(list(names)))
                    details.addSpacing(8)
        elif document.unready:
            details.addWidget(label(document.unready, "remark", wrap=True))
        if document.notes:
            details.addWidget(label("NOTES", "heading"))
        for note in document.notes:
            details.addWidget(label(note, "muted", wrap=True))
        details.addStretch()
        layout.addLayout(details, stretch=1)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(scrolling(layout))

    def show_moment(self, moment: Moment) -> None:
        self.time.setText(clock(moment.time))
        self.inside.setText(f"{moment.inside:,}")
        self.left.setText(f"{moment.left:,}")
        self.robots.setText(f"{moment.robots:,}")
        self.arrived.setText(f"{moment.arrived:,}")
        if self._cast.has_people:
            fill(self._share_left, moment.left, moment.awaited + moment.inside + moment.left)
        else:
            fill(self._share_left, moment.arrived, moment.robots + moment.arrived)
        busiest = max(moment.by_sink.values(), default=0)
        for name, (count, share) in self.by_sink.items():
            count.setText(f"{moment.by_sink[name]:,}")
            fill(share, moment.by_sink[name], busiest)
        ending, short = outcome(moment, self._cast), fell_short(moment)
        for result, text in (
            (self.awaited, f"{moment.awaited:,} yet to enter" * bool(moment.awaited)),
            (self.complete, "" if short else ending),
            (self.incomplete, ending if short else ""),
            (self.violations, " ".join(filter(None, [cut_off(moment), violations(moment)]))),
        ):
            result.setText(text)
            result.setVisible(bool(text))

    def _figures(self, has_sinks: bool) -> QVBoxLayout:
        rows = []
        if self._cast.has_people:
            rows.append({"INSIDE": self.inside, "HAVE LEFT": self.left})
        if self._cast.has_robots:
            rows.append({"ROBOTS": self.robots} | ({"ARRIVED": self.arrived} if has_sinks else {}))
        grid = QGridLayout()
        grid.setVerticalSpacing(2)
        grid.addWidget(label("TIME", "heading"), 0, 0)
        grid.addWidget(self.time, 1, 0)
        for row, figures in enumerate(rows):
            for place, (name, figure) in enumerate(figures.items(), 0 if row else 1):
                grid.addWidget(label(name, "heading"), 2 * row, place)
                grid.addWidget(figure, 2 * row + 1, place)
        for place, stretch in enumerate((6, 5, 5)):
            grid.setColumnStretch(place, stretch)
        layout = QVBoxLayout()
        layout.setSpacing(8)
        layout.addLayout(grid)
        if self._cast.has_people or has_sinks:
            layout.addWidget(self._share_left)
        for result in (self.awaited, self.complete, self.incomplete, self.violations):
            layout.addWidget(result)
        return layout

    def _sink_rows(self, names: list[str]) -> QGridLayout:
        grid = QGridLayout()
        grid.setSpacing(4)
        grid.setColumnStretch(0, 1)
        for row, name in enumerate(names):
            count, share = self.by_sink[name] = label(), bar()
            count.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            count.setFixedWidth(50)
            share.setFixedWidth(84)
            grid.addWidget(label(name, wrap=True), row, 0)
            grid.addWidget(share, row, 1)
            grid.addWidget(count, row, 2)
        return grid
