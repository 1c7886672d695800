"""The herd's parameters. Values with no unit are in units of `length` and in frames."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal

from pydantic import Field, field_serializer, field_validator, model_validator

from swarm3d._errors import suggest
from swarm3d.models._presets import WithPresets
from swarm3d.scenario._values import Name

_FITNESSES = ("food", "safe_spot", "prey", "predator")
_OWN_KEYS = {"safe_spot": "hazards", "prey": "predators", "predator": "prey"}
_PAPER: dict[str, Any] = {"knows_goal": False}
# Nothing damps the velocity in the update as printed, so the herd never settles.
_PRINTED = _PAPER | {"gain": 1.0, "max_force": 1e6, "inertia": 1.0, "clamp_axes": True}


class HerdParams(WithPresets):
    presets: ClassVar[Mapping[str, Mapping[str, Any]]] = {"paper": _PAPER, "printed": _PRINTED}
    choices: ClassVar[Mapping[str, tuple[str, ...]]] = {"fitness": _FITNESSES}

    preset: Literal["paper", "printed"] | None = Field(None, description="Published values")
    length: float | None = Field(None, ge=0.001, le=1e5, description="The model's unit, m")

    fitness: str | Callable[..., Any] = Field("food", description="What the herd seeks")
    hazards: list[Name] | None = Field(None, min_length=1, description="Goals to keep clear of")
    predators: Name | None = Field(None, description="The group that prey keep clear of")
    prey: Name | None = Field(None, description="The group that predators chase")
    hazard_weight: float = Field(3.0, ge=0, le=1e3, description="Against distance from the goal")
    hazard_range: float = Field(25.0, gt=0, le=1e5, description="Within which a hazard counts")
    knows_goal: bool = Field(True, description="The goal itself may be the herd's best place")
    reevaluate: bool = Field(True, description="Remembered places are judged again in each frame")

    persistence: float = Field(0.05, ge=0, le=0.9, description="Of the last frame's urge, K")
    own_pull: float = Field(1.49445, ge=0, le=100, description="To a member's best place, c1")
    herd_pull: float = Field(1.49445, ge=0, le=100, description="To the herd's best place, c2")
    gain: float = Field(0.02, gt=0, le=10, description="From urge to force")
    max_force: float = Field(0.3, gt=0, le=1e6, description="Of the swarm force")
    inertia: float = Field(0.9, ge=0, le=1, description="Share of the velocity kept in a frame")
    clamp_axes: bool = Field(False, description="The top speed holds for each axis by itself")
    max_turn: float = Field(20.0, gt=0, le=180, description="Degrees a frame")

    evasion: float = Field(0.6, ge=0, le=100, description="Force at the start; 0 turns it off")
    evasion_range: float = Field(2.0, gt=0, le=100, description="Between centres, at its start")
    evasion_frames: int = Field(5, ge=1, le=1000, description="Over which it fades")
    collision_search: Literal["kdtree", "sphere_tree"] = Field(
        "kdtree", description="How near pairs are found"
    )
    budget_tests: int | None = Field(None, ge=1, description="Sphere tree: pair tests a frame")
    budget_ms: float | None = Field(None, gt=0, description="Sphere tree: milliseconds a frame")

    @field_validator("fitness", mode="before")
    @classmethod
    def _known_fitness(cls, fitness: object) -> object:
        if callable(fitness) or (isinstance(fitness, str) and fitness in _FITNESSES):
            return fitness
        if str(fitness).startswith("<function"):
            raise ValueError(
                f"a file holds only the name of {fitness}. Pass the function itself from Python, "
                "in the `overrides` of `load_scenario`"
            )
        raise ValueError(f"there is no fitness '{fitness}'. {suggest(str(fitness), _FITNESSES)}")

    @field_serializer("fitness")
    def _name_function(self, fitness: object) -> object:
        return f"<function {getattr(fitness, '__name__', '?')}>" if callable(fitness) else fitness

    @model_validator(mode="after")
    def _keys_suit_each_other(self) -> "HerdParams":
        for fitness, key in _OWN_KEYS.items():
            if self.fitness == fitness and getattr(self, key) is None:
                raise ValueError(f"the fitness '{fitness}' needs `{key}`. Add it")
            if self.fitness != fitness and getattr(self, key) is not None:
                raise ValueError(f'`{key}` belongs to another fitness. Set `fitness = "{fitness}"`')
        if (self.budget_tests or self.budget_ms) and self.collision_search != "sphere_tree":
            raise ValueError(
                'a budget belongs to the sphere tree. Set `collision_search = "sphere_tree"`'
            )
        return self
