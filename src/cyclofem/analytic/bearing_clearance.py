"""A bearing's spring where it is not linear: with radial clearance, or on balls or rollers between its own races.

Under a force F, as x + iy, the bearing deflects by u = F/k + g(|F|)·F/|F|. For a linear spring with the clearance p in
each direction, g = p. For a bearing with its own races, g is what its curve has beyond |F|/k, and may be negative.
A bearing that carries nothing may lie anywhere within its clearance. To make that place definite, |F| becomes
s = √(|F|² + ε²), where ε is a small share of the force on the eccentric.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cyclofem.analytic.rigid_solver import TOLERANCE, LinkSolution, solve_links
from cyclofem.arrays import Bools, Floats, Ints, Vectors, dot, from_xy, to_xy
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import Springs
from cyclofem.geometry.rolling_bearing import BearingCurve

_IDLE = 1e-4  # ε over the force on the eccentric
_STOPS = np.exp(2j * np.pi * np.arange(72) / 72)  # a polygon that is within 0.1 % of the circle


@dataclass(frozen=True, eq=False)
class ClearanceLaw:
    """Arrays have one entry for each pair of `Springs.loose`.

    Attributes:
        clearance: p in mm.
        idle: ε in N.
        stiffness: k in N/mm.
        curve: The `BearingCurve` of the pair, or None.
    """

    clearance: Floats
    idle: float
    stiffness: Floats
    curve: NDArray[np.object_]

    @classmethod
    def of(cls, assembly: Assembly) -> "ClearanceLaw | None":
        """The law of an assembly's springs, if any of them is not linear."""
        case = assembly.case
        springs = assembly.springs
        pairs = springs.loose[::2]
        if len(pairs) == 0:
            return None
        on_eccentric = 1e3 * abs(case.ring_torque) / (case.drive.eccentricity * case.pins.count)
        return cls(springs.clearance[pairs], _IDLE * on_eccentric, springs.stiffness[pairs], springs.curve[pairs])

    @cached_property
    def _groups(self) -> list[tuple[BearingCurve, Bools]]:
        return [(curve, self.curve == curve) for curve in dict.fromkeys(self.curve) if curve is not None]

    def beyond_spring(self, size: Floats) -> tuple[Floats, Floats]:
        """The deflection g(s) in mm, and its derivative in mm/N."""
        deflection = self.clearance + np.zeros_like(size)
        slope = np.zeros_like(size)
        for curve, pairs in self._groups:
            elastic, compliance = curve.deflection(size[..., pairs])
            deflection[..., pairs] += elastic - size[..., pairs] / self.stiffness[pairs]
            slope[..., pairs] = compliance - 1 / self.stiffness[pairs]
        return deflection, slope

    def taken_up(self, force: Vectors) -> Vectors:
        """All of each bearing's deflection beyond F/k, in mm."""
        size = np.hypot(np.abs(force), self.idle)
        return self.beyond_spring(size)[0] * force / size

    def energy(self, force: Floats) -> float:
        """What the bearings store beyond F²/2k in N·mm, for forces [x y x y …]. A clearance stores nothing."""
        size = np.maximum(np.hypot(force[::2], force[1::2]), 1e-6 * self.idle)
        linear = size**2 / (2 * self.stiffness)
        return sum(float(np.sum(curve.energy(size[pairs]) - linear[pairs])) for curve, pairs in self._groups)


class ClearanceTangent:
    """The law's linearisation from step to step, by the primal-dual method of Chan, Golub and Mulet (1999).

    Plain Newton steps overshoot, as the law is nearly flat on both sides of F = 0. So the share w of g that is taken
    up is an unknown of its own, with |w| ≤ 1. The compliance is g/s across the force, and g/s − (g/s − g′)·w·F/s along
    it. Once w = F/s, that is the true tangent.
    """

    def __init__(self, law: ClearanceLaw) -> None:
        self.law = law
        self._last: tuple[Vectors, Vectors, Floats, Floats] | None = None

    def at(self, force: Vectors) -> tuple[Vectors, Floats, Floats]:
        """The direction of each force, and the compliance beyond 1/k along it and across it, in mm/N."""
        size = np.hypot(np.abs(force), self.law.idle)
        share = np.zeros_like(force)
        if self._last is not None:
            before, axis, size_before, aligned = self._last
            change = (force - before) / axis
            share += (before + axis * ((1 - aligned) * change.real + 1j * change.imag)) / size_before
            share /= np.maximum(np.abs(share), 1)
        axis = np.exp(1j * np.angle(force))
        aligned = dot(share, force) / size
        self._last = force.copy(), axis, size, aligned
        deflection, slope = self.law.beyond_spring(size)
        across = deflection / size
        return axis, across * (1 - aligned) + slope * aligned, across

    def linearised(self, force: Floats) -> tuple[Floats, Floats]:
        """The deflection beyond F/k in mm, and its compliance matrix in mm/N, for forces [..., x y x y …]."""
        carried = from_xy(force.reshape(*force.shape[:-1], -1, 2))
        axis, along, across = self.at(carried)
        normal = to_xy(axis)[..., :, None] * to_xy(axis)[..., None, :]
        blocks = along[..., None, None] * normal + across[..., None, None] * (np.eye(2) - normal)
        matrix = np.einsum("...pij,pq->...piqj", blocks, np.eye(carried.shape[-1]))
        return to_xy(self.law.taken_up(carried)).reshape(force.shape), matrix.reshape(*force.shape, -1)

    def keep(self, sets: Bools) -> None:
        """Go on with these rows alone, where the forces have a row for each of several sets."""
        if self._last is not None:
            force, axis, size, aligned = self._last
            self._last = force[sets], axis[sets], size[sets], aligned[sets]


def solve_with_clearance(
    jacobian: Floats,
    stiffness: Floats,
    gap: Floats,
    bilateral: Bools,
    load: Floats,
    output: int,
    loose: Ints,
    law: ClearanceLaw,
) -> LinkSolution:
    """As `solve_links`, where the `loose` links come in pairs along x and y, and each pair follows the law."""
    x, y = loose.reshape(-1, 2).T
    rows, gaps = jacobian[x] + 1j * jacobian[y], gap[x] + 1j * gap[y]
    solved = solve_links(jacobian, stiffness, gap, bilateral, load, output)
    force = solved.force[x] + 1j * solved.force[y]
    tangent = ClearanceTangent(law)
    spring = 1 / stiffness[x]
    softest = stiffness.min()
    jacobian = jacobian.copy()
    stiffness = stiffness.copy()
    gap = gap.copy()
    for iteration in range(500):
        # Each pair is turned to lie along its force and across it, where the linearised law is diagonal.
        axis, along, across = tangent.at(force)
        turned_rows = rows / axis[:, None]
        turned_gaps = (gaps + law.taken_up(force) - along * force) / axis
        jacobian[x] = turned_rows.real
        gap[x] = turned_gaps.real
        stiffness[x] = 1 / (spring + along)
        jacobian[y] = turned_rows.imag
        gap[y] = turned_gaps.imag
        stiffness[y] = 1 / (spring + across)
        solved = solve_links(jacobian, stiffness, gap, bilateral, load, output, softest)
        last = force
        force = (solved.force[x] + 1j * solved.force[y]) * axis
        # The first step takes the secant, which may give the right forces, but not the tangent stiffness.
        if iteration > 0 and np.all(np.abs(force - last) <= 1e-6 * np.hypot(np.abs(force), law.idle)):
            solved.force[x] = force.real
            solved.force[y] = force.imag
            return solved
    raise ConvergenceError(
        "the rigid-satellite solver did not converge, because the bearings have no definite position within their "
        "clearance"
    )


def stop_tolerance(springs: Springs) -> float:
    """The residual for `solve_links` on the links of `with_stops`.

    A satellite that rattles between stops creeps on under a tiny residual, which is finer than the polygon itself.
    """
    return 1e-4 if springs.clearance.any() else TOLERANCE


def with_stops(jacobian: Floats, gap: Floats, springs: Springs) -> tuple[Floats, Floats, Bools]:
    """The links of rigid parts: B, the gaps, and which links are bilateral. The springs' links come last.

    A pair of springs with clearance becomes a polygon of unilateral stops. `gap` may have a row for each of several
    sets of errors.
    """
    contacts = len(jacobian) - len(springs)
    bilateral = np.pad(springs.bilateral, (contacts, 0))
    if not springs.clearance.any():
        return jacobian, gap, bilateral
    loose = contacts + np.flatnonzero(springs.clearance)
    kept = np.setdiff1d(np.arange(len(jacobian)), loose)
    spread = np.kron(np.eye(len(loose) // 2), np.column_stack([_STOPS.real, _STOPS.imag]))
    clearance = np.repeat(springs.clearance[loose[::2] - contacts], len(_STOPS))
    return (
        np.vstack([jacobian[kept], spread @ jacobian[loose]]),
        np.concatenate([gap[..., kept], gap[..., loose] @ spread.T + clearance], axis=-1),
        np.pad(bilateral[kept], (0, len(spread))),
    )
