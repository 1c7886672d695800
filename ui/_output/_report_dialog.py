"""File > Report."""

from pathlib import Path

from PyQt6.QtWidgets import QFormLayout, QWidget

from swarm3d import _api
from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.scenario._schema import Scenario

from .._player import Player
from ._destination import Destination
from ._export_dialog import LIVE
from ._output_dialog import OutputDialog, Work
from ._source import Source

ABOUT = "One page to pass on: the results, their charts and warnings, and every input behind them."


class ReportDialog(OutputDialog):
    def __init__(self, source: Source, player: Player, parent: QWidget | None) -> None:
        super().__init__("Report", "Write report", source, player, parent)
        self._from, form = source, QWidget()
        destination = Destination(source.given, source.scenario.name)
        destination.suggest("_report", ".html")
        rows = QFormLayout(form)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.addRow("Save as", destination)
        self.lay_out(ABOUT + f" {LIVE}" * isinstance(source.given, Scenario), form, destination)
        self.resize(640, 280)

    def work(self, out: Path) -> Work:
        if out.suffix.lower() not in (".html", ".htm"):  # said now, rather than after the run
            raise InputError(f"{out}: a report is an HTML file. End its name in .html.")
        source = self._from

        def write(progress: Progress) -> str:
            run = source.run(progress, fps=source.scenario.record.fps)
            warnings = _api.report(run, out, progress=progress)
            return "\n".join([f"Wrote {out}", *(f"Warning: {warning}" for warning in warnings)])

        return write
