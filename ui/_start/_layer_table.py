"""What each layer of a DXF drawing is."""

from collections.abc import Callable, Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QGridLayout, QWidget

from .._theme import label

ROLES = {"": "Not used", "walls": "Walls", "floor": "Floor", "obstacles": "Solid", "exits": "Exits"}
TIP = (
    "Walls: lines to raise. Floor: outlines of where one can walk. "
    "Solid: outlines of obstacles. Exits: ways out."
)


class LayerTable(QWidget):
    def __init__(self, roles: Mapping[str, str], changed: Callable[[], None]) -> None:
        super().__init__()
        self._first = dict(roles)
        self.choices: dict[str, QComboBox] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        for row, name in enumerate(sorted(roles, key=lambda name: (not roles[name], name))):
            choice = self.choices[name] = QComboBox()
            for role, text in ROLES.items():
                choice.addItem(text, role)
            choice.setCurrentIndex(choice.findData(roles[name]))
            choice.setToolTip(TIP)
            choice.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            choice.currentIndexChanged.connect(lambda: changed())
            grid.addWidget(label(name, wrap=True), row, 0)
            grid.addWidget(choice, row, 1)

    @property
    def _roles(self) -> dict[str, str]:
        return {name: choice.currentData() for name, choice in self.choices.items()}

    def layers(self) -> dict[str, list[str]] | None:
        """None while nothing has been changed."""
        if (roles := self._roles) == self._first:
            return None
        used = dict.fromkeys(filter(None, roles.values()))
        return {role: [name for name in roles if roles[name] == role] for role in used}

    def dropped(self) -> list[str]:
        """Unless these are left out, their names may win them a role again."""
        return [name for name, role in self._roles.items() if self._first[name] and not role]
