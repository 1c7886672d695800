"""The rows for those keys of a group that take more than their shape says."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from swarm3d.models._table import MODELS, model_names
from swarm3d.scenario._groups import presets_for
from swarm3d.scenario._profiles import IMO, MIXES, RIMEA, WHEELCHAIR
from swarm3d.scenario._robots import PRESETS

from ._draft_links import model_of
from ._draft_values import plain, value_at
from ._field_shapes import Shape
from ._form_params import group_params_rows
from ._form_rows import Option, Rows, Slot, is_number
from ._form_shapes import (
    box_rows,
    checklist_rows,
    file_rows,
    flag_rows,
    name_rows,
    points_rows,
    sequence_rows,
    typed_rows,
)
from ._form_tables import inner_rows, known_names, rows_of, table_rows
from ._form_words import value_label

POSITION_FILES = "Tables (*.csv *.tsv *.txt);;All files (*)"
_PROFILES = [RIMEA, *MIXES, *IMO]


def _kind(slot: Slot) -> str:
    return str(slot.sibling("kind", "pedestrian"))


def _spread_rows(slot: Slot) -> Rows:
    """One number for all, or a distribution. Changing between them keeps the middle."""
    value, number, table = slot.value, slot.shape.branch("number"), slot.shape.branch("table")
    given = value if isinstance(value, dict) else {"mean": value}
    numbers = {name: v for name, v in given.items() if is_number(v)}
    usual = 30.0 if slot.unit == "s" else 1.34 if slot.depth == 0 else 0.7
    ends = [numbers[name] for name in ("min", "max") if name in numbers]
    mean = numbers.get("mean") or (round(sum(ends) / len(ends), 3) if ends else 0) or usual
    sd = numbers.get("sd") or round(0.2 * mean, 2)
    cuts = {name: numbers[name] for name in ("min", "max") if name in numbers}
    forms = {
        "the same for all": mean,
        "normal": {"mean": mean, "sd": sd} | cuts,
        "lognormal": {"distribution": "lognormal", "mean": mean, "sd": sd} | cuts,
        "uniform": {"min": round(0.75 * mean, 2), "max": round(1.25 * mean, 2)} | cuts,
    }
    now = given.get("distribution", "normal" if "mean" in given else "uniform")
    now = now if isinstance(value, dict) else None if value is None else "the same for all"
    options = [Option(value_label(name), {slot.key: v}, name == now) for name, v in forms.items()]
    yield replace(slot.choice({}, *options), covers=((*slot.key, "distribution"),))

    def rows_for(inner: Slot) -> Rows:
        idle = now == "uniform" and inner.key[-1] in ("mean", "sd") and inner.value is None
        needed = now == "uniform" or inner.key[-1] == "mean"
        if inner.key[-1] != "distribution" and not idle:
            left_out = "" if needed else "0" if inner.key[-1] == "sd" else "Automatic"
            yield from rows_of(replace(inner, unit=slot.unit, left_out=left_out))

    if isinstance(value, dict):
        yield from inner_rows(replace(slot, shape=table), rows_for)
    elif value is not None:
        yield from typed_rows(slot.under("Value", number))


def _profile_rows(slot: Slot) -> Rows:
    mixed = isinstance(slot.value, dict)
    first = slot.value if slot.value in _PROFILES else RIMEA
    mix = Option("A mix of these…", {slot.key: {first: 100}}, mixed)
    yield slot.choice({name: value_label(name) for name in [*_PROFILES, WHEELCHAIR]}, mix)
    if not mixed:
        return
    shares = [share for share in slot.value.values() if is_number(share)]
    for name, share in slot.value.items():
        item = slot.under(value_label(name), slot.shape.branch("mapping").parts[0], name)
        part = f"{share / sum(shares):.0%}" if share in shares and sum(shares) > 0 else ""
        clear = {item.key if len(slot.value) > 1 else slot.key: None}
        yield item.row("text", typed="number", unit=part, clear=clear, removes=True)
    spare = [name for name in _PROFILES if name not in slot.value]
    options = [Option(value_label(name), {(*slot.key, name): 10}) for name in spare]
    yield slot.under("", slot.shape, "").row("choice", options=options, placeholder="Add…")


def _robot_rows(slot: Slot) -> Rows:
    presets, own = presets_for(_kind(slot)), isinstance(slot.value, dict)
    start = slot.value if slot.value in presets else next(iter(presets or PRESETS))
    figures = Option("Own figures…", {slot.key: plain(PRESETS[start][1])}, own)
    named = replace(slot, default=presets[0] if presets else None)
    yield named.choice({name: value_label(name) for name in presets}, figures)

    def rows_for(inner: Slot) -> Rows:
        other = "Rovers:" if _kind(slot) == "drone" else "Drones:"
        if inner.key[-1] == "urdf":
            yield from file_rows(inner, "Robot descriptions (*.urdf);;All files (*)")
        elif inner.value is not None or not inner.description.startswith(other):
            yield from rows_of(inner)

    if own:
        yield from inner_rows(replace(slot, shape=slot.shape.branch("table")), rows_for)


@cache  # looking for installed models reads the disk
def _models_for(kind: str, _registered: int) -> list[str]:
    return model_names(kind)


def _model_rows(slot: Slot) -> Rows:
    names = _models_for(_kind(slot), len(MODELS))
    slot = replace(slot, default=model_of({"kind": _kind(slot)}))
    yield slot.choice({name: value_label(name) for name in names})


def _world_name_rows(slot: Slot, among: str) -> Rows:
    """Typed, while the world's names are not known."""
    slot, names = replace(slot, shape=Shape("text")), slot.context.world.get(among)
    return name_rows(slot, names) if names else typed_rows(slot)


def _region_rows(slot: Slot) -> Rows:
    if isinstance(slot.value, str):
        return _world_name_rows(slot, "regions")
    return box_rows(replace(slot, shape=Shape("box")))


def _positions_rows(slot: Slot) -> Rows:
    return file_rows(slot, POSITION_FILES) if isinstance(slot.value, str) else points_rows(slot)


def _targets_rows(slot: Slot) -> Rows:
    names, visit = known_names(slot) or [], slot.sibling("visit")
    listed = slot.value if isinstance(slot.value, list) else []
    recurs = len(set(map(str, listed))) < len(listed)
    if recurs or slot.sibling("route") == "assigned" or visit in ("each", "sequence", "patrol"):
        return sequence_rows(slot, names)
    return checklist_rows(slot, names, numbered=slot.key[-1] == "goals" and visit is None)


def _count_rows(slot: Slot) -> Rows:
    positions = slot.sibling("positions")
    if isinstance(positions, list):
        slot = replace(slot, default=len(positions))
    elif positions is None and slot.sibling("place") is None:
        slot = replace(slot, left_out="")
    return typed_rows(slot)


def start_value(slot: Slot, kind: str) -> Any:
    """For a `region`, `place` or `positions` that has just been chosen."""
    if kind in ("regions", "places"):
        return next(iter(slot.context.world.get(kind, [])), "")
    x, y, z = slot.context.near
    if value_at(slot.context.data, (*slot.key[:2], "kind")) == "drone":
        z = max(z, 1.5)
    return [[x, y, z]] if kind == "points" else [[x - 2, y - 2, z - 0.5], [x + 2, y + 2, z + 0.5]]


GROUP_ROWS: dict[str, Callable[[Slot], Rows]] = {
    "count": _count_rows,
    "region": _region_rows,
    "positions": _positions_rows,
    "place": lambda slot: _world_name_rows(slot, "places"),
    "model": _model_rows,
    "params": group_params_rows,
    "profile": _profile_rows,
    "speed": _spread_rows,
    "stair_speed": lambda slot: table_rows(slot, _spread_rows),
    "pre_movement": _spread_rows,
    "family_size": lambda slot: iter([slot.row("text", typed="wholes")]),
    "exits": _targets_rows,
    "waypoints": lambda slot: sequence_rows(slot, known_names(slot) or [], points=True),
    "robot": _robot_rows,
    "goals": _targets_rows,
    "safety_filter": lambda slot: flag_rows(replace(slot, default=True)),
}
