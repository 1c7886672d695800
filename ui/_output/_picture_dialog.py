"""File > Screenshot."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from swarm3d._progress import Progress

from .._child import in_child
from .._player import Player
from .._timelines import Moment
from ._destination import Destination
from ._output_dialog import OutputDialog, Work
from ._studio import LARGEST, Setup, check_picture, write_picture

ENLARGEMENTS = {1: "As on the screen", 2: "Twice that", 4: "Four times, for print"}


class PictureDialog(OutputDialog):
    def __init__(
        self,
        setup: Setup,
        moment: Moment | None,
        destination: Destination,
        player: Player,
        parent: QWidget | None,
    ) -> None:
        super().__init__("Screenshot", "Save picture", None, player, parent)
        self._setup, self._moment = setup, moment
        self.sizes, self.caption, form = QComboBox(), caption_switch(), QWidget()
        for times, text in ENLARGEMENTS.items():
            if times == 1 or times * max(setup.size) <= LARGEST:
                self.sizes.addItem(f"{text}: {size_text(*(times * n for n in setup.size))}", times)
        self.sizes.setToolTip("A larger picture shows the same, drawn more finely")
        destination.suggest("" if moment is None else f"_{moment.time:.0f}s", ".png")
        rows = QFormLayout(form)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(9)
        rows.addRow("Size", self.sizes)
        rows.addRow("", self.caption)
        rows.addRow("Save as", destination)
        self.lay_out("The view as it is now, without the panels.", form, destination)
        self.resize(600, 280)

    def work(self, out: Path) -> Work:
        seen, times, moment = self._setup, self.sizes.currentData(), self._moment
        size, scale = (times * seen.size[0], times * seen.size[1]), times * (seen.scale or 1)
        setup = replace(seen, size=size, scale=scale, caption=self.caption.isChecked())
        check_picture(out, size)

        def draw(progress: Progress) -> str:
            in_child(write_picture, setup, moment, out, progress=progress, stage="Drawing")
            return f"Wrote {out}"

        return draw


def caption_switch() -> QCheckBox:
    switch = QCheckBox("Caption with the name, the time and the counts")
    switch.setToolTip("In the upper left corner")
    switch.setChecked(True)
    return switch


def size_text(*size: int) -> str:
    return " \N{MULTIPLICATION SIGN} ".join(map(str, size))
