"""From a mesh file to an export, with the mouse and the keys alone."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import tomlkit
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog
from windows import (
    LEFT,
    click_at,
    confirm_building,
    drag_over,
    drop,
    pixels,
    place_in_view,
    settle,
    write_clinic,
)

import swarm3d
from swarm3d.ui._output._export_dialog import ExportDialog

CONTROL = Qt.KeyboardModifier.ControlModifier
EXIT, GOAL = [14.8, -2.5, 0], [16, 7.5, 0]


def near(window, point, reach=25):
    place = place_in_view(window, point)
    rows, columns = (slice(max(at - reach, 0), at + reach) for at in (place.y(), place.x()))
    return pixels(window)[rows, columns]


def green(image):
    return int((image[..., 1] - image[..., [0, 2]].max(axis=-1) > 25).sum())


def red(image):
    return int((image[..., 0] - image[..., 1:].max(axis=-1) > 70).sum())


def retype(line, text):
    QTest.mouseClick(line, LEFT)
    QTest.keyClick(line, Qt.Key.Key_A, CONTROL)
    QTest.keyClicks(line, text)


def test_the_five_minute_job(window, until, press, tmp_path, monkeypatch):
    guide, room = window.editing.guide, [5, 5, 0.9]

    def use(tool):
        QTest.mouseClick(window.tools.widgetForAction(window.editing.commands.tools[tool]), LEFT)

    def set_field(label, text):
        fields = window.editing.form.sheet.fields.values()
        retype(line := next(f for f in fields if f.row.label == label).editor.line, text)
        QTest.keyClick(line, Qt.Key.Key_Return)
        settle(window, until)

    window.resize(1440, 860)
    drop(window, write_clinic(tmp_path / "clinic.stl"))
    confirm_building(window, until)
    until(lambda: "Step 1 of 3" in guide.text.text())
    assert not window.reviewing.transport.play.isEnabled()

    QTest.mouseClick(guide.buttons[-1], LEFT)
    assert green(near(window, EXIT)) == 0
    click_at(window, EXIT)
    until(lambda: "Step 2 of 3" in guide.text.text())
    assert green(near(window, EXIT)) > 300
    set_field("Name", "street")

    assert red(near(window, room, 60)) == 0
    use("people")
    drag_over(window, [2, 3, 0], [8, 9, 0])
    settle(window, until)
    set_field("Count", "30")
    assert red(near(window, room, 60)) > 300

    use("drones")
    drag_over(window, [11.5, 6.5, 0], [13.5, 9, 0])
    settle(window, until)
    QTest.mouseClick(guide.buttons[-1], LEFT)  # which offers to add their goal
    click_at(window, GOAL)
    settle(window, until)
    assert "Ready to run" in guide.text.text()

    QTest.mouseClick(guide.buttons[-1], LEFT)
    for _ in range(9):
        press("BracketRight")
    until(lambda: window.shown.extent.finished and not window.shown.playing)
    seen = window.shown.moment.summary
    assert f"{seen['evacuation_s']:.2f} s" in window.reviewing.counts.complete.text()
    assert red(near(window, room, 60)) == 0

    saved = tmp_path / "clinic.toml"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *given, **_: (given[2], ""))
    assert window.isWindowModified()
    press("S", CONTROL)
    assert not window.isWindowModified()
    settle(window, until)
    assert window.shown.extent.finished
    scenario = tomlkit.parse(saved.read_text()).unwrap()
    assert (scenario["world"]["file"], scenario["world"]["units"]) == ("clinic.stl", "mm")
    (way_out,), (people, drones), (goal,) = (scenario[k] for k in ("exits", "groups", "goals"))
    assert way_out["name"] == "street"
    assert np.mean(way_out["box"], axis=0)[:2] == pytest.approx(EXIT[:2], abs=0.15)
    assert (people["kind"], people["count"]) == ("pedestrian", 30)
    assert np.ravel(np.array(people["region"])[:, :2]) == pytest.approx([2, 3, 8, 9], abs=0.15)
    assert (drones["kind"], drones["goals"]) == ("drone", [goal["name"]])
    assert goal["position"] == pytest.approx([*GOAL[:2], 1.2], abs=0.15)

    press("E", CONTROL)
    dialog = window.findChild(ExportDialog)
    retype(dialog.form.path, str(tmp_path / "window.csv"))
    QTest.mouseClick(dialog.go, LEFT)
    until(lambda: not dialog.shown.busy)
    assert "Wrote" in dialog.report.toPlainText()
    table = pd.read_csv(tmp_path / "window.csv")
    last = table.groupby("id").last()
    walked, flown = (last[last.group == group["name"]] for group in (people, drones))
    assert (len(walked), len(flown)) == (30, drones["count"])
    assert (walked.y < -1).all()
    assert np.linalg.norm(flown[["x", "y", "z"]] - goal["position"], axis=1).max() < 1.5

    QTest.keyClicks(dialog.form.format, "Crazyflie")
    retype(dialog.form.path, str(tmp_path / "flights"))
    QTest.mouseClick(dialog.go, LEFT)
    until(lambda: not dialog.shown.busy)
    assert len(list((tmp_path / "flights").glob("drones*.csv"))) == drones["count"], (
        dialog.report.toPlainText()
    )

    command = [sys.executable, "-m", "swarm3d", "run", saved, "--out", tmp_path / "out"]
    subprocess.run(command, check=True, capture_output=True)
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    # The farthest person has over 15 m to walk, and nobody walks at 2 m/s.
    assert 7.5 < summary["evacuation_s"] == seen["evacuation_s"] < 60
    swarm3d.export_run(swarm3d.open_run(tmp_path / "out"), "csv", tmp_path / "command.csv")
    assert (tmp_path / "command.csv").read_bytes() == (tmp_path / "window.csv").read_bytes()
