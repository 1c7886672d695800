"""A film of a run."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PIL.Image import Image

from swarm3d._arrays import Floats
from swarm3d._errors import InputError
from swarm3d._progress import Progress, silent
from swarm3d.runs._run import Run

from .._document import NO_TRAJECTORIES
from .._draw._scene import FULL_POLISH
from .._framing import following
from .._timelines import ROUNDING, RecordedTimeline
from ._films import check_film, write_film
from ._resampled import Resampled
from ._studio import Setup, check_size, studio

USUAL_LENGTH = 30.0  # s, which a film does not exceed unless it is given a speed
SPEEDS = (1, 2, 3, 4, 5, 8, 10, 15, 20, 30, 60)
LONGEST_TRAIL = 60.0  # s
MOST_FRAMES = 500_000
MOVING_POLISH = 3  # each costs a drawing of the building, for every frame in which the camera moves


@dataclass(frozen=True, kw_only=True)
class Script:
    fps: float = 30.0
    speed: float | None = None  # simulated seconds to one of the film
    start: float = 0.0
    end: float | None = None  # by default, and at the latest, the run's
    orbit: float = 0.0  # degrees in a second of the film

    def check(self, out: Path, size: tuple[int, int]) -> None:
        check_size(size)
        check_film(out, size, self.fps)
        if self.speed is not None and not 0.01 <= self.speed <= 10_000:
            raise InputError(f"speed: {self.speed:g} is out of range. Use 0.01 to 10000.")
        if not abs(self.orbit) <= 360:
            raise InputError(f"orbit: {self.orbit:g} is out of range. Use -360 to 360 degrees/s.")
        if not 0 <= self.start < math.inf:
            raise InputError(f"start: {self.start:g} s is outside the run. Use 0 or more.")
        if self.end is not None and not self.end > self.start:
            raise InputError("end: the time range is empty. Choose an end after the start.")

    def speed_until(self, end: float) -> float:
        least = (end - self.start) / USUAL_LENGTH
        return self.speed or next((s for s in SPEEDS if s >= least), 60 * math.ceil(least / 60))

    def frames_until(self, end: float) -> int:
        """One at the start, and as many more as it takes to reach the end."""
        return math.ceil((end - self.start) * self.fps / self.speed_until(end) - ROUNDING) + 1


def film_images(
    run: Run, setup: Setup, script: Script, progress: Progress = silent
) -> Generator[Image, None, None]:
    if not len(run.times):
        raise InputError(f"There is nothing to film. {NO_TRAJECTORIES}")
    last = float(run.summary["simulated_s"])
    if script.start >= last:
        raise InputError(f"start: {script.start:g} s is outside the run. Use 0 to {last:g} s.")
    end = min(script.end or last, last)
    speed, count = script.speed_until(end), script.frames_until(end)
    if count > MOST_FRAMES:
        raise InputError(f"The film would have {count:,} frames. Choose a higher speed.")
    step = speed / script.fps
    times = np.minimum(script.start + step * np.arange(count), end)
    timeline = RecordedTimeline(Resampled(run, _with_past(run, times, step)))
    view, scenery, aspect = setup.view, setup.scenery, setup.size[0] / setup.size[1]
    polish = MOVING_POLISH if script.orbit or view.follow else FULL_POLISH
    with closing(timeline), studio(setup, speed=speed) as draw:
        for number, time in enumerate(times):
            progress(f"Drawing frame {number + 1:,} of {count:,}", number / count)
            timeline.advance(time)
            moment, camera = timeline.moment(), view.camera
            if number and script.orbit:
                camera = camera.orbited(script.orbit / script.fps, 0)
            if view.follow and moment.frame is not None:
                elapsed, fit = step if number else math.inf, scenery.unbounded
                camera = following(camera, scenery, aspect, moment.frame, elapsed=elapsed, fit=fit)
            if camera is not view.camera:
                view = replace(view, camera=camera)
            yield draw(view, moment, polish)
    progress("Finishing the film", None)


def write_film_of(
    run: Run, setup: Setup, script: Script, out: Path, progress: Progress = silent
) -> str:
    """Returns what to tell the user."""
    script.check(out, setup.size)
    with closing(film_images(run, setup, script, progress)) as images:
        count = write_film(images, out, fps=script.fps)
    megabytes = max(out.stat().st_size / 1e6, 0.1)
    return f"Wrote {out}: {count / script.fps:.1f} s, {count:,} frames, {megabytes:,.1f} MB"


def _with_past(run: Run, times: Floats, step: float) -> Floats:
    """With the times that trails pass through: those before, and between where the film is fast."""
    recorded = float(run.times[1] - run.times[0]) if len(run.times) > 1 else step
    fine = step / math.ceil(step / recorded - ROUNDING)
    before = math.floor(min(times[0], LONGEST_TRAIL) / fine)
    grid = times[0] + fine * np.arange(-before, math.ceil((times[-1] - times[0]) / fine) + 1)
    return np.append(grid[grid < times[-1] - ROUNDING], times[-1])
