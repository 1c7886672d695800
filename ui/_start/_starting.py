"""The ways to open something: the start page, the File menu and dropping a file."""

from functools import partial

from PyQt6.QtCore import QEvent, QObject
from PyQt6.QtGui import QDropEvent
from PyQt6.QtWidgets import QFileDialog, QMenu

from swarm3d.world._readers._formats import SUFFIXES
from swarm3d.worlds._examples import example_names, example_path

from .._shell import Shell
from ._welcome import Welcome


class Starting(QObject):
    def __init__(self, shell: Shell) -> None:
        QObject.__init__(self, shell)
        self._shell = shell
        self.welcome = Welcome(
            choose_file=self._choose_file,
            open_example=self._open_example,
            cancel=shell.player.cancel_opening,
        )
        shell.pages.addWidget(self.welcome)
        shell.pages.setCurrentWidget(self.welcome)
        shell.add_action("file", "&Open…", self._choose_file, "Ctrl+O")
        examples = QMenu("Open &example", shell)
        for name in example_names():
            shell.add_action(examples, name, partial(self._open_example, name))
        shell.menus["file"].addMenu(examples)
        shell.setAcceptDrops(True)
        QObject.installEventFilter(shell, self)
        shell.on_snapshot.append(lambda _, now: self.welcome.show_progress(now.loading))

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QDropEvent) or not (path := _dropped_path(event)):
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            self._shell.open(path)
        return True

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
        path, _ = QFileDialog.getOpenFileName(self._shell, "Open", filter=filters)
        if path:
            self._shell.open(path)


def _dropped_path(event: QDropEvent) -> str:
    """The one local file or folder that is being dragged, or else nothing."""
    urls = [] if (data := event.mimeData()) is None else data.urls()
    return urls[0].toLocalFile() if len(urls) == 1 else ""
