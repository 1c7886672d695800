import threading

import pytest

import swarm3d
from swarm3d.ui._output._export_dialog import ExportDialog
from swarm3d.ui._output._source import Source


@pytest.fixture
def dialog_for(qtbot, player, tmp_path):
    dialogs = []

    def show(source, format_name, out="out"):
        dialogs.append(dialog := ExportDialog(Source(source), player, None))
        dialog.form.format.setCurrentIndex(dialog.form.format.findData(format_name))
        dialog.form.path.setText(str(tmp_path / out))
        dialog.show()
        return dialog

    yield show
    for dialog in dialogs:
        dialog.reject()


def press_export(qtbot, dialog):
    dialog.go.click()
    qtbot.waitUntil(lambda: not dialog.shown.busy, timeout=180_000)
    return dialog.report.toPlainText()


def test_a_live_scenario_is_recorded_refused_and_then_slowed(qtbot, dialog_for, flight, tmp_path):
    scenario = swarm3d.load_scenario(flight(abreast=[0.0], more="max_speed = 2\n"))
    dialog = dialog_for(scenario, "crazyflie")
    assert dialog.form.switches["slow"].isVisible() and not dialog.form.rate.isVisible()
    dialog.form.end.setValue(3)
    assert "FAIL speed" in press_export(qtbot, dialog) and not (tmp_path / "out").exists()
    dialog.form.switches["slow"].setChecked(True)
    assert "Slowed by" in press_export(qtbot, dialog)
    assert (tmp_path / "out" / "drones_0.csv").exists()


def test_a_saved_run_of_people_offers_csv_and_asks_before_replacing(
    qtbot, dialog_for, recorded, tmp_path
):
    dialog = dialog_for(swarm3d.open_run(recorded()), "csv", "a.csv")
    choices = dialog.form.format
    assert [choices.itemData(k) for k in range(choices.count())] == ["csv", "people", "pedpy"]
    (tmp_path / "a.csv").write_text("mine")
    assert "already exists" in press_export(qtbot, dialog)
    assert (tmp_path / "a.csv").read_text() == "mine"
    assert "Wrote" in press_export(qtbot, dialog)
    assert (tmp_path / "a.csv").read_text().startswith("id,group,t,")


def test_a_live_crowd_exports_each_persons_times_and_pedpy_files(qtbot, dialog_for, hall, tmp_path):
    dialog = dialog_for(swarm3d.load_scenario(hall()), "people", "a.csv")
    assert not dialog.form.end.isVisible()
    assert "one for each person" in press_export(qtbot, dialog)
    assert (tmp_path / "a.csv").read_text().startswith("id,group,profile,")
    dialog.form.format.setCurrentIndex(dialog.form.format.findData("pedpy"))
    dialog.form.path.setText(str(tmp_path / "plans"))
    assert dialog.form.end.isVisible() and "1 storey" in press_export(qtbot, dialog)
    assert (tmp_path / "plans" / "storey_0.txt").exists()


def test_a_mission_takes_its_place_from_the_form(qtbot, dialog_for, flight, tmp_path):
    dialog = dialog_for(swarm3d.load_scenario(flight(duration=2)), "qgc")
    dialog.form.texts["origin"].setText("<b>here</b>")
    assert "is '<b>here</b>'" in press_export(qtbot, dialog)
    dialog.form.texts["origin"].setText("47, 8, 400")
    dialog.form.texts["heading"].setText("0")
    assert "2 missions" in press_export(qtbot, dialog)


def test_the_dialog_answers_while_it_waits_and_can_cancel(
    qtbot, dialog_for, flight, player, tmp_path
):
    dialog, gate = dialog_for(swarm3d.load_scenario(flight()), "tum"), threading.Event()
    player.pause_for(lambda: gate.wait(30))
    dialog.go.click()
    assert dialog.leave.text() == "Cancel" and not dialog.form.isEnabled()
    dialog.leave.click()
    gate.set()
    qtbot.waitUntil(lambda: "Cancelled" in dialog.report.toPlainText())
    assert not (tmp_path / "out").exists()
