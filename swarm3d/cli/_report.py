"""The `report` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import swarm3d
from swarm3d._errors import InputError
from swarm3d.cli._console import showing_progress

_SHAPE = "NAME=X,Y,Z,X,Y,Z"


def report(
    folder: Annotated[Path, Argument(metavar="DIR", help="A run's or a sweep's folder.")],
    out: Annotated[Path, Option(metavar="FILE.html", help="The report to write.")],
    line: Annotated[
        list[str] | None, Option(metavar=_SHAPE, help="Also count across this; may be repeated.")
    ] = None,
    area: Annotated[
        list[str] | None, Option(metavar=_SHAPE, help="Also measure in this box; may be repeated.")
    ] = None,
) -> None:
    """Write a run's or a sweep's report, as one HTML file."""
    lines, areas = _shapes("--line", line), _shapes("--area", area)
    with showing_progress() as progress:
        warnings = swarm3d.report(folder, out, lines=lines, areas=areas, progress=progress)
    print("\n".join([f"Wrote {out}", *(f"Warning: {warning}" for warning in warnings)]))


def _shapes(option: str, texts: list[str] | None) -> dict[str, list[list[float]]]:
    shapes = {}
    for text in texts or []:
        name, _, numbers = text.rpartition("=")
        try:
            values = [float(number) for number in numbers.split(",")]
        except ValueError:
            values = []
        if not name or len(values) != 6:
            raise InputError(f"{option}: is '{text}'. Write {_SHAPE}, as in hall=2,0,0,5,4,0.")
        if name in shapes:
            raise InputError(f"{option}: two are named '{name}'. Give each its own name.")
        shapes[name] = [values[:3], values[3:]]
    return shapes
