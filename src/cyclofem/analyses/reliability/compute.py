"""Reliability under tolerances, by the Monte Carlo method of Sinitsyna (2020)."""

import logging
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import betaincinv

from cyclofem.analyses.common.allowable_stress import AllowedStress, allowed_stress, unrated_contacts
from cyclofem.analyses.reliability.cautions import (
    grade_warnings,
    load_factor_warnings,
    supports_note,
)
from cyclofem.analyses.reliability.part_errors import unusable_bands
from cyclofem.analyses.reliability.sampling import Population, Sampler, interference_share, one_sample, sample_peaks
from cyclofem.analyses.reliability.spreads import SPREAD_ANGLES, SPREAD_SAMPLES, Spreads, sample_spreads
from cyclofem.analyses.sweep.worst_angle import worst_solution
from cyclofem.arrays import Floats
from cyclofem.blas_threads import one_blas_thread
from cyclofem.case.method_tables import GRADES, Tolerances
from cyclofem.case.reading import change_case
from cyclofem.case.schema import Case
from cyclofem.errors import ConvergenceError, InputError, distinct
from cyclofem.geometry.assembly import Assembly, assemble
from cyclofem.models.capabilities import capabilities_of, is_solid
from cyclofem.models.load_check import yield_warnings
from cyclofem.models.omissions import without_omissions
from cyclofem.models.registry import Model, checked_assembly, solve_assembly
from cyclofem.models.result import Solution
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_whole
from cyclofem.result_base import Result

log = logging.getLogger(__name__)

SIDE_SAMPLES = 2000
"""The torque curve and the tolerances' shares take the first so many samples."""

SLOW_SIDE_SAMPLES = 100
"""The same, where each sample needs a full solution."""

# Multiples of the torque that would bring the perfect drive to the allowed stress, if stress went as its root.
_TORQUES = 0.005, 0.1, 0.3, 0.6, 1.0, 1.6, 2.5, 4, 7, 12, 20, 40


@dataclass(frozen=True)
class Share:
    """One tolerance alone: the survival, the peak pressure's mean and scatter in MPa, and its part of the variance."""

    survival_probability: float
    mean: float
    std: float
    variance_share: float


@dataclass(frozen=True, eq=False)
class Reliability(Result):
    """The survival under tolerances. Pressures are in MPa, and torques are in N·m.

    `angles` are the crank angles in degrees at which each sample is solved. `peak_pressure` has one value for each
    sample. It is NaN where the solver failed, and such a sample counts as not surviving.
    `limit_torque` is, for the first samples, the torque at which each reaches the allowed stress. `spreads` has their
    transmission error, backlash and stiffness, if these were sampled. `grades` has the limit torques again for each
    tolerance grade that was asked for. `supports_note` says how the result depends on the supports of the ring pins.
    """

    case: Case
    model: str
    seed: int
    angles: tuple[float, ...]
    allowed: AllowedStress
    nominal_pressure: float
    peak_pressure: Floats
    interference_share: float
    limit_torque: Floats
    shares: dict[str, Share]
    warnings: tuple[str, ...]
    spreads: Spreads | None = None
    grades: dict[int, Floats] = field(default_factory=dict, repr=False)
    supports_note: str = ""

    @property
    def failed_samples(self) -> int:
        """The number of samples on which the solver did not converge."""
        return int(np.isnan(self.peak_pressure).sum())

    @property
    def survival_probability(self) -> float:
        """The share of all samples that stay within the allowed stress."""
        return float(np.mean(self.peak_pressure <= self.allowed.value))

    @property
    def confidence_interval(self) -> tuple[float, float]:
        """The 95 % interval of Clopper and Pearson. Its upper end counts the unsolved samples as surviving."""
        count = len(self.peak_pressure)
        least = int(np.sum(self.peak_pressure <= self.allowed.value))
        most = least + self.failed_samples
        return (
            float(betaincinv(least, count - least + 1, 0.025)) if least else 0.0,
            float(betaincinv(most + 1, count - most, 0.975)) if most < count else 1.0,
        )

    def survival_at(self, torque: Floats) -> Floats:
        """Give the share of samples that survive a torque.

        Args:
            torque: One torque in N·m, or an array of them.

        Returns:
            The share for each torque, from 0 to 1.

        Example:
            >>> changes = {"tolerances.grade": 6, "rating.allowed_stress": 1700}
            >>> result = cyclofem.reliability(cyclofem.load_case(cyclofem.example("khv240"), changes), "rigid", 200)
            >>> float(result.survival_at(0))
            1.0
        """
        return np.mean(self.limit_torque >= np.asarray(torque)[..., None], axis=-1)

    def torque_for(self, survival: float) -> float:
        """Give the largest torque that a share of the samples survives.

        Args:
            survival: The share, between 0 and 1.

        Returns:
            The torque in N·m. It is 0 if too many samples exceed the allowed stress by their interference alone.

        Raises:
            InputError: The share is not between 0 and 1.

        Example:
            >>> changes = {"tolerances.grade": 6, "rating.allowed_stress": 1700}
            >>> result = cyclofem.reliability(cyclofem.load_case(cyclofem.example("khv240"), changes), "rigid", 200)
            >>> result.torque_for(0.5) > result.torque_for(0.9)
            True
        """
        check_survival(survival)
        return float(np.sort(self.limit_torque)[-int(np.ceil(round(survival * len(self.limit_torque), 9)))])


def check_survival(survival: float) -> None:
    """Refuse what is no probability."""
    if not isinstance(survival, numbers.Real) or not 1e-6 <= survival < 1:
        raise InputError(f"survival: must be a probability between 0 and 1, such as 0.9; got {survival!r}")


def checked_grades(grades: int | Sequence[int]) -> list[int]:
    """Each grade once, in order."""
    listed = list(grades) if isinstance(grades, Sequence) else [grades]
    if not all(isinstance(each, numbers.Integral) and each in GRADES for each in listed):
        raise InputError(f"grades: each must be 5, 6 or 7, the grades of Sinitsyna (2020); got {grades!r:.40}")
    return sorted(set(map(int, listed)))


def needed_strength(case: Case) -> AllowedStress:
    """The allowed stress, or InputError."""
    if allowed := allowed_stress(case):
        return allowed
    keys = "life.steel, life.hardness_hb, life.tensile_strength, rating.allowed_stress"
    raise InputError(f"{keys}: reliability needs an allowed stress. Give one of these keys")


def draws_parts(case: Case) -> bool:
    """Whether other parts than the ring pins have tolerances."""
    return bool(case.tolerances and case.tolerances.part_bands)


def _has_loose_pins(case: Case, model: Model) -> bool:
    """No batch solver knows the contact of a pin in its groove."""
    return case.housing is not None and not capabilities_of(model).leaves_out("housing")


def side_samples(case: Case, model: Model) -> int:
    """How many samples the torque curve and the shares take, at most."""
    return SLOW_SIDE_SAMPLES if draws_parts(case) or _has_loose_pins(case, model) else SIDE_SAMPLES


def spread_counts(case: Case, samples: int, wanted: int | None, angles: int) -> tuple[int, int]:
    """The samples and the angles of the spreads. By default there are none, unless other parts have tolerances."""
    check_whole("spread_angles", angles, 8, limits.FIELD_STEPS)
    if wanted is None:
        return min(samples, SPREAD_SAMPLES) * draws_parts(case), angles
    return check_whole("spread_samples", wanted, 0, limits.STEPS), angles


def check_sampling(case: Case, model: Model, samples: int, seed: int, angles: int) -> None:
    """Refuse what cannot be sampled, before any work is spent or stored."""
    check_whole("samples", samples, 1, limits.SAMPLES)
    check_whole("seed", seed, 0, 2**64)
    check_whole("angles", angles, 1, case.pins.count)
    capabilities = capabilities_of(model)
    if capabilities.leaves_out("gaps"):
        raise InputError(f"model: {model.name} ignores manufacturing errors. Use the rigid or the reduced model")
    if capabilities.stand_in:
        raise InputError(f"model: {model.name} is too slow for sampling. Use the rigid or the reduced model")
    check_tables(case)


def check_tables(case: Case) -> None:
    """Refuse a case with no allowed stress, or with tolerances of parts that it does not have."""
    if lines := list(unusable_bands(case, (case.tolerances or Tolerances()).part_bands)):
        raise InputError("\n".join(lines))
    needed_strength(case)


def estimate_reliability(
    case: Case,
    model: Model,
    samples: int,
    seed: int,
    angles: int = 1,
    angle: float | str | None = None,
    sampler: Sampler | None = None,
    spread_samples: int | None = None,
    spread_angles: int = SPREAD_ANGLES,
    grades: Sequence[int] = (),
) -> Reliability:
    """Solve each sample at the perfect drive's worst angle, or at the given one, and at whole turns after it."""
    check_sampling(case, model, samples, seed, angles)
    spread_samples, spread_angles = spread_counts(case, samples, spread_samples, spread_angles)
    allowed = needed_strength(case)
    table = case.tolerances or Tolerances()
    sampler = sampler or Sampler()
    population = Population(table.bands | table.part_bands, table.sigmas, seed, samples, _has_loose_pins(case, model))
    if population.is_slow and samples > 10 * SLOW_SIDE_SAMPLES:
        log.info("each sample of this case needs a full solution, which is slow. A few hundred samples may be enough")
    # Threads would change the order of sums, and with it the last digits. The matrices are too small to gain by them.
    with one_blas_thread():
        nominal = worst_solution(case, model) if angle is None else solve_assembly(model, checked_assembly(case, angle))
        # Each whole turn of the crank brings the next pin to the same place on the same satellite.
        seen = tuple(nominal.angle + 360.0 * (turn * case.pins.count // angles) for turn in range(angles))
        assemblies = [assemble(case, each) for each in seen]
        peaks = sample_peaks(population, model, assemblies, f"solving {samples} samples", sampler)
        if np.isnan(peaks).all():
            raise ConvergenceError(f"the {model.name} model did not converge on any of the {samples} samples")
        highest = model.solve(one_sample(population, assemblies[0], int(np.nanargmax(peaks))))
        few = replace(population, count=min(samples, side_samples(case, model)))
        limit_torque, curve_warnings = _limit_torques(few, model, assemblies, nominal, peaks, allowed.value, sampler)
        by_grade = {}
        for grade in grades:
            graded_few = replace(few, bands={**few.bands, **GRADES[grade]})
            if graded_few == few:  # the case's own tolerances
                by_grade[grade] = limit_torque
                continue
            known = sample_peaks(graded_few, model, assemblies, f"grade {grade}", sampler)
            by_grade[grade], more = _limit_torques(
                graded_few, model, assemblies, nominal, known, allowed.value, sampler
            )
            curve_warnings += more
        shares = _shares(few, model, assemblies, allowed.value, sampler)
        interference = interference_share(population, assemblies, sampler)
        measured = replace(population, count=spread_samples)
        spreads = sample_spreads(measured, case, model, spread_angles, sampler) if spread_samples else None
    own = unrated_contacts("reliability", nominal, allowed.value)
    own += [
        f"reliability, in the worst sample: {text}"
        for text in yield_warnings(case, highest)
        if text not in nominal.warnings
    ]
    own += grade_warnings(case, bool(grades))
    if not np.any(list(population.bands.values())):
        own.append("tolerances: all tolerances are zero or missing, so every sample is the perfect drive")
    own += load_factor_warnings(case, is_solid(model))
    if failed := int(np.isnan(peaks).sum()):
        own.append(f"reliability: the solver failed on {failed} of {samples} samples. They count as not surviving")
    if spreads and spreads.failed_samples:
        own.append(
            f"reliability: the solver failed on {spreads.failed_samples} of {spread_samples} samples for the spread of "
            "transmission error, backlash and stiffness. The statistics leave those samples out"
        )
    warnings = distinct([nominal.warnings, highest.warnings, allowed.warnings, own, curve_warnings])
    if case.face and case.face.misalignment:
        warnings = without_omissions(warnings, "face")  # the warning about load factors says so
    return Reliability(
        case,
        model.name,
        seed,
        seen,
        allowed,
        nominal.max_pin_pressure,
        peaks,
        interference,
        limit_torque,
        shares,
        warnings,
        spreads,
        by_grade,
        supports_note(case, nominal),
    )


def _limit_torques(
    population: Population,
    model: Model,
    assemblies: list[Assembly],
    nominal: Solution,
    known: Floats,
    allowed: float,
    sampler: Sampler,
) -> tuple[Floats, list[str]]:
    """Where each sample first reaches the allowed stress; `known` are the peaks at the case's torque."""
    case = assemblies[0].case
    peaks = {abs(assemblies[0].case.load.torque): known[: population.count]}

    def solve(torque: float) -> Floats:
        loaded = change_case(case, {"load.torque": np.copysign(torque, case.load.torque)})
        under = [replace(each, case=loaded) for each in assemblies]
        peaks[torque] = sample_peaks(population, model, under, "survival against torque", sampler)
        return peaks[torque]

    for share in _TORQUES:
        if not np.any(solve(share * abs(case.load.torque) * (allowed / nominal.max_pin_pressure) ** 2) <= allowed):
            break
    for weakest in (0.5, 0.1, 0.02):  # solve again where the curve is read most
        if torque := float(np.quantile(_crossings(peaks, allowed), weakest)):
            solve(torque)
    failed = int(np.isnan(list(peaks.values())).any(axis=0).sum())
    note = (
        f"reliability: the solver failed on {failed} samples at some torque of the survival curve. They count as "
        "not surviving that torque"
    )
    return _crossings(peaks, allowed), [note] * bool(failed)


def _crossings(peaks: dict[float, Floats], allowed: float) -> Floats:
    """Between the torques solved, stress squared is taken as linear. A failed solution counts as over the limit."""
    torques = np.array(sorted(peaks))
    excess = np.nan_to_num([peaks[torque] for torque in torques], nan=1e9) ** 2 - allowed**2
    over = excess > 0
    each = np.arange(excess.shape[1])
    after = np.maximum(over.argmax(axis=0), 1)
    below = excess[after - 1, each]
    above = excess[after, each]
    part = np.divide(below, below - above, out=np.zeros_like(below), where=above > below)
    crossing = torques[after - 1] + part * np.diff(torques)[after - 1]
    return np.where(over[0], 0, np.where(over.any(axis=0), crossing, torques[-1]))


def _shares(
    population: Population, model: Model, assemblies: list[Assembly], allowed: float, sampler: Sampler
) -> dict[str, Share]:
    alone = {
        key: sample_peaks(replace(population, bands={key: band}), model, assemblies, f"{key} alone", sampler)
        for key, band in population.bands.items()
        if any(band)
    }
    if unsolved := [key for key, peaks in alone.items() if np.isnan(peaks).all()]:
        raise ConvergenceError(
            f"the {model.name} model did not converge on any sample with tolerances.{unsolved[0]} alone"
        )
    total = sum(float(np.nanvar(peaks)) for peaks in alone.values()) or 1.0
    return {
        key: Share(
            float(np.mean(peaks <= allowed)),
            float(np.nanmean(peaks)),
            float(np.nanstd(peaks)),
            float(np.nanvar(peaks)) / total,
        )
        for key, peaks in alone.items()
    }
