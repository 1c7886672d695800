"""New, Save, the prompt about unsaved changes, and recovery after a crash."""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QMessageBox

from swarm3d._errors import InputError

from .._choosing import choose_to_save
from .._document import drafted
from .._player import Snapshot
from .._shell import Shell
from .._theme import icon
from ._draft import ChangedOnDisk, Draft
from ._recovery import Lost, Recovery, lost_work
from ._unready import Version

KEEP_MS = 500  # from an edit until it is safe from a crash
Button = QMessageBox.StandardButton


class Filing:
    def __init__(self, shell: Shell) -> None:
        self._shell, self._recovery = shell, Recovery()
        self._draft: Draft | None = None
        self._restored: tuple[Draft, Lost] | None = None
        self._keeping = QTimer(shell)
        self._keeping.setSingleShot(True)
        self._keeping.timeout.connect(self._keep)
        add, files = partial(shell.add_action, "file"), shell.menus["file"]
        first = next(iter(files.actions()), None)
        self.new = add("&New", shell.new, "Ctrl+N", tip="Start from an empty floor")
        files.insertAction(first, self.new)
        files.addSeparator()
        self.save_action = add("&Save", self.save, "Ctrl+S", tip="Save the scenario (Ctrl+S)")
        self.save_action.setIcon(icon("mdi6.content-save-outline"))
        self._save_as = add("Save &as…", self.save_as, "Ctrl+Shift+S")
        shell.may_leave.append(self._may_leave)
        shell.on_snapshot.append(self._follow)
        shell.on_close.append(self._forget)

    def save(self) -> bool:
        self._shell.finish_typing()
        if self._draft is None or self._draft.path is None:
            return self.save_as()
        return self._write(self._draft, self._draft.path)

    def save_as(self) -> bool:
        self._shell.finish_typing()
        if (draft := self._draft) is None:
            return False
        kinds = "Scenarios (*.toml)"
        path = choose_to_save(self._shell, "Save the scenario", _suggested(draft), kinds)
        return path is not None and self._write(draft, path)

    def offer_lost_work(self) -> bool:
        """Says whether any is being restored."""
        for lost in lost_work():
            text = (
                f"swarm3d ended unexpectedly, with unsaved changes to '{lost.name}' from "
                f"{lost.when:%d %B, %H:%M}. Restore them?"
            )
            titles = {Button.Yes: "Restore", Button.Discard: "Discard", Button.Cancel: "Later"}
            if (answer := self._ask(text, titles)) == Button.Discard:
                lost.discard()
            elif answer == Button.Yes:
                return self._restore(lost)
        return False

    def keep_for_later(self) -> None:
        """The window is closing with nobody to ask, so unsaved work stays to be recovered."""
        self._keeping.stop()
        self._keep()
        self._shell.may_leave.remove(self._may_leave)
        self._shell.on_close.remove(self._forget)

    def _restore(self, lost: Lost) -> bool:
        try:
            version = Version.of(lost.restore())
        except InputError as error:
            self._shell.complain(str(error))
            return False
        self._restored = version.draft, lost
        self._shell.player.load(lambda progress: drafted(version, progress, play=False))
        return True

    def _write(self, draft: Draft, path: Path, *, overwrite: bool = False) -> bool:
        try:
            draft.save(path, overwrite=overwrite)
        except ChangedOnDisk:
            text = f"Another program has changed {path.name} since it was opened."
            titles = {Button.Save: "Save as…", Button.Yes: "Overwrite", Button.Cancel: "Cancel"}
            if (answer := self._ask(text, titles)) == Button.Yes:
                return self._write(draft, path, overwrite=True)
            return answer == Button.Save and self.save_as()
        except InputError as error:
            self._shell.complain(str(error))
            return False
        self._keep()
        for note in self._shell.on_opened:
            note(path)
        return True

    def _may_leave(self) -> bool:
        self._shell.finish_typing()
        if (draft := self._draft) is None or not draft.dirty:
            return True
        titles = {Button.Save: "Save", Button.Discard: "Don't save", Button.Cancel: "Cancel"}
        answer = self._ask(f"Save the changes to '{_title(draft)}'?", titles)
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _ask(self, text: str, titles: dict[Button, str]) -> Button:
        """The first is the default."""
        box = QMessageBox(QMessageBox.Icon.Question, "swarm3d", "", parent=self._shell)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(text)
        for kind, title in titles.items():
            if button := box.addButton(kind):
                button.setText(title)
        box.setDefaultButton(next(iter(titles)))
        box.setEscapeButton(Button.Cancel)
        answer = Button(box.exec())
        box.deleteLater()
        return answer

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        if now.document is before.document and now is not before:
            return
        draft = None if now.document is None else now.document.draft
        if draft is not self._draft:
            self._forget()
            self._draft = draft
            if draft is not None:
                draft.on_change.append(self._edited)
                self._keep()
        self._show_title()

    def _edited(self) -> None:
        if not self._keeping.isActive():
            self._keeping.start(KEEP_MS)
        self._show_title()

    def _show_title(self) -> None:
        shell, draft, document = self._shell, self._draft, self._shell.shown.document
        for action in (self.save_action, self._save_as):
            action.setEnabled(draft is not None)
        if document is not None:
            name = document.name if draft is None else _title(draft)
            # Qt reads "[*]" in a title as the place of the mark for changes, unless it is doubled.
            shell.setWindowTitle(f"{name.replace('[*]', '[*][*]')} [*]- swarm3d")
            shell.setWindowModified(draft is not None and draft.dirty)

    def _keep(self) -> None:
        if self._draft is not None:
            with suppress(InputError):  # the work is still in the window, and Save will complain
                self._recovery.keep(self._draft)
                if self._restored is not None and self._restored[0] is self._draft:
                    self._restored[1].discard()
                    self._restored = None

    def _forget(self) -> None:
        self._keeping.stop()
        self._recovery.forget()


def _title(draft: Draft) -> str:
    return draft.path.name if draft.path else str(draft.get(("name",), draft.file.stem))


def _suggested(draft: Draft) -> Path:
    """Beside its building, if it has no file yet."""
    if draft.path is not None:
        return draft.path
    name = re.sub(r'[\\/:*?"<>|]', "-", _title(draft)).strip(". ") or "scenario"
    building = draft.get(("world", "file"))
    return (Path(building).parent if isinstance(building, str) else Path()) / f"{name}.toml"
