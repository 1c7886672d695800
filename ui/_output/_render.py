"""A picture of one moment of a saved run."""

import math
import os
from pathlib import Path

import numpy as np
from PIL import Image

from swarm3d._errors import InputError
from swarm3d.runs._run import Run

from .._cast import Cast, cast_of
from .._document import NO_TRAJECTORIES, is_open
from .._draw import _lettering as lettering
from .._draw._offscreen import offscreen_context
from .._draw._scene import FULL_POLISH, Scene
from .._draw._shader import surface
from .._framing import first_view
from .._scenery import prepare_scenery
from .._timelines import ROUNDING, Moment, RecordedTimeline
from .._view import Shot
from .._wording import clock, head_count, outcome, violations

SMALLEST, LARGEST = 64, 8192  # pixels a side
GLANCES = 24  # frames read to find when the robots are half-way


def render_picture(
    run: Run,
    out: Path,
    *,
    time: float | None = None,
    size: tuple[int, int] = (1600, 900),
    cut: float | None = None,
    azimuth: float | None = None,
    elevation: float | None = None,
) -> None:
    """Write a PNG of the recorded frame nearest to `time`, by default when all is half done.

    `cut` is a height in metres above which nothing is drawn. The angles are degrees; at azimuth 0
    the camera looks along +Y.
    """
    _check_options(out, size, cut, azimuth, elevation)
    moment = _moment(run, time)
    scenery = prepare_scenery(run.stage, moment.frame, unbounded=is_open(run.scenario))
    floor = scenery.bounds[0, 2] + scenery.centre[2]
    if cut is not None and cut < floor:
        raise InputError(f"cut: {cut:g} m is under the building. Use {floor:.2f} m or more.")
    aspect = size[0] / size[1]
    view = first_view(
        scenery,
        moment.frame,
        aspect=aspect,
        trails=moment.trails,
        cut=cut,
        azimuth=azimuth,
        elevation=elevation,
    )
    scale = max(0.7, min(size[0] / 1400, size[1] / 790))
    shot = Shot(scenery=scenery, view=view, size=size, scale=scale)
    caption = lettering.caption(run.stage.name, _caption_lines(moment, scenery.cast, cut), scale)
    with offscreen_context():
        picture = surface(size, depth=True)
        with picture:
            Scene(scenery).draw(shot, moment, polish=FULL_POLISH, caption=caption)
            pixels = picture.read(alpha=False)
    _write(Image.fromarray(pixels), out)


def _check_options(
    out: Path,
    size: tuple[int, int],
    cut: float | None,
    azimuth: float | None,
    elevation: float | None,
) -> None:
    if out.suffix.lower() != ".png":
        raise InputError(f"{out}: a picture is a PNG file. End its name with .png.")
    if not all(SMALLEST <= side <= LARGEST for side in size):
        raise InputError(
            f"size: {size[0]}x{size[1]} cannot be drawn. Use {SMALLEST} to {LARGEST} pixels a side."
        )
    for name, value in (("cut", cut), ("azimuth", azimuth)):
        if value is not None and not math.isfinite(value):
            raise InputError(f"{name}: {value} cannot be used. Give a finite number.")
    if elevation is not None and not -90 <= elevation <= 90:
        raise InputError(f"elevation: {elevation:g} is out of range. Use -90 to 90 degrees.")


def _moment(run: Run, time: float | None) -> Moment:
    timeline = RecordedTimeline(run)
    end = float(timeline.times[-1])
    if time is None:
        time = _half_way(run, end)
    elif not 0 <= time <= end + ROUNDING:
        raise InputError(f"time: {time:g} s is outside the run. Use 0 to {end:g} s.")
    elif not len(run.times):
        raise InputError(f"time: nobody can be shown at {time:g} s. {NO_TRAJECTORIES}")
    timeline.seek(time)
    return timeline.moment()


def _half_way(run: Run, end: float) -> float:
    walking = cast_of(run.stage).walking
    if walking.any() or len(run.times) < 2:
        # When half have left, or half-way through if a crowd leaves all together near the end.
        times = np.sort(run.departures.times[walking])
        return float(times[len(times) // 2 :].min(initial=end / 2))
    # When half the distance is covered: robots may arrive early and then hover for long.
    glances = np.unique(np.geomspace(1, len(run.times), GLANCES).round().astype(int)) - 1
    speeds = np.array([np.linalg.norm(run.frame(k).velocities, axis=1).sum() for k in glances])
    covered = np.interp(run.times, run.times[glances], speeds).cumsum()
    return float(run.times[np.searchsorted(covered, covered[-1] / 2)])


def _caption_lines(moment: Moment, cast: Cast, cut: float | None) -> list[str]:
    lines = ["  ·  ".join([clock(moment.time), *head_count(moment, cast)])]
    lines += filter(None, [outcome(moment, cast), violations(moment)])
    if moment.frame is None:
        lines.append("No trajectories were recorded.")
    if cut is not None:
        lines.append(f"Cut at {cut:g} m")
    return lines


def _write(image: Image.Image, out: Path) -> None:
    partial = out.with_name(f".{out.name}.{os.getpid()}.part")
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        try:
            image.save(partial, format="PNG")
            partial.replace(out)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        cause = error.strerror or error
        raise InputError(f"{out}: cannot be written ({cause}). Choose another place.") from error
