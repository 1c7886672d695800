"""The bar under the view: reset, step, play, the timeline and the speed."""

import math
from collections.abc import Callable

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QComboBox, QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QToolButton

from .._player import Player, Snapshot
from .._theme import icon, label
from .._wording import as_tooltip, clock
from ._time_bar import TimeBar

SPEEDS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, math.inf)
Guard = Callable[[Callable[[], object]], Callable[[], None]]
TIMES = "\N{MULTIPLICATION SIGN}"


class Transport(QFrame):
    def __init__(self, player: Player, once_typed: Guard) -> None:
        super().__init__()
        self.setObjectName("transport")
        self._icons = {False: icon("play"), True: icon("pause")}
        self._playing = False
        self.reset = _button("mdi6.replay", "Reset: to time zero, to run it again (Home)")
        self.back = _button("mdi6.step-backward", "One frame back (,)")
        self.play = _button("play", "Play or pause (Space)")
        self.play.setObjectName("primary")
        self.play.setMinimumWidth(52)
        self.step = _button("step", "One step on (.)")
        self.end = _button("mdi6.skip-next", "To the newest time (End)")
        self.bar = TimeBar()
        # A label whose size follows its text would lay the window out anew at every frame.
        self.time = label()
        self.time.setFixedSize(self.fontMetrics().horizontalAdvance("000:00.00 / 00:00.00"), 24)
        self.time.setToolTip("The time shown, and the newest that there is")
        self.status = label(look="muted")
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.speed = QComboBox()
        self.speed.addItems([f"Speed {speed:g}{TIMES}" for speed in SPEEDS[:-1]] + ["Fastest"])
        self.show_speed(player.snapshot.speed)
        self.speed.setMaxVisibleItems(len(SPEEDS))
        self.speed.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.speed.setToolTip(
            "Simulated seconds to a real one, or as fast as possible ([ and ]).\n"
            "It changes no result."
        )

        row = QHBoxLayout()
        row.setSpacing(4)
        for button in (self.reset, self.back, self.play, self.step, self.end):
            row.addWidget(button)
        row.addSpacing(10)
        row.addWidget(self.time)
        row.addWidget(self.status, stretch=1)
        row.addWidget(self.speed)
        layout = QGridLayout(self)
        layout.setContentsMargins(10, 1, 10, 6)
        layout.setSpacing(0)
        layout.addWidget(self.bar, 0, 0)
        layout.addLayout(row, 1, 0)

        self.reset.clicked.connect(player.reset)
        self.back.clicked.connect(player.step_back)
        self.play.clicked.connect(once_typed(player.toggle))
        self.step.clicked.connect(once_typed(player.step))
        self.end.clicked.connect(lambda: player.seek(math.inf))
        self.bar.sought.connect(player.seek)
        self.speed.currentIndexChanged.connect(lambda index: player.set_speed(SPEEDS[index]))

    def change_speed(self, notches: int) -> None:
        index = self.speed.currentIndex() + notches
        self.speed.setCurrentIndex(min(len(SPEEDS) - 1, max(0, index)))

    def show_speed(self, speed: float) -> None:
        if speed in SPEEDS:
            with QSignalBlocker(self.speed):
                self.speed.setCurrentIndex(SPEEDS.index(speed))

    def show_snapshot(self, snapshot: Snapshot) -> None:
        moment, extent, loading = snapshot.moment, snapshot.extent, snapshot.loading is not None
        for control in (self.play, self.step, self.speed):
            control.setEnabled(moment is not None or loading)
        for widget in (self.reset, self.back, self.bar, self.time):
            widget.setEnabled(moment is not None)
        if (playing := snapshot.playing or snapshot.will_play) != self._playing:
            self._playing = playing
            self.play.setIcon(self._icons[playing])
        time, newest = moment.time if moment else 0.0, extent.newest if extent else 0.0
        self.end.setEnabled(time < newest)
        self.time.setText(f"{clock(time)} / {clock(newest)}")
        self.bar.show_time(time, newest, extent.horizon if extent else 1.0)
        if (status := _status(snapshot)) != self.status.text():
            self.status.setText(status)
            self.status.setToolTip(as_tooltip(status))


def _status(snapshot: Snapshot) -> str:
    moment, extent, pace = snapshot.moment, snapshot.extent, snapshot.pace
    if snapshot.will_play:
        return "Plays as soon as it is ready"
    if moment is None or extent is None:
        return (snapshot.document.unready if snapshot.document else None) or ""
    if snapshot.broken:
        return "Stopped by an error"
    if moment.summary is not None:
        return "Finished" if extent.live else "End of the run"
    if not snapshot.playing:
        return "Ready: press Space to run" if extent.live and not snapshot.started else "Paused"
    doing = "Replaying" if moment.time < extent.newest else "Simulating"
    if pace is not None and pace < 0.85 * snapshot.speed and snapshot.speed >= 1:
        return f"{doing} at {pace:.1f}{TIMES}"
    return doing


def _button(icon_name: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(icon_name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    return button
