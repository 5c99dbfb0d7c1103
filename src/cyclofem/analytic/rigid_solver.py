"""Rigid bodies on linear links with gaps: the ΣBᵀDB solver of Medovshchikov and Sinitsyna (2025)."""

from dataclasses import dataclass

import numpy as np

from cyclofem.arrays import Bools, Floats
from cyclofem.errors import ConvergenceError

TOLERANCE = 1e-11


@dataclass(frozen=True, eq=False)
class LinkSolution:
    """`force` has the links' forces in N, and `pose` the rigid-body dofs χ in mm and rad.

    `compliance` is the tangent of the last dof to its own load, in rad/(N·mm) where that dof is the ring's rotation.
    """

    force: Floats
    pose: Floats
    compliance: float
    link_compliance: Floats | None = None  # the part of `compliance` that comes from each link


def solve_links(
    jacobian: Floats,
    stiffness: Floats,
    gap: Floats,
    bilateral: Bools,
    load: Floats,
    output: int,
    softest: float | None = None,
    tolerance: float = TOLERANCE,
) -> LinkSolution:
    """Find χ with Bᵀ·F = Q, where link i closes by δ = B·χ − gap and carries F = D·δ while δ > 0.

    The papers repeat (ΣBᵀDB)·χ = Q + ΣBᵀD·gap until no link changes state, which cycles or meets a singular
    matrix once there are gaps. The same step is Newton's on a convex energy, and with a line search it ends.
    `output` is the place of the dof whose compliance is wanted.
    `softest` is the least stiffness of a real part in N/mm, where some links stand for something softer.
    `tolerance` is the residual over the largest load or force.
    """
    scale = np.abs(jacobian).max(axis=0)
    scale[scale == 0] = 1
    matrix, target = jacobian / scale, load / scale
    # Only steers the step where too few links are closed; the residual does not see it.
    damping = 1e-11 * (softest or stiffness.min()) * np.eye(len(load))
    dofs = np.zeros(len(load))
    for _ in range(100 + 10 * len(load) + len(gap)):
        closure = matrix @ dofs - gap
        closed = stiffness * ((closure > 0) | bilateral)
        force = closed * closure
        residual = target - matrix.T @ force
        hessian = (matrix.T * closed) @ matrix + damping
        rounding = 1e-14 * np.max(closed * (np.abs(gap) + np.abs(matrix) @ np.abs(dofs)))
        if np.abs(residual).max() <= tolerance * max(np.abs(target).max(), np.abs(force).max()) + 10 * rounding:
            rate = _solve(hessian, np.eye(len(load))[output])
            compliance = rate[output] / scale[output] ** 2
            by_link = closed * (matrix @ rate / scale[output]) ** 2
            return LinkSolution(force + 0.0, dofs / scale, float(compliance), by_link)
        step = _solve(hessian, residual)
        dofs = dofs + step * _line_search(closure, matrix @ step, stiffness, bilateral, target @ step)
    raise ConvergenceError("the rigid-satellite solver did not converge")


def _solve(hessian: Floats, load: Floats) -> Floats:
    try:
        return np.linalg.solve(hessian, load)
    except np.linalg.LinAlgError:
        raise ConvergenceError(
            "the rigid-satellite solver did not converge, because the stiffnesses of the parts differ too much. Check "
            "their values and units"
        ) from None


def _line_search(closure: Floats, rate: Floats, stiffness: Floats, bilateral: Bools, work: float) -> float:
    """The exact minimum along a step: the energy's slope is linear between the links' changes of state."""
    changes = ~bilateral & (closure * rate < 0)
    knots = np.concatenate([[0], np.sort(-closure[changes] / rate[changes])])
    moved = closure + knots[:, None] * rate
    slope = np.where(bilateral, moved, np.maximum(moved, 0)) @ (stiffness * rate) - work
    rising = int(np.argmax(slope > 0))
    if rising > 0:
        return float(np.interp(0, slope[rising - 1 : rising + 1], knots[rising - 1 : rising + 1]))
    bend = np.sum(stiffness * rate**2, where=bilateral | (rate > 0))
    if bend <= 0:
        raise ConvergenceError(
            "the contacts cannot carry the load, because a body is free to move in the direction of the load. Check "
            "the clearances"
        )
    return float(knots[-1] - slope[-1] / bend) if slope[0] <= 0 else 0.0
