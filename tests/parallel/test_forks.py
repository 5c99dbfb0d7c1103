"""A sweep on forked copies of the command's process."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

on_linux_with_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="only there does a sweep fork"
)


def sweeping(drive_file, steps, cores):
    words = [sys.executable, "-m", "cyclofem", "sweep", drive_file, "--steps", str(steps), "--no-torsion", "--json"]
    pipes, env = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE), {**os.environ, "LOKY_MAX_CPU_COUNT": str(cores)}
    return psutil.Popen(words, env=env, text=True, start_new_session=True, **pipes)


def copies_of(process):
    while len(copies := [each for each in process.children() if each.cmdline() == process.cmdline()]) < 2:
        assert process.poll() is None, "the sweep has not forked"
        time.sleep(0.01)
    return copies


@on_linux_with_two_cores
def test_a_sweep_gives_the_same_digits_on_one_core_and_on_two(drive_file):
    alone = sweeping(drive_file, 600, 1).communicate()[0]
    copies_of(shared := sweeping(drive_file, 600, 2))
    assert shared.communicate()[0] == alone
    assert '"max_pin_force"' in alone


@on_linux_with_two_cores
def test_a_forked_sweep_that_is_stopped_says_so_and_leaves_no_process(drive_file):
    copies = copies_of(process := sweeping(drive_file, 20_000, 2))
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate(timeout=120)
    assert (process.returncode, out, "Traceback" in err) == (1, "", False)
    assert "interrupted" in err
    assert not psutil.wait_procs(copies, 10)[1]


@on_linux_with_two_cores
def test_a_copy_that_dies_loses_no_work(drive_file):
    alone = sweeping(drive_file, 1000, 1).communicate()[0]
    copies = copies_of(process := sweeping(drive_file, 1000, 2))
    copies[0].kill()
    out, err = process.communicate(timeout=240)
    assert (process.returncode, out) == (0, alone)
    assert "a worker died" in err
    assert not psutil.wait_procs(copies, 10)[1]
