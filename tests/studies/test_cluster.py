"""Against a real scheduler and real workers, each a process on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest
from sweeps import rows_of, running, stamps, wait_until

import swarm3d
from swarm3d.studies import _cluster

distributed = pytest.importorskip("distributed")
VARY = {"exits.west.open": [True, False]}


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self):
        (home := self.folder / f"worker-{len(self.processes)}").mkdir()
        options = "--nthreads", "1", "--no-nanny", "--memory-limit", "0", "--local-directory", home
        return self._start("worker", self.address, *options, home=home)

    def ask(self, function):
        with distributed.Client(self.address, set_as_default=False) as client:
            return client.run_on_scheduler(function)

    def close(self):
        alive = running(self.processes)
        everyone = alive + [child for one in alive for child in one.children(recursive=True)]
        for process in everyone:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        psutil.wait_procs(self.processes, 30)

    def _start(self, role, *words, home=None):
        home = home or self.folder
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *map(str, words), *local]
        environment = os.environ | {"SWARM3D_CACHE": str(home / "cache")}
        process = psutil.Popen(command, cwd=home, env=environment, stderr=subprocess.DEVNULL)
        self.processes.append(process)
        return process


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("cluster"))
    yield cluster
    cluster.close()
    assert not running(cluster.processes)


def test_a_scheduler_that_is_not_there_is_given_up_on(drill, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "CONNECT_S", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(swarm3d.InputError, match="nothing answers"):
            swarm3d.sweep(drill, tmp_path / "out", seeds=1, scheduler=address)


def test_a_scheduler_without_workers_is_given_up_on(cluster, drill, tmp_path, monkeypatch):
    monkeypatch.setattr(_cluster, "WORKERS_S", 0.5)
    with pytest.raises(swarm3d.InputError, match=r"no workers.*dask worker"):
        swarm3d.sweep(drill, tmp_path / "out", seeds=1, scheduler=cluster.address)


def test_losing_a_worker_and_gaining_one_gives_the_local_table(cluster, drill, tmp_path):
    workers = [cluster.add_worker(), cluster.add_worker()]
    local, out = tmp_path / "local", tmp_path / "out"
    swarm3d.sweep(drill, local, seeds=12, vary=VARY, workers=1)
    wait_until(lambda: cluster.ask(lambda dask_scheduler: len(dask_scheduler.workers)) == 2)
    shutil.copytree(drill.parent, spare := tmp_path / "spare")
    helpers = []

    def meddle(stage, share):
        if stage.startswith("Sending"):
            shutil.rmtree(drill.parent)
        if not helpers and len(stamps(out)) >= 4:
            workers.sort(key=lambda worker: not worker.children())  # one that is at work
            helpers.extend(workers[0].children())
            workers[0].kill()
            workers.append(cluster.add_worker())
        elif helpers and len(stamps(out)) >= 8 and running(workers[1:2]):
            helpers.extend(workers[1].children())
            workers[1].kill()  # so only the latecomer can finish

    options = {"seeds": 12, "vary": VARY, "scheduler": cluster.address}
    swarm3d.sweep(drill, out, **options, progress=meddle)
    assert running(workers) == workers[2:]
    for name in ("runs.csv", "statistics.json"):
        assert (out / name).read_bytes() == (local / name).read_bytes()
    assert len({row["worker"] for row in rows_of(out / "timings.csv")}) > 1
    wait_until(lambda: not running(helpers) and not workers[2].children(), 30)
    plugins = cluster.ask(lambda dask_scheduler: list(dask_scheduler.worker_plugins))
    assert not [name for name in plugins if "swarm3d" in name]

    kept = swarm3d.sweep(spare / drill.name, out, **options | {"seeds": 1}, trajectories=True)
    row = kept.to_dataframe().iloc[1]
    run = swarm3d.open_run(out / row["folder"] / "seed-1")
    assert len(run.times) and run.summary["evacuation_s"] == row["evacuation_s"]


@pytest.mark.parametrize("late", [False, True])
def test_a_worker_with_another_version_is_refused(cluster, drill, tmp_path, monkeypatch, late):
    if late:  # as if it had joined after the first look
        monkeypatch.setattr(_cluster.ClusterPool, "_compare", lambda *_: None)
    if len(running(cluster.processes)) < 2:
        cluster.add_worker()
    monkeypatch.setattr(_cluster, "program", lambda: "swarm3d 99")
    with pytest.raises(swarm3d.InputError, match=r"worker at tcp.* but this is swarm3d 99"):
        swarm3d.sweep(drill, tmp_path / "out", seeds=1, scheduler=cluster.address)


def test_a_scheduler_that_dies_ends_the_sweep(cluster, drill, tmp_path, monkeypatch):
    if len(running(cluster.processes)) < 2:
        cluster.add_worker()
    monkeypatch.setattr(_cluster, "CONNECT_S", 3.0)

    def kill(stage, share):
        if share and running([cluster.scheduler]):
            cluster.scheduler.kill()

    with pytest.raises(swarm3d.InputError, match="no longer answers"):
        swarm3d.sweep(drill, tmp_path / "out", seeds=50, scheduler=cluster.address, progress=kill)
    assert rows_of(tmp_path / "out" / "runs.csv")[0]["status"] == "complete"
