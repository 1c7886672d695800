import pytest
from PyQt6.QtCore import Qt

from swarm3d.ui._edit._draft import Draft
from swarm3d.ui._edit._tree import SceneTree
from swarm3d.worlds._examples import example_path


@pytest.fixture
def draft():
    return Draft.open(example_path("fire"), untitled=True)


@pytest.fixture
def tree(display, qtbot, draft):
    qtbot.addWidget(tree := SceneTree())
    tree.show_draft(draft)
    tree.resize(290, 500)
    tree.show()
    tree.heard = []
    for name in ("chosen", "activated", "add_asked", "remove_asked", "duplicate_asked"):
        getattr(tree, name).connect(lambda value, name=name: tree.heard.append((name, value)))
    return tree


def test_rows_follow_the_draft_and_empty_sections_stay_out(tree, draft):
    assert tree.items["events", 1].text(0) == "120 s: close west"
    assert tree.items["areas", 0].text(0) == "west corridor · 8 \u00d7 2 m"
    assert ("goals",) not in tree.items and ("exits",) in tree.items
    draft.set(("groups", 0, "count"), 1200)
    draft.add("goals", {"name": "pad", "position": [0, 0, 1]})
    assert tree.items["groups", 0].text(0) == "staff · 1,200 people"
    assert tree.items["goals",].text(0) == "Goals (1)"
    tree.show_draft(None)
    assert (tree.items, draft.on_change) == ({}, [])


def test_the_mouse_chooses_and_asks_but_the_program_s_choice_is_silent(tree, draft, qtbot):
    tree.select(("lines", 0))
    draft.add("doors", {"name": "door"})
    assert tree.view.selectedItems() == [tree.items["lines", 0]] and tree.heard == []
    at, left = tree.view.visualItemRect(tree.items["groups", 1]).center(), Qt.MouseButton.LeftButton
    qtbot.mouseClick(tree.view.viewport(), left, pos=at)
    qtbot.mouseDClick(tree.view.viewport(), left, pos=at)
    qtbot.mouseClick(tree.duplicate, left)
    qtbot.mouseClick(tree.view.itemWidget(tree.items["exits",], 1), left)
    next(a for a in tree.menu_for(("events", 0)).actions() if a.text() == "Delete").trigger()
    assert tree.heard == [
        ("chosen", ("groups", 1)),
        ("activated", ("groups", 1)),
        ("duplicate_asked", ("groups", 1)),
        ("add_asked", "exits"),
        ("remove_asked", ("events", 0)),
    ]


def test_a_problem_marks_its_row_in_plain_text(tree, draft):
    draft.set(("groups", 1, "profile"), "<b>")
    tree.show_problems({("lines", 0): "lies off the floor."})
    marked = [key for key, item in tree.items.items() if not item.icon(1).isNull()]
    assert marked == [("groups", 1), ("lines", 0)]
    assert "&lt;b&gt;" in tree.items["groups", 1].toolTip(1)
