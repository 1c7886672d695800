"""The bar under the view: reset, play, step, the time slider and the speed."""

import numpy as np
from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QSlider, QToolButton

from .._player import Player, Snapshot
from .._theme import icon, label
from .._wording import clock

SPEEDS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0)
TIMES = "\N{MULTIPLICATION SIGN}"


class Transport(QFrame):
    def __init__(self, player: Player) -> None:
        super().__init__()
        self.setObjectName("transport")
        self._player = player
        self._icons = {False: icon("play"), True: icon("pause")}
        self._playing = False
        self.reset = _button("reset", "Back to the start (Home)")
        self.play = _button("play", "Play or pause (Space)")
        self.play.setObjectName("primary")
        self.play.setMinimumWidth(56)
        self.step = _button("step", "One step (.)")
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Time")
        self._status = label(look="muted")
        self.speed = QComboBox()
        self.speed.addItems([f"Speed {speed:g}{TIMES}" for speed in SPEEDS])
        self.speed.setCurrentIndex(SPEEDS.index(player.snapshot.speed))
        self.speed.setToolTip("Simulated seconds to a real one ([ and ])")

        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 8, 12, 8)
        for button in (self.reset, self.play, self.step):
            layout.addWidget(button)
        layout.addSpacing(8)
        layout.addWidget(self.slider, stretch=1)
        layout.addSpacing(8)
        layout.addWidget(self._status)
        layout.addStretch()
        layout.addSpacing(8)
        layout.addWidget(self.speed)

        self.reset.clicked.connect(player.reset)
        self.play.clicked.connect(player.toggle)
        self.step.clicked.connect(player.step)
        self.slider.valueChanged.connect(self._seek)
        self.speed.currentIndexChanged.connect(lambda index: player.set_speed(SPEEDS[index]))

    def change_speed(self, notches: int) -> None:
        index = self.speed.currentIndex() + notches
        self.speed.setCurrentIndex(min(len(SPEEDS) - 1, max(0, index)))

    def show_snapshot(self, snapshot: Snapshot) -> None:
        document, moment = snapshot.document, snapshot.moment
        self.setVisible(moment is not None)
        if document is None or moment is None:
            return
        self.setEnabled(snapshot.loading is None)
        if snapshot.playing != self._playing:
            self._playing = snapshot.playing
            self.play.setIcon(self._icons[snapshot.playing])
        stops = document.stops
        self.slider.setVisible(stops is not None)
        if stops is None:
            self._status.setText(_live_status(snapshot))
            return
        self._status.setText(f"{clock(moment.time)} / {clock(stops[-1])}")
        if not self.slider.isSliderDown():
            with QSignalBlocker(self.slider):
                self.slider.setRange(0, len(stops) - 1)
                self.slider.setPageStep(max(1, len(stops) // 20))
                self.slider.setValue(int(np.searchsorted(stops, moment.time)))

    def _seek(self, index: int) -> None:
        document = self._player.snapshot.document
        if document is not None and document.stops is not None and index < len(document.stops):
            self._player.seek(float(document.stops[index]))


def _live_status(snapshot: Snapshot) -> str:
    if snapshot.broken:
        return "Stopped by an error"
    if snapshot.moment is not None and snapshot.moment.summary is not None:
        return "Finished"
    if not snapshot.playing:
        return "Paused"
    if snapshot.pace is not None and snapshot.pace < 0.9 * snapshot.speed:
        return f"Simulating as fast as this machine can: {snapshot.pace:.1f}{TIMES}"
    return "Simulating"


def _button(icon_name: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(icon_name))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    return button
