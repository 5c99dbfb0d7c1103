"""Put a deck together: its header, the parts, and one step under the case's torque."""

from pathlib import Path

import numpy as np

from cyclofem.arrays import from_xy
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.export.calculix.cards import FIT, Cards, number
from cyclofem.export.calculix.frame import TETHER, Frame
from cyclofem.export.calculix.header import approximations, write_header
from cyclofem.export.calculix.housing import write_housing
from cyclofem.export.calculix.layout import contact_column, place_cylinders, place_satellites, with_true_teeth
from cyclofem.export.calculix.parts import (
    write_cylinder,
    write_materials,
    write_satellite,
)
from cyclofem.export.calculix.results import RING_NODE, Deck, Pair
from cyclofem.export.calculix.springs import write_body_springs
from cyclofem.export.calculix.unmeshed import UnmeshedBodies
from cyclofem.fem.contact.solver import ContactSolution
from cyclofem.geometry.assembly import Assembly, crank_directions
from cyclofem.geometry.links import Kind
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.names import QUALITIES
from cyclofem.models.refinement_zones import FINENESS
from cyclofem.models.registry import checked_assembly, with_case_warnings
from cyclofem.models.resolved import Resolved
from cyclofem.models.result import Solution
from cyclofem.parsing.arguments import check_choice
from cyclofem.parsing.units import RPM
from cyclofem.reporting.files import check_file, write_text


def write_deck(case: Case, file: Path, angle: float | str, quality: str) -> Deck:
    """Write the drive at a crank angle in degrees as a deck, on the mesh that `resolved` uses at that quality."""
    if file.suffix != ".inp":
        raise InputError(f"output: {file} must end in .inp, or ccx will not find it")
    if case.has_friction:
        raise InputError(
            "friction: the deck is static, so it cannot include the sliding friction of a running drive. Remove the "
            "table [friction] to export the deck"
        )
    check_file(file)
    check_choice("quality", quality, QUALITIES)
    return write_assembly(checked_assembly(case, angle), file, quality)


def write_assembly(assembly: Assembly, file: Path, quality: str) -> Deck:
    """Write the deck of an assembly without friction."""
    case = assembly.case
    compliances = plane_compliances(assembly)
    solution, solved = _solve(assembly, quality)
    unmeshed = UnmeshedBodies(assembly, solved)
    satellites = place_satellites(assembly, solution)
    cylinders = place_cylinders(assembly, compliances, solution, solved.dofs, satellites, unmeshed.b)
    if case.housing is not None:
        satellites, cylinders = with_true_teeth(assembly, satellites, cylinders)
    pairs = [_pair(assembly, cylinder.contact) for cylinder in cylinders]
    warnings = (*approximations(case), *solution.warnings)
    force = contact_column(solution, "force")

    cards = Cards()
    write_header(cards, assembly, quality, warnings)
    cards.fit_point()
    unknowns = unmeshed.write(cards)
    kinds, widths = np.array([pair.kind for pair in pairs]), np.array([each.half_width for each in cylinders])
    typical = {Kind(kind): float(np.median(widths[kinds == kind])) for kind in np.unique(kinds)}
    largest = float(force.max())
    on_springs = from_xy(solved.force[len(solved.force) - len(assembly.springs) :].reshape(-1, 2))
    travel = max(np.abs(satellite.distortion).max() for satellite in satellites)
    tether = TETHER * largest / (travel + largest / compliances.link_stiffness().min())
    fineness = FINENESS[quality]
    frame = Frame(cards, assembly, compliances, fineness, unmeshed, unknowns, largest, typical, tether, on_springs)
    write_materials(frame)
    elements = [write_satellite(frame, j, satellite) for j, satellite in enumerate(satellites)]
    write_body_springs(frame)
    loose = {}
    for pair, cylinder in zip(pairs, cylinders, strict=True):
        if case.housing is not None and pair.kind == Kind.PINS:
            loose[pair] = cylinder
        else:
            write_cylinder(frame, pair, cylinder, satellites[pair.satellite], elements[pair.satellite])
    if case.housing is not None:
        write_housing(frame, loose, force, satellites, elements)
    _write_step(frame, [*(pair.name for pair in pairs), *(pair.groove_name for pair in loose)])
    write_text(file, "\n".join(cards.lines) + "\n")
    counts = tuple(solution.table(kind.name.lower(), "force").shape[1] for kind in Kind)
    has_housing = case.housing is not None
    return Deck(
        cards.nodes, cards.elements, len(satellites), counts, tuple(pairs), unmeshed.radius, warnings, has_housing
    )


def _solve(assembly: Assembly, quality: str) -> tuple[Solution, ContactSolution]:
    model = Resolved(quality)
    graded = model.solve_graded(assembly)
    return with_case_warnings(model, assembly, graded.solution(model.name)), graded.solved


def _pair(assembly: Assembly, contact: int) -> Pair:
    kind = assembly.contacts.kind
    satellite = assembly.contacts.satellite
    first = np.argmax((kind == kind[contact]) & (satellite == satellite[contact]))
    return Pair(Kind(kind[contact]), int(satellite[contact]), contact - int(first))


def _write_step(frame: Frame, contacts: list[str]) -> None:
    cards = frame.cards
    case = frame.assembly.case
    cards.add("*STEP")
    # By default ccx goes on until the count of closed points is steady to 0.1 %, long after the forces are.
    # A groove needs that, as its wide contact opens by a few points in each iteration.
    cards.add("*CONTROLS, PARAMETERS=CONTACT", f"{0.005 if case.housing is None else 0.001},0.1,100,60")
    cards.add("*STATIC", "1.,1.,1e-3,1.", "*BOUNDARY", f"FIT,1,1,{number(FIT)}")
    cards.add("*CLOAD", f"{RING_NODE},1,{number(1e3 * case.ring_torque / frame.unmeshed.radius)}")
    if case.load.speed:
        cards.comment("With the carrier held, all points of a satellite circle at the crank's speed.")
        acceleration = (case.load.speed * RPM) ** 2 * case.drive.eccentricity
        cards.add("*DLOAD")
        for j, crank in enumerate(crank_directions(case, frame.assembly.angle)):
            cards.add(f"SATELLITE_{j},GRAV,{number(acceleration)},{number(crank.real)},{number(crank.imag)},0.")
    cards.add(f"*NODE PRINT, NSET={RING_NODE}", "U")
    for name in contacts:
        cards.add(f"*CONTACT PRINT, SLAVE={name}_SLAVE, MASTER={name}_MASTER", "CF")
    cards.add("*NODE FILE, OUTPUT=2D", "U", "*EL FILE", "S", "*END STEP")
