"""A crowded hall of any size: twice as long as wide, with columns, and doors along both sides."""

import math
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely

import swarm3d
from swarm3d._arrays import Floats

SECONDS, SPEED = 10, 1.34
BAY = 8.0  # m between columns, and between doors
_PITCH = 2 / 3  # m between people: 2.25 to the square metre
_DOOR, _PORCH, _COLUMN = 1.8, 2.5, 0.5  # m


@dataclass(frozen=True)
class Hall:
    floor: shapely.Polygon
    exits: Floats  # (e, 4) the least and the most x and y
    starts: Floats  # (n, 2)


def build_hall(people: int) -> Hall:
    bays = people * _PITCH**2 * 1.05 / BAY**2
    rows = max(round(math.sqrt(bays / 2)), 2)
    length, width = BAY * math.ceil(bays / rows), BAY * rows
    doors = np.arange(BAY / 2, length, BAY)
    porches = shapely.box(doors - _DOOR / 2, -_PORCH, doors + _DOOR / 2, width + _PORCH)
    outline = shapely.union_all([shapely.box(0, 0, length, width), *porches]).simplify(0)
    x, y = _grid(BAY, BAY, length, width).T
    columns = shapely.box(x - _COLUMN / 2, y - _COLUMN / 2, x + _COLUMN / 2, y + _COLUMN / 2)
    exits = [
        (door - _DOOR / 2, edge, door + _DOOR / 2, edge + 1)
        for edge in (-_PORCH, width + _PORCH - 1)
        for door in doors
    ]
    rng, spots = np.random.default_rng(0), _grid(_PITCH / 2, _PITCH, length, width)
    spots = spots[np.abs((spots + BAY / 2) % BAY - BAY / 2).max(axis=1) > _PITCH]  # off the columns
    starts = rng.permutation(spots)[:people] + rng.uniform(-0.08, 0.08, (people, 2))
    floor = shapely.Polygon(outline.exterior, shapely.get_exterior_ring(columns))
    return Hall(floor, np.array(exits), starts.round(3))


def simulation_in(hall: Hall, threads: int | None = None) -> swarm3d.Simulation:
    starts = np.pad(hall.starts, ((0, 0), (0, 1))).tolist()
    with TemporaryDirectory() as folder:
        (plan := Path(folder) / "hall.wkt").write_text(hall.floor.wkt)
        scenario = {
            "duration": SECONDS,
            "world": {"file": str(plan), "units": "m"},
            "exits": [
                {"name": f"door_{k}", "box": [[west, south, -1], [east, north, 1]]}
                for k, (west, south, east, north) in enumerate(hall.exits.tolist())
            ],
            "groups": [{"name": "all", "kind": "pedestrian", "speed": SPEED, "positions": starts}],
        }
        return swarm3d.Simulation(swarm3d.Scenario.model_validate(scenario), threads=threads)


def _grid(first: float, pitch: float, length: float, width: float) -> Floats:
    x, y = np.meshgrid(np.arange(first, length, pitch), np.arange(first, width, pitch))
    return np.column_stack([x.ravel(), y.ravel()])
