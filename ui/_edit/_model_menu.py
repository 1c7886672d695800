"""The menu that starts a live run again under another walking model."""

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from swarm3d.engine._behaviours import people_of, with_walking_model
from swarm3d.models._table import DEFAULT_WALKER, model_names
from swarm3d.scenario._schema import Scenario

from .._player import Player


class ModelMenu(QMenu):
    def __init__(self, player: Player, parent: QWidget) -> None:
        super().__init__("&Walking model", parent)
        self._player = player
        self._opened: Scenario | None = None  # as the user wrote it, with their parameters
        self._asked: Scenario | None = None
        self.triggered.connect(self._choose)

    def show_source(self, source: object) -> None:
        self.clear()
        if not isinstance(source, Scenario) or not (groups := people_of(source).values()):
            self.addAction(action := QAction("Open a scenario with people", self))
            action.setEnabled(False)
            return
        if source is not self._asked:
            self._opened = source
        for name in model_names("pedestrian"):
            self.addAction(action := QAction(name, self))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(any((group.model or DEFAULT_WALKER) == name for group in groups))

    def _choose(self, action: QAction) -> None:
        action.toggle()  # the tick moves only once the other model is running
        if self._opened is not None:
            self._asked = with_walking_model(self._opened, action.data())
            self._player.open(self._asked)
