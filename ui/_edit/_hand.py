"""Turns clicks and drags in the view into edits and live changes. Knows nothing of Qt."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from swarm3d._arrays import Floats
from swarm3d.engine._frame import Frame

from .._explore._pilot import Pilot
from .._explore._touch import Cursor, Touch, shown
from .._player import Player
from .._view import Shot
from ._editor import Editor
from ._grip import Grip
from ._marks_layer import MarksLayer
from ._shapes import Ball, Fence, Shape
from ._snapping import chief_floor, on_grid, room_round, snapped
from ._survey import shape_at, shape_of
from ._tools import TOOLS, Table

HANDLE_REACH, GOAL_REACH = 9.0, 14.0  # logical pixels
NO_FLOOR = "There is no floor there. Point at one."


@dataclass(kw_only=True)
class _Drawing:
    start: Floats
    ground: float | None  # of a floor that must be added under it
    room: Floats  # (2, 2) corners in plan, between the walls round it
    end: Floats | None = None


@dataclass(kw_only=True)
class _Moving:
    shape: Shape
    grip: Grip
    held: Floats  # the point of the shape
    handle: int | None = None


@dataclass(kw_only=True)
class _Steering:
    """A goal in a run under way."""

    name: str
    grip: Grip


class EditingHand:
    def __init__(
        self, editor: Editor, player: Player, pilot: Pilot, remark: Callable[[str], None]
    ) -> None:
        self.started = False  # the view shows a time after the start, where nothing is edited
        self.live = False  # and the run can still be changed
        self.pointed_goal: int | None = None
        self.preview: Shape | None = None
        self.on_change: list[Callable[[], None]] = []
        self._editor, self._player, self._pilot, self._remark = editor, player, pilot, remark
        self._gesture: _Drawing | _Moving | _Steering | None = None
        self._layer: MarksLayer | None = None

    @property
    def dragging(self) -> bool:
        return self._gesture is not None

    def cancel(self) -> bool:
        """Says whether there was a drag to give up."""
        gesture, self._gesture = self._gesture, None
        self._show(None)
        return gesture is not None

    def hover(self, touch: Touch) -> Cursor:
        if (goal := self._goal_at(touch)) != self.pointed_goal:
            self.pointed_goal = goal
            self._show(self.preview, anyway=True)
        if self._editor.tool is not None:
            start = self._start_at(touch)
            table = None if start is None else self._table(start)
            self._show(None if table is None else self._sketch(table))
            return "cross"
        if self._handle_at(touch) is not None:
            return "resize"
        return "move" if (self.live and goal is not None) or self._movable_at(touch) else "arrow"

    def press(self, touch: Touch) -> bool:
        editor, self._gesture = self._editor, None
        if editor.tool is not None:
            self._gesture = self._start_at(touch)
            if self._gesture is None:
                self._remark(NO_FLOOR)
        elif self.live and touch.frame is not None and (goal := self._goal_at(touch)) is not None:
            name = touch.shot.scenery.stage.goals[goal].name
            self._gesture = _Steering(name=name, grip=Grip(touch, touch.frame.goals[goal]))
        elif (handle := self._handle_at(touch)) is not None:
            shape = editor.shape(editor.selected)
            assert shape is not None
            held = shape.handles[handle]
            self._gesture = _Moving(shape=shape, grip=Grip(touch, held), held=held, handle=handle)
        elif (shape := self._movable_at(touch)) is not None:
            level = None if isinstance(shape, Ball) else touch.on_level(shape.middle[2])
            held = shape.middle if level is None else level
            self._gesture = _Moving(shape=shape, grip=Grip(touch, held), held=held)
        return self._gesture is not None

    def drag(self, touch: Touch) -> None:
        gesture = self._gesture
        if isinstance(gesture, _Steering):
            place = gesture.grip.dragged(touch, vertically=touch.shifted)
            self._player.move_goal(gesture.name, place.round(2))
        elif isinstance(gesture, _Drawing):
            if (end := touch.on_level(gesture.start[2])) is not None:
                gesture.end = self._snapped(touch, end, gesture.start)
                table = self._table(gesture)
                self._show(None if table is None else self._sketch(table))
        elif isinstance(gesture, _Moving):
            self._editor.select(gesture.shape.key)
            self._show(self._dragged(gesture, touch))

    def release(self, touch: Touch, *, dragged: bool) -> None:
        gesture, preview, tool = self._gesture, self.preview, self._editor.tool
        self.cancel()
        if isinstance(gesture, _Drawing) and tool is not None:
            if gesture.end is not None and tool not in ("goal", "wall", "line"):
                gesture.start[2] = gesture.end[2] = chief_floor(
                    touch.shot, gesture.start, gesture.end
                )
            if (table := self._table(gesture)) is None:
                self._remark(TOOLS[tool].hint)
            elif tool == "obstacle" and self.live:
                self._player.apply(obstacle=table["box"])
                self._editor.take(None)
            else:
                self._editor.place(tool, table, ground=gesture.ground)
        elif isinstance(gesture, _Moving) and dragged and preview is not None:
            self._editor.put(preview, "Move" if gesture.handle is None else "Resize")
        elif gesture is not None and not dragged:
            self.click(touch)

    def click(self, touch: Touch) -> None:
        if self._editor.tool is not None:
            return
        agent, shape = touch.agent(), self._shape_at(touch)
        key = None if shape is None else shape.key
        if agent is not None and not self.started:
            key = ("groups", int(touch.shot.scenery.stage.group_of[agent]))
        elif agent is not None:
            key = None
        self._editor.select(key if self._editor.draft is not None else None)
        view = self._pilot.view
        if agent != view.selected:
            follow = view.follow and (agent is None) == (view.selected is None)
            self._pilot.change_view(selected=agent, follow=follow)

    def draw(self, shot: Shot, frame: Frame | None) -> None:
        editor, preview = self._editor, self.preview
        chosen = next((shape for shape in self._visible() if shape.key == editor.selected), None)
        if isinstance(self._gesture, _Moving) and preview is not None:
            chosen = None
        others = [shape for shape in self._visible() if shape.key != editor.selected]
        if others or chosen or preview:
            self._layer = self._layer or MarksLayer()
            handles = not self.started and editor.tool is None
            self._layer.draw(shot, others, chosen, preview, handles=handles)

    def _visible(self) -> list[Shape]:
        gone = ("groups", "goals") if self.started else ()  # they have moved on from there
        return [shape for shape in self._editor.shapes if shape.key[0] not in gone]

    def _show(self, preview: Shape | None, *, anyway: bool = False) -> None:
        if anyway or preview is not self.preview:
            self.preview = preview
            for listener in self.on_change:
                listener()

    def _table(self, drawing: _Drawing) -> Table | None:
        tool = self._editor.tool
        table = None if tool is None else TOOLS[tool].make(drawing.start, drawing.end)
        if tool and table and "region" in table and drawing.end is None:
            corners = np.array(table["region"])
            corners[:, :2], corners[:, 2] = corners[:, :2].clip(*drawing.room), drawing.start[2]
            return TOOLS[tool].make(*corners)
        return table

    def _sketch(self, table: Table) -> Shape | None:
        return shape_of((TOOLS[self._editor.tool or ""].section, -1), table)

    def _start_at(self, touch: Touch) -> _Drawing | None:
        scenery, draft, ground = touch.shot.scenery, self._editor.draft, None
        if (point := touch.floor()) is None:
            # Outside a building that has no ground round it, or in open space.
            street = min((storey.height for storey in scenery.storeys), key=abs, default=0.0)
            point = touch.on_level(street)
            floorless = draft is not None and draft.get(("world", "ground")) is None
            if floorless and self._editor.tool in ("exit", "people"):
                ground = street
        if point is None:
            return None
        start = self._snapped(touch, point)
        fills = TOOLS[self._editor.tool or ""].section == "groups"
        room = room_round(scenery, start) if fills else np.zeros((2, 2))
        return _Drawing(start=start, ground=ground, room=room)

    def _snapped(self, touch: Touch, point: Floats, start: Floats | None = None) -> Floats:
        if self._editor.tool not in ("wall", "line"):
            return on_grid(point)
        return snapped(touch, point, start, self._editor.shapes)

    def _dragged(self, gesture: _Moving, touch: Touch) -> Shape:
        shape, handle = gesture.shape, gesture.handle
        if handle is None:
            place = gesture.grip.dragged(touch, vertically=touch.shifted)
            return shape.moved(on_grid(place - gesture.held, axes=3))
        upright = shape.is_upright(handle)
        place = gesture.grip.dragged(touch, vertically=upright)
        if isinstance(shape, Fence) and not upright:
            others = [each for each in self._editor.shapes if each.key != shape.key]
            neighbour = shape.points[handle - 1 if handle else 1]
            return shape.reshaped(handle, snapped(touch, place, neighbour, others))
        return shape.reshaped(handle, gesture.held + on_grid(place - gesture.held, axes=3))

    def _goal_at(self, touch: Touch) -> int | None:
        if touch.frame is None:
            return None
        goals = touch.frame.goals
        misses = np.where(shown(touch.shot, goals[:, 2]), touch.misses(goals), np.inf)
        return int(misses.argmin()) if misses.min(initial=np.inf) <= GOAL_REACH else None

    def _handle_at(self, touch: Touch) -> int | None:
        shape = self._editor.shape(self._editor.selected)
        if shape is None or self.started:
            return None
        misses = touch.misses(shape.handles)
        # A thing that is small on the screen must still have a middle to move it by.
        reach = min(HANDLE_REACH, 0.5 * float(touch.misses(shape.middle[None])[0]) + 2)
        return int(misses.argmin()) if misses.min(initial=np.inf) <= reach else None

    def _shape_at(self, touch: Touch) -> Shape | None:
        goal = self._goal_at(touch)
        signed = None if goal is None else self._editor.shape(("goals", goal))
        return signed or shape_at(touch, self._visible())

    def _movable_at(self, touch: Touch) -> Shape | None:
        """A region must be selected first, since a drag on one is mostly meant to orbit."""
        if self.started or self._editor.draft is None or self._pilot.mode != "orbit":
            return None
        shape = self._shape_at(replace(touch, shifted=False))
        if shape is None or (
            shape.key[0] in ("groups", "areas") and shape.key != self._editor.selected
        ):
            return None
        return shape
