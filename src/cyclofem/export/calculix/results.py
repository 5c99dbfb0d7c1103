"""What a deck holds, and reading the .dat file that ccx writes for it. Units: N and rad."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cyclofem.arrays import Floats
from cyclofem.errors import CyclofemError
from cyclofem.geometry.links import Kind

RING_NODE = "RING"
"""The node whose x is the ring's travel along the pin circle."""


@dataclass(frozen=True)
class Pair:
    """A contact pair of the deck: one cylinder on one satellite."""

    kind: Kind
    satellite: int
    index: int

    @property
    def name(self) -> str:
        """The stem of its sets' names, as in PIN_0_14."""
        return f"{self.kind.name[:-1]}_{self.satellite}_{self.index}"

    @property
    def groove_name(self) -> str:
        """The stem for a loose pin's second contact, as in GROOVE_0_14."""
        return f"GROOVE_{self.satellite}_{self.index}"


@dataclass(frozen=True)
class Deck:
    """A written deck. `warnings` name what it approximates, and the limits that the case itself passes.

    `cylinders` counts the pins, output pins and rollers of each satellite, and `pairs` are those that can close.
    `ring_radius` in mm turns the ring's travel into its rotation. With `has_housing`, each pin lies in a groove.
    """

    nodes: int
    elements: int
    satellites: int
    cylinders: tuple[int, ...]
    pairs: tuple[Pair, ...]
    ring_radius: float
    warnings: tuple[str, ...] = ()
    has_housing: bool = False


@dataclass(frozen=True, eq=False)
class Forces:
    """What ccx found: forces in N as [satellite, index], idle cylinders too, and the ring's rotation in rad.

    `grooves` are the forces of the pins on a housing, where the deck has one.
    """

    pins: Floats
    output_pins: Floats
    rollers: Floats
    ring_rotation: float
    grooves: Floats | None = None


def read_forces(dat_file: Path, deck: Deck) -> Forces:
    """The results at the end of the step, or CyclofemError if ccx did not get there."""
    try:
        text = Path(dat_file).read_text(encoding="ascii", errors="replace")
    except OSError as error:
        raise CyclofemError(f"cannot read {dat_file}: {error.strerror}; has ccx run on the deck?") from None

    def last_row(heading: str, skipped_lines: int, what: str) -> list[float]:
        found = re.findall(rf"{heading} and time +0\.10*E\+01\s+(?:.+\n\s*){{{skipped_lines}}}(.+)\n", text)
        try:
            # Fortran drops the E from an exponent of three digits.
            row = [float(re.sub(r"(?<=\d)(?=[+-]\d{3})", "E", word)) for word in found[-1].split()]
        except (IndexError, ValueError):
            row = []
        if len(row) < 3 or not all(map(math.isfinite, row)):
            raise CyclofemError(
                f"{dat_file} has no {what} at the end of the step. Either ccx stopped early, or it ran another deck. "
                "See its output and its .sta file"
            )
        return row

    def force(name: str) -> float:
        return math.hypot(*last_row(f"slave set {name}_SLAVE, master set {name}_MASTER", 1, f"force for {name}")[:2])

    travel = last_row(f"for set {RING_NODE}", 0, "rotation of the ring")[1]
    tables = [np.zeros((deck.satellites, count)) for count in deck.cylinders]
    grooves = np.zeros_like(tables[Kind.PINS]) if deck.has_housing else None
    for pair in deck.pairs:
        tables[pair.kind][pair.satellite, pair.index] = force(pair.name)
        if grooves is not None and pair.kind == Kind.PINS:
            grooves[pair.satellite, pair.index] = force(pair.groove_name)
    rotation = travel / deck.ring_radius
    return Forces(tables[Kind.PINS], tables[Kind.OUTPUT_PINS], tables[Kind.ROLLERS], rotation, grooves)
