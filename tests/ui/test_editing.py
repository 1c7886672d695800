"""Editing in the view, with the mouse and the keys."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog, QMessageBox
from windows import (
    LEFT,
    PLAIN,
    click_at,
    confirm_building,
    drag_over,
    drop,
    place_in_view,
    settle,
    write_clinic,
)

import swarm3d
from swarm3d.ui._camera import Camera
from swarm3d.ui._edit._recovery import lost_work
from swarm3d.ui._output._export_dialog import ExportDialog

CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
DUPLEX = Path(__file__).resolve().parents[3] / "shared" / "buildings" / "duplex.ifc"
Button = QMessageBox.StandardButton


@pytest.fixture
def opened(window, hall, open_at_start, press):
    path = hall()
    path.write_text("# Mine\n" + path.read_text().replace("speed = 1.5", "speed = 1.5  # brisk"))
    open_at_start(path)
    return window.shown.document.draft


@pytest.fixture
def answer(monkeypatch):
    asked = []

    def answer(button):
        monkeypatch.setattr(QMessageBox, "exec", lambda box: asked.append(box.text()) or button)
        return asked

    return answer


def plan(points):
    return np.ravel(np.array(points)[:, :2])


def test_a_room_drawn_on_an_empty_floor_is_left_through_its_gap(window, until, press):
    press("N", CONTROL)
    until(lambda: window.shown.document)
    draft = window.shown.document.draft
    press("8")
    corners = [[-1, -3, 0], [-4, -3, 0], [-4, 3, 0], [4, 3, 0], [4, -3, 0], [1, -3, 0]]
    for start, end in pairwise(corners):
        drag_over(window, start, end)
        settle(window, until)
    for key, start, end in (
        ("2", [-1, 5, 0], [1, 7, 0]),
        ("3", [-3, -2, 0], [3, 2, 0]),
        ("9", [-2, -3, 0], [2, -3, 0]),
    ):
        press(key)
        drag_over(window, start, end)
        settle(window, until)
    walls = [wall["points"] for wall in draft.data["walls"]]
    assert [wall[0] for wall in walls[1:]] == [wall[1] for wall in walls[:-1]]
    assert plan(walls[2]) == pytest.approx([-4, 3, 4, 3], abs=0.2)
    simulation, lowest = swarm3d.Simulation(draft.scenario()), np.inf
    while not simulation.finished:
        simulation.step()
        lowest = np.minimum(lowest, simulation.positions[:, 1])
    assert simulation.summary()["left"] == draft.get(("groups", 0, "count")) > 3
    assert (lowest < -3).all()  # round by the south, though the exit is to the north


def test_an_obstacle_is_placed_moved_resized_and_deleted_and_each_is_undone(
    window, opened, until, press
):
    texts = [opened.text]

    def box():
        settle(window, until)
        texts.append(opened.text)
        return np.array(opened.get(("obstacles", 0, "box")))

    press("7")
    drag_over(window, [5, 1, 0], [7, 3, 0])
    assert plan(box()) == pytest.approx([5, 1, 7, 3], abs=0.11)
    drag_over(window, [6, 2, 1], [8, 3, 1])
    assert plan(moved := box()) == pytest.approx([7, 2, 9, 4], abs=0.15)
    handles = window.editing.editor.shape(("obstacles", 0)).handles
    corner = handles[np.linalg.norm(handles - [9, 4, 0], axis=1).argmin()]
    drag_over(window, corner, corner + np.array([1, 1, 0]))
    assert plan(box()) == pytest.approx([*moved[0, :2], *moved[1, :2] + 1], abs=0.15)
    press("Delete")
    assert "obstacles" not in opened.data
    for text in reversed(texts):
        press("Z", CONTROL)
        assert opened.text == text
    assert not window.isWindowModified()
    press("Y", CONTROL)
    press("S", CONTROL)
    saved = opened.path.read_text()
    assert saved == texts[1] and saved.startswith("# Mine") and "1.5  # brisk" in saved


def test_escape_gives_up_a_drag(window, opened, press):
    press("7")
    surface, end = window.viewport.surface, place_in_view(window, [7, 3, 0])
    QTest.mousePress(surface, LEFT, PLAIN, place_in_view(window, [5, 1, 0]))
    QTest.mouseMove(surface, end)
    assert window.editing.hand.preview is not None
    press("Escape")
    QTest.mouseRelease(surface, LEFT, PLAIN, end)
    assert not opened.dirty


def test_an_obstacle_dropped_in_a_run_is_saved_as_an_event_that_repeats_it(
    window, opened, until, press
):
    for step in range(1, 4):
        press("Period")
        until(lambda step=step: window.shown.moment.time == pytest.approx(0.05 * step))
    press("7")
    drag_over(window, [6, 0, 0], [7, 4.5, 0])
    until(lambda: opened.get(("events",)))
    assert opened.get(("events", 0, "time")) == pytest.approx(0.15)
    window.player.set_speed(50)
    press("Space")
    until(lambda: window.shown.moment.summary)
    press("S", CONTROL)
    again = swarm3d.run(swarm3d.load_scenario(opened.path), opened.path.parent / "out").summary
    assert again["evacuation_s"] == window.shown.moment.summary["evacuation_s"]
    assert again["evacuation_s"] > 10.5 / 1.5


def test_an_edit_that_cannot_run_leaves_no_old_result(window, opened, until, press):
    press("7")
    drag_over(window, [8, 0, 0], [9, 3, 0])
    settle(window, until)
    opened.set(("obstacles", 0, "box"), [[8, -1, 0], [9, 7, 2]])
    settle(window, until)
    assert "no route" in window.editing.guide.text.text()
    assert window.shown.moment is None and not window.outputs.export_action.isEnabled()
    press("Z", CONTROL)
    until(window.outputs.export_action.isEnabled)


def test_the_exits_are_found_on_request(window, until, tmp_path):
    drop(window, write_clinic(tmp_path / "clinic.stl"))
    confirm_building(window, until)
    guide = window.editing.guide
    until(lambda: guide.buttons[0].text() == "Find them for me")
    QTest.mouseClick(guide.buttons[0], LEFT)
    until(lambda: "Step 2" in guide.text.text())
    (way_out,) = window.shown.document.draft.data["exits"]
    x, y, _ = np.mean(way_out["box"], axis=0)
    assert 13 < x < 17 and y < 0.5


def test_unsaved_work_is_asked_about(window, opened, until, press, answer, monkeypatch):
    opened.set(("seed",), 7)
    asked = answer(Button.Cancel)
    assert not window.close()
    press("N", CONTROL)
    assert asked == ["Save the changes to 'hall.toml'?"] * 2
    opened.path.write_text("# From another program\n")
    answer(Button.Save)  # which, of a file that has changed, means under a new name
    other = opened.path.with_name("other.toml")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(other), ""))
    assert window.close()
    assert other.with_name("hall.toml").read_text() == "# From another program\n"
    assert swarm3d.load_scenario(other).seed == 7
    assert not lost_work()


def test_work_that_was_never_saved_is_offered_back(window, opened, until, answer):
    opened.set(("seed",), 7)
    window.filing.keep_for_later()
    window.filing._recovery = None  # as when its process ends
    window.close()
    later = type(window)()
    try:
        answer(Button.Yes)
        assert later.filing.offer_lost_work()
        until(lambda: later.shown.document)
        assert later.shown.document.source.seed == 7 and later.isWindowModified()
    finally:
        later.may_leave.clear()
        later.close()
        later.player.join()


def test_a_saved_run_has_no_editor_until_a_copy_is_asked_for(
    window, recorded, open_at_start, until
):
    open_at_start(recorded())
    assert not window.editing.tree.isVisible()
    assert not window.editing.commands.tools["exit"].isEnabled()
    QTest.mouseClick(window.editing.guide.buttons[-1], LEFT)
    until(window.editing.tree.isVisible)
    assert window.shown.document.draft.get(("groups", 0, "name")) == "visitors"


def test_a_walk_keeps_to_eye_height_and_stops_at_walls_but_a_flight_does_not(
    window, hall, open_at_start, press
):
    open_at_start(hall(roof=True))
    viewport = window.viewport

    def eye():
        return viewport.view.camera.eye + viewport.scenery.centre

    press("V")
    QTest.keyPress(viewport.surface, Qt.Key.Key_W)
    first = eye()
    QTest.qWait(200)
    QTest.keyRelease(viewport.surface, Qt.Key.Key_W)
    assert np.linalg.norm(eye() - first) > 0.02
    viewport.orbit(0 - viewport.view.camera.azimuth, 0)
    for _ in range(100):
        viewport.travel(np.array([0, 0.1, 0]))
    assert 0 < eye()[0] < 12 and 0 < eye()[1] < 6 and 1.5 < eye()[2] < 1.75
    press("B")
    for _ in range(100):
        viewport.travel(np.array([0, 0.1, 0]))
    assert not (0 < eye()[0] < 12 and 0 < eye()[1] < 6)


def test_a_clicked_person_is_described_and_followed(window, opened, until, press):
    press("Period")
    until(lambda: window.shown.started)
    click_at(window, window.shown.moment.frame.positions[4] + [0, 0, 1])
    assert window.viewport.view.selected == 4
    until(window.reviewing.agent.follow.isVisible)
    QTest.mouseClick(window.reviewing.agent.follow, LEFT)
    window.player.set_speed(50)
    window.player.toggle()
    until(lambda: window.shown.moment.summary)
    target = window.viewport.view.camera.target + window.viewport.scenery.centre
    assert target[0] > 3.5


def test_a_click_fills_its_room_and_not_the_street(window, until, press, tmp_path):
    drop(window, write_clinic(tmp_path / "clinic.stl"))
    confirm_building(window, until)
    settle(window, until)
    press("3")
    click_at(window, [8.5, 8, 0])
    region = window.shown.document.draft.get(("groups", 0, "region"))
    assert plan(region) == pytest.approx([5.5, 5, 9.9, 9.8], abs=0.15)


@pytest.mark.skipif(not DUPLEX.exists(), reason="../shared/buildings is not there")
def test_an_ifc_file_whose_doors_open_onto_nothing_runs_as_opened(window, until, press):
    drop(window, DUPLEX)
    confirm_building(window, until)
    settle(window, until)
    draft = window.shown.document.draft
    assert (len(draft.data["exits"]), draft.get(("world", "ground"))) == (4, 0)
    press("3")
    click_at(window, [3, -3, 0])
    settle(window, until)
    assert window.shown.document.fault is None and window.shown.moment.inside


def test_a_run_or_an_export_is_of_the_value_that_is_being_typed(window, opened, until):
    def type_limit(text):
        fields = window.editing.form.sheet.fields.values()
        line = next(each for each in fields if each.row.label == "Time limit").editor.line
        line.setFocus()
        line.selectAll()
        QTest.keyClicks(line, text)

    type_limit("1,200")
    QTest.mouseClick(window.reviewing.transport.play, LEFT)
    assert "cannot be used" in window.remark.message.text()
    type_limit("0.5")
    QTest.mouseClick(window.reviewing.transport.play, LEFT)
    until(lambda: window.shown.moment.summary)
    assert window.shown.moment.time == 0.5
    type_limit("0.75")
    QTest.mouseClick(window.tools.widgetForAction(window.outputs.export_action), LEFT)
    until(lambda: window.findChild(ExportDialog))
    assert window.findChild(ExportDialog).form.end.value() == 0.75


def test_the_evacuation_time_shows_while_robots_go_on(window, hall, until):
    path = hall(duration=1000)
    drone = '[[groups]]\nname = "d"\nkind = "drone"\npositions = [[1, 1, 6]]\n'
    path.write_text(path.read_text() + drone)
    window.player.set_speed(10)
    drop(window, path)
    until(lambda: window.shown.moment and window.shown.moment.left == 6)
    simulation = swarm3d.Simulation(swarm3d.load_scenario(path))
    while simulation.present[:6].any():
        simulation.step()
    seconds = simulation.summary()["evacuation_s"]
    assert window.reviewing.counts.complete.text() == f"Evacuated in {seconds:.2f} s."


def test_a_sealed_room_is_a_finding_and_a_line_is_measured(window, opened, until, press):
    with opened.editing("Seal the west end"):
        opened.add("walls", {"points": [[4, -1, 0], [4, 7, 0]]})
        opened.add("lines", {"name": "sill", "points": [[9, 0, 0], [9, 6, 0]]})
        opened.set(("groups", 0), {"name": "all", "count": 8, "region": [[0, 0, 0], [8, 6, 1]]})
    settle(window, until)
    window.player.set_speed(50)
    press("Space")
    until(lambda: window.reviewing.checking.findings)
    findings = window.reviewing.checking.findings
    (found,) = findings.found
    assert found.title == "Floor with no way out"
    assert float(found.detail.split()[0]) == pytest.approx(3.9 * 6, rel=0.25)
    assert "no way out" in window.reviewing.counts.violations.text()
    assert findings.measured[0].startswith("sill: 8 people crossed, at ")


def test_from_above_a_wall_stands_on_its_outline(window, opened, press):
    def lean():
        foot, top = (place_in_view(window, [0, 0, z]) for z in (0, 2.5))
        return (foot - top).manhattanLength()

    press("T")
    assert lean() < 0.02 * window.viewport.surface.width()
    press("S")
    assert window.viewport.view.camera.half_height == Camera().half_height


def test_a_drag_that_starts_on_a_desk_is_of_the_floor(window, opened, until, press):
    opened.add("obstacles", {"box": [[4.5, 0.5, 0], [5.5, 1.5, 0.75]]})
    settle(window, until)
    press("3")
    drag_over(window, [5, 1, 0.75], [9, 5, 0.75])
    low, high = opened.get(("groups", 1, "region"))
    assert low[2] < 0 < high[2] < 0.7
