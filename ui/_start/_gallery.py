"""The examples, as cards with pictures in as many columns as fit."""

from collections.abc import Callable
from functools import cached_property, partial

import tomlkit
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QPainter, QPaintEvent, QPixmap, QResizeEvent
from PyQt6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from swarm3d.worlds._examples import example_names, example_path, example_summary

from .._theme import label

FIRST = ("building", "stadium", "fire", "herd", "search", "vortex", "overwatch", "crossing")
NARROWEST, GAP, WORDS = 235, 16, 92  # pixels; the last is the height of a card's text
ROUNDING = 7


class Card(QPushButton):
    def __init__(self, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        path, summary = example_path(name), example_summary(name)
        self._file = path.with_suffix(".webp")
        self._fitted = QPixmap()
        self.setObjectName("card")
        self.setAccessibleName(name)
        self.setToolTip(f"{summary}\nOn the command line: swarm3d view {name}")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._words = QVBoxLayout(self)
        self._words.setSpacing(1)
        title = label(str(tomlkit.loads(path.read_text("utf-8")).get("name", name)), "strong")
        for stretch, text in enumerate((title, label(summary, "hint", wrap=True))):
            text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._words.addWidget(text, stretch)

    @cached_property
    def picture(self) -> QPixmap:
        return QPixmap(str(self._file))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._words.setContentsMargins(12, self.height() - WORDS + 9, 10, 6)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if self.picture.isNull():
            return
        ratio = self.devicePixelRatioF()
        if self._fitted.width() != (width := round(self.width() * ratio)):
            smooth = Qt.TransformationMode.SmoothTransformation
            self._fitted = self.picture.scaledToWidth(width, smooth)
            self._fitted.setDevicePixelRatio(ratio)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QBrush(self._fitted))
            painter.setClipRect(0, 0, self.width(), self.height() - WORDS)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, 0), ROUNDING, ROUNDING)


class Gallery(QWidget):
    def __init__(self, open_example: Callable[[str], None]) -> None:
        super().__init__()
        known = example_names()
        names = dict.fromkeys([*(name for name in FIRST if name in known), *known])
        self.cards = {name: Card(name, self) for name in names}
        for name, card in self.cards.items():
            card.clicked.connect(partial(open_example, name))
        self.setMinimumWidth(NARROWEST)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        columns = max(1, (self.width() + GAP) // (NARROWEST + GAP))
        width = (self.width() + GAP) // columns - GAP
        height = width * 9 // 16 + WORDS
        for place, card in enumerate(self.cards.values()):
            row, column = divmod(place, columns)
            card.setGeometry(column * (width + GAP), row * (height + GAP), width, height)
        self.setMinimumHeight(-(-len(self.cards) // columns) * (height + GAP))
