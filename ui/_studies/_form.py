"""What a study compares, and how many seeds it takes."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QStringListModel, Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QPushButton,
    QSpinBox,
    QWidget,
)

from swarm3d._errors import InputError
from swarm3d.models._table import DEFAULT_WALKER, model_names
from swarm3d.scenario._schema import Scenario
from swarm3d.studies._folder import MOST_SEEDS
from swarm3d.studies._precision import FEWEST_SEEDS
from swarm3d.studies._values import parse_values
from swarm3d.studies._variants import closed_at_start

from .._choosing import last_folder
from .._theme import label
from ._controls import Ticks, beside, heading, text_field

SEEDS, MOST_ADDED = 20, 200
_CONTROLS = {
    "use --force": "tick 'Start afresh'",
    "Raise --max-seeds": "Ask for more seeds",
    "`duration`": "the scenario's duration",
    "--scheduler needs": "A scheduler needs",
    "--scheduler ": "The scheduler ",
    "give the same command again": "start again",
}


class StudyForm(QWidget):
    changed = pyqtSignal(arguments=[])

    def __init__(self, scenario: Scenario, exits: Sequence[str]) -> None:
        super().__init__()
        self._scenario, self._rows, self._suggested = scenario, QFormLayout(self), ""
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(8)
        self._rows.setHorizontalSpacing(12)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_variants()
        self._add_seeds()
        self._add_places()
        for line in (self.counts, self.key, self.values):
            line.textChanged.connect(self.changed)
        for ticks in (self.exits, self.models):
            ticks.itemChanged.connect(self.changed)
        for box in (self.presets, self.until):
            box.toggled.connect(self.changed)
        self.seeds.valueChanged.connect(self.changed)
        self.show_scenario(scenario, exits)

    def show_scenario(self, scenario: Scenario, exits: Sequence[str]) -> None:
        """What has been chosen stays, as far as the scenario still has it."""
        self._scenario = scenario
        people = [group for group in scenario.groups if group.kind == "pedestrian"]
        self._model = (people[0].model if people else None) or DEFAULT_WALKER
        shut = closed_at_start(scenario)
        ways = [*exits, *(door.name for door in scenario.doors)] if people else []
        self.exits.offer([name for name in ways if name not in shut])
        models = model_names("pedestrian") if people else []
        self.models.offer([name for name in models if name != self._model])
        self.presets.setChecked(self.presets.isChecked() and bool(people))
        self._rows.setRowVisible(self.exits, bool(self.exits.boxes))
        for row in (self.models, self.presets):
            self._rows.setRowVisible(row, bool(people))
        chosen = self.group.currentText()
        self.group.clear()
        self.group.addItems([group.name for group in scenario.groups])
        self.group.setCurrentText(chosen)
        if self.group.currentText() != chosen:
            self.counts.clear()  # they were meant for another group
        self._known_keys.setStringList(_keys(scenario))
        if self.folder.text() == self._suggested:
            name = re.sub(r"\W+", "-", scenario.name).strip("-")[:40].lower()
            self._suggested = str(last_folder() / f"{name}-study".lstrip("-"))
            self.folder.setText(self._suggested)

    def _add_variants(self) -> None:
        self.exits = Ticks("Each ticked exit or door is closed in a variant of its own")
        self.models = Ticks("All people walk by each ticked model, and by their own")
        self.presets = QCheckBox("Both measured and design")
        self.presets.setToolTip("Crowds as in experiments, and as slow as the design codes")
        self.group = QComboBox()
        self.group.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.group.setToolTip("The group whose number is varied")
        self.group.setMaximumWidth(220)
        self.counts = text_field(
            "such as 100, 200, 300", "The first is what the others are compared with"
        )
        self.key = text_field(
            "such as groups.0.speed", "Any key of the scenario, as --set takes it"
        )
        self._known_keys = QStringListModel(self)
        keys = QCompleter(self._known_keys, self.key)
        keys.setFilterMode(Qt.MatchFlag.MatchContains)
        self.key.setCompleter(keys)
        self.values = text_field(
            "such as 1.0, 1.3", "Its values, written as in the scenario's file"
        )
        self._rows.addRow(label("COMPARE", "heading"))
        self._rows.addRow("Close in turn", self.exits)
        self._rows.addRow("Other models", self.models)
        self._rows.addRow("Preset", self.presets)
        self._rows.addRow("Head count", beside(self.group, self.counts))
        self._rows.addRow("Any key", beside(self.key, self.values))

    def _add_seeds(self) -> None:
        self.seeds = QSpinBox()
        self.seeds.setRange(1, MOST_SEEDS)
        self.seeds.setValue(SEEDS)
        self.seeds.setToolTip(
            "Runs of each variant. The 95th percentile needs 72 for a closed interval"
        )
        self.until = QCheckBox("then add more until each mean is known to")
        self.until.setToolTip(
            f"Half the width of its confidence interval; {MOST_ADDED} seeds at most"
        )
        self.precision = QDoubleSpinBox()
        self.precision.setPrefix("± ")
        self.precision.setSuffix(" %")
        self.precision.setDecimals(1)
        self.precision.setRange(0.1, 50)
        self.precision.setValue(2)
        self.precision.setToolTip("Of the mean. Halving it takes four times the seeds")
        self.precision.setEnabled(False)
        self.until.toggled.connect(self.precision.setEnabled)
        row = beside(self.seeds, self.until, self.precision)
        row.addStretch()
        self._rows.addRow(heading("RUN"))
        self._rows.addRow("Seeds", row)

    def _add_places(self) -> None:
        self.scheduler = text_field(
            "this computer, or a Dask scheduler such as tcp://10.0.0.5:8786",
            "Left empty, every core of this computer is used",
        )
        self.folder = text_field("", "A study that is already there goes on where it stopped")
        browse = QPushButton("Browse…")
        browse.setAutoDefault(False)
        browse.setToolTip("Choose the folder")
        browse.clicked.connect(self._browse)
        self.trajectories = QCheckBox("Keep trajectories")
        self.trajectories.setToolTip("Save each run whole. Any run can be watched without this")
        self.afresh = QCheckBox("Start afresh")
        self.afresh.setToolTip("Delete the runs that an earlier study left in this folder")
        row = beside(self.trajectories, self.afresh)
        row.addStretch()
        self._rows.addRow("Run on", self.scheduler)
        self._rows.addRow("Save in", beside(self.folder, browse))
        self._rows.addRow("", row)

    def out(self) -> Path:
        if not (typed := self.folder.text().strip().strip('"')):
            raise InputError("Name a folder to save the study in.")
        try:
            return last_folder() / Path(typed).expanduser()
        except RuntimeError:
            raise InputError(f"{typed}: there is no such home folder.") from None

    def options(self) -> dict[str, Any]:
        """For `swarm3d.sweep`."""
        return {
            "seeds": self.seeds.value(),
            "vary": self._vary(),
            "precision": f"{self.precision.value():g}%" if self.until.isChecked() else None,
            "max_seeds": MOST_ADDED,
            "scheduler": self.scheduler.text().strip() or None,
            "trajectories": self.trajectories.isChecked(),
            "force": self.afresh.isChecked(),
        }

    def extent(self) -> str:
        variants, seeds = math.prod(map(len, self._vary().values())), self.seeds.value()
        seeds = max(seeds, FEWEST_SEEDS) if self.until.isChecked() else seeds
        runs = f"{variants * seeds:,} run{'s' * (variants * seeds > 1)}"
        runs += " or more" * self.until.isChecked()
        return (
            f"{variants:,} variants, {runs}" if variants > 1 else f"The scenario as it is, {runs}"
        )

    def _vary(self) -> dict[str, list[Any]]:
        vary: dict[str, list[Any]] = {}
        if self.models.ticked() and self.presets.isChecked():
            raise InputError(
                f"Only {DEFAULT_WALKER} has presets. Compare either models or presets."
            )
        if self.models.ticked():
            vary["model"] = [self._model, *self.models.ticked()]
        if self.presets.isChecked():
            vary["preset"] = list(dict.fromkeys([self._scenario.preset, "measured", "design"]))
        if typed := self.counts.text().strip(" ,"):
            key = _group_key(self._scenario, self.group.currentIndex())
            vary[f"{key}.count"] = parse_values("Head count", typed)
        key, typed = self.key.text().strip(), self.values.text().strip(" ,")
        if bool(key) != bool(typed):
            raise InputError("Any key: give both the key and its values.")
        if key in vary or (key == "closed" and self.exits.ticked()):
            raise InputError(f"{key}: is varied above already.")
        if key:
            vary[key] = parse_values(key, typed)
        return vary | ({"closed": [[], *self.exits.ticked()]} if self.exits.ticked() else {})

    def _browse(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(
            self, "Save the study in", str(last_folder())
        ):
            self.folder.setText(chosen)


def in_the_windows_words(message: str) -> str:
    """The library names the command's options."""
    for option, control in _CONTROLS.items():
        message = message.replace(option, control)
    return message


def _group_key(scenario: Scenario, index: int) -> str:
    name = scenario.groups[index].name
    return f"groups.{index if re.search(r'[.[]', name) else name}"


def _keys(scenario: Scenario) -> list[str]:
    keys = ["duration", "dt", "preset", *(f"world.params.{key}" for key in scenario.world.params)]
    for k, group in enumerate(scenario.groups):
        walks = group.kind == "pedestrian"
        own = ("speed", "pre_movement", "profile", "route") if walks else ("max_speed", "model")
        keys += [f"{_group_key(scenario, k)}.{key}" for key in own]
    return keys
