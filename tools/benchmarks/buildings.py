"""Time and memory until a building is ready to run, in a new process with an empty world cache."""

from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import swarm3d
from benchmarks.processes import Cost, apart
from benchmarks.results import Results, under
from swarm3d._arrays import Floats
from swarm3d._progress import silent
from swarm3d.engine._site import Site
from swarm3d.world._grid import Gait

FORMATS = ("obj", "glb", "stl", "ply")
ROOM, STOREY = 10.0, 3.0  # m
SCENARIO = """
world = {{ file = "{name}" }}
exits = [{{ name = "out", box = [[1, 1, -0.5], [3, 3, 2]] }}]
groups = [{{ name = "all", kind = "pedestrian", count = 200 }}]
"""


def building(columns: int, rows: int, cuts: int) -> Floats:
    """(t, 3, 3) rooms with a door in each inner wall; each face is cut `cuts` times both ways."""
    east, north, up = np.eye(3)
    faces = []  # a corner and two sides
    for column, row in np.ndindex(columns + 1, rows + 1):
        corner = ROOM * (column * east + row * north)
        if column < columns and row < rows:
            faces += [(corner + z * up, ROOM * east, ROOM * north) for z in (0, STOREY)]
        for along, there, inner in (
            (east, column < columns, 0 < row < rows),
            (north, row < rows, 0 < column < columns),
        ):
            ends = [(0, 4.4), (5.6, ROOM)] if inner else [(0, ROOM)]
            faces += [(corner + a * along, (b - a) * along, STOREY * up) for a, b in ends * there]
    square = np.array([[[0, 0], [1, 0], [1, 1]], [[0, 0], [1, 1], [0, 1]]])
    shares = (np.array(list(np.ndindex(cuts, cuts)))[:, None, None] + square).reshape(-1, 2) / cuts
    sides = np.array(faces)
    return np.asarray(sides[:, :1] + shares @ sides[:, 1:]).reshape(-1, 3, 3)


def save(triangles: Floats, path: Path) -> Path:
    """Returns the scenario. No file but the GLB says its unit or its up axis."""
    import trimesh  # here, so that the measured processes do not

    corners = triangles.reshape(-1, 3)
    corners = corners[:, [0, 2, 1]] * [1, 1, -1] if path.suffix == ".glb" else corners
    trimesh.Trimesh(corners, np.arange(len(corners)).reshape(-1, 3)).export(path)
    scenario = path.with_name(f"{path.name}.toml")
    scenario.write_text(SCENARIO.format(name=path.name))
    return scenario


def first_step(scenario: str) -> None:
    swarm3d.Simulation(swarm3d.load_scenario(scenario)).step()


def opening(scenario: str) -> float:
    loaded, began = swarm3d.load_scenario(scenario), perf_counter()
    Site(loaded, silent).surface(Gait())
    return perf_counter() - began


def measure(scenario: Path, task: Callable[[str], object] = first_step) -> Cost:
    return apart(task, str(scenario), SWARM3D_CACHE=f"{scenario}.cache")


def million(suffix: str) -> Results:
    triangles = building(10, 10, 30)
    with TemporaryDirectory() as folder:
        first_step(str(save(building(2, 2, 1), Path(folder, f"kernels.{suffix}"))))
        scenario = save(triangles, Path(folder, f"million.{suffix}"))
        first, second = measure(scenario), measure(scenario, opening).value
    ready = f"{len(triangles):,} triangles on 10,000 m2 are ready in {first.seconds:.1f} s"
    yield under(ready, first.seconds, 15, " s")
    yield under(f"peak memory {first.gigabytes:.2f} GB", first.gigabytes, 2, " GB")
    yield under(f"the second opening takes {second:.2f} s", second, 1, " s")


def area() -> Results:
    with TemporaryDirectory() as folder:
        first_step(str(save(building(2, 2, 1), Path(folder, "kernels.ply"))))
        small, large = (
            measure(save(building(n, 10, 2), Path(folder, f"{n}.ply"))) for n in (5, 50)
        )
    time, memory = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    yield under(
        f"5,000 m2 take {small.seconds:.1f} s and {small.gigabytes:.2f} GB, and 50,000 m2 "
        f"{time:.1f} times the time and {memory:.1f} times the memory",
        max(time, memory),
        12,
    )
