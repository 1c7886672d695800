"""What the window has open: a scenario, a saved run or a bare building."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from swarm3d._api import load_scenario
from swarm3d._arrays import Floats
from swarm3d._errors import InputError
from swarm3d._jit import core_count
from swarm3d._progress import Progress, silent
from swarm3d.engine._frame import Frame, Stage
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._site import load_geometry
from swarm3d.models._table import DEFAULT_WALKER
from swarm3d.runs._run import Run, open_run
from swarm3d.scenario._messages import validate
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.worlds._examples import example_names

from ._framing import first_view
from ._scenery import Scenery, prepare_scenery
from ._timelines import LiveTimeline, RecordedTimeline, Timeline
from ._view import View

NO_TRAJECTORIES = "This run has no trajectories. To keep them, set [record] fps above 0."
USUAL_ASPECT = 1.4


@dataclass(frozen=True, kw_only=True, eq=False)
class Document:
    description: str
    scenery: Scenery
    first_view: View
    notes: tuple[str, ...]
    timeline: Timeline | None = None  # belongs to the player's thread
    source: Run | Scenario | None = None  # what an export is made from
    stops: Floats | None = None  # the times that a saved run can be set to
    plays_at_once: bool = True
    unready: str | None = None  # why a scenario cannot run yet
    path: Path | None = None  # the file or folder that was opened

    @property
    def name(self) -> str:
        return self.scenery.stage.name


def open_document(
    source: str | Scenario, *, progress: Progress = silent, **reading: object
) -> Document:
    """`source` is a scenario, an example's name, or the path of a scenario, a run or a building.

    `reading` holds the keys of [world] with which to read a building.
    """
    reading = {key: value for key, value in reading.items() if value is not None}
    if isinstance(source, Scenario):
        return _live(source, progress)
    path = Path(source)
    is_run = _is_run(path)
    is_scenario = path.suffix.lower() in ("", ".toml")
    progress(f"Reading {path.name}", None)
    if not (is_run or is_scenario):
        return _building(path, reading, progress)
    if reading:
        raise InputError(
            f"{source}: --units, --up and the like apply only to a building file. "
            "In a scenario, set them under [world]."
        )
    if is_run:
        return _recording(open_run(path), progress)
    return _live(load_scenario(source), progress)


def is_building(path: Path) -> bool:
    return not _is_run(path) and path.suffix.lower() not in ("", ".toml")


def _is_run(path: Path) -> bool:
    if path.is_dir():
        # A folder that merely shares an example's name does not hide the example.
        return (path / "run.h5").exists() or str(path) not in example_names()
    return path.suffix == ".h5" or path.name == "summary.json"


def _building(path: Path, reading: dict[str, object], progress: Progress) -> Document:
    geometry = load_geometry(validate(WorldSpec, {"file": str(path), **reading}, "--"))
    stage = Stage(
        goals=(),
        name=path.name,
        geometry=geometry,
        exits=geometry.exits,
        group_names=(),
        group_kinds=(),
        group_of=np.zeros(0, int),
        radii=np.zeros(0),
    )
    scenery, view = _staged(stage, None, progress)
    size = " by ".join(f"{length:,.1f}" for length in np.ptp(geometry.bounds, axis=0))
    return Document(
        description=f"Building, {size} m",
        scenery=scenery,
        first_view=view,
        notes=(
            f"{len(geometry.faces):,} triangles, read in {geometry.units} "
            f"with {geometry.up.upper()} up.",
            *geometry.notes,
            "To evacuate it, use `swarm3d run FILE --people N --out DIR` and open that run.",
        ),
    )


def _live(scenario: Scenario, progress: Progress) -> Document:
    # One core is left for drawing: kernels that must share a core spend their time waiting.
    simulation = Simulation(scenario, threads=max(1, core_count() - 1), progress=progress)
    models = ", ".join(dict.fromkeys(simulation.summary()["walking_models"].values()))
    scenery, view = _staged(
        simulation.stage, simulation.frame(), progress, is_open(simulation.scenario)
    )
    return Document(
        description="Live simulation" + f", {models}" * (models not in ("", DEFAULT_WALKER)),
        scenery=scenery,
        first_view=view,
        notes=tuple(simulation.summary()["notes"]),
        timeline=LiveTimeline(simulation),
        source=simulation.scenario,
    )


def _recording(run: Run, progress: Progress) -> Document:
    recorded = len(run.times) > 0
    start = run.frame(0) if recorded else None
    scenery, view = _staged(run.stage, start, progress, is_open(run.scenario))
    timeline = RecordedTimeline(run)
    notes = tuple(run.summary.get("notes", ()))
    return Document(
        description="Saved run",
        scenery=scenery,
        first_view=view,
        notes=notes if recorded else (NO_TRAJECTORIES, *notes),
        timeline=timeline,
        source=run,
        stops=timeline.times,
    )


def is_open(scenario: Scenario) -> bool:
    return scenario.world.builtin == "open"


def _staged(
    stage: Stage, start: Frame | None, progress: Progress, unbounded: bool = False
) -> tuple[Scenery, View]:
    progress("Preparing the view", None)
    scenery = prepare_scenery(stage, start, unbounded=unbounded)
    return scenery, first_view(scenery, start, aspect=USUAL_ASPECT)
