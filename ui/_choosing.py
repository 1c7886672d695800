"""File dialogs, which start in the folder that was last used.

Filters are Qt's: "Scenarios (*.toml);;All files (*)".
"""

import os
import re
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFileDialog, QMessageBox, QWidget

from ._settings import recall, remember


def last_folder() -> Path:
    folder = recall("folder", "")
    return Path(folder) if os.path.isdir(folder) else Path.cwd()  # noqa: PTH112 (never raises)


def remember_folder(file: Path) -> None:
    remember("folder", str(file.absolute().parent))


def choose_to_open(parent: QWidget | None, title: str, filters: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(last_folder()), filters)
    if not name:
        return None
    remember_folder(Path(name))
    return Path(name)


def choose_to_save(
    parent: QWidget | None, title: str, suggested: Path, filters: str, *, confirm: bool = True
) -> Path | None:
    """A relative suggestion lies in the last folder. A bare name gets its filter's suffix.

    With `confirm`, a file that exists is returned only if the user agrees to replace it.
    """
    options = QFileDialog.Option(0) if confirm else QFileDialog.Option.DontConfirmOverwrite
    start = str(last_folder() / suggested)
    name, chosen = QFileDialog.getSaveFileName(parent, title, start, filters, options=options)
    if not name:
        return None
    path, suffixes = Path(name), re.findall(r"\*(\.\w+)", chosen or filters)
    if suffixes and path.suffix.lower() not in re.findall(r"\*(\.\w+)", filters):
        path = Path(name + suffixes[0])
        # The dialog has asked about the name as it was typed, not about this one.
        if confirm and not may_replace(parent, path):
            return None
    remember_folder(path)
    return path


def may_replace(parent: QWidget | None, path: Path) -> bool:
    """True at once if there is no such file."""
    if not os.path.lexists(path):
        return True
    buttons = QMessageBox.StandardButton
    box = QMessageBox(QMessageBox.Icon.Question, "swarm3d", "", buttons.Yes | buttons.No, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{path.name} already exists. Replace it?")
    box.setDefaultButton(buttons.No)
    return box.exec() == buttons.Yes
