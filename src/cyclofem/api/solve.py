"""The public function of the analysis `solve`."""

from cyclofem.api.cases import Source, load_case, warn
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model, solve_assembly
from cyclofem.models.result import Solution


def solve(
    case: Source, model: ModelChoice = "resolved", angle: float | str = 0, *, quality: str = "normal"
) -> Solution:
    """Solve the drive with one model at one crank angle.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        model: The name of a built-in model or a plugin, or your own class or object.
        angle: The crank angle in degrees, or a string with its unit.
        quality: The fineness of the mesh: "draft", "normal" or "fine".

    Returns:
        The forces in N, pressures in MPa and half-widths in mm at all contacts, and the ring's rotation in rad.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.example("khv240")
        >>> solution = cyclofem.solve(case, "reduced", angle=30)
        >>> print(f"{solution.max_pin_force / 1000:.1f} kN")
        1.8 kN
    """
    solution = solve_assembly(make_model(model, quality), checked_assembly(load_case(case), angle))
    warn(solution.warnings)
    return solution
