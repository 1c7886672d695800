"""A robot's figures, and those of the bundled ones."""

import math
from typing import Literal

from pydantic import Field, model_validator

from swarm3d.scenario._values import Table

RobotKind = Literal["drone", "ground_robot"]


class Robot(Table):
    """What the real vehicle can do."""

    radius: float = Field(ge=0.02, le=5, description="In plan, propellers included, m")
    max_speed: float = Field(gt=0, le=200, description="m/s; a rover's at the wheel's rim")
    max_acceleration: float = Field(ge=0.01, le=1000, description="The most that it can do, m/s2")
    max_turn_rate: float = Field(360, gt=0, le=1e5, description="Of the travel direction, deg/s")
    mass: float = Field(1.0, gt=0, le=1e4, description="With its battery, kg")
    height: float = Field(0.2, ge=0.01, le=3, description="Of its body, m")
    downwash: float = Field(3, ge=1, le=10, description="Drones: height over width of their space")
    endurance: float | None = Field(None, gt=0, description="On one battery, s; else not checked")
    urdf: str | None = Field(None, description="Its body for pybullet, relative to the scenario")
    thrust_to_weight: float = Field(2, gt=1, le=20, description="Drones: at full throttle")
    max_tilt: float = Field(35, gt=0, lt=90, description="Drones: from level, degrees")
    wheel_radius: float | None = Field(None, gt=0, description="Rovers: m; else 0.3 radii")
    wheel_separation: float | None = Field(None, gt=0, description="Rovers: m; else 1.5 radii")
    max_step: float = Field(0.01, ge=0, le=0.3, description="Rovers: highest kerb, m")
    max_slope: float = Field(15, gt=0, le=45, description="Rovers: steepest ramp, degrees")

    @model_validator(mode="after")
    def _wheels_fit(self) -> "Robot":
        if self.half_track > self.radius:
            raise ValueError("the wheels lie outside `radius`. Lower `wheel_separation`")
        return self

    @property
    def half_track(self) -> float:
        return (self.wheel_separation or 1.5 * self.radius) / 2


# The first of a kind is its default. docs/swarms.md gives the sources.
PRESETS: dict[str, tuple[RobotKind, Robot]] = {
    "crazyflie": (
        "drone",
        Robot(
            radius=0.125,
            max_speed=1.0,
            max_acceleration=3.6,
            mass=0.027,
            height=0.025,
            endurance=420,
            thrust_to_weight=1.69,
            max_tilt=20,
        ),
    ),
    "turtlebot3_burger": (
        "ground_robot",
        Robot(
            radius=0.105,
            max_speed=0.21,
            max_acceleration=1.0,
            max_turn_rate=math.degrees(2.635),
            mass=1.0,
            height=0.192,
            downwash=1,
            wheel_radius=0.033,
            wheel_separation=0.16,
        ),
    ),
}
