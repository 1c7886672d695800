"""Everything that is wrong with a scenario, each at the field that can mend it."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from swarm3d._errors import InputError, suggest
from swarm3d._text import check_file
from swarm3d.models._table import MODELS, model_names
from swarm3d.scenario._files import beside, file_keys, positions_in
from swarm3d.scenario._messages import complaints
from swarm3d.scenario._schema import Scenario
from swarm3d.worlds._catalogue import WORLDS

from ._draft_links import mentions, model_of, names_in, params_of, world_params_of
from ._draft_syntax import Key
from ._draft_values import tables_in, value_at

Data = Mapping[str, Any]
Problems = Iterator[tuple[Key, str]]

_DISTINCT_NAMES = {
    "exits or goals": ("exits", "goals"),
    "exits, doors or areas": ("exits", "doors", "areas"),
    "lines": ("lines",),
    "groups": ("groups",),
}


def problems_in(data: Data, file: Path) -> dict[Key, str]:
    found = dict(_of_files(data, file))
    if data.get("groups", []) == []:
        found["groups",] = "nobody is here yet. Add people or robots."
    names = list(_of_names(data))
    for key, cause in (*names, *_of_table(Scenario, _with_positions(data, file), ())):
        # The schema's own word on names would be the same again, without the place.
        if key or not names:
            found.setdefault(_field(key), cause)
    for key, cause in (*_of_models(data), *_of_world(data)):
        found.setdefault(_field(key), cause)
    return found


def blamed_key(data: Data, message: str, labels: tuple[str, ...]) -> Key | None:
    """The key that leads a message, in which an entry goes by its name or its index."""
    for label in labels:
        message = message.removeprefix(f"{label}: ")
    starts = [0, *(found.end() for found in re.finditer(": ", message))]
    for start in starts[:2]:  # it may have a label that we do not know
        head = re.match(r"(\w+)[.:]", message[start:])
        if head and head[1] in Scenario.model_fields:
            key, rest = _followed(data, (head[1],), message[start + len(head[1]) :])
            # "events.2: groups.staff.params.x: ..." is the event's fault.
            return _field(key) if rest.startswith(":") else key
    world = value_at(data, ("world", "file"))
    if isinstance(world, str) and Path(world).name and f"{Path(world).name}:" in message:
        return ("world", "file")
    return None


def _followed(data: Data, key: Key, rest: str) -> tuple[Key, str]:
    named = [(str(e["name"]), k) for k, e in tables_in(data, str(key[0])) if "name" in e]
    for name, k in sorted(named, key=lambda pair: -len(pair[0])):  # a name may hold dots
        if rest.startswith((f".{name}.", f".{name}:")):
            key, rest = (*key, k), rest[len(name) + 1 :]
            break
    while part := re.match(r"\.(\w+)(?=[.:])", rest):
        step = int(part[1]) if part[1].isdecimal() else part[1]
        listed = len(key) == 1 and Scenario.model_fields[str(key[0])].default == []
        if (listed or key == ("groups",)) and value_at(data, (*key, step)) is None:
            break  # such as one of the world's own exits
        key, rest = (*key, step), rest[part.end() :]
    return key, rest


def _field(key: Key) -> Key:
    """A list has one field, however many numbers it holds."""
    return next((key[:k] for k in range(2, len(key)) if isinstance(key[k], int)), key)


def _of_table(model: type[BaseModel], table: Data, at: Key) -> Problems:
    for key, cause in complaints(model, table):
        # A rule over several keys starts with the one that it is about.
        subject = re.match(r"`(\w+)` (?!and )", cause)
        if subject and isinstance(value_at(table, key), dict):
            key = (*key, subject[1])
        yield (*at, *key), cause


def _of_files(data: Data, file: Path) -> Problems:
    for key in file_keys(data):
        try:
            path = beside(file, value_at(data, key))
            positions_in(path) if key[-1] == "positions" else check_file(path)
        except InputError as error:
            yield key, str(error)


def _with_positions(data: Data, file: Path) -> Data:
    for key in file_keys(data):
        if key[-1] == "positions":
            groups, k = list(data["groups"]), int(key[1])
            try:
                groups[k] = {
                    **groups[k],
                    "positions": positions_in(beside(file, groups[k][key[2]])),
                }
            except InputError:
                continue
            data = {**data, "groups": groups}
    return data


def _of_names(data: Data) -> Problems:
    for words, sections in _DISTINCT_NAMES.items():
        names = names_in(data, *sections)
        for section in sections:
            for k, entry in tables_in(data, section):
                if (count := names.count(name := entry.get("name", ""))) > 1:
                    cause = f"{count} {words} are named '{name}'. Give each its own name."
                    yield (section, k, "name"), cause
    for key, name, sources in mentions(data):
        # With no exits listed, the world's own are meant, and are not known yet.
        knowable = "exits" not in sources or names_in(data, "exits")
        if knowable and name not in (known := names_in(data, *sources)):
            nouns = " or ".join(source.removesuffix("s") for source in sources)
            yield key, f"there is no {nouns} '{name}'. {suggest(name, known)}"
    for k, group in tables_in(data, "groups"):
        if group.get("exits") == []:
            yield ("groups", k, "exits"), "no exit is left to them. Choose one, or allow any."


def _of_models(data: Data) -> Problems:
    for k, group in tables_in(data, "groups"):
        kind, name = group.get("kind", "pedestrian"), model_of(group)
        if name is None or not any(kind in entry.kinds for entry in MODELS.values()):
            continue
        if name not in MODELS or kind not in MODELS[name].kinds:
            if name not in (suited := model_names(kind)):
                cause = f"a {kind} has no model '{name}'. {suggest(name, suited)}"
                yield ("groups", k, "model"), cause
            continue
        model, own = params_of(group), group.get("params", {})
        if model is None or not isinstance(own, dict):
            continue
        params = {**MODELS[name].presets.get(str(data.get("preset")), {}), **own}
        yield from _of_table(model, params, ("groups", k, "params"))
        for n, event in tables_in(data, "events"):
            if event.get("group") == group.get("name") and isinstance(event.get("params"), dict):
                for key, cause in _of_table(model, params | event["params"], ()):
                    if not key or key[0] in event["params"]:
                        yield ("events", n, "params", *key), cause


def _of_world(data: Data) -> Problems:
    name, params = value_at(data, ("world", "builtin")), value_at(data, ("world", "params"), {})
    if (model := world_params_of(data.get("world"))) and isinstance(params, dict):
        yield from _of_table(model, params, ("world", "params"))
    elif isinstance(name, str) and model is None:
        yield ("world", "builtin"), f"there is no world '{name}'. {suggest(name, WORLDS)}"
