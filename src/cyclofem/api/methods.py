"""The public functions of the published methods. Each loads its study when it is called."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cyclofem.analyses.sweep.worst_angle import worst_solution
from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.case.reading import build_sizing
from cyclofem.errors import InputError
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole
from cyclofem.parsing.units import read_quantity
from cyclofem.reporting import folders
from cyclofem.reporting.files import check_file

if TYPE_CHECKING:
    from cyclofem.analyses.face.compute import FaceLoad
    from cyclofem.analyses.life.compute import PittingLife
    from cyclofem.analyses.rate.compute import StressRating
    from cyclofem.analyses.reliability.compute import Reliability
    from cyclofem.analyses.size.compute import SizedDrive
    from cyclofem.analytic.freed_involute import InvoluteLoad


def face(
    case: Source,
    model: str = "fem",
    *,
    sharing: ModelChoice = "reduced",
    angle: float | str | None = None,
    at: str = "force",
    optimise: bool = False,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> "FaceLoad":
    """The line load across the face at the most loaded pin, by a beam ("analytic") or a solid ("fem").

    The force is that of the model `sharing`, at the given crank angle or else at the cycle's worst.
    `at="pressure"` takes the pin with the largest pressure instead. The solids are kept, so a further tilt or
    crowning of the same tooth is quick.
    """
    from cyclofem.analyses.face.compute import face_load, shared_load
    from cyclofem.analyses.face.report import face_chapter

    target, case = checked_folder(folder, formats), load_case(case)
    result = face_load(case, shared_load(case, sharing, angle, quality, at), model, quality, at, optimise)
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
) -> "InvoluteLoad":
    """The involute tooth of Plekhanov and Ovsyannikov (2024), for B and l in modules and their K*_β.

    `model` is "printed", "one-sided" or "fem". `root_shear` adds the kink that their equation 12 leaves out.
    """
    from cyclofem.analyses.face.involute import involute_load

    result = involute_load(main_length, cantilever_length, nominal_factor, model, root_shear, quality)
    if result.line_load.min() < 0:
        warn(['the printed equations give tension, which no contact can carry; use model="one-sided"'])
    return result


def rate(
    case: Source,
    model: ModelChoice = "resolved",
    *,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> "StressRating":
    """The contact stress by Zaytseva (2023), pin by pin, and by the model, each with its safety factor.

    A [face] table gives K_Hβ at the pin with the largest pressure, unless rating.face_load_factor names one.
    """
    from cyclofem.analyses.common.allowable_stress import allowed_stress
    from cyclofem.analyses.face.compute import face_load
    from cyclofem.analyses.rate.compute import needs_face_factor, rate_stress
    from cyclofem.analyses.rate.report import rating_chapter

    target, case, chosen = checked_folder(folder, formats), load_case(case), make_model(model, quality)
    allowed_stress(case)  # refuse missing data before any work is spent
    models = {each.name: each for each in (make_model("ideal"), chosen)}
    worst = [worst_solution(case, each) for each in models.values()]
    across = face_load(case, worst[-1], "fem", quality, "pressure") if needs_face_factor(case) else None
    result = rate_stress(case, worst, across)
    if target:
        folders.write_chapter(rating_chapter(result), case, target)
    warn(result.warnings)
    return result


def life(
    case: Source,
    model: ModelChoice = "reduced",
    *,
    stress: float | str | None = None,
    quality: str = "normal",
    folder: Place | None = None,
    formats: Formats = (),
) -> "PittingLife":
    """The life in hours by Medovshchikov and Sinitsyna (2025), from the model's peak stress or a given one in MPa."""
    from cyclofem.analyses.life.compute import check_life_data, life_at_stress, life_of_solution
    from cyclofem.analyses.life.report import life_chapter

    target, case, chosen = checked_folder(folder, formats), load_case(case), make_model(model, quality)
    check_life_data(case)
    if stress is None:
        result = life_of_solution(case, chosen, worst_solution(case, chosen))
    elif 1e-3 <= (given := read_quantity(stress, "stress", "stress", "MPa")) <= 1e5:
        result = life_at_stress(case, given)
    else:
        raise InputError(f"stress: must be a positive number of MPa, at most 100000; got {stress!r}")
    if target:
        folders.write_chapter(life_chapter(result), case, target)
    warn(result.warnings)
    return result


def reliability(
    case: Source,
    model: ModelChoice = "reduced",
    samples: int = 10_000,
    seed: int = 0,
    *,
    survival: float = 0.9,
    angle: float | str | None = None,
    angles: int = 1,
    quality: str = "normal",
    jobs: int | None = None,
    scheduler: str | None = None,
    folder: Place | None = None,
    formats: Formats = (),
) -> "Reliability":
    """The survival under the case's tolerances, by the Monte Carlo method of Sinitsyna (2020).

    Each sample is solved at `angle`, by default the perfect drive's worst, and with `angles` over 1 at further whole
    turns of the crank. The files give the torque for `survival`. A long run takes up to `jobs` processes, by default
    one for each core, or the Dask cluster at `scheduler`; with a `folder` it is stored as it goes, and resumed.
    """
    check_whole("samples", samples, 1, limits.SAMPLES)  # at once, before the solvers load
    from cyclofem.analyses.reliability.compute import check_sampling, check_survival, estimate_reliability
    from cyclofem.analyses.reliability.report import reliability_chapter
    from cyclofem.analyses.reliability.sampling import Sampler
    from cyclofem.parallel.checkpoints import Store, taking_turns
    from cyclofem.parallel.executor import Executor
    from cyclofem.parallel.fingerprint import model_identity, model_sources

    target, case, chosen = checked_folder(folder, formats), load_case(case), make_model(model, quality)
    check_survival(survival)
    check_sampling(case, chosen, samples, seed, angles)
    degrees = None if angle is None else checked_assembly(case, angle).angle
    with Executor(jobs, scheduler, model_sources(model)) as executor:
        store = None
        if target and (identity := model_identity(model, quality)):
            draw = {"samples": samples, "seed": seed, "angle_deg": degrees, "angles": angles}
            store = Store.open(target.path, "reliability", {"case": case.model_dump(), "model": identity, **draw})
        result = estimate_reliability(case, chosen, samples, seed, angles, angle, Sampler(executor, store))
    if target:
        with taking_turns(target.path):
            folders.write_chapter(reliability_chapter(result, survival), case, target)
    warn(result.warnings)
    return result


def size(
    torque: float | str,
    ratio: int,
    allowed_stress: float | str,
    *,
    verify: bool = False,
    quality: str = "normal",
    file: Place | None = None,
    **choices: Any,
) -> "SizedDrive":
    """A steel drive by Ermolaev and Zaytseva (2025), for N·m and MPa. `choices` are the other keys of [sizing].

    `verify` solves it with the resolved model, and `file` is where to write its case.
    """
    from cyclofem.analyses.size.compute import size_drive
    from cyclofem.analyses.size.report import write_case_file

    resolved = make_model("resolved", quality) if verify else None
    if file is not None:
        check_file(Path(file))
    result = size_drive(build_sizing({"torque": torque, "ratio": ratio, "allowed_stress": allowed_stress, **choices}))
    if resolved:
        result = result.verified(worst_solution(result.case, resolved))
    if file is not None:
        write_case_file(result, Path(file))
    warn(result.warnings)
    return result
