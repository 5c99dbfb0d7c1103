"""Friction in the drive.

On soft seats and stiff cranks, the force of each pin is proportional to its lever arm. The pin slides at the speed of
the ring times its distance from the pitch point. The forces and the loss then have a closed form, and the rows "soft
seats" compare `reduced` with it. The error of a pin force is a share of the largest.

The other rows check consistency, and each gives the worse of two drives. The crank's torque, which follows from the
bearing forces, must supply the output and the loss. The carrier must get the torque that the case gives it.
"""

from dataclasses import replace

import numpy as np

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of
from cyclofem.arrays import cross, from_xy

from . import run_alone

KIND = "consistency"
SOURCE = "balance of power"
TOLERANCES = """
The rows "soft seats" are allowed half of the acceptance limit, because friction changes the forces only a little. The
loss and the pin forces of the other rows have the acceptance limit of 1 %. The carrier's torque is allowed 0.02 %,
which is 1 % of a loss of 2 %.
"""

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
    ours, source = solution.table("pins", "force")[0], "statics of a rigid disc"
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
        Check(
            f"{name}, reduced: worst pin force, N",
            forces[0][i],
            forces[1][i],
            0.01,
            forces[1].max(),
            "our model `resolved`",
        ),
    ]


def checks() -> list[Check]:
    closed_form = [replace(row, kind="closed form") for row in _textbook("crank") + _textbook("output")]
    return closed_form + [worst_of(pair) for pair in zip(_balance("khv240"), _balance("hypo240"), strict=True)]


if __name__ == "__main__":
    run_alone(__file__)
