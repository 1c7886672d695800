"""The menu that runs the scenario again under another walking model."""

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMenu

from swarm3d.models._table import DEFAULT_WALKER, model_names

from .._shell import Shell
from ._editor import Editor


class ModelMenu(QMenu):
    def __init__(self, shell: Shell, editor: Editor) -> None:
        super().__init__("&Walking model", shell)
        self._shell, self._editor = shell, editor
        self._choices = QActionGroup(self)
        self.aboutToShow.connect(self.fill)
        self.triggered.connect(self._choose)

    def fill(self) -> None:
        self.clear()
        if not (used := list(self._models().values())):
            self.addAction(action := QAction("Open a scenario with people", self))
            action.setEnabled(False)
        self._choices.setExclusive(len(set(used)) == 1)
        for name in model_names("pedestrian") if used else []:
            self.addAction(action := QAction(name.replace("&", "&&"), self))
            action.setData(name)
            action.setCheckable(True)
            self._choices.addAction(action)
            action.setChecked(name in used)

    def _models(self) -> dict[int, str]:
        groups = [] if self._editor.draft is None else self._editor.entries("groups")
        people = [(key, t) for key, t in groups if t.get("kind", "pedestrian") == "pedestrian"]
        return {int(key[1]): table.get("model", DEFAULT_WALKER) for key, table in people}

    def _choose(self, action: QAction) -> None:
        """What was set for another model goes, in the same step, so Undo brings it all back."""
        name, draft = action.data(), self._editor.draft
        changed = [k for k, model in self._models().items() if model != name]
        if draft is None or not changed:
            return
        names = [draft.get(("groups", k, "name")) for k in changed]
        with draft.editing(f"Use {name}"):
            for key, event in reversed(self._editor.entries("events")):
                if event.get("group") in names:
                    draft.remove(key)
            for k in changed:
                draft.remove(("groups", k, "params"))
                draft.set(("groups", k, "model"), name)
            if name != DEFAULT_WALKER and draft.get(("preset",)) == "design":
                draft.remove(("preset",))
                self._shell.remark.show_remark(f"'{name}' has no design preset, so that is off.")
        self._shell.player.toggle()
