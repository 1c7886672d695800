"""A headed list of files on the start page, each opened by one click."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from .._theme import label, tip

WIDTH = 232  # pixels of text


class Entry(NamedTuple):
    path: Path
    title: str
    detail: str


class FileList(QWidget):
    def __init__(self, heading: str, open_file: Callable[[Path], None]) -> None:
        super().__init__()
        self._open, self._entries = open_file, list[Entry]()
        self.buttons: dict[Path, QPushButton] = {}
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 14, 0, 0)
        self._column.setSpacing(2)
        self._column.addWidget(label(heading, "heading"))
        self._column.addSpacing(2)
        self.hide()

    def show_entries(self, entries: Sequence[Entry]) -> None:
        if entries == self._entries:
            return
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self._entries = list(entries)
        self.buttons = {entry.path: self._button(entry) for entry in entries}
        self.setVisible(bool(entries))

    def _button(self, entry: Entry) -> QPushButton:
        button = QPushButton()
        button.setObjectName("entry")
        button.setAccessibleName(entry.title)
        button.setToolTip(tip(str(entry.path)))
        button.setCursor(Qt.CursorShape.PointingHandCursor)
        button.setFixedHeight(44)
        button.clicked.connect(partial(self._open, entry.path))
        lines = QVBoxLayout(button)
        lines.setContentsMargins(8, 3, 4, 3)
        lines.setSpacing(0)
        for text, look in ((entry.title, ""), (entry.detail, "hint")):
            short = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, WIDTH)
            lines.addWidget(label(" ".join(short.split()), look))
        self._column.addWidget(button)
        return button
