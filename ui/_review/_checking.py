"""Has a run checked when it ends or when asked, and takes the view to what is found."""

from functools import partial

from swarm3d._progress import Progress

from .._player import Snapshot
from .._shell import Shell
from .._snapshot import JobState
from ._finding import Finding
from ._findings import Findings, check, is_small
from ._findings_panel import FindingsPanel

JOB = "findings"


class Checking:
    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self.findings: Findings | None = None
        self.choosing = False  # the selection comes from the list, which must stay in sight
        self.panel = FindingsPanel(self.start, partial(shell.player.cancel_job, JOB))
        self.panel.chosen.connect(self._go_to)
        self._action = shell.add_action("run", "&Check for findings", self._ask)
        shell.on_snapshot.append(self._follow)

    def start(self) -> None:
        player, document = self._shell.player, self._shell.shown.document

        def work(progress: Progress) -> Findings | None:
            # The window is a little behind the player, which may have gone on to another run.
            now = player.snapshot
            if document is None or document.timeline is None or now.document is not document:
                return None
            return check(document.timeline.recording(), progress) if now.has_run else None

        player.start_job(JOB, work)

    def _ask(self) -> None:
        self._shell.docks["Findings"].show()
        self._shell.docks["Findings"].raise_()
        self.start()

    def _follow(self, before: Snapshot, now: Snapshot) -> None:
        job, extent = now.jobs.get(JOB, JobState()), now.extent
        findings = job.result if isinstance(job.result, Findings) else None
        if findings is not self.findings:
            self.findings, count = findings, len(findings.found) if findings else 0
            self._shell.docks["Findings"].setWindowTitle("Findings" + f" ({count})" * bool(count))
        self.panel.show_state(job, now)
        self._action.setEnabled(now.has_run)
        if now.document is None or extent is None or not extent.finished or now.broken:
            return
        as_before = now.document is before.document and before.extent and before.extent.finished
        if not as_before and is_small(len(now.document.scenery.stage.group_of), extent.newest):
            self.start()

    def _go_to(self, finding: Finding) -> None:
        viewport = self._shell.viewport
        self._shell.player.seek(finding.time, pause=True)
        self.choosing = True
        try:
            viewport.change_view(selected=finding.agent, follow=False)
        finally:
            self.choosing = False
        if finding.place is not None:
            viewport.look_at(finding.place)
