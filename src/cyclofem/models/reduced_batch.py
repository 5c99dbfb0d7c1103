"""One assembly under many sets of pin errors at once, by the reduced model."""

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.arrays import Bools, Floats
from cyclofem.fem.contact.patch import PatchContact
from cyclofem.fem.contact.solver import ContactSolution
from cyclofem.geometry.assembly import Assembly
from cyclofem.models import batch_solvers
from cyclofem.models.batch_solvers import Batch, on_all_links, pin_rows


def reduced_batch(assembly: Assembly, usual: Floats, solved: ContactSolution, law: PatchContact) -> Batch:
    """The points and directions of contact stay those of the solution under the usual errors.

    The forces and the near fields are solved for each set.
    """
    problem = solved.problem
    compliances = contact_compliance(assembly)
    pins = pin_rows(assembly)
    contacts, links = len(assembly.contacts), len(problem.gap)
    lever = np.abs(problem.jacobian).max(axis=0)
    jacobian, loading = problem.jacobian / lever, problem.loading / lever
    free = np.arange(len(lever))

    def local(force: Floats) -> Floats:
        return np.pad(law.compliance(force[:, :contacts]), ((0, 0), (0, 0), (0, links - contacts)))

    secant, tangent = local(solved.force[None])[:, 0]
    body = problem.response - np.diag(tangent)
    unloaded = solved.gap - body @ solved.force - secant * solved.force
    soft = float(np.diag(problem.flexibility).mean())
    geometric_stiffness = soft * problem.geometric_stiffness / np.outer(lever, lever) + 1e-12 * np.eye(len(lever))

    def step(gap: Floats, force: Floats, closed: Bools) -> tuple[Floats, Floats]:
        """Newton's step on the closed links, which are gathered to the front: the new forces and gaps."""
        secant, tangent = local(force)
        gap = gap + (secant - tangent) * force
        size = int(closed.sum(axis=1).max())
        rows = np.argsort(~closed, axis=1, kind="stable")[:, :size]
        sets = np.arange(len(gap))[:, None]
        used = closed[sets, rows]
        own = np.arange(size)
        system = np.empty((len(gap), size + len(free), size + len(free)))
        system[:, :size, :size] = (body / soft)[rows[:, :, None], rows[:, None, :]] * used[:, :, None]
        system[:, own, own] += tangent[sets, rows] / soft
        system[:, size:, :size] = loading[rows].transpose(0, 2, 1)
        system[:, :size, size:] = -jacobian[rows] * used[:, :, None]
        system[:, size:, size:] = geometric_stiffness
        right = np.hstack([-gap[sets, rows] / soft * used, np.tile(problem.load / lever, (len(gap), 1))])
        unknowns = np.linalg.solve(system, right[:, :, None])[:, :, 0]
        force = np.zeros_like(force)
        force[sets, rows] = unknowns[:, :size] * used
        return force, force @ body.T + tangent * force + gap - soft * unknowns[:, size:] @ jacobian.T

    def solve(advance: Floats) -> Floats:
        gap = unloaded - on_all_links(assembly, advance - usual)
        found = np.full((len(advance), links), np.nan)
        open_sets = np.arange(len(gap))
        force = np.tile(solved.force, (len(gap), 1))
        closed = (force > 0) | problem.bilateral
        for _ in range(batch_solvers.ROUNDS):
            if len(open_sets) == 0:
                break
            new, left = step(gap[open_sets], force, closed)
            scale = np.abs(new).max(axis=1, keepdims=True)
            wrong = ~problem.bilateral & np.where(closed, new < 0, left < -1e-9 * soft * scale)
            balanced = np.abs(new @ loading - problem.load / lever) < 0.05 * scale
            done = ~np.any(wrong | (np.abs(new - force) > 1e-4 * scale), axis=1) & balanced.all(axis=1)
            found[open_sets[done]] = new[done]
            force = np.where(problem.bilateral, new, np.maximum(new, 0))
            open_sets = open_sets[~done]
            force = force[~done]
            closed = (closed ^ wrong)[~done]
        return hertz.peak_pressure(
            found[:, pins] / compliances.width, law.geometry.curvature[pins], compliances.pair[pins]
        ).max(axis=1)

    return solve
