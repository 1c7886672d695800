"""Draws what the window draws, into images."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from PIL import Image

from swarm3d._errors import InputError
from swarm3d._progress import Progress, silent
from swarm3d._writing import replacing

from .._draw import _lettering as lettering
from .._draw._offscreen import offscreen_context
from .._draw._scene import FULL_POLISH, Scene
from .._draw._shader import surface
from .._scenery import Scenery
from .._timelines import Moment
from .._view import Shot, View
from .._wording import clock, head_count, outcome, violations

SMALLEST, LARGEST = 64, 8192  # pixels a side
Draw = Callable[[View, Moment | None, int], Image.Image]  # the last is the polish


@dataclass(frozen=True, kw_only=True)
class Setup:
    scenery: Scenery
    view: View
    size: tuple[int, int]
    scale: float | None = None  # of lettering and lines; by default it goes with the size
    caption: bool = True


def check_size(size: tuple[int, int]) -> None:
    if not all(SMALLEST <= side <= LARGEST for side in size):
        raise InputError(
            f"size: {size[0]}x{size[1]} cannot be drawn. Use {SMALLEST} to {LARGEST} pixels a side."
        )


def check_picture(out: Path, size: tuple[int, int]) -> None:
    if out.suffix.lower() != ".png":
        raise InputError(f"{out}: a picture is a PNG file. End its name with .png.")
    check_size(size)


@contextmanager
def studio(setup: Setup, *, speed: float = 1.0) -> Iterator[Draw]:
    """`speed` is a film's, for its caption."""
    scenery, size = setup.scenery, setup.size
    scale = setup.scale or max(0.7, min(size[0] / 1400, size[1] / 790))
    first = Shot(scenery=scenery, view=setup.view, size=size, scale=scale)
    with offscreen_context():
        scene, target = Scene(scenery), surface(size, depth=True)

        def draw(view: View, moment: Moment | None, polish: int) -> Image.Image:
            shot, caption = first if view is first.view else replace(first, view=view), None
            if setup.caption:
                lines = _caption_lines(scenery, view, moment, speed)
                caption = lettering.caption(scenery.stage.name, lines, scale, light=view.light)
            with target:
                scene.draw(shot, moment, polish=polish, caption=caption)
                return Image.fromarray(target.read(alpha=False))

        yield draw


def write_picture(
    setup: Setup, moment: Moment | None, out: Path, progress: Progress = silent
) -> None:
    check_picture(out, setup.size)
    progress("Drawing", None)
    with studio(setup) as draw:
        # An enlargement has smooth edges with fewer passes, each of which costs it more.
        image = draw(setup.view, moment, max(2, round(FULL_POLISH / max(setup.scale or 1, 1) ** 2)))
    with replacing(out) as draft:
        image.save(draft, format="PNG")


def _caption_lines(scenery: Scenery, view: View, moment: Moment | None, speed: float) -> list[str]:
    lines, cast = [], scenery.cast
    if moment is not None:
        pace = [] if speed == 1 else [f"{speed:g}\N{MULTIPLICATION SIGN} speed"]
        lines.append("  ·  ".join([clock(moment.time), *pace, *head_count(moment, cast)]))
        lines += filter(None, [outcome(moment, cast), violations(moment)])
        if moment.frame is None:
            lines.append("No trajectories were recorded.")
    if alone := [s for s in scenery.storeys if (s.floor, s.cut) == (view.floor, view.cut)]:
        lines.append(lettering.one_line(alone[0].label, 60))
    elif view.cut is not None:
        lines.append(f"Cut at {view.cut:g} m")
    return lines
