import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QApplication, QFileDialog, QLabel
from windows import LEFT, PLAIN, RIGHT, confirm_building, drop, pixels, place_in_view

import swarm3d
from swarm3d._errors import SimulationError
from swarm3d.models._table import MODELS


def people_seen(window):
    """Pixels above the legend in the red of someone standing."""
    above = pixels(window)[:-90]
    return int((above[..., 0] - above[..., 2] > 90).sum())


def test_an_example_opens_from_the_welcome_page_and_plays(window, qtbot, until):
    assert window.starting.welcome.isVisible()
    qtbot.mouseClick(window.starting.welcome.examples["building"], LEFT)
    until(window.starting.welcome.progress.isVisible)
    until(lambda: window.shown.moment and window.shown.moment.time > 0)
    assert window.shown.playing
    assert window.viewport.view.see_through
    assert not window.starting.welcome.isVisible()
    assert not window.progress.isVisible()


def test_step_play_and_the_result(window, hall, open_at_start, press, until, qtbot):
    open_at_start(hall())
    assert (window.reviewing.counts.inside.text(), window.reviewing.counts.left.text()) == (
        "6",
        "0",
    )
    assert people_seen(window) > 100
    qtbot.mouseClick(window.reviewing.transport.step, LEFT)
    until(lambda: window.reviewing.counts.time.text() == "0:00.05")
    for _ in range(9):
        press("BracketRight")
    press("Space")
    until(window.reviewing.counts.complete.isVisible)
    seconds = window.shown.moment.summary["evacuation_s"]
    assert window.reviewing.counts.complete.text() == f"Evacuated in {seconds:.2f} s."
    assert window.reviewing.counts.by_sink["<i>east</i>"][0].text() == "6"
    assert people_seen(window) == 0
    press("Home")
    until(lambda: not window.reviewing.counts.complete.isVisible())


def test_a_time_limit_gives_no_evacuation_time(window, hall, until):
    drop(window, hall(duration=0.2))
    until(lambda: window.reviewing.counts and window.reviewing.counts.incomplete.isVisible())
    assert "6 still inside: no evacuation time" in window.reviewing.counts.incomplete.text()
    assert not window.reviewing.counts.complete.isVisible()


def test_the_slider_goes_both_ways_through_a_saved_run(
    window, recorded, open_at_start, until, qtbot
):
    folder = recorded()
    open_at_start(folder)
    bar = window.reviewing.transport.bar
    qtbot.mouseClick(bar, LEFT, pos=QPoint(bar.width() - 2, bar.height() // 2))
    until(lambda: window.reviewing.counts.left.text() == "6")
    qtbot.mouseClick(bar, LEFT, pos=QPoint(round(bar.x_of(2.0)), bar.height() // 2))
    until(lambda: window.reviewing.counts.time.text() == "0:02.00")
    expected = swarm3d.open_run(folder).frame(20).positions
    np.testing.assert_array_equal(window.shown.moment.frame.positions, expected)


def test_glass_and_the_cut_show_who_is_under_the_roof(window, hall, open_at_start, press):
    open_at_start(hall(roof=True))
    assert window.exploring.panel.see_through.isChecked()
    assert people_seen(window) > 100
    press("X")
    assert people_seen(window) == 0
    press("C")
    assert people_seen(window) > 50
    window.viewport.change_view(cut=-0.1)
    assert people_seen(window) == 0


def test_the_mouse_orbits_pans_and_zooms(window, hall, open_at_start, press, qtbot):
    open_at_start(hall())
    viewport, surface = window.viewport, window.viewport.surface

    def drag(button):
        before = viewport.view.camera
        qtbot.mousePress(surface, button, pos=QPoint(200, 200))
        qtbot.mouseRelease(surface, button, pos=QPoint(260, 220))
        return before, viewport.view.camera

    before, after = drag(LEFT)
    assert (after.azimuth, after.target) == (before.azimuth - 18, before.target)
    before, after = drag(RIGHT)
    assert after.azimuth == before.azimuth
    assert after.target != before.target
    press("F")
    framed, place = people_seen(window), QPointF(300, 200)
    turn = (QPoint(), QPoint(0, -600), Qt.MouseButton.NoButton, PLAIN)
    wheel = QWheelEvent(place, place, *turn, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(surface, wheel)
    assert 0 < people_seen(window) < framed / 2


def test_a_building_opens_from_the_menu(window, hall, press, until, monkeypatch):
    mesh = hall(roof=True).with_suffix(".obj")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_, **__: (str(mesh), ""))
    press("O", Qt.KeyboardModifier.ControlModifier)
    confirm_building(window, until)
    until(lambda: window.viewport.polished)
    assert window.windowTitle() == "hall [*]- swarm3d"
    assert not window.reviewing.transport.play.isEnabled()
    assert (pixels(window).min(axis=2) > 80).mean() > 0.1


def test_a_bad_file_is_named_and_loses_nothing(window, hall, open_at_start, until, tmp_path):
    open_at_start(hall())
    document = window.shown.document
    (tmp_path / "empty.glb").touch()
    drop(window, tmp_path / "empty.glb")
    until(window.problem.isVisible)
    assert "empty.glb" in window.problem.message.text()
    assert window.shown.document is document
    assert people_seen(window) > 100


def drag_goal(window, qtbot, to, held=PLAIN):
    surface, goal = window.viewport.surface, window.shown.moment.frame.goals[0]
    start, end = place_in_view(window, goal), place_in_view(window, to)
    qtbot.mousePress(surface, LEFT, held, pos=start)
    qtbot.mouseRelease(surface, LEFT, held, pos=end)


def test_a_goal_is_dragged_level_or_upright(window, flight, open_at_start, qtbot, until):
    open_at_start(flight())
    camera = window.viewport.view.camera
    for place, held in (([6, 2, 2], PLAIN), ([6, 2, 3], Qt.KeyboardModifier.ShiftModifier)):
        before = window.shown.moment
        drag_goal(window, qtbot, place, held)
        until(lambda before=before: window.shown.moment is not before)
        assert window.shown.moment.frame.goals[0] == pytest.approx(place, abs=0.1)
    assert window.viewport.view.camera == camera


def test_a_refused_goal_stays_and_says_why(window, flight, open_at_start, qtbot, until, press):
    open_at_start(flight(radius=0.05, more="[[obstacles]]\nbox = [[4, 2.5, 1], [6, 2.6, 3]]"))
    press("Period")
    until(lambda: window.shown.started)
    drag_goal(window, qtbot, [5, 2.5, 2])
    until(window.remark.message.isVisible)
    assert "<u>pad</u>" in window.remark.message.text()
    assert window.shown.moment.frame.goals[0].tolist() == [8, 0, 2]
    assert not (window.problem.isVisible() or window.shown.broken)


def test_the_camera_follows_a_swarm_to_a_normal_end(window, flight, open_at_start, press, until):
    open_at_start(flight(duration=12))
    start = window.viewport.view.camera
    window.player.set_speed(50)
    press("Space")
    until(window.reviewing.counts.complete.isVisible)
    assert window.reviewing.counts.complete.text() == "Ran for the full 12 s."
    assert (window.reviewing.counts.robots.text(), window.reviewing.counts.inside.isVisible()) == (
        "2",
        False,
    )
    assert window.viewport.view.camera.target[0] > start.target[0] + 2
    with_trails = pixels(window)
    press("L")
    assert (with_trails[..., 2] - pixels(window)[..., 2] > 15).sum() > 20


def test_a_failed_step_keeps_the_view(window, hall, open_at_start, press, until, monkeypatch):
    def fail(simulation):
        raise SimulationError("agent 3 has no finite position")

    open_at_start(hall())
    monkeypatch.setattr(swarm3d.Simulation, "step", fail)
    press("Space")
    until(window.problem.isVisible)
    assert window.problem.message.text() == "agent 3 has no finite position"
    assert people_seen(window) > 100
    assert not window.shown.playing


def test_names_are_never_markup(window, hall, open_at_start):
    open_at_start(hall())
    formats = {label.text(): label.textFormat() for label in window.findChildren(QLabel)}
    assert formats["<b>Hall</b>"] == formats["<i>east</i>"] == Qt.TextFormat.PlainText


def test_a_users_model_is_offered_and_runs(window, until, open_at_start, hall, monkeypatch):
    class Backwards:
        def velocities(self, walkers):
            return -walkers.directions

    monkeypatch.setitem(MODELS, "backwards", None)  # so that it is taken out again
    swarm3d.register_model("backwards", Backwards)
    open_at_start(hall())
    starts = window.shown.moment.frame.positions
    window.editing.model_menu.aboutToShow.emit()
    next(a for a in window.editing.model_menu.actions() if a.text() == "backwards").trigger()
    until(
        lambda: "backwards" in window.shown.document.description and window.shown.moment.time > 0.5
    )
    assert (window.shown.moment.frame.positions[:, 0] < starts[:, 0] - 0.3).all()
    window.editing.model_menu.aboutToShow.emit()
    assert [a.text() for a in window.editing.model_menu.actions() if a.isChecked()] == ["backwards"]
