"""cyclofem against CalculiX on the 240 mm drive with rigid cylinders, with the accuracy of both.

Our times are whole processes, meshing included. CalculiX gets the exported deck, which has the mesh and starts from our
solution, so its time holds neither meshing nor the search for the contacts. The programs take turns, and each ratio is
the median of the rounds. Run it from the checkout, on an idle machine, as `python -m benchmarks.calculix [QUALITY]`.
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import cyclofem
from benchmarks.timing import COMMAND, TOLERANCES, compile_package
from cyclofem.export.calculix import write_deck
from validation.calculix import run_deck
from validation.references import DATA

ROUNDS, ANGLES = 5, 360
DRIVE = DATA / "khv240_rigid_cylinders.toml"
OURS = {
    "one": "solve drive.toml --model resolved",
    "cycle": f"sweep drive.toml --model reduced --steps {ANGLES} --no-torsion",
    "samples": "reliability toleranced.toml --model reduced --samples 10000",
}


def ours(words: str, folder: Path, quality: str) -> dict:
    command = [*COMMAND, *words.split(), "--quality", quality, "--json"]
    return json.loads(subprocess.run(command, cwd=folder, check=True, capture_output=True).stdout)


def errors(force: list[float], rotation: float) -> str:
    """Against the reference solution, which comes from a third program."""
    reference = json.loads(DRIVE.with_suffix(".json").read_text())
    expected = np.array(reference["pins"]["force"])
    worst = np.abs(np.array(force) - expected).max() / expected.max()
    return f"{100 * worst:.2f} % | {100 * (rotation / reference['ring_rotation'] - 1):+.2f} %"


def main(folder: Path, quality: str) -> bool:
    (folder / "drive.toml").write_text(DRIVE.read_text())
    (folder / "toleranced.toml").write_text(DRIVE.read_text() + TOLERANCES)
    deck = write_deck(cyclofem.load_case(DRIVE), folder / "drive.inp", 0, quality)
    jobs = {
        "one": lambda: ours(OURS["one"], folder, quality),
        "ccx": lambda: run_deck(folder / "drive.inp", deck),
        "cycle": lambda: ours(OURS["cycle"], folder, quality),
        "ccx on two": lambda: run_deck(folder / "drive.inp", deck, threads=2),
        "samples": lambda: ours(OURS["samples"], folder, quality),
    }
    reduced, results, times = ours("solve drive.toml --model reduced", folder, quality), {}, {name: [] for name in jobs}
    for _ in range(ROUNDS):
        for name, job in jobs.items():
            start = time.perf_counter()
            results[name] = job()
            times[name].append(time.perf_counter() - start)
    seconds = {name: statistics.median(each) for name, each in times.items()}

    def ratios(name: str, theirs: str, solutions: int) -> np.ndarray:
        return solutions * np.array(times[theirs]) / times[name]

    print(f"{quality}, {results['one']['mesh']['dofs']} dofs: ccx takes {seconds['ccx']:.1f} s as it comes, on one")
    print(f"thread, and {seconds['ccx on two']:.1f} s on two\n")
    print("| Job | Time | Ratio | Its range | To two threads | Must | Aim |")
    kept = seconds["samples"] <= 20
    for name, solutions, must, aim in (("one", 1, 8, 20), ("cycle", ANGLES, 2000, 5000)):
        one, two = (ratios(name, theirs, solutions) for theirs in ("ccx", "ccx on two"))
        kept &= np.median(one) >= must
        cells = f"{np.median(one):.1f}× | {one.min():.1f} to {one.max():.1f} | {np.median(two):.1f}× | {must}× | {aim}×"
        print(f"| {OURS[name]} | {seconds[name]:.2f} s | {cells} |")
    print(f"| {OURS['samples']} | {seconds['samples']:.1f} s | | | | 20 s | 5 s |")
    print("\n| Against the reference | Worst pin force, over the largest | Ring rotation |")
    print(f"| CalculiX | {errors(results['ccx'].pins[0], results['ccx'].ring_rotation)} |")
    for solution in (results["one"], reduced):
        force = [pin["force"] for pin in solution["satellites"][0]["pins"]]
        print(f"| {solution['model']} | {errors(force, solution['ring_rotation'])} |")
    return kept


if __name__ == "__main__":
    if shutil.which("ccx") is None:
        sys.exit("ccx is not on the path; on Debian, install calculix-ccx")
    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if main(Path(scratch), *sys.argv[1:2] or ["normal"]) else 1)
