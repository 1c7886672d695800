"""Pieces that the docks share."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QGridLayout,
    QLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from .._theme import label

MARGINS = (12, 10, 12, 10)


def column(widget: QWidget | None = None, spacing: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout() if widget is None else QVBoxLayout(widget)
    layout.setContentsMargins(*MARGINS)
    layout.setSpacing(spacing)
    return layout


def scrolling(layout: QLayout) -> QScrollArea:
    content, area = QWidget(), QScrollArea()
    content.setLayout(layout)
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    return area


def bar() -> QProgressBar:
    bar = QProgressBar()
    bar.setTextVisible(False)
    return bar


def fill(bar: QProgressBar, part: float, whole: float) -> None:
    # setValue would repaint at once, and with it compose the whole window, for each bar.
    value = int(100 * part // max(whole, 1))
    if value != bar.value():
        bar.setUpdatesEnabled(False)
        bar.setValue(value)
        bar.setUpdatesEnabled(True)


class JobProgress(QWidget):
    """Hidden unless its job is busy."""

    def __init__(self, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.stage, self._bar, self.cancel = (
            label(look="muted", wrap=True),
            bar(),
            QPushButton("Cancel"),
        )
        self.cancel.setToolTip("Stop this. The run stays as it is.")
        self.cancel.clicked.connect(lambda: cancel())
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setVerticalSpacing(2)
        layout.addWidget(self.stage, 0, 0)
        layout.addWidget(self._bar, 1, 0)
        layout.addWidget(self.cancel, 0, 1, 2, 1)
        self.hide()

    def show_progress(self, busy: tuple[str, float | None] | None) -> None:
        self.setVisible(busy is not None)
        if busy is not None:
            self.stage.setText(f"{busy[0]}…")
            fill(self._bar, busy[1] or 0, 1)
