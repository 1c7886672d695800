from math import inf

import psutil
import pytest
from PyQt6.QtCore import QPointF, Qt
from sweeps import made_up, rows_of, running, stamps, write_drill
from windows import LEFT, drop, settle

from swarm3d import InputError
from swarm3d.ui._studies import _study_dialog
from swarm3d.ui._studies._form import StudyForm


@pytest.fixture
def dialog(window, open_at_start, tmp_path, monkeypatch):
    options = StudyForm.options  # a second worker would take longer to start than it saves
    monkeypatch.setattr(StudyForm, "options", lambda form: options(form) | {"workers": 1})
    open_at_start(write_drill(tmp_path / "drill"))
    window.studying.action.trigger()
    window.studying.dialog.form.folder.setText(str(tmp_path / "study"))
    return window.studying.dialog


def test_a_study_compares_an_exit_closed_and_a_run_of_it_can_be_watched(
    window, dialog, until, tmp_path
):
    dialog.form.exits.boxes["west"].setCheckState(Qt.CheckState.Checked)
    dialog.form.seeds.setValue(3)
    assert dialog.state.text() == "2 variants, 6 runs"
    dialog.go.click()
    until(lambda: not dialog.busy)
    assert not dialog.problem.text()
    view, rows = window.studying.comparison, rows_of(tmp_path / "study" / "runs.csv")[3:]
    times = [float(row["evacuation_s"]) for row in rows]
    assert view.table.item(1, 0).text() == "west closed"
    assert float(view.table.item(1, 2).text().split()[0]) == pytest.approx(
        sum(times) / 3, abs=0.051
    )

    before = window.shown.document
    view.watch.click()
    until(lambda: window.shown.document is not before or window.shown.problem)
    watched = window.shown.document.source
    assert (watched.seed, watched.exits[0].open) == (1 + times.index(max(times)), False)

    (tmp_path / "drill" / "hall.wkt").write_text("POLYGON ((0 0, 12 0, 12 5, 0 5, 0 0))")
    view.watch.click()
    until(view.watch.isEnabled)
    assert "has changed since the study" in view.message.text()


def test_a_study_takes_the_scenario_as_it_stands(window, dialog, until, monkeypatch):
    started = []

    def errand(_, scenario, *__):
        started.append(scenario)
        raise InputError("not now")

    monkeypatch.setattr(_study_dialog, "Errand", errand)
    draft, boxes = window.shown.document.draft, lambda: dialog.form.exits.boxes
    boxes()["east"].setCheckState(Qt.CheckState.Checked)
    draft.set(("exits", 0, "name"), "porch")
    settle(window, until)
    assert (list(boxes()), dialog.form.exits.ticked()) == (["porch", "east"], ["east"])
    window.player.apply(close="porch")
    until(lambda: draft.get(("events",)))
    assert "unsaved edits" in dialog.origin.text() and "1 event" in dialog.origin.text()
    dialog.go.click()
    draft.set(("groups", 0, "count"), 5)
    dialog.go.click()  # before the view has caught up
    assert [(one.groups[0].count, one.events[0].close) for one in started] == [
        (8, "porch"),
        (5, "porch"),
    ]

    draft.remove(("groups", 0))
    settle(window, until)
    assert "not ready to run" in dialog.problem.text() and not dialog.go.isEnabled()
    dialog.reject()
    complaints = []
    monkeypatch.setattr(window, "complain", complaints.append)
    window.studying.action.trigger()
    assert complaints[0].endswith("Add people or robots.") and not dialog.isVisible()
    draft.undo()
    settle(window, until)
    window.studying.action.trigger()
    assert dialog.go.isEnabled() and not dialog.problem.text()


def test_stopping_keeps_the_runs_and_closing_leaves_no_process(window, dialog, until, tmp_path):
    others = set(psutil.Process().children(recursive=True))
    dialog.form.seeds.setValue(2000)
    dialog.form.afresh.setChecked(True)
    dialog.go.click()
    until(lambda: dialog.shown.share or not dialog.busy)
    dialog.leave.click()
    until(lambda: not dialog.busy)
    kept = stamps(tmp_path / "study")
    assert kept and dialog.state.text().startswith("Stopped")
    dialog.go.click()
    until(lambda: len(stamps(tmp_path / "study")) > len(kept) or not dialog.busy)
    started = set(psutil.Process().children(recursive=True)) - others
    window.may_leave.clear()
    window.close()
    assert len(started) > 1 and not running(started)
    assert kept.items() < stamps(tmp_path / "study").items()


def test_the_form_turns_ticks_into_keys_and_names_what_is_wrong(dialog):
    form = dialog.form
    form.models.boxes["fuzzy"].setCheckState(Qt.CheckState.Checked)
    form.counts.setText("5, 10,")
    assert form.options()["vary"] == {"model": ["headway", "fuzzy"], "groups.staff.count": [5, 10]}
    form.key.setText("dt")
    assert not dialog.go.isEnabled() and "both the key and its values" in dialog.state.text()


def test_a_dropped_study_shows_its_bounds_and_saves_a_report(window, until, qtbot, tmp_path):
    times = {"<b>open": [60.0, 62.0, 70.0], "shut": [80.0, inf, "it broke"]}
    drop(window, made_up(tmp_path / "study", times))
    until(lambda: window.studying.comparison)
    view = window.studying.comparison
    assert view.table.item(1, 1).text() == "3\n1 unfinished, 1 failed"
    assert view.table.item(1, 2).text().startswith("at least 60.0")
    assert [warning.text()[:12] for warning in view.warnings] == ["1 run did no", "1 run failed"]
    view.pick(1, 3)
    assert view.message.text() == "it broke"

    plot = view.dots.widget
    qtbot.waitExposed(view)
    plot.grab()  # lays it out
    spot = plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(*view.dots.places[0, 2])))
    qtbot.mouseClick(plot.viewport(), LEFT, pos=spot)
    assert (view.table.currentRow(), view.run.currentText()) == (0, "Seed 2: 62.0 s")

    view.save_report(tmp_path / "report.html")
    until(view.save.isEnabled)
    assert "at least 60.0" in (tmp_path / "report.html").read_text("utf-8")
