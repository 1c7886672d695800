"""Small controls of the study's form."""

import math
from collections.abc import Sequence

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from .._theme import label

_WIDTH, _LINE, _MOST_LINES = 560, 26, 4


class Ticks(QListWidget):
    """Names to tick, side by side."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setToolTip(tip)
        self.boxes: dict[str, QListWidgetItem] = {}

    def offer(self, names: Sequence[str]) -> None:
        """Those that were ticked stay so."""
        if list(names) == list(self.boxes):
            return
        ticked, blocked = self.ticked(), self.blockSignals(True)
        self.clear()
        self.boxes = {name: QListWidgetItem(name, self) for name in names}
        widest = min(max(map(self.fontMetrics().horizontalAdvance, names), default=0) + 38, _WIDTH)
        for name, box in self.boxes.items():
            box.setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)
            # A few lie close together, and many in columns.
            width = self.fontMetrics().horizontalAdvance(name) + 38 if len(names) < 6 else widest
            box.setSizeHint(QSize(min(width, _WIDTH), _LINE))
        across = sum(box.sizeHint().width() for box in self.boxes.values())
        lines = 1 if across <= _WIDTH else math.ceil(len(names) / (_WIDTH // widest))
        self.setFixedHeight(_LINE * min(lines, _MOST_LINES) + 8)
        self.blockSignals(blocked)

    def ticked(self) -> list[str]:
        return [
            name for name, box in self.boxes.items() if box.checkState() == Qt.CheckState.Checked
        ]


def text_field(example: str, tip: str) -> QLineEdit:
    line = QLineEdit()
    line.setPlaceholderText(example)
    line.setToolTip(tip)
    return line


def heading(text: str) -> QWidget:
    words = label(text, "heading")
    words.setContentsMargins(0, 10, 0, 0)
    return words


def beside(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(10)
    for widget in widgets:
        row.addWidget(widget)
    return row
