"""The choices of an export. Shows only those that the chosen format has."""

import math
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from swarm3d._errors import InputError
from swarm3d.export._formats import FORMATS
from swarm3d.export._geography import numbers_in
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario

from .._theme import label
from ._destination import Destination

SWITCHES = {
    "takeoff": "Take off from the floor",
    "land": "Land at the end",
    "slow": "Slow all alike until speeds and accelerations hold",
    "stamped": "Write cmd_vel as TwistStamped, for releases after Humble",
    "force": "Write it even if it is unsafe",
}
TEXTS = {
    "origin": ("Origin", "Latitude, longitude, metres above sea level"),
    "heading": ("Heading", "Of +Y, in degrees clockwise from north"),
    "anchor": ("Anchor", "The building's point at the origin; else 0, 0, 0"),
}


class ExportForm(QWidget):
    def __init__(self, source: Run | Scenario, ended_at: float | None = None) -> None:
        super().__init__()
        scenario = source.scenario if isinstance(source, Run) else source
        self._kinds = {group.name: group.kind for group in scenario.groups}
        self.destination = Destination(source, scenario.name)
        recorded = isinstance(source, Run) and len(source.times) > 0
        last = ended_at or scenario.duration
        if isinstance(source, Run) and recorded:
            last = float(source.times[-1])

        self.format = QComboBox()
        for name, form in FORMATS.items():
            if set(form.kinds) & set(self._kinds.values()):
                self.format.addItem(f"{form.title} ({name})", name)
        self.groups = QListWidget()
        self.groups.setFixedHeight(28 * min(len(self._kinds), 4) + 6)
        self.start, self.end = (_spin(math.ceil(last * 100) / 100, " s") for _ in range(2))
        self.end.setValue(self.end.maximum())
        self.rate = _spin(1000, " Hz")
        self.rate.setSpecialValueText("As recorded")
        self.switches = {name: QCheckBox(text) for name, text in SWITCHES.items()}
        self.texts = {name: QLineEdit() for name in TEXTS}
        self.path, self._times = self.destination.field, QHBoxLayout()
        self.format.setToolTip("Those that this run's people or robots can be written in")
        self.groups.setToolTip("Whom to export")
        self.start.setToolTip("The first moment to export")
        self.end.setToolTip("The last moment to export, or the run's end if that comes first")
        self.rate.setToolTip("Samples a second, interpolated between the recorded frames")
        self._lay_out()
        self.format.currentIndexChanged.connect(self._fit_format)
        self._fit_format()

    def _lay_out(self) -> None:
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(9)
        times = self._times
        for widget, stretch in ((self.start, 1), (label("to"), 0), (self.end, 1)):
            times.addWidget(widget, stretch)
        times.setSpacing(9)
        self._rows.addRow("Format", self.format)
        self._rows.addRow("Groups", self.groups)
        self._rows.addRow("From", times)
        self._rows.addRow("Rate", self.rate)
        for name, (title, hint) in TEXTS.items():
            self.texts[name].setPlaceholderText(hint)
            self._rows.addRow(title, self.texts[name])
        for switch in self.switches.values():
            self._rows.addRow("", switch)
        self._rows.addRow("Save as", self.destination)

    @property
    def format_name(self) -> str:
        return str(self.format.currentData())

    def _offered(self) -> set[str]:
        form = FORMATS[self.format_name]
        offered = {*form.options, *(["force"] if form.checked else [])}
        return offered if "drone" in self._kinds.values() else offered - {"takeoff", "land"}

    def _fit_format(self) -> None:
        form, offered = FORMATS[self.format_name], self._offered()
        fields: dict[str, QWidget] = {"rate": self.rate, **self.texts, **self.switches}
        for name, widget in fields.items():
            self._rows.setRowVisible(widget, name in offered)
        self._rows.setRowVisible(self._times, form.ranged)
        left_out = self._ticked(Qt.CheckState.Unchecked)
        self.groups.clear()
        for name in (name for name, kind in self._kinds.items() if kind in form.kinds):
            item = QListWidgetItem(name, self.groups)
            item.setCheckState(
                Qt.CheckState.Unchecked if name in left_out else Qt.CheckState.Checked
            )
        ending = "" if form.suffix[1:] == self.format_name else f"_{self.format_name}"
        self.destination.suggest(ending, form.suffix)

    def _ticked(self, state: Qt.CheckState = Qt.CheckState.Checked) -> list[str]:
        items = map(self.groups.item, range(self.groups.count()))
        return [item.text() for item in items if item is not None and item.checkState() == state]

    def options(self) -> dict[str, Any]:
        """The keywords of `export_run`."""
        if not (groups := self._ticked()):
            raise InputError("No group is chosen. Tick at least one.")
        ranged = FORMATS[self.format_name].ranged
        if ranged and self.start.value() >= self.end.value():
            raise InputError("The time range is empty. Choose an end after the start.")
        typed = {n: t.text().strip() for n, t in self.texts.items() if n in self._offered()}
        try:
            heading = float(typed["heading"]) if typed.get("heading") else None
        except ValueError:
            raise InputError(
                f"Heading: is '{typed['heading']}'. Write degrees, as in 90."
            ) from None
        chosen = {
            "rate": self.rate.value() or None,
            "origin": numbers_in("Origin", typed.get("origin") or None),
            "heading": heading,
            "anchor": numbers_in("Anchor", typed.get("anchor") or None),
            **{name: switch.isChecked() for name, switch in self.switches.items()},
        }
        span = {"start": self.start.value(), "end": self.end.value()} if ranged else {}
        return {"groups": groups, **span} | {name: chosen[name] for name in self._offered()}


def _spin(most: float, unit: str) -> QDoubleSpinBox:
    box = QDoubleSpinBox()
    box.setRange(0, most)
    box.setSuffix(unit)
    box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
    return box
