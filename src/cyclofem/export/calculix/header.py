"""What a deck says about itself: how to read it, and what it approximates."""

from collections.abc import Iterator

from cyclofem._version import __version__
from cyclofem.case.schema import Case
from cyclofem.export.calculix.cards import WIDTH, Cards, harmless
from cyclofem.export.calculix.frame import TETHER
from cyclofem.export.calculix.parts import STIFFER
from cyclofem.export.calculix.results import RING_NODE
from cyclofem.geometry.assembly import Assembly, has_floating_bodies


def approximations(case: Case) -> Iterator[str]:
    """The warnings for what the deck does not solve on its own."""
    if case.satellite.material == "rigid":
        yield (
            f"satellite.material: the deck's rigid satellite is an elastic body that is {STIFFER:g} times as stiff as "
            "the stiffest cylinder"
        )
    bearing = case.bearing
    if bearing.stiffness and bearing.clearance:
        yield (
            "bearing.clearance: the deck takes the position of each bearing within its clearance from cyclofem's "
            "solution"
        )
    support = case.crankshaft and case.crankshaft.support_bearing
    for key, has_races in (("bearing", bearing.has_races), ("crankshaft.support_bearing", support)):
        if has_races:
            yield (
                f"{key}: the deck applies the force-deflection curve of each bearing along one line. It takes that "
                "line, the position within the clearance and the stiffness across the line from cyclofem's solution"
            )
    if case.roller_count and (bearing.roller_length or case.satellite.width) < case.satellite.width:
        yield (
            "bearing.roller_length: the deck's rollers are as long as the satellite is wide, with a lower modulus that "
            "gives the same deflection. Their stresses are therefore too low"
        )
    for key, table in (("pins", case.pins), ("output_pins", case.output_pins)):
        if table is not None and table.sleeve is not None:
            yield (
                f"{key}.sleeve: the deck meshes a solid cylinder of the sleeve's material. Springs from cyclofem's "
                "estimate add the difference between that cylinder and a sleeve on its pin"
            )


def write_header(cards: Cards, assembly: Assembly, quality: str, warnings: tuple[str, ...]) -> None:
    """The comments that open a deck."""
    cards.add(f"** Case: {harmless(assembly.case.name, WIDTH - 9)}")
    for paragraph in [*_paragraphs(assembly, quality), *(f"Warning: {_in_ascii(warning)}." for warning in warnings)]:
        cards.comment("")
        cards.comment(paragraph)
    cards.add("*HEADING", "Cycloidal drive")


def _paragraphs(assembly: Assembly, quality: str) -> Iterator[str]:
    case = assembly.case
    yield (
        f"Written by cyclofem {__version__} for a crank angle of {assembly.angle:g} deg, on the resolved model's "
        f"{quality} mesh. Run it with: ccx -i NAME, without the .inp. Units: mm, N, MPa, t, s."
    )
    yield (
        f"The load is the torque of {case.ring_torque:.6g} N m, as a force on node {RING_NODE}. That node's x is "
        f"the ring's rotation times {case.pins.circle_diameter / 2:g} mm, and is not prescribed. "
        "Carrier and input are held. The .dat file gives the force of each pair, named KIND_SATELLITE_INDEX."
    )
    yield (
        "cyclofem's solution gave the fine mesh, the cylinders that can close, and the start: each cylinder is drawn "
        "against the spot where it will bear, and node FIT moves what carries it to its true place during the step. "
        "So export again for a load that differs much. Tethers hold a body that nothing else does; each takes under "
        f"{TETHER:g} of the largest force."
    )
    yield (
        "An elastic cylinder is a half-disc whose diametral plane follows its SEAT node along the normal. All nodes of "
        "a rigid one follow that node. SINK is the spring behind it: seat, housing and bending, or a table of the "
        "closed form for a sleeve, or for a roller's inner half and the crank. LIFT is the negative part of that table."
    )
    if case.housing is not None:
        yield (
            f"HOUSING is a plane ring whose {'bolt holes follow' if case.housing.bolts else 'rim follows'} the ring's "
            "rotation. Ring pins are whole discs without a SEAT, one for each satellite, and only their spin is held. "
            "Each has a second pair in its groove, named GROOVE_SATELLITE_INDEX."
        )
    if has_floating_bodies(assembly) or assembly.has_flexible_bodies:
        yield (
            "Shafts, pins as beams and the carrier are not meshed: their flexibility is cyclofem's. The x of a MODE "
            "node is one mode of a flexibility, on its spring. DOF and CHANGE nodes count from cyclofem's solution: "
            "they are a body's rigid motion, with a rotation scaled as the ring's, and a mode. SUPPORT nodes are the "
            "stretch of a crank's bearings, and FLANK nodes the gaps of its gear, on springs that only push. A "
            f"carrier's torsional stiffness lies between the ring and node {RING_NODE}, whose x includes that twist."
        )
    if case.analysis.plane == "stress":
        yield (
            "Plane stress is solved as plane strain with E (1 + 2 nu)/(1 + nu)^2 and nu/(1 + nu), which is exact in "
            "the plane. Take SZZ as 0, whatever ccx gives."
        )


def _in_ascii(text: str) -> str:
    text = text.replace("µ", "u").replace("³", "3").replace("°", " deg")
    return harmless(text, len(text))
