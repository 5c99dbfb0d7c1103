r"""The limit of a rigid disc.

With a rigid cycloid disc, only the cylinders deflect. Under a line load $q$ and with the half-width $a$, half of a
cylinder of radius $r$ is compressed by

$$
\delta = \frac{q}{\pi E'} \left( 2 \ln \frac{4r}{a} - 1 \right).
$$

A pin has one such term. A roller has three: its two halves, and the crank. This file balances the disc on these laws
with a general root finder, and `resolved` must give the same forces. Both sides use cyclofem's geometry. `resolved`
solves the contact at the disc node by node, but it uses this same law between a roller and the crank. The drive is
`khv240`, once on a spring bearing and once on its rollers. The error of a force is a share of the largest pin force.

The other rows check consistency. A very stiff disc must act as a rigid one. With very stiff cylinders on elastic seats,
`resolved` must also agree with the model `rigid`.
"""

from dataclasses import replace

import numpy as np
from scipy.optimize import root

import cyclofem
from cyclofem.analyses.validate.verdicts import Check
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.links import Kind

from . import run_alone

KIND = "closed form"
SOURCE = "compression of a cylinder, Johnson (1985)"
TOLERANCES = """
The contact points slide as the parts deflect, which changes the forces by 0.35 % of the largest. The tolerance of 0.3 %
is tighter than the acceptance limit, so that the rows would fail without this effect. The model `rigid` neglects it,
and the rows against that model are allowed half of the acceptance limit.
"""


ANGLE, MODULUS, POISSON, SPRING = 10, 215_000, 0.3, 1e6
ON_ROLLERS = cyclofem.example("khv240")
CASE = cyclofem.load_case(ON_ROLLERS, {"bearing.stiffness": SPRING})


def _stiffened(factor: float) -> dict:
    return {"youngs_modulus": factor * MODULUS, "poisson_ratio": POISSON}


def _compression(line_load: np.ndarray, radius: np.ndarray, curvature: np.ndarray, bodies: int) -> np.ndarray:
    """That of half a steel cylinder in mm, in a contact where so many bodies are steel."""
    compliance = (1 - POISSON**2) / MODULUS
    half_width = np.sqrt(4 * line_load * bodies * compliance / (np.pi * curvature))
    return line_load * compliance / np.pi * (2 * np.log(4 * radius / half_width) - 1)


def rigid_on_steel(case: cyclofem.Case) -> tuple[np.ndarray, float]:
    """Pin forces and the ring's rotation, where a cylinder is indented by (q/πE′)·(2·ln(4r/a) − 1)."""
    assembly = assemble(case, ANGLE)
    contacts, springs, kinematics = assembly.contacts, assembly.springs, assembly.kinematics
    line_load, unit = np.geomspace(1e-6, 1e3, 2000)[:, None], np.array([1e-3, 1e-3, 1e-5, 1e-5])
    roller = ON_ROLLERS.bearing.roller_diameter / 2
    crank = ON_ROLLERS.bearing.outer_diameter / 2 - 2 * roller
    on_crank = sum(_compression(line_load, radius, 1 / roller + 1 / crank, 2) for radius in (roller, crank))

    def state(dofs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        # Gaps and normals are those of the moved pins: their slide is worth 0.35 % of the largest force.
        cylinders, anchors = np.split(kinematics.centres(dofs), [len(contacts)])
        geometry = contacts.geometry_at(cylinders, contacts.t)
        indentation = _compression(line_load, contacts.radius, geometry.curvature, 1)
        indentation += on_crank * (contacts.kind == Kind.ROLLERS)
        loads = [
            np.interp(-gap, each, line_load[:, 0], left=0)
            for gap, each in zip(geometry.gap, indentation.T, strict=True)
        ]
        force = np.concatenate([case.satellite.width * np.array(loads), -SPRING * springs.gap(anchors)])
        return force, kinematics.jacobian(dofs, assembly.directions(geometry)).T @ force

    load = assembly.dof_map.at_output(1e3 * case.ring_torque)
    found = root(lambda dofs: unit * (state(unit * dofs)[1] - load), np.array([0.1, 0.1, 3, 10]))
    assert found.success
    return state(unit * found.x)[0][: case.pins.count], (unit * found.x)[assembly.dof_map.output]


def _against(
    label: str, solution: cyclofem.Solution, force: np.ndarray, rotation: float, allowed: float, source: str = ""
) -> list[Check]:
    ours = solution.table("pins", "force")[0]
    i = np.argmax(np.abs(ours - force))
    return [
        Check(f"{label}: worst pin force", ours[i], force[i], allowed, force.max(), source),
        Check(f"{label}: rotation", solution.ring_rotation, rotation, allowed, source=source),
    ]


def _forces_and_rotation(solution: cyclofem.Solution) -> tuple[np.ndarray, float]:
    return solution.table("pins", "force")[0], solution.ring_rotation


def _solve(case: cyclofem.Case, material: object) -> cyclofem.Solution:
    return cyclofem.solve(cyclofem.load_case(case, {"satellite.material": material}), angle=ANGLE)


def checks() -> list[Check]:
    on_spring = _solve(CASE, "rigid")
    rows = _against("rigid disc on a spring", on_spring, *rigid_on_steel(CASE), 0.003)
    rows += _against("rigid disc on rollers", _solve(ON_ROLLERS, "rigid"), *rigid_on_steel(ON_ROLLERS), 0.003)

    stiff = _solve(CASE, _stiffened(10_000))
    own = _against("disc 10 000 times as stiff", stiff, *_forces_and_rotation(on_spring), 0.003, "our rigid disc")
    changes = {f"{table}.material": _stiffened(1000) for table in ("satellite", "pins", "output_pins")}
    seated = cyclofem.load_case(CASE, {**changes, "pins.seat_stiffness": 5e5, "output_pins.seat_stiffness": 5e5})
    limit = _forces_and_rotation(cyclofem.solve(seated, "rigid", ANGLE))
    stiff = cyclofem.solve(seated, angle=ANGLE)
    own += _against("all 1000 times as stiff, on seats", stiff, *limit, 0.005, "our model `rigid`")
    return rows + [replace(row, kind="consistency") for row in own]


if __name__ == "__main__":
    run_alone(__file__)
