"""The library is a guest in its caller's process, and leaves it as it was."""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

import cyclofem
from cyclofem.models import plugins
from tests.drives import khv

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads the process through the C library of Linux")


@on_linux
@pytest.mark.parametrize("scene", ["calls_in_turn", "calls_in_threads"])
def test_the_process_stays_as_it_was(scene, tmp_path):
    env = {name: value for name, value in os.environ.items() if name != "KMP_DUPLICATE_LIB_OK"}  # our imports set it
    words = [sys.executable, "-P", Path(__file__).with_name("host.py"), scene]
    child = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=600)
    assert child.returncode == 0, child.stderr


@on_linux
def test_a_sweep_under_nohup_survives_hang_ups(drive_file):
    script = "import signal; signal.signal(signal.SIGHUP, signal.SIG_IGN); print(flush=True)\n"
    script += "from cyclofem.__main__ import launch; launch()"
    words = [sys.executable, "-c", script, "sweep", drive_file, "--steps", "150", "--quality", "draft", "--no-torsion"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, start_new_session=True) as process:
        process.stdout.readline()
        while process.poll() is None:
            os.killpg(process.pid, signal.SIGHUP)
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.01)
    assert process.returncode == 0


LATE_THREAD = """
import os, sys, threading, time
import cyclofem

def solve():
    threading.main_thread().join()
    before = len(os.listdir("/proc/self/task"))
    cyclofem.solve(sys.argv[1], "resolved", quality="draft")
    for _ in range(1000):  # OpenMP's thread ends a moment after ours
        if len(os.listdir("/proc/self/task")) == before:
            return print("solved, and no thread is left")
        time.sleep(0.01)

threading.Thread(target=solve).start()
"""


@on_linux
def test_a_thread_that_outlives_the_main_one_can_solve_and_leaves_no_thread(drive_file):
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    words = [sys.executable, "-c", LATE_THREAD, drive_file]
    child = subprocess.run(words, env=env, capture_output=True, text=True, timeout=600)
    assert child.stdout == "solved, and no thread is left\n", child.stderr


def test_plugins_that_overlap_give_standard_output_back(monkeypatch):
    monkeypatch.setattr(sys, "stdout", own := object())
    first, second = (plugins._blamed(SimpleNamespace(), "failed") for _ in range(2))
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert sys.stdout is sys.stderr
    second.__exit__(None, None, None)
    assert sys.stdout is own


def test_a_public_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(cyclofem.solve)) is cyclofem.solve


def test_a_gmsh_that_is_too_old_is_named(monkeypatch, tmp_path):
    old = SimpleNamespace(GMSH_API_VERSION_MAJOR=4, GMSH_API_VERSION_MINOR=8, __version__="4.8.4")
    monkeypatch.setitem(sys.modules, "gmsh", old)
    with pytest.raises(cyclofem.CyclofemError, match=r"gmsh 4\.8\.4 is too old.* 4\.12 or later"):
        cyclofem.write_mesh(khv(pins__diameter=18.77), tmp_path / "disc.msh", quality="draft")
