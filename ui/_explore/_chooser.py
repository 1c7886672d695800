"""A titled list of choices, which is there only while there is something to choose."""

from collections.abc import Iterable
from typing import Any

from PyQt6.QtCore import QSignalBlocker, Qt
from PyQt6.QtWidgets import QComboBox, QWidget

from .._theme import label


class Chooser(QComboBox):
    def __init__(self, title: str, tip: str) -> None:
        super().__init__()
        self.title = label(title)
        self.choices: list[Any] = []
        self.setAccessibleName(title)
        self.setToolTip(tip)
        # With the focus it would take the letters that are shortcuts.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def offer(self, choices: Iterable[tuple[Any, str]]) -> None:
        named = dict(choices)
        if list(named) != self.choices:
            self.choices = list(named)
            with QSignalBlocker(self):
                self.clear()
                self.addItems(named.values())
        offer_if(len(named) > 1, self, self.title)

    def show_choice(self, choice: Any) -> None:
        with QSignalBlocker(self):
            self.setCurrentIndex(self.choices.index(choice) if choice in self.choices else 0)

    def cycle(self) -> None:
        if self.isEnabled():
            self.setCurrentIndex((self.currentIndex() + 1) % self.count())


def offer_if(useful: bool, *controls: QWidget) -> None:
    for control in controls:
        control.setVisible(useful)
        control.setEnabled(useful)
