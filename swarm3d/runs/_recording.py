"""A simulation that streams to disk, step by step."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from swarm3d._errors import InputError
from swarm3d._progress import Progress, silent
from swarm3d._writing import cannot_write
from swarm3d.engine._fleet import STATISTICS
from swarm3d.engine._frame import Frame
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._snapshot import CannotCaptureError
from swarm3d.engine._summary import head_count
from swarm3d.runs._checkpoint import (
    CHECKPOINT_FILE,
    Mark,
    digest_of,
    machine,
    program,
    write_checkpoint,
)
from swarm3d.runs._claim import Claim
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
from swarm3d.runs._unfolding import Earlier
from swarm3d.scenario._schema import Scenario

_SUMMARY_EVERY, _SUMMARY_AT_LEAST_EVERY = 1.0, 10.0  # s of wall time
_SUMMARY_RESTS = 100  # times as long as the last one took, between those two
_SAME_TIME = 1e-7  # s
OWN_FILES = (CHECKPOINT_FILE, SUMMARY_FILE, RUN_FILE, JOURNAL_FILE)


class Recording:
    """Records a simulation from time zero, in place of any run in the folder, or adds to one.

    `fps` overrides the scenario's. A failure to write is an `InputError`.
    """

    _contents: Contents  # as `run.h5` has them
    _journal: JournalWriter

    def __init__(
        self,
        simulation: Simulation,
        folder: Path,
        *,
        fps: float | None = None,
        earlier: Earlier | None = None,
    ) -> None:
        self._simulation, self._folder = simulation, folder.absolute()
        self._fps = simulation.scenario.record.fps if fps is None else float(fps)
        self._frames = self._samples = self._seen = 0
        self._entered = simulation.departures.exits >= 0  # departures in the journal
        self._stepping_s, self._summary_due = 0.0, perf_counter() + _SUMMARY_EVERY
        self._open = self._whole = True  # not whole while a step is half done
        self._noted = simulation.scenario
        self._view: Run | None = None
        self._latest = self._summary()
        with self._writing():
            folder.mkdir(parents=True, exist_ok=True)
            self._claim = Claim(folder)
            if earlier is None:
                self._begin()
            else:
                self._go_on(*earlier)
        self._shown = self._contents

    @property
    def simulation(self) -> Simulation:
        return self._simulation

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
            if perf_counter() > self._summary_due:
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

    def checkpoint(self) -> None:
        """Save what it takes to go on from here. Does nothing while a step is half done."""
        if not (self._open and self._whole):
            return
        self.note_change()
        simulation, snapshot = self._simulation, None
        with self._writing():
            self._add_summary()
            mark = Mark(
                identity=self._contents.identity,
                program=program(),
                machine=machine(),
                time=simulation.time,
                agents=digest_of(simulation),
                frames=self._frames,
                samples=self._samples,
                journal_bytes=self._journal.sync(),
                stepping_s=self._stepping_s,
                wall_s=self._latest["wall_s"],
            )
            with suppress(CannotCaptureError):
                snapshot = simulation._snapshot()
            write_checkpoint(self._folder, mark, snapshot)

    def finish(self, progress: Progress = silent) -> None:
        """Stop recording, and fold the journal into `run.h5`."""
        self._stop()
        if (self._folder / JOURNAL_FILE).exists():
            with self._writing():
                fold(self._folder, self._contents, progress)
                if self._whole and self._simulation.finished:
                    (self._folder / CHECKPOINT_FILE).unlink(missing_ok=True)
        self._claim.close()

    def close(self) -> None:
        """Stop recording at once. The run opens, folded or not."""
        with suppress(InputError):
            self._stop()
        self._claim.close()

    def _begin(self) -> None:
        simulation, folder = self._simulation, self._folder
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
        for name in OWN_FILES:
            (folder / name).unlink(missing_ok=True)
        self._write_contents()
        write_summary(folder, self._latest)
        self._journal = JournalWriter(folder / JOURNAL_FILE)
        self._add_frames(None)
        self._add_statistics()

    def _go_on(self, contents: Contents, mark: Mark) -> None:
        self._contents = replace(contents, scenario=self._as_recorded())
        self._frames, self._samples, self._stepping_s = mark.frames, mark.samples, mark.stepping_s
        self._journal = JournalWriter(self._folder / JOURNAL_FILE, keep=mark.journal_bytes)
        self._add_summary()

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
        began = perf_counter()
        self._add_departures()
        self._latest = self._summary()
        self._journal.add_summary(self._latest)
        write_summary(self._folder, self._latest)
        rest = min(_SUMMARY_RESTS * (perf_counter() - began), _SUMMARY_AT_LEAST_EVERY)
        self._summary_due = perf_counter() + max(rest, _SUMMARY_EVERY)

    def _summary(self) -> dict[str, Any]:
        stepping_s = self._stepping_s
        summary = {"format": FORMAT, **self._simulation.summary(), "stepping_s": stepping_s}
        # On disk, a run that has not ended is one that was interrupted.
        return summary | {"status": "interrupted"} if summary["status"] == "running" else summary
