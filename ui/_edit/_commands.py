"""The Edit menu and the tools."""

from functools import partial
from html import escape

from PyQt6.QtGui import QAction

from .._shell import Shell
from .._theme import icon
from ._editor import Editor
from ._hand import EditingHand
from ._tools import TOOLS

SELECT_TIP = "Click to select, drag to move or to orbit"


class Commands:
    def __init__(self, shell: Shell, editor: Editor, hand: EditingHand) -> None:
        self._shell, self._editor, self._hand = shell, editor, hand
        add, menu = partial(shell.add_action, "edit"), shell.menus["edit"]
        self.undo = add("&Undo", partial(self._travel, back=True), "Ctrl+Z")
        self.redo = add("&Redo", partial(self._travel, back=False), "Ctrl+Shift+Z", "Ctrl+Y")
        self.undo.setIconText("Undo")
        self.redo.setIconText("Redo")
        self.undo.setIcon(icon("mdi6.undo"))
        self.redo.setIcon(icon("mdi6.redo"))
        menu.addSeparator()
        self._duplicate = add("D&uplicate", self._duplicate_selected, "Ctrl+D")
        self._delete = add("&Delete", self._delete_selected, "Delete", "Backspace")
        add("Let &go", self._escape, "Esc", tip="Of the drag, the tool or the selection")
        menu.addSeparator()
        self.tools: dict[str | None, QAction] = {}
        listed = [(name, tool.title, tool.icon, tool.hint) for name, tool in TOOLS.items()]
        select = (None, "Select", "mdi6.cursor-default-outline", SELECT_TIP)
        for digit, (name, title, sign, tip) in enumerate([select, *listed], 1):
            keys = [str(digit)] if digit <= 9 else []
            tip = tip.rstrip(".") + "".join(f" ({key})" for key in keys)
            action = self.tools[name] = add(title, partial(self.take, name), *keys, tip=tip)
            action.setCheckable(True)
            action.setIcon(icon(sign))
        self.refresh()

    def take(self, tool: str | None) -> None:
        """A tool needs a floor to be seen, and a time at which it has an effect."""
        shell, hand = self._shell, self._hand
        hand.cancel()
        self._editor.take(tool)
        if self._editor.tool is None:
            return
        if hand.started and not (hand.live and tool == "obstacle"):
            shell.player.reset()
        viewport = shell.viewport
        viewport.set_mode("orbit")
        view, scenery = viewport.view, viewport.scenery
        if scenery is not None and view.see_through and view.cut is None and scenery.storeys:
            ground = min(scenery.storeys, key=lambda storey: abs(storey.height))
            camera = view.camera.orbited(0, max(50 - view.camera.elevation, 0))
            viewport.change_view(
                floor=ground.floor, cut=ground.cut, see_through=False, camera=camera
            )
            viewport.frame_all()
        viewport.surface.setFocus()

    def add(self, section: str) -> None:
        if section == "events":
            moment, exits = self._shell.shown.moment, self._shell.viewport.scenery
            names = [] if exits is None else list(exits.stage.exits)
            time = (moment and round(moment.time)) or 30
            self._editor.add_table(section, {"time": time, "close": next(iter(names), None)})
        else:
            self.take(next(name for name, tool in TOOLS.items() if tool.section == section))

    def refresh(self) -> None:
        editor, draft = self._editor, self._editor.draft
        for name, action in self.tools.items():
            action.setEnabled(draft is not None)
            action.setChecked(draft is not None and name == editor.tool)
        for action, verb, keys, step in (
            (self.undo, "Undo", "Ctrl+Z", draft and draft.undo_label),
            (self.redo, "Redo", "Ctrl+Shift+Z", draft and draft.redo_label),
        ):
            words = f"{step[0].lower()}{step[1:]}" if step else ""
            action.setEnabled(bool(step))
            action.setText(f"&{verb} {words.replace('&', '&&')}".strip())
            action.setToolTip(f"<nobr>{verb} {escape(words)} ({keys})</nobr>")
        key = editor.selected
        exists = draft is not None and key and key[1:] and (draft.get(key) or editor.shape(key))
        for action in (self._duplicate, self._delete):
            action.setEnabled(bool(exists))

    def _travel(self, *, back: bool) -> None:
        editor = self._editor
        self._shell.finish_typing()
        if self._hand.cancel() or (draft := editor.draft) is None:
            return
        section = editor.selected[:1] if editor.selected and editor.selected[1:] else None
        count = section and len(draft.get(section, []))
        draft.undo() if back else draft.redo()
        if section and count != len(draft.get(section, [])):
            editor.select(None)  # its index may now be another's

    def _duplicate_selected(self) -> None:
        if self._editor.selected:
            self._editor.duplicate(self._editor.selected)

    def _delete_selected(self) -> None:
        if self._editor.selected and not self._hand.cancel():
            self._editor.delete(self._editor.selected)

    def _escape(self) -> None:
        editor, viewport = self._editor, self._shell.viewport
        if self._hand.cancel():
            return
        if editor.tool is not None:
            self.take(None)
        elif viewport.mode != "orbit":
            viewport.set_mode("orbit")
        else:
            editor.select(None)
            follow = viewport.view.follow and viewport.view.selected is None
            viewport.change_view(selected=None, follow=follow)
