"""Running live and reviewing, through the real window."""

import math
import threading

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QPalette
from PyQt6.QtWidgets import QFileDialog
from windows import LEFT

import swarm3d
from swarm3d.ui._qt import application
from swarm3d.ui._recordings import kept_recordings
from swarm3d.ui._review._curves import _flow
from swarm3d.ui._theme import apply_theme

WEST = '[[exits]]\nname = "R&D"\nbox = [[0.0, -0.5, -0.5], [0.3, 6.5, 2.0]]\n'


@pytest.fixture
def run_for(window, press, until):
    def run_for(steps):
        time = window.shown.moment.time + 0.05 * steps
        for _ in range(steps):
            press("Period")
        until(lambda: window.shown.moment.time == pytest.approx(time))

    return run_for


@pytest.fixture
def to_the_end(window, press, until):
    def to_the_end():
        for _ in range(6):
            press("BracketRight")
        assert window.player.snapshot.speed == math.inf
        press("Space")
        until(lambda: window.shown.moment.summary)

    return to_the_end


def raised(window, until, title):
    window.docks[title].raise_()
    until(lambda: not window.docks[title].visibleRegion().isEmpty())


def tick(qtbot, box):
    qtbot.mouseClick(box, LEFT, pos=QPoint(8, box.height() // 2))


def test_an_exit_is_closed_live_and_the_saved_run_repeats(
    window, hall, open_at_start, run_for, to_the_end, press, until, qtbot, tmp_path, monkeypatch
):
    path = hall()
    path.write_text(path.read_text() + WEST)
    open_at_start(path)
    run_for(4)
    raised(window, until, "Live")
    live = window.reviewing.live
    tick(qtbot, live.open["R&D"])
    until(lambda: live.changes)
    assert [text.text() for text in live.changes[0]] == ["0:00.20", "'R&D' closes"]
    assert [mark.time for mark in window.reviewing.transport.bar.marks] == [0.2]
    press("Comma")
    until(live.open["R&D"].isChecked)
    press("End")
    until(lambda: not live.open["R&D"].isChecked())
    to_the_end()
    assert window.shown.moment.by_sink == {"<i>east</i>": 6, "R&D": 0}
    assert not live.open["R&D"].isEnabled()

    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(tmp_path / "a"), ""))
    window.reviewing.keeping.action.trigger()
    until(window.remark.message.isVisible)
    saved = swarm3d.open_run(tmp_path / "a")
    assert saved.to_dataframe().equals(swarm3d.run(saved.scenario, tmp_path / "b").to_dataframe())
    window.reviewing.keeping.action.trigger()
    until(window.problem.isVisible)
    assert "already exists" in window.problem.message.text()


def test_avoidance_and_parameters_change_live(window, flight, open_at_start, run_for, until, qtbot):
    open_at_start(flight())
    run_for(2)
    raised(window, until, "Live")
    live = window.reviewing.live
    tick(qtbot, live.avoidance["drones"])
    until(lambda: window.shown.changes)
    assert window.shown.changes[0].safety_filter is False
    (field,) = live.form.sheet.fields.values()
    for typed in ("0.5", "7"):
        field.inputs()[0].selectAll()
        qtbot.keyClicks(field.inputs()[0], typed)
        qtbot.keyClick(field.inputs()[0], Qt.Key.Key_Return)
    until(lambda: field.error.isVisible())
    assert [event.params for event in window.shown.changes] == [None, {"cruise": 0.5}]
    run_for(30)
    speeds = (window.shown.moment.frame.velocities**2).sum(axis=1) ** 0.5
    assert ((speeds > 0.4) & (speeds <= 0.5)).all()  # half the limit of 1 m/s, less its margin


def test_the_plots_follow_the_timeline_and_seek(
    window, hall, open_at_start, to_the_end, until, qtbot
):
    open_at_start(hall())
    to_the_end()
    plots, end = window.reviewing.plots.plots, window.shown.moment.time
    until(lambda: plots and plots[0].lines[""].getData()[0][-1] == end)
    plot = plots[0]
    assert plot.lines[""].getData()[1][[0, -1]].tolist() == [6, 0]
    place = plot.canvas.mapFromScene(plot.canvas.getViewBox().mapViewToScene(QPointF(3.0, 3.0)))
    qtbot.mouseClick(plot.canvas.viewport(), LEFT, pos=place)
    until(lambda: window.shown.moment.time == pytest.approx(3.0, abs=0.11))
    assert plot.cursor_line.value() == window.shown.moment.time
    apply_theme(application(), light=True)
    try:
        light = application().palette().color(QPalette.ColorRole.Window)
        until(lambda: plot.canvas.grab().toImage().pixelColor(1, 1) == light)
    finally:
        apply_theme(application(), light=False)


def test_a_finding_leads_to_its_moment_and_agent(
    window, flight, open_at_start, until, qtbot, press
):
    open_at_start(flight(duration=3, more="max_speed = 2.0\n"))
    panel = window.reviewing.checking.panel
    raised(window, until, "Findings")
    assert (panel.verdict.text(), panel.check.isEnabled()) == ("Not checked", False)
    window.player.set_speed(math.inf)
    press("Space")
    until(lambda: panel.cards)
    card = next(card for card in panel.cards if card.finding.title == "Too fast")
    qtbot.mouseClick(card, LEFT)
    until(lambda: window.shown.moment.time == card.finding.time and window.shown.moment.portrait)
    viewport, agent = window.viewport, window.reviewing.agent
    looked_at = viewport.view.camera.target + viewport.shot.scenery.centre
    assert looked_at == pytest.approx(window.shown.moment.portrait.position, abs=1e-3)
    assert not window.docks["Findings"].visibleRegion().isEmpty()
    raised(window, until, "Agent")
    assert agent.title.text() == f"Drone {card.finding.agent}"
    assert (agent.facts["Speed"], agent.facts["Goal"]) == ("2.00 m/s", "<u>pad</u>")
    qtbot.mouseClick(agent.follow, LEFT)
    assert viewport.view.follow


def test_closing_during_a_run_keeps_it_and_leaves_no_thread(
    window, flight, open_at_start, press, until
):
    others = set(threading.enumerate()) - {window.player._thread}
    open_at_start(flight())
    press("Space")
    until(lambda: window.shown.moment.time > 0.3)
    window.close()
    window.player.join()
    assert set(threading.enumerate()) <= others
    run = swarm3d.open_run(kept_recordings()[0])
    assert run.summary["status"] == "interrupted"
    assert run.summary["simulated_s"] >= window.shown.moment.time


def test_the_flow_keeps_its_peak_however_long_the_run_goes_on():
    left = np.array([10.0, 11.0, 12.0, 13.0, 14.5, 60.0])
    for end in (20, 300, 5000):
        assert _flow(left, end)[1].max() == 5 / 5.0
