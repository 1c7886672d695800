"""Keeps the run in the view true to the draft, and the draft true to changes made live. No Qt."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import takewhile
from operator import eq

from swarm3d._progress import Progress
from swarm3d.scenario._events import Event
from swarm3d.scenario._schema import Scenario

from .._document import Document, drafted
from .._player import Player, Snapshot
from ._draft import Draft
from ._unready import Version

NOT_PREPARED = "Not prepared since the last edit"


class Staging:
    def __init__(self, player: Player, document: Document) -> None:
        assert document.version is not None
        self.draft: Draft = document.version.draft
        self._player, self._document, self._asked = player, document, document.version
        self._staged = document.version.revision  # of the draft, live changes included
        self._copied: Scenario | None = None
        self._copying = False
        self.draft.on_change.append(self._edited)

    def close(self) -> None:
        self.draft.on_change.remove(self._edited)

    def prepare(self) -> None:
        """The run starts again, paused at time zero."""
        self._asked, self._staged = Version.of(self.draft), self.draft.revision
        self._player.load(partial(_redrafted, self._asked, self._document))

    def follow(self, now: Snapshot) -> None:
        if (document := now.document) is None or document.draft is not self.draft:
            return
        self._document = document
        scenario = None if now.extent is None else now.extent.scenario
        # After an edit, changes to the run before it belong to nothing.
        if (
            scenario is not None
            and scenario is not self._copied
            and document.version is self._asked
        ):
            self._copied = scenario
            self._copy(scenario.events)
        stale = document.version is not self._asked and now is self._player.snapshot
        if stale and now.loading is None:
            # Preparing was cancelled. Results from before the edit must not pass for current.
            emptied = replace(
                document,
                description="Not ready to run",
                timeline=None,
                source=None,
                unready=NOT_PREPARED,
                fault=None,
                reframes=False,
                version=self._asked,
            )
            self._player.load(lambda _: emptied)

    def _edited(self) -> None:
        if not self._copying and self.draft.revision != self._staged:
            self.prepare()

    def _copy(self, events: Sequence[Event]) -> None:
        """The run's events are those that it was made with, and then the live ones."""
        draft, listed = self.draft, self.draft.get(("events",), [])
        first = len(self._asked.data.get("events", []))
        tables = [event.model_dump(exclude_none=True) for event in events[first:]]
        kept = first + sum(1 for _ in takewhile(bool, map(eq, listed[first:], tables)))
        dragged = events[-1].goal if events else None
        self._copying = True
        try:
            with draft.editing("Live change", merge=dragged and (dragged, self._asked.revision)):
                for index in reversed(range(kept, len(listed))):  # a goal moved twice in one step
                    draft.remove(("events", index))
                for table in tables[kept - first :]:
                    draft.add("events", table)
        finally:
            self._copying, self._staged = False, draft.revision


def _redrafted(version: Version, earlier: Document, progress: Progress) -> Document:
    return drafted(version, progress, earlier=earlier, play=False)
