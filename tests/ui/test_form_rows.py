"""What the forms offer, found by using every control of their rows, with no window."""

import copy
import random
from typing import Any, get_args

import pytest
from pydantic import BaseModel

from swarm3d import InputError
from swarm3d.models._table import MODELS
from swarm3d.scenario._schema import Scenario
from swarm3d.ui._edit._draft import Draft
from swarm3d.ui._edit._draft_problems import problems_in
from swarm3d.ui._edit._field_text import shown_value, typed_value
from swarm3d.ui._edit._form_items import SECTIONS, item_rows
from swarm3d.ui._edit._form_words import unit_in
from swarm3d.ui._edit._tree_rows import nodes_of
from swarm3d.worlds._catalogue import WORLDS

BOX = [[0, 0, 0], [2, 2, 2]]
WORLD = {"exits": [], "places": ["seats"], "regions": ["hall"]}
EVERYTHING = {
    "world": {"builtin": "open"},
    "exits": [{"name": "way", "box": BOX}],
    "goals": [{"name": "pad", "position": [1, 1, 1]}, {"name": "bin", "position": [1, 2, 1]}],
    "obstacles": [{"box": BOX}],
    "walls": [{"points": BOX}],
    "doors": [{"name": "door", "box": BOX}],
    "areas": [{"name": "area", "box": BOX}],
    "lines": [{"name": "line", "points": BOX}],
    "groups": [
        {"name": "people", "count": 2, "exits": ["way"]},
        {"name": "drones", "kind": "drone", "count": 2},
        {"name": "rovers", "kind": "ground_robot", "count": 2},
    ],
    "events": [{"time": 1, "close": "door"}],
}


def leaves(model, path=()):
    """Read off pydantic directly, so that what the forms overlook is still listed."""

    def tables(annotation):
        if (
            not get_args(annotation)
            and isinstance(annotation, type)
            and issubclass(annotation, BaseModel)
        ):
            return [annotation]
        return [table for argument in get_args(annotation) for table in tables(argument)]

    for name, info in model.model_fields.items():
        inner = tables(info.annotation)
        for table in inner:
            yield from leaves(table, (*path, name))
        if not inner and info.annotation not in (dict[str, Any], dict[str, Any] | None):
            yield (*path, name)


def names(key):
    return tuple(part for part in key if isinstance(part, str))


def items_of(data):
    return [node.key for node in nodes_of(data, "") if not (node.key[1:] == () and not node.icon)]


def edited_keys(rows):
    for row in rows:
        assert row.help and row.typed != "any", f"{row.key} has no editor of its own"
        if row.editor not in ("heading", "note"):
            yield from map(names, (row.key, *row.covers))


@pytest.fixture(scope="module")
def explored(tmp_path_factory):
    """Every choice is tried once, from wherever it first shows."""
    folder = tmp_path_factory.mktemp("files")
    files = {"file": "plan.dxf", "positions": "seats.csv", "urdf": "body.urdf"}
    for file in files.values():
        (folder / file).write_text("x,y\n1,2\n")
    start = Draft.new(EVERYTHING)
    waiting = [(start.text, item) for item in items_of(start.data)]
    tried, reached, faults = set(), set(), {}
    while waiting:
        text, item = waiting.pop(0)
        draft = Draft(text, folder / "a.toml", untitled=True)
        rows = item_rows(draft.data, item, WORLD)
        reached |= set(edited_keys(rows))
        for row in rows:
            for option in row.options:
                choice = (*item, *names(row.key[len(item) :]), row.editor, option.label)
                if option.on or choice in tried:
                    continue
                tried.add(choice)
                changes = dict(option.changes)
                if option.file:
                    changes[option.file[0]] = files[option.file[0][-1]]
                with draft.editing("Try"):
                    for key, value in changes.items():
                        draft.set(key, value)
                if draft.problems:
                    faults[choice] = draft.problems
                else:
                    waiting.append((draft.text, item))
                draft.undo()
    return reached, faults


def test_every_key_of_the_schema_has_an_editor(explored):
    assert set(SECTIONS) <= set(EVERYTHING)
    assert set(leaves(Scenario)) - explored[0] == set()


def test_a_choice_starts_from_values_that_are_valid(explored):
    # Only rules over two keys, which are met one key at a time, may be broken.
    rules = {"route", "fitness", "hazards", "predators", "prey", "park", "sink"}
    assert {key: why for key, why in explored[1].items() if key[-3] not in rules} == {}


@pytest.mark.parametrize("name", [*MODELS, *WORLDS])
def test_every_parameter_has_an_editor_and_a_description(name):
    if name in MODELS:
        model, item = MODELS[name].params, ("groups", 0)
        data = {"groups": [{"kind": MODELS[name].kinds[0], "model": name}]}
    else:
        model, item, data = WORLDS[name][0], ("world",), {"world": {"builtin": name}}
    rows = item_rows(EVERYTHING | data, item, WORLD)
    assert set(leaves(model, (item[0], "params"))) <= set(edited_keys(rows))
    assert all(info.description for info in model.model_fields.values())


def test_every_key_is_described():
    tables = [*SECTIONS.values(), *(info.annotation for info in Scenario.model_fields.values())]
    fields = [field for table in tables for field in getattr(table, "model_fields", {}).items()]
    assert [name for name, info in fields if name != "name" and not info.description] == []


def test_the_order_of_goals_shows_and_a_repeated_one_is_kept():
    def goal_rows(goals):
        data = EVERYTHING | {"groups": [{"kind": "drone", "goals": goals}]}
        return [row for row in item_rows(data, ("groups", 0), WORLD) if "goals" in row.key]

    ticks = goal_rows(["bin", "pad"])[1].options
    assert [option.label for option in ticks] == ["pad  (2)", "bin  (1)"]
    assert [row.value for row in goal_rows(["bin", "pad", "bin"])[1:4]] == ["bin", "pad", "bin"]


def test_no_file_is_too_faulty_to_show(tmp_path):
    rng = random.Random(1)
    junk = [1, -0.5, 10**400, float("nan"), True, "", "x", [], [1], ["a", 2], [[1]], {}, {"a": []}]
    junk += [[{}], [[1, 2, 3], "a"], {"mean": "a", "min": 1}, {"urdf": "\0"}, [[1, 2, 3]] * 30]
    keys = sorted({*leaves(Scenario), ("groups", "params", "preset"), ("events", "params", "a")})
    for _ in range(200):
        data = copy.deepcopy(EVERYTHING)
        path = rng.choice(keys)
        for _ in range(2):
            *parents, last = path[: rng.randint(1, len(path) + 1)]
            table = data
            for part in parents:
                table = table.setdefault(part, {}) if isinstance(table, dict) else {}
                table = rng.choice(table) if isinstance(table, list) and table else table
            if isinstance(table, dict):
                table[last] = copy.deepcopy(rng.choice(junk))
            path = rng.choice([key for key in keys if key[0] == path[0]])
        assert all(problems_in(data, tmp_path / "a.toml").values())
        for item in items_of(data):
            if item[:1] == path[:1] or not item:
                rows = item_rows(data, item, WORLD)
                assert len({(row.key, row.editor, row.depth) for row in rows}) == len(rows) > 0


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("number", " 1,5 ", 1.5),
        ("number", "0,125", 0.125),
        ("number", "1.200", 1.2),
        ("number", "\u2212 2 , 5 m/s", -2.5),
        ("number", "1\u202f200,5", 1200.5),
        ("number", "1.200,5", 1200.5),
        ("number", "1,200.5", 1200.5),
        ("number", "2,5e-3", 0.0025),
        ("whole", "60,000", 60000),
        ("whole", "9007199254740993", 2**53 + 1),
        ("wholes", "2,3; 4", [2, 3, 4]),
        ("wholes", "3", 3),
        ("words", 'Door*, "a, b",', ["Door*", "a, b"]),
        ("any", "2,5", 2.5),
        ("text", "  ", None),
    ],
)
def test_typed_values_are_understood_and_shown_again(kind, text, value):
    assert typed_value(kind, text, "m/s") == value
    assert typed_value(kind, shown_value(kind, value)) == value


@pytest.mark.parametrize(
    "text", ["1,200", "1 5", "nan", "inf", "1e999", "1,2,3", "5 cm", "1_0", "-"]
)
def test_a_number_that_could_be_misread_is_refused(text):
    with pytest.raises(InputError):
        typed_value("number", text, "m")


@pytest.mark.parametrize("text", ["1.000", "2,5"])
def test_so_is_such_a_count(text):
    with pytest.raises(InputError):
        typed_value("whole", text)


def test_units_come_from_descriptions():
    units = {
        "Time stuck before pressing on, s; 0 for never": "s",
        "Clear width of a flight, in m.": "m",
        "Against sliding, kg/(m s)": "kg/(m s)",
        "Drones: degrees": "°",
        "People a second": "/s",
        "Of that push, in robot radii": "",
    }
    assert {text: unit_in(text) for text in units} == units
