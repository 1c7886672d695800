"""The strip over the view that says what to do next."""

from collections.abc import Callable
from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton

from .._theme import Tone, icon, label

HEIGHT = 46  # fixed, so that the view never changes size under the pointer
MOST_OFFERS = 2


@dataclass(frozen=True)
class Advice:
    text: str
    offers: tuple[tuple[str, Callable[[], object]], ...] = ()  # buttons, the chief one last
    sign: str = "mdi6.lightbulb-outline"
    tone: Tone = "accent"


class Guide(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("progress")
        self.setFixedHeight(HEIGHT)
        self.advice = Advice("")
        self.text, self._sign = label(wrap=True), QLabel()
        self.text.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        self.buttons = [QPushButton() for _ in range(MOST_OFFERS)]
        row = QHBoxLayout(self)
        row.setContentsMargins(12, 2, 10, 2)
        row.setSpacing(8)
        row.addWidget(self._sign)
        row.addWidget(self.text, stretch=1)
        for k, button in enumerate(self.buttons):
            row.addWidget(button)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _, k=k: self.advice.offers[k - MOST_OFFERS][1]())
            button.hide()
        self.buttons[-1].setObjectName("primary")

    def show_advice(self, advice: Advice) -> None:
        before, self.advice = self.advice, advice
        if (before.sign, before.tone) != (advice.sign, advice.tone) or not before.text:
            self._sign.setPixmap(icon(advice.sign, advice.tone).pixmap(18, 18))
        self.text.setText(advice.text)
        titles = [""] * (MOST_OFFERS - len(advice.offers)) + [title for title, _ in advice.offers]
        for button, title in zip(self.buttons, titles, strict=True):
            button.setText(title)
            button.setVisible(bool(title))
