"""The limit of a rigid satellite.

As the satellite stiffens, `resolved` must tend to a rigid disc on the half-cylinder's law of approach, which scipy
solves here. As the cylinders stiffen too, on linear seats and a spring bearing, it must tend to the ΣBᵀDB solver. Pin
forces are over the largest.
"""

import numpy as np
from scipy.optimize import root

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.geometry.assembly import assemble

from . import run_alone

SOURCE = "a rigid disc"

ANGLE, MODULUS, POISSON, SPRING = 10, 215_000, 0.3, 1e6
CASE = cyclofem.load_case(cyclofem.example("khv240"), {"bearing.stiffness": SPRING})


def _stiffened(factor: float) -> dict:
    return {"youngs_modulus": factor * MODULUS, "poisson_ratio": POISSON}


def rigid_on_steel() -> tuple[np.ndarray, float]:
    """Pin forces and the ring's rotation, where a cylinder is indented by (q/πE′)·(2·ln(4r/a) − 1)."""
    assembly, compliance = assemble(CASE, ANGLE), (1 - POISSON**2) / MODULUS
    contacts, springs, kinematics = assembly.contacts, assembly.springs, assembly.kinematics
    line_load, unit = np.geomspace(1e-6, 1e3, 2000)[:, None], np.array([1e-3, 1e-3, 1e-5, 1e-5])

    def state(dofs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # Gaps and normals are those of the moved pins: their slide is worth 0.35 % of the largest force.
        cylinders, anchors = np.split(kinematics.centres(dofs), [len(contacts)])
        geometry = contacts.geometry_at(cylinders, contacts.t)
        half_width = np.sqrt(4 * line_load * compliance / (np.pi * geometry.curvature))
        indentation = line_load * compliance / np.pi * (2 * np.log(4 * contacts.radius / half_width) - 1)
        loads = [
            np.interp(-gap, each, line_load[:, 0], left=0)
            for gap, each in zip(geometry.gap, indentation.T, strict=True)
        ]
        force = np.concatenate([CASE.satellite.width * np.array(loads), -SPRING * springs.gap(anchors)])
        return force, kinematics.jacobian(dofs, assembly.directions(geometry)).T @ force

    load = assembly.dof_map.at_output(1e3 * CASE.ring_torque)
    found = root(lambda dofs: unit * (state(unit * dofs)[1] - load), np.array([0.1, 0.1, 3, 10]))
    assert found.success
    return state(unit * found.x)[0][: CASE.pins.count], (unit * found.x)[assembly.dof_map.output]


def _against(
    label: str, solution: cyclofem.Solution, force: np.ndarray, rotation: float, allowed: float, source: str = ""
) -> list[Check]:
    ours = solution.table("pins", "force")[0]
    i = np.argmax(np.abs(ours - force))
    return [
        Check(f"{label}: worst pin force", ours[i], force[i], allowed, force.max(), source),
        Check(f"{label}: rotation", solution.ring_rotation, rotation, allowed, source=source),
    ]


def checks() -> list[Check]:
    found, limit = [], rigid_on_steel()
    # The satellite's own share of the rotation falls as 1/factor, from about the size of the rest.
    for factor, allowed in ((100, 0.03), (10_000, 0.003)):
        solution = cyclofem.solve(cyclofem.load_case(CASE, {"satellite.material": _stiffened(factor)}), angle=ANGLE)
        found += _against(f"satellite {factor} times as stiff", solution, *limit, allowed)
    solution = cyclofem.solve(cyclofem.load_case(CASE, {"satellite.material": "rigid"}), angle=ANGLE)
    found += _against("rigid satellite", solution, *limit, 0.003)
    changes = {f"{table}.material": _stiffened(1000) for table in ("satellite", "pins", "output_pins")}
    seated = cyclofem.load_case(CASE, {**changes, "pins.seat_stiffness": 5e5, "output_pins.seat_stiffness": 5e5})
    rigid = cyclofem.solve(seated, "rigid", ANGLE)
    limit = rigid.table("pins", "force")[0], rigid.ring_rotation
    return found + _against(
        "all 1000 times as stiff, on seats", cyclofem.solve(seated, angle=ANGLE), *limit, 0.005, "ΣBᵀDB"
    )


if __name__ == "__main__":
    run_alone(__file__)
