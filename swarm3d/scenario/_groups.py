"""A group of people or of robots."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, field_serializer, field_validator, model_validator

from swarm3d._errors import suggest
from swarm3d.scenario._profiles import WHEELCHAIR, shares_of
from swarm3d.scenario._robots import PRESETS, Robot
from swarm3d.scenario._spreads import Speed, Wait
from swarm3d.scenario._values import Box, Name, Point, Table, shape_of

MOST_AGENTS = 2_000_000


class StairSpeed(Table):
    up: Speed = Field(description="Along the slope, m/s")
    down: Speed = Field(description="Along the slope, m/s")


class Arrivals(Table):
    rate: float = Field(gt=0, le=10_000, description="People a second")
    start: float = Field(0, ge=0, le=1e7, description="When the first is due, s")


ProfileChoice = Annotated[
    Annotated[str, Tag("(plain)")]
    | Annotated[dict[str, Annotated[float, Field(ge=0)]], Tag("(table)")],
    Discriminator(shape_of),
]
_Size = Annotated[int, Field(ge=1, le=20)]
FamilySize = Annotated[
    Annotated[_Size, Tag("(one)")] | Annotated[list[_Size], Field(min_length=1), Tag("(list)")],
    Discriminator(lambda value: "(list)" if isinstance(value, list) else "(one)"),
]
Waypoint = Annotated[
    Annotated[Name, Tag("(name)")] | Annotated[Point, Tag("(point)")],
    Discriminator(lambda value: "(name)" if isinstance(value, str) else "(point)"),
]
RobotChoice = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[Robot, Tag("(table)")], Discriminator(shape_of)
]
Region = Annotated[
    Annotated[Name, Tag("(name)")] | Annotated[Box, Tag("(box)")],
    Discriminator(lambda value: "(name)" if isinstance(value, str) else "(box)"),
]
Visit = Literal["each", "optimal", "nearest", "sequence", "patrol"]

_PEOPLE_ONLY = (
    "profile",
    "speed",
    "stair_speed",
    "pre_movement",
    "family_size",
    "arrivals",
    "exits",
    "route",
    "waypoints",
)
_ROBOTS_ONLY = (
    "robot",
    "goals",
    "visit",
    "max_speed",
    "max_acceleration",
    "max_turn_rate",
    "radius",
    "safety_filter",
)


class Group(Table):
    name: Name
    kind: Literal["pedestrian", "drone", "ground_robot"] = Field(
        "pedestrian", description="Who they are, which decides the other keys"
    )
    count: int | None = Field(None, ge=0, le=MOST_AGENTS, description="How many")
    region: Region | None = Field(None, description="Start at random in this box or named space")
    positions: list[Point] | None = Field(None, description="Start at these points")
    place: Name | None = Field(None, description="Start at points that the world names")
    model: str | None = Field(None, description="The rules by which they move")
    params: dict[str, Any] = Field({}, description="The model's own parameters")

    profile: ProfileChoice | None = Field(None, description="A kind of people, or shares of kinds")
    speed: Speed | None = Field(None, description="Free walking speed, m/s")
    stair_speed: StairSpeed | None = Field(None, description="Else they follow from the speed")
    pre_movement: Wait | None = Field(None, description="Before each starts to walk, s")
    family_size: FamilySize | None = Field(
        None, description="How many keep together; several are drawn from"
    )
    arrivals: Arrivals | None = Field(None, description="They enter one by one, not at time zero")
    exits: list[Name] | None = Field(
        None, min_length=1, description="Those that they know; any if left out"
    )
    route: Literal["nearest", "quickest", "assigned"] | None = Field(
        None, description="How each picks among the exits; nearest if left out"
    )
    waypoints: list[Waypoint] | None = Field(None, description="Areas or points to pass first")

    robot: RobotChoice | None = Field(None, description="A preset's name, or the robot's figures")
    goals: list[Name] | None = Field(None, description="Names of the goals to go to")
    visit: Visit | None = Field(None, description="How robots and goals are matched")
    max_speed: float | None = Field(None, ge=0.001, le=1e4, description="In this run, m/s")
    max_acceleration: float | None = Field(None, ge=0.01, le=1e6, description="In this run, m/s2")
    max_turn_rate: float | None = Field(None, gt=0, le=1e6, description="In this run, deg/s")
    radius: float | None = Field(None, ge=0.001, le=50, description="In this run, m")
    safety_filter: bool | None = Field(None, description="Keeps robots apart; on unless false")

    @property
    def vehicle(self) -> Robot:
        """The real robot, without this group's overrides."""
        if isinstance(self.robot, Robot):
            return self.robot
        return PRESETS[self.robot or presets_for(self.kind)[0]][1]

    @property
    def downwash(self) -> float:
        """Height over width of the space that each member keeps."""
        return self.vehicle.downwash if self.kind == "drone" else 1.0

    @property
    def wheeled(self) -> bool:
        return self.profile == WHEELCHAIR

    @field_validator("profile")
    @classmethod
    def _is_known(cls, profile: str | dict[str, float] | None) -> str | dict[str, float] | None:
        if profile is not None:
            shares_of(profile)
        return profile

    @field_serializer("params")
    def _name_functions(self, params: dict[str, Any]) -> dict[str, Any]:
        """A Python function is saved by name only: a file never holds code."""
        return {
            key: f"<function {getattr(value, '__name__', '?')}>" if callable(value) else value
            for key, value in params.items()
        }

    @model_validator(mode="after")
    def _one_start(self) -> "Group":
        given = [key for key in ("region", "positions", "place") if getattr(self, key) is not None]
        if len(given) > 1:
            raise ValueError(f"both `{given[0]}` and `{given[1]}` are given. Keep one")
        reused = self.arrivals is not None and self.positions  # as the places to enter at
        if (
            self.positions is not None
            and self.count not in (None, len(self.positions))
            and not reused
        ):
            raise ValueError(
                f"`count` is {self.count}, but `positions` lists {len(self.positions)}. "
                "Make them agree, or leave `count` out"
            )
        if self.count is None and self.positions is None and self.place is None:
            raise ValueError("`count` is missing. Say how many there are, or list `positions`")
        return self

    @model_validator(mode="after")
    def _people_are_possible(self) -> "Group":
        if self.wheeled and self.stair_speed is not None:
            raise ValueError("a wheelchair takes no stairs. Remove `stair_speed`")
        if self.route == "assigned" and self.exits is None:
            raise ValueError("an assigned `route` needs `exits` to deal out. List them")
        return self

    @model_validator(mode="after")
    def _keys_suit_the_kind(self) -> "Group":
        for key in keys_unsuited_to(self.kind):
            if getattr(self, key) is not None:
                raise ValueError(f"a {self.kind} has no `{key}`. Remove it, or change `kind`")
        if isinstance(self.robot, str) and self.robot not in (suited := presets_for(self.kind)):
            mend = suggest(self.robot, suited)
            raise ValueError(f"there is no {self.kind} called '{self.robot}'. {mend}")
        return self


def keys_unsuited_to(kind: str) -> tuple[str, ...]:
    return _ROBOTS_ONLY if kind == "pedestrian" else _PEOPLE_ONLY


def presets_for(kind: str) -> list[str]:
    return [name for name, (its_kind, _) in PRESETS.items() if its_kind == kind]
