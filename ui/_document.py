"""What the window has open: a scenario that is being edited and run, or a saved run."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from swarm3d._api import load_scenario
from swarm3d._errors import InputError
from swarm3d._jit import core_count
from swarm3d._progress import Progress, silent
from swarm3d.engine._frame import Frame, Stage
from swarm3d.engine._simulation import Simulation
from swarm3d.models._table import DEFAULT_WALKER
from swarm3d.runs._run import Run, open_run
from swarm3d.scenario._messages import validate
from swarm3d.scenario._schema import Scenario, WorldSpec
from swarm3d.worlds._examples import example_names, example_path

from ._edit._draft import Draft
from ._edit._unready import Version, bare_stage, exit_tables, lack_of
from ._framing import first_view, plan_view
from ._scenery import Scenery, prepare_scenery, restaged
from ._timelines import LiveTimeline, RecordedTimeline, Timeline
from ._view import View

NO_TRAJECTORIES = "This run has no trajectories. To keep them, set [record] fps above 0."
USUAL_ASPECT = 1.4
FIRST_DURATION = 900  # s; robots that never leave would keep a run going for the default hour


@dataclass(frozen=True, kw_only=True, eq=False)
class Document:
    description: str
    scenery: Scenery
    first_view: View
    notes: tuple[str, ...] = ()
    timeline: Timeline | None = None  # belongs to the player's thread
    source: Run | Scenario | None = None  # what an export is made from
    plays_at_once: bool = True
    unready: str | None = None  # why a scenario cannot run yet
    fault: str | None = None  # and in full, where that is more than a part still to be added
    version: Version | None = None  # of the draft that it was made from
    reframes: bool = False  # an edit has changed the world itself
    path: Path | None = None  # the file or folder that was opened

    @property
    def name(self) -> str:
        return self.scenery.stage.name

    @property
    def draft(self) -> Draft | None:
        """It belongs to Qt's thread."""
        return None if self.version is None else self.version.draft


class Mendable(InputError):
    """A scenario that cannot run, and could be opened to be put right."""


def open_document(
    source: str | Scenario, *, progress: Progress = silent, **reading: object
) -> Document:
    """`source` is a scenario, an example's name, or the path of a scenario, a run or a building.

    `reading` holds the keys of [world] with which to read a building.
    """
    reading = {key: value for key, value in reading.items() if value is not None}
    if isinstance(source, Scenario):
        return _live(source, progress, None)
    path = Path(source)
    progress(f"Reading {path.name}", None)
    if is_building(path):
        return replace(_building(path, reading, progress), path=path)
    if reading:
        raise InputError(
            f"{source}: --units, --up and the like apply only to a building file. "
            "In a scenario, set them under [world]."
        )
    if _is_run(path):
        return replace(_recording(open_run(path), progress), path=path)
    examples = {name: example_path(name) for name in example_names()}
    if not path.is_file():
        load_scenario(source)  # which words the complaint, unless it is an example's name
        path = examples[source]
    bundled = path in examples.values()
    draft = Draft.open(path, untitled=bundled)
    if not draft.data:
        draft.scenario()
    document = drafted(Version.of(draft), progress, play=True)
    if document.fault is not None:
        raise Mendable(document.fault)
    return replace(document, path=None if bundled else path)


def open_to_mend(path: Path, progress: Progress) -> Document:
    return replace(drafted(Version.of(Draft.open(path)), progress, play=False), path=path)


def new_document(data: dict[str, Any], progress: Progress) -> Document:
    return drafted(Version.of(Draft.new(data)), progress, play=False)


def drafted(
    version: Version, progress: Progress, *, play: bool, earlier: Document | None = None
) -> Document:
    """As much of the draft as can be shown. `earlier` was made from it before an edit."""
    before = None if earlier is None else earlier.version
    same = before is not None and before.world == version.world
    scenery = earlier.scenery if earlier is not None and same else None
    try:
        document = _live(version.scenario(), progress, scenery)
    except InputError as error:
        stage, fault = bare_stage(version, progress)
        lack = None if fault else lack_of(version.data, stage)
        fault = fault or (None if lack else str(error))
        scenery, _ = _staged(stage, None, progress, version.is_open, scenery)
        document = Document(
            description="Not ready to run",
            scenery=scenery,
            first_view=plan_view(scenery, USUAL_ASPECT),
            notes=stage.geometry.notes,
            unready=lack or "Mend what is marked",
            fault=fault,
        )
    return replace(document, version=version, reframes=not same, plays_at_once=play)


def is_building(path: Path) -> bool:
    return not _is_run(path) and path.suffix.lower() not in ("", ".toml")


def _is_run(path: Path) -> bool:
    if path.is_dir():
        # A folder that merely shares an example's name does not hide the example.
        return (path / "run.h5").exists() or str(path) not in example_names()
    return path.suffix == ".h5" or path.name == "summary.json"


def _building(path: Path, reading: dict[str, object], progress: Progress) -> Document:
    world = validate(WorldSpec, {**reading, "file": str(path.absolute())}, "--")
    name = "".join(filter(str.isprintable, path.stem)).strip() or "Untitled"
    keys = world.model_dump(exclude_defaults=True)
    data = {"name": name, "duration": FIRST_DURATION, "world": keys}
    document = new_document(data, progress)
    if document.fault is not None:
        raise InputError(document.fault)
    if own := document.scenery.stage.geometry.exits:  # listed, to be seen and changed like any
        version = Version.of(Draft.new(data | {"exits": exit_tables(own)}))
        return drafted(version, progress, play=False)
    return document


def _live(scenario: Scenario, progress: Progress, earlier: Scenery | None) -> Document:
    # One core is left for drawing: kernels that must share a core spend their time waiting.
    simulation = Simulation(scenario, threads=max(1, core_count() - 1), progress=progress)
    models = ", ".join(dict.fromkeys(simulation.summary()["walking_models"].values()))
    start = simulation.frame()
    scenery, view = _staged(simulation.stage, start, progress, is_open(scenario), earlier)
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
    scenery, view = _staged(run.stage, start, progress, is_open(run.scenario), None)
    notes = tuple(run.summary.get("notes", ()))
    return Document(
        description="Saved run",
        scenery=scenery,
        first_view=view,
        notes=notes if recorded else (NO_TRAJECTORIES, *notes),
        timeline=RecordedTimeline(run),
        source=run,
    )


def is_open(scenario: Scenario) -> bool:
    return scenario.world.builtin == "open"


def _staged(
    stage: Stage, start: Frame | None, progress: Progress, unbounded: bool, earlier: Scenery | None
) -> tuple[Scenery, View]:
    progress("Preparing the view", None)
    if earlier is not None:
        return restaged(earlier, stage, start, unbounded=unbounded), View()
    scenery = prepare_scenery(stage, start, unbounded=unbounded)
    return scenery, first_view(scenery, start, aspect=USUAL_ASPECT)
