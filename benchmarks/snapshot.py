"""A regression test for a change that must not move any result: store the numbers before it, and compare after it.

Run it from the checkout as `python -m benchmarks.snapshot FILE.npz`. The first run writes the file, and later runs
compare with it. Each difference is given as a share of the largest value of its kind.
"""

import re
import sys
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import cyclofem
from validation.drives import drive_in_service, drive_with_openings

TOLERANCE = 1e-6
MODELS = "ideal", "rigid", "reduced", "resolved"
KINDS = "pins", "output_pins", "rollers"
REFERENCES = sorted((Path(__file__).parents[1] / "validation" / "data").glob("*.toml"))
Rows = Iterator[tuple[str, object]]


def drives() -> Iterator[tuple[str, cyclofem.Case, float]]:
    """The references, 20 random drives, and one with clearance in a spring bearing."""
    for file in REFERENCES:
        yield file.stem, cyclofem.load_case(file), 30.0
    for seed in range(20):
        case, angle = (drive_with_openings if seed % 5 == 4 else drive_in_service)(seed, most_pins=30)
        changes = {"friction.coefficient": 0.05} if seed % 3 == 0 else {}
        yield f"seed {seed}", cyclofem.load_case(case, changes), angle
    loose = {"bearing.stiffness": 1e6, "bearing.clearance": 0.02, "satellite.count": 2, "load.speed": 1500}
    yield "loose bearing", cyclofem.load_case(cyclofem.example("khv240"), loose), 10.0


def of_solution(solution: cyclofem.Solution) -> Rows:
    for quantity in ("force", "peak_pressure", "half_width"):
        yield quantity, np.concatenate([solution.table(kind, quantity).ravel() for kind in KINDS])
    yield "rotation", solution.ring_rotation
    yield "stiffness", solution.torsional_stiffness
    yield "energy", solution.stored_energy
    yield "bearing forces", [each.bearing_forces for each in solution.satellites]
    yield "torques", [each.torque for each in solution.satellites]
    if solution.friction:
        yield "efficiency", solution.friction.efficiency
    if fields := [each.field for each in solution.satellites if each.field]:
        yield "stress", np.concatenate([each.stress for each in fields])
        yield "displacement", np.concatenate([each.displacement for each in fields])


def of_analyses() -> Rows:
    changes = {"satellite.count": 2, "satellite.equidistant_modification": 0.01, "rating.allowed_stress": 1700}
    smooth = cyclofem.load_case(cyclofem.example("khv240"), {**changes, "tolerances.grade": 6})
    case = cyclofem.load_case(smooth, {"friction.coefficient": 0.05})
    for model in MODELS[:3]:
        cycle = cyclofem.sweep(case, model, 100, quality="draft")
        yield f"sweep, {model}: force", cycle.table("pins", "force")
        yield f"sweep, {model}: backlash", cycle.torsion.backlash
        yield f"sweep, {model}: twist", cycle.torsion.twist
    for model in MODELS[1:3]:
        sampled = cyclofem.reliability(case, model, 600, angle=0, quality="draft")
        yield f"reliability, {model}: peaks", sampled.peak_pressure
        yield f"reliability, {model}: torques", sampled.limit_torque
        yield f"reliability, {model}: interference", sampled.interference_share
    causes = cyclofem.compare(case, MODELS, angle=20, quality="draft").causes
    yield "compare: causes", [each.force for each in causes.values()]
    yield "history: Dang Van", cyclofem.history(case, steps=36, quality="draft").dang_van
    springs = cyclofem.load_case(smooth, {"bearing.stiffness": 1e6, "bearing.clearance": 0.01})
    with tempfile.TemporaryDirectory() as scratch:
        for name, each in {"rollers": smooth, "springs": springs}.items():
            cyclofem.write_deck(each, deck := Path(scratch, "deck.inp"), 20, quality="draft")
            cards = "\n".join(line for line in deck.read_text().splitlines() if not line.startswith("*"))
            numbers = np.array(re.findall(r"-?\d+\.\d*(?:[eE][-+]?\d+)?", cards), float)
            yield f"deck, {name}: numbers", np.arcsinh(numbers)  # so that a modulus does not hide a coordinate


def snapshot() -> dict[str, np.ndarray]:
    rows = list(of_analyses())
    for name, case, angle in drives():
        for model in MODELS:
            solution = cyclofem.solve(case, model, angle)
            rows += [(f"{name}, {model}: {quantity}", values) for quantity, values in of_solution(solution)]
    return {name: np.array(values, float) for name, values in rows}


def differences(before: dict[str, np.ndarray], after: dict[str, np.ndarray]) -> dict[str, float]:
    found = dict.fromkeys(before.keys() | after.keys(), np.inf)
    for name in before.keys() & after.keys():
        if before[name].shape == after[name].shape:
            apart = np.abs(after[name] - before[name]).max() / (np.abs(before[name]).max() or 1)
            found[name] = float(np.nan_to_num(apart, nan=np.inf))
    return found


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    file, now = Path(sys.argv[1]), snapshot()
    if not file.exists():
        np.savez_compressed(file, **now)
        sys.exit(print(f"stored {len(now)} arrays"))
    found, worst = differences(dict(np.load(file)), now), defaultdict(lambda: (0.0, "all alike"))
    for name, apart in found.items():
        quantity = name.rpartition(": ")[2]
        worst[quantity] = max(worst[quantity], (apart, name))
    for quantity, (apart, name) in sorted(worst.items()):
        print(f"{quantity:<16}{apart:8.1e}  {name}")
    missed = {name: apart for name, apart in found.items() if apart > TOLERANCE}
    print(f"{len(missed)} of {len(found)} arrays differ by over {TOLERANCE:g}", *missed.items(), sep="\n")
    sys.exit(bool(missed))
