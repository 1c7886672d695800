"""A draft with a selection and a tool in hand, and the edits that the view makes. No Qt."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from swarm3d._arrays import Floats

from ._draft import Draft, Key
from ._shapes import Ball, Shape, tidy
from ._survey import shapes_in
from ._tools import TOOLS, Table
from ._unready import exit_tables

ROBOT_FPS = 20  # what the exports for robots need
HOVERING_HEIGHT = 1.2  # m over the floor, of a new goal
BESIDE = 0.5  # m between a thing and its copy


class Editor:
    def __init__(self) -> None:
        self.draft: Draft | None = None
        self.selected: Key | None = None
        self.tool: str | None = None  # None selects
        self.own_exits: Mapping[str, Floats] = {}  # the building's, used while none is listed
        self.on_change: list[Callable[[], None]] = []
        self._data: Mapping[str, Any] = {}
        self._shapes: tuple[object, object, list[Shape]] = (None, None, [])

    def show(self, draft: Draft | None, data: Mapping[str, Any] | None = None) -> None:
        """Without a draft, the places in `data` are shown and nothing can be changed."""
        self.draft, self._data, self.selected, self.tool = draft, data or {}, None, None
        self._changed()

    @property
    def shapes(self) -> list[Shape]:
        data = self._data if self.draft is None else self.draft.data
        if self._shapes[0] is not data or self._shapes[1] is not self.own_exits:
            listed = {**data, "exits": exit_tables(self.own_exits)} if self.borrows_exits else data
            self._shapes = (data, self.own_exits, shapes_in(listed))
        return self._shapes[2]

    @property
    def borrows_exits(self) -> bool:
        return self.draft is not None and bool(self.own_exits) and not self.draft.get(("exits",))

    def shape(self, key: Key | None) -> Shape | None:
        return next((shape for shape in self.shapes if shape.key == key), None)

    def select(self, key: Key | None) -> None:
        if key != self.selected:
            self.selected = key
            self._changed()

    def take(self, tool: str | None) -> None:
        self.tool = tool if self.draft is not None else None
        self._changed()

    def place(self, tool_name: str, table: Table, *, ground: float | None = None) -> None:
        """`ground` is the height of a floor to add first, for a thing outside the building."""
        draft, tool = self._draft, TOOLS[tool_name]
        with draft.editing(f"Add {tool.title.lower()}"):
            if ground is not None:
                draft.set(("world", "ground"), tidy(ground))
            if tool.section == "exits":
                self.list_own_exits()
            name = {"name": draft.free_name(tool.stem)} if tool.stem else {}
            key = draft.add(tool.section, name | table)
            if tool_name == "goal":
                self._offer_goal(key)
            elif tool_name in ("drones", "rovers"):
                self._equip_robots(key)
        self.tool, self.selected = tool_name if tool.stays else None, key
        self._changed()

    def put(self, shape: Shape, verb: str) -> None:
        """Write a shape that has been moved or resized."""
        draft, before = self._draft, self.shape(shape.key)
        with draft.editing(f"{verb} {shape.name or shape.look}"):
            if shape.key[0] == "exits":
                self.list_own_exits()
            for field, value in shape.keys().items():
                if before is None or before.keys().get(field) != value:
                    draft.set((*shape.key, field), value)

    def delete(self, key: Key) -> None:
        draft, shape = self._draft, self.shape(key)
        with draft.editing(f"Delete {(shape and shape.name) or str(key[0]).removesuffix('s')}"):
            if key[0] == "exits":
                self.list_own_exits()
            self.selected = None
            draft.remove(key)
        self._changed()

    def duplicate(self, key: Key) -> None:
        draft, shape = self._draft, self.shape(key)
        with draft.editing("Duplicate"):
            if key[0] == "exits":
                self.list_own_exits()
            copy = draft.duplicate(key)
            if shape is not None:
                sides = np.ptp(shape.blocks, axis=(0, 1))[:2]
                aside = np.eye(3)[sides.argmin()] * round(sides.min() + BESIDE, 1)
                self.put(replace(shape.moved(aside), key=copy), "Move")
        self.select(copy)

    def add_table(self, section: str, table: Table) -> None:
        self.select(self._draft.add(section, table))

    def set_exits(self, exits: Mapping[str, Floats], ground: float | None) -> None:
        draft = self._draft
        with draft.editing("Find the exits"):
            if ground is not None:
                draft.set(("world", "ground"), ground)
            for name, box in exits.items():
                draft.add("exits", {"name": draft.free_name(name), "box": tidy(box)})

    def list_own_exits(self) -> None:
        """A listed exit replaces all of the building's, so they are copied before any change."""
        if self.borrows_exits:
            with self._draft.editing("List the building's exits"):
                for table in exit_tables(self.own_exits):
                    self._draft.add("exits", table)

    @property
    def _draft(self) -> Draft:
        assert self.draft is not None
        return self.draft

    def entries(self, section: str) -> list[tuple[Key, Table]]:
        entries = self._draft.get((section,))
        listed = enumerate(entries if isinstance(entries, list) else [])
        return [((section, k), table) for k, table in listed if isinstance(table, dict)]

    def _offer_goal(self, key: Key) -> None:
        """To the selected robots, or else to those that have none."""
        draft = self._draft
        robots = {k: t for k, t in self.entries("groups") if t.get("kind") in _ROBOTS}
        takers = [k for k in robots if k == self.selected]
        takers = takers or [k for k, table in robots.items() if not table.get("goals")]
        takers = takers or list(robots)[-1:]
        for taker in takers:
            earlier = robots[taker].get("goals")
            earlier = earlier if isinstance(earlier, list) else []
            draft.set((*taker, "goals"), [*earlier, draft.get((*key, "name"))])
        if any(_needs_room(robots[taker]) for taker in takers):
            draft.set((*key, "park"), True)
        aloft = not takers or any(robots[taker]["kind"] == "drone" for taker in takers)
        if aloft and isinstance(goal := self.shape(key), Ball):
            self.put(goal.moved(np.array([0, 0, HOVERING_HEIGHT])), "Move")

    def _equip_robots(self, key: Key) -> None:
        """They get the goals that nobody has, a recording that can be flown, and an end."""
        draft = self._draft
        listed = (table.get("goals") for _, table in self.entries("groups"))
        taken = [name for goals in listed if isinstance(goals, list) for name in goals]
        goals = [(k, t) for k, t in self.entries("goals") if t.get("name", "") not in ["", *taken]]
        if goals:
            draft.set((*key, "goals"), [table["name"] for _, table in goals])
            last, table = goals[-1]
            if _needs_room(draft.get(key)) and not {"sink", "path", "orbit"} & set(table):
                draft.set((*last, "park"), True)
        if draft.get(("record", "fps")) is None:
            draft.set(("record", "fps"), ROBOT_FPS)
        if sum(table.get("kind") in _ROBOTS for _, table in self.entries("groups")) == 1:
            draft.set(("end_at_rest",), True)

    def _changed(self) -> None:
        for listener in self.on_change:
            listener()


_ROBOTS = ("drone", "ground_robot")


def _needs_room(group: Table) -> bool:
    """Several robots that go straight to one goal would jostle round it for ever."""
    return group.get("model", "goto") == "goto" and group.get("count") != 1
