import json
import os
import signal
import subprocess
import sys
import time

import pytest
from scenes import COMMAND, command, mesh_world, two_floors

import swarm3d

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and file size limits")

DRILL = """
[world]
file = "hall.wkt"
[[exits]]
name = "[bold]east"
box = [[59, 0, -1], [60, 6, 1]]
[[groups]]
name = "staff"
count = 30
"""
ENDLESS = ["--set", "groups.0.speed=0.05", "--set", "dt=0.002", "--set", "record.fps=50"]


@pytest.fixture
def drill(tmp_path):
    (tmp_path / "hall.wkt").write_text("POLYGON ((0 0, 60 0, 60 6, 0 6, 0 0))")
    (tmp_path / "drill.toml").write_text(DRILL)
    return tmp_path / "drill.toml"


def test_run_and_export(drill, tmp_path):
    done = command("run", drill, "--out", tmp_path / "run", "--seed", 7, "--set", "duration=5")
    assert done.returncode == 0, done.stderr
    for words in ("time limit", "no evacuation time", "of 'staff' near [", "[bold]east"):
        assert words in done.stdout
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["seed"] == 7
    done = command("export", tmp_path / "run", "--format", "csv", "--out", tmp_path / "a.csv")
    assert done.returncode == 0 and (tmp_path / "a.csv").read_text().startswith("id,group,t,")


@pytest.mark.parametrize(
    ("change", "words"),
    [("world.file=gone.obj", "gone.obj"), ("groups.0.count=99999", "fit"), ("sed=1", "'seed'")],
)
def test_bad_input_is_one_line_and_writes_nothing(drill, tmp_path, change, words):
    done = command("run", drill, "--out", tmp_path / "run", "--set", change)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "drill.toml" in done.stderr.splitlines()[-1] and words in done.stderr.splitlines()[-1]
    assert not (tmp_path / "run").exists()


def test_inspect(tmp_path):
    facts = json.loads(
        command("inspect", mesh_world(tmp_path, *two_floors())["file"], "--json").stdout
    )
    assert facts["bounds"] == [[-4, 0, 0], [18, 6, 2.72]]
    assert (facts["units"], facts["up"], facts["storeys"]) == ("m", "z", [0, 2.72])
    assert facts["triangles"] == 2 + 12 + 2 + 15 * 12


def test_an_example_is_written_out_but_never_over_a_file(tmp_path):
    assert {"building", "stadium"} <= {
        row.split()[0] for row in command("examples").stdout.splitlines()
    }
    assert command("examples", "building", "--out", tmp_path / "mine.toml").returncode == 0
    assert swarm3d.load_scenario(tmp_path / "mine.toml").world.builtin == "building"
    (tmp_path / "mine.toml").write_text("edited")
    assert command("examples", "building", "--out", tmp_path / "mine.toml").returncode == 2
    assert (tmp_path / "mine.toml").read_text() == "edited"


def test_a_bundled_world_is_saved_as_a_mesh(tmp_path):
    import trimesh

    assert command("world", "building", "--out", tmp_path / "office.ply").returncode == 0
    assert 4 * 2.7 < trimesh.load(tmp_path / "office.ply").extents[2] < 25


def test_help_imports_nothing_heavy():
    code = "import sys, swarm3d.cli._main; print({'numpy', 'numba', 'PyQt6'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def assert_interrupted(folder):
    run = swarm3d.open_run(folder)
    assert json.loads((folder / "summary.json").read_text())["status"] == "interrupted"
    assert (run.summary["status"], run.summary["evacuation_s"]) == ("interrupted", None)
    assert run.summary["left"] + run.summary["remaining"] == 30
    assert len(run.to_dataframe()) > 2000


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_stopped_run_opens(drill, tmp_path, name):
    out = tmp_path / "run"
    words = [*COMMAND, "run", drill, "--out", out, *ENDLESS]
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True) as process:
        journal = out / "run.journal"
        while process.poll() is None and not (journal.exists() and journal.stat().st_size > 2e5):
            time.sleep(0.02)
        process.send_signal(getattr(signal, name))
        assert "Traceback" not in process.communicate(timeout=60)[1]
    assert_interrupted(out)
    assert journal.exists() == (name == "SIGKILL")
    assert (out / "run.checkpoint").exists() == (name != "SIGKILL")


@posix
def test_a_full_disk_leaves_a_run_that_opens(drill, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000))

    done = command("run", drill, "--out", tmp_path / "run", *ENDLESS, preexec_fn=limit)
    assert done.returncode == 2 and "disk is full" in done.stderr
    assert_interrupted(tmp_path / "run")
