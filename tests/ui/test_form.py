import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QAction, QWheelEvent
from PyQt6.QtWidgets import QApplication, QFileDialog

from swarm3d.models._table import MODELS
from swarm3d.ui._edit._draft import Draft
from swarm3d.ui._edit._form import ModelForm, PropertyForm
from swarm3d.ui._theme import apply_theme
from swarm3d.worlds._examples import example_path

STAFF, VISITORS = ("groups", 0), ("groups", 1)
CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def draft():
    return Draft.open(example_path("fire"), untitled=True)


@pytest.fixture
def form(until, qtbot, qapp, draft):
    apply_theme(qapp)
    qtbot.addWidget(form := PropertyForm())
    form.resize(290, 500)
    form.show_item(draft, STAFF)
    form.show()
    form.activateWindow()
    until(form.isActiveWindow)
    return form


def field(form, label):
    return next(each for each in form.sheet.fields.values() if each.row.label == label)


@pytest.fixture
def type_in(qtbot):
    def type_in(line, text, *, enter=True):
        line.setFocus()
        line.selectAll()
        qtbot.keyClick(line, Qt.Key.Key_Backspace)
        qtbot.keyClicks(line, text)
        if enter:
            qtbot.keyClick(line, Qt.Key.Key_Return)

    return type_in


def choose(form, label, text):
    menu = field(form, label).editor.menu
    index = [menu.itemText(k) for k in range(menu.count())].index(text)
    menu.setCurrentIndex(index)
    menu.activated.emit(index)


def test_a_typed_value_is_one_step_and_a_wrong_one_is_explained_under_it(form, draft, type_in):
    mean = field(form, "Mean")
    type_in(mean.editor.line, " 50,5 s")
    assert draft.get((*STAFF, "pre_movement", "mean")) == 50.5
    assert draft.undo_label == "Change mean"
    type_in(mean.editor.line, "soon")
    assert "'soon' is not a number" in mean.error.text() and draft.revision == 1
    type_in(mean.editor.line, "-3")
    assert mean.error.isVisible() and mean.error.text() == "It is -3, but must be 0 or more."
    draft.undo()
    assert (mean.editor.line.text(), mean.error.isVisible()) == ("50.5", False)


def test_a_default_is_a_placeholder_with_a_way_back(form, draft, type_in):
    before = draft.text
    form.sheet.folds["Headway parameters"].click()
    capacity = field(form, "Capacity")
    assert capacity.editor.line.placeholderText() == "1.3"  # SFPE's, by the design preset
    assert not capacity.clear.isVisible()
    type_in(capacity.editor.line, "1.1")
    assert draft.get((*STAFF, "params")) == {"capacity": 1.1}
    capacity.clear.click()
    assert draft.text == before


def test_what_is_being_typed_outlasts_other_edits_and_goes_to_its_own_item(form, draft, type_in):
    line = field(form, "Count").editor.line
    type_in(line, "12", enter=False)
    draft.set((*STAFF, "kind"), "drone")
    assert (line.hasFocus(), line.text()) == (True, "12")
    form.show_item(draft, VISITORS)
    assert [group["count"] for group in draft.data["groups"]] == [12, 24]
    form.show_item(draft, STAFF)
    type_in(field(form, "Count").editor.line, "99", enter=False)
    draft.remove(STAFF)
    form.commit()
    assert [group["count"] for group in draft.data["groups"]] == [24]


def test_the_window_s_shortcuts_see_what_was_typed(form, draft, type_in, qtbot):
    saved = []
    for keys, action in (("Ctrl+S", lambda: saved.append(draft.text)), ("Ctrl+Z", draft.undo)):
        form.addAction(shortcut := QAction(form))
        shortcut.setShortcut(keys)
        shortcut.triggered.connect(lambda _, action=action: action())
    type_in(line := field(form, "Count").editor.line, "77", enter=False)
    qtbot.keyClick(line, Qt.Key.Key_S, CONTROL)
    assert "count = 77" in saved[0]
    qtbot.keyClick(line, Qt.Key.Key_Z, CONTROL)
    assert (line.text(), draft.dirty) == ("260", False)


def test_the_wheel_changes_nothing(form, draft):
    menu, none = field(form, "Kind").editor.menu, Qt.KeyboardModifier.NoModifier
    menu.setFocus()
    at, phase, button = QPointF(5, 5), Qt.ScrollPhase.NoScrollPhase, Qt.MouseButton.NoButton
    QApplication.sendEvent(
        menu, QWheelEvent(at, at, QPoint(), QPoint(0, -120), button, none, phase, False)
    )
    assert (menu.currentText(), draft.dirty) == ("People", False)


def test_exits_are_ticked_and_none_left_is_a_problem(form, draft):
    form.world_exits = ["main", "R&D"]
    form.show_item(draft, VISITORS)
    ticks = next(f for f in form.sheet.fields.values() if f.row.editor == "checklist").editor.ticks
    assert [(tick.text(), tick.isChecked()) for tick in ticks] == [("main", True), ("R&&D", False)]
    ticks[0].click()
    assert list(draft.problems) == [(*VISITORS, "exits")]
    ticks[1].click()
    assert draft.scenario().groups[1].exits == ["R&D"]


def test_a_file_is_asked_for_and_cancelling_changes_nothing(form, draft, monkeypatch, tmp_path):
    (plan := tmp_path / "plan.wkt").write_text("POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))")
    answers = iter(["", str(plan)])
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (next(answers), ""))
    form.show_item(draft, ("world",))
    choose(form, "Source", "A file")
    assert (field(form, "Source").editor.menu.currentText(), draft.dirty) == ("Bundled", False)
    choose(form, "Source", "A file")
    draft.save(tmp_path / "a.toml")
    assert draft.data["world"] == {"file": "plan.wkt"}


def test_problems_unfold_their_field_or_go_on_top(form, draft):
    draft.set((*STAFF, "arrivals"), {"rate": 0})
    assert field(form, "Rate").error.isVisible()
    form.show_problems({(*STAFF, "place"): "fire: groups.staff.place: <b>: no.", STAFF: "stuck."})
    assert (field(form, "Place").error.text(), form.sheet.error.text()) == ("<b>: no.", "Stuck.")


def test_a_form_that_is_off_can_be_read_but_not_changed(form, draft, type_in):
    form.setEnabled(False)
    form.sheet.folds["More"].click()
    type_in(field(form, "Family size").editor.line, "3")
    field(form, "Count").clear.click()
    assert not draft.dirty


def test_long_names_and_every_model_fit_the_dock(form, draft, qapp):
    draft.add("exits", {"name": "W" * 90, "box": [[0, 0, 0], [1e8, 1, 1]], "W" * 90: 1})
    draft.set((*STAFF, "exits"), ["W" * 91])
    for name, entry in MODELS.items():
        draft.set((*STAFF, "kind"), entry.kinds[0])
        draft.set((*STAFF, "model"), name)
        for key in (STAFF, ("exits", 0)) if name == "headway" else (STAFF,):
            form.show_item(draft, key)
            for fold in list(form.sheet.folds.values()):
                fold.click()
            qapp.processEvents()
            assert form.area.widget().width() <= form.area.viewport().width() <= 290


def test_a_bare_table_of_parameters_reports_each_edit(display, qtbot, type_in):
    qtbot.addWidget(form := ModelForm())
    model, heard = MODELS["cellular"].params, []
    form.edited.connect(lambda *edit: heard.append(edit))
    form.show_model(model, model(look=5).model_dump())
    form.show()
    form.show_error("exchange", "groups.a.params.exchange: is too high.")
    assert field(form, "Exchange").error.text() == "It is too high."
    type_in(field(form, "Exchange").editor.line, "0,25")
    field(form, "Look").clear.click()
    choose(form, "Rules", "Multi agent")
    assert heard == [("exchange", 0.25), ("look", 8), ("rules", "multi_agent")]
    assert not field(form, "Exchange").error.isVisible()
