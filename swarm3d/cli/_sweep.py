"""The `sweep` command."""

import json
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import swarm3d
from swarm3d.cli._console import showing_progress
from swarm3d.cli._options import Assignments


def sweep(
    scenario: Annotated[str, Argument(help="A TOML file, or an example's name.")],
    seeds: Annotated[int, Option(metavar="N", help="Runs of each variant.")],
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the sweep; one there goes on.")],
    vary: Annotated[
        list[str] | None,
        Option(metavar="KEY=A,B,C", help="A variant for each value; may be repeated."),
    ] = None,
    close: Annotated[
        list[str] | None,
        Option(
            metavar="EXIT",
            help="Compare all open with this one closed; may be repeated. '*' is each in turn.",
        ),
    ] = None,
    assignments: Assignments = None,
    precision: Annotated[
        str | None,
        Option(metavar="S|P%", help="Add seeds until each mean is known to this, as 0.5 or 1%."),
    ] = None,
    max_seeds: Annotated[int, Option(metavar="N", help="Where --precision gives up.")] = 200,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Processes on this machine; one a core if left out.")
    ] = None,
    trajectories: Annotated[
        bool, Option("--trajectories", help="Keep every run whole, as `run` would.")
    ] = False,
    as_json: Annotated[bool, Option("--json", help="Print the statistics as JSON.")] = False,
    force: Annotated[bool, Option("--force", help="Delete DIR's runs and start afresh.")] = False,
) -> None:
    """Run many seeds and variants, and compare them."""
    from swarm3d.scenario._files import parse_assignment
    from swarm3d.studies._values import parse_variations

    try:
        with showing_progress() as progress:
            done = swarm3d.sweep(
                scenario,
                out,
                seeds=seeds,
                vary=parse_variations(vary or []),
                close=close or [],
                overrides=dict(map(parse_assignment, assignments or [])),
                precision=precision,
                max_seeds=max_seeds,
                scheduler=scheduler,
                workers=workers,
                trajectories=trajectories,
                force=force,
                progress=progress,
            )
    except KeyboardInterrupt:
        again = "the same command without --force" if force else "the same command"
        print(f"Interrupted. Finished runs are kept in {out}; {again} goes on.", file=sys.stderr)
        raise typer.Exit(130) from None

    from swarm3d.studies._tables import warnings_of
    from swarm3d.studies._wording import describe

    results = done._results
    if as_json:
        print(json.dumps(done.statistics))
    else:
        width = shutil.get_terminal_size((160, 24)).columns
        print(describe(results, warnings_of(results, done.path), width))
        print(f"Saved runs.csv and statistics.json in {done.path}")
    if results.failed or results.precise is False:
        raise typer.Exit(1)
