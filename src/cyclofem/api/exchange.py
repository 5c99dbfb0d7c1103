"""The public functions that show results, or hand them to other programs."""

import math
import numbers
from contextlib import closing
from pathlib import Path

from cyclofem.analyses.common.angles import default_steps, even_angles
from cyclofem.analyses.common.series import solve_each
from cyclofem.api.cases import Place, Source, checked_folder, load_case, warn
from cyclofem.errors import InputError
from cyclofem.export import profile as profile_files
from cyclofem.export.case_file import write_case_toml
from cyclofem.geometry.disc import satellite_disc
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.names import FIELDS
from cyclofem.models.registry import ModelChoice, make_model, with_fields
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
    """Open a stored result in a window, or write its scene as HTML or PNG.

    Args:
        result: A folder of `run`, `solve`, `stress` or `write_series`, or a .pvd or .vtu file in it.
        field: What the colours show: "von_mises", "max_shear", "principal_1" to "principal_3", "xx", "yy", "zz", "xy"
            or "displacement".
        warp: The factor that magnifies the displacement. With 0, the shape is drawn undeformed.
        angle: The crank angle in degrees, or a string with its unit. The nearest stored one is shown.
        satellite: The satellite, counted from 0.
        limit: The top of the colour scale in MPa, or in µm for the displacement. By default it lies below the peaks
            at the contacts.
        html: Where to write the scene for a browser.
        picture: Where to write the scene as PNG.

    Returns:
        The crank angle shown in degrees, or None if the file does not hold one.

    Raises:
        InputError: The result cannot be read, or an argument is not valid.
        CyclofemError: There is no display, or the scene cannot be drawn.

    Example:
        >>> index = cyclofem.write_series(cyclofem.example("khv240"), "series", "reduced", steps=1, quality="draft")
        >>> cyclofem.view(index, picture="stress.png")
        0.0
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
    steps = stored_steps(Path(result), check_index("satellite", satellite, 3))
    step = 0
    if angle is not None:
        wanted = read_quantity(angle, "angle", "angle", "deg")
        step = min(range(len(steps)), key=lambda i: abs((steps[i].angle or 0) - wanted))
    title = Path(result).name if Path(result).suffix.lower() == ".vtu" else f"Satellite {satellite}"
    show(Request(steps, step, field, float(warp), limit and float(limit), title), *files)
    return steps[step].angle


def write_series(
    case: Source, folder: Place, model: ModelChoice = "resolved", steps: int | None = None, *, quality: str = "normal"
) -> Path:
    """Write a cycle as VTU files for ParaView, in coordinates that are fixed to the carrier.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        folder: Where to write the files, which are in mm, N and MPa.
        model: The name of a built-in model or a plugin, or your own class or object.
        steps: The number of crank angles in the drive's period. By default there are at least 24.
        quality: The fineness of the mesh: "draft", "normal" or "fine".

    Returns:
        The path of the index that ParaView opens.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> cyclofem.write_series(cyclofem.example("khv240"), "series", "rigid", steps=5).name
        'series.pvd'
    """
    from cyclofem.export import series

    target = checked_folder(folder)
    case = load_case(case)
    chosen = make_model(model, quality)
    assert target is not None
    coarse = capabilities_of(chosen).fields == "coarse"
    chosen = with_fields(chosen)
    angles = even_angles(case, default_steps(case, 24) if steps is None else steps, limits.FIELD_STEPS)
    with closing(solve_each(chosen, [(case, angle) for angle in angles], f"{len(angles)} angles")) as solutions:
        record = series.write_series(case, solutions, target, coarse)
    warn(record["warnings"])
    return target.path / "series.pvd"


def write_deck(case: Source, file: Place, angle: float | str = 0, *, quality: str = "normal") -> None:
    """Write the problem that `resolved` solves as an input deck for CalculiX, in mm, N and MPa.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        file: The deck, which must end in .inp.
        angle: The crank angle in degrees, or a string with its unit.
        quality: The fineness of the mesh: "draft", "normal" or "fine".

    Raises:
        InputError: The case or an argument is not valid, or the case has friction.
        ConvergenceError: A solver has not converged.

    Example:
        >>> cyclofem.write_deck(cyclofem.example("khv240"), "drive.inp", quality="draft")
    """
    from cyclofem.export import calculix

    warn(calculix.write_deck(load_case(case), Path(file), angle, quality).warnings)


def write_mesh(
    case: Source, file: Place, angle: float | str = 0, *, quality: str = "normal", satellite: int = 0
) -> None:
    """Write a satellite's mesh in mm, refined at the contacts that carry load at one crank angle.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        file: A mesh that ends in .msh or .vtu, or a gmsh script that ends in .geo.
        angle: The crank angle in degrees, or a string with its unit.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        satellite: The satellite, counted from 0.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.

    Example:
        >>> cyclofem.write_mesh(cyclofem.example("khv240"), "satellite.msh", quality="draft")
    """
    from cyclofem.export import meshes

    meshes.write_mesh(load_case(case), Path(file), angle, quality, satellite)


def write_profile(case: Source, file: Place, satellite: int = 0) -> None:
    """Write the outline of a satellite for CAD, in its own coordinates in mm, and accurate to 0.1 µm.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        file: The file to write. A .csv file holds the tooth profile, and a .dxf file also all holes and openings.
        satellite: The satellite, counted from 0.

    Raises:
        InputError: The case or an argument is not valid.

    Example:
        >>> cyclofem.write_profile(cyclofem.example("khv240"), "satellite.dxf")
    """
    case = load_case(case)
    profile_files.write_profile(
        satellite_disc(case, check_index("satellite", satellite, case.satellite.count)), Path(file)
    )


def write_case(case: Source, file: Place) -> None:
    """Write a case as a TOML file, which `load_case` and the commands read.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        file: The file, which is replaced if it exists. The points of a measured profile go into it, or into a CSV
            file beside it if they are many.

    Raises:
        InputError: The case is not valid, or the file cannot be written.

    Example:
        >>> heavier = cyclofem.load_case(cyclofem.example("khv240"), {"load.torque": 800})
        >>> cyclofem.write_case(heavier, "heavier.toml")
        >>> cyclofem.load_case("heavier.toml") == heavier
        True
    """
    write_case_toml(load_case(case), Path(file))
