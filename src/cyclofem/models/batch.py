"""One assembly under many sets of pin errors at once. `rigid` and `reduced` solve them side by side.

An error is an advance in mm of a pin along its normal, towards the satellite. Arrays are [set, satellite·pin].
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.backlash import negligible_gap
from cyclofem.analytic.bearing_clearance import stop_tolerance, with_stops
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.loads import load_vector
from cyclofem.analytic.rigid_solver import solve_links
from cyclofem.arrays import Bools, Floats, Ints
from cyclofem.errors import ConvergenceError
from cyclofem.geometry.assembly import Assembly, Kind
from cyclofem.geometry.kinematics import Connections
from cyclofem.models.reduced import Reduced
from cyclofem.models.registry import Model, solve_assembly
from cyclofem.models.rigid import Rigid, SpringLinks

_ROUNDS = 25


def pin_rows(assembly: Assembly) -> Ints:
    """Where the ring pins stand among the contacts."""
    return np.flatnonzero(assembly.contacts.kind == Kind.PINS)


def _spread(assembly: Assembly, advance: Floats, links: int) -> Floats:
    whole = np.zeros((*advance.shape[:-1], links))
    whole[..., pin_rows(assembly)] = advance
    return whole


def advanced(assembly: Assembly, advance: Floats) -> Assembly:
    """The assembly with its pins moved by one set of errors."""
    contacts, links = assembly.contacts, assembly.contacts.connections
    shift = _spread(assembly, advance, len(contacts.kind)) * assembly.geometry.direction
    moved = replace(contacts, connections=Connections(links.centre + shift, links.arm + shift, links.satellite))
    return replace(assembly, contacts=moved, geometry=moved.geometry_at(moved.connections.centre, assembly.geometry.t))


def peak_pressures(model: Model, assembly: Assembly, usual: Floats) -> Callable[[Floats], Floats]:
    """A function from sets of errors near `usual` to their peak pin pressures in MPa; NaN where a solver fails."""
    quick = None
    # A subclass may solve differently, so only the built-in models themselves take the short way. It knows no play.
    if type(model) is Rigid and not assembly.springs.play:
        quick = _rigid_peaks(assembly, usual)
    elif type(model) is Reduced and not assembly.springs.play:
        quick = reduced_peaks(model, assembly, usual)

    def solve(advance: Floats) -> Floats:
        peaks = quick(advance) if quick else np.full(len(advance), np.nan)
        for i in np.flatnonzero(np.isnan(peaks)):
            try:
                peaks[i] = solve_assembly(model, advanced(assembly, advance[i])).max_pin_pressure
            except ConvergenceError:
                peaks[i] = np.nan
        return peaks

    return solve


def _iterate_links(links: SpringLinks, gap: Floats, load: Floats, start: Floats, rounding: float) -> Floats:
    """The papers' plain iteration on every set: the forces, or NaN where it has not ended."""
    lever = np.abs(links.closing).max(axis=0)
    matrix, target, unit = links.closing / lever, load / lever, np.eye(len(load))
    products = (matrix[:, :, None] * matrix[:, None, :]).reshape(len(matrix), -1)
    found, open_sets, pose = np.full(gap.shape, np.nan), np.arange(len(gap)), np.tile(start * lever, (len(gap), 1))
    for _ in range(_ROUNDS):
        closure = pose @ matrix.T - gap[open_sets]
        closed = links.stiffness * ((closure > 0) | links.two_way)
        residual = target - (closed * closure) @ matrix
        done = np.abs(residual).max(axis=1) <= 1e-9 * np.abs(target).max() + rounding
        found[open_sets[done]] = (closed * closure)[done]
        open_sets, pose, closed, residual = (each[~done] for each in (open_sets, pose, closed, residual))
        hessian = (closed @ products).reshape(-1, *unit.shape) + 1e-9 * links.stiffness.min() * unit
        step = np.linalg.solve(hessian, residual[:, :, None])[:, :, 0]
        # Where too few links hold the bodies, the step has no scale of its own.
        longest_step = np.ptp(gap) + np.abs(start * lever).max() + rounding
        pose = pose + step * (longest_step / np.maximum(np.abs(step).max(axis=1, keepdims=True), longest_step))
    return found


def _rigid_peaks(assembly: Assembly, usual: Floats) -> Callable[[Floats], Floats]:
    links, load, compliances, pins = (
        SpringLinks.of(assembly),
        load_vector(assembly),
        contact_compliance(assembly),
        pin_rows(assembly),
    )
    start = replace(links, gap=links.gap - _spread(assembly, usual, len(links.gap))).solve(load).pose

    def solve(advance: Floats) -> Floats:
        force = _iterate_links(links, links.gap - _spread(assembly, advance, len(links.gap)), load, start, 0.0)[:, pins]
        return hertz.peak_pressure(
            force / compliances.width, assembly.geometry.curvature[pins], compliances.pair[pins]
        ).max(axis=1)

    return solve


def interferes(assembly: Assembly, advance: Floats) -> Bools:
    """For each set, whether the parts overlap however they settle."""
    links, negligible = SpringLinks.of(assembly), negligible_gap(assembly)
    with_errors = links.gap - _spread(assembly, advance, len(links.gap))
    closing, gap, two_way = with_stops(links.closing, with_errors, assembly.springs)
    links = replace(links, closing=closing, stiffness=np.ones(len(closing)), two_way=two_way)
    overlap = _iterate_links(links, gap, assembly.rest, assembly.rest, 1e-3 * negligible)
    tolerance = stop_tolerance(assembly.springs)
    for i in np.flatnonzero(np.isnan(overlap[:, 0])):
        nudge = np.append(assembly.rest[:-1], 1e-3 * negligible)
        overlap[i] = solve_links(
            links.closing, links.stiffness, gap[i], links.two_way, nudge, tolerance=tolerance
        ).force
    return np.abs(overlap).max(axis=1) > negligible


def reduced_peaks(model: Reduced, assembly: Assembly, usual: Floats) -> Callable[[Floats], Floats]:
    """The points and directions of contact are those under the usual errors; forces and near fields are solved."""
    solved, law = model.solve_contact(advanced(assembly, usual))
    problem, compliances, pins, contacts = (
        solved.problem,
        contact_compliance(assembly),
        pin_rows(assembly),
        len(law.geometry.t),
    )
    links, lever = len(problem.gap), np.abs(problem.closing).max(axis=0)
    closing, loading, free = problem.closing / lever, problem.loading / lever, np.arange(len(lever))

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
        gap, size = gap + (secant - tangent) * force, int(closed.sum(axis=1).max())
        rows, sets = np.argsort(~closed, axis=1, kind="stable")[:, :size], np.arange(len(gap))[:, None]
        used, own = closed[sets, rows], np.arange(size)
        system = np.empty((len(gap), size + len(free), size + len(free)))
        system[:, :size, :size] = (body / soft)[rows[:, :, None], rows[:, None, :]] * used[:, :, None]
        system[:, own, own] += tangent[sets, rows] / soft
        system[:, size:, :size] = loading[rows].transpose(0, 2, 1)
        system[:, :size, size:] = -closing[rows] * used[:, :, None]
        system[:, size:, size:] = geometric_stiffness
        right = np.hstack([-gap[sets, rows] / soft * used, np.tile(problem.load / lever, (len(gap), 1))])
        unknowns, force = np.linalg.solve(system, right[:, :, None])[:, :, 0], np.zeros_like(force)
        force[sets, rows] = unknowns[:, :size] * used
        return force, force @ body.T + tangent * force + gap - soft * unknowns[:, size:] @ closing.T

    def solve(advance: Floats) -> Floats:
        gap, found = unloaded - _spread(assembly, advance - usual, links), np.full((len(advance), links), np.nan)
        open_sets, force = np.arange(len(gap)), np.tile(solved.force, (len(gap), 1))
        closed = (force > 0) | problem.two_way
        for _ in range(_ROUNDS):
            if len(open_sets) == 0:
                break
            new, left = step(gap[open_sets], force, closed)
            scale = np.abs(new).max(axis=1, keepdims=True)
            wrong = ~problem.two_way & np.where(closed, new < 0, left < -1e-9 * soft * scale)
            balanced = np.abs(new @ loading - problem.load / lever) < 0.05 * scale
            done = ~np.any(wrong | (np.abs(new - force) > 1e-4 * scale), axis=1) & balanced.all(axis=1)
            found[open_sets[done]] = new[done]
            force = np.where(problem.two_way, new, np.maximum(new, 0))
            open_sets, force, closed = open_sets[~done], force[~done], (closed ^ wrong)[~done]
        return hertz.peak_pressure(
            found[:, pins] / compliances.width, law.geometry.curvature[pins], compliances.pair[pins]
        ).max(axis=1)

    return solve
