"""Loose pins in the grooves of an elastic housing: where they go under the forces of the satellites.

Each satellite has its own slice of each pin, which is a free elastic disc without friction. With the forces p on the
cells of its groove, its displacement u and its load F, a slice follows

    gap = c − N·u + H·p + G·|F| + W·Σp,    Nᵀ·p = F,    p ≥ 0,  gap ≥ 0,  p·gap = 0.

Here c is its radial clearance and N holds the cells' normals. H and G give the indentation of the free disc, from the
cells and from the satellite. W is the housing's flexibility, which all slices of all pins load.

Each groove is solved exactly, with the pressures in the other grooves as they are. That is repeated until they agree.
It takes few passes, as a pin follows the translation of its groove without any change in its pressures.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cyclofem.analytic import cylinder
from cyclofem.arrays import Bools, Floats, Vectors, from_xy, to_xy
from cyclofem.errors import ConvergenceError
from cyclofem.fem.housing import CondensedHousing

MAX_PASSES = 300


@dataclass(frozen=True)
class GrooveConstants:
    """What the grooves' equations take besides the mesh.

    Attributes:
        slices: The number of satellites.
        housing, pin: 1/(E′·width) of the two in mm/N.
        poisson_ratio: ν′ of the pins.
        tether: A spring in N/mm on each slice, so weak that it only keeps the equations regular.
    """

    slices: int
    housing: float
    pin: float
    poisson_ratio: float
    tether: float


@dataclass(frozen=True, eq=False)
class Seating:
    """The pins under given loads. Arrays are [pin, slice, …], and each pin's vectors have its groove's axis as +x.

    Attributes:
        load: F in N.
        force: p in N, for each cell.
        rate: The tangent of p to |F| of each slice of the same pin, as [pin, slice, cell, loaded slice].
        shift: The displacement in mm of the centre that the satellite sees. That is u, and the further indentation
            along F by which the free disc differs from one between two opposite line loads.
        across: G in mm/N, for each cell.
        gap: What the gaps in mm would be without u, and without the forces in their own groove.
    """

    load: Vectors
    force: Floats
    rate: Floats
    shift: Vectors
    across: Floats
    gap: Floats


class Grooves:
    """The equations of all grooves. It keeps no state."""

    def __init__(self, housing: CondensedHousing, constants: GrooveConstants) -> None:
        self.housing = housing
        self.constants = constants
        count = housing.shape.grooves
        cells = len(housing.angles)
        slices = constants.slices
        self._elastic = constants.pin, constants.poisson_ratio
        spans = np.full(cells, housing.span)
        self._pin = cylinder.cell_indentation(housing.angles, spans, *self._elastic, cylinder.free_indentation)
        self._opposite = float(cylinder.free_indentation(np.array(np.pi), *self._elastic))
        others = constants.housing * housing.condensation.matrix.reshape(count, cells, count, cells)
        self._own_wall = others[range(count), :, range(count)]
        others[range(count), :, range(count)] = 0
        self._others = others.reshape(count * cells, -1)
        self._local = np.tile(self._own_wall, (1, slices, slices)) + np.kron(np.eye(slices), self._pin)
        self._normals = np.kron(np.eye(slices), to_xy(np.exp(1j * housing.angles)))
        # The saddle system of each groove, with u in a unit that brings its entries near 1.
        self._soft = float(np.diagonal(self._local, axis1=1, axis2=2).mean())
        size = slices * cells
        self._system = np.empty((count, size + 2 * slices, size + 2 * slices))
        self._system[:, :size, :size] = self._local / self._soft
        self._system[:, :size, size:] = -self._normals
        self._system[:, size:, :size] = self._normals.T
        self._system[:, size:, size:] = constants.tether * self._soft * np.eye(2 * slices)
        # With u = (F − Nᵀ·p)/tether put in, p solves a non-negative least-squares problem.
        tethered = self._local + self._normals @ self._normals.T / constants.tether
        self._root = np.linalg.cholesky(tethered + 1e-13 * tethered.max() * np.eye(size))
        self._inverse_root = np.linalg.inv(self._root)

    def seat(self, load: Vectors, clearance: Floats, start: Seating | None) -> Seating:
        """The pins under `load`, with a radial clearance in mm for each pin. `start` is under loads that are near."""
        size = np.abs(load)
        along = load / size
        from_contact = np.abs(np.angle(-np.exp(1j * self.housing.angles) / along[:, :, None]))
        across = cylinder.free_indentation(np.maximum(from_contact, self.housing.span / 3), *self._elastic)
        own_gap = clearance[:, None, None] + across * size[:, :, None]
        force = np.zeros(across.shape)
        closed = force > 0
        change = size.max()
        if start is not None:
            force = start.force + np.einsum("gsct,gt->gsc", start.rate, size - np.abs(start.load))
            closed = start.force > 0
            change = np.abs(load - start.load).max()
        # The caller iterates on the loads, so the pressures need be no more exact than these are.
        tolerance = 1e-9 * size.max() + 0.02 * change
        for number in range(MAX_PASSES):
            gap = own_gap + self._from_others(force)[:, None]
            solved, rate, moved = self._solve_each(load, gap, across, closed)
            closed = solved > 0
            step = solved - force
            if np.abs(step).max() <= tolerance:
                further = np.sum(across * solved, axis=2) - self._opposite * size
                # By reciprocity, this is what the last step in the other grooves adds.
                further += np.einsum("gsct,gc->gt", rate, self._from_others(step))
                return Seating(load, np.maximum(solved, 0), rate, moved + further * along, across, gap)
            force = force + step * (self._step_length(step) if number else 1)
        raise ConvergenceError(
            "the positions of the ring pins in their grooves did not converge. The housing may be too thin or too soft"
        )

    def alone(self, seating: Seating) -> Floats:
        """The forces p, if each slice of `seating` were the only one in its groove. These equations have one slice."""
        closed = seating.force > 0
        slices = (np.s_[:, j : j + 1] for j in range(seating.load.shape[1]))
        solved = (self._solve_each(seating.load[j], seating.gap[j], seating.across[j], closed[j]) for j in slices)
        return np.hstack([force for force, _, _ in solved])

    def _from_others(self, force: Floats) -> Floats:
        """[groove, cell]: how far the forces in all other grooves move each wall outward, in mm."""
        return (self._others @ force.sum(axis=1).ravel()).reshape(len(force), -1)

    def _step_length(self, step: Floats) -> float:
        """The share of a step that surely lowers the energy, where the grooves pull on each other."""
        own = self._own_work(step)
        return own / (own + max(float(np.sum(step.sum(axis=1) * self._from_others(step))), 0))

    def _own_work(self, force: Floats) -> float:
        flat = force.reshape(len(force), 1, -1)
        return float(np.sum(flat @ self._local * flat))

    def _solve_each(self, load: Vectors, gap: Floats, across: Floats, closed: Bools) -> tuple[Floats, Floats, Vectors]:
        """p, its tangent and u of each groove by itself, for the gaps that are left without p and u."""
        count, slices, cells = gap.shape
        size = slices * cells
        gap = gap.reshape(count, size)
        closed = closed.reshape(count, size).copy()
        loads = to_xy(load).reshape(count, -1)
        unit = np.eye(slices)[:, None, :]
        right = np.empty((count, size + 2 * slices, 1 + slices))
        right[:, :size, 0] = -gap / self._soft
        right[:, size:, 0] = loads
        right[:, :size, 1:] = (-across[..., None] / self._soft * unit).reshape(count, size, slices)
        right[:, size:, 1:] = (to_xy(load / np.abs(load))[..., None] * unit).reshape(count, -1, slices)
        unknowns = self._on_closed(self._system, right, closed)
        left = np.einsum("gij,gj->gi", self._system[:, :size], unknowns[:, :, 0]) - right[:, :size, 0]
        wrong = np.flatnonzero(np.where(closed, unknowns[:, :size, 0], left).min(axis=1) < -1e-11 * np.abs(load).max())
        if len(wrong):
            from scipy.optimize import nnls

            targets = loads[wrong] @ self._normals.T / self.constants.tether - gap[wrong]
            for groove, target in zip(wrong, targets, strict=True):
                found = nnls(self._root[groove].T, self._inverse_root[groove] @ target, maxiter=50 * size)[0]
                closed[groove] = found > 0
            unknowns[wrong] = self._on_closed(self._system[wrong], right[wrong], closed[wrong])
        moved = self._soft * from_xy(unknowns[:, size:, 0].reshape(count, slices, 2))
        if np.abs(moved).max() > 2 * self.housing.shape.groove_radius:
            raise ConvergenceError(
                "a pin is pushed out of its groove, because its load points past the lip of the groove. A smaller "
                "housing.bore_diameter makes the grooves deeper"
            )
        forces = unknowns[:, :size].reshape(count, slices, cells, -1)
        return forces[..., 0], forces[..., 1:], moved

    @staticmethod
    def _on_closed(system: Floats, right: Floats, closed: Bools) -> Floats:
        """The solutions with p = 0 at the open cells. The closed ones are gathered to the front."""
        kept = np.pad(closed, ((0, 0), (0, system.shape[1] - closed.shape[1])), constant_values=True)
        size = int(kept.sum(axis=1).max())
        rows = np.argsort(~kept, axis=1, kind="stable")[:, :size]
        grooves = np.arange(len(rows))[:, None]
        used = kept[grooves, rows][:, :, None]
        gathered = np.where(used, system[grooves[:, :, None], rows[:, :, None], rows[:, None, :]], np.eye(size))
        unknowns = np.zeros(right.shape)
        unknowns[grooves, rows] = np.linalg.solve(gathered, right[grooves, rows] * used) * used
        return unknowns

    def tangent(self, seating: Seating) -> Floats:
        """[pin, slice, pin, slice] in mm/N: how the shift along each load grows with each |F|.

        With P for `rate`, it is Pᵀ·(H + W)·P + Gᵀ·P + Pᵀ·G, less G at the point opposite to the satellite.
        """
        count, slices, cells, _ = seating.rate.shape
        on_wall = seating.rate.sum(axis=1)
        walls = on_wall.transpose(0, 2, 1) @ self._others.reshape(count, cells, -1)
        pushed = walls.reshape(-1, count, cells).transpose(1, 0, 2) @ on_wall  # [pin, loaded pin and slice, slice]
        result = pushed.transpose(0, 2, 1).reshape(count, slices, count, slices)
        rate = seating.rate.reshape(count, -1, slices)
        through_pin = np.einsum("gsc,gsct->gst", seating.across, seating.rate)
        own = rate.transpose(0, 2, 1) @ self._local @ rate + through_pin + through_pin.transpose(0, 2, 1)
        result[range(count), :, range(count)] += own - self._opposite * np.eye(slices)
        return result

    def energy(self, seating: Seating) -> float:
        """What the housing stores in N·mm, with what the free pins store beyond discs between two line loads."""
        force = seating.force
        size = np.abs(seating.load)
        between = np.sum(force.sum(axis=1) * self._from_others(force))
        through_pin = np.sum(size * (2 * np.sum(seating.across * force, axis=2) - self._opposite * size))
        return float(self._own_work(force) + between + through_pin) / 2


@lru_cache(maxsize=3)
def grooves_of(housing: CondensedHousing, constants: GrooveConstants) -> Grooves:
    """The equations, which serve all crank angles."""
    return Grooves(housing, constants)
