import json
import os
import shutil
import signal
import subprocess

import numpy as np
import psutil
import pytest
from scenes import COMMAND
from scipy import stats
from sweeps import rows_of, running, stamps, wait_until, write_drill

import swarm3d
from swarm3d.models._table import MODELS
from swarm3d.studies._folder import holding
from swarm3d.studies._wording import describe

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")
VARY = {"exits.west.open": [True, False]}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    drill = write_drill(tmp_path_factory.mktemp("swept") / "drill")
    out = drill.parent / "out"
    return drill, swarm3d.sweep(drill, out, seeds=3, vary=VARY, workers=1, trajectories=True)


@pytest.fixture
def again(swept, tmp_path):
    """A copy of the drill and its sweep."""
    folder = shutil.copytree(swept[0].parent, tmp_path / "copy")
    return folder / "hall.toml", folder / "out"


def test_each_row_is_what_run_gives(swept, tmp_path):
    drill, sweep = swept
    rows = rows_of(sweep.path / "runs.csv")
    assert [(row["variant"], row["seed"]) for row in rows] == [
        (f"west {state}", seed) for state in ("open", "closed") for seed in "123"
    ]
    for k, row in enumerate(rows):
        changes = {"seed": int(row["seed"]), "exits.west.open": k < 3}
        run = swarm3d.run(swarm3d.load_scenario(drill, changes), tmp_path / str(k))
        assert float(row["evacuation_s"]) == run.summary["evacuation_s"]
        assert float(row["out_50_s"]) == np.sort(run.departures.times)[3]
        assert int(row["exit:west"]) == run.summary["exits"]["west"]
    kept = swarm3d.open_run(sweep.path / row["folder"] / "seed-3")
    assert kept.to_dataframe().equals(run.to_dataframe())
    saved = swarm3d.load_scenario(sweep.path / row["folder"] / "scenario.toml", {"seed": 3})
    assert saved.model_dump() == run.scenario.model_dump()
    assert sweep.scenario("west closed", 3).model_dump() == run.scenario.model_dump()


def test_the_statistics_are_those_of_the_table(swept):
    sweep = swarm3d.open_sweep(swept[1].path)
    assert json.loads((sweep.path / "statistics.json").read_bytes()) == sweep.statistics
    opened, closed = sweep.to_dataframe()["evacuation_s"].to_numpy().reshape(2, 3)
    change = sweep.statistics["variants"][1]["evacuation_s"]["difference"]
    expected = stats.ttest_rel(closed, opened).confidence_interval()
    assert (change["low"], change["high"]) == pytest.approx(tuple(expected))


def test_more_seeds_and_values_extend_it_and_a_damaged_run_is_made_again(again, swept):
    drill, out = again
    before = stamps(out)
    damaged = min(before)
    damaged.write_bytes(damaged.read_bytes()[:50])
    vary = VARY | {"groups.0.count": [8, 2]}
    table = swarm3d.sweep(drill, out, seeds=4, vary=vary, workers=1).to_dataframe()
    after = stamps(out)
    assert len(after) == 16 and [path for path in before if before[path] != after[path]] == [
        damaged
    ]
    earlier = table[(table["agents"] == 8) & (table["seed"] < 4)]["evacuation_s"]
    assert earlier.tolist() == swept[1].to_dataframe()["evacuation_s"].tolist()

    fewer = swarm3d.sweep(drill, out, seeds=3, vary=VARY)
    assert stamps(out) == after
    assert "leave out 10 earlier runs" in fewer.statistics["warnings"][-1]


@pytest.mark.parametrize("vary", [VARY, {"dt": [0.04]}])
@pytest.mark.parametrize(
    ("file", "old", "new"), [("hall.toml", "= 8", "= 9"), ("hall.wkt", "12", "13")]
)
def test_a_changed_scenario_or_building_is_refused(again, file, old, new, vary):
    drill, out = again
    before, table = stamps(out), (out / "runs.csv").read_bytes()
    (drill.parent / file).write_text((drill.parent / file).read_text().replace(old, new))
    with pytest.raises(swarm3d.InputError, match=r"has changed.*--force"):
        swarm3d.sweep(drill, out, seeds=3, vary=vary)
    assert (stamps(out), (out / "runs.csv").read_bytes()) == (before, table)


def test_a_variant_that_cannot_start_stops_all_before_any_run_is_made_or_deleted(again):
    drill, out = again
    before = stamps(out)
    vary = {"exits.east.box": [[[10, 0, -1], [12, 4, 1]], [[50, 0, -1], [51, 4, 1]]]}
    with pytest.raises(swarm3d.InputError, match=r"with exits.east.box = \[\[50.*no floor"):
        swarm3d.sweep(drill, out, seeds=2, vary=vary, workers=1, force=True)
    assert stamps(out) == before


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"vary": {"groups.staff.cont": [1, 2]}}, "Did you mean 'count'"),
        ({"vary": {"model": ["headway", "fuzy"]}}, "Did you mean 'fuzzy'"),
        ({"vary": {"duration": [60, 60.0]}}, "are the same scenario"),
        ({"vary": {"count": [1, 2]}}, r"groups\.NAME\.count"),
        ({"vary": {"seed": [1, 2]}}, "cannot be varied"),
        ({"vary": {"preset": "design"}}, "as a list"),
        ({"close": "north"}, "no exit, door or area 'north'"),
        ({"precision": "0"}, "0.5 or 2%"),
        ({"seeds": 0}, "--seeds"),
        ({"scheduler": " "}, "is empty"),
    ],
)
def test_bad_input_writes_nothing(drill, tmp_path, options, words):
    with pytest.raises(swarm3d.InputError, match=words):
        swarm3d.sweep(drill, tmp_path / "out", **{"seeds": 2} | options)
    assert not (tmp_path / "out").exists()


def test_a_folder_in_use_or_of_other_work_is_left_alone(drill, tmp_path):
    with holding(tmp_path / "out"), pytest.raises(swarm3d.InputError, match="another sweep"):
        swarm3d.sweep(drill, tmp_path / "out", seeds=1, force=True)
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(swarm3d.InputError, match="but no sweep"):
        swarm3d.sweep(drill, tmp_path, seeds=1, force=True)
    assert (tmp_path / "runs.csv").read_text() == "mine"


class Frail:
    """Walks along the route, unless it is told to fail, or to die once."""

    def __init__(self, fails=False, dies=""):
        self.fails, self.dies = fails, dies

    def velocities(self, walkers):
        if self.fails and walkers.time > 1:
            raise ZeroDivisionError("=on purpose")
        if self.dies and walkers.time > 1 and os.path.exists(self.dies):  # noqa: PTH110
            os.remove(self.dies)  # noqa: PTH107
            psutil.Process().kill()
        return walkers.directions * walkers.free_speeds[:, None]


def test_a_failing_run_and_a_killed_worker_do_not_sink_the_rest(drill, tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "frail", None)
    swarm3d.register_model("frail", Frail)
    (fuse := tmp_path / "fuse").touch()
    scenario = swarm3d.load_scenario(drill, {"groups.0.model": "frail"})
    vary = {"groups.0.params": [{}, {"fails": True}, {"dies": str(fuse)}]}
    before = psutil.Process().children()
    sweep = swarm3d.sweep(scenario, tmp_path / "out", seeds=2, vary=vary, workers=1)
    assert psutil.Process().children() == before and not fuse.exists()
    table = sweep.to_dataframe()
    assert table["status"].tolist() == ["complete"] * 2 + ["failed"] * 2 + ["complete"] * 2
    assert table["evacuation_s"][:2].tolist() == table["evacuation_s"][4:].tolist()
    assert table["problem"][2].startswith("ZeroDivisionError: =on purpose (in velocities, line")
    assert sweep.statistics["warnings"][0].startswith("2 runs failed.")


@posix
def test_the_command_resumes_after_ctrl_c_and_after_being_killed(drill, tmp_path, swept):
    out = tmp_path / "out"
    words = ["sweep", drill, "--seeds", 20, "--vary", "exits.west.open=true,false", "--out", out]
    words = [*COMMAND, *map(str, words), "--workers", "1"]
    kept = {}
    for stop, status in ((signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)):
        with subprocess.Popen(
            words, stderr=subprocess.PIPE, text=True, start_new_session=True
        ) as sweep:
            wait_until(lambda kept=kept: len(stamps(out)) > len(kept) + 2 or sweep.poll())
            workers = psutil.Process(sweep.pid).children()
            os.killpg(sweep.pid, stop)  # as a terminal does
            said = sweep.communicate()[1]
        assert sweep.returncode == status and "Traceback" not in said and workers
        wait_until(lambda workers=workers: not running(workers), 30)
        assert kept.items() <= stamps(out).items()
        kept = stamps(out)
        assert "not complete" in swarm3d.open_sweep(out).statistics["warnings"][0]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0 and "west closed" in done.stdout, done.stderr
    assert kept.items() < stamps(out).items()
    rows = rows_of(out / "runs.csv")
    assert len(rows) == 40 and rows[:3] + rows[20:23] == rows_of(swept[1].path / "runs.csv")


def test_seeds_are_added_until_the_precision_or_the_limit(drill, tmp_path):
    out = tmp_path / "out"
    reached = swarm3d.sweep(drill, out, seeds=2, precision="7%", workers=1)
    times = reached.to_dataframe()["evacuation_s"]

    def width(values):
        return stats.sem(values) * stats.t.ppf(0.975, len(values) - 1) / values.mean()

    assert width(times) <= 0.07 < width(times[:10]) and reached.statistics["precision"]["reached"]
    words = ["sweep", drill, "--seeds", 2, "--out", out, "--precision", "0.001", "--max-seeds", 12]
    done = subprocess.run(
        [*COMMAND, *map(str, words), "--json", "--workers=1"], capture_output=True, text=True
    )
    figures = json.loads(done.stdout)
    assert (done.returncode, figures["seeds"], figures["precision"]["reached"]) == (1, 12, False)


def test_robots_are_compared_by_their_arrival(tmp_path):
    (path := tmp_path / "flight.toml").write_text(
        """
        duration = 12
        end_at_rest = true
        world = { builtin = "open" }
        goals = [{ name = "pad", position = [6.5, 0, 2], radius = 0.5, sink = true }]
        groups = [{ name = "one", kind = "drone", positions = [[0, 0, 2]], goals = ["pad"] }]
        """
    )
    vary = {"goals.pad.sink": [True, False], "groups.one.max_speed": [1.0, 0.25]}
    sweep = swarm3d.sweep(path, tmp_path / "out", seeds=2, vary=vary, workers=1)
    figures = sweep.statistics
    assert sweep.to_dataframe()["status"].tolist()[::2][:3] == ["complete", "time_limit", "at_rest"]
    assert describe(sweep._results, [], 200).count("does not apply") == 2
    quick, slow = (variant[figures["measure"]] for variant in figures["variants"][:2])
    assert quick["mean"]["value"] == pytest.approx(6, abs=0.6)
    assert (slow["unfinished"], slow["mean"]["value"], slow["mean"]["at_least"]) == (2, None, 12)
