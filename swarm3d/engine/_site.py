"""The world that a scenario names, with its exits."""

import copy
import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path

import numpy as np

from swarm3d._arrays import Floats
from swarm3d._errors import InputError, suggest
from swarm3d._progress import Progress, silent
from swarm3d.engine._barriers import Barrier, barriers_at_first
from swarm3d.scenario._files import blaming
from swarm3d.scenario._messages import validate
from swarm3d.scenario._scenery import Obstacle, Wall
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.world._airways import Airways, build_airways
from swarm3d.world._geometry import Geometry
from swarm3d.world._grid import Gait
from swarm3d.world._masonry import block_triangles, wall_corners
from swarm3d.world._prepared import prepared_geometry, prepared_surface
from swarm3d.world._readers._formats import files_of, read_geometry
from swarm3d.world._solids import Solids, build_solids
from swarm3d.world._surface import Surface
from swarm3d.worlds._catalogue import WORLDS

_OBSTACLE_COLOUR = (176, 140, 112)
_WALL_COLOUR = (230, 227, 220)
_OPEN_FIELD = 15.0  # m


def load_geometry(world: WorldSpec) -> Geometry:
    if world.file is not None:
        path, keys = Path(world.file), {"units", "up", "leave_out", "layers"}
        options = world.model_dump(include=keys, exclude_defaults=True)
        geometry = prepared_geometry(
            files_of(path), repr(options), lambda: read_geometry(path, **options)
        )
    elif world.builtin in WORLDS:
        params, generate = WORLDS[world.builtin]
        geometry = generate(validate(params, world.params, "world.params."))
    else:
        mend = suggest(str(world.builtin), WORLDS)
        raise InputError(f"world.builtin: there is no world '{world.builtin}'. {mend}")
    return geometry if world.ground is None else geometry.with_ground(world.ground)


# Surfaces and airways, by a digest of the triangles that they were made from.
Prepared = dict[bytes, tuple[dict[Gait, Surface], dict[float, Airways]]]
_at_hand: ContextVar[tuple[Geometry, Prepared] | None] = ContextVar("at_hand", default=None)


@contextmanager
def world_at_hand(geometry: Geometry, prepared: Prepared) -> Iterator[None]:
    """A site made in this block reads no file. It uses `prepared`, and puts its own there last."""
    token = _at_hand.set((geometry, prepared))
    try:
        yield
    finally:
        _at_hand.reset(token)


class Site:
    """The fixed world of a run. Surfaces and airways are made when first needed, and shared."""

    def __init__(self, scenario: Scenario, progress: Progress) -> None:
        progress("Reading the building", None)
        bare = scenario.world.model_copy(update={"ground": None})
        geometry, prepared = _at_hand.get() or (load_geometry(bare), None)
        outline = geometry.bounds if len(geometry.faces) else _open_field(scenario)
        geometry = geometry.with_triangles(_obstacles(scenario.obstacles), _OBSTACLE_COLOUR)
        geometry = geometry.with_triangles(_walls(scenario.walls), _WALL_COLOUR)
        if scenario.world.ground is not None:
            geometry = geometry.with_ground(scenario.world.ground, outline)
        self.geometry, self.progress = geometry, progress
        self.for_robots = robots_world(geometry, barriers_at_first(scenario))
        listed = {way.name: np.array(way.box, float) for way in scenario.exits}
        self.exits: dict[str, Floats] = listed or {
            name: np.array(box, float) for name, box in geometry.exits.items()
        }
        for name in {goal.name for goal in scenario.goals if goal.sink} & set(self.exits):
            raise InputError(f"goals.{name}: the world has an exit of this name. Rename the goal.")
        self._surfaces: dict[Gait, Surface] = {}
        self._airways: dict[float, Airways] = {}
        if prepared is not None:
            arrays = (a for g in (geometry, self.for_robots) for a in (g.vertices, g.faces))
            key = b"".join(hashlib.sha256(array.tobytes()).digest() for array in arrays)
            self._surfaces, self._airways = prepared[key] = prepared.pop(key, ({}, {}))

    def with_barriers(self, boxes: Sequence[Barrier]) -> "Site":
        """As robots find it while just these are solid."""
        site = copy.copy(self)
        vars(site).pop("solids", None)
        site.for_robots, site._surfaces, site._airways = robots_world(self.geometry, boxes), {}, {}
        site.progress = silent
        return site

    @cached_property
    def solids(self) -> Solids:
        return build_solids(self.for_robots)

    def surface(self, gait: Gait) -> Surface:
        if gait not in self._surfaces:
            with blaming("world"):
                geometry = self.geometry if gait == Gait() else self.for_robots
                self._surfaces[gait] = prepared_surface(geometry, gait, self.progress)
        return self._surfaces[gait]

    def airways(self, radius: float) -> Airways:
        if radius not in self._airways:
            self.progress("Finding the ways through the air", None)
            with blaming("world"):
                self._airways[radius] = build_airways(self.solids, radius)
        return self._airways[radius]


def _open_field(scenario: Scenario) -> Floats:
    """Empty space has no outline for a floor to follow, so it goes round all that is placed."""
    boxes = [group.region for group in scenario.groups if isinstance(group.region, list)]
    points = [p for each in [*boxes, *(g.positions or [] for g in scenario.groups)] for p in each]
    points += [p for goal in scenario.goals for p in (goal.position, *(goal.path or []))]
    points += [p for way_out in scenario.exits for p in way_out.box]
    spots = np.array(points or [[0, 0, 0]], float)
    return np.array([spots.min(axis=0) - _OPEN_FIELD, spots.max(axis=0) + _OPEN_FIELD])


def _walls(walls: list[Wall]) -> Floats:
    blocks = [wall_corners(wall.points, wall.height, wall.thickness) for wall in walls]
    return block_triangles(np.concatenate([np.zeros((0, 8, 3)), *blocks]))


def _obstacles(obstacles: list[Obstacle]) -> Floats:
    if not obstacles:
        return np.zeros((0, 3, 3))

    from trimesh.creation import box, icosphere

    return np.concatenate(
        [
            box(bounds=one.box).triangles
            if one.box is not None
            else icosphere(2, one.radius or 0).triangles + np.array(one.position)
            for one in obstacles
        ]
    )


def robots_world(geometry: Geometry, boxes: Sequence[Barrier]) -> Geometry:
    solids = [Obstacle(box=[list(low), list(high)]) for low, high in boxes]
    return geometry.with_triangles(_obstacles(solids), _OBSTACLE_COLOUR)
