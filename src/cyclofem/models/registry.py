"""The models by name, and the checks before and after a solution."""

from dataclasses import replace
from typing import Any, Protocol, cast, runtime_checkable

from cyclofem.analytic.backlash import negligible_gap, nominal_gaps, turn_to_stop
from cyclofem.analytic.loads import given_density
from cyclofem.case.materials import STEEL
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, PluginError
from cyclofem.geometry.assembly import Assembly, assemble
from cyclofem.geometry.checks.findings import check_geometry, geometry_doubts
from cyclofem.models import plugins
from cyclofem.models.bought_parts import bought_part_warnings
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.load_check import yield_warnings
from cyclofem.models.lubrication import lubricated
from cyclofem.models.names import QUALITIES
from cyclofem.models.omissions import omission_warnings
from cyclofem.models.result import Solution
from cyclofem.models.user_solutions import vetted
from cyclofem.parsing.arguments import check_choice
from cyclofem.parsing.units import read_quantity


@runtime_checkable
class Model(Protocol):
    """Anything that loads an assembled drive. It may also have `capabilities`."""

    @property
    def name(self) -> str:
        """What results call the model."""

    def solve(self, assembly: Assembly) -> Solution:
        """The solution under the case's load, or ConvergenceError."""


ModelChoice = str | Model | type[Model]


def check_model_name(model: ModelChoice, argument: str = "model") -> None:
    """Refuse a name that no package has registered."""
    if isinstance(model, str) and plugins.registration_of(model) is None:
        check_choice(argument, model, dict.fromkeys(each.name for each in plugins.registrations()))


def make_model(model: ModelChoice, quality: str = "normal") -> Model:
    """A model from its registered name or its class; the FE code loads only if needed. An object passes through."""
    check_choice("quality", quality, QUALITIES)
    if isinstance(model, str):
        check_model_name(model)
        registration = plugins.registration_of(model)
        assert registration is not None
        return plugins.load(registration, quality)
    made = plugins.instantiate(model, quality) if isinstance(model, type) else model
    if not isinstance(made, Model):
        raise InputError(
            "model: must be the name of a model, or an object with a `name` and a method `solve(assembly)`, got "
            f"{model!r}"
        )
    return made


def with_fields(model: Model) -> Model:
    """The model with its stress fields, if it gives them only when it is asked to."""
    return cast(Model, cast(Any, model).with_fields()) if capabilities_of(model).fields == "coarse" else model


def installed_models() -> list[plugins.Registration]:
    """All registered models. Each plugin is loaded, to find its problem if it has one."""
    found = []
    for each in plugins.registrations():
        try:
            if not each.built_in:
                plugins.load(each, "normal")
            found.append(each)
        except PluginError as error:
            found.append(replace(each, problem=str(error)))
    return found


def checked_assembly(case: Case, angle: float | str, cage: float = 0.0) -> Assembly:
    """The drive at a crank angle in degrees, or InputError if it cannot be made or put together there."""
    degrees = read_quantity(angle, "angle", "angle", "deg")
    if abs(degrees) > 1e6:
        raise InputError(
            f"angle: {degrees:g}° is beyond ±1e6°, where rounding errors would move the pins. Give a smaller angle"
        )
    assembly = assemble(check_geometry(case), degrees, cage)
    overlaps = case.analysis.interference == "refuse" and nominal_gaps(assembly).min() < -negligible_gap(assembly)
    deviation = assembly.discs[0].profile.deviation
    if overlaps and (depth := turn_to_stop(assembly, 1).interference) > (deviation.doubt if deviation else 0):
        keys = ", ".join(f"errors.{key}" for key, value in case.errors if value) or "satellite"
        raise InputError(
            f"{keys}: at a crank angle of {degrees:g}° the parts interfere by about {1000.0 * depth:.3g} µm, in every "
            'position that they can take. Add clearance, or set analysis.interference = "preload"'
        )
    return assembly


def solve_assembly(model: Model, assembly: Assembly) -> Solution:
    """The model's solution, with the warnings that the case itself calls for."""
    try:
        solution = model.solve(assembly)
    except ConvergenceError as error:
        if not (assembly.has_flexible_bodies and (doubts := geometry_doubts(assembly.case))):
            raise
        raise ConvergenceError("\n".join([str(error), *doubts])) from None
    if not capabilities_of(model).checks_itself:
        solution = vetted(model.name, assembly, solution)
    return with_case_warnings(model, assembly, lubricated(assembly, solution))


def with_case_warnings(model: Model, assembly: Assembly, solution: Solution) -> Solution:
    """The solution with its case, and with the warnings of what its model leaves out, of yield, and of density."""
    case = assembly.case
    warnings = omission_warnings(model.name, capabilities_of(model), assembly, solution)
    warnings += yield_warnings(case, solution)
    warnings += bought_part_warnings(case, solution)
    if case.load.speed and given_density(case) is None:
        warnings.append(
            f"satellite.material has no density, so the centrifugal force is computed with {STEEL.density:g} kg/m³. "
            "For another value, give the material as a table with a density"
        )
    return replace(solution, warnings=(*solution.warnings, *warnings), case=case)
