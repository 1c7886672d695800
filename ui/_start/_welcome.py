"""What the window shows while nothing is open."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QScrollArea, QVBoxLayout, QWidget

from swarm3d.worlds._examples import example_names, example_summary

from .._banners import ProgressBanner
from .._theme import label

WIDTH = 600


class Welcome(QFrame):
    def __init__(
        self,
        *,
        choose_file: Callable[[], None],
        open_example: Callable[[str], None],
        cancel: Callable[[], None],
    ) -> None:
        super().__init__()
        self.progress = ProgressBanner(cancel)
        self.examples = {name: _example_card(name) for name in example_names()}
        open_button = QPushButton("Open…")
        open_button.setObjectName("primary")
        open_button.setMinimumSize(120, 36)
        open_button.clicked.connect(choose_file)
        opening = QHBoxLayout()
        opening.setSpacing(14)
        opening.addWidget(open_button)
        opening.addWidget(label("or drop a scenario, a building file or a run here", "muted"), 1)

        self._choices = QWidget()
        choices = QVBoxLayout(self._choices)
        choices.setContentsMargins(0, 0, 0, 0)
        choices.addLayout(opening)
        choices.addSpacing(28)
        choices.addWidget(label("EXAMPLES", "heading"))
        for name, card in self.examples.items():
            card.clicked.connect(partial(open_example, name))
            choices.addWidget(card)

        column = QWidget()
        column.setFixedWidth(WIDTH)
        layout = QVBoxLayout(column)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addStretch(2)
        layout.addWidget(label("swarm3d", "brand"))
        layout.addWidget(
            label("Watch crowds and robot swarms move through real buildings.", "muted")
        )
        layout.addSpacing(20)
        layout.addWidget(self.progress)
        layout.addWidget(self._choices)
        layout.addStretch(3)
        page, area = QFrame(), QScrollArea()
        page.setObjectName("welcome")
        QHBoxLayout(page).addWidget(column)
        # The examples must not set the window's least height.
        area.setWidget(page)
        area.setWidgetResizable(True)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(area)

    def show_progress(self, loading: tuple[str, float | None] | None) -> None:
        self._choices.setVisible(loading is None)
        self.progress.show_progress(loading)


def _example_card(name: str) -> QPushButton:
    card = QPushButton()
    card.setAccessibleName(name)
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    layout = QVBoxLayout(card)
    layout.setContentsMargins(16, 10, 16, 12)
    layout.setSpacing(2)
    for text in (label(name, "title"), label(example_summary(name), "muted", wrap=True)):
        text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        layout.addWidget(text)
    card.setFixedHeight(layout.totalHeightForWidth(WIDTH))
    return card
