"""File > Export."""

from pathlib import Path

from PyQt6.QtWidgets import QWidget

from swarm3d import _api
from swarm3d._progress import Progress
from swarm3d.export._formats import FORMATS
from swarm3d.scenario._schema import Scenario

from .._player import Player
from ._export_form import ExportForm
from ._output_dialog import OutputDialog, Work
from ._source import Source

ROBOT_FPS = 20.0  # the least at which a live scenario is recorded for robots to follow
LIVE = "The run has not ended, so it is first run again, with the changes you made during it."


class ExportDialog(OutputDialog):
    def __init__(
        self, source: Source, player: Player, parent: QWidget | None, ended_at: float | None = None
    ) -> None:
        super().__init__("Export", "Export", source, player, parent)
        self._from, self.form = source, ExportForm(source.given, ended_at)
        unfinished = isinstance(source.given, Scenario) and ended_at is None
        self.lay_out(LIVE * unfinished, self.form, self.form.destination)
        self.report.setPlaceholderText("What was written, and how to load it, will show here.")
        self.report.setMinimumHeight(160)
        self.resize(720, 500)

    def work(self, out: Path) -> Work:
        name, options, source = self.form.format_name, self.form.options(), self._from
        fps = ROBOT_FPS if FORMATS[name].checked else source.scenario.record.fps or ROBOT_FPS

        def export(progress: Progress) -> str:
            run = source.run(progress, until=options.get("end"), fps=fps * FORMATS[name].ranged)
            return _api.export_run(run, name, out, progress=progress, **options)

        return export
