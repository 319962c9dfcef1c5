"""On a real scheduler, with two worker processes, all on 127.0.0.1."""

import socket
import subprocess
import sys
from pathlib import Path

import pytest

from pathprofile import InputError
from pathprofile.options.batch import Job
from pathprofile.options.batch_run import BatchRun, _from_anywhere
from pathprofile.options.link import FREQ, LINK_OPTIONS
from pathprofile.options.network import read_links
from pathprofile.options.values import Values
from pathprofile.planning.parts import cluster
from pathprofile.planning.parts.journal import Journal
from pathprofile.planning.screening import areas
from tests.planning.parts.lists import write_links, write_sites, write_terrain

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, sys, distributed
async def main():
    options = dict(host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0")
    async with distributed.Worker(sys.argv[1], **options) as worker:
        await worker.finished()
asyncio.run(main())
"""


@pytest.fixture(scope="module")
def two_workers(tmp_path_factory):
    """A function that tops the cluster up to two workers, and gives its address and them."""
    folder, workers = tmp_path_factory.mktemp("worker"), []
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with (
        distributed.LocalCluster(n_workers=0, silence_logs=50, **options) as scheduler,
        distributed.Client(scheduler, set_as_default=False) as client,
    ):

        def ready():
            workers[:] = [each for each in workers if each.poll() is None]
            while len(workers) < 2:
                command = [sys.executable, "-c", WORKER, scheduler.scheduler_address]
                workers.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            client.wait_for_workers(2, timeout=60)
            return scheduler.scheduler_address, workers

        yield ready
        for worker in workers:
            worker.kill()
            worker.wait()


@pytest.mark.parametrize("command", ["matrix", "batch"])
def test_the_same_output_even_when_a_worker_is_killed(
    run, tmp_path, monkeypatch, two_workers, command
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(areas, "_TRIES", 3000)
    monkeypatch.setattr("pathprofile.options.batch_run._PART", 10)
    write_terrain(tmp_path)
    if command == "matrix":
        words = [command, write_sites(tmp_path, 400).name, "--max-km", 25, "--all"]
    else:
        words = [command, write_links(tmp_path, 300).name, "--power", 20, "--gain", 35]
    # Relative names, though the workers are in another folder.
    words += ["--freq", 11, "--dem", "dem", "--out"]
    assert run(*words, "here.csv")[0] == 0
    address, workers = two_workers()
    assert run(*words, "there.csv", "--scheduler", address)[0] == 0

    save, saved = Journal.save, []

    def kill_midway(journal, number, content):
        saved.append(number)
        if number == 2:
            workers[0].kill()
            workers[0].wait()
        save(journal, number, content)

    monkeypatch.setattr(Journal, "save", kill_midway)
    assert run(*words, "killed.csv", "--scheduler", address)[0] == 0
    assert len(saved) > 25  # More than were sent ahead, so some were lost and some still to come.
    expected = (tmp_path / "here.csv").read_bytes()
    assert expected.count(b"\n") > 300
    assert (tmp_path / "there.csv").read_bytes() == expected
    assert (tmp_path / "killed.csv").read_bytes() == expected


def test_a_batch_is_parted_by_tile(tmp_path):
    values = Values({(FREQ, None): "11"})
    records = read_links(write_links(tmp_path, 1000), values).listing.records
    parts = BatchRun(Job(values), records, scheduler="unused").parts
    tiles = [{int(records[i].ends[0].place[1]) for i in part} for part in parts]
    assert sum(map(len, tiles)) <= len(parts) + 1


def test_no_scheduler_there(run, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.2)
    words = ["matrix", write_sites(tmp_path, 9), "--freq", 11, "--max-km", 50]
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        status, _, err = run(*words, "--dem", write_terrain(tmp_path), "--scheduler", address)
    assert status == 2
    assert "No Dask scheduler answers" in err


def test_without_dask(run, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    words = ["batch", write_links(tmp_path, 3), "--freq", 11, "--dem", write_terrain(tmp_path)]
    status, _, err = run(*words, "--scheduler", "tcp://127.0.0.1:1")
    assert status == 2
    assert ".[cluster]" in err


@pytest.mark.parametrize("address", ["", "8786", "http://127.0.0.1:8787", "tcp://127.0.0.1"])
def test_what_is_not_an_address_is_refused_before_dask_sees_it(monkeypatch, address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="not an address"):
        next(cluster.on_cluster(address, bytes, [1]))


def test_workers_get_only_the_full_names_of_obstacle_files():
    job = Job(Values.of({"obstacles": "trees.csv"}, LINK_OPTIONS))
    assert _from_anywhere(job, [])[0].values.files() == [str(Path("trees.csv").absolute())]
