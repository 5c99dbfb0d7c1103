"""Studies as processes that are killed, interrupted, run twice at once, or spread over a Dask cluster."""

import csv
import json
import os
import shutil
import signal
import socket
import sys
from pathlib import Path

import psutil
import pytest

import cyclofem
from tests.drives import khv
from tests.scripted import Desk, ended, until

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it sends signals to groups of processes")

TORQUES = 100, 200, 300, 400, 500, 600


@pytest.fixture
def desk(tmp_path):
    made = Desk(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    """The results of the six torques from one run on one process."""
    own = Desk(tmp_path_factory.mktemp("undisturbed"))
    try:
        own.run("study", own.study(TORQUES), "--jobs", 1)
    finally:
        own.close()
    return results(own.path / "study-results")


def results(folder):
    return {name: (folder / name).read_bytes() for name in ("study.csv", "study.json", "study.png")}


def stored(folder):
    return sorted(folder.glob("stored/*/[0-9]*.json"))


def table(folder):
    with (folder / "study.csv").open(newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_a_study_that_is_killed_and_then_interrupted_ends_with_the_same_bytes(desk, undisturbed):
    words, out = ("study", desk.study(TORQUES), "-o", "out", "--jobs", 1), desk.path / "out"
    with desk.holding(300):
        process = desk.start("cyclofem", *words)
        worker = desk.solving(300)
        until(lambda: len(stored(out)) == 2)
        process.kill()
        until(lambda: ended(worker))
    with desk.holding(500):
        process = desk.start("cyclofem", *words)
        worker = desk.solving(500)
        until(lambda: len(stored(out)) == 4)
        os.killpg(process.pid, signal.SIGINT)
        assert desk.finish(process, 1)[1].endswith("interrupted\n")
        assert ended(worker)
    assert not (out / "study.csv").exists()
    assert "4 of 6 rows were stored" in desk.run(*words)[0]
    assert [torque for torque, _ in desk.begun()] == [100, 200, 300, 300, 400, 500, 500, 600]
    assert results(out) == undisturbed


def test_ctrl_c_while_the_workers_start_is_quiet(desk):
    with desk.holding(100):
        process = desk.start("cyclofem", "study", desk.study(TORQUES), "--jobs", 1)
        until(lambda: any("popen_loky" in " ".join(each.cmdline()) for each in psutil.Process(process.pid).children()))
        os.killpg(process.pid, signal.SIGINT)
        assert desk.finish(process, 1)[1].endswith("interrupted\n")


def test_a_killed_worker_and_a_second_run_in_the_folder_lose_nothing(desk, undisturbed):
    words = "study", desk.study(TORQUES), "-o", "out", "--jobs", 2
    with desk.holding(200):
        first = desk.start("cyclofem", *words)
        desk.solving(200).kill()
        second = desk.start("cyclofem", *words)
        desk.solving(200, times=3)  # both runs are now at the same point
    assert "a worker died" in desk.finish(first)[1]
    desk.finish(second)
    assert results(desk.path / "out") == undisturbed


def test_each_kind_of_failure_is_a_row_and_a_changed_plugin_starts_anew(desk):
    words, out = ("study", desk.study([13, 14, 15, 0, 600]), "-o", "out", "--jobs", 2, "--json"), desk.path / "out"
    record = json.loads(desk.run(*words)[0])
    rows = table(out)
    assert [row["status"] for row in rows] == ["crashed", "not_converged", "failed", "invalid", "ok"]
    assert "died on every attempt" in rows[0]["reason"]
    assert rows[1]["reason"] == '\'=no answer, | "none"'
    assert "ZeroDivisionError" in rows[2]["reason"]
    assert [row["max_pin_force"] for row in record["rows"]] == [
        *[None] * 4,
        pytest.approx(cyclofem.solve(khv(), "rigid").max_pin_force, rel=1e-12),
    ]
    # The first and the third may be the machine's fault, and are tried again by the next run.
    assert [int(file.stem) for file in stored(out)] == [1, 3, 4]

    words = "study", desk.study([600]), "-o", "out", "--json"
    before, plugin = json.loads(desk.run(*words)[0]), desk.site / "scripted_model.py"
    plugin.write_text(plugin.read_text().replace("rigid import Rigid", "ideal import Ideal as Rigid"))
    after = json.loads(desk.run(*words)[0])
    assert before["rows"][0]["max_pin_force"] == record["rows"][4]["max_pin_force"]
    assert after["rows"][0]["max_pin_force"] == pytest.approx(cyclofem.solve(khv(), "ideal").max_pin_force)


def test_a_dask_cluster_that_loses_a_worker_and_then_its_scheduler(desk, undisturbed):
    pytest.importorskip("distributed")
    scheduler, address = desk.scheduler()
    workers = {desk.worker(address, "--no-nanny").pid for _ in range(2)}
    with desk.holding(300):
        process = desk.start("cyclofem", "study", desk.study(TORQUES), "-o", "out", "--scheduler", address)
        (victim := desk.solving(300)).kill()
        assert desk.solving(300, times=2).pid != victim.pid
    desk.finish(process)
    assert {pid for _, pid in desk.begun()} == workers
    assert results(desk.path / "out") == undisturbed

    case = desk.path / "tolerances.toml"
    case.write_text((desk.path / "drive.toml").read_text() + "[tolerances]\ngrade = 6\n[rating]\nallowed_stress = 1700")
    words = "reliability", case, "--samples", 300, "--angle", 0, "--quality", "draft", "--json"
    assert desk.run(*words, "--scheduler", address)[0] == desk.run(*words, "--jobs", 1)[0]
    assert gmsh_loaded(workers - {victim.pid})  # so the samples did go there

    with desk.holding(800):
        process = desk.start(
            "cyclofem", "study", desk.study([700, 800]), "-o", "cut", "--scheduler", address, "--jobs", 1
        )
        until(lambda: stored(desk.path / "cut"))
        scheduler.kill()
        assert "is lost. Run this again" in desk.finish(process, 1)[1]


def gmsh_loaded(pids):
    return any("gmsh" in each.path for pid in pids for each in psutil.Process(pid).memory_maps())


def test_a_dask_worker_with_another_version_is_refused(desk):
    pytest.importorskip("distributed")
    other = shutil.copytree(Path(cyclofem.__file__).parent, desk.path / "other" / "cyclofem")
    (other / "_version.py").write_text('__version__ = "0.0.1"\n')
    address = desk.scheduler()[1]
    words = "study", desk.study(TORQUES), "--scheduler", address
    early = desk.start("cyclofem", *words)
    assert any("waiting for a worker" in line for line in early.stderr)
    desk.worker(address, "--no-nanny", first=[other.parent])
    for message in (desk.finish(early, 2)[1], desk.run(*words, status=2)[1]):
        assert "has cyclofem 0.0.1" in message
    assert not desk.begun()


@pytest.mark.parametrize("silent", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_scheduler(desk, silent):
    pytest.importorskip("distributed")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound, so that nothing else can listen there
        if silent:
            ours.listen()
        address = f"127.0.0.1:{ours.getsockname()[1]}"
        message = desk.run("study", desk.study(TORQUES), "--scheduler", address, status=2)[1]
    assert f"no Dask scheduler answers at tcp://{address}" in message
    assert not (desk.path / "study-results").exists()


@pytest.mark.parametrize(
    ("address", "message"),
    [("127.0.0.1:1", r"cyclofem\[dask\]"), *((each, "must be an address") for each in ("", "8786", "inproc://x", 5))],
)
def test_no_dask_or_no_address(monkeypatch, address, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(cyclofem.InputError, match=message):
        cyclofem.study({"case": khv(), "grid": {"load.torque": 1}}, scheduler=address)
