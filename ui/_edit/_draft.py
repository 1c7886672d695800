"""A scenario as it is being edited: the user's own text, with undo."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from swarm3d._errors import InputError
from swarm3d._text import decode_text, read_bytes
from swarm3d._writing import replacing
from swarm3d.scenario._files import blaming, check_format, scenario_at
from swarm3d.scenario._schema import Scenario

from ._draft_files import encoded, moved
from ._draft_links import all_names, consequences
from ._draft_problems import blamed_key, problems_in
from ._draft_syntax import Key, read
from ._draft_text import with_value
from ._draft_values import is_section, plain, value_at

__all__ = ["ChangedOnDisk", "Draft", "Key"]

_MOST_HISTORY = 200_000_000  # characters; the oldest steps go first


class ChangedOnDisk(InputError):
    """Saving would lose what another program has written."""


class _Step(NamedTuple):
    label: str
    text: str
    file: Path  # that its relative paths start from


class Draft:
    """Invalid values are accepted, and listed in `problems`."""

    def __init__(self, text: str, file: Path, *, untitled: bool, original: bytes = b"") -> None:
        self.text, self.data, self.revision = text, read(text), 0
        self.file = file  # where it is taken to lie, even while it is untitled
        self.path = None if untitled else file
        self.original = original  # the file as last read or written
        self.on_change: list[Callable[[], None]] = []
        self._saved: str | None = text
        self._undo: list[_Step] = []
        self._redo: list[_Step] = []
        self._depth, self._merge = 0, None
        self._problems: dict[Key, str] | None = None

    @classmethod
    def open(cls, path: Path, *, untitled: bool = False) -> "Draft":
        original = read_bytes(path)
        text = decode_text(original, path)
        with blaming(path):
            draft = cls(text, path.absolute(), untitled=untitled, original=original)
            check_format(draft.data)
        return draft

    @classmethod
    def new(cls, data: Mapping[str, Any], *, comment: str = "") -> "Draft":
        lines = ["".join(filter(str.isprintable, line)) for line in comment.splitlines()]
        text = "".join(f"# {line}".rstrip() + "\n" for line in lines) + "\n" * bool(lines)
        for key, value in sorted(plain(data).items(), key=lambda pair: _is_headed(pair[1])):
            text = with_value(text, (key,), value)
        return cls(text, Path.cwd() / "Untitled.toml", untitled=True)

    @classmethod
    def recovered(cls, text: str, file: Path, *, untitled: bool, original: bytes) -> "Draft":
        draft = cls(text, file, untitled=untitled, original=original)
        draft._saved = None
        return draft

    @property
    def dirty(self) -> bool:
        return self.text != self._saved

    def get(self, key: Key, default: Any = None) -> Any:
        return value_at(self.data, key, default)

    def set(self, key: Key, value: Any) -> None:
        verb = "Change" if value is not None else "Reset" if isinstance(key[-1], str) else "Delete"
        with self.editing(f"{verb} {self._title(key)}"):
            before = self.data
            self._show(with_value(self.text, key, plain(value)))
            for other, its_value in consequences(before, self.data, key):
                self._show(with_value(self.text, other, its_value))

    def remove(self, key: Key) -> None:
        self.set(key, None)

    def add(self, section: str, table: Mapping[str, Any]) -> Key:
        entries = self.data.get(section)
        key = (section, len(entries) if isinstance(entries, list) else 0)
        with self.editing(f"Add {section.removesuffix('s')}"):
            self.set(key, table)
        return key

    def duplicate(self, key: Key) -> Key:
        """The copy comes last in its section, so every other key keeps its meaning."""
        table = dict(self.get(key))
        if isinstance(name := table.get("name"), str):
            stem, _, number = name.rpartition(" ")
            table["name"] = self.free_name(stem if stem and number.isdecimal() else name)
        with self.editing(f"Duplicate {self._title(key)}"):
            return self.add(str(key[0]), table)

    def free_name(self, stem: str) -> str:
        taken = {*all_names(self.data)}
        names = (stem if k == 1 else f"{stem} {k}" for k in range(1, len(taken) + 2))
        return next(name for name in names if name not in taken)

    @contextmanager
    def editing(self, label: str, *, merge: object = None) -> Iterator[None]:
        """The edits inside are one step. Successive steps with the same `merge` are one too."""
        before = self.text
        self._depth += 1
        try:
            yield
        except BaseException:
            self._show(before)
            raise
        finally:
            self._depth -= 1
        if self._depth or self.text == before:
            return
        if merge is None or merge != self._merge:
            self._undo.append(_Step(label, before, self.file))
            del self._undo[: -max(_MOST_HISTORY // (len(before) + 1), 1)]
        elif self._undo[-1].text == self.text:  # dragged back to where it was
            self._undo.pop()
            merge = None
        self._redo.clear()
        self._changed(merge)

    @property
    def undo_label(self) -> str | None:
        return self._undo[-1].label if self._undo else None

    @property
    def redo_label(self) -> str | None:
        return self._redo[-1].label if self._redo else None

    def undo(self) -> None:
        self._travel(self._undo, self._redo)

    def redo(self) -> None:
        self._travel(self._redo, self._undo)

    @property
    def problems(self) -> dict[Key, str]:
        if self._problems is None:
            self._problems = problems_in(self.data, self.file)
        return self._problems

    def scenario(self) -> Scenario:
        return self.frozen()()

    def frozen(self) -> Callable[[], Scenario]:
        """Reads the present text when called, on any thread."""
        data, file, label = self.data, self.file, self._label
        return lambda: scenario_at(file, data, label)

    def key_of(self, message: str) -> Key | None:
        return blamed_key(self.data, message, (self._label,))

    def save(self, path: Path | None = None, *, overwrite: bool = False) -> None:
        if (path := path or self.path) is None:
            raise InputError("the scenario has no file yet. Choose one.")
        path = path.absolute()
        ours = self.path is not None and os.path.realpath(path) == os.path.realpath(self.path)
        if ours and not overwrite and path.is_file() and read_bytes(path) != self.original:
            raise ChangedOnDisk(
                f"{path}: another program has changed it. Overwrite it, or save under a new name."
            )
        text = moved(self.text, self.file, path)
        content = encoded(text, self.original, path)
        with replacing(path) as temporary:
            temporary.write_bytes(content)
            if path.is_file():
                temporary.chmod(path.stat().st_mode)
        self.path = self.file = path
        self.original, self._saved, self._problems = content, text, None
        self._show(text)
        self._changed(edited=False)  # its paths may read differently, but name the same files

    @property
    def _label(self) -> str:
        return str(self.path or self.file.stem)

    def _title(self, key: Key) -> str:
        if isinstance(key[-1], str):
            return key[-1].replace("_", " ")
        name = self.get((*key, "name"))
        return name if isinstance(name, str) else str(key[-2]).removesuffix("s")

    def _show(self, text: str) -> None:
        if text != self.text:
            self.text, self.data, self._problems = text, read(text), None

    def _travel(self, source: list[_Step], target: list[_Step]) -> None:
        if source and not self._depth:
            step = source.pop()
            target.append(_Step(step.label, self.text, self.file))
            stays = step.file == self.file
            self._show(step.text if stays else moved(step.text, step.file, self.file))
            self._changed()

    def _changed(self, merge: Any = None, *, edited: bool = True) -> None:
        self._merge = merge
        self.revision += edited
        for listener in list(self.on_change):
            listener()


def _is_headed(value: Any) -> bool:
    return isinstance(value, dict) or is_section(value)
