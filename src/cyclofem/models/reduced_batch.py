"""One assembly under many sets of pin errors at once, by the reduced model."""

import numpy as np

from cyclofem.analytic.bearing_clearance import ClearanceLaw, ClearanceTangent
from cyclofem.arrays import Bools, Floats
from cyclofem.fem.contact.patch import PatchContact
from cyclofem.fem.contact.solver import ContactSolution
from cyclofem.geometry.assembly import Assembly
from cyclofem.models import batch_solvers
from cyclofem.models.batch_solvers import on_all_links, peak_pin_pressure


class ReducedBatch:
    """A `Batch`. The points and directions of contact stay those of the solution under the usual errors.

    The forces, the near fields and the bearings' places in their clearance are solved for each set, by Newton's method.
    """

    def __init__(self, assembly: Assembly, usual: Floats, solved: ContactSolution, law: PatchContact) -> None:
        problem = solved.problem
        self._assembly = assembly
        self._usual = usual
        self._law = law
        self._start = solved.force
        self._bilateral = problem.bilateral
        self._clearance = ClearanceLaw.of(assembly)
        self._loose = len(assembly.contacts) + assembly.springs.loose
        # Scales that bring the entries of the system near 1.
        lever = np.abs(problem.jacobian).max(axis=0)
        self._soft = float(np.diag(problem.flexibility).mean())
        self._jacobian = problem.jacobian / lever
        self._loading = problem.loading / lever
        self._load = problem.load / lever
        self._stiffness = self._soft * problem.geometric_stiffness / np.outer(lever, lever) + 1e-12 * np.eye(len(lever))
        # What is linear in the forces, and the gaps that are left without any force.
        springs = np.pad(1 / assembly.springs.stiffness, (len(assembly.contacts), 0))
        self._linear = problem.response - solved.local + np.diag(springs)
        secant = self._near_fields(solved.force[None])[0, 0]
        self._unloaded = solved.gap - self._linear @ solved.force - secant * solved.force
        if self._clearance:
            self._unloaded[self._loose] -= ClearanceTangent(self._clearance).linearised(solved.force[self._loose])[0]

    def __call__(self, advance: Floats) -> Floats:
        gap = self._unloaded - on_all_links(self._assembly, advance - self._usual)
        found = np.full(gap.shape, np.nan)
        open_sets = np.arange(len(gap))
        force = np.tile(self._start, (len(gap), 1))
        closed = (force > 0) | self._bilateral
        clearance = ClearanceTangent(self._clearance) if self._clearance else None
        for _ in range(batch_solvers.ROUNDS):
            if len(open_sets) == 0:
                break
            new, left = self._step(gap[open_sets], force, closed, clearance)
            scale = np.abs(new).max(axis=1, keepdims=True)
            wrong = ~self._bilateral & np.where(closed, new < 0, left < -1e-9 * self._soft * scale)
            balanced = np.abs(new @ self._loading - self._load) < 0.05 * scale
            done = ~np.any(wrong | (np.abs(new - force) > 1e-4 * scale), axis=1) & balanced.all(axis=1)
            if clearance:
                # A bearing that carries little still moves far as its force changes, so its own force is the scale.
                before, after = (np.ascontiguousarray(each[:, self._loose]).view(complex) for each in (force, new))
                done &= np.all(np.abs(after - before) <= 1e-3 * np.hypot(np.abs(after), clearance.law.idle), axis=1)
                clearance.keep(~done)
            found[open_sets[done]] = new[done]
            force = np.where(self._bilateral, new, np.maximum(new, 0))[~done]
            closed = (closed ^ wrong)[~done]
            open_sets = open_sets[~done]
        return peak_pin_pressure(self._assembly, found, self._law.geometry.curvature)

    def _near_fields(self, force: Floats) -> Floats:
        """[secant or tangent, set, link] in mm/N, which is 0 at the springs."""
        contacts = self._law.compliance(force[:, : len(self._assembly.contacts)])
        return np.pad(contacts, ((0, 0), (0, 0), (0, len(self._assembly.springs))))

    def _step(
        self, gap: Floats, force: Floats, closed: Bools, clearance: ClearanceTangent | None
    ) -> tuple[Floats, Floats]:
        """One step on the closed links, which are gathered to the front. It gives the forces and the contacts' gaps."""
        soft = self._soft
        secant, tangent = self._near_fields(force)
        gap = gap + (secant - tangent) * force
        size = int(closed.sum(axis=1).max())
        rows = np.argsort(~closed, axis=1, kind="stable")[:, :size]
        sets = np.arange(len(gap))[:, None]
        used = closed[sets, rows]
        diagonal = np.arange(size)
        system = np.empty((len(gap), size + len(self._load), size + len(self._load)))
        system[:, :size, :size] = (self._linear / soft)[rows[:, :, None], rows[:, None, :]] * used[:, :, None]
        system[:, diagonal, diagonal] += tangent[sets, rows] / soft
        system[:, size:, :size] = self._loading[rows].transpose(0, 2, 1)
        system[:, :size, size:] = -self._jacobian[rows] * used[:, :, None]
        system[:, size:, size:] = self._stiffness
        if clearance:
            carried = force[:, self._loose]
            taken_up, compliance = clearance.linearised(carried)
            gap[:, self._loose] += taken_up - np.einsum("sij,sj->si", compliance, carried)
            places = closed.cumsum(axis=1)[:, self._loose] - 1
            system[sets[:, :, None], places[:, :, None], places[:, None, :]] += compliance / soft
        right = np.hstack([-gap[sets, rows] / soft * used, np.tile(self._load, (len(gap), 1))])
        unknowns = np.linalg.solve(system, right[:, :, None])[:, :, 0]
        force = np.zeros_like(force)
        force[sets, rows] = unknowns[:, :size] * used
        return force, force @ self._linear.T + tangent * force + gap - soft * unknowns[:, size:] @ self._jacobian.T
