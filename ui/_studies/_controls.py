"""Small controls of the study's form."""

import math
from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from .._theme import label


class Ticks(QListWidget):
    """Names to tick, side by side."""

    def __init__(self, names: Sequence[str], tip: str) -> None:
        super().__init__()
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setToolTip(tip)
        self.boxes = {name: QListWidgetItem(f"{name}  ", self) for name in names}
        for box in self.boxes.values():
            box.setCheckState(Qt.CheckState.Unchecked)
        lines = math.ceil(sum(len(name) + 6 for name in names) / 70)
        self.setFixedHeight(27 * min(max(lines, 1), 4) + 6)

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
    for widget in widgets:
        row.addWidget(widget)
    return row
