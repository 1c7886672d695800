"""What changes during a run, and the named places that it changes or measures."""

import math
from collections.abc import Iterable
from typing import Any

from pydantic import Field, model_validator

from swarm3d.scenario._values import Box, Name, Point, Table

_NAMING = ("close", "open", "slow", "group", "goal")
_LONGEST_SIDE = 100  # m: the air round a larger obstacle may be too much to chart


class Area(Table):
    name: Name
    box: Box = Field(description="The floor inside is measured, and can be a waypoint or closed")


class Door(Table):
    name: Name
    box: Box = Field(description="Across the whole opening; nobody enters it while it is closed")
    open: bool = Field(True, description="At time zero")


class Line(Table):
    name: Name
    points: list[Point] = Field(description="Its two ends, on the floor; crossings are counted")

    @model_validator(mode="after")
    def _has_two_ends(self) -> "Line":
        if len(self.points) != 2 or math.dist(self.points[0][:2], self.points[1][:2]) < 0.01:
            raise ValueError("give two different ends: points = [[x0, y0, z], [x1, y1, z]]")
        return self


class Event(Table):
    time: float = Field(ge=0, le=1e7, description="From the start of the run, s")
    close: Name | None = Field(None, description="An exit, door or area that can't be used")
    open: Name | None = Field(None, description="One that is as it was before closing or slowing")
    slow: Name | None = Field(None, description="A door or area in which people walk slower")
    factor: float | None = Field(None, ge=0.05, le=1, description="Of their free speed there")
    group: Name | None = Field(None, description="A group whose behaviour changes")
    params: dict[str, Any] | None = Field(None, description="Its model's parameters that change")
    safety_filter: bool | None = Field(None, description="Whether its robots are kept apart")
    goal: Name | None = Field(None, description="A goal that is moved")
    position: Point | None = Field(None, description="Where it rests from then on")
    obstacle: Box | None = Field(None, description="A box that is solid from then on")

    @property
    def action(self) -> tuple[str, str]:
        """What is done, and to what. An obstacle has no name."""
        named = ((key, name) for key in _NAMING if (name := getattr(self, key)))
        return next(named, ("obstacle", ""))

    @model_validator(mode="after")
    def _does_one_thing(self) -> "Event":
        if sum(getattr(self, key) is not None for key in (*_NAMING, "obstacle")) != 1:
            raise ValueError(
                "give one of `close`, `open`, `slow`, `group` and `goal`, with a name, or an "
                "`obstacle`"
            )
        for first, second in (("slow", "factor"), ("goal", "position")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise ValueError(f"`{first}` and `{second}` go together. Add one, or remove one")
        if (self.group is None) != (self.params is None and self.safety_filter is None):
            raise ValueError("`group` goes with `params` or `safety_filter`. Add or remove one")
        if self.obstacle is not None:
            sides = [high - low for low, high in zip(*self.obstacle, strict=True)]
            if not 0.01 - 1e-6 <= min(sides) <= max(sides) <= _LONGEST_SIDE:
                raise ValueError(f"give the obstacle sides of 0.01 to {_LONGEST_SIDE} m")
        return self


def in_order(events: Iterable[Event]) -> list[Event]:
    """By time, and at one time as listed."""
    return sorted(events, key=lambda event: round(event.time, 9))


def in_words(event: Event) -> str:
    action, name = event.action
    if event.obstacle is not None:
        return "an obstacle appears from {} to {}".format(*map(_point, event.obstacle))
    if event.position is not None:
        return f"'{name}' moves to {_point(event.position)}"
    if action == "slow":
        return f"'{name}' slows people to {event.factor:.0%} of their speed"
    if action != "group":
        return f"'{name}' {action}s"
    changes = dict(event.params or {})
    if event.safety_filter is not None:
        changes["safety_filter"] = event.safety_filter
    listed = (f"{key} = {_value(value)}" for key, value in changes.items())
    return f"'{name}' changes to {'; '.join(listed)}" if changes else f"'{name}' stays as it is"


def _point(point: list[float]) -> str:
    return f"({', '.join(_value(round(value, 2) + 0.0) for value in point)})"


def _value(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.10g}" if isinstance(value, float) else str(value)
