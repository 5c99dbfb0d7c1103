"""The load across the face at a drive's most loaded pin."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from cyclofem.analyses.common.torque_sharing import has_beams
from cyclofem.analyses.face.beam import BeamTooth
from cyclofem.analyses.face.confirm import ConfirmedDesign, confirm_designs
from cyclofem.analyses.face.fillet import FilletStress, fillet_under
from cyclofem.analyses.face.relief import best_reliefs
from cyclofem.analyses.face.solid import SolidTooth
from cyclofem.analyses.face.tooth_pair import FaceModel, LineLoad, Relief, ToothPair, over_modulus
from cyclofem.analyses.sweep.worst_angle import worst_solution
from cyclofem.analytic import beam, load_factors
from cyclofem.analytic.crowning import cylinder_relief
from cyclofem.arrays import from_xy
from cyclofem.blas_threads import one_blas_thread
from cyclofem.case.face_table import Face
from cyclofem.case.materials import STEEL, poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.fem import cantilever
from cyclofem.geometry.tooth_sections import Section, cycloid_tooth, half_pin, slot_of
from cyclofem.models.capabilities import is_solid
from cyclofem.models.names import FACE_MODELS, QUALITIES
from cyclofem.models.omissions import without_omissions
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.parsing.arguments import check_choice
from cyclofem.result_base import Result

_QUANTITIES = {"force": "force", "pressure": "peak_pressure"}


@dataclass(frozen=True, eq=False)
class FaceLoad(Result):
    """The case's tooth under the force of `pin` on `satellite`, which the model `sharing` finds at `angle`.

    `formula_5` is the load factor of a plain tooth by our reconstruction of that formula of Ermolaev and Zaytseva
    (2025). `designs` is empty unless the ends were optimised, within `root_stress_limit` in MPa. `compliances` sets
    plane finite elements beside the beam model's closed forms: the section's in mm²/N, and the clamped cantilever's in
    mm/N. `fillet` has the stresses at the root of the case's tooth, and `design_fillets` those of the designs. Only the
    model "fem" gives them, and only for freed ends. `confirmed` has the designs as the model `solid` finds them in the
    whole drive.
    """

    case: Case
    model: str
    sharing: str
    angle: float
    satellite: int
    pin: int
    load: LineLoad
    formula_5: float
    compliances: dict[str, float]
    root_stress_limit: float
    designs: dict[str, LineLoad]
    warnings: tuple[str, ...]
    solver: FaceModel
    fillet: FilletStress | None = None
    design_fillets: dict[str, FilletStress] = field(default_factory=dict)
    confirmed: dict[str, ConfirmedDesign] = field(default_factory=dict)

    @property
    def load_factor(self) -> float:
        """K_Hβ: the peak line load over the mean."""
        return self.load.load_factor

    @property
    def fillet_radius(self) -> float | None:
        """The radius of the fillets in mm, as it was solved."""
        return self.fillet.radius if self.fillet else None

    @property
    def fillet_stress(self) -> float | None:
        """The peak von Mises stress on the fillets in MPa."""
        return self.fillet.von_mises if self.fillet else None

    @property
    def fillet_tension(self) -> float | None:
        """The largest tensile principal stress at the root in MPa."""
        return self.fillet.tension if self.fillet else None


@lru_cache(maxsize=4)
def _shared_load(case: Case, sharing: ModelChoice, angle: float | str | None, quality: str, at: str) -> Solution:
    model = make_model(sharing, quality)
    return (
        worst_solution(case, model, _QUANTITIES[at])
        if angle is None
        else solve_assembly(model, checked_assembly(case, angle))
    )


def shared_load(case: Case, sharing: ModelChoice, angle: float | str | None, quality: str, at: str) -> Solution:
    """The drive's solution at the angle, or else at that of the largest pin force or pressure. It is kept."""
    check_choice("at", at, _QUANTITIES)
    slot_of(case)  # refuse a slot that does not fit before any work is spent
    if not isinstance(sharing, str):  # an object may have changed since
        return _shared_load.__wrapped__(case, sharing, angle, quality, at)
    if is_solid(make_model(sharing, quality)):
        return _shared_load(case, sharing, angle, quality, at)
    return _shared_load(case.model_copy(update={"face": _seen_in_plane(case.face)}), sharing, angle, quality, at)


def _seen_in_plane(face: Face | None) -> Face | None:
    """The keys of [face] that can move the forces of a plane model."""
    if face is None or not face.in_plane_models:
        return None
    keys = {"in_plane_models", "cantilever_length", "slot_offset", "slot_width", "rim_depth"}
    return Face(**face.model_dump(include=keys))


@lru_cache(maxsize=4)
def _sections(case: Case, satellite: int, point: complex) -> tuple[Section, Section]:
    return cycloid_tooth(case, satellite, point), half_pin(case.pins.diameter / 2)


def _pair(case: Case, solution: Solution, satellite: int, pin: int) -> ToothPair:
    pins = solution.satellites[satellite].pins
    face = case.face or Face()
    slot = slot_of(case)
    # The sections, and with them the factored solids, are shared by all cases that differ in no more than relief.
    shape = Face(slot_offset=slot.offset, slot_width=slot.width, rim_depth=slot.rim_depth)
    tooth, mate = _sections(case.model_copy(update={"face": shape}), satellite, complex(from_xy(pins.point[pin])))
    pair = ToothPair(
        tooth=tooth,
        mate=mate,
        materials=(case.satellite.material, case.contact_material("pins")[1]),
        width=case.satellite.width,
        mate_length=face.pin_length or case.satellite.width,
        radius=case.pins.diameter / 2,
        depth=abs(abs(tooth.point) - abs(tooth.held[1][0])),
        curvature=float(pins.curvature[pin]),
        force=float(pins.force[pin]),
    )
    if face.pins is None:
        return pair
    return replace(pair, mate_drop=cylinder_relief(case, "pins", satellite, pair.position, pair.half_width))


def face_load(case: Case, solution: Solution, model: str, quality: str, at: str, optimise: bool = False) -> FaceLoad:
    """Spread a force across the face: that of the pin with the largest "force" or "pressure", as `at` says.

    The tilt is that pin's own, if the solution has one, and else face.misalignment.
    """
    check_choice("model", model, FACE_MODELS)
    check_choice("quality", quality, QUALITIES)
    place = solution.where_max("pins", _QUANTITIES[at])
    face = case.face or Face()
    pair = _pair(case, solution, *place)
    material = case.satellite.material
    solver: FaceModel = SolidTooth(pair, quality) if model == "fem" else BeamTooth(pair)
    solved_tilts = solution.satellites[place[0]].pins.misalignment
    tilt = math.radians(face.misalignment) if solved_tilts is None else float(solved_tilts[place[1]])
    load = solver.solve(tilt, Relief(face.cantilever_length, face.crowning, face.crowning_shape, face.straight_length))
    limit = face.root_stress_limit or (STEEL if material == "rigid" else material).youngs_modulus / 1000
    with one_blas_thread():  # many small solves, as in a sweep
        designs = best_reliefs(solver, tilt, limit, face.straight_length) if optimise else {}
    teeth = {"": load, **designs} if model == "fem" else {}
    fillets = {
        name: found for name, each in teeth.items() if (found := fillet_under(case, solution, place, each, quality))
    }
    own = [warning for each in fillets.values() for warning in each.warnings]
    if load.root_stress > limit:
        own.append(
            f"face: the root stress of {load.root_stress:.3g} MPa is above face.root_stress_limit, which is "
            f"{limit:.3g} MPa. Shorter freed ends (face.cantilever_length) lower it"
        )
    if model == "analytic" and (face.cantilever_length or optimise) and pair.width < 10 * math.sqrt(pair.beam.area):
        own.append(
            "face: these freed ends are too short and thick for beam theory, so the analytic model may overestimate "
            "their effect. Check the result with --model fem"
        )
    to_cut = np.abs(pair.tooth.tooth[0][[0, -1]] - pair.tooth.point).min()
    if (face.cantilever_length or optimise) and to_cut < pair.radius / 8:
        own.append(
            "face: the pin touches the tooth next to the cut in a valley. The real width of that cut would change the "
            "result, but the model takes it as 0"
        )
    if model == "analytic" and pair.mate_length > pair.width:
        own.append("face: the beam model ignores that the pin is longer than the face width. Use --model fem")
    if has_beams(case) and solved_tilts is None:
        own.append(
            "face: the slope of the elastic shafts is not added to face.misalignment. Give the whole tilt in that key, "
            "or use `face --sharing solid`, which adds the slope"
        )
    if case.pins.sleeve:
        own.append("face: the sleeve and its pin are taken as one solid cylinder of the sleeve's material")
    stiffness = load_factors.pin_stiffness(sum(pair.near_field(1, 1).compliances), pair.width)
    return FaceLoad(
        case,
        model,
        solution.model,
        solution.angle,
        *place,
        load,
        load_factors.face_load_factor(stiffness, tilt, pair.width, pair.force),
        _compliances(solver, face.cantilever_length),
        limit,
        designs,
        distinct(
            [
                without_omissions(solution.warnings, "face"),
                load.warnings,
                *(each.warnings for each in designs.values()),
                own,
            ]
        ),
        solver,
        fillets.pop("", None),
        fillets,
    )


def with_confirmation(face: FaceLoad, whole_cycle: bool, quality: str) -> FaceLoad:
    """The result with its designs solved in the whole drive: over the cycle, or else at its own crank angle."""
    confirmed, warnings = confirm_designs(face.case, face.designs, None if whole_cycle else face.angle, quality)
    return replace(face, confirmed=confirmed, warnings=distinct([face.warnings, warnings]))


def _compliances(solver: FaceModel, length: float) -> dict[str, float]:
    pair = solver.pair
    section = pair.beam
    nu = poisson_ratio(pair.materials[0])
    compliance = over_modulus(pair.materials[0])
    found = {"section_analytic": BeamTooth(pair).section_compliance()}
    if isinstance(solver, SolidTooth):
        found["section_fem"] = solver.section_compliance()
    if length:
        found["cantilever_analytic"] = compliance * beam.tip_compliance(
            length, section.second_moment, section.area / (2 + 2 * nu)
        )
        if isinstance(solver, SolidTooth):
            depth = math.sqrt(12 * section.second_moment / section.area)  # of the rectangle with the same F and I
            found["cantilever_fem"] = compliance * cantilever.tip_compliance(length, depth, section.area / depth, nu)
    return found
