"""What else must change when a named thing is renamed or removed, or a group changes its model."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from swarm3d.models._table import MODELS
from swarm3d.scenario._groups import keys_unsuited_to, presets_for
from swarm3d.scenario._schema import Scenario
from swarm3d.worlds._catalogue import WORLDS

from ._draft_syntax import Key
from ._draft_values import tables_in, value_at

Data = Mapping[str, Any]
Change = tuple[Key, Any]  # None removes

_PLACES = ("exits", "doors", "areas")
# A key of a section's entries, and the sections whose names it holds.
LINKS: dict[Key, tuple[str, ...]] = {
    ("groups", "exits"): ("exits",),
    ("groups", "goals"): ("goals",),
    ("groups", "waypoints"): ("areas", "doors"),
    ("groups", "params", "hazards"): ("goals",),
    ("groups", "params", "predators"): ("groups",),
    ("groups", "params", "prey"): ("groups",),
    ("events", "close"): _PLACES,
    ("events", "open"): _PLACES,
    ("events", "slow"): ("doors", "areas"),
    ("events", "group"): ("groups",),
    ("events", "goal"): ("goals",),
}


def names_in(data: Data, *sections: str) -> list[str]:
    names = [entry.get("name") for section in sections for _, entry in tables_in(data, section)]
    return [name for name in names if isinstance(name, str)]


def all_names(data: Data) -> list[str]:
    return names_in(data, *Scenario.model_fields)


def mentions(data: Data) -> Iterator[tuple[Key, str, tuple[str, ...]]]:
    """Each use of a name: where, the name, and the sections that it may come from."""
    for (section, *path), sources in LINKS.items():
        for k, _ in tables_in(data, str(section)):
            value = value_at(data, key := (section, k, *path))
            if isinstance(value, str):
                yield key, value, sources
            for n, name in enumerate(value if isinstance(value, list) else []):
                if isinstance(name, str):
                    yield (*key, n), name, sources


def consequences(before: Data, after: Data, key: Key) -> list[Change]:
    """Of an edit at `key`, to be made in this order."""
    if key[0] == "world":
        return _of_world(before, after)
    section = str(key[0])
    old, new = dict(tables_in(before, section)), dict(tables_in(after, section))
    if len(new) < len(old):
        gone = set(names_in(before, section)) - set(names_in(after, section))
        return _of_removal(after, section, gone)
    if len(key) < 2 or key[1] not in old or key[1] not in new:
        return []
    k = int(key[1])
    changes = _of_renaming(after, section, old[k].get("name"), new[k].get("name"))
    return changes + (_of_group(after, k, old[k], new[k]) if section == "groups" else [])


def _of_renaming(data: Data, section: str, old: Any, new: Any) -> list[Change]:
    # While two things share a name, nobody can tell which is meant. That shows as a problem.
    return [
        (key, new)
        for key, name, sources in mentions(data)
        if name == old and section in sources
        if old not in (names := names_in(data, *sources)) and names.count(new) == 1
    ]


def _of_removal(data: Data, section: str, gone: set[str]) -> list[Change]:
    keys = {
        key[:2] if key[0] == "events" else key
        for key, name, sources in mentions(data)
        if name in gone and section in sources and name not in names_in(data, *sources)
    }
    # An emptied list stays, since a missing `exits` would mean any exit.
    return [(key, None) for key in sorted(keys, reverse=True)]


def model_of(group: Data) -> str | None:
    """Its name, given or by default."""
    kind = group.get("kind", "pedestrian")
    name = group.get("model", next((n for n, e in MODELS.items() if kind in e.kinds), None))
    return name if isinstance(name, str) else None


def params_of(group: Data) -> type[BaseModel] | None:
    entry = MODELS.get(model_of(group) or "")
    return entry.params if entry else None


def world_params_of(world: Any) -> type[BaseModel] | None:
    name = value_at(world, ("builtin",))
    return WORLDS[name][0] if isinstance(name, str) and name in WORLDS else None


def _of_group(data: Data, k: int, old: Data, new: Data) -> list[Change]:
    dropped: list[str] = []
    kind = new.get("kind", "pedestrian")
    if kind != old.get("kind", "pedestrian") and any(kind in e.kinds for e in MODELS.values()):
        dropped += keys_unsuited_to(kind)
        if isinstance(new.get("robot"), str) and new["robot"] not in presets_for(kind):
            dropped.append("robot")
        entry = MODELS.get(model_of(new) or "")
        if entry is None or kind not in entry.kinds:
            dropped.append("model")
    changes: list[Change] = [(("groups", k, name), None) for name in dropped]
    was, now = params_of(old), params_of({n: v for n, v in new.items() if n not in dropped})
    if was is not now and now is not None:
        if old.get("params") == new.get("params"):
            changes += _stale(data, ("groups", k, "params"), was, now)
        for n, event in reversed(tables_in(data, "events")):
            if "group" in event and event["group"] == new.get("name"):
                stale = _stale(data, ("events", n, "params"), was, now)
                if kind == "pedestrian" and "safety_filter" in event:
                    stale.append((("events", n, "safety_filter"), None))
                left = {("events", n, name) for name in event} - {key for key, _ in stale}
                idle = stale and {key[-1] for key in left} <= {"time", "group"}
                changes += [(("events", n), None)] if idle else stale
    return changes


def _of_world(before: Data, after: Data) -> list[Change]:
    was, now = (world_params_of(data.get("world")) for data in (before, after))
    key = ("world", "params")
    if was is now or now is None or value_at(before, key) != value_at(after, key):
        return []
    return _stale(after, key, was, now)


def _stale(data: Data, key: Key, was: type[BaseModel] | None, now: type[BaseModel]) -> list[Change]:
    """Two models may use one name for different things, so the descriptions must agree too."""

    def carries_over(name: str) -> bool:
        field, earlier = now.model_fields.get(name), was.model_fields.get(name) if was else None
        return field is not None and (not earlier or earlier.description == field.description)

    params = value_at(data, key)
    stale = [name for name in params if not carries_over(name)] if isinstance(params, dict) else []
    if stale and len(stale) == len(params):
        return [(key, None)]
    return [((*key, name), None) for name in stale]
