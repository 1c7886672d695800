"""The menu entries and keys that move the camera."""

from functools import partial
from time import monotonic

import numpy as np
from PyQt6.QtCore import QEvent, QObject, Qt, QTimer
from PyQt6.QtGui import QAction, QKeyEvent

from .._shell import Shell
from .._theme import icon
from ._pilot import Mode
from ._viewport import Viewport

_K = Qt.Key
MOVES = {  # right, forwards, up
    (_K.Key_W, _K.Key_Up): (0, 1, 0),
    (_K.Key_S, _K.Key_Down): (0, -1, 0),
    (_K.Key_D,): (1, 0, 0),
    (_K.Key_A,): (-1, 0, 0),
    (_K.Key_E,): (0, 0, 1),
    (_K.Key_Q,): (0, 0, -1),
}
TURNS = {_K.Key_Left: 1, _K.Key_Right: -1}
TURN_RATE = 200.0  # degrees a second, of which the pilot takes half
HURRY = 3.0
TICK_MS, LONGEST_TICK = 25, 0.15
MODES: dict[Mode, tuple[str, str, str, str]] = {
    "orbit": ("&Orbit", "mdi6.orbit-variant", "R", "Turn the camera round the scene"),
    "fly": ("Fl&y", "mdi6.airplane", "B", "Fly through it with W, A, S, D, Q and E"),
    "walk": ("Wal&k", "mdi6.walk", "V", "Walk at eye height with W, A, S and D"),
}


def add_navigation(shell: Shell) -> None:
    add, viewport = partial(shell.add_action, "view"), shell.viewport
    modes: dict[Mode, QAction] = {}
    for mode, (text, sign, key, tip) in MODES.items():
        modes[mode] = add(text, partial(viewport.set_mode, mode), key, tip=f"{tip} ({key})")
        modes[mode].setCheckable(True)
        modes[mode].setIcon(icon(sign))
    shell.menus["view"].addSeparator()
    whole = add("&Frame all", viewport.frame_all, "F", tip="Show the whole scene (F)")
    whole.setIcon(icon("mdi6.fit-to-screen-outline"))
    above = add("From &above", viewport.look_from_above, "T", tip="Look straight down (T)")
    above.setIcon(icon("mdi6.floor-plan"))
    shell.camera_actions += [*modes.values(), above, whole]
    steps = shell.menus["view"].addMenu("&Move the camera")
    assert steps is not None
    step = partial(shell.add_action, steps)
    step("Zoom &in", partial(viewport.zoom, 1), "+", "=")
    step("Zoom &out", partial(viewport.zoom, -1), "-")
    step("Orbit &left", partial(viewport.orbit, -15, 0), "A")
    step("Orbit &right", partial(viewport.orbit, 15, 0), "D")
    step("Orbit &up", partial(viewport.orbit, 0, 10), "W")
    step("Orbit &down", partial(viewport.orbit, 0, -10), "S")

    def tick_mode() -> None:
        for mode, action in modes.items():
            action.setChecked(mode == viewport.mode)

    tick_mode()
    viewport.on_view_change.append(tick_mode)
    for action in modes.values():
        action.triggered.connect(tick_mode)
        action.triggered.connect(lambda: viewport.surface.setFocus())
    _HeldKeys(viewport)


class _HeldKeys(QObject):
    """In flight and on foot, the camera moves for as long as a key is down."""

    def __init__(self, viewport: Viewport) -> None:
        QObject.__init__(self, viewport)
        self._viewport, self._ticked = viewport, 0.0
        self._held: set[int] = set()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._move)
        viewport.surface.installEventFilter(self)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if event is not None and event.type() == QEvent.Type.FocusOut:
            self._held.clear()
        if not isinstance(event, QKeyEvent):
            return False
        key, kind = event.key(), event.type()
        if kind == QEvent.Type.KeyRelease:
            if not event.isAutoRepeat():
                self._held.discard(key)
            return False
        ours = key in TURNS or key == _K.Key_Shift or any(key in keys for keys in MOVES)
        commanded = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if self._viewport.mode == "orbit" or not ours or commanded:
            return False
        event.accept()  # which also keeps it from the menus' shortcuts
        if kind == QEvent.Type.KeyPress:
            self._held.add(key)
            if not self._timer.isActive():
                self._ticked = monotonic()
                self._timer.start(TICK_MS)
        return True

    def _move(self) -> None:
        if not self._held or self._viewport.mode == "orbit":
            self._timer.stop()
            return
        before, self._ticked = self._ticked, monotonic()
        seconds = min(self._ticked - before, LONGEST_TICK)
        if turn := sum(way for key, way in TURNS.items() if key in self._held):
            self._viewport.orbit(turn * TURN_RATE * seconds, 0)
        if moves := [move for keys, move in MOVES.items() if not self._held.isdisjoint(keys)]:
            hurry = HURRY if _K.Key_Shift in self._held else 1.0
            self._viewport.travel(np.sum(moves, axis=0) * seconds * hurry)
