"""The optimised teeth of `face`, solved once more in the whole drive by the model `solid`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from cyclofem.analyses.common.angles import default_steps, even_angles
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.common.solid_model import own_solid
from cyclofem.analyses.face.tooth_pair import LineLoad, Relief
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, distinct
from cyclofem.models.registry import Model
from cyclofem.models.result import face_load_factors

_LEAST_STEPS = 24


@dataclass(frozen=True)
class ConfirmedDesign:
    """A design on all teeth of the drive, over so many crank angles as `steps` says.

    `load_factor` is K_Hβ of the ring pins, `peak_pressure` the largest on any ring pin in MPa, `max_pin_force` the
    largest force in N, and `max_tilt` the largest tilt of a satellite in rad.
    """

    load_factor: float
    peak_pressure: float
    max_pin_force: float
    max_tilt: float
    steps: int
    warnings: tuple[str, ...]


def confirm_designs(
    case: Case, designs: Mapping[str, LineLoad], angle: float | None, quality: str
) -> tuple[dict[str, ConfirmedDesign], tuple[str, ...]]:
    """Each design at the crank angle in degrees or else over the cycle, and the warnings, which name any failure."""
    model = own_solid(quality)
    angles = even_angles(case, default_steps(case, _LEAST_STEPS)).tolist() if angle is None else [angle]
    by_relief: dict[Relief, ConfirmedDesign] = {}
    confirmed = {}
    lost = []
    for name, load in designs.items():
        title = f"the {name.replace('_', ' ')} design"
        try:
            if load.relief not in by_relief:
                by_relief[load.relief] = _solve(case, load.relief, model, angles, title)
            confirmed[name] = by_relief[load.relief]
        except (InputError, ConvergenceError) as error:
            lost.append(
                f"face: {title} is not confirmed by the {model.name} model, which failed with this message: {error}"
            )
    return confirmed, distinct([lost, *(each.warnings for each in confirmed.values())])


def _solve(case: Case, relief: Relief, model: Model, angles: list[float], title: str) -> ConfirmedDesign:
    changed = change_case(case, {f"face.{key}": value for key, value in asdict(relief).items()})
    solutions = solve_series(model, [(changed, angle) for angle in angles], f"confirming {title}")
    return ConfirmedDesign(
        face_load_factors(solutions)["pins"],
        max(each.max_pin_pressure for each in solutions),
        max(each.max_pin_force for each in solutions),
        max(each.max_tilt or 0.0 for each in solutions),
        len(angles),
        distinct(each.warnings for each in solutions),
    )
