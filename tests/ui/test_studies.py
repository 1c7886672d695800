from math import inf

import psutil
import pytest
from PyQt6.QtCore import QPointF, Qt
from sweeps import made_up, rows_of, running, stamps, write_drill
from windows import LEFT, drop


@pytest.fixture
def dialog(window, until, tmp_path):
    window.open(str(write_drill(tmp_path / "drill")))
    until(window.studying.action.isEnabled)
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
