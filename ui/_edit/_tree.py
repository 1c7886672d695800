"""The list of everything in a scenario."""

import html
from collections.abc import Mapping
from functools import partial

from PyQt6.QtCore import QPoint, QSignalBlocker, QSize, Qt, pyqtBoundSignal, pyqtSignal
from PyQt6.QtGui import QAction, QIcon
from PyQt6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QMenu,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from .._theme import icon
from ._draft import Draft, Key
from ._form_items import SECTIONS, item_of
from ._form_words import complaint, label_of, sentence
from ._tree_rows import Node, icon_of, nodes_of, sections


class SceneTree(QWidget):
    """It follows the draft, and only asks for changes. `select` emits nothing."""

    chosen = pyqtSignal(object, arguments=["key"])
    activated = pyqtSignal(object, arguments=["key"])
    add_asked = pyqtSignal(str, arguments=["section"])
    remove_asked = pyqtSignal(object, arguments=["key"])
    duplicate_asked = pyqtSignal(object, arguments=["key"])

    def __init__(self) -> None:
        super().__init__()
        self._draft: Draft | None = None
        self._selected: Key | None = None
        self._extra: Mapping[Key, str] = {}
        self._shown: dict[Key, tuple[Node, str]] = {}
        self._editable = True
        self.own_exits = 0  # of the building
        self.items: dict[Key, QTreeWidgetItem] = {}
        self.view = view = QTreeWidget()
        view.setColumnCount(2)
        view.setHeaderHidden(True)
        view.setIndentation(16)
        view.setUniformRowHeights(True)
        view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.setAccessibleName("Scene")
        if header := view.header():
            header.setStretchLastSection(False)
            header.setMinimumSectionSize(26)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.resizeSection(1, 26)
        view.itemSelectionChanged.connect(self._choose)
        view.itemDoubleClicked.connect(self._activate)
        view.customContextMenuRequested.connect(self._pop_up)

        self.add = _button("mdi6.plus", "Add something to the scene")
        self.add.setText("Add")
        self.add.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.add.setMenu(menu := QMenu(self))
        for section in sections():
            self._offer_to_add(menu, section, sentence(section.removesuffix("s")))
        self.duplicate = _button("mdi6.content-copy", "Duplicate the selected item (Ctrl+D)")
        self.duplicate.clicked.connect(lambda: self.duplicate_asked.emit(self._selected))
        self.remove = _button("mdi6.trash-can-outline", "Delete the selected item (Delete)")
        self.remove.clicked.connect(lambda: self.remove_asked.emit(self._selected))
        bar, column = QHBoxLayout(), QVBoxLayout(self)
        bar.setContentsMargins(6, 2, 4, 2)
        bar.addWidget(self.add)
        bar.addStretch()
        bar.addWidget(self.duplicate)
        bar.addWidget(self.remove)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(bar)
        column.addWidget(view)
        self._refresh()

    def sizeHint(self) -> QSize:
        return QSize(270, 280)

    def show_draft(self, draft: Draft | None) -> None:
        if draft is not self._draft:
            if self._draft and self._refresh in self._draft.on_change:
                self._draft.on_change.remove(self._refresh)
            if draft:
                draft.on_change.append(self._refresh)
            self._draft, self._selected, self._extra = draft, None, {}
        self._refresh()

    def show_problems(self, extra: Mapping[Key, str]) -> None:
        """The engine's, beside those that the draft knows of."""
        self._extra = dict(extra)
        self._refresh()

    def select(self, key: Key | None) -> None:
        self._selected = None if key is None else item_of(key)
        self._show_selection()
        if self._selected in self.items:
            self.view.scrollToItem(self.items[self._selected])

    def setEnabled(self, on: bool) -> None:
        """A tree that is off can still be browsed."""
        self._editable = on
        for button in self.view.findChildren(QToolButton):
            button.setEnabled(on)
        self._show_selection()

    def isEnabled(self) -> bool:
        return self._editable and super().isEnabled()

    def menu_for(self, key: Key) -> QMenu:
        menu = QMenu(self)
        if key[1:]:
            _offer(menu, "mdi6.magnify", "Show").connect(lambda: self.activated.emit(key))
        if key[1:] and self._editable:
            copy = _offer(menu, "mdi6.content-copy", "Duplicate")
            copy.connect(lambda: self.duplicate_asked.emit(key))
            delete = _offer(menu, "mdi6.trash-can-outline", "Delete")
            delete.connect(lambda: self.remove_asked.emit(key))
            menu.addSeparator()
        for section in sections() if self._editable else []:
            if key[:1] in ((section,), (), ("world",)):
                self._offer_to_add(menu, section, f"Add {section.removesuffix('s')}")
        return menu

    def _offer_to_add(self, menu: QMenu, section: str, text: str) -> None:
        _offer(menu, icon_of(section), text).connect(lambda: self.add_asked.emit(section))

    def _refresh(self) -> None:
        draft = self._draft
        nodes = nodes_of(draft.data, draft.file.stem, self.own_exits) if draft else []
        if [node.key for node in nodes] != list(self.items):
            self._rebuild(nodes)
        problems: dict[Key, list[str]] = {}
        for key, cause in {**self._extra, **(draft.problems if draft else {})}.items():
            item = key if key in self.items else item_of(key)
            field = "".join(f"{label_of('', str(name))}: " for name in key[len(item) :][-1:])
            problems.setdefault(item, []).append(field + complaint(cause))
        for node in nodes:
            wrong = "\n".join(problems.get(node.key, []))
            if self._shown.get(node.key) != (node, wrong):
                self._shown[node.key] = node, wrong
                self._show_node(node, wrong)
        self.view.scheduleDelayedItemsLayout()  # icons change the height of rows with buttons
        self._show_selection()

    def _rebuild(self, nodes: list[Node]) -> None:
        shut = {
            key for key, item in self.items.items() if item.childCount() and not item.isExpanded()
        }
        bar = self.view.verticalScrollBar()
        scrolled = bar.value() if bar else 0
        with QSignalBlocker(self.view):
            self.view.clear()
        self.items, self._shown = {}, {}
        for node in nodes:
            parent = self.items[node.key[:1]] if node.key[1:] else self.view
            item = self.items[node.key] = QTreeWidgetItem(parent)
            if len(node.key) == 1 and node.key[0] in SECTIONS:
                section, font = str(node.key[0]), item.font(0)
                font.setBold(True)
                item.setFont(0, font)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setExpanded(node.key not in shut)
                plus = _button("mdi6.plus", f"Add {section.removesuffix('s')}")
                plus.setStyleSheet("QToolButton { padding: 0; }")
                plus.setFocusPolicy(Qt.FocusPolicy.NoFocus)
                plus.setEnabled(self._editable)
                plus.clicked.connect(partial(self._ask_to_add, section))
                self.view.setItemWidget(item, 1, plus)
        self.view.executeDelayedItemsLayout()
        if bar:
            bar.setValue(scrolled)

    def _show_node(self, node: Node, wrong: str) -> None:
        item, warning = self.items[node.key], icon("mdi6.alert", "warning") if wrong else QIcon()
        item.setText(0, " ".join(node.text.splitlines()))
        item.setIcon(0, icon(node.icon, "muted") if node.icon else warning)
        item.setIcon(1, warning if node.icon else QIcon())  # a section has its "+" there
        for column in (0, 1):
            tip = html.escape(wrong or node.text).replace("\n", "<br>")
            item.setToolTip(column, f"<qt>{tip}</qt>")

    def _show_selection(self) -> None:
        item = None if self._selected is None else self.items.get(self._selected)
        if self.view.selectedItems() != ([item] if item else []):
            with QSignalBlocker(self.view):
                self.view.clearSelection()
                self.view.setCurrentItem(item)
        entry = self._editable and item is not None and item.parent() is not None
        self.add.setEnabled(self._editable and self._draft is not None)
        self.duplicate.setEnabled(entry)
        self.remove.setEnabled(entry)

    def _key_of(self, item: QTreeWidgetItem | None) -> Key:
        return next((key for key, each in self.items.items() if each is item), ())

    def _choose(self) -> None:
        picked = [self._key_of(item) for item in self.view.selectedItems()]
        if picked and picked[0] != self._selected:
            self._selected = picked[0]
            self.chosen.emit(picked[0])
        self._show_selection()

    def _activate(self, item: QTreeWidgetItem) -> None:
        if item.flags() & Qt.ItemFlag.ItemIsSelectable:
            self.activated.emit(self._key_of(item))

    def _ask_to_add(self, section: str, _checked: bool = False) -> None:
        self.add_asked.emit(section)

    def _pop_up(self, at: QPoint) -> None:
        if self._draft and (viewport := self.view.viewport()):
            menu = self.menu_for(self._key_of(self.view.itemAt(at)))
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.popup(viewport.mapToGlobal(at))


def _button(picture: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setIcon(icon(picture))
    button.setAutoRaise(True)
    button.setToolTip(tip)
    return button


def _offer(menu: QMenu, picture: str, text: str) -> pyqtBoundSignal:
    menu.addAction(action := QAction(icon(picture), text, menu))
    return action.triggered
