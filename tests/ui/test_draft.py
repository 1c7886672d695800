import copy
import random
import sys

import numpy as np
import pytest

from swarm3d import InputError, load_scenario
from swarm3d.engine._simulation import Simulation
from swarm3d.ui._edit._draft import ChangedOnDisk, Draft
from swarm3d.worlds._examples import example_names, example_path

tomllib = pytest.importorskip("tomllib" if sys.version_info >= (3, 11) else "tomli")

HALL = """\
# The hall.

name = "Hall"
duration = 60      # enough

[world]
file = "hall.wkt"

# The front door
[[exits]]
name = "front"
box = [[0, 0, -0.5], [1, 4, 2]]
# refuge = true

# The back door
[[exits]]
name = "back"
box = [[7, 0, -0.5], [8, 4, 2]]

# Who is in
[[groups]]
name = "staff"
count = 5
exits = ["front", "back"]
speed = { mean = 1.2, sd = 0.1 }  # measured

[[groups]]
name = "guests"
count = 3
exits = ["front"]

[[events]]
time = 12
close = "front"
"""
ODD = """\
record.fps = 5 # dotted
"seed" = 3
text = '''a [[b]]
# not a comment'''
when = 1979-05-27 07:32:00
exits = [  # two
  { name = "a]#", box = [[0, 0, 0], [1, 1, 1]] },  # first
  { name = 'b', in.ner = 1, in.most = "\\"}" }
]
rows = [ [1, 2]
  , [3, 4] # late comma
  , ]
[[groups]]
  name = "x"
  [groups.params.deep]
  a = 1
[world.layers]
floor = []
[[groups]]
name = "y"
[[groups.more]]
k = 1
[safety] # last
[ groups . robot ]
radius = 1"""


@pytest.fixture
def path(tmp_path):
    (tmp_path / "hall.wkt").write_text("POLYGON ((0 0, 8 0, 8 4, 0 4, 0 0))")
    (tmp_path / "hall.toml").write_text(HALL)
    return tmp_path / "hall.toml"


@pytest.fixture
def draft(path):
    return Draft.open(path)


def test_an_edit_changes_only_its_own_characters(draft):
    draft.set(("duration",), 120.5)
    draft.set(("groups", 0, "speed", "mean"), np.float64(1.3))
    draft.set(("groups", 0, "speed", "max"), 2)
    assert draft.text == HALL.replace("60      #", "120.5   #").replace(
        "1.2, sd = 0.1 }", "1.3, sd = 0.1, max = 2 }"
    )


def test_a_deleted_table_takes_its_own_comments_and_its_references(draft):
    draft.remove(("exits", 0))
    assert "front" not in draft.text and "refuge" not in draft.text
    assert '"hall.wkt"\n\n# The back door\n[[exits]]' in draft.text
    assert draft.get(("groups", 0, "exits")) == ["back"]
    assert list(draft.problems) == [("groups", 1, "exits")]
    with pytest.raises(InputError, match=r"guests\.exits"):
        draft.scenario()
    draft.undo()
    assert (draft.text, draft.dirty, draft.undo_label) == (HALL, False, None)


def test_a_new_entry_goes_beside_its_kin(draft):
    assert draft.duplicate(("exits", 1)) == ("exits", 2)
    added = '[[exits]]\nname = "back 2"\nbox = [[7, 0, -0.5], [8, 4, 2]]\n\n'
    assert draft.text == HALL.replace("# Who", f"{added}# Who")
    assert draft.get(draft.duplicate(("exits", 2)))["name"] == "back 3"


def test_renaming_follows_references_but_never_merges_them(draft):
    draft.set(("exits", 0, "name"), "main")
    assert draft.text == HALL.replace('"front"', '"main"')
    draft.set(("exits", 0, "name"), "back")
    assert {("exits", 0, "name"), ("exits", 1, "name")} <= set(draft.problems)
    draft.set(("exits", 0, "name"), "main")
    assert draft.text == HALL.replace('"front"', '"main"')


def test_a_change_of_kind_or_model_drops_what_no_longer_applies(draft):
    draft.set(("groups", 0, "model"), "social_force")
    draft.set(("groups", 0, "params", "radius_min"), 0.2)
    draft.add("events", {"time": 1, "group": "staff", "params": {"radius_min": 0.21}})
    assert not draft.problems
    before = draft.text
    draft.set(("groups", 0, "kind"), "drone")
    assert draft.get(("groups", 0)) == {"name": "staff", "count": 5, "kind": "drone"}
    assert len(draft.get(("events",))) == 1
    draft.undo()
    assert draft.text == before


def test_steps_merge_roll_back_and_are_announced_once(draft):
    heard = []
    draft.on_change.append(lambda: heard.append(draft.revision))
    draft.set(("duration",), 60.0)
    with pytest.raises(ZeroDivisionError), draft.editing("Fail"):
        draft.set(("seed",), 4)
        draft.set(("dt",), 1 / 0)
    assert (draft.text, heard, draft.undo_label) == (HALL, [], None)
    for count in (6, 7):
        with draft.editing("Drag", merge="drag"):
            draft.set(("groups", 0, "count"), count)
            draft.set(("seed",), count)
    draft.undo()
    assert (draft.text, heard, draft.redo_label) == (HALL, [1, 2, 3], "Drag")
    draft.redo()
    assert draft.get(("seed",)) == 7


def test_every_problem_is_at_its_field(draft):
    draft.set(("dt",), 5)
    draft.set(("world",), {"builtin": "stadium", "params": {"capacity": -1}})
    draft.set(("exits", 1, "box", 0, 1), "far")
    draft.set(("groups", 0, "speed", "sd"), -1)
    draft.set(("groups", 0, "params", "nonsense"), 1)
    draft.set(("groups", 1, "count"), None)
    draft.set(("events", 0, "close"), "frnt")
    assert set(draft.problems) == {
        ("dt",),
        ("world", "params", "capacity"),
        ("exits", 1, "box"),
        ("groups", 0, "speed", "sd"),
        ("groups", 0, "params", "nonsense"),
        ("groups", 1, "count"),
        ("events", 0, "close"),
    }
    assert draft.problems["dt",] == "is 5, but must be 0.1 or less."


def test_the_engine_s_complaint_finds_its_field(draft):
    draft.set(("groups", 1, "name"), "staff. a: b")
    draft.set(("groups", 1, "region"), "attic")
    with pytest.raises(InputError) as caught:
        Simulation(draft.scenario())
    assert draft.key_of(str(caught.value)) == ("groups", 1, "region")
    assert draft.key_of("Hall: events.0.close: no.") == ("events", 0, "close")
    assert draft.key_of("exits.builtin.box: no floor.") == ("exits",)
    assert draft.key_of("out of memory") is None


@pytest.mark.parametrize("name", example_names())
def test_examples_open_untitled_and_whole(name):
    draft = Draft.open(example_path(name), untitled=True)
    assert (draft.path, draft.dirty, draft.problems) == (None, False, {})
    assert draft.scenario() == load_scenario(name)
    assert Draft.new(draft.data, comment="A copy").data == draft.data


def test_only_broken_or_newer_files_are_refused(path):
    for text in ("a = [1", "format = 99", "a = 1\na = 2"):
        path.write_text(text)
        with pytest.raises(InputError) as ours:
            Draft.open(path)
        with pytest.raises(InputError) as theirs:
            load_scenario(path)
        assert str(ours.value) == str(theirs.value)
    path.write_text("groups = 3\nworld = []\nexits = [1, {name = []}]")
    assert {("groups",), ("world",), ("exits", 0)} <= set(Draft.open(path).problems)


def test_saving_elsewhere_keeps_files_found_even_after_undo(draft, path):
    (path.parent / "seats.csv").write_text("x,y\n2,2\n3,3\n4,2\n")
    draft.set(("groups", 1, "positions"), path.parent / "seats.csv")
    draft.set(("seed",), 2)
    frozen = draft.frozen()
    draft.save(copied := path.parent / "copies" / "copy.toml")
    assert draft.get(("groups", 1, "positions")) == "../seats.csv"
    assert draft.scenario() == load_scenario(copied) and not draft.dirty
    draft.undo()
    assert draft.get(("world", "file")) == "../hall.wkt" and draft.dirty and not draft.problems
    assert (frozen().seed, path.read_text()) == (2, HALL)
    draft.redo()
    assert not draft.dirty


def test_another_program_s_change_is_not_overwritten_unasked(draft, path):
    path.write_text(HALL + "# theirs\n")
    draft.set(("seed",), 2)
    with pytest.raises(ChangedOnDisk):
        draft.save()
    assert "theirs" in path.read_text() and draft.dirty
    draft.save(overwrite=True)
    draft.save()
    assert load_scenario(path).seed == 2


def test_a_windows_file_stays_one(path):
    path.write_bytes(original := b"\xef\xbb\xbf" + HALL.replace("\n", "\r\n").encode())
    draft = Draft.open(path)
    draft.set(("groups", 0, "count"), 6)
    draft.save()
    assert path.read_bytes() == original.replace(b"count = 5", b"count = 6")


def test_a_long_list_is_not_parsed_again_at_an_edit(path):
    points = np.random.default_rng(1).uniform(-9, 9, (2000, 3)).round(3).tolist()
    path.write_text(HALL.replace("count = 5", f"positions = {points}"))
    draft = Draft.open(path)
    parsed = draft.get(("groups", 0, "positions"))
    draft.set(("groups", 0, "name"), "many")
    assert draft.get(("groups", 0, "positions")) is parsed and parsed == points
    draft.set(("groups", 0, "positions"), points[::-1])
    assert tomllib.loads(draft.text) == draft.data


def keys_in(value, key=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for part, item in items:
        yield (*key, part), value
        if isinstance(item, dict | list):
            yield from keys_in(item, (*key, part))


VALUES = [1, -2.5e-9, True, 'a"\\\n\x1b\x7f#é', [], {}, [[1, 2], [3]], {"a b": {"c": [1]}}]
VALUES += [[{"k": 1}, {"k": 2}], [[1.125, 2.125, 3.125]] * 9]


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("text", [HALL, ODD], ids=["plain", "odd"])
def test_random_edits_do_what_they_say_and_undo_to_the_byte(tmp_path, monkeypatch, text, seed):
    if seed % 3:  # without consequences, the same edit of a plain dict must give the same
        monkeypatch.setattr("swarm3d.ui._edit._draft.consequences", lambda *_: [])
    (path := tmp_path / "a.toml").write_bytes(original := text.replace("\n", "\r\n").encode())
    draft, rng = Draft.open(path), random.Random(seed)
    for _ in range(30):
        expected = copy.deepcopy(draft.data)
        key, parent = rng.choice(list(keys_in(expected)))
        value, action = rng.choice(VALUES), rng.choice(["set", "remove", "add"])
        if isinstance(parent, list) and isinstance(parent[0], dict):
            value = {"name": value}
        if action == "remove" and len(list(keys_in(expected))) > 12:
            draft.remove(key)
            del parent[key[-1]]
            if parent == [] and draft.get(key[:-1]) is None:  # the last [[table]] of its name
                del dict(keys_in(expected))[key[:-1]][key[-2]]
        elif action == "add" and isinstance(parent, list):
            draft.set((*key[:-1], len(parent)), value)
            parent.append(value)
        else:
            last = f"new {rng.randrange(9)}" if action == "add" else key[-1]
            draft.set((*key[:-1], last), value)
            parent[last] = value
        assert tomllib.loads(draft.text) == draft.data
        assert seed % 3 == 0 or draft.data == expected
        assert all(isinstance(cause, str) for cause in draft.problems.values())
    while draft.undo_label:
        draft.undo()
    draft.save()
    assert (draft.text, path.read_bytes()) == (text, original)
