"""The rows for a plain value, a point or a list, whichever key holds it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ._field_shapes import Shape
from ._form_rows import Option, Row, Rows, Slot, is_point
from ._form_words import value_label

_MOST_POINTS = 24  # a longer list is summed up


def typed_rows(slot: Slot) -> Rows:
    yield slot.row("text", typed=slot.shape.kind)


def flag_rows(slot: Slot) -> Rows:
    on = slot.default if slot.value is None else slot.value
    yield slot.row("flag", options=[Option("", {slot.key: not on}, on is True)])


def choice_rows(slot: Slot) -> Rows:
    yield slot.choice({value: value_label(value) for value in slot.shape.choices})


def point_rows(slot: Slot) -> Rows:
    yield slot.row("heading", unit="m")
    yield slot.under("", slot.shape).row("point")


def box_rows(slot: Slot) -> Rows:
    yield slot.row("heading", unit="m")
    yield from _fixed_points(slot, ("From", "To"), slot.shape.first_value(slot.context.near))


def ends_rows(slot: Slot) -> Rows:
    yield slot.row("heading", unit="m")
    x, y, z = slot.context.near
    yield from _fixed_points(slot, ("From", "To"), [[x, y, z], [x + 1, y, z]])


def _fixed_points(slot: Slot, labels: Sequence[str], start: Any) -> Rows:
    if isinstance(slot.value, list) and len(slot.value) == len(labels):
        for k, label in enumerate(labels):
            yield slot.under(label, Shape("point"), k).row("point")
    else:
        yield _button(slot, "Start afresh", start)


def _button(slot: Slot, label: str, value: Any, *parts: int) -> Row:
    options = [Option(label, {(*slot.key, *parts): value})]
    return slot.under("", slot.shape).row("button", options=options)


def _items(slot: Slot) -> list[Any]:
    return slot.value if isinstance(slot.value, list) else []


def _removable(slot: Slot, row: Row) -> Row:
    """Taking away a list's last item takes the list."""
    if len(items := _items(slot)) <= slot.shape.bounds.get("min_length", 0) and not slot.left_out:
        return row
    last = len(items) == 1 and slot.left_out
    return replace(row, clear=slot.unset if last else {row.key: None}, removes=True)


def points_rows(slot: Slot) -> Rows:
    points = _items(slot)
    if len(points) > _MOST_POINTS:
        yield slot.row("note", placeholder=f"{len(points):,} points")
        return
    yield slot.row("heading", unit="m")
    for k in range(len(points)):
        yield _removable(slot, slot.under(str(k + 1), Shape("point"), k).row("point"))
    x, y, z = points[-1] if points and is_point(points[-1]) else slot.context.near
    yield _button(slot, "Add a point", [round(x + 1, 6), y, z], len(points))


def name_rows(slot: Slot, names: Sequence[str]) -> Rows:
    yield slot.choice({name: name for name in names})


def checklist_rows(slot: Slot, names: Sequence[str], *, numbered: bool = False) -> Rows:
    """Ticks are listed in the order in which they are made."""
    ticked, options = [name for name in _items(slot) if isinstance(name, str)], []
    for name in dict.fromkeys([*names, *ticked]):
        after = [n for n in ticked if n != name] if name in ticked else [*ticked, name]
        turn = f"  ({ticked.index(name) + 1})" if numbered and name in ticked and after else ""
        options.append(Option(name + turn, {slot.key: after}, name in ticked))
    state = slot.left_out if slot.value is None else f"{len(set(ticked))} of {len(options)}"
    yield slot.row("note", placeholder=state if options else "None to choose from")
    if options:
        yield slot.under("", slot.shape).row("checklist", options=options)


def sequence_rows(slot: Slot, names: Sequence[str], *, points: bool = False) -> Rows:
    """Names, or also points, whose order counts and which may recur."""
    items = _items(slot)
    for k in range(len(items) + 1):
        item = slot.under(str(k + 1) if items[k:] else "", Shape("text"), k)
        if points and isinstance(item.value, list):
            yield _removable(slot, item.row("point"))
            continue
        others = [Option("A point", {item.key: slot.context.near})] if points else []
        row = item.choice({name: name for name in names}, *others)
        if not items:
            yield replace(row, label=slot.label, depth=slot.depth, placeholder="Add…", key=slot.key)
            return
        if k == 0:
            yield slot.row("heading")
        yield _removable(slot, row) if items[k:] else replace(row, placeholder="Add…")


def file_rows(slot: Slot, types: str) -> Rows:
    yield slot.row("file", options=[Option("", {}, file=(slot.key, types))])


def free_rows(slot: Slot) -> Rows:
    """A table whose keys no schema lists, such as the parameters of a user's own model."""
    for name in slot.value if isinstance(slot.value, dict) else {}:
        item = replace(slot.under(name, Shape("any"), name), depth=slot.depth)
        yield item.row("text", typed="any", clear={item.key: None}, removes=True)
    yield slot.row("pair", label="Add", value=None, placeholder="name = value", clear={})


def stray_rows(slot: Slot) -> Rows:
    """A key that should not be there."""
    yield slot.row("note", placeholder="Not known", clear={slot.key: None}, removes=True)
