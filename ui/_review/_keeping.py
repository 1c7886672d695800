"""File > Save run as."""

from functools import partial
from pathlib import Path

from PyQt6.QtWidgets import QFrame

from swarm3d._writing import identifier

from .._choosing import choose_to_save
from .._player import Snapshot
from .._shell import Shell
from .._snapshot import JobState
from ._parts import JobProgress, column
from ._saving import save_run

JOB = "saving the run"


class Keeping:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        tip = "Keep this run, as far as it has got, in a folder of your own"
        self.action = shell.add_action("file", "Save r&un as…", self._choose, tip=tip)
        self.progress = JobProgress(partial(shell.player.cancel_job, JOB))
        self._strip = QFrame()
        self._strip.setObjectName("progress")
        column(self._strip).addWidget(self.progress)
        shell.beside_view.addWidget(self._strip)
        shell.on_snapshot.append(self._follow)

    def _choose(self) -> None:
        shell, document = self._shell, self._shell.shown.document
        if document is None or (timeline := document.timeline) is None:
            return
        name = Path(identifier(f"run {document.name}"))
        title = "Save the run as a new folder"
        if (folder := choose_to_save(shell, title, name, "Run folder (*)", confirm=False)) is None:
            return

        def begin() -> None:  # the run as it is now, however long the job has to wait
            work = partial(save_run, timeline.recording(), folder)
            shell.player.start_job(JOB, work, lasting=True)

        shell.player.submit(begin)

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        job = now.jobs.get(JOB, JobState())
        self.action.setEnabled(now.has_run and not job.busy)
        self._strip.setVisible(job.busy is not None)
        self.progress.show_progress(job.busy)
        if job is not before.jobs.get(JOB):
            if job.failure is not None:
                self._shell.complain(job.failure.message)
            elif job.result is not None:
                self._shell.remark.show_remark(f"Saved the run in {job.result}")
