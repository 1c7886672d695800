"""The start page."""

import re
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from .._banners import ProgressBanner
from .._recordings import kept_recordings
from .._theme import application_icon, icon, label
from ._file_list import Entry, FileList
from ._gallery import Gallery
from ._recent import is_there, recent_files

SIDEBAR = 300
DROP = "Drop a building here\nIFC, DXF, glTF, OBJ, STL and others,\nor a scenario or a saved run"


class Welcome(QFrame):
    def __init__(
        self,
        *,
        open_example: Callable[[str], None],
        open_file: Callable[[Path], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__()
        self.progress, self._gallery = ProgressBanner(cancel), Gallery(open_example)
        self.examples = self._gallery.cards
        self.open = _button("Open…", "A building, a scenario or a saved run (Ctrl+O)")
        self.new = _button("Start from an empty floor", "Draw the walls yourself (Ctrl+N)")
        self.back = _button(" Back to what is open", "Leave the start page")
        self.open.setObjectName("primary")
        self.back.setIcon(icon("mdi6.arrow-left"))
        self.back.hide()
        self.recent = FileList("RECENT", open_file)
        self.recordings = FileList("RECORDED RUNS", open_file)
        whole, right = QHBoxLayout(self), QVBoxLayout()
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(0)
        whole.addWidget(self._sidebar())
        whole.addLayout(right, stretch=1)
        right.addWidget(self._examples(), stretch=1)
        right.addWidget(self.progress)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that no button starts out ringed

    def _sidebar(self) -> QWidget:
        side, brand, mark, zone = QFrame(), QHBoxLayout(), QLabel(), label(DROP, "dropzone")
        side.setObjectName("sidebar")
        mark.setPixmap(application_icon().pixmap(44))
        zone.setAlignment(Qt.AlignmentFlag.AlignCenter)
        brand.addWidget(mark)
        brand.addWidget(label("swarm3d", "brand"), stretch=1)
        column = QVBoxLayout(side)
        column.setContentsMargins(22, 24, 18, 16)
        column.setSpacing(8)
        column.addLayout(brand)
        column.addWidget(label("Crowds and robot swarms in real buildings", "hint", wrap=True))
        column.addSpacing(12)
        for part in (self.back, self.open, self.new, zone, self.recent, self.recordings):
            column.addWidget(part)
        column.addStretch()
        area = _scrolling(side)
        area.setFixedWidth(SIDEBAR)
        return area

    def _examples(self) -> QWidget:
        page = QFrame()
        page.setObjectName("welcome")
        column = QVBoxLayout(page)
        column.setContentsMargins(28, 24, 24, 8)
        column.setSpacing(2)
        column.addWidget(label("Examples", "title"))
        column.addWidget(label("Each one runs as you watch, and is yours to change.", "muted"))
        column.addSpacing(12)
        column.addWidget(self._gallery, stretch=1)
        area = _scrolling(page)
        # A bar that came and went would change the cards' size, and so the need for it.
        area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        return area

    def showEvent(self, event: QShowEvent | None) -> None:
        self.list_files()
        self.setFocus()

    def list_files(self) -> None:
        self.recent.show_entries([_recent(path) for path in recent_files()])
        self.recordings.show_entries([_recording(path) for path in kept_recordings()])


def _recent(path: Path) -> Entry:
    return Entry(path, path.name, str(path.parent) if is_there(path) else "Not found")


def _recording(folder: Path) -> Entry:
    if parts := re.fullmatch(r"([\d-]+)_(\d\d)\.(\d\d)\.\d\d_(.+)", folder.name):
        day, hour, minute, name = parts.groups()
        return Entry(folder, name.replace("_", " ").capitalize(), f"{day} at {hour}:{minute}")
    return Entry(folder, folder.name, "")


def _button(text: str, tip: str) -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tip)
    button.setMinimumHeight(36)
    return button


def _scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area
