"""What a scenario may say. Metres, seconds, Z up."""

from collections import Counter
from typing import Any, Literal

from pydantic import Field, PrivateAttr, model_validator

from swarm3d._errors import suggest
from swarm3d.scenario._events import Area, Door, Event, Line, in_order
from swarm3d.scenario._groups import Group
from swarm3d.scenario._scenery import Exit, Goal, Obstacle, Wall
from swarm3d.scenario._values import Coordinate, Name, Table

FORMAT = 1


class Layers(Table):
    floor: list[str] = Field([], description="Closed outlines of where one can walk")
    walls: list[str] = Field([], description="Lines that are raised to walls")
    obstacles: list[str] = Field([], description="Closed outlines that are solid")
    exits: list[str] = Field([], description="Each line or outline is a way out")


class WorldSpec(Table):
    file: str | None = Field(None, description="Building file, relative to the scenario")
    builtin: str | None = Field(None, description="A bundled world, in place of a file")
    params: dict[str, Any] = Field({}, description="The bundled world's parameters")
    units: Literal["m", "cm", "mm", "in", "ft"] | None = Field(None, description="The file's unit")
    up: Literal["x", "y", "z"] | None = Field(None, description="The file's up axis")
    ground: Coordinate | None = Field(None, description="Height of a floor to add, m")
    leave_out: list[str] = Field([], description="Parts of the file to drop, such as 'Door*'")
    layers: Layers = Field(Layers(), description="What a DXF plan's layers are")

    @model_validator(mode="after")
    def _one_source(self) -> "WorldSpec":
        if (self.file is None) == (self.builtin is None):
            raise ValueError("give either `file` or `builtin`")
        if self.file is not None and self.params:
            raise ValueError("`params` belongs to a `builtin` world. Remove it")
        if self.builtin is not None and (self.units or "m", self.up or "z") != ("m", "z"):
            raise ValueError("`units` and `up` belong to a `file`. Remove them")
        if self.builtin is not None and (self.leave_out or self.layers != Layers()):
            raise ValueError("`leave_out` and `layers` belong to a `file`. Remove them")
        return self


class Record(Table):
    fps: float = Field(10, ge=0, le=1000, description="Frames a second; 0 keeps no trajectories")
    statistics: float = Field(1, ge=0, le=1000, description="Swarm statistics a second")


class Safety(Table):
    surfaces: float = Field(0.15, ge=0, le=10, description="From a robot's body to a surface, m")
    people: float = Field(1.5, ge=0, le=100, description="From a drone's body to a person's, m")
    rover_people: float = Field(0.2, ge=0, le=10, description="From a moving rover to a person, m")


class Physics(Table):
    backend: Literal["kinematic", "pybullet"] = Field(
        "kinematic", description="How robots are moved: by their limits, or as physical bodies"
    )


class Scenario(Table):
    """A world, who is in it and where they are going. Immutable; made by `load_scenario`."""

    format: int = Field(FORMAT, ge=1, description="Version of the scenario format")
    name: Name = Field("Untitled", description="Heads the window and the report")
    seed: int = Field(1, ge=0, lt=2**63, description="One seed gives one result")
    duration: float = Field(3600, gt=0, le=1e7, description="Time limit, s")
    end_at_rest: bool = Field(
        False, description="End once the people have left and the robots stand still"
    )
    dt: float = Field(0.05, ge=0.001, le=0.1, description="Time step, s")
    preset: Literal["measured", "design"] = Field(
        "measured", description="Crowds as in experiments, or as slow as the design codes"
    )
    world: WorldSpec
    record: Record = Record()
    physics: Physics = Physics()
    safety: Safety = Safety()
    exits: list[Exit] = Field([])
    goals: list[Goal] = Field([])
    obstacles: list[Obstacle] = Field([])
    walls: list[Wall] = Field([])
    doors: list[Door] = Field([])
    areas: list[Area] = Field([])
    lines: list[Line] = Field([])
    events: list[Event] = Field([])
    groups: list[Group] = Field(min_length=1)

    _source: str = PrivateAttr("scenario")  # names it in messages

    @model_validator(mode="after")
    def _names_agree(self) -> "Scenario":
        exits, goals = [way_out.name for way_out in self.exits], [goal.name for goal in self.goals]
        groups = [group.name for group in self.groups]
        places = [place.name for places in (self.doors, self.areas) for place in places]
        for key, names in (
            ("exits or goals", exits + goals),
            ("exits, doors or areas", exits + places),
            ("lines", [line.name for line in self.lines]),
            ("groups", groups),
        ):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f"{count} {key} are named '{name}'. Give each its own name")
        for group in self.groups:
            # With no exits listed, the world's own are meant, and are not known yet.
            for key, named, known in (
                ("exit", exits and group.exits, exits),
                ("goal", group.goals, goals),
                ("area or door", [w for w in group.waypoints or [] if isinstance(w, str)], places),
            ):
                for name in set(named or []) - set(known):
                    mend = suggest(name, known)
                    raise ValueError(f"group '{group.name}': there is no {key} '{name}'. {mend}")
        return self


def shut_at_first(scenario: Scenario) -> list[Event]:
    """An event for each exit and door that starts closed."""
    return [
        Event(time=0.0, close=place.name)
        for places in (scenario.exits, scenario.doors)
        for place in places
        if not place.open
    ]


def timeline(scenario: Scenario) -> list[Event]:
    """The events on places and the obstacles that appear, in order, after `shut_at_first`."""
    on_floor = (event for event in scenario.events if event.group is None and event.goal is None)
    return in_order([*shut_at_first(scenario), *on_floor])
