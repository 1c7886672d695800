"""A drawing of the building beside a person: from the side, from above and close up."""

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPen, QTransform
from PyQt6.QtWidgets import QWidget

from swarm3d._arrays import Floats

from .._scenery import PERSON_HEIGHT
from .._theme import colours
from ._outlines import Outlines
from ._survey import NEAR_WIDTH, metres

SPECK = 14  # pixels; anything smaller gets a ring round it
GAP = 8  # pixels between the panes
ASIDE = 1.0  # m from the figure to the building
# A person 1.72 m tall, as strokes with round ends: width, then x and z of both ends.
FIGURE = (
    (0.23, 0.0, 1.605, 0.0, 1.6),
    (0.09, 0.0, 1.5, 0.0, 1.4),
    (0.31, 0.0, 1.29, 0.0, 0.95),
    (0.1, -0.13, 1.39, 0.13, 1.39),
    (0.095, -0.19, 1.37, -0.27, 0.82),
    (0.095, 0.19, 1.37, 0.27, 0.82),
    (0.135, -0.085, 0.9, -0.11, 0.0675),
    (0.135, 0.085, 0.9, 0.11, 0.0675),
)
CENTRED = Qt.AlignmentFlag.AlignCenter


class ScalePicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(480, 420)
        self._outlines: Outlines | None = None
        self._lines: list[list[QLineF]] = []
        self._level, self._floored = 0.0, False

    def show_building(self, outlines: Outlines | None) -> None:
        self._outlines = outlines
        if outlines is not None:
            self._lines = [_lines(each) for each in (outlines.side, outlines.plan, outlines.near)]
        self.update()

    def stand_at(self, level: float, *, floored: bool) -> None:
        """`level` is in metres over the building's lowest point. `floored` draws a floor there."""
        self._level, self._floored = level, floored
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        width, upper = self.width(), round(self.height() * 0.52)
        half, lower = (width - GAP) / 2, self.height() - upper - GAP
        panes = {
            "FROM THE SIDE": (QRectF(0, 0, width, upper), self._side),
            "FROM ABOVE": (QRectF(0, upper + GAP, half, lower), self._plan),
            "CLOSE UP": (QRectF(half + GAP, upper + GAP, half, lower), self._near),
        }
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            font = painter.font()
            font.setPixelSize(11)
            font.setBold(True)
            painter.setFont(font)
            for title, (pane, draw) in panes.items():
                painter.setClipRect(pane)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colours().field))
                painter.drawRoundedRect(pane, 6, 6)
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(QColor(colours().muted))
                painter.drawText(pane.topLeft() + QPointF(10, 18), title)
                painter.setClipRect(pane.adjusted(0, 24, 0, 0))
                if self._outlines is not None:
                    draw(painter, pane, self._outlines)

    def _side(self, painter: QPainter, pane: QRectF, outlines: Outlines) -> None:
        length, _, height = outlines.size
        stand = -max(ASIDE, max(length, 2 * height) / 25)
        whole = QRectF(0, 0, length, max(height, length * 1e-6))
        figure = QRectF(stand - 0.35, self._level, 0.7, PERSON_HEIGHT)
        placing = _fitted(whole.united(figure), pane.adjusted(34, 44, -74, -40))
        self._elevation(painter, pane, placing, self._lines[0], stand)
        box = placing.mapRect(whole)
        _measure(painter, box, metres(length), metres(height))
        if max(box.width(), box.height()) < SPECK:
            _ring(painter, box.center(), colours().warning)

    def _plan(self, painter: QPainter, pane: QRectF, outlines: Outlines) -> None:
        length, depth, _ = outlines.size
        whole = QRectF(0, 0, length, depth)
        placing = _fitted(whole, pane.adjusted(16, 32, -66, -36))
        _draw(painter, placing, self._lines[1])
        _measure(painter, placing.mapRect(whole), metres(length), metres(depth))

    def _near(self, painter: QPainter, pane: QRectF, outlines: Outlines) -> None:
        length, _, height = outlines.size
        room = pane.adjusted(12, 32, 0, -16)
        if (largest := max(length, height)) < ASIDE / 2:  # it lies at the figure's foot
            across, stand = max(2 * largest, 0.1) + 0.2, -0.2
            shown = QRectF(-0.2, 0, across, across * room.height() / room.width())
        else:
            across, stand = NEAR_WIDTH * 0.6, outlines.foot - ASIDE
            shown = QRectF(stand - 0.6, self._level, across, across * room.height() / room.width())
        self._elevation(painter, pane, _fitted(shown, room), self._lines[2], stand)

    def _elevation(
        self, painter: QPainter, pane: QRectF, placing: QTransform, lines: list[QLineF], x: float
    ) -> None:
        feet, theme = placing.map(QPointF(x, self._level)), colours()
        ground = QPen(QColor(theme.good), 2) if self._floored else QPen(QColor(theme.border), 1)
        painter.setPen(ground)
        painter.drawLine(QLineF(pane.left(), feet.y(), pane.right(), feet.y()))
        _draw(painter, placing, lines)
        painter.setTransform(QTransform.fromTranslate(x, self._level) * placing)
        for width, *ends in FIGURE:
            painter.setPen(QPen(QColor(theme.accent), width, cap=Qt.PenCapStyle.RoundCap))
            painter.drawLine(QLineF(*ends))
        painter.resetTransform()
        tall = PERSON_HEIGHT * placing.m11()
        if tall < SPECK:
            _ring(painter, feet - QPointF(0, tall / 2), theme.accent)
        painter.setPen(QColor(theme.accent))
        over = QRectF(feet.x() - 30, feet.y() - max(tall, SPECK + 4) - 18, 60, 16)
        painter.drawText(over, CENTRED, metres(PERSON_HEIGHT))


def _lines(ends: Floats) -> list[QLineF]:
    return [QLineF(*line) for line in ends.reshape(-1, 4).tolist()]


def _fitted(shown: QRectF, room: QRectF) -> QTransform:
    """From metres, which run up, to the middle of the room."""
    zoom = 1 / max(shown.width() / room.width(), shown.height() / room.height(), 1e-12)
    middle, there = shown.center(), room.center()
    return QTransform(
        zoom, 0, 0, -zoom, there.x() - zoom * middle.x(), there.y() + zoom * middle.y()
    )


def _draw(painter: QPainter, placing: QTransform, lines: list[QLineF]) -> None:
    ink = QColor(colours().text)
    ink.setAlpha(170 if len(lines) < 500 else 90)  # or a detailed model would be one blot
    painter.setPen(QPen(ink, 0))
    painter.setTransform(placing)
    if lines:
        painter.drawLines(*lines)
    painter.resetTransform()


def _measure(painter: QPainter, box: QRectF, across: str, up: str) -> None:
    painter.setPen(QColor(colours().muted))
    under, beside = box.bottom() + 14, box.right() + 14
    painter.drawLine(QLineF(box.left(), under, box.right(), under))
    painter.drawLine(QLineF(beside, box.top(), beside, box.bottom()))
    for x, y in ((box.left(), box.top()), (box.right(), box.bottom())):
        painter.drawLine(QLineF(x, under - 3, x, under + 3))
        painter.drawLine(QLineF(beside - 3, y, beside + 3, y))
    painter.setPen(QColor(colours().text))
    painter.drawText(QRectF(box.center().x() - 60, under + 3, 120, 16), CENTRED, across)
    painter.drawText(QPointF(beside + 6, box.center().y() + 4), up)


def _ring(painter: QPainter, middle: QPointF, colour: str) -> None:
    painter.setPen(QPen(QColor(colour), 1.5))
    painter.drawEllipse(middle, SPECK * 0.75, SPECK * 0.75)
