"""Works the real window with the mouse and the keys, and films that with a pointer drawn in."""

from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw
from PyQt6 import QtTest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QImage, QPainter
from PyQt6.QtWidgets import QDialog, QWidget

from swarm3d.ui._window import Window

QTest: Any = QtTest.QTest  # its stubs take static methods for others
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
FPS = 10
PATIENCE = 600  # s
ARROW = np.array([(0, 0), (0, 24), (6, 19), (10, 28), (14, 26), (10, 17), (17, 17)])


class Demonstrator:
    def __init__(self, window: Window) -> None:
        self.window, self.filming = window, False
        self.frames: list[Image.Image] = []
        self._pointer = np.array([window.width(), window.height()]) * 0.6

    def until(self, condition: Callable[[], object]) -> None:
        deadline = monotonic() + PATIENCE
        while not condition():
            if (problem := self.window.shown.problem) or monotonic() > deadline:
                raise SystemExit(problem.message if problem else "The window did not answer.")
            QTest.qWait(10)

    def settle(self) -> None:
        """Wait until the view shows the scenario as it now stands, in every detail."""

        def settled() -> bool:
            now = self.window.shown
            if now.document is None or now.loading is not None:
                return False
            version = now.document.version
            return version is None or version.revision == version.draft.revision

        self.until(settled)
        self.until(lambda: self.window.viewport.polished)

    def picture(self) -> Image.Image:
        screen = self.window.grab()
        with QPainter(screen) as painter:
            for dialog in self.window.findChildren(QDialog):
                if dialog.isVisible():
                    painter.setOpacity(0.55)
                    painter.fillRect(screen.rect(), Qt.GlobalColor.black)
                    painter.setOpacity(1)
                    painter.drawPixmap(self._corner_of(dialog), dialog.grab())
        image = screen.toImage().convertToFormat(QImage.Format.Format_RGB888)
        bits = image.constBits()
        assert bits is not None
        data, size = bits.asstring(image.sizeInBytes()), (image.width(), image.height())
        return Image.frombytes("RGB", size, data, "raw", "RGB", image.bytesPerLine())

    def keep(self, out: Path) -> None:
        QTest.qWait(300)
        self.picture().save(out, quality=85, method=6)
        print(f"{out.name}: {out.stat().st_size / 1000:.0f} kB", flush=True)

    def hold(self, seconds: float = 1 / FPS) -> None:
        QTest.qWait(10)
        if self.filming:
            image = self.picture()
            outline = [tuple(corner) for corner in ARROW + self._pointer]
            ImageDraw.Draw(image).polygon(outline, "white", "black")
            self.frames += [image] * round(seconds * FPS)

    def press(self, widget: QWidget | None) -> None:
        assert widget is not None
        self._glide(widget, widget.rect().center())
        QTest.mouseClick(widget, LEFT)
        self.hold(0.3)

    def click(self, point: ArrayLike) -> None:
        self.drag(point, point)

    def drag(self, start: ArrayLike, end: ArrayLike) -> None:
        surface, first, last = self.window.viewport.surface, self._seen(start), self._seen(end)
        self._glide(surface, first)
        QTest.mousePress(surface, LEFT, PLAIN, first)
        for share in np.linspace(0.2, 1, 7) if first != last else ():
            QTest.mouseMove(surface, place := first + (last - first) * float(share))
            self._pointer = self._in_window(surface, place)
            self.hold()
        QTest.mouseRelease(surface, LEFT, PLAIN, last)
        self.settle()
        self.hold(0.6)

    def run_to(self, time: float) -> None:
        """By steps, so that the film is the same on a slow machine."""
        while (moment := self.window.shown.moment) and moment.time < time - 1e-6:
            if moment.summary is not None:
                break
            self.window.player.step()
            self.until(lambda: (now := self.window.shown.moment) and now.time > moment.time)

    def _seen(self, point: ArrayLike) -> QPoint:
        shot = self.window.viewport.shot
        assert shot is not None
        x, y = shot.project(np.atleast_2d(point) - shot.scenery.centre)[0][0]
        return QPoint(round(x / shot.scale), round((shot.size[1] - y) / shot.scale))

    def _glide(self, widget: QWidget, place: QPoint) -> None:
        for pointer in np.linspace(self._pointer, self._in_window(widget, place), 5)[1:]:
            self._pointer = pointer
            self.hold()

    def _corner_of(self, dialog: QWidget) -> QPoint:
        return self.window.rect().center() - dialog.rect().center()

    def _in_window(self, widget: QWidget, place: QPoint) -> Any:
        top = widget.window()
        assert top is not None
        place = widget.mapTo(top, place) + self._corner_of(top)
        return np.array([place.x(), place.y()], float)
