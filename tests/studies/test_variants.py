import shutil
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import tomlkit

import swarm3d
from swarm3d.studies._measures import measures_of
from swarm3d.studies._parcel import Digests
from swarm3d.studies._program import program
from swarm3d.studies._values import as_document, parse_variations
from swarm3d.studies._variants import Worlds, changed, combinations, make_variant


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("1, 2.5,true", [1, 2.5, True]),
        ("design,measured", ["design", "measured"]),
        ("\"a, b\",'c,d',o'clock", ["a, b", "c,d", "o'clock"]),
        ('[],["a","b]"],[[0,1],[2,3]]', [[], ["a", "b]"], [[0, 1], [2, 3]]]),
        ("{mean=1.2,sd=0.2},1.3", [{"mean": 1.2, "sd": 0.2}, 1.3]),
    ],
)
def test_values_are_toml(typed, values):
    assert parse_variations([f"key={typed}"]) == {"key": values}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (["key"], "KEY=A,B,C"),
        (["key=1,,2"], "empty"),
        (["key=[1,2"], "Close its brackets"),
        (["key=1,000,2,000"], "1500"),
        (["key=\u201ca\u201d"], "curly"),
        (["key=1", "key=2"], "twice"),
    ],
)
def test_mistyped_values_are_refused(typed, words):
    with pytest.raises(swarm3d.InputError, match=words):
        parse_variations(typed)


def test_a_variant_is_written_as_toml_that_another_parser_reads():
    table = {
        "name": 'a "b" \\ \x7f é 😀',
        "dt": 1e-05,
        "groups": [{"p": {"a.b": [True, {}]}}],
        "z": [],
    }
    assert tomlkit.parse(as_document(table)).unwrap() == table


def variants(source, vary=None, close=()):
    make, worlds = partial(swarm3d.load_scenario, source), Worlds()
    return [make_variant(make, s, worlds) for s in combinations(make, vary or {}, close, worlds)]


def test_every_combination_is_made(drill):
    made = variants(drill, {"groups.staff.count": np.array([3, 4])}, ["*"])
    assert [v.label for v in made[:3]] == [
        f"staff.count = 3, {way}" for way in ("all open", "west closed", "east closed")
    ]
    assert [(v.scenario.groups[0].count, *(e.open for e in v.scenario.exits)) for v in made] == [
        (count, *opened)
        for count in (3, 4)
        for opened in ((True, True), (False, True), (True, False))
    ]


def test_a_worlds_own_exit_can_be_closed_either_way():
    by_key = variants("building", {"exits.west.open": [True, False]})
    by_name = variants("building", close=["west"])
    assert [v.scenario for v in by_key] == [v.scenario for v in by_name]
    assert [(event.time, event.close) for event in by_key[1].scenario.events] == [(0, "west")]
    with pytest.raises(swarm3d.InputError, match="Did you mean 'west'"):
        variants("building", {"exits.wets.open": [True, False]})


@pytest.mark.parametrize("name", ["building", "fire", "delivery", "herd"])
def test_a_scenario_in_memory_varies_as_its_file_does(name):
    one, other = (
        changed(swarm3d.load_scenario(name), {"dt": 0.02}),
        swarm3d.load_scenario(name, {"dt": 0.02}),
    )
    assert one.model_dump() == other.model_dump()


def test_a_digest_follows_the_content_and_not_the_place(drill, tmp_path):
    def digest(path, **changes):
        return Digests().of(swarm3d.load_scenario(path, changes))

    moved = shutil.copytree(drill.parent, tmp_path / "moved") / drill.name
    assert digest(moved, seed=5, name="Other") == digest(drill) != digest(drill, duration=61)
    assert digest(drill, **{"record.fps": 10.0}) == digest(drill)
    (moved.parent / "hall.wkt").write_text("POLYGON ((0 0, 12 0, 12 5, 0 5, 0 0))")
    assert digest(moved) != digest(drill)


def test_a_digest_follows_the_users_own_code(drill):
    def digest(strength):
        def push(distances):
            return strength / distances

        return Digests().of(swarm3d.load_scenario(drill, {"groups.0.params": {"force": push}}))

    assert digest(1.0) == digest(1.0) != digest(2.0)


def test_a_missing_extra_is_named(drill, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(swarm3d.InputError, match=r"swarm3d\[cluster\]"):
        swarm3d.sweep(drill, tmp_path / "out", seeds=1, scheduler="tcp://127.0.0.1:1")


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({"exits.west.open": False}, ["nothing more closed", "east closed"]),
        (
            {"events": [{"time": 2, "close": "west"}, {"time": 9.5, "open": "west"}]},
            ["nothing more closed", "west closed until 9.5 s", "east closed"],
        ),
    ],
)
def test_a_label_allows_for_what_the_scenario_closes_and_opens(drill, changes, labels):
    make, worlds = partial(changed, swarm3d.load_scenario(drill, changes)), Worlds()
    settings = combinations(make, {}, ["*"], worlds)
    assert [make_variant(make, each, worlds).label for each in settings] == labels


def test_the_programs_digest_covers_the_helpers_of_the_kernels(monkeypatch):
    read, real = set(), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read.add(path.name) or real(path))
    program.__wrapped__()
    assert {"_simulation.py", "_simd.py", "_vectors.py"} <= read


def test_a_fault_of_the_scenario_is_not_blamed_on_a_variant(drill):
    with pytest.raises(swarm3d.InputError, match=r"^with dt = -1: "):
        variants(drill, {"dt": [-1]})
    drill.write_text("```toml")
    with pytest.raises(swarm3d.InputError, match=r"^\S*hall\.toml: this is not valid TOML"):
        variants(drill, {"dt": [0.04]})


@pytest.mark.parametrize(
    ("name", "measure"),
    [("crossing", "evacuation_s"), ("vortex", "milling"), ("delivery", "at_goal")],
)
def test_a_sweep_is_about_what_its_scenario_is_for(name, measure):
    assert measures_of(swarm3d.load_scenario(name))[0] == measure
