"""The window's size and the places of its panels, which are remembered."""

import zlib

from PyQt6.QtCore import QByteArray, Qt
from PyQt6.QtWidgets import QMenu, QToolBar, QWidget

from .._player import Snapshot
from .._settings import recall, remember
from .._shell import Shell


class Layout:
    """The start page shows no panels, and what is remembered is how they last stood."""

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._hidden: list[QWidget] = []  # for the start page
        self._original: QByteArray | None = None  # known once the panels have been laid out
        self._arranged: QByteArray | None = None
        self.panels = QMenu("&Panels", shell)
        shell.menus["view"].addMenu(self.panels)
        self.reset_action = shell.add_action(
            "view", "&Reset layout", self._reset, tip="Put every panel back where it was at first"
        )
        shell.on_snapshot.append(self._begin)
        shell.on_close.append(self._remember)

    def _begin(self, before: Snapshot, now: Snapshot) -> None:
        """By the first snapshot, every part has added its docks."""
        if self.panels.isEmpty():
            shell = self._shell
            self.panels.addActions(
                filter(None, (d.toggleViewAction() for d in shell.docks.values()))
            )
            if (geometry := self._recall("geometry")) is not None:
                shell.restoreGeometry(geometry)  # which keeps it on a screen that exists
            self._arranged = self._recall("layout")
            shell.pages.currentChanged.connect(self._turn_page)
            self._turn_page()

    @property
    def _working(self) -> bool:
        return self._shell.pages.currentWidget() is self._shell.workspace

    def _turn_page(self) -> None:
        shell = self._shell
        self.panels.setEnabled(self._working)
        self.reset_action.setEnabled(self._working)
        if self._working:
            for panel in self._hidden:
                panel.show()
            if self._original is None:
                left = Qt.DockWidgetArea.LeftDockWidgetArea
                docks = [
                    each for each in shell.docks.values() if shell.dockWidgetArea(each) == left
                ]
                heights = [each.sizeHint().height() for each in docks]
                shell.resizeDocks(docks, heights, Qt.Orientation.Vertical)
                self._original = shell.saveState()
            if self._arranged is not None:
                shell.restoreState(self._arranged)
            return
        if self._original is not None:
            self._arranged = shell.saveState()
        bars = shell.findChildren(QToolBar, options=Qt.FindChildOption.FindDirectChildrenOnly)
        self._hidden = [each for each in (*shell.docks.values(), *bars) if not each.isHidden()]
        for panel in self._hidden:
            panel.hide()

    def _reset(self) -> None:
        if self._original is not None:
            self._shell.restoreState(self._original)
            for note in self._shell.on_arranged:
                note()

    def _remember(self) -> None:
        shell = self._shell
        layout = shell.saveState() if self._working else self._arranged
        for key, state in (("geometry", shell.saveGeometry()), ("layout", layout)):
            if state is not None:
                remember(key, self._sealed(state.data().hex()))

    def _recall(self, key: str) -> QByteArray | None:
        sealed = recall(key, "")
        digits = sealed.partition("-")[0]
        return QByteArray(bytes.fromhex(digits)) if sealed == self._sealed(digits) else None

    def _sealed(self, digits: str) -> str:
        """Qt trusts what it restores, so it gets nothing damaged or made for other panels."""
        text = " ".join([digits, *sorted(self._shell.docks)])
        return f"{digits}-{zlib.crc32(text.encode(errors='replace'))}"
