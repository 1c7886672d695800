"""The field that says where an output goes."""

import os
from itertools import count
from pathlib import Path

from PyQt6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from swarm3d._errors import InputError
from swarm3d._writing import identifier
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._choosing import choose_to_save, last_folder
from .._home import home


class Destination(QWidget):
    def __init__(self, source: Run | Scenario | None, name: str) -> None:
        super().__init__()
        self._stem = identifier(f"run {name}")[4:] or "run"
        users = isinstance(source, Run) and not source.path.is_relative_to(home())
        self._folder = source.path.parent if isinstance(source, Run) and users else last_folder()
        self._suggested = self._suffix = ""
        self.field, browse = QLineEdit(), QPushButton("Browse…")
        self.field.setToolTip("Where it is written. You are asked before anything is replaced.")
        browse.setAutoDefault(False)
        browse.clicked.connect(self._browse)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.field)
        row.addWidget(browse)

    def suggest(self, ending: str, suffix: str) -> None:
        """A name that is not taken. One that the user has chosen changes only its suffix."""
        text = self.field.text()
        if text == self._suggested:
            names = (f"{self._stem}{ending}{f'_{n}' * (n > 1)}{suffix}" for n in count(1))
            free = next(name for name in names if not os.path.lexists(self._folder / name))
            text = self._suggested = str(self._folder / free)
        elif self._suffix and text.endswith(self._suffix):
            text = text.removesuffix(self._suffix) + suffix
        self._suffix = suffix
        self.field.setText(text)

    def path(self) -> Path:
        if not (text := self.field.text().strip()):
            raise InputError("Save as: is empty. Name the file or folder to write.")
        return (self._folder / os.path.expanduser(text)).absolute()  # noqa: PTH111 (never raises)

    def _browse(self) -> None:
        kinds = f"{self._suffix[1:].upper()} files (*{self._suffix})" if self._suffix else ""
        # The dialog that holds this field asks before it replaces a file, however that was named.
        if path := choose_to_save(self, "Save as", Path(self.field.text()), kinds, confirm=False):
            self.field.setText(str(path))
