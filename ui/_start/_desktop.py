"""What any desktop application does, whatever it has open."""

from .._qt import application
from .._shell import Shell
from .._theme import application_icon
from ._appearance import Appearance
from ._help import KeysSheet, show_about
from ._layout import Layout


class Desktop:
    def __init__(self, shell: Shell) -> None:
        application().setWindowIcon(application_icon())
        shell.menus["file"].addSeparator()
        shell.add_action("file", "&Quit", shell.close, "Ctrl+Q")
        shell.menus["view"].addSeparator()
        self.appearance = Appearance(shell)
        self.layout = Layout(shell)
        shell.add_action(
            "help", "&Keys and mouse", lambda: KeysSheet(shell.menus.values(), shell).open(), "F1"
        )
        shell.add_action("help", "&About swarm3d", lambda: show_about(shell))
