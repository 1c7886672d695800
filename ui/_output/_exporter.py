"""Runs exports on the player's thread, and publishes how they stand. Knows nothing of Qt."""

import threading
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from swarm3d import _api
from swarm3d._jit import core_count
from swarm3d.export._formats import FORMATS
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._player import Player, problem_of

ROBOT_FPS = 20.0  # the least at which a live scenario is recorded for robots to follow


@dataclass(frozen=True, kw_only=True, eq=False)
class Status:
    text: str = ""
    busy: bool = False
    share: float | None = None
    failed: bool = False


class _Cancelled(BaseException):
    """Not an Exception, so that nothing on the way takes it for a failure."""


class Exporter:
    """A live scenario is recorded first, into a temporary folder that serves later tries too."""

    def __init__(self, source: Run | Scenario, player: Player) -> None:
        self.status = Status()
        self._source, self._player = source, player
        self._cancelled = threading.Event()
        self._folder: TemporaryDirectory[str] | None = None
        self._recorded: Run | None = None

    def start(self, format_name: str, out: Path, options: dict[str, Any]) -> None:
        self._cancelled.clear()
        self.status = Status(text="Starting", busy=True)
        self._player.pause_for(partial(self._export, format_name, out, options))

    def cancel(self) -> None:
        self._cancelled.set()

    def close(self) -> None:
        self.cancel()
        if self.status.busy:
            self._player.pause_for(self._discard)
        else:
            self._discard()

    def _discard(self) -> None:
        if self._folder is not None:
            self._folder.cleanup()
        self._folder = self._recorded = None

    def _progress(self, stage: str, share: float | None) -> None:
        if self._cancelled.is_set():
            raise _Cancelled
        self.status = Status(text=stage, busy=True, share=share)

    def _export(self, format_name: str, out: Path, options: dict[str, Any]) -> None:
        try:
            self._progress("Starting", None)
            run = self._run(format_name, options.get("end"))
            told = _api.export_run(run, format_name, out, progress=self._progress, **options)
            self.status = Status(text=told)
        except _Cancelled:
            self.status = Status(text="Cancelled. Nothing was written.")
        except Exception as error:  # noqa: BLE001 (the dialog must say what happened)
            self.status = Status(text=problem_of(error).message, failed=True)

    def _run(self, format_name: str, end: float | None) -> Run:
        if isinstance(self._source, Run):
            return self._source
        record = self._source.record
        if FORMATS[format_name].checked or not record.fps:
            record = record.model_copy(update={"fps": max(record.fps, ROBOT_FPS)})
        duration = end or self._source.duration
        scenario = self._source.model_copy(update={"record": record, "duration": duration})
        earlier = self._recorded and self._recorded.scenario
        if self._recorded and earlier and earlier.record == record and earlier.duration >= duration:
            return self._recorded
        self._discard()
        self._folder = TemporaryDirectory(prefix="swarm3d-", ignore_cleanup_errors=True)
        threads = max(1, core_count() - 1)  # as for the live run, which shares this thread
        self._recorded = _api.run(
            scenario, self._folder.name, threads=threads, progress=self._progress
        )
        return self._recorded
