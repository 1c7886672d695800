"""The Help menu's dialogs."""

import platform
from collections.abc import Iterable, Iterator

from PyQt6.QtCore import Qt, qVersion
from PyQt6.QtGui import QKeySequence
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QMenu,
    QMessageBox,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

import swarm3d

from .._home import home
from .._theme import application_icon, label

COLUMNS = 3
Row = tuple[str, list[str]]  # what is done, and the keys that do it
MOUSE: list[Row] = [
    ("Orbit", ["Drag"]),
    ("Pan", ["Right drag", "Shift+drag"]),
    ("Zoom", ["Wheel"]),
    ("Centre on a point", ["Double-click"]),
    ("Select", ["Click"]),
    ("Move a goal or a selected thing", ["Drag it"]),
]


def shortcuts(menu: QMenu) -> Iterator[Row]:
    for action in menu.actions():
        if isinstance(inner := action.menu(), QMenu):
            yield from shortcuts(inner)
        elif keys := action.shortcuts():
            native = QKeySequence.SequenceFormat.NativeText
            yield _plain(action.text()), [key.toString(native) for key in keys]


def _plain(text: str) -> str:
    return "&".join(part.replace("&", "") for part in text.split("&&")).rstrip("…")


class KeysSheet(QDialog):
    """Made from the menus, so that it cannot fall behind them."""

    def __init__(self, menus: Iterable[QMenu], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keys and mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        sections = {"Mouse": MOUSE} | {_plain(m.title()): list(shortcuts(m)) for m in menus}
        sheet, area = QWidget(), QScrollArea()
        across, columns = QHBoxLayout(sheet), [QVBoxLayout() for _ in range(COLUMNS)]
        across.setSpacing(36)
        for title, rows in sorted(sections.items(), key=lambda each: each[0] != "View"):
            if rows:
                _add_section(min(columns, key=QVBoxLayout.count), title, rows)
        for column in sorted(columns, key=QVBoxLayout.count):
            column.setSpacing(3)
            column.addStretch()
            across.addLayout(column, stretch=1)
        area.setWidget(sheet)
        area.setWidgetResizable(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        whole = QVBoxLayout(self)
        whole.addWidget(area)
        whole.addWidget(buttons)
        self.resize(sheet.sizeHint().width() + 50, min(sheet.sizeHint().height() + 70, 680))


def _add_section(column: QVBoxLayout, title: str, rows: list[Row]) -> None:
    column.addWidget(label(title.upper(), "heading"))
    for text, keys in rows:
        line = QHBoxLayout()
        line.addWidget(label(text), stretch=1)
        line.addSpacing(12)
        for key in keys:
            line.addWidget(label(key, "key"))
        column.addLayout(line)
    column.addSpacing(16)


def show_about(parent: QWidget) -> None:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About swarm3d")
    box.setIconPixmap(application_icon().pixmap(64))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(
        f"swarm3d {swarm3d.__version__}\n"
        "Evacuating crowds and robot swarms in real buildings.\n\n"
        f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()}\n"
        "Icons: Material Design Icons, through QtAwesome.\n\n"
        f"Settings and recordings are kept in\n{home()}"
    )
    box.open()
