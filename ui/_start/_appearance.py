"""View > Theme."""

from functools import partial

from PyQt6.QtCore import QObject, Qt
from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QMenu

from .._qt import application
from .._settings import recall, remember
from .._shell import Shell
from .._theme import apply_theme

THEMES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


class Appearance(QObject):
    def __init__(self, shell: Shell) -> None:
        QObject.__init__(self, shell)
        self._shell, self._hints = shell, application().styleHints()
        self._theme = theme if (theme := recall("theme", "")) in THEMES else "system"
        menu, group = QMenu("T&heme", shell), QActionGroup(self)
        self.actions: dict[str, QAction] = {}
        for name, text in THEMES.items():
            action = self.actions[name] = shell.add_action(menu, text, partial(self._choose, name))
            action.setCheckable(True)
            action.setChecked(name == self._theme)
            group.addAction(action)
        shell.menus["view"].addMenu(menu)
        if self._hints is not None:
            self._hints.colorSchemeChanged.connect(self._apply)
        self._apply()

    def _choose(self, theme: str) -> None:
        self._theme = theme
        remember("theme", theme)
        self._apply()

    def _apply(self) -> None:
        # A system that does not say gets the dark theme.
        by_day = self._hints is not None and self._hints.colorScheme() == Qt.ColorScheme.Light
        light = by_day if self._theme == "system" else self._theme == "light"
        apply_theme(application(), light=light)
        self._shell.viewport.change_view(light=light)
