"""cyclofem against CalculiX, both on two threads, with the accuracy of both.

Our times are whole processes, meshing included, but for the new drive in a running process. CalculiX gets the exported
deck, which has the mesh and starts from our solution, so its time holds neither meshing nor the search for the
contacts. The programs take turns, and each ratio is the median of the rounds. Run it from the checkout, on an idle
machine, as `python -m benchmarks.calculix [QUALITY]`.
"""

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import cyclofem
from benchmarks.timing import COMMAND, compile_package
from cyclofem.export.calculix import write_deck
from validation import windowed_disc
from validation.calculix import run_deck
from validation.references import DATA

ROUNDS, ANGLES, THREADS = 9, 360, 2
README = Path(__file__).parents[1] / "README.md"
DRIVE = DATA / "khv240_rigid_cylinders.toml"
# Our job, that of CalculiX, how many of its solutions ours stands for, and the ratios that we must reach and aim at.
TARGETS = (
    ("one angle", "ccx", 1, 9, 14),
    (f"{ANGLES} angles", "ccx", ANGLES, 2500, 5000),
    ("a new drive in a running process", "ccx", 1, 15, 30),
    ("rv157_windows", "ccx on rv157_windows", 1, 0, 30),
)


def ours(words: str, drive: Path, quality: str) -> dict:
    command = [*COMMAND, *words.split(), str(drive), "--quality", quality, "--json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def new_drives(quality: str) -> Callable[[], cyclofem.Solution]:
    """A job that solves another eccentricity each time, so that nothing but the loaded libraries serves twice."""
    eccentricities = itertools.count(cyclofem.load_case(DRIVE).drive.eccentricity + 1e-3, 1e-3)

    def job() -> cyclofem.Solution:
        case = cyclofem.load_case(DRIVE, {"drive.eccentricity": next(eccentricities)})
        return cyclofem.solve(case, "resolved", quality=quality)

    return job


def in_turns(jobs: dict[str, Callable[[], Any]], rounds: int) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Each job's last result, and its time in s in each round."""
    results, times = {}, {name: np.empty(rounds) for name in jobs}
    for turn in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            results[name] = job()
            times[name][turn] = time.perf_counter() - start
    return results, times


def errors(force: list[float], rotation: float) -> str:
    """Against the reference solution, which comes from a third program."""
    reference = json.loads(DRIVE.with_suffix(".json").read_text())
    expected = np.array(reference["pins"]["force"])
    worst = np.abs(np.array(force) - expected).max() / expected.max()
    return f"{100 * worst:.2f} % | {100 * (rotation / reference['ring_rotation'] - 1):+.2f} %"


def main(folder: Path, quality: str) -> bool:
    def ccx(drive: Path) -> Callable[[], Any]:
        file = folder / f"{drive.stem}.inp"
        deck = write_deck(cyclofem.load_case(drive), file, 0, quality)
        return lambda: run_deck(file, deck, threads=THREADS)

    small = {
        "one angle": lambda: ours("solve --model resolved", DRIVE, quality),
        "ccx": ccx(DRIVE),
        f"{ANGLES} angles": lambda: ours(f"sweep --model reduced --steps {ANGLES} --no-torsion", DRIVE, quality),
        "a new drive in a running process": new_drives(quality),
    }
    large = {
        "rv157_windows": lambda: ours("solve --model resolved", windowed_disc.DRIVE, quality),
        "ccx on rv157_windows": ccx(windowed_disc.DRIVE),
    }
    results, times = in_turns(small, ROUNDS)
    times |= in_turns(large, 1)[1]  # CalculiX takes minutes

    print(f"{quality}, {results['one angle']['mesh']['dofs']} dofs\n")
    print("| Job | cyclofem | CalculiX | Ratio | Its range | Must | Aim |")
    kept = True
    for name, theirs, solutions, must, aim in TARGETS:
        ratios = solutions * times[theirs] / times[name]
        kept &= np.median(ratios) >= must
        seconds = f"{np.median(times[name]):.2f} s | {np.median(times[theirs]):.1f} s"
        spread = f"{ratios.min():.1f} to {ratios.max():.1f}"
        print(f"| {name} | {seconds} | {np.median(ratios):.1f}× | {spread} | {f'{must}×' if must else ''} | {aim}× |")
    quoted = float(re.findall(r"CalculiX takes more than (\d+) times", README.read_text("utf-8"))[0])
    is_as_quoted = np.median(times["ccx"] / times["one angle"]) > quoted
    kept &= is_as_quoted
    print(f"\nThe README's figure of {quoted:g}× {'holds' if is_as_quoted else 'does NOT hold'}.")
    print("\n| Against the reference | Worst pin force, over the largest | Ring rotation |")
    print(f"| CalculiX | {errors(results['ccx'].pins[0], results['ccx'].ring_rotation)} |")
    for solution in (results["one angle"], ours("solve --model reduced", DRIVE, quality)):
        force = [pin["force"] for pin in solution["satellites"][0]["pins"]]
        print(f"| {solution['model']} | {errors(force, solution['ring_rotation'])} |")
    return kept


if __name__ == "__main__":
    if shutil.which("ccx") is None:
        sys.exit("ccx is not on the path; on Debian, install calculix-ccx")
    if hasattr(os, "sched_setaffinity"):  # both programs get the same two cores
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    compile_package()
    with tempfile.TemporaryDirectory() as scratch, threadpool_limits(THREADS):
        sys.exit(0 if main(Path(scratch), *sys.argv[1:2] or ["normal"]) else 1)
