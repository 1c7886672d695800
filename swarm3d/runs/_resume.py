"""Going on with an interrupted run. Nothing on disk changes until it is sure that it can."""

import json
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d._writing import cannot_write
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._snapshot import CannotCaptureError, Snapshot
from swarm3d.runs._checkpoint import (
    CHECKPOINT_FILE,
    Mark,
    digest_of,
    machine,
    program,
    read_checkpoint,
)
from swarm3d.runs._claim import Claim
from swarm3d.runs._recorder import check_folder, record, run_out
from swarm3d.runs._recording import OWN_FILES, Recording
from swarm3d.runs._recovery import fold
from swarm3d.runs._run import Run, open_run
from swarm3d.runs._store import JOURNAL_FILE, RUN_FILE, Contents, read_contents
from swarm3d.runs._unfolding import reopen
from swarm3d.scenario._schema import Scenario

Tell = Callable[[str], None]
_FROM_ZERO = f"delete {CHECKPOINT_FILE} to resume from time zero"


def go_on(
    scenario: Scenario | None,
    folder: Path,
    threads: int | None,
    checkpoint_every: float | None,
    progress: Progress,
    tell: Tell,
    warn: Tell,
) -> None:
    """With no scenario, the run's own is taken. `tell` hears which way it goes on."""
    with closing(Claim(folder)) as claim:
        if claim.is_anothers:
            raise InputError(f"{folder}: is still being recorded to. Wait, or stop that run first.")
        if not (folder / RUN_FILE).is_file():
            if scenario is None:
                raise InputError(f"{folder}: holds no run to resume. Name a scenario to start one.")
            check_folder(folder, force=False)
            simulation = Simulation(scenario, threads=threads, progress=progress)
            tell(f"{folder} holds no run yet, so it starts from time zero.")
            record(simulation, folder, progress, checkpoint_every)
            return
        saved, contents = open_run(folder), read_contents(folder / RUN_FILE)
        scenario = _same_scenario(scenario, saved)
        if saved.summary["status"] != "interrupted":
            _tidy(folder, contents, progress)
            tell("This run has finished already.")
            return
        has_checkpoint = (folder / CHECKPOINT_FILE).exists()
        checkpoint = _fitting_checkpoint(folder, contents) if has_checkpoint else None
        simulation = Simulation(scenario, threads=threads, progress=progress)
        _require_same_building(simulation, saved)
        if checkpoint is not None:
            _catch_up(simulation, *checkpoint, folder, progress, tell, warn)
        _drop_drafts(folder)
        if checkpoint is None:
            tell("This run has no checkpoint, so it starts again from time zero.")
            record(simulation, folder, progress, checkpoint_every)
        else:
            earlier = reopen(saved, contents, *checkpoint, progress)
            run_out(Recording(simulation, folder, earlier=earlier), progress, checkpoint_every)


def _same_scenario(given: Scenario | None, saved: Run) -> Scenario:
    """The building may have moved: it is compared by its triangles."""
    if given is None:
        return saved.scenario
    dumps = (one.model_dump_json(exclude={"world": {"file"}}) for one in (given, saved.scenario))
    if key := _first_difference(*map(json.loads, dumps)):
        raise InputError(
            f"{saved.path}: was begun with another scenario ({key[1:]} differs). Leave the "
            "scenario out to resume with the run's own, or start again with --force."
        )
    return given


def _first_difference(a: Any, b: Any) -> str:
    if a == b:
        return ""
    if isinstance(a, list) and isinstance(b, list) and len(a) == len(b):
        a, b = dict(enumerate(a)), dict(enumerate(b))
    for key in {**a, **b} if isinstance(a, dict) and isinstance(b, dict) else ():
        if a.get(key) != b.get(key):
            return f".{key}{_first_difference(a.get(key), b.get(key))}"
    return ""


def _fitting_checkpoint(folder: Path, contents: Contents) -> tuple[Mark, Snapshot | None]:
    (mark, snapshot), path = read_checkpoint(folder), folder / CHECKPOINT_FILE
    if mark.identity != contents.identity:
        raise InputError(f"{path}: belongs to another run. Put back its own, or {_FROM_ZERO}.")
    if mark.program != program():
        raise InputError(
            f"{path}: was saved by other code ({contents.written_by}), which may give another "
            f"result. Resume with that, or {_FROM_ZERO}."
        )
    return mark, snapshot


def _require_same_building(simulation: Simulation, saved: Run) -> None:
    now, then = (
        (stage.geometry.vertices, stage.geometry.faces, np.array([*stage.exits.values()]))
        for stage in (simulation.stage, saved.stage)
    )
    if not all(map(np.array_equal, now, then)):
        world = simulation.scenario.world
        raise InputError(
            f"{world.file or world.builtin}: has changed since the run began. Put back the "
            "building as it was, or start again with --force."
        )


def _catch_up(
    simulation: Simulation,
    mark: Mark,
    snapshot: Snapshot | None,
    folder: Path,
    progress: Progress,
    tell: Tell,
    warn: Tell,
) -> None:
    if snapshot is not None and _restored(simulation, mark, snapshot):
        tell(f"Resuming from the checkpoint at {mark.time:g} s.")
    else:
        cause = (
            "cannot be taken up" if snapshot else "cannot hold physical bodies or a user's model"
        )
        tell(f"The checkpoint {cause}, so the first {mark.time:g} s are simulated again.")
        _replay(simulation, mark.time, progress)
        if digest_of(simulation) != mark.agents:
            raise InputError(
                f"{folder}: simulated again, the run is not as it was at {mark.time:g} s, so it "
                f"cannot be joined to its recording. To go on, {_FROM_ZERO}."
            )
    simulation._began -= mark.wall_s
    if changed := [
        f"{key} {value} for {mark.machine.get(key)}"
        for key, value in machine().items()
        if mark.machine.get(key) != value
    ]:
        note = f"Resumed at {mark.time:g} s with {', '.join(changed)}, so the result may not be "
        simulation._changes.append(note + "that of an unbroken run.")
        warn(simulation._changes[-1])


def _restored(simulation: Simulation, mark: Mark, snapshot: Snapshot) -> bool:
    try:
        simulation._restore(snapshot)
        if digest_of(simulation) == mark.agents:
            return True
    except CannotCaptureError:
        pass
    simulation.reset()
    return False


def _replay(simulation: Simulation, time: float, progress: Progress) -> None:
    reported = perf_counter()
    while simulation.time < time and not simulation.finished:
        simulation.step()
        if perf_counter() - reported > 0.1:
            progress(f"Simulating again: {simulation.time:.0f} s", simulation.time / time)
            reported = perf_counter()


def _tidy(folder: Path, contents: Contents, progress: Progress) -> None:
    """What a run that was killed while it was being saved had yet to do."""
    try:
        if not contents.folded:
            fold(folder, contents, progress)
        for name in (JOURNAL_FILE, CHECKPOINT_FILE):
            if (folder / name).exists():
                (folder / name).unlink()
    except OSError as error:
        raise cannot_write(folder, error) from None
    _drop_drafts(folder)


def _drop_drafts(folder: Path) -> None:
    try:
        for name in OWN_FILES:
            for draft in folder.glob(f".draft-*-{name}"):
                draft.unlink()
    except OSError as error:
        raise cannot_write(folder, error) from None
