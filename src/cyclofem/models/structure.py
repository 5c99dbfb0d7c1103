"""From an assembly and its meshed satellites to what the contact iteration takes."""

from collections.abc import Sequence

import numpy as np

from cyclofem.analytic.bearing_clearance import ClearanceLaw
from cyclofem.analytic.friction import SlidingFriction
from cyclofem.analytic.loads import inertia_forces, load_vector
from cyclofem.arrays import Floats, Ints, Vectors, from_xy
from cyclofem.fem.contact.coupling import ElasticBody
from cyclofem.fem.contact.gathered_block import GatheredBlock
from cyclofem.fem.contact.law import SpringLaw
from cyclofem.fem.contact.solver import ContactSolution, State, Structure
from cyclofem.fem.load_patterns import spring_patterns
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.kinematics import Kinematics
from cyclofem.models.elastic_parts import flexibilities
from cyclofem.models.spring_links import rigid_body_links


def structure_of(
    assembly: Assembly,
    satellites: Sequence[Floats],
    compliance: float,
    friction: SlidingFriction | None,
    contact: Ints | None = None,
    blocks: Sequence[GatheredBlock] = (),
) -> Structure:
    """The structure for one solution.

    Args:
        assembly: The drive.
        satellites: The flexibility of each satellite, for unit modulus and width.
        compliance: The satellites' 1/(E′·b) in mm/N.
        friction: The friction of each contact.
        contact: The contact to which each link of the law belongs. By default each contact has one link.
        blocks: For each satellite, the block of its flexibility that a series of solutions shares.
    """
    springs = assembly.springs
    count = len(assembly.contacts)
    inertia = inertia_forces(assembly)
    bodies = {
        j: ElasticBody(flexibility, compliance, inertia[j], blocks[j] if blocks else None)
        for j, flexibility in enumerate(satellites)
    }
    bodies |= {index: ElasticBody(flexibility) for index, flexibility in flexibilities(assembly).items()}
    kinematics = assembly.kinematics
    if contact is not None:
        rows = np.concatenate([contact, count + np.arange(len(springs))])
        kinematics = Kinematics(kinematics.connections.take(rows), assembly.dof_map, assembly.angle)
    link_friction = None
    if friction is not None and assembly.case.has_friction:
        link_friction = friction.take(np.arange(count) if contact is None else contact, len(springs))
    law = SpringLaw(springs, _spring_patterns(assembly, satellites), ClearanceLaw.of(assembly))
    return Structure(kinematics, bodies, law, load_vector(assembly), link_friction)


def _spring_patterns(assembly: Assembly, satellites: Sequence[Floats]) -> Ints:
    """The load pattern of each spring on its body a. On a satellite, it depends on the mesh."""
    connections = assembly.springs.connections
    patterns = connections.site_a.copy()
    for j, (disc, flexibility) in enumerate(zip(assembly.discs, satellites, strict=True)):
        own = connections.body_a == j
        if own.any():
            patterns[own] = spring_patterns(disc, patterns[own], len(flexibility) // 2)
    return patterns


def body_deflection(assembly: Assembly, solved: ContactSolution) -> Vectors:
    """How far the deflection of its body b has moved each contact's cylinder, in mm."""
    connections = assembly.contacts.connections
    moved = np.zeros(len(connections), complex)
    for index, flexibility in flexibilities(assembly).items():
        carried = connections.body_b == index
        deflection = from_xy((flexibility @ solved.pattern_loads[index]).reshape(-1, 2))
        moved[carried] = deflection[connections.site_b[carried]]
    return moved


def rigid_start(assembly: Assembly) -> State:
    """The solution on rigid bodies, which has already taken up the clearances."""
    links = rigid_body_links(assembly)
    solved = links.solve(links.load)
    return State(solved.pose, solved.force, np.zeros(len(solved.force), complex))
