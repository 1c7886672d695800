"""Rows on the screen. A row that stays keeps its widgets, and so the focus and what is typed."""

import html
import itertools
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QVBoxLayout, QWidget

from .._theme import icon, label
from ._draft_syntax import Key
from ._field_editors import EDITORS
from ._field_inputs import Line, Menu, mark
from ._form_rows import Row
from ._form_words import complaint

_LABEL, _SHORT_LABEL, _INDENT, _BUTTON = 104, 34, 10, 20  # px
_STYLE = """
QComboBox[unset="true"] { color: palette(placeholder-text); }
QToolButton#fold { font-weight: bold; padding: 6px 0 2px 0; border: none; background: none; }
QToolButton#fold:focus, QToolButton#fold:hover { color: palette(link); }
QToolButton#clear { padding: 0; }
"""


class Field(QWidget):
    """A label, an editor, a way back to the default, and what is wrong."""

    def __init__(self, row: Row) -> None:
        super().__init__()
        self.row, self._problem, self._refusal = row, "", ""
        self.label, self.error = label(wrap=True), label(look="error", wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.editor = EDITORS[row.editor](row)
        self.editor.refused.connect(self._refuse)
        self.clear = QToolButton()
        self.clear.setObjectName("clear")
        self.clear.setAutoRaise(True)
        self.clear.setFixedSize(_BUTTON, _BUTTON)
        self.clear.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clear.setIcon(icon("mdi6.close" if row.removes else "mdi6.restore", "muted"))
        self.clear.setToolTip("Remove" if row.removes else "Back to the default")
        self.clear.clicked.connect(self._clear)
        policy = self.clear.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.clear.setSizePolicy(policy)

        indent, line, column = _INDENT * row.depth, QHBoxLayout(), QVBoxLayout(self)
        line.setSpacing(3)
        line.addWidget(self.label, row.editor == "heading")
        line.addWidget(self.editor, row.editor != "heading")
        line.addWidget(self.clear)
        column.setContentsMargins(indent, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(line)
        column.addWidget(self.error)
        if row.editor != "heading":
            widths = {"point": _SHORT_LABEL, "button": _SHORT_LABEL, "checklist": 0}
            self.label.setFixedWidth(widths.get(row.editor, _LABEL - indent))
        if row.depth:
            self.label.setObjectName("muted")

    def show_row(self, row: Row, problem: str) -> None:
        self.row = self.editor.row = row
        self._problem = problem
        heads = row.editor == "heading" and row.unit
        self.label.setText(f"{row.label} ({row.unit})" if heads else row.label)
        self.setToolTip(f"<qt>{html.escape(row.help)}</qt>")
        self.clear.setVisible(bool(row.clear))
        self.editor.refresh()
        for child in self.inputs():
            child.setAccessibleName(row.label)
        self._show_error()

    def inputs(self) -> list[QWidget]:
        children = self.editor.findChildren(QWidget)
        tabbed = [c for c in children if c.focusPolicy() & Qt.FocusPolicy.TabFocus]
        return [child for child in tabbed if child.parent() is self.editor]

    def give_up(self) -> None:
        for line in self.findChildren(Line):
            line.give_up()

    def _clear(self) -> None:
        self.give_up()
        self.editor.changed.emit(self.row.clear)

    def _refuse(self, reason: str) -> None:
        self._refusal = reason
        self._show_error()

    def _show_error(self) -> None:
        self.error.setText(text := self._refusal or self._problem)
        self.error.setVisible(bool(text))
        for child in self.editor.findChildren((Line, Menu)):
            mark(child, "invalid", bool(text))


class Sheet(QWidget):
    changed = pyqtSignal(object, str, arguments=["changes", "label"])

    def __init__(self) -> None:
        super().__init__()
        self.setStyleSheet(_STYLE)
        self.folder = Path()  # where a file chooser starts
        self.editable = True
        self.fields: dict[object, Field] = {}
        self.folds: dict[str, QToolButton] = {}
        self.error = label(look="error", wrap=True)
        self._open: set[str] = set()
        self._rows: Sequence[Row] = ()
        self._problems: Mapping[Key, str] = {}
        self._order: list[QWidget] = []
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(4)
        self._column.addWidget(self.error)
        self._column.addStretch()
        self.error.hide()

    def show_rows(self, rows: Sequence[Row], problems: Mapping[Key, str]) -> None:
        """A problem that no row answers for goes on top."""
        at = {key: _row_for(rows, key) for key in problems}
        self._open |= {row.fold for key, row in at.items() if row and key not in self._problems}
        self._rows, self._problems = rows, problems

        def said(row: Row | None) -> str:
            return "\n".join(complaint(problems[key]) for key in at if at[key] is row)

        self.error.setText(said(None))
        self.error.setVisible(bool(self.error.text()))
        order: list[QWidget] = []
        for fold, inside in itertools.groupby(rows, key=lambda row: row.fold):
            members = list(inside)
            if fold:
                order.append(self._fold(fold, members))
            if not fold or fold in self._open:
                order += [self._field(row, said(row)) for row in members]
        if order != self._order:
            self._arrange(order)

    def commit(self) -> bool:
        for line in self.findChildren(Line):
            line.commit()
        return not any(line.isModified() for line in self.findChildren(Line))

    def give_up(self) -> None:
        for field in self.fields.values():
            field.give_up()

    def _field(self, row: Row, problem: str) -> Field:
        identity = row.key, row.editor, row.depth, row.removes
        if (field := self.fields.get(identity)) is None:
            field = self.fields[identity] = Field(row)
            field.editor.changed.connect(partial(self._change, field))
        field.editor.folder = self.folder
        field.editor.setEnabled(self.editable)
        field.clear.setEnabled(self.editable)
        field.show_row(row, problem)
        return field

    def _change(self, field: Field, changes: object) -> None:
        self.changed.emit(changes, field.row.label)

    def _fold(self, title: str, rows: list[Row]) -> QToolButton:
        if (button := self.folds.get(title)) is None:
            button = self.folds[title] = QToolButton()
            button.setObjectName("fold")
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.setToolTip("Show or hide these settings")
            button.clicked.connect(lambda: self._toggle(title))
        top = [row for row in rows if row.depth == 0 and row.value is not None]
        count = f"  ·  {len(top)} set" if top else ""
        button.setText(title.replace("&", "&&") + count)
        button.setIcon(icon(f"mdi6.chevron-{'down' if title in self._open else 'right'}", "muted"))
        return button

    def _toggle(self, title: str) -> None:
        self.commit()
        self._open ^= {title}
        self.show_rows(self._rows, self._problems)

    def _arrange(self, order: list[QWidget]) -> None:
        gone, self._order = [widget for widget in self._order if widget not in order], order
        self.fields = {key: field for key, field in self.fields.items() if field in order}
        self.folds = {title: fold for title, fold in self.folds.items() if fold in order}
        for widget in gone:
            if isinstance(widget, Field):
                widget.give_up()  # or losing the focus would enter it
            self._column.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        for k, widget in enumerate(order, 1):
            if self._column.indexOf(widget) != k:
                self._column.removeWidget(widget)
                self._column.insertWidget(k, widget)
                widget.show()
        stops = [s for w in order for s in (w.inputs() if isinstance(w, Field) else [w])]
        for first, second in itertools.pairwise(stops):
            QWidget.setTabOrder(first, second)


def _row_for(rows: Sequence[Row], key: Key) -> Row | None:
    """The one for the key itself or the nearest above it. Of two, the one that is typed in."""
    for length in range(len(key), 0, -1):
        found = [row for row in rows if key[:length] in (row.key, *row.covers)]
        if found:
            return found[0] if found[-1].editor == "button" else found[-1]
    # A box's corners answer for it, and a model's first parameter for a rule over several.
    return next((row for row in rows if key[2:] and row.key[: len(key)] == key), None)
