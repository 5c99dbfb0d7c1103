"""Friction in the drive.

On soft seats and stiff cranks, each pin's force is in proportion to its lever, and it slides at the ring's speed times
its distance from the pitch point. Forces and loss then follow in closed form. On any drive, the crank's torque, taken
from the bearing's forces, must pay for the output and the loss; and the carrier must get the torque that the case
gives it. Pin forces are over the largest.
"""

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.arrays import cross, from_xy

from . import run_alone

SOURCE = "balance of power"
FRICTION, ANGLE = 0.1, 20


def _textbook(driver: str) -> list[Check]:
    soft = {"pins.seat_stiffness": 500, "bearing.stiffness": 1e9, "load.torque": 0.1, "load.speed": None}
    case = cyclofem.load_case(cyclofem.example("rv155"), {**soft, "friction": {"pins": FRICTION, "driver": driver}})
    count, phi, sense = case.pins.count, np.radians(ANGLE), 1 if driver == "crank" else -1
    # About the ring's axis: the pins, the pitch point, and the normals, which all run through the pitch point.
    pins = case.pins.circle_diameter / 2 * np.exp(1j * (phi + 2 * np.pi * np.arange(count)) / count)
    pitch = case.drive.eccentricity * count * np.exp(1j * phi)
    normal = (pitch - pins) / np.abs(pitch - pins)
    lever, distance = cross(pins, normal), np.abs(pitch - pins) - case.pins.diameter / 2
    # A driving crank turns the ring clockwise, and the pins pull the satellite that way about the pitch point.
    friction_lever = sense * FRICTION * cross(pitch - distance * normal, 1j * normal)
    share = np.maximum(lever, 0)
    force = 1e3 * case.load.torque * share / (share @ (lever + friction_lever))
    solution = cyclofem.solve(case, "reduced", ANGLE)
    ours, source = solution.table("pins", "force")[0], "closed form"
    i, loss = np.argmax(np.abs(ours - force)), FRICTION * force @ distance / count / 1e3
    return [
        Check(f"soft seats, the {driver} drives: worst pin force, N", ours[i], force[i], 0.005, force.max(), source),
        Check(f"soft seats, the {driver} drives: loss, N·m", solution.friction.loss_torque, loss, 0.005, source=source),
    ]


def _balance(name: str) -> list[Check]:
    case = cyclofem.load_case(cyclofem.example(name), {"friction.coefficient": FRICTION, "load.on": "carrier"})
    rows, forces = [], []
    for model in ("reduced", "resolved"):
        solution = cyclofem.solve(case, model, ANGLE)
        satellite, throw = solution.satellites[0], case.drive.eccentricity * np.exp(1j * np.radians(ANGLE))
        crank = cross(throw, from_xy(satellite.bearing_forces).sum()) / 1e3
        spent = abs(crank) - satellite.torque / case.pins.count
        rows += [
            Check(f"{name}, {model}: loss, N·m", solution.friction.loss_torque, spent, 0.01),
            Check(f"{name}, {model}: the carrier's torque, N·m", satellite.torque + crank, case.load.torque, 2e-4),
        ]
        forces.append(solution.table("pins", "force")[0])
    i = np.argmax(np.abs(forces[0] - forces[1]))
    return [
        *rows,
        Check(f"{name}, reduced: worst pin force, N", forces[0][i], forces[1][i], 0.01, forces[1].max(), "resolved"),
    ]


def checks() -> list[Check]:
    return [*_textbook("crank"), *_textbook("output"), *_balance("khv240"), *_balance("hypo240")]


if __name__ == "__main__":
    run_alone(__file__)
