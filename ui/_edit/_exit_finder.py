"""Finds a building's ways out on the player's thread, and adds them as one edit."""

from collections.abc import Callable
from dataclasses import replace

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.engine._prospect import Prospect, prospect

from .._document import Document
from .._player import Snapshot
from .._shell import Shell
from ._editor import Editor

NONE_FOUND = (
    "No way out to the ground was found. If the building's doors are closed, leave them out "
    "under World. Otherwise mark the exits with the Exit tool."
)


class ExitFinder:
    def __init__(self, shell: Shell, editor: Editor) -> None:
        self._shell, self._editor = shell, editor
        self._found: tuple[Document, Prospect] | None = None
        shell.on_snapshot.append(self._follow)

    def start(self) -> None:
        document = self._shell.shown.document
        if document is not None and document.timeline is None:
            self._shell.player.load(self._search(document))

    def _search(self, document: Document) -> Callable[[Progress], Document]:
        """As a load, it has progress and can be cancelled, and an edit supersedes it."""

        def search(progress: Progress) -> Document:
            assert document.version is not None
            if not (found := prospect(document.version.world_spec(), progress)).exits:
                raise InputError(NONE_FOUND)
            self._found = replace(document, reframes=False), found
            return self._found[0]

        return search

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if self._found is not None and now.document is self._found[0]:
            found, self._found = self._found[1], None
            self._editor.set_exits(found.exits, found.world.ground)
            self._shell.remark.show_remark(
                f"Exits found: {len(found.exits)}. They are a first guess, so check them. "
                "The overlay 'Areas with no route' shows what they leave cut off."
            )
