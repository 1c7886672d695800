"""What the scene tree says of each item, however faulty the item is."""

import math
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from ._draft_syntax import Key
from ._draft_values import value_at
from ._field_text import shown_value
from ._form_items import SECTIONS
from ._form_rows import is_point
from ._form_words import sentence, value_label

ICONS = {
    "scenario": "mdi6.cog-outline",
    "world": "mdi6.office-building-outline",
    "exits": "mdi6.exit-run",
    "groups": "mdi6.account-group",
    "goals": "mdi6.flag-variant",
    "obstacles": "mdi6.cube-outline",
    "walls": "mdi6.wall",
    "doors": "mdi6.door",
    "areas": "mdi6.vector-square",
    "lines": "mdi6.ruler",
    "events": "mdi6.clock-outline",
    "drone": "mdi6.quadcopter",
    "ground_robot": "mdi6.robot-mower",
}
_MEMBERS = {"drone": ("drone", "drones"), "ground_robot": ("robot", "robots")}
_ESSENTIAL = ("exits", "groups")  # shown even when empty


class Node(NamedTuple):
    key: Key
    text: str
    icon: str


def icon_of(name: str) -> str:
    return ICONS.get(name, "mdi6.shape-outline")


def sections() -> list[str]:
    return sorted(SECTIONS, key=lambda name: (name not in _ESSENTIAL) + (name == "events"))


def nodes_of(data: Mapping[str, Any], untitled: str, own_exits: int = 0) -> list[Node]:
    """From top to bottom. An entry follows its section."""
    file, builtin = (value_at(data, ("world", key)) for key in ("file", "builtin"))
    world = PureWindowsPath(str(file)).name if file else value_label(str(builtin or "none"))
    nodes = [
        Node((), f"Settings · {data.get('name', untitled)}", icon_of("scenario")),
        Node(("world",), f"World · {world}", icon_of("world")),
    ]
    for section in sections():
        entries = data[section] if isinstance(data.get(section), list) else []
        if entries or section in _ESSENTIAL:
            count = f" ({len(entries)})" if entries else ""
            if section == "exits" and own_exits and not entries:
                count = f" (the building's {own_exits})"
            nodes.append(Node((section,), sentence(section.replace("_", " ")) + count, ""))
        for k, entry in enumerate(entries):
            table = entry if isinstance(entry, dict) else {}
            kind = str(table.get("kind"))
            text = _event(table) if section == "events" else _item(section, k, table)
            nodes.append(Node((section, k), text, icon_of(kind if kind in ICONS else section)))
    return nodes


def _item(section: str, index: int, table: Mapping[str, Any]) -> str:
    name = table.get("name", f"{section.removesuffix('s')} {index + 1}")
    facts = [_members(table)] if section == "groups" else [_size(table)]
    facts += [word for word in ("refuge", "sink") if table.get(word) is True]
    facts += ["closed"] * (table.get("open") is False)
    facts += ["moving"] * ("path" in table or "orbit" in table)
    return " · ".join(filter(None, [str(name), *facts]))


def _members(group: Mapping[str, Any]) -> str:
    one, many = _MEMBERS.get(str(group.get("kind")), ("person", "people"))
    listed = group.get("positions")
    count = group.get("count", len(listed) if isinstance(listed, list) else None)
    if type(count) is not int:
        return f"{many} at all {group['place']}" if "place" in group else many
    return f"{count:,} {one if count == 1 else many}"


def _size(table: Mapping[str, Any]) -> str:
    box, points = table.get("box"), table.get("points")
    if isinstance(box, list) and len(box) == 2 and all(map(is_point, box)):
        across = (f"{round(abs(b - a), 2):g}" for a, b in zip(box[0][:2], box[1], strict=False))
        return " \u00d7 ".join(across) + " m"
    if isinstance(points, list) and all(map(is_point, points)):
        return f"{round(sum(map(math.dist, points, points[1:])), 2):g} m"
    return "sphere" if "radius" in table and "name" not in table else ""


def _event(event: Mapping[str, Any]) -> str:
    time = event.get("time")
    when = f"{shown_value('number', time)} s" if time is not None else "No time"
    verbs = {"close": "close", "open": "open", "slow": "slow", "group": "change", "goal": "move"}
    for key, verb in verbs.items():
        if key in event:
            return f"{when}: {verb} {event[key]}"
    what = next((key for key in event if key != "time"), "nothing")
    return f"{when}: {'add an obstacle' if what == 'obstacle' else what}"
