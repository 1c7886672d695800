"""The rows for one item of the scene: which keys it shows, and in what order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from swarm3d.scenario._events import Event, Line
from swarm3d.scenario._groups import Group, keys_unsuited_to
from swarm3d.scenario._scenery import Goal
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.worlds._catalogue import WORLDS

from ._draft_syntax import Key
from ._draft_values import value_at
from ._field_shapes import shapes_in
from ._form_groups import GROUP_ROWS
from ._form_params import event_filter_rows, event_params_rows, world_params_rows
from ._form_rows import Context, Row, Rows, Slot, point_near
from ._form_shapes import ends_rows, file_rows
from ._form_tables import inner_rows, rows_of, slots_of, strays
from ._form_ways import BUILDING_FILES, WAYS
from ._form_words import value_label

MORE = "More"
SECTIONS = {
    name: shape.parts[0].model
    for name, shape in shapes_in(Scenario).items()
    if shape.kind == "list" and shape.parts[0].kind == "table"
}
# These come first, and the rest under "More". A table that is not here shows all its keys.
_COMMON: dict[type[BaseModel], str] = {
    Scenario: "name duration end_at_rest preset seed",
    WorldSpec: "file builtin params units up ground",
    Group: "name kind count robot region positions place profile speed pre_movement exits route "
    "goals visit model params",
}
_SPECIAL: dict[type[BaseModel], Mapping[str, Callable[[Slot], Rows]]] = {
    Scenario: {"name": lambda s: rows_of(replace(s, default=None, left_out="The file's name"))},
    Group: GROUP_ROWS,
    WorldSpec: {
        "file": lambda slot: file_rows(slot, BUILDING_FILES),
        "builtin": lambda slot: iter([slot.choice({name: value_label(name) for name in WORLDS})]),
        "params": world_params_rows,
    },
    Goal: {"orbit": lambda slot: inner_rows(replace(slot, depth=-1))},
    Line: {"points": ends_rows},
    Event: {"params": event_params_rows, "safety_filter": event_filter_rows},
}


def item_of(key: Key) -> Key:
    """The item whose form shows this key."""
    if key[:1] == ("world",):
        return key[:1]
    return key[:2] if len(key) > 1 and key[0] in SECTIONS and isinstance(key[1], int) else ()


def item_rows(data: Mapping[str, Any], item: Key, world: Mapping[str, Sequence[str]]) -> list[Row]:
    model = SECTIONS[str(item[0])] if item[1:] else WorldSpec if item else Scenario
    if item[1:] and not isinstance(value_at(data, item), dict):
        return [Row(editor="note", key=item, label="Entry", clear={item: None}, removes=True)]
    near = point_near(value_at(data, item), data.get("groups"), data)
    context = Context(data=data, near=near, world=world)
    slots = slots_of(model, item, context)
    common = _COMMON[model].split() if model in _COMMON else list(slots)
    ways = WAYS.get(model)
    taken = ways.taken(slots) if ways else None
    idle = {*_idle(model, slots), *(ways.names if ways else ())}
    idle -= {*taken.needs, *taken.allows} - _idle(model, slots) if taken else set()
    rows = list(strays(model, item, context))
    for name in dict.fromkeys([*common, *slots]):
        slot = slots[name]
        if ways and name in ways.names:
            rows, ways = [*rows, ways.row(slots)], None
        if not item and (name == "world" or name in SECTIONS):
            continue
        if name in idle and slot.value is None:
            continue
        if taken and name in taken.needs:
            slot = replace(slot, left_out="")
        for row in _SPECIAL.get(model, {}).get(name, rows_of)(slot):
            rows.append(row if name in common else replace(row, fold=MORE))
    return rows


def _idle(model: type[BaseModel], slots: Mapping[str, Slot]) -> set[str]:
    """Keys that do not apply as things stand. They show only if the file has them."""
    if model is Group:
        return {*keys_unsuited_to(str(slots["kind"].value or "pedestrian"))}
    if model is Goal:
        return {"park"} if slots["sink"].value else {"capacity"}
    if model is WorldSpec and not str(slots["file"].value).lower().endswith(".dxf"):
        return {"layers"}
    return set()
