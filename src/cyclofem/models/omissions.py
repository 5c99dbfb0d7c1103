"""The warnings for the parts of a case that a model leaves out."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from cyclofem.case.error_table import Errors
from cyclofem.case.schema import Case
from cyclofem.geometry.assembly import Assembly, has_floating_bodies
from cyclofem.geometry.boundary import Role
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.openings import hole_diameter
from cyclofem.geometry.profile import as_designed, profile_curve, unmodified
from cyclofem.models.capabilities import Capabilities
from cyclofem.models.result import Solution

_TEXTS = {
    "gaps": "this model ignores modifications, clearances and errors, so it solved the nominal drive. The reduced "
    "model includes them",
    "friction": "this model ignores friction, so it solved the drive without friction. The reduced model includes it",
    "openings": "this model ignores how the openings weaken the satellite. The reduced model includes that effect",
    "face": (
        "this model spreads the load evenly over the face, and leaves out [face] with its misalignment and its "
        "crowning. The model `solid` includes them"
    ),
    "elastic_bodies": (
        "this model takes the shafts, the supports, the carrier and the spur stage as rigid. The models `rigid` and "
        "`reduced` include these elastic bodies"
    ),
    "housing": "this model takes the housing and its grooves as rigid. The reduced model includes their deflection",
}
_SLOT_TEXTS = {
    "not asked": (
        "this model leaves out [face], and ignores the slot under the freed tooth ends. Set face.in_plane_models = "
        "true to add the compliance of these ends at each ring pin, or use the model `solid`"
    ),
    "textbook": (
        "this model leaves out [face], and ignores the slot under the freed tooth ends, even with "
        "face.in_plane_models. The model `solid` includes the slot"
    ),
    "user's": "face.in_plane_models acts only if this model takes the pins' stiffness from SpringLinks",
}
_PART_CLEARANCES = (
    "pins.sleeve.clearance",
    "output_pins.sleeve.clearance",
    "housing.groove_clearance",
    "spur_stage.backlash",
    "crankshaft.support_bearing.clearance",
)
_MEASURED = (
    "this model ignores the deviation of the profile, so it solved the nominal drive. The reduced model includes it"
)


def omission_warnings(name: str, capabilities: Capabilities, assembly: Assembly, solution: Solution) -> list[str]:
    """One warning for each part that the assembly has, and that the model of this name leaves out."""
    present = _parts_of(assembly.case)
    if capabilities.parts is None:
        texts = [present[part] for part in ("friction", "housing") if part in present and not getattr(solution, part)]
        if any(assembly.springs.curve):
            texts.append(
                "a bearing with its own races is taken as a linear spring with no clearance, unless this model solves "
                "through SpringLinks.solve"
            )
        elif assembly.springs.clearance.any():
            texts.append("bearing.clearance acts only if this model solves through SpringLinks.solve")
    else:
        texts = [text for part, text in present.items() if capabilities.leaves_out(part)]
        # Bodies on springs are part of the links, so only a model that solves the nominal drive loses them.
        nominal = capabilities.leaves_out("gaps")
        elastic = assembly.has_flexible_bodies or (nominal and has_floating_bodies(assembly))
        if elastic and capabilities.leaves_out("elastic_bodies"):
            texts.append(_TEXTS["elastic_bodies"])
    texts += _slot_texts(capabilities, assembly.case)
    return [f"{name}: {text}" for text in texts]


def _slot_texts(capabilities: Capabilities, case: Case) -> list[str]:
    """The warning of a model that does not see the freed tooth ends, or may not."""
    face = case.face
    if not (face and face.cantilever_length) or case.satellite.material == "rigid":
        return []
    if face.in_plane_models and not capabilities.checks_itself:
        return [] if "face" in (capabilities.parts or ()) else [_SLOT_TEXTS["user's"]]
    if not capabilities.leaves_out("face"):
        return []
    if capabilities.checks_itself and capabilities.leaves_out("gaps"):
        return [_SLOT_TEXTS["textbook"]]
    return [] if face.in_plane_models else [_SLOT_TEXTS["not asked"]]


def without_omissions(warnings: Iterable[str], *parts: str) -> tuple[str, ...]:
    """The warnings less those about these parts, for an analysis that includes the parts in another way."""
    texts = (*(_TEXTS[part] for part in parts), *(_SLOT_TEXTS.values() if "face" in parts else ()))
    return tuple(warning for warning in warnings if not warning.endswith(texts))


@lru_cache(maxsize=8)
def _parts_of(case: Case) -> dict[str, str]:
    """The parts that a case has, each with the warning for a model that leaves it out."""
    face = case.face
    measured = case.satellite.profile and profile_curve(case).deviation
    present = {
        "gaps": measured or perfect_drive(case) not in (case, as_designed(case)),
        "friction": case.has_friction,
        "openings": Role.OPENING in satellite_disc(case).roles and case.satellite.material != "rigid",
        "face": face and (face.misalignment or face.has_crown),
        "housing": case.housing,
    }
    texts = _TEXTS | {"gaps": _MEASURED} if measured else _TEXTS
    return {part: texts[part] for part, found in present.items() if found}


@lru_cache(maxsize=8)
def perfect_drive(case: Case) -> Case:
    """The drive as the textbook sees it: with no modification, clearance or error."""
    tight = {"clearance": 0.0}
    output_pins = case.output_pins
    if output_pins and not math.isclose(hole_diameter(case), output_pins.diameter + 2 * case.drive.eccentricity):
        output_pins = output_pins.model_copy(update={**tight, "hole_diameter": None})
    changes = {"errors": Errors(), "bearing": case.bearing.model_copy(update=tight), "output_pins": output_pins}
    perfect = unmodified(case).model_copy(update=changes)
    for path in _PART_CLEARANCES:
        perfect = _zeroed(perfect, *path.split("."))
    return perfect


def _zeroed(table: Any, key: str, *deeper: str) -> Any:
    """A copy with 0 at the end of a path of keys, or the table itself if it has nothing there."""
    inner = getattr(table, key)
    return table.model_copy(update={key: _zeroed(inner, *deeper) if deeper else 0.0}) if inner else table
