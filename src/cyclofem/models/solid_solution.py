"""From the slices of the model `solid` to a Solution, which has one entry for each contact."""

from dataclasses import replace
from typing import Any

import numpy as np

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.friction import contact_friction
from cyclofem.arrays import Bools, Floats, Vectors, dot
from cyclofem.fem.solid_disc import SolidDisc
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import ContactGeometry, Kind
from cyclofem.models.compliance_shares import compliance_shares
from cyclofem.models.result import MeshSize, SatelliteSolution, Solution
from cyclofem.models.slicing import slice_edges
from cyclofem.models.solid_contact import SolidState
from cyclofem.models.solid_field import BLURRED, node_count, solid_field
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.validity import distortion_warnings, wide_contact_warnings

_CLAMPED = 2.0  # the sum of the ring pins' forces, over that with no misalignment


def solid_solution(
    name: str, plane: Assembly, state: SolidState, discs: list[SolidDisc], fields: bool, plane_force: Floats
) -> Solution:
    """The solution of the drive `plane`, with the line loads, the tilts and, if they are asked for, the fields.

    `plane_force` is that of each link in N, in a solution with no misalignment.
    """
    raw = _by_contact(plane, state, fields)
    moved = _means(state, len(plane.contacts), state.moved)
    warnings = wide_contact_warnings(name, plane, raw.geometry, raw.half_width)
    warnings += distortion_warnings(name, plane, raw.geometry, moved)
    warnings += state.pins.warnings(name) if state.pins else []
    texts = _limits_met(plane) + _preload_texts(plane, state, plane_force) + [BLURRED] * fields
    warnings += [f"{name}: {text}" for text in texts]
    solution = to_solution(name, plane, raw, warnings, _mesh_size(discs))
    satellites = [_across_the_face(each, j, plane, state) for j, each in enumerate(solution.satellites)]
    if fields:
        satellites = [replace(each, solid_field=solid_field(state, j, discs[j])) for j, each in enumerate(satellites)]
    # The balance is that of the slices, whose moments a contact's resultant does not hold.
    problem = state.solved.problem
    residual = problem.loading.T @ state.solved.force - problem.load
    dof_map = state.slicing.assembly.dof_map
    return replace(
        solution,
        satellites=tuple(satellites),
        force_residual=float(np.abs(dof_map.translation @ residual).max()),
        moment_residual=float(np.hypot(dof_map.rotation @ residual, np.abs(dof_map.tilt @ residual)).max()),
    )


def _means(state: SolidState, contacts: int, values: Floats | Vectors) -> Any:
    """The mean over each contact's slices, weighted by their forces. An idle contact has the plain mean."""
    force = state.force.reshape(contacts, -1)
    weights = np.where(force.any(axis=1, keepdims=True), force, 1)
    return np.average(values.reshape(contacts, -1), axis=1, weights=weights)


def _by_contact(plane: Assembly, state: SolidState, fields: bool) -> RawSolution:
    count = len(plane.contacts)
    slices = state.slicing.assembly
    solved = state.solved
    own = state.geometry
    t, point, direction, gap, curvature = (
        _means(state, count, each) for each in (own.t, own.point, own.direction, own.gap, own.curvature)
    )
    bridge = np.broadcast_to(own.bridge, own.t.shape).reshape(count, -1).max(axis=1)
    pressure, half_width = hertz_stress(state.force / state.slicing.share, own, contact_compliance(slices))
    dofs = solved.dofs[[slices.dof_map[each] for each in plane.dof_map.free]]
    springs = solved.force[len(state.rows) :][: len(plane.springs)]
    energy = solved.energy + state.law.energy
    if state.pins and state.grooves:
        energy += state.pins.energy + float(state.grooves.work(state.force[state.rows]).sum()) / 2
    return RawSolution(
        force=np.append(state.force.reshape(count, -1).sum(axis=1), springs),
        geometry=ContactGeometry(t, point, direction / np.abs(direction), gap, curvature, bridge),
        pressure=pressure.reshape(count, -1).max(axis=1),
        half_width=half_width.reshape(count, -1).max(axis=1),
        ring_rotation=solved.dofs[slices.dof_map.output],
        geometry_dofs=dofs,
        compliance=solved.compliance,
        energy=energy,
        penetration=-state.gap.min(),
        friction=contact_friction(plane),
        body_deflection=_means(state, count, state.centres) - plane.kinematics.centres(dofs)[:count],
        shares=_shares(plane, state),
        housing=state.pins.solution(fields) if state.pins else None,
    )


def _shares(plane: Assembly, state: SolidState) -> dict[str, float]:
    solved = state.solved
    law = state.law
    links = len(state.rows)

    def by_contact(values: Floats) -> Floats:
        return np.bincount(state.slicing.contact[state.rows], values[:links], len(plane.contacts)).astype(float)

    rate = solved.force_rate[:links]
    inside = {"satellites": by_contact(rate**2 * law.satellite_tangent(solved.force[:links] / law.share) / law.share)}
    if state.pins and state.grooves:
        inside["housing"] = state.pins.compliance(by_contact(rate)) + by_contact(state.grooves.work(rate))
    terms = solved.link_compliance
    springs, walls = np.split(terms[links:], [len(plane.springs)])
    bodies = solved.body_compliance | {0: solved.body_compliance[0] + float(walls.sum())}
    return compliance_shares(plane, np.append(by_contact(terms), springs), bodies, inside)


def _across_the_face(satellite: SatelliteSolution, j: int, plane: Assembly, state: SolidState) -> SatelliteSolution:
    contacts = plane.contacts
    forces = state.force.reshape(len(contacts), -1)
    changes: dict[str, Any] = {}
    for kind, edges in zip(Kind, slice_edges(plane.case, forces.shape[1]), strict=True):
        own = (contacts.satellite == j) & (contacts.kind == kind)
        force = forces[own]
        line_load = force / np.diff(edges)
        total = np.where(force.any(axis=1), force.sum(axis=1), np.inf)
        changes[kind.name.lower()] = replace(
            getattr(satellite, kind.name.lower()),
            slice_edges=np.tile(edges, (len(force), 1)),
            line_load=line_load,
            load_factor=line_load.max(axis=1) * np.ptp(edges) / total,
            load_centre=force @ (edges[1:] + edges[:-1]) / (2 * total * plane.case.satellite.width),
            misalignment=_misalignment(plane, state, own, edges),
        )
    lean = -1j * (state.slicing.assembly.dof_map.tilt[j] @ state.solved.dofs)
    return replace(satellite, **changes, tilt=float(abs(lean)), tilt_direction=float(np.angle(lean, deg=True)))


def _misalignment(plane: Assembly, state: SolidState, own: Bools, edges: Floats) -> Floats:
    """The mean slope in rad of the chosen cylinders' axes against their satellite's, along their forces.

    It holds the satellite's tilt, the bending of the beams and face.misalignment, but no crown and no local deflection.
    """
    count = len(plane.contacts)
    direction = _means(state, count, state.geometry.direction)[own]
    advance = dot(state.centres.reshape(count, -1)[own], (direction / np.abs(direction))[:, None])
    z = (edges[1:] + edges[:-1]) / 2
    moment = z * np.diff(edges)
    given = np.radians(plane.case.face.misalignment) if plane.case.face else 0.0
    return np.asarray(advance @ moment / (z @ moment) + given * (plane.contacts.kind[own] == Kind.PINS))


def _mesh_size(discs: list[SolidDisc]) -> MeshSize:
    nodes = sum(node_count(disc.mesh) for disc in discs)
    prisms = sum(2 * int(disc.mesh.filled.sum()) for disc in discs)
    return MeshSize(nodes, prisms, min(float(disc.patterns.size.min()) for disc in discs), dimensions=3)


def _preload_texts(plane: Assembly, state: SolidState, plane_force: Floats) -> list[str]:
    """A misalignment closes the gap at one edge of every pin, so with too little clearance the pins clamp the disc."""
    case = plane.case
    overlap = np.radians(abs(case.face.misalignment)) * case.satellite.width / 2 if case.face else 0.0
    pins = np.flatnonzero(plane.contacts.kind == Kind.PINS)
    total = state.force[np.isin(state.slicing.contact, pins)].sum()
    if overlap <= max(case.satellite.equidistant_modification, 0) or total < _CLAMPED * plane_force[pins].sum():
        return []
    return [
        f"face.misalignment closes one edge of every ring pin by {1e3 * overlap:.3g} µm, and this preload causes most "
        "of the pins' load. If the real teeth have a clearance, give it, for example as "
        "satellite.equidistant_modification"
    ]


def _limits_met(plane: Assembly) -> list[str]:
    """What the case gives and this model takes only in part."""
    case = plane.case
    found = []
    if case.face and (case.face.pin_length or 0) > case.satellite.width:
        found.append(
            "face.pin_length: this model does not include the stress peak that a longer pin causes at the tooth's "
            "sharp edge. The command `face` shows that peak"
        )
    if case.bearing.has_races and not case.bearing.has_balls:
        found.append(
            "this model takes a roller bearing with its own races as a spring in the middle of the face, so the "
            "bearing does not resist the satellite's tilt"
        )
    return found
