"""A form as plain rows, each saying what it shows and what using it changes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ._draft_syntax import Key
from ._draft_values import same, value_at
from ._field_shapes import Shape
from ._field_text import shown_value
from ._form_words import range_of

Changes = Mapping[Key, Any]  # made in order, as one step; None removes


class Option(NamedTuple):
    label: str
    changes: Changes
    on: bool = False
    file: tuple[Key, str] | None = None  # asked for first: its key, and the types of file


@dataclass(frozen=True, kw_only=True)
class Row:
    editor: str  # a key of _field_editors.EDITORS
    key: Key
    label: str = ""
    value: Any = None
    typed: str = "text"  # how the text is read: see typed_value
    unit: str = ""
    help: str = ""
    placeholder: str = ""
    options: Sequence[Option] = ()
    clear: Changes = field(default_factory=dict)  # the button at its end
    removes: bool = False  # that button deletes an item, and restores no default
    covers: tuple[Key, ...] = ()  # other keys that it stands for
    depth: int = 0
    fold: str = ""


Rows = Iterator[Row]


@dataclass(frozen=True, kw_only=True)
class Context:
    data: Mapping[str, Any]
    near: list[float]  # where new points go
    world: Mapping[str, Sequence[str]]  # its own exits, places and regions


@dataclass(frozen=True, kw_only=True)
class Slot:
    """A key that needs rows."""

    context: Context
    key: Key
    shape: Shape
    label: str
    unit: str = ""
    description: str = ""
    default: Any = None
    left_out: str = ""  # what holds without it; empty if it is needed
    depth: int = 0
    alone: bool = False  # its table holds nothing else, and goes when it does

    @property
    def value(self) -> Any:
        return value_at(self.context.data, self.key)

    @property
    def unset(self) -> Changes:
        return {self.key[:-1] if self.alone else self.key: None}

    def sibling(self, name: str, default: Any = None) -> Any:
        return value_at(self.context.data, (*self.key[:-1], name), default)

    def under(self, label: str, shape: Shape, *parts: str | int) -> "Slot":
        key, depth = (*self.key, *parts), self.depth + 1
        bare = replace(self, default=None, left_out="", alone=False)
        return replace(bare, key=key, shape=shape, label=label, depth=depth)

    def row(self, editor: str, **more: Any) -> Row:
        typed = more.get("typed", "text")
        default = shown_value(typed, self.default) if self.default != [] else ""
        if isinstance(self.default, float):
            default = f"{self.default:.6g}"
        about = self.description.rstrip(".")  # which may be only the unit
        limits = range_of(self.shape.bounds, self.unit)
        notes = [
            about if len(about) > 4 else self.label,
            limits,
            f"Default: {default}" if default else "",
        ]
        row = Row(
            editor=editor,
            key=self.key,
            label=self.label,
            value=self.value,
            unit=self.unit,
            help=" ".join(f"{note}." for note in notes if note),
            placeholder=default or self.left_out,
            clear=self.unset if self.left_out and self.value is not None else {},
            depth=self.depth,
        )
        return replace(row, **more)

    def choice(self, choices: Mapping[Any, str], *others: Option) -> Row:
        """Of these values, by their labels. A value that is none of them is shown too."""
        value = self.default if self.value is None else self.value
        options = [Option(text, {self.key: v}, same(v, value)) for v, text in choices.items()]
        if self.left_out and self.default is None:
            options.insert(0, Option(self.left_out, self.unset, value is None))
        options += others
        if value not in (None, "") and not any(option.on for option in options):
            options.append(Option(shown_value("text", value), {}, True))
        return self.row("choice", options=options, placeholder="Choose…" if options else "None yet")


def point_near(*places: Any) -> list[float]:
    """The first point, or the middle of the first box's floor, in any of these values."""
    for place in places:
        if found := next(_points(place), None):
            return found
    return [0.0, 0.0, 0.0]


def is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= 1e9


def is_point(value: Any) -> bool:
    return isinstance(value, list) and len(value) == 3 and all(map(is_number, value))


def _points(value: Any, name: str = "") -> Iterator[list[float]]:
    if is_point(value) and name != "family_size":
        yield [float(number) for number in value]
    elif name in ("box", "region") and isinstance(value, list) and len(value) == 2:
        if all(map(is_point, value)):
            (x0, y0, z0), (x1, y1, z1) = value
            floor = min(z0, z1) + min(abs(z1 - z0) / 2, 0.5)
            yield [round(number, 3) for number in ((x0 + x1) / 2, (y0 + y1) / 2, floor)]
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _points(item, key)
    elif isinstance(value, list):
        for item in value:
            yield from _points(item)
