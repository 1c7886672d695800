"""The functions that `import swarm3d` offers."""

import copy
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swarm3d._errors import InputError, suggest
from swarm3d._progress import Progress, silent
from swarm3d.scenario import _files
from swarm3d.scenario._schema import Scenario
from swarm3d.worlds._examples import example_names, example_path

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from swarm3d.analysis._analysis import Analysis
    from swarm3d.runs._run import Run
    from swarm3d.studies._sweep import Sweep


def load_scenario(
    source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Scenario:
    """Read a TOML file, or a bundled example by its name.

    `overrides` changes keys as `--set` does: `{"seed": 2, "groups.staff.count": 50}`.
    """
    path, name = Path(source), os.fspath(source)
    if not path.is_file() and name in example_names():
        return _files.load_scenario(example_path(name), overrides, label=name)
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise InputError(
            f"{name}: there is no such file or example. {suggest(name, example_names())}"
        )
    if path.is_file() and path.suffix.lower() != ".toml":
        from swarm3d.world._readers._formats import READERS

        if path.suffix.lower() in READERS:
            raise InputError(
                f"{name}: is a building, not a scenario. Evacuate it with `run --people N`, which "
                "saves a scenario, or name it as `file` under [world] in a TOML file."
            )
    return _files.load_scenario(path, overrides)


def run(
    scenario: Scenario | str | os.PathLike[str] | None,
    out: str | os.PathLike[str],
    *,
    threads: int | None = None,
    force: bool = False,
    resume: bool = False,
    checkpoint_every: float | None = None,
    progress: Progress = silent,
) -> "Run":
    """Simulate to the end, recording into the folder `out`. `force` replaces a run there.

    `resume` goes on with an interrupted one, whose own scenario is taken if this is `None`.
    A checkpoint is saved about once a minute, or every `checkpoint_every` seconds; 0 saves none.
    """
    return run_telling(
        scenario,
        Path(out),
        threads=threads,
        force=force,
        resume=resume,
        checkpoint_every=checkpoint_every,
        progress=progress,
        tell=lambda text: progress(text, None),
        warn=lambda text: warnings.warn(text, stacklevel=1),
    )


def run_telling(
    scenario: Scenario | str | os.PathLike[str] | None,
    out: Path,
    *,
    threads: int | None,
    force: bool,
    resume: bool,
    checkpoint_every: float | None,
    progress: Progress,
    tell: Callable[[str], None],
    warn: Callable[[str], None],
) -> "Run":
    """`run`, for the command, which prints what there is to say about resuming."""
    if resume and force:
        raise InputError("--resume goes on with a run, and --force replaces it. Give one of them.")
    if scenario is not None and not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario)

    from swarm3d.engine._simulation import Simulation
    from swarm3d.runs._recorder import check_folder, check_interval, record
    from swarm3d.runs._resume import go_on
    from swarm3d.runs._run import open_run

    check_interval(checkpoint_every)
    check_folder(out, force or resume or scenario is None)
    if resume:
        go_on(scenario, out, threads, checkpoint_every, progress, tell, warn)
    elif scenario is None:
        raise InputError("name a scenario to run, or go on with an earlier run by --resume.")
    else:
        simulation = Simulation(scenario, threads=threads, progress=progress)
        check_folder(out, force)  # another run may have come while the building was prepared
        record(simulation, out, progress, checkpoint_every)
    return open_run(out)


def sweep(
    scenario: Scenario | str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    seeds: int,
    vary: Mapping[str, Iterable[Any]] | None = None,
    close: str | Sequence[str] = (),
    overrides: Mapping[str, Any] | None = None,
    precision: float | str | None = None,
    max_seeds: int = 200,
    scheduler: str | None = None,
    workers: int | None = None,
    trajectories: bool = False,
    force: bool = False,
    progress: Progress = silent,
) -> "Sweep":
    """Run seeds times variants as `swarm3d sweep` does, whose options these are.

    `vary` lists each key's values: `{"groups.staff.count": [50, 100]}`. `overrides` is `--set`.
    A run that fails raises nothing: it is listed, and the statistics say so.
    """
    from swarm3d.studies._planning import run_sweep
    from swarm3d.studies._request import Request
    from swarm3d.studies._sweep import open_sweep
    from swarm3d.studies._variants import changed

    def make(settings: Mapping[str, Any]) -> Scenario:
        fixed = {key: value for key, value in (overrides or {}).items() if key not in settings}
        changes = copy.deepcopy({**fixed, **settings})
        if isinstance(scenario, Scenario):
            return changed(scenario, changes)
        return load_scenario(scenario, changes)

    request = Request(
        out=Path(out),
        seeds=seeds,
        vary=vary or {},
        close=[close] if isinstance(close, str) else close,
        precision=precision,
        max_seeds=max_seeds,
        scheduler=scheduler,
        workers=workers,
        trajectories=trajectories,
        force=force,
    )
    run_sweep(make, request, progress)
    return open_sweep(out)


def export_run(
    run: "Run | str | os.PathLike[str]",
    format: str,
    out: str | os.PathLike[str],
    *,
    groups: str | Sequence[str] = (),
    start: float | None = None,
    end: float | None = None,
    rate: float | None = None,
    force: bool = False,
    slow: bool = False,
    takeoff: bool = False,
    land: bool = False,
    stamped: bool = False,
    origin: Sequence[float] | None = None,
    heading: float | None = None,
    anchor: Sequence[float] | None = None,
    progress: Progress = silent,
) -> str:
    """Write a run as `swarm3d export` does, whose options these are. Returns what it would print.

    Raises `UnsafeError` if what a robot would be given fails the safety check, unless `force`.
    """
    from swarm3d.export._formats import export

    return export(
        _opened(run),
        format,
        Path(out),
        groups=[groups] if isinstance(groups, str) else groups,
        start=start,
        end=end,
        rate=rate,
        force=force,
        slow=slow,
        takeoff=takeoff,
        land=land,
        stamped=stamped,
        origin=origin,
        heading=heading,
        anchor=anchor,
        progress=progress,
    )


def analyse(
    run: "Run | str | os.PathLike[str]",
    *,
    lines: "Mapping[str, ArrayLike] | None" = None,
    areas: "Mapping[str, ArrayLike] | None" = None,
    progress: Progress = silent,
) -> "Analysis":
    """Measure a run's people: times, flows, densities and queues.

    `lines` and `areas` add to the scenario's: by name, a line's two ends or a box's two corners.
    """
    from swarm3d.analysis._analysis import Analysis

    return Analysis(_opened(run), lines, areas, progress)


def report(
    run: "Run | Sweep | str | os.PathLike[str]",
    out: str | os.PathLike[str],
    *,
    lines: "Mapping[str, ArrayLike] | None" = None,
    areas: "Mapping[str, ArrayLike] | None" = None,
    progress: Progress = silent,
) -> list[str]:
    """Write a run's or a sweep's report as one HTML file, and return its warnings.

    `lines` and `areas` are for a run, as in `analyse`.
    """
    from swarm3d.studies._folder import folder_of
    from swarm3d.studies._sweep import Sweep, open_sweep

    if isinstance(run, str | os.PathLike) and folder_of(Path(run)):
        run = open_sweep(run)
    if isinstance(run, Sweep):
        if lines or areas:
            raise InputError(f"{run.path}: is a sweep. Lines and areas are measured in one run.")
        from swarm3d.studies._report import write_comparison

        return write_comparison(run, Path(out), progress)

    from swarm3d.analysis._report import write_report

    return write_report(_opened(run), Path(out), lines, areas, progress)


def _opened(run: "Run | str | os.PathLike[str]") -> "Run":
    from swarm3d.runs._run import Run, open_run

    return run if isinstance(run, Run) else open_run(run)
