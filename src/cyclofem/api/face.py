"""The public functions of the analysis `face`."""

from cyclofem.analyses.face.compute import FaceLoad, face_load, shared_load, with_confirmation
from cyclofem.analyses.face.involute import involute_load
from cyclofem.analyses.face.report import face_chapter
from cyclofem.analytic.freed_involute import InvoluteLoad
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice
from cyclofem.reporting import folders


def face(
    case: Source,
    model: str = "fem",
    *,
    sharing: ModelChoice = "reduced",
    angle: float | str | None = None,
    at: str = "force",
    optimise: bool = False,
    confirm: bool = True,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> FaceLoad:
    """Find the load distribution across the face width at the most loaded ring pin.

    The finite-element model of the tooth stays in memory, so a further call with another tilt or crowning is quick.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        model: "fem" for a solid tooth, or "analytic" for a beam.
        sharing: The model that gives the pin's force. "solid" also gives the tilt at that pin.
        angle: The crank angle in degrees, or a string with its unit. By default it is the cycle's worst angle.
        at: "force" takes the pin with the largest force, and "pressure" that with the largest pressure.
        optimise: True also searches for the best crowning and the best length of freed tooth ends.
        confirm: With `optimise`, True also solves the best designs in the whole drive with the model `solid`. That step
            is skipped if the case has analysis.solid = false.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        folder: Where to write the tables and plots. By default nothing is written.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        The line load in N/mm against the position across the face in mm, and the face load factor K_Hβ.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"face.misalignment": "1 arcmin"})
        >>> cyclofem.face(case, "analytic", angle=0).load.load_factor > 1
        True
    """
    target = checked_folder(folder, formats)
    case = load_case(case)
    result = face_load(case, shared_load(case, sharing, angle, quality, at), model, quality, at, optimise)
    if optimise and confirm and case.analysis.solid is not False:
        result = with_confirmation(result, angle is None, quality)
    if target:
        warn(folders.write_chapter(face_chapter(result), case, target)["notes"], UserWarning)
    warn(result.warnings)
    return result


def freed_involute(
    main_length: float,
    cantilever_length: float,
    nominal_factor: float,
    model: str = "printed",
    *,
    root_shear: bool = False,
    quality: str = "normal",
) -> InvoluteLoad:
    """Find the load along an involute tooth with freed ends, after Plekhanov and Ovsyannikov (2024).

    Args:
        main_length: B, the length of the part that is held by the rim, in modules.
        cantilever_length: l, the length of each freed end, in modules.
        nominal_factor: K*_β, the nominal load factor by which the paper gives the tilt, from 1 to 5.
        model: "printed" for their equations, "one-sided" for the same with unilateral contact, or "fem".
        root_shear: True adds the kink that shear causes at the root of a freed end. Their equation 12 leaves it out.
        quality: The fineness of the mesh: "draft", "normal" or "fine".

    Returns:
        The line load divided by its mean, against the position across the face in modules.

    Raises:
        InputError: An argument is outside its range.
        ConvergenceError: A solver has not converged.

    Example:
        >>> cyclofem.freed_involute(10, 2, 1.5, "one-sided").load_factor > 1
        True
    """
    result = involute_load(main_length, cantilever_length, nominal_factor, model, root_shear, quality)
    if result.line_load.min() < 0:
        warn(
            [
                'the printed equations give tension, which no contact can carry. Use model="one-sided", which has '
                "unilateral contact"
            ]
        )
    return result
