"""The ways to open something: the start page, the File menu and dropping a file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QMenu

from swarm3d.world._readers._formats import SUFFIXES
from swarm3d.worlds._examples import example_path, example_summary

from .._choosing import choose_to_open
from .._player import Snapshot
from .._shell import Shell
from .._theme import icon
from ._dropping import DropTarget
from ._recent import forget_recent, is_there, note_recent, recent_files
from ._scale_dialog import ScaleDialog
from ._welcome import Welcome


class Starting(QObject):
    def __init__(self, shell: Shell) -> None:
        QObject.__init__(self, shell)
        self._shell = shell
        self.welcome = Welcome(
            open_example=self._open_example,
            open_file=self._open_listed,
            cancel=shell.player.cancel_opening,
        )
        self.welcome.open.clicked.connect(self._choose_file)
        self.welcome.new.clicked.connect(lambda: shell.new())
        self.welcome.back.clicked.connect(self._turn_page)
        shell.pages.addWidget(self.welcome)
        shell.pages.setCurrentWidget(self.welcome)
        self._fill_menu()
        self.drop_target = DropTarget(shell, lambda path: shell.open(str(path)))
        shell.ask_about_building = self._ask_about_building
        shell.on_opened.append(note_recent)
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._close)

    def _fill_menu(self) -> None:
        shell = self._shell
        self.open_action = shell.add_action(
            "file", "&Open…", self._choose_file, "Ctrl+O", tip="Open a building, scenario or run"
        )
        self.recent_menu, examples = QMenu("Open recen&t", shell), QMenu("Open &example", shell)
        self.recent_menu.aboutToShow.connect(self._list_recent)
        for name in sorted(self.welcome.examples):
            do = partial(self._open_example, name)
            shell.add_action(examples, name, do, tip=example_summary(name))
        examples.setToolTipsVisible(True)
        for menu in (self.recent_menu, examples):
            shell.menus["file"].addMenu(menu)
        about = "The examples and recent files. What is open stays open"
        self.start_action = shell.add_action(
            "file", "Start pa&ge", self._turn_page, "Ctrl+Home", tip=about
        )
        self.open_action.setIcon(icon("mdi6.folder-open-outline"))
        self.start_action.setIcon(icon("mdi6.home-outline"))

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now is before:  # the first call, by which all docks exist
            for dock in self._shell.docks.values():
                self.drop_target.watch(dock)
        self.welcome.progress.show_progress(now.loading if now.document is None else None)
        self.welcome.back.setVisible(now.document is not None)
        self.start_action.setEnabled(now.document is not None)

    def _turn_page(self) -> None:
        shell = self._shell
        if shell.pages.currentWidget() is self.welcome:
            shell.pages.setCurrentWidget(shell.workspace)
            shell.viewport.surface.setFocus()
        else:
            shell.player.pause_for(lambda: None)
            shell.pages.setCurrentWidget(self.welcome)

    def _list_recent(self) -> None:
        menu, paths = self.recent_menu, recent_files()
        menu.clear()
        for path in paths:
            text = f"{path.name}  ·  {path.parent if is_there(path) else 'not found'}"
            shown = " ".join(text.replace("&", "&&").split())
            self._shell.add_action(menu, shown, partial(self._open_listed, path))
        menu.addSeparator()
        clear = self._shell.add_action(menu, "&Clear this list", partial(self._forget, *paths))
        clear.setEnabled(bool(paths))

    def _forget(self, *paths: Path) -> None:
        forget_recent(*paths)
        self.welcome.list_files()

    def _open_listed(self, path: Path) -> None:
        if is_there(path):
            self._shell.open(str(path))
        else:
            self._forget(path)
            self._shell.complain(f"{path}: is no longer there. If it has moved, use File > Open.")

    def _open_example(self, name: str) -> None:
        self._shell.open(str(example_path(name)))

    def _choose_file(self) -> None:
        kinds = {
            "Scenarios": "*.toml",
            "Buildings": " ".join(f"*{suffix}" for suffix in SUFFIXES),
            "Runs": "*.h5 summary.json",
        }
        kinds = {"All that swarm3d opens": " ".join(kinds.values()), **kinds, "All files": "*"}
        filters = ";;".join(f"{kind} ({patterns})" for kind, patterns in kinds.items())
        if path := choose_to_open(self._shell, "Open", filters):
            self._shell.open(str(path))

    def _ask_about_building(
        self, path: Path, reading: dict[str, Any], go_on: Callable[[dict[str, Any]], None]
    ) -> None:
        self._close()
        self._shell.player.cancel_opening()
        ScaleDialog(self._shell, path, reading, go_on).open()

    def _close(self) -> None:
        for dialog in self._shell.findChildren(ScaleDialog):
            dialog.reject()
