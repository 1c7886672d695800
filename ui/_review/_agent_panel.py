"""The agent that was clicked: who it is, and what it is doing."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from .._moment import Portrait
from .._theme import icon, label
from ._parts import column, scrolling

HINT = "Click a person or a robot in the view to see its state and its route."
ROWS = 8


class AgentPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.hint, self.title = label(HINT, "muted", wrap=True), label(look="title")
        self.state = label(look="remark", wrap=True)
        self.follow = QPushButton(icon("mdi6.target"), "Follow")
        self.follow.setCheckable(True)
        self.follow.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.follow.setToolTip("Keep the camera on this agent (G)")
        self._rows: list[tuple[QLabel, QLabel]] = []
        grid, top, self._card = QGridLayout(), QHBoxLayout(), QWidget()
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(14)
        for row in range(ROWS):
            self._rows.append((label(look="muted"), label(wrap=True)))
            grid.addWidget(self._rows[row][0], row, 0, Qt.AlignmentFlag.AlignTop)
            grid.addWidget(self._rows[row][1], row, 1)
        top.addWidget(self.title, stretch=1)
        top.addWidget(self.follow)
        card = QVBoxLayout(self._card)
        card.setContentsMargins(0, 0, 0, 0)
        card.addLayout(top)
        card.addWidget(self.state)
        card.addLayout(grid)
        content = column()
        content.addWidget(self.hint)
        content.addWidget(self._card)
        content.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(scrolling(content))
        self.show_portrait(None)

    @property
    def facts(self) -> dict[str, str]:
        return {name.text(): value.text() for name, value in self._rows if name.text()}

    def show_portrait(self, portrait: Portrait | None) -> None:
        self.hint.setVisible(portrait is None)
        self._card.setVisible(portrait is not None)
        if portrait is None:
            return
        self.title.setText(portrait.title)
        self.state.setText(portrait.state)
        facts = [*portrait.facts, *[("", "")] * ROWS]
        for labels, texts in zip(self._rows, facts, strict=False):
            for each, text in zip(labels, texts, strict=True):
                each.setText(text)
                each.setVisible(bool(text))
