"""Forms that are generated from the schema."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import BaseModel
from PyQt6.QtCore import QSize, Qt, pyqtSignal
from PyQt6.QtWidgets import QScrollArea, QVBoxLayout, QWidget

from swarm3d.scenario._values import Table

from .._qt import application
from .._theme import label
from ._draft import Draft, Key
from ._draft_syntax import read
from ._draft_text import with_value
from ._draft_values import plain
from ._form_items import SECTIONS, item_of, item_rows
from ._form_params import defaults_of, parameter_rows
from ._form_rows import Changes, Context
from ._form_sheet import Sheet


class PropertyForm(QWidget):
    """The keys of one item of a draft. Every change is made in the draft at once."""

    def __init__(self) -> None:
        super().__init__()
        self._draft: Draft | None = None
        self._key: Key | None = None
        self._extra: Mapping[Key, str] = {}
        self._world: dict[str, Sequence[str]] = {}
        self._seen: tuple[int, Any] = (0, None)  # the length of the item's section, and the item
        self.heading, self.hint = label(look="heading"), label(look="hint", wrap=True)
        self.sheet = Sheet()
        self.sheet.changed.connect(self._change)
        self._nothing = label(
            "Select something in the scene to change it here.", "muted", wrap=True
        )

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(10, 8, 2, 8)
        for widget in (self.heading, self._nothing, self.sheet):
            column.addWidget(widget)
        column.addStretch(1)
        self.area = QScrollArea()
        self.area.setWidgetResizable(True)
        self.area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.area.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.area.setWidget(page)
        self.hint.setContentsMargins(10, 4, 8, 6)
        self.hint.setTextInteractionFlags(Qt.TextInteractionFlag.NoTextInteraction)
        self.hint.hide()
        outer = QVBoxLayout(self)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.setSpacing(0)
        outer.addWidget(self.area, 1)
        outer.addWidget(self.hint)
        self.setMinimumWidth(250)
        application().focusChanged.connect(self._show_hint)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(270, 440)

    @property
    def world_exits(self) -> Sequence[str]:
        return self._world.get("exits", [])

    @world_exits.setter
    def world_exits(self, names: Sequence[str]) -> None:
        self.show_world(exits=names)

    def show_world(self, **names: Sequence[str]) -> None:
        """The world's own `exits`, `places` and `regions`, to choose from."""
        self._world |= {kind: list(each) for kind, each in names.items()}
        self._refresh()

    def show_item(self, draft: Draft | None, key: Key | None) -> None:
        key = None if key is None or draft is None else item_of(key)
        if (draft, key) != (self._draft, self._key):
            self.commit()
            self.sheet.give_up()
            self.hint.hide()
            self.hint.setMinimumHeight(0)
            if bar := self.area.verticalScrollBar():
                bar.setValue(0)
        if draft is not self._draft:
            if self._draft and self._refresh in self._draft.on_change:
                self._draft.on_change.remove(self._refresh)
            if draft:
                draft.on_change.append(self._refresh)
            self._extra = {}
        self._draft, self._key = draft, key
        self._refresh()

    def show_problems(self, extra: Mapping[Key, str]) -> None:
        """The engine's, beside those that the draft knows of."""
        self._extra = dict(extra)
        self._refresh()

    def commit(self) -> bool:
        """Enter what is being typed. False if some of it is refused."""
        return self.sheet.commit()

    def setEnabled(self, on: bool) -> None:
        """A form that is off can still be scrolled and unfolded."""
        if on != self.sheet.editable:
            self.commit()
            self.sheet.editable = on
            self._refresh()

    def isEnabled(self) -> bool:
        return self.sheet.editable and super().isEnabled()

    def _refresh(self) -> None:
        draft, key = self._draft, self._key
        if draft is None or key is None or (key[1:] and draft.get(key) is None):
            self.heading.hide()
            self._nothing.setVisible(draft is not None)
            self.sheet.show_rows([], {})
            return
        seen = len(draft.get(key[:1])) if key[1:] else 0, draft.get(key)
        if seen[0] != self._seen[0] and seen[1] != self._seen[1]:
            self.sheet.give_up()  # it was typed for an entry that has moved or gone
        self._seen = seen
        self._nothing.hide()
        self.heading.setText(str(key[0] if key else "scenario").removesuffix("s").upper())
        self.heading.show()
        problems = {k: _bare(k, cause) for k, cause in self._extra.items()} | draft.problems
        own = {k: cause for k, cause in problems.items() if item_of(k) == key}
        for k in own.keys() & {(section,) for section in SECTIONS}:
            own[k] = f"{k[0]}: {own[k]}"
        self.sheet.folder = draft.file.parent
        self.sheet.show_rows(item_rows(draft.data, key, self._world), own)

    def _change(self, changes: Changes, name: str) -> None:
        if self._draft:
            with self._draft.editing(f"Change {name.lower() if name[1:] else 'a list'}"):
                for key, value in changes.items():
                    self._draft.set(key, value)
        self._refresh()  # a change that changed nothing still tidies the field

    def _show_hint(self, _before: QWidget | None, now: QWidget | None) -> None:
        fields = [f for f in self.sheet.fields.values() if now in f.findChildren(QWidget)]
        if self.hint.isVisible():  # if it shrank, the form could slide from under a click
            self.hint.setMinimumHeight(self.hint.height())
        self.hint.setText(fields[0].row.help if fields else "")
        if fields:
            self.hint.show()


class ModelForm(QWidget):
    """The same fields for a bare table of parameters. It does not scroll by itself."""

    edited = pyqtSignal(str, object, arguments=["key", "value"])  # a reset gives the default

    def __init__(self) -> None:
        super().__init__()
        self._model: type[BaseModel] = Table
        self._values: dict[str, Any] = {}
        self._errors: dict[Key, str] = {}
        self.sheet = Sheet()
        self.sheet.changed.connect(self._change)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.sheet)

    def show_model(self, model: type[BaseModel], values: Mapping[str, Any]) -> None:
        if model is not self._model:
            self.sheet.show_rows([], {})
            self._errors = {}
        self._model = model
        self._values = plain({name: v for name, v in values.items() if not callable(v)})
        self._refresh()

    def show_error(self, key: str | None, text: str | None) -> None:
        """Until that key is edited again. With no key it goes on top, and no text clears it."""
        at = ("params", key) if key else ()
        self._errors.pop(at, None)
        if text:
            self._errors[at] = _bare(at, text)
        self._refresh()

    def _defaults(self) -> dict[str, Any]:
        fields = self._model.model_fields
        plain_ones = {name: info.default for name, info in fields.items() if not info.is_required()}
        return plain_ones | defaults_of(self._model, self._values)

    def _refresh(self) -> None:
        defaults = self._defaults()
        own = {name: value for name, value in self._values.items() if value != defaults.get(name)}
        context = Context(data={"params": own}, near=[0.0, 0.0, 0.0], world={})
        rows = parameter_rows(self._model, ("params",), context, disposable=False)
        self.sheet.show_rows(list(rows), dict(self._errors))

    def _change(self, changes: Changes) -> None:
        before, text = self._defaults() | self._values, with_value("", ("params",), self._values)
        for key, value in changes.items():
            text = with_value(text, key, value)
        self._values = read(text)["params"]
        names, after = {str(key[1]) for key in changes}, self._defaults() | self._values
        self._errors = {k: v for k, v in self._errors.items() if k and k[1] not in names}
        self._refresh()
        for name in names:
            if after.get(name) != before.get(name):
                self.edited.emit(name, after.get(name))


def _bare(key: Key, message: str) -> str:
    """Without the file and the key that lead the engine's message, since it stands at the field."""
    if not key:
        return message
    lead = (
        rf"(?:.*?: )?{key[0]}(?:\..*?)?"
        if key[0] != "params"
        else rf".*?\b{re.escape(str(key[-1]))}"
    )
    return re.sub(rf"^{lead}: ", "", message)
