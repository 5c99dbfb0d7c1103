"""The public function of the analysis `reliability`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from cyclofem.api.cases import Formats, Place, Source, checked_folder, load_case, warn
from cyclofem.models.registry import ModelChoice, checked_assembly, make_model
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole
from cyclofem.reporting import folders

if TYPE_CHECKING:
    from cyclofem.analyses.reliability.compute import Reliability


def reliability(
    case: Source,
    model: ModelChoice = "reduced",
    samples: int = 10_000,
    seed: int = 0,
    *,
    survival: float = 0.9,
    angle: float | str | None = None,
    angles: int = 1,
    spread_samples: int | None = None,
    spread_angles: int = 120,
    grades: Sequence[int] = (),
    quality: str = "normal",
    jobs: int | None = None,
    scheduler: str | None = None,
    folder: Place | None = None,
    formats: Formats = (),
) -> "Reliability":
    """Estimate the survival under the case's tolerances, by the Monte Carlo method of Sinitsyna (2020).

    The survival depends strongly on the stiffness of the ring pins' supports. Describe them with `[housing]`,
    `pins.supports` or `pins.seat_stiffness`. The result's `supports_note` says whether they were taken as rigid.

    Args:
        case: The drive: a Case, or anything that `load_case` takes.
        model: The name of a built-in model or a plugin, or your own class or object.
        samples: The number of drives that are drawn. With a housing, or with tolerances of other parts than the
            ring pins, each one takes a full solution, so ask for a few hundred.
        seed: The seed of the random numbers. The same seed gives the same result on any number of cores.
        survival: The probability for which the files give the torque, between 0 and 1.
        angle: The crank angle in degrees, or a string with its unit. By default it is the perfect drive's worst angle.
        angles: The number of angles at which each sample is solved. They lie whole turns of the crank apart.
        spread_samples: The number of samples whose transmission error, backlash and stiffness are found. By default
            it is 0, or up to 30 if other parts than the ring pins have tolerances.
        spread_angles: The number of crank angles, over one turn of the output, at which each of these is solved.
        grades: Tolerance grades out of 5, 6 and 7. The survival against torque is then also found for each of them.
        quality: The fineness of the mesh: "draft", "normal" or "fine".
        jobs: The most processes to use. By default there is one for each core.
        scheduler: The address of a Dask scheduler, whose cluster then does the work.
        folder: Where to write the tables and plots. The run is stored there as it goes, and the same call resumes it.
        formats: Further formats for the plots in the folder: "svg", "pdf" or both.

    Returns:
        Each sample's peak pressure in MPa, the survival probability, the limit torques in N·m, and the spreads.

    Raises:
        InputError: The case or an argument is not valid.
        ConvergenceError: A solver has not converged.
        PluginError: A user's model has failed.

    Example:
        >>> changes = {"tolerances.grade": 6, "rating.allowed_stress": 1700}
        >>> case = cyclofem.load_case(cyclofem.example("khv240"), changes)
        >>> cyclofem.reliability(case, "rigid", samples=200).peak_pressure.shape
        (200,)
    """
    check_whole("samples", samples, 1, limits.SAMPLES)  # at once, before the solvers load
    from cyclofem.analyses.reliability.compute import (
        check_sampling,
        check_survival,
        checked_grades,
        estimate_reliability,
        spread_counts,
    )
    from cyclofem.analyses.reliability.report import reliability_chapter
    from cyclofem.analyses.reliability.sampling import Sampler
    from cyclofem.parallel.checkpoints import Store, taking_turns
    from cyclofem.parallel.executor import Executor
    from cyclofem.parallel.fingerprint import model_identity, model_sources

    target = checked_folder(folder, formats)
    case = load_case(case)
    chosen = make_model(model, quality)
    check_survival(survival)
    compared = checked_grades(grades)
    check_sampling(case, chosen, samples, seed, angles)
    spreads = spread_counts(case, samples, spread_samples, spread_angles)
    degrees = None if angle is None else checked_assembly(case, angle).angle
    with Executor(jobs, scheduler, model_sources(model)) as executor:
        store = None
        if target and (identity := model_identity(model, quality)):
            draw = {"samples": samples, "seed": seed, "angle_deg": degrees, "angles": angles}
            store = Store.open(target.path, "reliability", {"case": case.model_dump(), "model": identity, **draw})
        sampler = Sampler(executor, store)
        result = estimate_reliability(case, chosen, samples, seed, angles, angle, sampler, *spreads, compared)
    if target:
        with taking_turns(target.path):
            folders.write_chapter(reliability_chapter(result, survival), case, target)
    warn(result.warnings)
    return result
