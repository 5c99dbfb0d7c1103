"""What a user's model builds its Solution with, and what is asked of that Solution."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cyclofem.analytic.contact_compliance import contact_compliance
from cyclofem.arrays import Floats
from cyclofem.errors import InputError, PluginError
from cyclofem.geometry.assembly import Assembly
from cyclofem.geometry.links import Kind
from cyclofem.models.result import ContactLoads, Solution
from cyclofem.models.solution_builder import RawSolution, hertz_stress, to_solution
from cyclofem.models.spring_links import elastic_modes

_BALANCE = 0.01
"""The imbalance, as a share of the largest force and of the torque, over which a solution is warned of."""


def make_solution(
    model: str,
    assembly: Assembly,
    force: ArrayLike,
    ring_rotation: float,
    compliance: float,
    *,
    peak_pressure: ArrayLike | None = None,
    half_width: ArrayLike | None = None,
    energy: float | None = None,
    warnings: Iterable[str] = (),
) -> Solution:
    """Build the Solution of your own model from its forces, at the nominal geometry.

    Args:
        model: The model's name.
        assembly: The assembly that the model was given.
        force: One force in N for each of the assembly's `SpringLinks`.
        ring_rotation: The ring's rotation in rad.
        compliance: The tangent of that rotation to the ring's torque, in rad/(N·mm).
        peak_pressure: One pressure in MPa for each contact. By default it is Hertz's.
        half_width: One half-width in mm for each contact. By default it is Hertz's.
        energy: The stored energy in N·mm.
        warnings: What the user of the result should know.

    Returns:
        The Solution, with the balance of its forces checked.

    Raises:
        InputError: An array has the wrong length or is not finite, a contact pulls, or the compliance is not positive.

    Example:
        >>> class Springs:
        ...     name = "springs"
        ...
        ...     def solve(self, assembly):
        ...         links = cyclofem.SpringLinks.of(assembly)
        ...         found = links.solve(links.load)
        ...         return cyclofem.make_solution(self.name, assembly, found.force, found.pose[-1], found.compliance)
        >>> cyclofem.solve(cyclofem.example("khv240"), Springs).model
        'springs'
    """
    contacts = len(assembly.contacts)
    forces = _column("force", force, contacts + len(assembly.springs) + len(elastic_modes(assembly)[1]))
    if forces[:contacts].min() < -1e-9 * np.abs(forces).max():
        raise InputError(
            f"force: link {forces[:contacts].argmin()} has a negative force, but it is a contact and cannot pull"
        )
    if not compliance > 0:
        raise InputError(f"compliance: must be positive, got {compliance!r}")
    forces[:contacts] = np.maximum(forces[:contacts], 0)
    pressure, width = hertz_stress(forces, assembly.geometry, contact_compliance(assembly))
    pressure = pressure if peak_pressure is None else _column("peak_pressure", peak_pressure, contacts)
    width = width if half_width is None else _column("half_width", half_width, contacts)
    raw = RawSolution(forces, assembly.geometry, pressure, width, ring_rotation, assembly.rest, compliance, energy, 0.0)
    return to_solution(model, assembly, raw, list(warnings))


def _column(name: str, values: ArrayLike, count: int) -> Floats:
    column = np.array(values, float)
    if column.shape != (count,) or not np.isfinite(column).all():
        raise InputError(f"{name}: must be {count} finite numbers, got an array of shape {column.shape}")
    return column


def vetted(name: str, assembly: Assembly, solution: Any) -> Solution:
    """The solution under the model's name, with a warning if it is out of balance, or PluginError."""
    if fault := _fault(assembly, solution):
        raise PluginError(f"the model {name!r} returned {fault}")
    largest = max(solution.table(kind.name.lower(), "force").max(initial=0) for kind in Kind)
    torque = 1e3 * abs(assembly.case.ring_torque)
    balanced = solution.force_residual <= _BALANCE * largest and solution.moment_residual <= _BALANCE * torque
    doubt = (
        ()
        if balanced
        else (f"{name}: the forces of this model are out of balance with the load by over {100 * _BALANCE:g} %",)
    )
    return replace(solution, model=name, warnings=(*solution.warnings, *doubt))


def _fault(assembly: Assembly, solution: Any) -> str | None:
    if not isinstance(solution, Solution):
        return f"a {type(solution).__name__}, not a Solution. Build one with cyclofem.make_solution"
    if not np.isfinite([solution.ring_rotation, solution.torsional_stiffness, solution.stored_energy or 0]).all():
        return "a rotation, stiffness or energy that is not finite"
    for kind in Kind:
        shape = len(assembly.discs), np.sum(assembly.contacts.kind == kind) // len(assembly.discs)
        for quantity in ("force", "peak_pressure", "half_width"):
            values = np.array([getattr(getattr(each, kind.name.lower()), quantity) for each in solution.satellites])
            if values.shape != shape or not np.all((values >= 0) & np.isfinite(values)):
                return f"a {quantity} at the {kind.name.lower()} that is missing, negative or not finite"
    return _fault_across_face(solution) if solution.max_pin_force > 0 else "no force at any pin"


def _fault_across_face(solution: Solution) -> str | None:
    """A model need not give line loads or tilts. If it does, it gives them whole, and for all satellites."""
    tilts = [(each.tilt, each.tilt_direction) for each in solution.satellites]
    if any(each != (None, None) for each in tilts) and not np.isfinite(np.array(tilts, float)).all():
        return "a tilt or a tilt_direction that is missing or not finite"
    for kind in Kind:
        groups = [getattr(each, kind.name.lower()) for each in solution.satellites]
        if any(each.line_load is not None for each in groups) and not all(map(_has_whole_slices, groups)):
            return (
                f"a line_load at the {kind.name.lower()} whose values, slice_edges, load_factor or load_centre are "
                "missing, of the wrong shape or not finite"
            )
    return None


def _has_whole_slices(loads: ContactLoads) -> bool:
    count = len(loads)
    if loads.line_load is None or np.ndim(loads.line_load) != 2:
        return False
    slices = np.shape(loads.line_load)[1]
    arrays = loads.line_load, loads.slice_edges, loads.load_factor, loads.load_centre
    shapes = (count, slices), (count, slices + 1), (count,), (count,)
    return all(
        isinstance(array, np.ndarray) and array.shape == shape and np.isfinite(array).all()
        for array, shape in zip(arrays, shapes, strict=True)
    )
