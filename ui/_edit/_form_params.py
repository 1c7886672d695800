"""The rows for the parameters of a model or a bundled world."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from swarm3d.models._table import MODELS

from ._draft_links import model_of, params_of, world_params_of
from ._draft_syntax import Key
from ._draft_values import tables_in, value_at
from ._form_rows import Context, Rows, Slot
from ._form_shapes import free_rows
from ._form_tables import rows_of, slots_of, strays
from ._form_words import value_label


def defaults_of(model: type[BaseModel], values: Any) -> dict[str, Any]:
    """Those that the model's own `preset` changes."""
    return dict(getattr(model, "presets", {}).get(str(value_at(values, ("preset",))), {}))


def parameter_rows(
    model: type[BaseModel],
    key: Key,
    context: Context,
    defaults: Mapping[str, Any] = {},
    *,
    disposable: bool = True,
) -> Rows:
    defaults = defaults_of(model, value_at(context.data, key)) | dict(defaults)
    slots = slots_of(model, key, context, defaults=defaults, disposable=disposable)
    for name, slot in slots.items():
        # A key that takes a function too has no Literal to list its names.
        if choices := getattr(model, "choices", {}).get(name):
            yield slot.choice({value: value_label(value) for value in choices})
        else:
            yield from rows_of(slot)
    yield from strays(model, key, context)


def group_params_rows(slot: Slot) -> Rows:
    group = value_at(slot.context.data, slot.key[:-1])
    for row in _of_group(slot, group, {}):
        yield replace(row, fold=f"{value_label(model_of(group))} parameters")


def event_params_rows(slot: Slot) -> Rows:
    """What is not changed shows the group's own value."""
    if group := _group_named(slot):
        yield replace(slot, left_out="").row("heading", label="New parameters")
        own = group.get("params")
        yield from _of_group(slot, group, own if isinstance(own, dict) else {})


def event_filter_rows(slot: Slot) -> Rows:
    if slot.value is not None or _group_named(slot).get("kind", "pedestrian") != "pedestrian":
        yield replace(slot, left_out="Unchanged").choice({True: "On", False: "Off"})


def _group_named(slot: Slot) -> Mapping[str, Any]:
    groups = [group for _, group in tables_in(slot.context.data, "groups")]
    return next((group for group in groups if group.get("name") == slot.sibling("group", "")), {})


def world_params_rows(slot: Slot) -> Rows:
    if model := world_params_of(value_at(slot.context.data, slot.key[:-1])):
        yield from parameter_rows(model, slot.key, slot.context)
    elif slot.value is not None:
        yield slot.row("note", placeholder="Of a bundled world")


def _of_group(slot: Slot, group: Mapping[str, Any], own: Mapping[str, Any]) -> Rows:
    model = params_of(group)
    if model is None or model.model_config.get("extra") == "allow":
        return free_rows(slot)
    presets = MODELS[str(model_of(group))].presets
    defaults = {**presets.get(str(slot.context.data.get("preset")), {})}
    defaults |= defaults_of(model, own) | dict(own)
    return parameter_rows(
        model, slot.key, slot.context, defaults, disposable=slot.key[0] == "groups"
    )
