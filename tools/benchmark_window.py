"""Frames a second and input delay of the real window, while it simulates.

    xvfb-run -a -s "-screen 0 2400x1400x24" python tools/benchmark_window.py [NAME ...]

A new frame is asked for as soon as the last is on the screen. Input is a drag in the view, posted
from another thread at random times, as a mouse would.
"""

import os
import random
import sys
import tempfile
import threading
from collections.abc import Callable, Mapping
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from PyQt6.QtCore import QEvent, QEventLoop, QPointF, QSize, Qt, QTimer
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QApplication

import swarm3d
from swarm3d.ui._qt import application
from swarm3d.ui._window import Window

VIEW = QSize(1280, 720)
SETTLE, MEASURE = 1.0, 3.0  # s
LONGEST_DELAY = 100.0  # ms, for 95 inputs in 100
LEFT, NO_BUTTON = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton


class Case(NamedTuple):
    example: str
    changes: Mapping[str, Any]
    least: float | None  # frames a second


CASES = {
    "building": Case("building", {}, 30),
    "herd": Case("herd", {}, 20),
    "stadium": Case("stadium", {"world.params.capacity": 10_000}, 15),
    "stadium60k": Case("stadium", {"world.params.capacity": 60_000}, None),
}


class Drag(QMouseEvent):
    def __init__(self, kind: QEvent.Type, x: float) -> None:
        button = NO_BUTTON if kind == QEvent.Type.MouseMove else LEFT
        point = QPointF(x, 40)
        super().__init__(kind, point, point, button, LEFT, Qt.KeyboardModifier.NoModifier)


class Bench:
    def __init__(self) -> None:
        self.window = Window()
        self._viewport, self._surface = self.window.viewport, self.window.viewport.surface
        self._surface.frameSwapped.connect(self._swapped)
        self._viewport.on_view_change.append(self._turned)
        self._next_frame: Callable[[], None] = lambda: None
        self._frames: list[float] = []
        self._turns: list[tuple[float, float]] = []  # a time, and the camera's azimuth
        self.window.show()

    def open(self, case: Case) -> None:
        before = self.window.shown.document
        self.window.player.open(swarm3d.load_scenario(case.example, case.changes))
        while (shown := self.window.shown).document is before:
            if shown.problem is not None:
                sys.exit(shown.problem.message)
            wait(0.1)
        for _ in range(5):  # the docks may take a share of each change
            self.window.resize(self.window.size() + VIEW - self._surface.size())
            wait(0.1)
        self._surface.setMinimumSize(VIEW)
        wait(0.1)
        if self._surface.visibleRegion().boundingRect().size() != VIEW:
            sys.exit("The view cannot be made 1280 x 720. Use a larger screen.")
        if not shown.playing:
            self.window.player.toggle()

    def rate(self, *, orbiting: bool) -> tuple[float, float]:
        """Frames, and simulated seconds, to a second."""
        self._next_frame = lambda: (
            self._viewport.orbit(1, 0) if orbiting else self._surface.update()
        )
        self._next_frame()
        wait(SETTLE)
        while not (orbiting or self._viewport.view.follow or self._viewport.polished):
            wait(0.1)
        self._frames, start, simulated = [], perf_counter(), self._time
        wait(MEASURE)
        self._next_frame, spent = lambda: None, perf_counter() - start
        return len(self._frames) / spent, (self._time - simulated) / spent

    def delays(self) -> tuple[float, float]:
        """Milliseconds until a drag has turned the camera, and until the screen shows that."""
        posted: list[float] = []
        done, first = threading.Event(), self._viewport.view.camera.azimuth

        def drag() -> None:
            QApplication.postEvent(self._surface, Drag(QEvent.Type.MouseButtonPress, 400))
            while not done.wait(random.uniform(0.05, 0.25)):
                posted.append(perf_counter())
                move = Drag(QEvent.Type.MouseMove, 400 - 4 * len(posted))
                QApplication.postEvent(self._surface, move)
            release = Drag(QEvent.Type.MouseButtonRelease, 400 - 4 * len(posted))
            QApplication.postEvent(self._surface, release)

        self._frames, self._turns = [], []
        (hand := threading.Thread(target=drag)).start()
        wait(2 * MEASURE)
        done.set()
        hand.join()
        wait(SETTLE)
        times, azimuths = np.array(self._turns).T
        turned = (azimuths - first) % 360
        steps = np.round(turned / turned[-1] * len(posted))
        handled = times[np.searchsorted(steps, np.arange(len(posted)) + 1)]
        shown = np.array(self._frames)[np.searchsorted(self._frames, handled)]
        to_handle, to_show = 1000 * np.percentile([handled - posted, shown - posted], 95, axis=1)
        return float(to_handle), float(to_show)

    @property
    def _time(self) -> float:
        moment = self.window.shown.moment
        return 0.0 if moment is None else moment.time

    def _swapped(self) -> None:
        self._frames.append(perf_counter())
        QTimer.singleShot(0, lambda: self._next_frame())

    def _turned(self) -> None:
        self._turns.append((perf_counter(), self._viewport.view.camera.azimuth))


def wait(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def measure(bench: Bench, name: str) -> bool:
    case = CASES[name]
    bench.open(case)
    (still, pace), (orbiting, _) = bench.rate(orbiting=False), bench.rate(orbiting=True)
    handled, shown = bench.delays()
    target = "" if case.least is None else f" (target {case.least:g})"
    print(
        f"{name}: {still:.1f} frames/s still and {orbiting:.1f} orbiting{target}, at {pace:.2f} "
        f"times real time; input handled in {handled:.0f} ms and shown in {shown:.0f} ms",
        flush=True,
    )
    return case.least is None or (min(still, orbiting) >= case.least and shown <= LONGEST_DELAY)


def main() -> int:
    names = sys.argv[1:] or list(CASES)
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(CASES)}.")
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(LIBGL_ALWAYS_SOFTWARE="1", SWARM3D_HOME=home)
        application()
        sys.setswitchinterval(0.0005)  # as the application does
        bench = Bench()
        try:
            return min(1, sum(not measure(bench, name) for name in names))
        finally:
            bench.window.may_leave.clear()
            bench.window.close()
            bench.window.player.join()


if __name__ == "__main__":
    sys.exit(main())
