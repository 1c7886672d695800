"""Running a simulation to its end while it streams to disk."""

import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from swarm3d._errors import InputError, Swarm3dError
from swarm3d._progress import Progress, silent
from swarm3d._writing import cannot_write
from swarm3d.engine._fleet import STATISTICS
from swarm3d.engine._frame import Frame
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._summary import head_count
from swarm3d.runs._journal import DEPARTURE, Journal, JournalWriter
from swarm3d.runs._recovery import fold
from swarm3d.runs._rows import between, pack
from swarm3d.runs._run import Run
from swarm3d.runs._store import (
    FORMAT,
    JOURNAL_FILE,
    RUN_FILE,
    SUMMARY_FILE,
    Contents,
    write_run,
    write_summary,
)
from swarm3d.scenario._schema import Scenario

_SUMMARY_EVERY = 1.0  # s of wall time
_PROGRESS_EVERY = 0.1
_SAME_TIME = 1e-7  # s
_OWN_FILES = (SUMMARY_FILE, RUN_FILE, JOURNAL_FILE)


def check_folder(folder: Path, force: bool) -> None:
    """Refuse before any work is done."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        taken = any((folder / name).exists() for name in _OWN_FILES)
    except OSError as error:
        raise cannot_write(folder, error) from None
    if not existing.is_dir():
        raise InputError(f"{existing}: is a file. Name a folder for the run.")
    if taken and not force:
        raise InputError(f"{folder}: holds an earlier run. Choose another folder, or use --force.")


def record(simulation: Simulation, folder: Path, progress: Progress = silent) -> None:
    """Replaces any run in the folder. However this ends, the folder holds a run that opens."""
    with closing(Recording(simulation, folder)) as recording:
        reported = perf_counter()
        try:
            while not simulation.finished:
                recording.step()
                if perf_counter() - reported > _PROGRESS_EVERY:
                    _report(simulation, progress)
                    reported = perf_counter()
        except (KeyboardInterrupt, Swarm3dError):
            with suppress(InputError):  # an unfolded run opens as well
                recording.finish()
            raise
        recording.finish(progress)


def _report(simulation: Simulation, progress: Progress) -> None:
    inside = simulation.departures.exits < 0
    share = max(1 - inside.mean(), simulation.time / simulation.scenario.duration)
    progress(f"Simulating: {simulation.time:.0f} s, {inside.sum():,} remain", float(share))


class Recording:
    """Records a simulation from time zero, in place of any run in the folder.

    `fps` overrides the scenario's. A failure to write is an `InputError`.
    """

    def __init__(self, simulation: Simulation, folder: Path, *, fps: float | None = None) -> None:
        self._simulation, self._folder = simulation, folder.absolute()
        self._fps = simulation.scenario.record.fps if fps is None else float(fps)
        self._frames = self._samples = self._seen = 0
        self._entered = np.zeros(len(simulation.present), bool)  # departures in the journal
        self._stepping_s, self._summarised = 0.0, perf_counter()
        self._open = self._whole = True  # not whole while a step is half done
        self._noted = simulation.scenario
        self._view: Run | None = None
        self._latest = self._summary()
        self._contents = Contents(
            identity=uuid.uuid4().hex,
            scenario=self._as_recorded(),
            stage=simulation.stage,
            origin=simulation.positions.mean(axis=0).round(),
            summary=self._latest,
            departures=simulation.departures,
            statistics=np.zeros(0, STATISTICS),
            times=np.zeros(0),
            starts=np.zeros(1, np.int64),
            folded=False,
        )
        self._shown = self._contents
        with self._writing():
            folder.mkdir(parents=True, exist_ok=True)
            for name in _OWN_FILES:
                (folder / name).unlink(missing_ok=True)
            self._write_contents()
            write_summary(folder, self._latest)
            self._journal = JournalWriter(self._folder / JOURNAL_FILE)
            self._add_frames(None)
            self._add_statistics()

    def step(self) -> None:
        """One step of the simulation. Does nothing once that has finished."""
        simulation, began = self._simulation, perf_counter()
        if simulation.finished:
            return
        self.note_change()
        # A frame that falls inside a step is interpolated, so `fps` never changes the result.
        inside_step = self._next_frame < simulation.time + simulation.dt - _SAME_TIME
        before = simulation.frame() if inside_step else None
        self._whole, self._view = False, None
        simulation.step()
        with self._writing():
            self._add_frames(before)
            self._add_statistics()
            self._stepping_s += perf_counter() - began
            if perf_counter() - self._summarised > _SUMMARY_EVERY:
                self._add_summary()
        self._whole = True

    def note_change(self) -> None:
        """Save the events that the simulation's scenario has gained."""
        if self._open and self._simulation.scenario is not self._noted:
            self._contents, self._view = replace(self._contents, scenario=self._as_recorded()), None
            with self._writing():
                self._write_contents()
            self._noted = self._simulation.scenario

    def run(self) -> Run:
        """What is recorded so far. It stays as it is, and any thread may read it."""
        if self._view is None:
            journal, shown = self._journal.written, self._shown
            known, departures = len(shown.times), self._simulation.departures
            counts = np.array(journal.counts[known:], np.int64)
            summary = self._latest | {"simulated_s": self._simulation.time}
            self._shown = replace(
                self._contents,
                summary=summary | head_count(shown.stage, departures),
                departures=departures,
                statistics=np.concatenate([shown.statistics, *journal.statistics[self._seen :]]),
                times=np.append(shown.times, journal.times[known:]),
                starts=np.append(shown.starts, shown.starts[-1] + counts.cumsum()),
            )
            self._seen = len(journal.statistics)
            self._view = Run(self._folder / RUN_FILE, self._shown, journal)
        return self._view

    def finish(self, progress: Progress = silent) -> None:
        """Stop recording, and fold the journal into `run.h5`."""
        self._stop()
        if (self._folder / JOURNAL_FILE).exists():
            with self._writing():
                fold(self._folder, self._contents, progress)

    def close(self) -> None:
        """Stop recording at once. The run opens, folded or not."""
        with suppress(InputError):
            self._stop()

    def _stop(self) -> None:
        if self._open:
            try:
                self.note_change()
                if self._whole:
                    with self._writing():
                        self._add_summary()
            finally:
                self._open, self._view = False, None
                self._journal.close()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, InputError) as error:
            cause = cannot_write(self._folder, error) if isinstance(error, OSError) else error
            kept = f" What was recorded is kept in {JOURNAL_FILE}, and the run opens."
            raise InputError(f"{cause}{kept * (self._folder / JOURNAL_FILE).exists()}") from None

    def _as_recorded(self) -> Scenario:
        scenario = self._simulation.scenario
        return scenario.model_copy(
            update={"record": scenario.record.model_copy(update={"fps": self._fps})}
        )

    def _write_contents(self) -> None:
        write_run(self._folder, self._contents, Journal(self._folder / JOURNAL_FILE).rows, silent)

    @property
    def _next_frame(self) -> float:
        return self._frames / self._fps if self._fps else np.inf

    def _add_frames(self, before: Frame | None) -> None:
        if self._next_frame > self._simulation.time + _SAME_TIME:
            return
        now = self._simulation.frame()
        self._add_departures()
        while (time := self._next_frame) <= now.time + _SAME_TIME:
            frame = now if before is None else between(before, now, time)
            self._journal.add_frame(time, pack(frame, self._contents.origin))
            self._frames += 1

    def _add_statistics(self) -> None:
        time, rate = self._simulation.time, self._simulation.scenario.record.statistics
        if rate and time * rate + _SAME_TIME >= self._samples:
            self._samples = int(time * rate + _SAME_TIME) + 1
            if len(rows := self._simulation.statistics()):
                self._add_departures()
                self._journal.add_statistics(time, rows)

    def _add_departures(self) -> None:
        departures = self._simulation.departures
        if len(ids := np.flatnonzero((departures.exits >= 0) & ~self._entered)):
            entry = np.empty(len(ids), DEPARTURE)
            entry["id"], entry["exit"] = ids, departures.exits[ids]
            entry["time"] = departures.times[ids]
            self._journal.add_departures(self._simulation.time, entry)
            self._entered[ids] = True

    def _add_summary(self) -> None:
        self._add_departures()
        self._latest = self._summary()
        self._journal.add_summary(self._latest)
        write_summary(self._folder, self._latest)
        self._summarised = perf_counter()

    def _summary(self) -> dict[str, Any]:
        stepping_s = self._stepping_s
        summary = {"format": FORMAT, **self._simulation.summary(), "stepping_s": stepping_s}
        # On disk, a run that has not ended is one that was interrupted.
        return summary | {"status": "interrupted"} if summary["status"] == "running" else summary
