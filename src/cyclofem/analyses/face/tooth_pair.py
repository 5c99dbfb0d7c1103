"""What the models of the load across the face share: the pair, its relief, and the result."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from cyclofem.analytic import hertz
from cyclofem.analytic.crowning import crown_drop
from cyclofem.arrays import Floats, trapezoid_weights
from cyclofem.case.face_table import Crown
from cyclofem.case.materials import Material, plane_compliance
from cyclofem.fem.contact.line import NearField, solve_line
from cyclofem.geometry.tooth_sections import BeamSection, Section, beam_section
from cyclofem.models.validity import HERTZ_LIMIT

POSITIONS = 201


@dataclass(frozen=True, eq=False)
class ToothPair:
    """A tooth and its mate, pressed together by `force` in N. Lengths are in mm, and `curvature` is their 1/R.

    `radius` is the mate's at the contact, and `depth` the distance from the contact to where the rim is held.
    `mate_drop` is the gap that the mate's own crown opens at each `position`.
    """

    tooth: Section
    mate: Section
    materials: tuple[Material, Material]
    width: float
    mate_length: float
    radius: float
    depth: float
    curvature: float
    force: float
    mate_drop: Floats | float = 0.0

    @property
    def position(self) -> Floats:
        """Where the line load is found, from the middle of the face."""
        return self.width * np.linspace(-0.5, 0.5, POSITIONS)

    @cached_property
    def beam(self) -> BeamSection:
        """The tooth as a beam."""
        return beam_section(self.tooth)

    @property
    def half_width(self) -> float:
        """Hertz's, under an even load."""
        return float(self.near_field(1, 1).half_width(np.array(self.force / self.width)))

    def near_field(self, tooth_depth: float, mate_depth: float) -> NearField:
        """The deflection between the contact and a depth in each body."""
        tooth, mate = (plane_compliance(material, "strain") for material in self.materials)
        return NearField(self.curvature, (tooth, mate), (tooth_depth, mate_depth))


@dataclass(frozen=True)
class Relief:
    """A tooth's relief in mm: the length freed and the crown's drop at each end, and the crown's straight middle."""

    cantilever_length: float = 0.0
    crowning: float = 0.0
    crowning_shape: str = "circular"
    straight_length: float = 0.0


@dataclass(frozen=True, eq=False)
class LineLoad:
    """The load in N/mm at each `position`, from 0 to the width in mm. A positive tilt presses the far end.

    `misalignment` is in rad and `approach` in mm. `peak_pressure` in MPa is Hertz's under the peak line load, and
    `root_stress` in MPa the larger nominal bending stress at the cantilevers' roots, with no notch factor.
    """

    relief: Relief
    misalignment: float
    force: float
    position: Floats
    line_load: Floats
    approach: float
    peak_pressure: float
    root_stress: float
    warnings: tuple[str, ...]

    @property
    def load_factor(self) -> float:
        """The peak line load over the mean: K_Hβ."""
        return float(self.line_load.max() * self.position[-1] / self.force)


class FaceModel(Protocol):
    """A way to find the line load of one pair."""

    @property
    def pair(self) -> ToothPair:
        """The pair."""

    def solve(self, misalignment: float, relief: Relief) -> LineLoad:
        """The line load at a tilt in rad."""


def crown(pair: ToothPair, relief: Relief) -> Floats:
    """The gap in mm that the crowns of tooth and mate open at each position."""
    own = Crown.model_validate({key: getattr(relief, key) for key in Crown.model_fields})
    return crown_drop(own, pair.position, pair.width, pair.half_width) + pair.mate_drop


def nominal_stress(section: BeamSection, root: float, z: Floats, force: Floats) -> float:
    """The larger M/W in MPa of two cantilevers that begin at z = ±`root` in mm, under `force` in N at each z."""
    arms = np.maximum(np.outer([-1, 1], z) - root, 0)
    return float(np.max(arms @ force) / section.modulus)


def solve_pair(pair: ToothPair, flexibility: Floats, near: NearField, tilt: float, relief: Relief) -> LineLoad:
    """The line load, given what a model makes of the pair: a flexibility in mm/N and the near field above it."""
    z = pair.position
    load, approach = solve_line(z, flexibility, near, crown(pair, relief) - tilt * z, pair.force)
    root_stress = nominal_stress(pair.beam, pair.width / 2 - relief.cantilever_length, z, load * trapezoid_weights(z))
    pressure = hertz.peak_pressure(load.max(), np.array(pair.curvature), np.array(sum(near.compliances)))
    warnings = []
    if near.half_width(load).max() > HERTZ_LIMIT * pair.radius:
        warnings.append(
            f"face: the contact is too wide for Hertz's formulas, as its half-width is over {HERTZ_LIMIT:g} times the "
            "pin radius. Take the result as an estimate"
        )
    if pair.mate_length > pair.width and np.argmax(load) in (0, len(z) - 1):
        warnings.append(
            "face: the pin is longer than the face width, so the load is singular at the sharp edge of the tooth. The "
            "load factor then depends on the real shape of that edge. Add face.crowning to unload the edges"
        )
    return LineLoad(relief, tilt, pair.force, z - z[0], load, approach, float(pressure), root_stress, tuple(warnings))


def over_modulus(material: Material) -> float:
    """1/E in 1/MPa; 0 for a rigid body."""
    return plane_compliance(material, "stress")
