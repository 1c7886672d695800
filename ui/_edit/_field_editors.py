"""The widgets that show a row's value and say what the user makes of it."""

import html
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QCheckBox,
    QFileDialog,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from swarm3d._errors import InputError

from .._theme import icon, label
from ._draft_values import value_at
from ._field_inputs import Line, Menu, mark
from ._field_text import shown_value, typed_value
from ._form_rows import Option, Row


class Editor(QWidget):
    """By itself, the empty one beside a heading."""

    changed = pyqtSignal(object, arguments=["changes"])
    refused = pyqtSignal(str, arguments=["reason"])  # empty once the text is mended

    def __init__(self, row: Row) -> None:
        super().__init__()
        self.row, self.folder = row, Path()
        self.box = QHBoxLayout(self)
        self.box.setContentsMargins(0, 0, 0, 0)
        self.box.setSpacing(3)
        self.build()

    def build(self) -> None:
        pass

    def refresh(self) -> None:
        pass

    def _take(self, option: Option) -> None:
        changes = dict(option.changes)
        if option.file:
            key, types = option.file
            start = self.folder / (str(self.row.value or "") if self.row.editor == "file" else "")
            changes[key], _ = QFileDialog.getOpenFileName(self, "Choose a file", str(start), types)
            if not changes[key]:
                changes = {}
        self.changed.emit(changes)

    def _line(self) -> Line:
        self.box.addWidget(line := Line(), 1)
        line.entered.connect(partial(self._enter, line))
        line.abandoned.connect(partial(self.refused.emit, ""))
        return line

    def _enter(self, line: Line) -> None:
        try:
            changes = self._read(line)
        except InputError as error:
            line.setModified(True)
            self.refused.emit(str(error))
        else:
            self.refused.emit("")
            self.changed.emit(changes)

    def _read(self, line: Line) -> Any:
        row = self.row
        if (value := typed_value(row.typed, line.text(), row.unit)) is not None:
            return {row.key: value}
        if row.value is not None and not row.clear:
            raise InputError("This is needed. Fill it in, or press Esc.")
        return row.clear


class Text(Editor):
    def build(self) -> None:
        self.line = self._line()

    def refresh(self) -> None:
        row = self.row
        self.line.show_text(shown_value(row.typed, row.value), row.placeholder, row.unit)


class Pair(Text):
    def _read(self, line: Line) -> Any:
        name, _, text = line.text().partition("=")
        if not name.strip() or (value := typed_value("any", text)) is None:
            raise InputError("Type a name and its value, such as reach = 2.5.")
        return {(*self.row.key, name.strip()): value}


class File(Text):
    def build(self) -> None:
        super().build()
        self.browse = QToolButton()
        self.browse.setIcon(icon("mdi6.folder-open-outline"))
        self.browse.setAutoRaise(True)
        self.browse.setToolTip("Choose a file")
        self.browse.clicked.connect(lambda: self._take(self.row.options[0]))
        self.box.addWidget(self.browse)


class Point(Editor):
    def build(self) -> None:
        self.lines = [self._line() for _ in "xyz"]

    def refresh(self) -> None:
        for k, line in enumerate(self.lines):
            line.show_text(shown_value("number", value_at(self.row.value, (k,))), unit="xyz"[k])
            # A map's coordinates are longer than the field.
            line.setToolTip(f"<qt>{'xyz'[k]} = {html.escape(line.text())} m</qt>")

    def _read(self, line: Line) -> Any:
        if (number := typed_value("number", line.text(), "m")) is None:
            raise InputError("A point needs all three numbers. Fill it in, or press Esc.")
        point = [value_at(self.row.value, (k,), 0.0) for k in range(3)]
        point[self.lines.index(line)] = number
        return {self.row.key: point}


class Choice(Editor):
    def build(self) -> None:
        self.menu = Menu()
        self.menu.activated.connect(self._choose)
        self.box.addWidget(self.menu)

    def refresh(self) -> None:
        menu, labels = self.menu, [option.label for option in self.row.options]
        if labels != [menu.itemText(k) for k in range(menu.count())]:
            menu.clear()
            menu.addItems(labels)
        menu.setPlaceholderText(self.row.placeholder)
        menu.setCurrentIndex(next((k for k, o in enumerate(self.row.options) if o.on), -1))
        mark(menu, "unset", self.row.value is None)

    def _choose(self, index: int) -> None:
        if not self.row.options[index].on:
            self._take(self.row.options[index])


class Ticks(Editor):
    def build(self) -> None:
        self.ticks: list[QCheckBox] = []
        self._column = QVBoxLayout()
        self._column.setContentsMargins(0, 3, 0, 3)
        self._column.setSpacing(4)
        self.box.addLayout(self._column)

    def refresh(self) -> None:
        options = self.row.options
        while len(self.ticks) > len(options):
            self.ticks[-1].hide()
            self.ticks.pop().deleteLater()
        for k in range(len(self.ticks), len(options)):
            self.ticks.append(tick := QCheckBox())
            tick.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            tick.clicked.connect(lambda _, k=k: self._take(self.row.options[k]))
            self._column.addWidget(tick)
        for tick, option in zip(self.ticks, options, strict=True):
            tick.setText(option.label.replace("&", "&&"))
            tick.setChecked(option.on)


class Button(Editor):
    def build(self) -> None:
        self.button = QPushButton(icon("mdi6.plus", "muted"), self.row.options[0].label)
        self.button.setFlat(True)
        self.button.clicked.connect(lambda: self._take(self.row.options[0]))
        self.box.addWidget(self.button)
        self.box.addStretch()


class Note(Editor):
    def build(self) -> None:
        self.note = label(look="muted", wrap=True)
        self.box.addWidget(self.note)

    def refresh(self) -> None:
        self.note.setText(self.row.placeholder)


EDITORS: dict[str, type[Editor]] = {
    "heading": Editor,
    "text": Text,
    "pair": Pair,
    "file": File,
    "point": Point,
    "choice": Choice,
    "flag": Ticks,
    "checklist": Ticks,
    "button": Button,
    "note": Note,
}
