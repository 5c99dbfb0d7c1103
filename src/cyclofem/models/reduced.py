"""`reduced`: the FE flexibility of one mesh for all angles, with Hertz's solution in the near field."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cyclofem.analytic.bearing_clearance import ClearanceLaw
from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.analytic.friction import SlidingFriction, contact_friction
from cyclofem.analytic.loads import load_vector
from cyclofem.arrays import Ints
from cyclofem.case.materials import plane_poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError
from cyclofem.fem.contact.patch import CondensedDisc, PatchContact, condensed_disc
from cyclofem.fem.contact.solver import Bearings, Body, ContactSolution, Start, solve_contact
from cyclofem.fem.load_patterns import spring_patterns
from cyclofem.fem.outline import Spacing
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.disc import satellite_disc, web_to_profile
from cyclofem.geometry.profile import profile_curve, unmodified
from cyclofem.models.field import mesh_size, stress_field
from cyclofem.models.result import Solution
from cyclofem.models.rigid import SpringLinks
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.validity import distortion_warnings, wide_contact_warnings

ROUGH = "rough"
"""A quality that only tells which contacts close, and about how wide they are."""

# Stations are this much longer than at normal quality.
_COARSENESS = {ROUGH: 2.6, "draft": 1.7, "normal": 1.0, "fine": 0.7}


def bearings_of(assembly: Assembly, bodies: list[Body]) -> Bearings:
    """The assembly's two-way springs on these bodies."""
    springs = assembly.springs
    counts = np.array([len(body.flexibility) // 2 for body in bodies])[springs.connections.satellite]
    patterns = spring_patterns(assembly.discs[0], springs.boundary, counts)
    play = ClearanceLaw.of(assembly.case) if springs.play else None
    return Bearings(springs, patterns, assembly.case.bearing.stiffness or math.inf, play)


def link_friction(assembly: Assembly, contact: Ints | None = None) -> SlidingFriction | None:
    """The friction of links that belong to the given contacts, by default one to each, then of the springs."""
    friction = contact_friction(assembly) if assembly.case.has_friction else None
    return friction and friction.take(
        np.arange(len(friction.slip)) if contact is None else contact, len(assembly.springs.seat)
    )


def rigid_start(assembly: Assembly) -> Start:
    """The rigid satellite's solution, which has already taken up the clearances."""
    solved = SpringLinks.of(assembly).solve(load_vector(assembly))
    return Start(solved.pose, solved.force, np.zeros(len(solved.force), complex))


@dataclass
class Reduced:
    """Keeps its last solution, to start the next one from.

    `fields` adds the stress on its coarse mesh. With `bulk=False` the satellite yields only under its contacts.
    """

    quality: str = "normal"
    fields: bool = False
    bulk: bool = True
    name = "reduced"

    def __post_init__(self) -> None:
        self._last: tuple[Case, float, Start] | None = None

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        solved, law = self.solve_contact(assembly)
        geometry, energy = law.geometry, solved.energy + law.energy
        pressure, half_width = hertz_stress(solved.force, geometry, contact_compliance(assembly))
        penetration = -solved.gap[: len(geometry.t)].min()
        pose, friction = solved.pose, contact_friction(assembly)
        raw = RawSolution(
            solved.force,
            geometry,
            pressure,
            half_width,
            pose[-1],
            pose,
            solved.compliance,
            energy,
            penetration,
            friction,
        )
        smallest = min(float(disc.size.min()) for disc in law.discs)
        mesh = mesh_size([disc.elasticity.mesh for disc in law.discs], smallest)
        warnings = wide_contact_warnings(self.name, assembly, geometry, half_width)
        warnings += distortion_warnings(self.name, assembly, geometry, solved.displacement)
        solution = to_solution(self.name, assembly, raw, warnings, mesh)
        if not self.fields:
            return solution
        satellites = tuple(
            replace(
                each,
                field=stress_field(
                    assembly.case,
                    disc.elasticity,
                    disc.flexibility.displacement(loads),
                    disc.flexibility.loaded(loads),
                    pose[3 * j :],
                ),
            )
            for j, (each, disc, loads) in enumerate(
                zip(solution.satellites, law.discs, solved.pattern_loads, strict=True)
            )
        )
        blurred = "reduced: its field spreads each contact over three elements, and holds only away from the contacts"
        return replace(solution, satellites=satellites, warnings=(*solution.warnings, blurred))

    def solve_contact(self, assembly: Assembly) -> tuple[ContactSolution, PatchContact]:
        """The solver's state, and the contacts under that load."""
        case, compliances = assembly.case, contact_compliance(assembly)
        discs = condensed_discs(case, self.quality)
        bodies = [
            Body(disc.flexibility.matrix, self.bulk * compliances.satellite / compliances.width) for disc in discs
        ]
        law = PatchContact(assembly.contacts, assembly.geometry, compliances, discs, self.bulk)
        last = self._last
        # The pattern of loads moves on by one pin in 360°/z_c; past that, the rigid solution is the nearer.
        near = last is not None and last[0] is case and abs(assembly.angle - last[1]) <= 360 / case.teeth
        start = last[2] if last and near else rigid_start(assembly)
        bearings, friction = bearings_of(assembly, bodies), link_friction(assembly)
        try:
            solved = solve_contact(law, bearings, bodies, load_vector(assembly), start, friction)
        except ConvergenceError as error:
            if assembly.contacts.hollows is None:
                raise
            cause = (
                "The profile also has hollows that are tighter than a pin, and a pin may find no definite place in one"
            )
            raise ConvergenceError(f"{error}. {cause}") from None
        self._last = case, assembly.angle, Start(solved.pose, solved.force, solved.displacement)
        return solved, law


@lru_cache(maxsize=1)
def condensed_discs(case: Case, quality: str) -> list[CondensedDisc]:
    """Each satellite's mesh and flexibility."""
    shape, coarseness = _meshed_shape(case), _COARSENESS[quality]
    poisson = plane_poisson_ratio(case.satellite.material, case.analysis.plane)
    diameter, discs = case.pins.circle_diameter, []

    def spacing(longest: float) -> Spacing:
        return Spacing(coarseness * longest, turn=coarseness * 0.3, web=coarseness * 0.5, growth=0.25)

    for j in range(case.satellite.count):
        disc = satellite_disc(shape, j)
        spacings: list[Spacing | None] = []
        for boundary, role in enumerate(disc.roles):
            if role is Role.OPENING:
                spacings.append(None)
                continue
            around = 2 * math.pi * disc.curve(boundary).radius
            if role is Role.PROFILE:
                spacings.append(spacing(min(diameter / 100, around / (10 * case.teeth))))
            elif boundary in disc.bearings:
                rollers = case.roller_count
                spacings.append(spacing(around / (4 * max(rollers, 12))) if rollers else None)
            else:
                spacings.append(spacing(around / 32) if role is not Role.RIM else None)
        far = Spacing(coarseness * diameter / 40, turn=0.3, web=1, growth=0.35)
        discs.append(condensed_disc(disc, tuple(spacings), far, poisson))
    return discs


def _meshed_shape(case: Case) -> Case:
    """Small modifications and deviations change the gaps but not the flexibility, so all share the nominal mesh."""
    nominal = unmodified(case)
    removed = abs(case.satellite.equidistant_modification) + abs(case.satellite.shift_modification)
    if deviation := profile_curve(case).deviation:
        removed += float(np.abs(deviation.fitted).max())
    disc = satellite_disc(nominal)
    thinnest = min(case.pins.diameter / 2, web_to_profile(disc.profile, disc.toothless))
    alike = disc.names == satellite_disc(case).names
    return nominal if alike and removed <= 0.01 * thinnest else case
