"""File > Film."""

import math
from dataclasses import replace
from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QWidget

from swarm3d._progress import Progress

from .._child import in_child
from .._player import Player
from .._theme import label
from ._destination import Destination
from ._filming import SPEEDS, USUAL_LENGTH, Script, write_film_of
from ._films import USUAL_FPS, USUAL_SIZE
from ._output_dialog import OutputDialog, Work
from ._picture_dialog import caption_switch, size_text
from ._source import Source
from ._studio import Setup

KINDS = {".mp4": "MP4: small and smooth, for talks", ".gif": "GIF: plays by itself on a web page"}
SIZES = ((640, 360), (800, 450), (1280, 720), (1920, 1080), (3840, 2160))
ORBIT = 6.0  # degrees a second
RECORDED_FPS = 10.0  # for a live scenario that asks for no trajectories


class FilmDialog(OutputDialog):
    def __init__(
        self,
        setup: Setup,
        source: Source,
        reached: tuple[float, bool],
        player: Player,
        parent: QWidget | None,
    ) -> None:
        """`reached` is the newest time of the run, and whether that is its end."""
        super().__init__("Film", "Make film", source, player, parent)
        self._setup, self._from, (self._newest, self._finished) = setup, source, reached
        self.kind, self.sizes, self.speed = QComboBox(), QComboBox(), QComboBox()
        self.fps, self.start, self.end = QDoubleSpinBox(), QDoubleSpinBox(), QDoubleSpinBox()
        self.orbit, self.caption = QCheckBox("Circle slowly round the scene"), caption_switch()
        self.length = label(look="hint", wrap=True)
        self._place = Destination(source.given, source.scenario.name)
        self._fill()
        self.lay_out("The run as the view now shows it.", self._rows(), self._place)
        self.kind.currentIndexChanged.connect(self._fit_kind)
        self.speed.currentIndexChanged.connect(self._estimate)
        for box in (self.fps, self.start, self.end):
            box.valueChanged.connect(self._estimate)
        self._fit_kind()
        self.resize(600, 480)

    def _fill(self) -> None:
        for suffix, text in KINDS.items():
            self.kind.addItem(text, suffix)
        for size in SIZES:
            self.sizes.addItem(size_text(*size), size)
        width, height = (side - side % 2 for side in self._setup.size)
        self.sizes.addItem(f"As on the screen: {size_text(width, height)}", (width, height))
        self.speed.addItem(f"To last {USUAL_LENGTH:g} s at most", None)
        for speed in (0.25, 0.5, *SPEEDS):
            self.speed.addItem(f"{speed:g}\N{MULTIPLICATION SIGN} real time", speed)
        self.fps.setDecimals(0)
        self.fps.setRange(1, 60)
        last = self._newest if self._finished else self._from.scenario.duration
        for box in (self.start, self.end):
            box.setRange(0, math.ceil(last * 100) / 100)
            box.setSuffix(" s")
        self.end.setSpecialValueText("The run's end")
        # Of a run under way, what has been seen is ready to hand.
        self.end.setValue(0 if self._finished or self._newest < 1 else math.floor(self._newest))
        for widget, tip in (
            (self.kind, "A GIF has 256 colours, and grows large if the camera moves"),
            (self.sizes, "In pixels"),
            (self.fps, "Agents glide between the recorded frames"),
            (self.speed, "Simulated seconds to one second of the film"),
            (self.start, "The first moment of the film"),
            (self.end, "Its last moment; 0 stands for the end of the run"),
            (self.orbit, f"{ORBIT:g} degrees a second. The film takes longer to draw"),
        ):
            widget.setToolTip(tip)

    def _rows(self) -> QWidget:
        form, times = QWidget(), QHBoxLayout()
        for widget, stretch in ((self.start, 1), (label("to"), 0), (self.end, 1)):
            times.addWidget(widget, stretch)
        rows = QFormLayout(form)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(9)
        rows.addRow("Format", self.kind)
        rows.addRow("Size", self.sizes)
        rows.addRow("Frames/s", self.fps)
        rows.addRow("From", times)
        rows.addRow("Speed", self.speed)
        rows.addRow("", self.length)
        rows.addRow("", self.orbit)
        rows.addRow("", self.caption)
        rows.addRow("Save as", self._place)
        return form

    def _fit_kind(self) -> None:
        suffix = self.kind.currentData()
        self.sizes.setCurrentIndex(SIZES.index(USUAL_SIZE[suffix]))
        self.fps.setValue(USUAL_FPS[suffix])
        self._place.suggest("", suffix)

    def _script(self) -> Script:
        return Script(
            fps=self.fps.value(),
            speed=self.speed.currentData(),
            start=self.start.value(),
            end=self.end.value() or None,
            orbit=ORBIT * self.orbit.isChecked(),
        )

    def _estimate(self) -> None:
        script = self._script()
        end, words = script.end or (self._newest if self._finished else None), []
        if end is not None and end > script.start:
            count, speed = script.frames_until(end), script.speed_until(end)
            words.append(
                f"{count / script.fps:.1f} s long, at {speed:g}\N{MULTIPLICATION SIGN} real time."
            )
        if not self._finished and (end is None or end > self._newest):
            words.append("The run has not got that far, so it is first run again.")
        self.length.setText(" ".join(words))

    def work(self, out: Path) -> Work:
        size, script, source = self.sizes.currentData(), self._script(), self._from
        setup = replace(self._setup, size=size, scale=None, caption=self.caption.isChecked())
        script.check(out, size)

        def film(progress: Progress) -> str:
            fps = source.scenario.record.fps or RECORDED_FPS
            run = source.run(progress, until=script.end, fps=fps, part=True)
            job = (run, setup, script, out)
            return in_child(write_film_of, *job, progress=progress, stage="Filming")

        return film
