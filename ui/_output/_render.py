"""`swarm3d render`: a picture or a film of a saved run, with the camera placed for the user."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from swarm3d._errors import InputError, suggest
from swarm3d._progress import Progress, silent
from swarm3d.runs._run import Run

from .._camera import Camera
from .._cast import cast_of
from .._colouring import colourings
from .._document import NO_TRAJECTORIES, is_open
from .._framing import first_view, framed
from .._overlays import overlays
from .._scenery import Scenery, prepare_scenery
from .._storeys import Storey
from .._timelines import ROUNDING, Moment, RecordedTimeline
from ._filming import Script, write_film_of
from ._studio import Setup, check_picture, write_picture

GLANCES = 24  # frames read to find when the robots are half-way


@dataclass(frozen=True, kw_only=True)
class Look:
    """Whatever is left out is chosen to show the run well."""

    size: tuple[int, int] = (1600, 900)
    cut: float | None = None  # m, above which nothing is drawn
    storey: str | None = None  # to show alone: its name, or its number from 1 at the bottom
    azimuth: float | None = None  # degrees; at 0 the camera looks along +Y
    elevation: float | None = None
    zoom: float = 1.0
    caption: bool = True
    switches: dict[str, Any] = field(default_factory=dict)  # fields of the View

    def __post_init__(self) -> None:
        for name, value in (("cut", self.cut), ("azimuth", self.azimuth)):
            if value is not None and not math.isfinite(value):
                raise InputError(f"{name}: {value} cannot be used. Give a finite number.")
        if self.elevation is not None and not -90 <= self.elevation <= 90:
            raise InputError(
                f"elevation: {self.elevation:g} is out of range. Use -90 to 90 degrees."
            )
        if not 0.1 <= self.zoom <= 100:
            raise InputError(f"zoom: {self.zoom:g} is out of range. Use 0.1 to 100.")
        if self.cut is not None and self.storey is not None:
            raise InputError("storey: has a cut of its own. Give either a storey or a cut.")


def render_picture(run: Run, out: Path, *, time: float | None = None, **look: Any) -> None:
    """A PNG of the recorded frame nearest to `time`, by default when all is half done."""
    chosen = Look(**look)
    check_picture(out, chosen.size)
    moment = moment_of(run, time)
    write_picture(set_up(run, moment, chosen), moment, out)


def render_film(
    run: Run, out: Path, script: Script, *, progress: Progress = silent, **look: Any
) -> str:
    chosen = Look(**look)
    script.check(out, chosen.size)
    # Half-way shows best what a building hides, and how far its robots range.
    setup = set_up(run, moment_of(run, None), chosen, orbiting=bool(script.orbit))
    return write_film_of(run, setup, script, out, progress)


def set_up(run: Run, moment: Moment, look: Look, *, orbiting: bool = False) -> Setup:
    scenery = prepare_scenery(run.stage, moment.frame, unbounded=is_open(run.scenario))
    lowest, aspect = scenery.bounds[0, 2] + scenery.centre[2], look.size[0] / look.size[1]
    if look.cut is not None and look.cut < lowest:
        raise InputError(f"cut: {look.cut:g} m is under the building. Use {lowest:.2f} m or more.")
    storey = None if look.storey is None else _storey(scenery, look.storey)
    view = first_view(
        scenery,
        moment.frame,
        aspect=aspect,
        trails=moment.trails,
        cut=look.cut if storey is None else storey.cut,
        azimuth=look.azimuth,
        elevation=look.elevation,
    )
    view = replace(view, floor=None if storey is None else storey.floor, **look.switches)
    _check_offered("colour", view.colouring, colourings(scenery))
    _check_offered("overlay", view.overlay, overlays(scenery))
    camera = view.camera
    if orbiting and not view.follow:
        camera = _roomy(framed(view, scenery, aspect, moment.frame).camera, scenery, aspect)
    view = replace(view, camera=replace(camera, distance=camera.distance / look.zoom))
    return Setup(scenery=scenery, view=view, size=look.size, caption=look.caption)


def _check_offered(option: str, wanted: str | None, offered: Sequence[str]) -> None:
    if wanted is not None and wanted not in offered:
        mend = suggest(wanted, offered) if offered else "Leave it out."
        raise InputError(f"{option}: '{wanted}' is not on offer for this run. {mend}")


def _roomy(camera: Camera, scenery: Scenery, aspect: float) -> Camera:
    """Aimed at the building's axis, and far enough to hold it from every side."""
    middle = (scenery.outline.min(axis=0) + scenery.outline.max(axis=0)) / 2
    # With their mirror images, the points are centred from whichever side they are seen.
    points = np.vstack([scenery.outline, 2 * middle - scenery.outline])
    sides = (camera.orbited(turn, 0).framing(points, aspect) for turn in range(0, 180, 15))
    far = max(np.linalg.norm(side.eye - middle) for side in sides)
    return replace(camera, target=tuple(middle), distance=1.05 * float(far))


def _storey(scenery: Scenery, wanted: str) -> Storey:
    named = {storey.name: storey for storey in scenery.storeys}
    numbered = {str(number): storey for number, storey in enumerate(scenery.storeys, 1)}
    known = numbered | {name.casefold(): storey for name, storey in named.items()}
    if wanted.casefold() not in known:
        raise InputError(f"storey: the building has no '{wanted}'. {suggest(wanted, named)}")
    return known[wanted.casefold()]


def moment_of(run: Run, time: float | None) -> Moment:
    with closing(RecordedTimeline(run)) as timeline:
        timeline.seek(_time_for(run, time, float(timeline.times[-1])))
        return timeline.moment()


def _time_for(run: Run, time: float | None, end: float) -> float:
    if time is None:
        return _half_way(run, end)
    if not 0 <= time <= end + ROUNDING:
        raise InputError(f"time: {time:g} s is outside the run. Use 0 to {end:g} s.")
    if not len(run.times):
        raise InputError(f"time: nobody can be shown at {time:g} s. {NO_TRAJECTORIES}")
    return time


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
