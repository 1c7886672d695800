"""The choices with which a building file is read."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QSignalBlocker
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from swarm3d.world._geometry import METRES_PER_UNIT

from .._theme import icon, label
from ._layer_table import LayerTable
from ._survey import IFC, Survey, metres

UNITS = {"m": "Metres", "cm": "Centimetres", "mm": "Millimetres", "in": "Inches", "ft": "Feet"}
WITH_NAMED_PARTS = (*IFC, ".obj", ".stl", ".glb", ".gltf", ".dae", ".dxf")
NO_DOORSTEP = "Some of its exit doors have no floor outside."
LEAVE_OUT = "Parts by name, with commas between them. A closed door blocks the way like a wall."


class ReadingForm(QWidget):
    def __init__(self, path: Path, given: Mapping[str, Any], changed: Callable[[], None]) -> None:
        super().__init__()
        self._given, self._changed = dict(given), changed
        self._begun = False
        self._stand_ins: dict[str, str] = {}  # where the reader would not guess
        self._height_is_users = given.get("ground") is not None
        self.units, self.up, self.leave_out = QComboBox(), QComboBox(), QLineEdit()
        self.ground, self.level = QCheckBox("Add a floor at"), QDoubleSpinBox()
        self.layers: LayerTable | None = None
        self.why = {key: label(look="hint", wrap=True) for key in ("units", "up", "ground")}
        self._signs, self._for_layers = QVBoxLayout(), QVBoxLayout()
        self._column = QVBoxLayout(self)
        self.notes = label(look="hint", wrap=True)

        for unit, name in UNITS.items():
            self.units.addItem(name, unit)
        for axis in "zyx":
            self.up.addItem(f"{axis.upper()} is up", axis)
        self.units.setToolTip("What one unit of the file's coordinates is")
        self.up.setToolTip("Change this if the building lies on its side")
        self.ground.setToolTip("A level floor under and round the building, for a model with none")
        self.ground.setChecked(self._height_is_users)
        self.level.setToolTip("The height of that floor")
        self.level.setRange(-1e6, 1e6)
        self.level.setSuffix(" m")
        self.level.setValue(given.get("ground") or 0.0)
        self.level.setEnabled(self.ground.isChecked())
        self.leave_out.setPlaceholderText("Door*, *chair*")
        self.leave_out.setToolTip("* stands for any text. Letter case does not matter.")
        self.leave_out.setText(", ".join(given.get("leave_out") or ()))
        self._typed = self.leave_out.text()
        self._lay_out(path.suffix.lower() in WITH_NAMED_PARTS)
        self._choices = {"units": self.units, "up": self.up}
        for key, choice in self._choices.items():
            choice.currentIndexChanged.connect(partial(self._choose, key))
        self.leave_out.editingFinished.connect(changed)
        self.ground.toggled.connect(self.level.setEnabled)

    def _lay_out(self, has_parts: bool) -> None:
        column, floor = self._column, QHBoxLayout()
        column.setContentsMargins(0, 0, 8, 0)
        column.setSpacing(4)
        for key, heading, choice in (("units", "UNIT", self.units), ("up", "UP AXIS", self.up)):
            for widget in (label(heading, "heading"), choice, self.why[key]):
                column.addWidget(widget)
            column.addSpacing(8)
        column.addLayout(self._signs)
        column.addSpacing(8)
        column.addLayout(self._for_layers)
        floor.setSpacing(10)
        floor.addWidget(self.ground)
        floor.addWidget(self.level, stretch=1)
        column.addWidget(label("GROUND", "heading"))
        column.addLayout(floor)
        column.addWidget(self.why["ground"])
        if has_parts:
            column.addSpacing(8)
            hint = label(LEAVE_OUT, "hint", wrap=True)
            for part in (label("LEAVE OUT", "heading"), self.leave_out, hint):
                column.addWidget(part)
        column.addSpacing(8)
        column.addWidget(self.notes)
        column.addStretch(1)

    def reading(self) -> dict[str, Any]:
        """Keys of [world] that bear on how the file is read. What it settles itself is left out."""
        keys = {key: value for key, value in self._given.items() if key != "ground"}
        if self.leave_out.text() != self._typed:
            keys["leave_out"] = [n for t in self.leave_out.text().split(",") if (n := t.strip())]
        if self.layers is not None and (layers := self.layers.layers()) is not None:
            keys["layers"] = layers
            keys["leave_out"] = [*(keys.get("leave_out") or ()), *self.layers.dropped()]
        return {key: value for key, value in keys.items() if value}

    def show_survey(self, survey: Survey) -> None:
        if survey.layers and self.layers is None:
            self.layers = LayerTable(survey.layers, self._changed)
            self._for_layers.addWidget(label("LAYERS", "heading"))
            self._for_layers.addWidget(self.layers)
            self._for_layers.addSpacing(8)
        if survey.outlines is None:
            return
        if not self._begun:
            self._begin(survey)
        self._stand_ins |= {key: survey.reading[key] for key in survey.open}
        self._given |= {key: survey.reading[key] for key in survey.open}
        for key, choice in self._choices.items():
            with QSignalBlocker(choice):
                choice.setCurrentIndex(choice.findData(getattr(survey, key)))
        if not (self._height_is_users and self.ground.isChecked()):
            self.level.setValue(standing_height(survey))
        length = survey.outlines.size[0] / _metres_in(survey.units)
        for index in range(self.units.count()):
            unit = self.units.itemData(index)
            text = f"{UNITS.get(unit, unit)}: {metres(length * _metres_in(unit))} long"
            self.units.setItemText(index, text)
        self._explain(survey)
        self.notes.setText("\n\n".join(survey.notes))
        self._show_signs(survey)

    def _begin(self, survey: Survey) -> None:
        if survey.units not in UNITS:  # the file's own, such as yards
            self.units.addItem(survey.units, survey.units)
        self.up.setEnabled(not survey.flat)
        needed = not survey.has_floor or survey.doorstep is not None
        self.ground.setChecked(self.ground.isChecked() or needed)
        self.level.editingFinished.connect(self._height_typed)
        self._begun = True

    def _height_typed(self) -> None:
        self._height_is_users = True

    def _choose(self, key: str, index: int) -> None:
        chosen = self._choices[key].itemData(index)
        self._given[key] = chosen if key == "up" or chosen in UNITS else None
        self._changed()

    def _explain(self, now: Survey) -> None:
        for key in self._choices:
            doubt = self._stand_ins.get(key) == getattr(now, key)
            if key == "up" and now.flat:
                text = "A plan is always seen from above."
            elif doubt:
                text = "The file does not settle this. Check it against the figure."
            elif key in now.reading:
                text = "As you chose."
            elif key in now.guessed:
                text = "The file does not say. This fits its shape best."
            else:
                text = "As the file declares."
            self.why[key].setText(text)
            self.why[key].setObjectName("doubt" if doubt else "hint")
            self.why[key].setStyleSheet(" " * doubt)  # makes Qt look at the name again
        bare = "It has a floor of its own." if now.has_floor else "It has no floor to walk on."
        self.why["ground"].setText(bare if now.doorstep is None else NO_DOORSTEP)

    def _show_signs(self, survey: Survey) -> None:
        while (item := self._signs.takeAt(0)) is not None and (old := item.widget()) is not None:
            old.hide()
            old.deleteLater()
        for good, text in survey.signs:
            row, mark = QWidget(), QLabel()
            sign = icon("mdi6.check", "good") if good else icon("mdi6.alert", "warning")
            mark.setPixmap(sign.pixmap(16))
            line = QHBoxLayout(row)
            line.setContentsMargins(0, 0, 0, 0)
            line.addWidget(mark)
            line.addWidget(label(text, "" if good else "warning", wrap=True), stretch=1)
            self._signs.addWidget(row)


def standing_height(survey: Survey) -> float:
    """Zero is the ground floor by custom, where foundations or a cellar reach under it."""
    if survey.doorstep is not None:
        return survey.doorstep
    height = 0.0 if survey.outlines is None else survey.outlines.size[2]
    return 0.0 if 0 < -survey.lowest < min(height / 3, 10) else survey.lowest


def _metres_in(unit: str) -> float:
    return METRES_PER_UNIT.get(unit) or float(unit.removesuffix(" m"))
