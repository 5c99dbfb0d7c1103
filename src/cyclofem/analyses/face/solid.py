"""`face --model fem`: tooth and mate as solids."""

import logging
import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cyclofem.analyses.face.tooth_pair import POSITIONS, LineLoad, Relief, ToothPair, over_modulus, solve_pair
from cyclofem.arrays import Floats, trapezoid_weights
from cyclofem.case.materials import plane_compliance, poisson_ratio
from cyclofem.fem.prism import Prism, graded_planes
from cyclofem.fem.section import SectionMesh, mesh_section, strip_depth
from cyclofem.geometry.tooth_sections import Section

log = logging.getLogger(__name__)

# Elements to the strip's half-width, and their growth for each mm in the section and along z.
_FINENESS = {"draft": (1.1, 0.8, 1.1), "normal": (1.7, 0.58, 0.75), "fine": (2.3, 0.47, 0.58)}


@lru_cache(maxsize=4)
def _section_mesh(section: Section, strip: float, quality: str) -> SectionMesh:
    per_strip, growth, _ = _FINENESS[quality]
    return mesh_section(section, strip, strip / per_strip, growth)


@lru_cache(maxsize=12)
def _solid(
    section: Section, strip: float, quality: str, nu: float, width: float, length: float, freed: float
) -> tuple[Prism, Floats]:
    log.info("face: meshing and factoring a solid" + f" with ends freed over {freed:.3g} mm" * (freed > 0))
    root = width / 2 - freed
    per_strip, _, growth = _FINENESS[quality]
    planes = graded_planes([root, width / 2, length / 2], [root, width / 2], 1.5 * strip / per_strip, growth)
    prism = Prism(_section_mesh(section, strip, quality), planes, root if freed else length / 2, nu)
    return prism, prism.flexibility(width * np.linspace(-0.5, 0.5, POSITIONS))


@dataclass(frozen=True)
class SolidTooth:
    """Tooth and mate are 3D solids, loaded through a smooth strip that is wider than the contact.

    The solids hold all deflection under the strip. The near field adds only what a Hertz contact indents beyond
    that, so nothing counts twice, and the strip's width cancels. `strip` sets that half-width, in mm.
    """

    pair: ToothPair
    quality: str = "normal"
    strip: float | None = None

    def _strip_for(self, half_width: float) -> float:
        strip = self.strip or min(self.pair.radius / 16, self.pair.width / 30)
        while strip < 2.2 * half_width and strip < self.pair.radius / 4:
            strip *= 2
        return strip

    def _solids(self, strip: float, freed: float) -> list[tuple[Prism, Floats, float]]:
        """Tooth and mate, each with its flexibility and its 1/E. A rigid mate is left out."""
        pair = self.pair
        found: list[tuple[Prism, Floats, float]] = []
        for section, material, length, cut in zip(
            (pair.tooth, pair.mate), pair.materials, (pair.width, pair.mate_length), (freed, 0.0), strict=True
        ):
            if not found or material != "rigid":
                solid = _solid(section, strip, self.quality, poisson_ratio(material), pair.width, length, cut)
                found.append((*solid, over_modulus(material)))
        return found

    def _solve(self, misalignment: float, relief: Relief) -> tuple[LineLoad, float]:
        strip = self._strip_for(1.8 * self.pair.half_width)
        while True:
            flexibility = sum(
                matrix * compliance for _, matrix, compliance in self._solids(strip, relief.cantilever_length)
            )
            near = self.pair.near_field(strip_depth(strip), strip_depth(strip))
            load = solve_pair(self.pair, np.asarray(flexibility), near, misalignment, relief)
            if (needed := self._strip_for(float(near.half_width(load.line_load).max()))) <= strip:
                return load, strip
            strip = needed

    def solve(self, misalignment: float, relief: Relief) -> LineLoad:
        """See `FaceModel`."""
        return self._solve(misalignment, relief)[0]

    def deformed(self, load: LineLoad) -> tuple[Prism, tuple[Floats, Floats]]:
        """The tooth's solid, and the displacements in mm of its two halves under a load that `solve` gave."""
        strip = self._solve(load.misalignment, load.relief)[1]
        z = self.pair.position
        prism, _, compliance = self._solids(strip, load.relief.cantilever_length)[0]
        return prism, prism.displacements(z, compliance * load.line_load * trapezoid_weights(z))

    def section_compliance(self) -> float:
        """What the tooth and its rim yield in plane strain under the mean line load, in mm²/N, by 2D elements."""
        pair = self.pair
        strip = self._strip_for(1.8 * self.pair.half_width)
        under_strip = _section_mesh(pair.tooth, strip, self.quality).plane_compliance(poisson_ratio(pair.materials[0]))
        near = 2 / math.pi * math.log(strip_depth(strip) / pair.half_width)
        return under_strip * over_modulus(pair.materials[0]) + near * plane_compliance(pair.materials[0], "strain")
