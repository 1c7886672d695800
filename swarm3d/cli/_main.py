"""The commands. Each imports what it needs when it is called, so that `--help` answers at once."""

import gc
import io
import json
import signal
import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import swarm3d
from swarm3d._errors import InputError, Swarm3dError, UnsafeError, suggest
from swarm3d._writing import replacing
from swarm3d.cli._check import check
from swarm3d.cli._compare import compare
from swarm3d.cli._console import showing_progress
from swarm3d.cli._export import export
from swarm3d.cli._fractal import fractal
from swarm3d.cli._options import Ground, Layer, LeaveOut, Units, Up, layers_from
from swarm3d.cli._passage import passage
from swarm3d.cli._render import render
from swarm3d.cli._report import report
from swarm3d.cli._reproduce import reproduce
from swarm3d.cli._run import run
from swarm3d.cli._sweep import sweep
from swarm3d.worlds._examples import example_names, example_path, example_summary

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[bool, Option("--version", help="Print the version.")] = False,
) -> None:
    """Evacuating crowds and robot swarms in real buildings. With no command, opens the window."""
    if version:
        print(f"swarm3d {swarm3d.__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        view()


@app.command()
def view(
    file: Annotated[str | None, Argument(help="A scenario, example, building file or run.")] = None,
    units: Units = None,
    up: Up = None,
    ground: Ground = None,
    leave_out: LeaveOut = None,
    layer: Layer = None,
) -> None:
    """Open the desktop application."""
    from swarm3d.ui._app import main as open_window

    reading = {"units": units, "up": up, "ground": ground, "leave_out": leave_out}
    raise typer.Exit(open_window(file, **reading, layers=layers_from(layer)))


app.command()(run)
app.command()(sweep)
app.command()(export)
app.command()(check)
app.command()(reproduce)
app.command()(compare)
app.command()(fractal)
app.command()(passage)
app.command()(report)


@app.command()
def inspect(
    file: Annotated[str, Argument(help="A building file, or a bundled world's name.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    units: Units = None,
    up: Up = None,
    ground: Ground = None,
    leave_out: LeaveOut = None,
    layer: Layer = None,
    plan: Annotated[Path | None, Option(metavar="FILE.png", help="Draw each storey.")] = None,
) -> None:
    """Describe a building file."""
    from swarm3d.cli._inspect import describe_world, inspect_world, world_named

    named = world_named(
        file, units=units, up=up, ground=ground, leave_out=leave_out, layers=layers_from(layer)
    )
    with showing_progress() as progress:
        facts = inspect_world(named, plan, progress)
    print(json.dumps(facts) if as_json else describe_world(facts))


app.command()(render)


@app.command()
def examples(
    name: Annotated[str | None, Argument(help="The example to write out.")] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Where; printed if left out.")] = None,
    force: Annotated[bool, Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """List the bundled scenarios, or write one out to edit."""
    names = example_names()
    if name is None and out is None:
        width = max(map(len, names))
        print("\n".join(f"{each:<{width}}  {example_summary(each)}" for each in names))
    elif name not in names:
        cause = "name the example to write" if name is None else f"there is no example '{name}'"
        raise InputError(f"{cause}. {suggest(name or '', names)}")
    elif out is None:
        print(example_path(name).read_text(encoding="utf-8"), end="")
    else:
        _keep_existing(out, force)
        with replacing(out) as draft:
            draft.write_bytes(example_path(name).read_bytes())
        print(f"Wrote {out}")


@app.command()
def world(
    name: Annotated[str, Argument(help="building or stadium.")],
    out: Annotated[Path, Option(metavar="FILE", help="An .obj, .stl, .ply or .glb file.")],
    assignments: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="A parameter, such as capacity=20000."),
    ] = None,
    force: Annotated[bool, Option("--force", help="Replace FILE if it exists.")] = False,
) -> None:
    """Save a bundled world as an ordinary mesh."""
    from swarm3d.engine._site import load_geometry
    from swarm3d.scenario._files import parse_assignment
    from swarm3d.scenario._schema import WorldSpec
    from swarm3d.world._readers._write import write_geometry

    params = dict(map(parse_assignment, assignments or []))
    geometry = load_geometry(WorldSpec(builtin=name, params=params))
    _keep_existing(out, force)
    write_geometry(geometry, out)
    print(f"Wrote {out}")


def _keep_existing(out: Path, force: bool) -> None:
    if out.is_file() and not force:
        raise InputError(f"{out}: already exists. Choose another name, or use --force.")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a name that the terminal cannot show
            stream.reconfigure(errors="backslashreplace")
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.default_int_handler)
    if sys.argv[1:2] == ["run"]:
        # Looking for garbage among the objects that imports make takes a tenth of the start.
        gc.set_threshold(100_000)
    try:
        app(prog_name="swarm3d")
    except Swarm3dError as error:
        print(f"swarm3d: {error}", file=sys.stderr)
        sys.exit(1 if isinstance(error, UnsafeError) else 2)
