"""The rows for a table of the schema: every key gets an editor by its shape."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from ._draft_links import LINKS, names_in
from ._draft_syntax import Key
from ._draft_values import value_at
from ._field_shapes import Shape, shapes_in
from ._form_rows import Context, Option, Rows, Slot
from ._form_shapes import (
    box_rows,
    checklist_rows,
    choice_rows,
    flag_rows,
    free_rows,
    name_rows,
    point_rows,
    points_rows,
    stray_rows,
    typed_rows,
)
from ._form_words import label_of, left_out, unit_in

_BRANCHES = {
    "box": "A box",
    "flag": "Yes or no",
    "list": "A list",
    "number": "A number",
    "point": "A point",
    "text": "A name",
    "whole": "A number",
}


def slots_of(
    model: type[BaseModel],
    key: Key,
    context: Context,
    *,
    depth: int = 0,
    defaults: Mapping[str, Any] = {},
    disposable: bool = False,
) -> dict[str, Slot]:
    """A `disposable` table means the same empty as left out."""
    slots, table, title = {}, value_at(context.data, key), model.__name__
    for name, info in model.model_fields.items():
        default = None if info.is_required() else info.get_default(call_default_factory=True)
        slots[name] = Slot(
            context=context,
            key=(*key, name),
            shape=shapes_in(model)[name],
            label=label_of(title, name),
            unit=unit_in(info.description or ""),
            description=info.description or "",
            default=defaults.get(name, default),
            left_out="" if info.is_required() else left_out(title, name),
            depth=depth,
            alone=disposable and isinstance(table, dict) and list(table) == [name],
        )
    return slots


def strays(model: type[BaseModel], key: Key, context: Context, depth: int = 0) -> Rows:
    table = value_at(context.data, key)
    for name in table if isinstance(table, dict) else {}:
        if name not in model.model_fields:
            stray = Slot(context=context, key=(*key, name), shape=Shape("any"), label=name)
            yield from stray_rows(replace(stray, depth=depth))


def known_names(slot: Slot) -> list[str] | None:
    """Those that the key may hold, if it refers to other things in the scenario."""
    path = tuple(part for part in slot.key if isinstance(part, str))
    if (sections := LINKS.get(path)) is None:
        return None
    names = names_in(slot.context.data, *sections)
    if "exits" in sections and not names_in(slot.context.data, "exits"):
        names = [*slot.context.world.get("exits", []), *names]
    return list(dict.fromkeys(names))


def rows_of(slot: Slot) -> Rows:
    if (names := known_names(slot)) is not None:
        return (checklist_rows if slot.shape.kind == "list" else name_rows)(slot, names)
    return _BY_SHAPE[slot.shape.kind](slot)


def inner_rows(slot: Slot, rows_for: Callable[[Slot], Rows] = rows_of) -> Rows:
    model, depth = slot.shape.model, slot.depth + 1
    disposable = isinstance(slot.default, BaseModel)
    for inner in slots_of(
        model, slot.key, slot.context, depth=depth, disposable=disposable
    ).values():
        yield from rows_for(inner)
    yield from strays(model, slot.key, slot.context, depth)


def table_rows(slot: Slot, rows_for: Callable[[Slot], Rows] = rows_of) -> Rows:
    if slot.left_out and slot.default is None:
        on = slot.value is not None
        changes = slot.unset if on else {slot.key: slot.shape.first_value(slot.context.near)}
        yield slot.row("flag", options=[Option("", changes, on)], clear={})
        if not on:
            return
    else:
        yield replace(slot, default=None).row("heading")
    yield from inner_rows(slot, rows_for)


def _list_rows(slot: Slot) -> Rows:
    item = slot.shape.parts[0].kind
    if item == "point":
        yield from points_rows(slot)
    else:
        yield slot.row("text", typed="words" if item == "text" else "any")


def _union_rows(slot: Slot) -> Rows:
    held = next((part for part in slot.shape.parts if part.holds(slot.value)), None)
    options = [
        Option(
            _BRANCHES.get(part.kind, "In detail"),
            {slot.key: part.first_value(slot.context.near)},
            part is held,
        )
        for part in slot.shape.parts
    ]
    yield slot.choice({}, *options)
    if held:
        yield from rows_of(slot.under("", held))


def _unknown_rows(slot: Slot) -> Rows:
    yield slot.row("text", typed="any")


_BY_SHAPE: dict[str, Callable[[Slot], Rows]] = {
    **dict.fromkeys(("number", "whole", "text", "any"), typed_rows),
    "flag": flag_rows,
    "choice": choice_rows,
    "point": point_rows,
    "box": box_rows,
    "list": _list_rows,
    "mapping": free_rows,
    "table": table_rows,
    "union": _union_rows,
    "unknown": _unknown_rows,
}
