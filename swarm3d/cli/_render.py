"""The `render` command."""

import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import swarm3d
from swarm3d._errors import InputError
from swarm3d.cli._console import showing_progress

Number = float | None
COLOURINGS = ("speed", "density", "group", "exit", "speed_class")
OVERLAYS = ("walkable", "no_route", "routes", "density")


def render(
    folder: Annotated[Path, Argument(metavar="DIR", help="A run's folder.")],
    out: Annotated[Path, Option(metavar="FILE", help="A .png, or a film: .mp4 or .gif.")],
    time: Annotated[Number, Option(help="A picture's, in seconds; mid-run if left out.")] = None,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Pixels: 1600x900, MP4 1280x720, GIF 800x450.")
    ] = None,
    cut: Annotated[Number, Option(help="Hide what is above this height, m.")] = None,
    storey: Annotated[
        str | None, Option(help="Show it alone: a name, or 1 for the lowest.")
    ] = None,
    azimuth: Annotated[Number, Option(help="The camera's bearing, degrees.")] = None,
    elevation: Annotated[Number, Option(help="The camera's height, degrees.")] = None,
    zoom: Annotated[float, Option(help="2 is twice as near as shows everything.")] = 1.0,
    see_through: Annotated[
        bool | None, Option("--see-through/--solid", help="Walls; as needed if left out.")
    ] = None,
    colour: Annotated[str | None, Option(help=f"Agents by: {', '.join(COLOURINGS)}.")] = None,
    overlay: Annotated[str | None, Option(help=f"On the floor: {', '.join(OVERLAYS)}.")] = None,
    trails: Annotated[bool, Option(help="Of robots.")] = True,
    light: Annotated[bool, Option("--light", help="On a light ground, as for print.")] = False,
    caption: Annotated[bool, Option(help="The name, the time and the counts.")] = True,
    start: Annotated[Number, Option(help="A film's first moment, s.")] = None,
    end: Annotated[Number, Option(help="A film's last moment, s.")] = None,
    speed: Annotated[Number, Option(help="Times real time; else to last 30 s at most.")] = None,
    fps: Annotated[Number, Option(help="Frames a second: MP4 30, GIF 20.")] = None,
    orbit: Annotated[Number, Option(help="Circle the scene, degrees a second of film.")] = None,
) -> None:
    """Draw a picture or a film of a run."""
    switches = {"see_through": see_through, "trails": trails, "light": light}
    switches |= _given(colouring=colour, overlay=overlay)
    look = _given(cut=cut, storey=storey, azimuth=azimuth, elevation=elevation, size=_pixels(size))
    look |= {"zoom": zoom, "caption": caption, "switches": _given(**switches)}
    script = _given(start=start, end=end, speed=speed, fps=fps, orbit=orbit)
    suffix = out.suffix.lower()
    if suffix not in (".png", ".mp4", ".gif"):
        raise InputError(
            f"{out}: end its name with .png for a picture, or .mp4 or .gif for a film."
        )
    if suffix == ".png" and script:
        raise InputError("--start, --end, --speed, --fps and --orbit are for a film. Use --time.")
    if suffix != ".png" and time is not None:
        raise InputError("--time: is for a picture. For a film, use --start and --end.")
    run, replaces = swarm3d.open_run(folder), out.is_file()

    from swarm3d.ui._output._filming import Script
    from swarm3d.ui._output._films import USUAL_FPS, USUAL_SIZE
    from swarm3d.ui._output._render import render_film, render_picture

    if suffix == ".png":
        render_picture(run, out, time=time, **look)
        print(f"Wrote {out}")
    else:
        script, look = {"fps": USUAL_FPS[suffix]} | script, {"size": USUAL_SIZE[suffix]} | look
        with showing_progress() as progress:
            told = render_film(run, out, Script(**script), progress=progress, **look)
        print(told)
    if replaces:
        print("It replaces an earlier file of that name.")


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _pixels(size: str | None) -> tuple[int, int] | None:
    if size is None:
        return None
    if not (pixels := re.fullmatch(r"(\d{1,5})[xX](\d{1,5})", size)):
        raise InputError(f"--size: is '{size}'. Write width x height, such as 1600x900.")
    return int(pixels[1]), int(pixels[2])
