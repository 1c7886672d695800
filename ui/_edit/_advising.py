"""Chooses the advice that fits the state of the work."""

from collections.abc import Callable
from functools import partial

from swarm3d.runs._run import Run

from .._document import Document
from .._shell import Shell
from ._editor import Editor
from ._guide import Advice
from ._hand import EditingHand
from ._staging import NOT_PREPARED
from ._tools import TOOLS
from ._unready import NO_EXITS, NOBODY

MODES = {
    "fly": "Drag to look round. W A S D fly, E and Q go up and down, and Shift hurries.",
    "walk": "Drag to look round. W A S D walk, Shift hurries, and a double click takes you there.",
}


class Adviser:
    def __init__(
        self,
        shell: Shell,
        editor: Editor,
        hand: EditingHand,
        *,
        take: Callable[[str | None], None],
        find_exits: Callable[[], None],
        prepare: Callable[[], None],
        edit_copy: Callable[[], None],
    ) -> None:
        self._shell, self._editor, self._hand = shell, editor, hand
        self._take, self._find_exits = take, find_exits
        self._prepare, self._edit_copy = prepare, edit_copy

    def advice(self, document: Document) -> Advice:
        return self._on_gesture() or self._on_state(document)

    def _on_gesture(self) -> Advice | None:
        viewport, tool, hand = self._shell.viewport, self._editor.tool, self._hand
        if hand.dragging and hand.preview is not None:
            return Advice(f"{hand.preview.size()}. Esc gives up.", sign="mdi6.ruler")
        if tool is not None:
            done = ("Done" if TOOLS[tool].stays else "Cancel", partial(self._take, None))
            return Advice(TOOLS[tool].hint, (done,), TOOLS[tool].icon)
        if viewport.mode != "orbit":
            leave = ("Back to orbit", partial(viewport.set_mode, "orbit"))
            return Advice(MODES[viewport.mode], (leave,), "mdi6.compass-outline")
        return None

    def _on_state(self, document: Document) -> Advice:
        editor, player, draft = self._editor, self._shell.player, self._editor.draft
        if draft is None:
            what = "a saved run" if isinstance(document.source, Run) else "one run of a study"
            text = f"This is {what}. Click an agent to see its route."
            return Advice(text, (("Edit a copy", self._edit_copy),), "mdi6.history")
        if document.fault is not None:
            key = draft.key_of(document.fault)
            shown = key is None or key[:2] == editor.selected
            offers = () if shown else (("Show", partial(editor.select, key and key[:2])),)
            text = document.fault.removeprefix(f"{draft.path or draft.file.stem}: ")
            return Advice(text, offers, "mdi6.alert-outline", "warning")
        if document.unready == NOT_PREPARED:
            return Advice(f"{NOT_PREPARED}.", (("Prepare", self._prepare),))
        if document.unready == NO_EXITS:
            mark = ("Mark an exit", partial(self._take, "exit"))
            if draft.get(("world", "file")) is None:
                walls = ("Draw walls", partial(self._take, "wall"))
                return Advice(
                    "Step 1 of 3: draw walls, and mark where people are safe.", (walls, mark)
                )
            text = "Step 1 of 3: mark the exits, where people are safe. Robots need none."
            return Advice(text, (("Find them for me", self._find_exits), mark))
        if document.unready == NOBODY:
            drones = ("Add drones", partial(self._take, "drones"))
            people = ("Add people", partial(self._take, "people"))
            return Advice("Step 2 of 3: add people or robots.", (drones, people))
        return self._on_run(document) or Advice(
            "Ready to run. Drag a thing to move it, with Shift up and down; its handles resize it.",
            (("Run", self._shell.once_typed(player.toggle)),),
            "mdi6.check-circle-outline",
            "good",
        )

    def _on_run(self, document: Document) -> Advice | None:
        editor, shell = self._editor, self._shell
        if self._hand.started:
            back = ("Back to editing", shell.player.reset)
            if self._hand.live:
                text = "Click an agent, drag a goal or drop an obstacle. Other edits start it anew."
                return Advice(text, (back,), "mdi6.run")
            text = (
                "The run has ended. Drag the timeline to look back, or write a report or an export."
            )
            return Advice(text, (back,), "mdi6.flag-checkered", "good")
        if editor.borrows_exits and editor.selected and editor.selected[0] == "exits":
            text = "This exit is the building's own. To change it, list its exits in the scenario."
            return Advice(text, (("List them", editor.list_own_exits),))
        groups = (
            []
            if document.source is None or isinstance(document.source, Run)
            else document.source.groups
        )
        for group in groups:
            if group.kind != "pedestrian" and group.model in (None, "goto") and not group.goals:
                goal = ("Add a goal", partial(self._take, "goal"))
                return Advice(f"'{group.name}' have no goal, so they would stay put.", (goal,))
        return None
