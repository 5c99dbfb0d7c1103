"""`face --model analytic`: the tooth as a beam."""

import math
from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.face.tooth_pair import POSITIONS, LineLoad, Relief, ToothPair, over_modulus, solve_pair
from cyclofem.analytic import beam
from cyclofem.arrays import Floats
from cyclofem.case.materials import plane_poisson_ratio, poisson_ratio
from cyclofem.fem.contact.line import NearField


@dataclass(frozen=True)
class BeamTooth:
    """The tooth is a Timoshenko beam along the face. The rim is its foundation, except under the cantilevers.

    Above the beam, tooth and pin yield at each place alone, as they do in plane strain.
    """

    pair: ToothPair

    @property
    def _core(self) -> float:
        """The depth at which the contact's near field ends and the beam begins."""
        return min(math.sqrt(self.pair.beam.area) / 2, self.pair.depth / 2)

    @property
    def near_field(self) -> NearField:
        """A half-plane down to the beam, and the half-cylinder of the plane models."""
        nu = plane_poisson_ratio(self.pair.materials[0], "strain")
        return self.pair.near_field(2 * self._core * math.exp(-nu / 2), 4 * self.pair.radius * math.exp(-0.5))

    @property
    def rim_compliance(self) -> float:
        """The compliance of the half-plane from the beam down to where it is held, in mm²/N."""
        return 2 / math.pi * self.near_field.compliances[0] * math.log(self.pair.depth / self._core)

    def section_compliance(self) -> float:
        """What the tooth and its rim yield under the mean line load, in mm²/N."""
        near = self.near_field
        return self.rim_compliance + 2 / math.pi * near.compliances[0] * math.log(near.depths[0] / self.pair.half_width)

    def solve(self, misalignment: float, relief: Relief) -> LineLoad:
        """See `FaceModel`."""
        pair = self.pair
        z = self.pair.position
        flexibility: Floats = np.zeros((POSITIONS, POSITIONS))
        if compliance := over_modulus(pair.materials[0]):
            root = pair.width / 2 - relief.cantilever_length
            cells = np.concatenate([z[:1], (z[1:] + z[:-1]) / 2, z[-1:]])
            springs = np.diff(np.clip(cells, -root, root)) / self.rim_compliance
            shear = pair.beam.area / (2 + 2 * poisson_ratio(pair.materials[0]))
            flexibility = beam.flexibility(z, pair.beam.second_moment / compliance, shear / compliance, springs)
        return solve_pair(pair, flexibility, self.near_field, misalignment, relief)
