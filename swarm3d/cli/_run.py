"""The `run` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import swarm3d
from swarm3d._errors import InputError
from swarm3d._writing import replacing
from swarm3d.cli._console import showing_progress
from swarm3d.cli._options import Assignments, Ground, Layer, LeaveOut, Units, Up, layers_from
from swarm3d.cli._results import describe


def run(
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the run.")],
    scenario: Annotated[
        str | None, Argument(help="A TOML file, an example's name, or with --people a building.")
    ] = None,
    seed: Annotated[int | None, Option(help="In place of the scenario's seed.")] = None,
    threads: Annotated[int | None, Option(help="Cores to use; all if left out.")] = None,
    assignments: Assignments = None,
    force: Annotated[bool, Option("--force", help="Replace an earlier run in DIR.")] = False,
    resume: Annotated[
        bool, Option("--resume", help="Go on with the run in DIR, which then needs no SCENARIO.")
    ] = False,
    checkpoint_every: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Of wall time; about 60 if left out, and 0 for none."),
    ] = None,
    people: Annotated[
        int | None, Option(min=1, help="Fill a building file with so many, and find its exits.")
    ] = None,
    accept: Annotated[
        bool, Option("--accept-unreachable", help="With --people: leave floor with no route empty.")
    ] = False,
    units: Units = None,
    up: Up = None,
    ground: Ground = None,
    leave_out: LeaveOut = None,
    layer: Layer = None,
) -> None:
    """Simulate with no window."""
    from swarm3d._api import run_telling
    from swarm3d.scenario import _files

    layers = layers_from(layer)
    world = {"units": units, "up": up, "ground": ground, "leave_out": leave_out, "layers": layers}
    overrides = dict(map(_files.parse_assignment, assignments or []))
    overrides |= {} if seed is None else {"seed": seed}
    made = None
    try:
        with showing_progress() as progress:
            if scenario is None:
                if resume and (overrides or people or any(v is not None for v in world.values())):
                    raise InputError("a run resumes with its own scenario. Leave out the changes.")
                loaded = None
            elif people is None:
                # Role by role, so that the scenario's other roles stay.
                keys = world | {"layers": None}
                keys |= {f"layers.{role}": names for role, names in (layers or {}).items()}
                overrides |= {f"world.{key}": v for key, v in keys.items() if v is not None}
                loaded = swarm3d.load_scenario(scenario, overrides)
            else:
                from swarm3d.cli._drill import as_toml, draft_drill
                from swarm3d.cli._inspect import world_named
                from swarm3d.runs._recorder import check_folder

                if Path(scenario).suffix.lower() == ".toml":
                    raise InputError(
                        f"{scenario}: --people is for a building. Use --set groups.0.count=N."
                    )
                check_folder(out, force or resume)
                draft = draft_drill(world_named(scenario, **world), people, accept, progress)
                with _files.blaming(scenario):
                    _files.apply_overrides(draft, overrides)
                    loaded, made = _files.scenario_from(draft, scenario), as_toml(draft)
            result = run_telling(
                loaded,
                out,
                threads=threads,
                force=force,
                resume=resume,
                checkpoint_every=checkpoint_every,
                progress=progress,
                tell=lambda text: print(text, flush=True),
                warn=lambda text: print(f"Warning: {text}", file=sys.stderr),
            )
    except KeyboardInterrupt:
        kept = f"Whatever was recorded is kept in {out}, and --resume goes on with it."
        print(f"Interrupted. {kept}", file=sys.stderr)
        raise typer.Exit(130) from None
    print(describe(result.summary))
    print(f"Saved run.h5 and summary.json in {out.absolute()}")
    if made is not None:
        print(f"Its scenario, to check and edit, is {_save_beside(out, made)}")


def _save_beside(folder: Path, text: str) -> Path:
    """Never over an earlier scenario that may have been edited."""
    path, count = folder / "scenario.toml", 1
    while path.exists() and path.read_bytes() != text.encode():
        count += 1
        path = folder / f"scenario-{count}.toml"
    with replacing(path) as draft:
        draft.write_bytes(text.encode())
    return path.absolute()
