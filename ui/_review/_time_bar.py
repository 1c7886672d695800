"""The timeline: what there is of a run, where one is in it, and marks for what happened."""

from collections.abc import Sequence
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PyQt6.QtWidgets import QToolTip, QWidget

from .._theme import Tone, colours
from .._wording import as_tooltip, clock

MARGIN = 8  # pixels
SNAP = 5
GROOVE_Y = 16
TIP = "Click or drag to go to a time. Diamonds above are events, and triangles below findings."


class Mark(NamedTuple):
    time: float
    words: str
    tone: Tone
    is_event: bool


class TimeBar(QWidget):
    sought = pyqtSignal(float, arguments=["time"])

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Time")
        self.setToolTip(TIP)
        self.setMinimumSize(60, 2 * GROOVE_Y)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.marks: Sequence[Mark] = ()
        self._time = self._newest = 0.0
        self._horizon = 1.0
        self._dragging = False

    def show_time(self, time: float, newest: float, horizon: float) -> None:
        before = self._places()
        self._newest = newest
        if not self._dragging:  # the axis must not change under the hand
            self._time, self._horizon = time, horizon
        if self._places() != before:
            self.update()

    def show_marks(self, marks: Sequence[Mark]) -> None:
        self.marks = marks
        self.update()

    def x_of(self, time: float) -> float:
        return MARGIN + min(time / self._horizon, 1.0) * (self.width() - 2 * MARGIN)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = [f"{clock(m.time)}  {m.words}" for m in self._marks_at(event.pos().x())[:8]]
            QToolTip.showText(event.globalPos(), as_tooltip("\n".join(lines) or TIP), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event is not None and event.button() == Qt.MouseButton.LeftButton:
            self._dragging, place = True, event.position()
            on_a_mark = self._marks_at(place.x()) if abs(place.y() - GROOVE_Y) > 4 else []
            self._seek(on_a_mark[0].time if on_a_mark else self._time_at(place.x()))

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is not None and self._dragging:
            self._seek(self._time_at(event.position().x()))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._dragging = False

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme, painter, on = colours(), QPainter(self), self.isEnabled()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for time, colour in (
            (self._horizon, theme.border),
            (self._newest, theme.faint),
            (self._time, theme.accent),
        ):
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(QRectF(MARGIN, GROOVE_Y - 2, self.x_of(time) - MARGIN, 4), 2, 2)
        shown = {(round(self.x_of(m.time)), m.is_event): m for m in self._within_horizon()}
        for (x, is_event), mark in shown.items():
            corners = (
                [(0, -15), (4, -11), (0, -7), (-4, -11)]
                if is_event
                else [(0, 7), (4, 14), (-4, 14)]
            )
            painter.setBrush(QColor(getattr(theme, mark.tone)))
            painter.drawPolygon(QPolygonF([QPointF(x + a, GROOVE_Y + b) for a, b in corners]))
        painter.setBrush(QColor(theme.handle if on else theme.disabled))
        painter.drawEllipse(QPointF(self.x_of(self._time), GROOVE_Y), 6.5, 6.5)
        painter.end()

    def _places(self) -> tuple[float, ...]:
        return round(self.x_of(self._time)), round(self.x_of(self._newest)), self._horizon

    def _time_at(self, x: float) -> float:
        return max((x - MARGIN) / (self.width() - 2 * MARGIN), 0.0) * self._horizon

    def _within_horizon(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.time <= self._horizon + 1e-6]

    def _marks_at(self, x: float) -> list[Mark]:
        near = [mark for mark in self._within_horizon() if abs(self.x_of(mark.time) - x) <= SNAP]
        return sorted(near, key=lambda mark: abs(self.x_of(mark.time) - x))

    def _seek(self, time: float) -> None:
        self._time = min(time, self._newest)
        self.update()
        self.sought.emit(time)
