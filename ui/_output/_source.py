"""The recorded run that an output is made from. All but making one is for the player's thread."""

from pathlib import Path
from tempfile import TemporaryDirectory

from swarm3d import _api
from swarm3d._jit import core_count
from swarm3d._progress import Progress
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._timelines import ROUNDING, Timeline

UNFINISHED = ("running", "interrupted", "failed")


class Source:
    """What a live run lacks is recorded into a temporary folder, which serves later tries too."""

    def __init__(self, given: Run | Scenario, timeline: Timeline | None = None) -> None:
        self.given, self._timeline = given, timeline
        self.scenario = given.scenario if isinstance(given, Run) else given
        self._folder: TemporaryDirectory[str] | None = None
        self._recorded: Run | None = None

    def run(
        self,
        progress: Progress,
        *,
        until: float | None = None,
        fps: float = 0.0,
        part: bool = False,
    ) -> Run:
        """At `fps` frames a second or more. With `part`, it need not be a run that has ended."""
        if isinstance(self.given, Run):
            return self.given
        live = None if self._timeline is None else self._timeline.recording()
        scenario = self.given if self._timeline is None else self._timeline.extent().scenario
        until = min(until or scenario.duration, scenario.duration)
        for run in (live, self._recorded):
            if run is not None and _serves(run, until, fps, part):
                return run
        record = scenario.record.model_copy(update={"fps": max(scenario.record.fps, fps)})
        events = [event for event in scenario.events if event.time <= until]
        changes = {"record": record, "duration": until, "events": events}
        changes["end_at_rest"] = scenario.end_at_rest and events == scenario.events
        self.discard()
        self._folder = TemporaryDirectory(prefix="swarm3d-", ignore_cleanup_errors=True)
        self._recorded = _api.run(
            scenario.model_copy(update=changes),
            Path(self._folder.name),
            threads=max(1, core_count() - 1),  # as for the live run, which shares this thread
            progress=progress,
        )
        return self._recorded

    def discard(self) -> None:
        if self._folder is not None:
            self._folder.cleanup()
        self._folder = self._recorded = None


def _serves(run: Run, until: float, fps: float, part: bool) -> bool:
    if run.scenario.record.fps < fps:
        return False
    summary = run.summary
    if summary["status"] in UNFINISHED:
        return part and bool(summary["simulated_s"] >= until - ROUNDING)
    return run.scenario.duration >= until
