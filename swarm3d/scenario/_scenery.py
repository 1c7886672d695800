"""What a scenario puts in its world: exits, goals, obstacles and walls."""

import itertools
import math

from pydantic import Field, model_validator

from swarm3d.scenario._values import Box, Name, Point, Table


class Exit(Table):
    name: Name
    box: Box = Field(description="Whoever is heading here and steps inside has left")
    refuge: bool = Field(False, description="Only for groups that list it among their exits")
    open: bool = Field(True, description="At time zero")


class Orbit(Table):
    centre: Point = Field(description="The goal circles the vertical through this point")
    period: float = Field(ge=0.1, le=1e7, description="Of one turn, anticlockwise, s")


class Goal(Table):
    name: Name
    position: Point = Field(description="At time zero")
    radius: float = Field(0.5, ge=0.01, le=1e4, description="Within which a robot has arrived, m")
    sink: bool = Field(False, description="Whoever arrives is taken out and counted")
    capacity: int | None = Field(None, ge=1, description="A sink closes once it has taken so many")
    park: bool = Field(False, description="Each robot stops at a place of its own round the goal")
    path: list[Point] | None = Field(None, min_length=1, description="Moves on through these")
    speed: float | None = Field(None, gt=0, le=200, description="Along the path, m/s")
    loop: bool = Field(False, description="Returns from the path's end and goes round again")
    orbit: Orbit | None = Field(None, description="Circles, in place of a path")

    @model_validator(mode="after")
    def _one_motion(self) -> "Goal":
        if self.path is not None and self.orbit is not None:
            raise ValueError("both `path` and `orbit` are given. Keep one")
        if self.path is not None and self.speed is None:
            raise ValueError("`path` needs a `speed`. Add it")
        if self.path is None and (self.speed is not None or self.loop):
            raise ValueError("`speed` and `loop` belong to a `path`. Add one, or remove them")
        if self.capacity is not None and not self.sink:
            raise ValueError("`capacity` belongs to a sink. Add `sink = true`")
        if self.park and (self.sink or self.path or self.orbit):
            raise ValueError("robots can `park` only at a fixed goal that is no sink. Remove one")
        return self


class Obstacle(Table):
    box: Box | None = Field(None, description="A solid box")
    position: Point | None = Field(None, description="Or a solid sphere's centre")
    radius: float | None = Field(None, ge=0.01, le=1e3, description="The sphere's, m")

    @model_validator(mode="after")
    def _one_shape(self) -> "Obstacle":
        if not (self.box is not None) == (self.position is None) == (self.radius is None):
            raise ValueError("give either a `box`, or a `position` and a `radius`")
        return self


class Wall(Table):
    points: list[Point] = Field(min_length=2, description="Along the middle of its foot")
    height: float = Field(2.5, ge=0.01, le=1e3, description="m")
    thickness: float = Field(0.2, ge=0.01, le=100, description="m")

    @model_validator(mode="after")
    def _has_length(self) -> "Wall":
        if any(math.dist(a[:2], b[:2]) < 0.01 for a, b in itertools.pairwise(self.points)):
            raise ValueError("two points in a row are at one spot in plan. Move or remove one")
        return self
