"""The frame of the main window, into which each part puts its panels and menu entries."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QMenu,
    QMenuBar,
    QStackedWidget,
    QStatusBar,
    QVBoxLayout,
    QWidget,
)

from swarm3d._progress import Progress

from ._banners import ProblemDialog, ProgressBanner, Remark
from ._document import (
    FIRST_DURATION,
    Document,
    Mendable,
    is_building,
    new_document,
    open_document,
    open_to_mend,
)
from ._explore._viewport import Viewport
from ._player import Player, Snapshot

Reading = dict[str, Any]  # the keys of [world] with which to read a building
Side = Literal["left", "right", "bottom"]
_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}
UNENTERED = "A value under Properties cannot be used. Mend it, or press Esc in its field."
_MENUS = {"file": "&File", "edit": "&Edit", "run": "&Run", "view": "&View", "help": "&Help"}


class Shell(QMainWindow):
    """Parts know the shell and not each other. All of this belongs to Qt's thread."""

    def __init__(self, player: Player | None = None) -> None:
        super().__init__()
        self.player = player or Player()
        self.shown = Snapshot()
        self.viewport = Viewport()
        self.progress = ProgressBanner(self.player.cancel_opening)
        self.problem = ProblemDialog(self)
        self.remark = Remark(self.viewport)
        self.docks: dict[str, QDockWidget] = {}
        self.camera_actions: list[QAction] = []  # for the tool bar
        self._mendable = ("", "")  # the complaint about a scenario, and its file

        # Called with the snapshot that was shown and the one that is.
        self.on_snapshot: list[Callable[[Snapshot, Snapshot], None]] = []
        # Asked before the document is replaced or the window closes. One False stops that.
        self.may_leave: list[Callable[[], bool]] = []
        self.on_close: list[Callable[[], None]] = []
        self.on_arranged: list[Callable[[], None]] = []  # the panels have been put back
        self.on_opened: list[Callable[[Path], None]] = []  # or saved
        # Enters what is being typed into the scenario, and says whether it could.
        self.finish_typing: Callable[[], bool] = lambda: True
        self.openers: list[Callable[[Path], bool]] = []  # the first to say True has opened it
        self.ask_about_building: Callable[[Path, Reading, Callable[[Reading], None]], None]
        self.ask_about_building = lambda _, reading, go_on: go_on(reading)

        self.status = QStatusBar()
        self.status.setSizeGripEnabled(False)
        self.status.addPermanentWidget(self.progress)
        self.setStatusBar(self.status)

        self.setMenuBar(bar := QMenuBar())
        self.menus = {name: QMenu(title, self) for name, title in _MENUS.items()}
        for menu in self.menus.values():
            menu.setToolTipsVisible(True)
            bar.addMenu(menu)

        self.workspace, self.pages, centre = QWidget(), QStackedWidget(), QWidget()
        self.beside_view = QVBoxLayout(self.workspace)  # strips go above and below the view
        self.beside_view.addWidget(self.viewport, stretch=1)
        self.pages.addWidget(self.workspace)
        column = QVBoxLayout(centre)
        column.addWidget(self.pages, stretch=1)
        for layout in (self.beside_view, column):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        self.setCentralWidget(centre)
        self.setCorner(Qt.Corner.BottomLeftCorner, _AREAS["left"])
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])

    def add_action(
        self, menu: str | QMenu, text: str, do: Callable[[], object], *keys: str, tip: str = ""
    ) -> QAction:
        menu = self.menus[menu] if isinstance(menu, str) else menu
        action = QAction(text, menu)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setToolTip(tip)
        action.triggered.connect(lambda: self.finish_typing())  # a menu takes no focus
        action.triggered.connect(lambda: do())
        menu.addAction(action)
        return action

    def once_typed(self, do: Callable[[], object]) -> Callable[[], None]:
        """For what gives a result, which must be that of the values on the screen."""

        def checked() -> None:
            if self.finish_typing():
                do()
            else:
                self.remark.show_remark(UNENTERED)

        return checked

    def add_dock(self, title: str, widget: QWidget, side: Side, *, with_: str = "") -> QDockWidget:
        """`with_` names a dock that it shares its place with, as a tab."""
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(widget)
        self.addDockWidget(_AREAS[side], dock)
        if with_:
            self.tabifyDockWidget(self.docks[with_], dock)
            self.docks[with_].raise_()
        return dock

    def open(self, source: str, **reading: object) -> None:
        """An example, or a scenario, building or run, once unsaved work has been asked about."""
        if any(opener(Path(source)) for opener in self.openers) or not self.can_leave():
            return

        def load(reading: Reading) -> None:
            self.player.load(partial(self._read, source, reading))

        reading = {key: value for key, value in reading.items() if value is not None}
        if is_building(Path(source)):
            self.ask_about_building(Path(source), reading, load)
        else:
            load(reading)

    def new(self) -> None:
        """Start from an empty floor."""
        if self.can_leave():
            data = {"name": "Untitled", "duration": FIRST_DURATION, "world": {"builtin": "floor"}}
            self.player.load(partial(new_document, data))

    def can_leave(self) -> bool:
        return all(ask() for ask in self.may_leave)

    def complain(self, message: str) -> None:
        """A dialog that names what went wrong. Returns at once."""
        complaint, source = self._mendable
        mend = partial(self.player.load, partial(open_to_mend, Path(source)))
        self.problem.show_problem(message, mend if message == complaint else None)

    def _read(self, source: str, reading: Reading, progress: Progress) -> Document:
        """On the player's thread."""
        try:
            return open_document(source, progress=progress, **reading)
        except Mendable as error:
            self._mendable = str(error), source
            raise
