"""The public functions that show results, or hand them to other programs."""

import math
import numbers
from pathlib import Path
from typing import Any, cast

from cyclofem.analyses.common.angles import default_steps, even_angles
from cyclofem.analyses.common.series import solve_each
from cyclofem.api.cases import Place, Source, checked_folder, load_case, warn
from cyclofem.errors import InputError
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.names import FIELDS
from cyclofem.models.registry import ModelChoice, make_model
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_choice, check_index
from cyclofem.parsing.units import read_quantity
from cyclofem.reporting.files import check_file


def view(
    result: Place,
    field: str = "von_mises",
    *,
    warp: float = 0,
    angle: float | str | None = None,
    satellite: int = 0,
    limit: float | None = None,
    html: Place | None = None,
    picture: Place | None = None,
) -> float | None:
    """Open a stored result in a window, or write its scene as HTML or PNG. The value is the crank angle shown.

    `warp` magnifies the displacement, `limit` is where the colours end, and `angle` picks the nearest stored one.
    """
    from cyclofem.reporting.viewing import Request, show, stored_steps

    check_choice("field", field, FIELDS)
    for name, value in (("warp", warp), ("limit", 1 if limit is None else limit)):
        if not isinstance(value, numbers.Real) or not 0 <= float(value) < math.inf or (name, value) == ("limit", 0):
            raise InputError(f"{name}: must be a positive number, got {value!r}")
    files = [None if file is None else Path(file) for file in (html, picture)]
    for file, suffixes in zip(files, ((".html", ".htm"), (".png",)), strict=True):
        if file is not None:
            check_file(file)
            if file.suffix.lower() not in suffixes:
                raise InputError(f"output: {file} must end in {suffixes[0]}")
    steps, step = stored_steps(Path(result), check_index("satellite", satellite, 3)), 0
    if angle is not None:
        wanted = read_quantity(angle, "angle", "angle", "deg")
        step = min(range(len(steps)), key=lambda i: abs((steps[i].angle or 0) - wanted))
    title = Path(result).name if Path(result).suffix.lower() == ".vtu" else f"Satellite {satellite}"
    show(Request(steps, step, field, float(warp), limit and float(limit), title), *files)
    return steps[step].angle


def write_series(
    case: Source, folder: Place, model: ModelChoice = "resolved", steps: int | None = None, *, quality: str = "normal"
) -> Path:
    """A cycle as VTU files, seen from the carrier. The value is the index that ParaView opens, `series.pvd`."""
    from cyclofem.export import series

    target, case, chosen = checked_folder(folder), load_case(case), make_model(model, quality)
    assert target is not None
    if coarse := capabilities_of(chosen).fields == "coarse":
        chosen = cast(Any, chosen).with_fields()
    angles = even_angles(case, default_steps(case, 24) if steps is None else steps, limits.FIELD_STEPS)
    solutions = solve_each(chosen, [(case, angle) for angle in angles], f"{len(angles)} angles")
    warn(series.write_series(case, solutions, target, coarse)["warnings"])
    return target.path / "series.pvd"


def write_deck(case: Source, file: Place, angle: float | str = 0, *, quality: str = "normal") -> None:
    """The problem that `resolved` solves at a crank angle in degrees, as a CalculiX deck that ends in .inp."""
    from cyclofem.export import calculix

    warn(calculix.write_deck(load_case(case), Path(file), angle, quality).warnings)
