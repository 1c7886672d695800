"""Keys that exclude each other, as one choice that brings in only the keys that it needs."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from swarm3d.scenario._events import Event
from swarm3d.scenario._groups import Group
from swarm3d.scenario._scenery import Goal, Obstacle
from swarm3d.scenario._schema import WorldSpec
from swarm3d.world._readers._formats import SUFFIXES
from swarm3d.worlds._catalogue import WORLDS

from ._draft_syntax import Key
from ._form_groups import POSITION_FILES, start_value
from ._form_rows import Option, Row, Slot
from ._form_tables import known_names

BUILDING_FILES = f"Buildings ({' '.join(f'*{suffix}' for suffix in SUFFIXES)});;All files (*)"


class Way(NamedTuple):
    label: str
    needs: tuple[str, ...] = ()  # the first one's presence shows that this way is taken
    allows: tuple[str, ...] = ()
    type: type = object  # of that first value
    start: Callable[[Slot], Any] | None = None  # that value, when the way is chosen
    files: str = ""  # or the types of file to ask for


class Ways(NamedTuple):
    label: str
    help: str
    ways: list[Way]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for way in self.ways for name in way.needs + way.allows))

    def taken(self, slots: Mapping[str, Slot]) -> Way | None:
        for way in sorted(self.ways, key=lambda way: not way.needs):
            value = slots[way.needs[0]].value if way.needs else ""
            if value is not None and isinstance(value, way.type):
                return way
        return None

    def row(self, slots: Mapping[str, Slot]) -> Row:
        taken = self.taken(slots)
        options = [self._option(way, slots, way is taken) for way in self.ways]
        item = slots[self.names[0]].key[:-1]
        return Row(
            editor="choice",
            key=(*item, self.label),
            label=self.label,
            value=taken and taken.label,
            help=self.help,
            placeholder="Choose…",
            options=options,
        )

    def _option(self, way: Way, slots: Mapping[str, Slot], on: bool) -> Option:
        changes: dict[Key, Any] = {slots[name].key: None for name in self.names}
        for k, name in enumerate(way.needs):
            changes[slots[name].key] = (way.start if way.start and not k else _start)(slots[name])
        if "positions" in self.names:  # listed points count themselves
            listed, count = slots["positions"].value, slots["count"]
            if "positions" in way.needs:
                changes[count.key] = None
            elif count.value is None and "place" not in way.needs:
                changes[count.key] = len(listed) if isinstance(listed, list) else 10
        file = (slots[way.needs[0]].key, way.files) if way.files else None
        return Option(way.label, changes, on, file)


def _start(slot: Slot) -> Any:
    if (names := known_names(slot)) is None:
        return slot.shape.first_value(slot.context.near)
    # An event that closed a door can open that door instead.
    held = [slot.sibling(action) for action in ("close", "open", "slow")]
    return next((name for name in [*held, *names] if name in names), "")


def _orbit(slot: Slot) -> Any:
    x, y, z = slot.context.near
    return {"centre": [x - 2, y, z], "period": 60.0}


def _path(slot: Slot) -> Any:
    x, y, z = slot.context.near
    return [[x + 2, y, z]]


WAYS: dict[type[BaseModel], Ways] = {
    WorldSpec: Ways(
        "Source",
        "Where the building comes from.",
        [
            Way("A file", ("file",), ("units", "up", "leave_out", "layers"), files=BUILDING_FILES),
            Way("Bundled", ("builtin",), ("params",), start=lambda _: next(iter(WORLDS))),
        ],
    ),
    Group: Ways(
        "Start",
        "Where they are at time zero.",
        [
            Way("Anywhere indoors"),
            Way("In a box", ("region",), (), list, lambda slot: start_value(slot, "box")),
            Way("In a named space", ("region",), (), str, lambda s: start_value(s, "regions")),
            Way("At listed points", ("positions",), (), list, lambda s: start_value(s, "points")),
            Way("At points in a file", ("positions",), (), str, files=POSITION_FILES),
            Way("At seats or desks", ("place",), start=lambda slot: start_value(slot, "places")),
        ],
    ),
    Goal: Ways(
        "Motion",
        "How the goal moves during a run.",
        [
            Way("Fixed", (), ("park",)),
            Way("Along a path", ("path", "speed"), ("loop",), start=_path),
            Way("In a circle", ("orbit",), start=_orbit),
        ],
    ),
    Obstacle: Ways(
        "Shape",
        "The obstacle's shape.",
        [Way("Box", ("box",)), Way("Sphere", ("position", "radius"))],
    ),
    Event: Ways(
        "Action",
        "What happens at that time.",
        [
            Way("Close", ("close",)),
            Way("Open", ("open",)),
            Way("Slow down", ("slow", "factor")),
            Way("Change a group", ("group", "params"), ("safety_filter",)),
            Way("Move a goal", ("goal", "position")),
            Way("Add an obstacle", ("obstacle",)),
        ],
    ),
}
