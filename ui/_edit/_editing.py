"""The part of the window that changes the scenario: the tree, the form and the tools."""

from functools import partial

from PyQt6.QtWidgets import QDockWidget

from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._document import Document, new_document
from .._player import Snapshot
from .._shell import Shell
from .._storeys import storey_at
from ._advising import Adviser
from ._commands import Commands
from ._draft import Key
from ._editor import Editor
from ._exit_finder import ExitFinder
from ._form import PropertyForm
from ._guide import Guide
from ._hand import EditingHand
from ._model_menu import ModelMenu
from ._staging import Staging
from ._tree import SceneTree


class Editing:
    def __init__(self, shell: Shell) -> None:
        self._shell, self.editor = shell, Editor()
        self._staging: Staging | None = None
        editor, viewport = self.editor, shell.viewport
        self.hand = viewport.hand = EditingHand(
            editor, shell.player, viewport, shell.remark.show_remark
        )
        self.tree, self.form, self.guide = SceneTree(), PropertyForm(), Guide()
        self._docks = [
            shell.add_dock(title, panel, "left")
            for title, panel in (("Scene", self.tree), ("Properties", self.form))
        ]
        self._put_away: list[QDockWidget] = []  # while there is nothing to edit
        shell.on_close.append(partial(self._show_docks, True))
        shell.on_arranged.append(lambda: self._show_docks(editor.draft is not None))
        shell.beside_view.insertWidget(0, self.guide)
        shell.finish_typing = self.form.commit
        self.commands = Commands(shell, editor, self.hand)
        self.model_menu = ModelMenu(shell, editor)
        shell.menus["run"].addSeparator()
        shell.menus["run"].addMenu(self.model_menu)
        self.finder = ExitFinder(shell, editor)
        self._adviser = Adviser(
            shell,
            editor,
            self.hand,
            take=self.commands.take,
            find_exits=self.finder.start,
            prepare=lambda: self._staging.prepare() if self._staging else None,
            edit_copy=self._edit_copy,
        )
        self.tree.chosen.connect(editor.select)
        self.tree.activated.connect(self._look_at)
        self.tree.add_asked.connect(self.commands.add)
        self.tree.remove_asked.connect(editor.delete)
        self.tree.duplicate_asked.connect(editor.duplicate)
        editor.on_change.append(self._show_editor)
        self.hand.on_change += [self._advise, viewport.surface.update]
        viewport.on_view_change.append(self._advise)
        shell.on_snapshot.append(self._follow)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if (document := now.document) is None:
            return
        if document is not before.document:
            self._take_up(document)
        if self._staging is not None:
            self._staging.follow(now)
        hand, moment = self.hand, now.moment
        hand.started = now.started or (moment is not None and moment.time > 0)
        hand.live = (
            now.started and not now.broken and now.extent is not None and not now.extent.finished
        )
        self._advise()

    def _take_up(self, document: Document) -> None:
        editor, draft, geometry = self.editor, document.draft, document.scenery.stage.geometry
        editor.own_exits, self.tree.own_exits = geometry.exits, len(geometry.exits)
        if draft is None or draft is not editor.draft:
            if self._staging is not None:
                self._staging.close()
            self.hand.cancel()
            self._staging = None if draft is None else Staging(self._shell.player, document)
            self._show_docks(draft is not None)
            self.tree.show_draft(draft)
            places = {"lines", "areas", "doors"}
            scenario = _scenario_of(document)
            editor.show(draft, scenario.model_dump(include=places) if scenario else None)
            editor.select(None if draft is None else ())
            if draft is not None:
                draft.on_change.append(self._show_editor)
        self.form.show_world(
            exits=list(geometry.exits), places=list(geometry.places), regions=list(geometry.regions)
        )
        key = draft.key_of(document.fault) if draft and document.fault else None
        problems = {} if key is None or document.fault is None else {key: document.fault}
        self.tree.show_problems(problems)
        self.form.show_problems(problems)

    def _show_docks(self, wanted: bool) -> None:
        docks = [] if wanted else [dock for dock in self._docks if not dock.isHidden()]
        for dock in {*self._put_away, *docks}:
            dock.setVisible(wanted)
        self._put_away = [] if wanted else list({*self._put_away, *docks})

    def _show_editor(self) -> None:
        editor, key = self.editor, self.editor.selected
        listed = (
            editor.draft is not None and key is not None and (len(key) < 2 or editor.draft.get(key))
        )
        self.tree.select(key if listed else None)
        self.form.show_item(editor.draft, key if listed else None)
        self._shell.viewport.surface.update()
        self.commands.refresh()
        self._advise()

    def _advise(self) -> None:
        if (document := self._shell.shown.document) is not None:
            self.guide.show_advice(self._adviser.advice(document))

    def _look_at(self, key: Key) -> None:
        viewport = self._shell.viewport
        if (shape := self.editor.shape(key)) is None or viewport.scenery is None:
            return
        storey = storey_at(viewport.scenery.storeys, shape.points[:, 2].min() + 0.2)
        if storey is not None and viewport.view.floor is not None:
            viewport.change_view(floor=storey.floor, cut=storey.cut)
        viewport.look_at(shape.middle)

    def _edit_copy(self) -> None:
        document = self._shell.shown.document
        if document is not None and (scenario := _scenario_of(document)) is not None:
            copy = partial(scenario.model_dump, exclude_defaults=True)
            self._shell.player.load(lambda progress: new_document(copy(), progress))


def _scenario_of(document: Document) -> Scenario | None:
    return document.source.scenario if isinstance(document.source, Run) else document.source
