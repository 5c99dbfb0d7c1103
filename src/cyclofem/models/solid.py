"""`solid`: each satellite is a 3D solid that may tilt, and each contact is a line across the face."""

from dataclasses import dataclass, replace
from functools import lru_cache

from cyclofem.case.materials import poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.fem.disc_mesh import Layering
from cyclofem.fem.solid_disc import SolidPlan, meshed, pattern_count, solid_disc
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import Kind
from cyclofem.geometry.tooth_sections import slot_of
from cyclofem.models.capabilities import PARTS, Capabilities
from cyclofem.models.disc_spacing import spaced_discs
from cyclofem.models.reduced import ROUGH, Reduced
from cyclofem.models.result import Solution
from cyclofem.models.slicing import slice_edges
from cyclofem.models.solid_contact import solve_slices
from cyclofem.models.solid_solution import solid_solution
from cyclofem.parsing import limits


@dataclass(frozen=True)
class Fineness:
    """The length of the elements over that at normal quality, the layers in half a face, and a contact's slices."""

    coarseness: float
    layers: int
    slices: int


FINENESS = {"draft": Fineness(1.7, 2, 8), "normal": Fineness(1.25, 3, 12), "fine": Fineness(0.9, 4, 16)}

_SMALLER = "choose a lower quality, give bearing.stiffness instead of rollers, or use the reduced model"


@dataclass(frozen=True)
class Solid:
    """`fields` adds the displacement and the stress of each solid, for which it is factored once more."""

    quality: str = "normal"
    fields: bool = False
    name = "solid"

    @property
    def capabilities(self) -> Capabilities:
        """Stress fields are too large to be sent back from a forked process."""
        return Capabilities(PARTS, fields="coarse", forks=not self.fields, checks_itself=True)

    def with_fields(self) -> "Solid":
        """The same model, with stress fields."""
        return replace(self, fields=True)

    def solve(self, assembly: Assembly) -> Solution:
        """See `Model`."""
        plans = solid_plans(assembly.case, FINENESS[self.quality])
        first = Reduced(ROUGH).solve_contact(replace(assembly, case=_without_face(assembly.case)))
        discs = [solid_disc(plan) for plan in plans]
        state = solve_slices(assembly, discs, first, self.quality)
        return solid_solution(self.name, assembly, state, discs, self.fields, first.solved.force)


@lru_cache(maxsize=8)
def _without_face(case: Case) -> Case:
    return case.model_copy(update={"face": None})


@lru_cache(maxsize=8)
def solid_plans(case: Case, fineness: Fineness) -> list[SolidPlan]:
    """What decides each satellite's solid, or InputError if the work would be past a limit."""
    limits.check_limit("quality", case.cylinders * fineness.slices, limits.SLICES, "slices of contacts", _SMALLER)
    freed = case.face.cantilever_length if case.face else 0.0
    layering = Layering(case.satellite.width, fineness.layers, freed, slot_of(case) if freed else None)
    upper = [tuple(each) for each in slice_edges(case, fineness.slices)[:, fineness.slices // 2 :].tolist()]
    plans = []
    for disc, spacings, far in spaced_discs(case, fineness.coarseness):
        slices = tuple(upper[Kind.ROLLERS if i in disc.bearings else Kind.PINS] for i in range(len(disc.names)))
        plans.append(SolidPlan(disc, spacings, far, layering, slices, poisson_ratio(case.satellite.material)))
    megabytes = sum(2 * 8 * (pattern_count(plan) * plan.columns) ** 2 for plan in plans) // 10**6
    limits.check_limit("quality", megabytes, limits.SOLID_MEGABYTES, "MB for the satellites' flexibility", _SMALLER)
    prisms = max(int(meshed(plan)[1].filled.sum()) for plan in plans)
    limits.check_limit("quality", prisms, limits.SOLID_PRISMS, "prisms in half a satellite", _SMALLER)
    return plans
