"""What forked copies save, against an executor that has only fresh processes.

Run it from the checkout, on an idle Linux machine, as `python -m benchmarks.forks`. The three ways take turns, and
each time is the median of three whole processes.
"""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import COMMAND, TOLERANCES, compile_package, measure

LAUNCH = "import cyclofem.__main__ as main, cyclofem.parallel.executor as executor; {}; main.launch()"
NO_FORKS = "executor.can_fork = lambda: False"
WAYS = {
    "forked copies": "pass",
    "processes where they pay": NO_FORKS,
    "always processes": f"{NO_FORKS}; executor._START_COST = -1",
}
JOBS = (
    "sweep drive.toml --steps 360",
    "sweep drive.toml --steps 1440",
    "reliability toleranced.toml --model rigid",
    "reliability toleranced.toml --model reduced",
)


def main(folder: Path) -> None:
    subprocess.run([*COMMAND, "init"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    (folder / "toleranced.toml").write_text((folder / "drive.toml").read_text() + TOLERANCES)
    for job in JOBS:
        commands = [[sys.executable, "-c", LAUNCH.format(setting), *job.split()] for setting in WAYS.values()]
        rounds = [[measure(command, folder, runs=1)[0] for command in commands] for _ in range(3)]
        times = [statistics.median(column) for column in zip(*rounds, strict=True)]
        cells = (f"{way} {time:.2f} s ({time / times[0]:.2f}×)" for way, time in zip(WAYS, times, strict=True))
        print(f"{job}: {', '.join(cells)}")


if __name__ == "__main__":
    compile_package()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
