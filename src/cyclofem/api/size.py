"""The public function of the analysis `size`."""

from pathlib import Path
from typing import Any

from cyclofem.analyses.size.compute import SizedDrive, size_drive
from cyclofem.analyses.size.report import write_case_file
from cyclofem.analyses.sweep.worst_angle import worst_with_cycle
from cyclofem.api.cases import Place, warn
from cyclofem.case.reading import build_sizing
from cyclofem.models.registry import make_model
from cyclofem.reporting.files import check_file


def size(
    torque: float | str,
    ratio: int,
    allowed_stress: float | str,
    *,
    verify: bool = False,
    quality: str = "normal",
    file: Place | None = None,
    **choices: Any,
) -> SizedDrive:
    """Size a steel drive from its torque and ratio, by the method of Ermolaev and Zaytseva (2025).

    Args:
        torque: The torque in N·m, or a string with its unit.
        ratio: The reduction ratio, which is the number of teeth. The drive has one ring pin more.
        allowed_stress: The allowed contact stress in MPa, including the safety factor, or a string with its unit.
            It may also name a steel of ISO 6336-5, such as "case_hardened", whose σ_Hlim is then taken.
        verify: True also solves the drive with the resolved model.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        file: Where to write the case file. By default nothing is written.
        **choices: The other keys of [sizing]. With satellite_load_factor="solved", the drive gets elastic shafts.

    Returns:
        The drive's Case, with the method's proportions, load factors and stresses in MPa.

    Raises:
        InputError: An argument is not valid, or the choices give a drive that cannot be made.
        ConvergenceError: A solver has not converged.

    Example:
        >>> cyclofem.size(100, 29, 1150, pin_load_factor=2).case.pins.count
        30
    """
    resolved = make_model("resolved", quality) if verify else None
    if file is not None:
        check_file(Path(file))
    result = size_drive(build_sizing({"torque": torque, "ratio": ratio, "allowed_stress": allowed_stress, **choices}))
    if resolved:
        result = result.verified(*worst_with_cycle(result.case, resolved))
    if file is not None:
        write_case_file(result, Path(file))
    warn(result.warnings)
    return result
