"""`resolved` and `reduced` against CalculiX, on the deck that `cyclofem export --calculix` writes.

CalculiX (`ccx`) gets the mesh of the disc and the torque. It finds the forces and the rotation of the ring with its own
elements and its own contact algorithm. An elastic cylinder is a meshed half-cylinder in the deck. Only the inner half
of a roller and the crank keep our formula. The deck takes its geometry and its elastic constants from cyclofem, so
these rows cannot find a mistake in either.

The first drive has a pin circle of 240 mm and rigid cylinders. The second is small, and has steel cylinders, two discs,
clearances and a mesh of draft quality. A row of forces gives the contact that differs most, as a share of the largest
force of its kind. The rows are skipped if `ccx` is not on the path. Debian's package is `calculix-ccx`.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import cyclofem
from cyclofem.analyses.validate.curves import Curve, with_curves
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.errors import CyclofemError
from cyclofem.export.calculix import Deck, Forces, read_forces, write_deck
from cyclofem.models.names import KINDS

from . import run_alone

KIND = "outside solver"
SOURCE = "CalculiX, run here"
TOLERANCES = """
The tolerance is 1 %, which is the acceptance limit and also the error of the reference. CalculiX has a penalty contact,
in which the bodies overlap by p·a/(20·E*). Their elastic approach is more than 5·p·a/E*. So the penalty adds up to 1 %
to the compliance of a contact.
"""


TOLERANCE = 0.01
SMALL = {
    "format": 1,
    "name": "small",
    "drive": {"scheme": "khv", "eccentricity": 2},
    "pins": {"count": 8, "circle_diameter": 60, "diameter": 8},
    "satellite": {"width": 8},
    "output_pins": {"count": 4, "circle_diameter": 31, "diameter": 6},
    "bearing": {"outer_diameter": 16, "rollers": 6, "roller_diameter": 3},
    "load": {"torque": 20},
}
_CLEARANCES = {
    "satellite.count": 2,
    "satellite.equidistant_modification": "5 um",
    "output_pins.clearance": "5 um",
    "bearing.clearance": "4 um",
    "load.torque": 40,
}
# A label, the case and its changes, the crank angle in degrees, and the quality.
DRIVES = (
    ("240 mm, rigid cylinders", Path(__file__).with_name("data") / "khv240_rigid_cylinders.toml", {}, 0, "normal"),
    ("60 mm, steel cylinders", SMALL, _CLEARANCES, 10, "draft"),
)
_FORCES = {"pins": "pin", "output_pins": "output pin", "rollers": "roller", "grooves": "groove"}


def run_ccx(file: Path, timeout: float = 1800, threads: int = 1) -> None:
    """Run ccx in the deck's folder, for at most so many seconds."""
    # ccx takes its threads from any of these, and each overrides OMP_NUM_THREADS.
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("CCX_NPROC", "NUMBER_OF_CPUS"))}
    done = subprocess.run(
        ["ccx", "-i", file.stem],
        cwd=file.parent,
        env=kept | {"OMP_NUM_THREADS": str(threads), "OPENBLAS_NUM_THREADS": "1"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=timeout,
        check=False,
    )
    if done.returncode:
        said = " ".join((done.stdout + done.stderr).split())[-200:]
        raise CyclofemError(f"ccx ended with status {done.returncode}: {said}")


def run_deck(file: Path, deck: Deck, timeout: float = 1800, threads: int = 1) -> Forces:
    """Run ccx, and read its forces."""
    run_ccx(file, timeout, threads)
    return read_forces(file.with_suffix(".dat"), deck)


def solve_with_ccx(case: cyclofem.Case, angle: float, quality: str) -> Forces:
    """Write the deck in a temporary folder, and run it."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "drive.inp"
        return run_deck(file, write_deck(case, file, angle, quality))


def compare(label: str, ours: cyclofem.Solution, theirs: Forces, tolerance: float = TOLERANCE) -> list[Check]:
    """Our solution against that of ccx."""
    grooves = ours.housing.groove_force if ours.housing else None
    forces = Forces(*(ours.table(kind, "force") for kind in KINDS), ours.ring_rotation, grooves)
    return compare_forces(label, forces, theirs, tolerance)


def compare_forces(label: str, found: Forces, expected: Forces, tolerance: float = TOLERANCE) -> list[Check]:
    """The worst force of each kind that the drive has, over the largest of that kind, and the ring's rotation."""
    rows = []
    for kind, word in _FORCES.items():
        if (table := getattr(expected, kind)) is not None and table.size:
            force = getattr(found, kind)
            i = np.argmax(np.abs(force - table))
            row = Check(f"{label}: worst {word} force", force.flat[i], table.flat[i], tolerance, table.max())
            rows.append(with_curves(row, Curve(f"{word}s", np.arange(table.size), force.ravel(), table.ravel())))
    return [*rows, Check(f"{label}: ring's rotation", found.ring_rotation, expected.ring_rotation, tolerance)]


def skipped(label: str) -> list[Check]:
    """The rows of a drive where ccx is not installed."""
    why = "ccx is not on the path; on Debian, install calculix-ccx"
    quantities = (*(f"worst {_FORCES[kind]} force" for kind in KINDS), "ring's rotation")
    return [Check(f"{label}: {quantity}", None, None, TOLERANCE, skipped=why) for quantity in quantities]


def checks() -> list[Check]:
    rows = []
    for label, source, changes, angle, quality in DRIVES:
        if shutil.which("ccx") is None:
            rows += skipped(label) + skipped(f"{label}, reduced")[:1]
            continue
        case = cyclofem.load_case(source, changes)
        theirs = solve_with_ccx(case, angle, quality)
        rows += compare(label, cyclofem.solve(case, "resolved", angle, quality=quality), theirs)
        rows += compare(f"{label}, reduced", cyclofem.solve(case, "reduced", angle), theirs)[:1]
    return rows


if __name__ == "__main__":
    run_alone(__file__)
