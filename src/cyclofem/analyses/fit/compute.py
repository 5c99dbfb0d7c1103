"""The drive that a profile's points belong to, by least squares on their distances from the trochoid's equidistant."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import median_filter

from cyclofem.analyses.fit.least_squares import by_polar_angle, curve_of, descend, distances, first_guess, radial_shift
from cyclofem.analyses.fit.residuals import Scatter, split_residuals
from cyclofem.arrays import Floats, Vectors
from cyclofem.case import other_drives
from cyclofem.errors import ConvergenceError, InputError
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.initial_alignment import Placement, guess_placement
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_choice
from cyclofem.result_base import Result

SIDES = {"epi": 1, "hypo": -1}

WORST_SHAPE = 0.005
WORST_PATTERN = 0.05
WORST_NOISE = 0.12
"""The limits of the rms residual over the tooth's height: the part alike on every tooth, all patterns, and all."""

GROUND = 5e-3
"""The rms error of shape in mm that a ground tooth may have, however small it is."""

NEGLIGIBLE = 1e-4
"""The rms in mm below which a pattern in the residuals is that of a drawing's arcs or of rounding."""

_SEARCHED = 3000
_COARSE = 0.01  # noise over so much of the eccentricity biases the fit
# In degrees of mesh phase, where 0 is a valley and 180 a tip: the stretches that may be free of relief.
_FLANKS = ((20, 180), (0, 160), (20, 160), (45, 180), (0, 130), (45, 130))
_DECISIVE = 16  # in χ²: the wrong kind of trochoid wins by so much in at most 3 of 100,000 scans


@dataclass(frozen=True)
class Estimate:
    """A value and its standard uncertainty, in one unit."""

    value: float
    uncertainty: float


@dataclass(frozen=True, eq=False)
class ProfileFit(Result):
    """Lengths are in mm, and `turn` is in rad as in `Placement`. The two diameters include any modification.

    `residuals` go with `points`, and are positive where there is more material than `curve` has. Of their rms,
    `noise` is the part that changes from point to point and `systematic` the rest. `alternative` is the other kind
    of trochoid, if that fits as well. `relief` is the depth of a root or tip relief, whose points were left out.
    """

    trochoid: str
    teeth: int
    pins: int
    eccentricity: Estimate
    circle_diameter: Estimate
    pin_diameter: Estimate
    centre_x: Estimate
    centre_y: Estimate
    turn: Estimate
    curve: Curve
    points: Vectors
    residuals: Floats
    noise: float
    systematic: float
    alternative: "ProfileFit | None" = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    relief: float = 0.0
    form_error: tuple[float, float] = (0.0, 0.0)  # how far a pattern may have moved e and the two diameters

    @property
    def rms(self) -> float:
        """Of the residuals, in mm."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def shortening(self) -> float:
        """λ."""
        return 2 * self.eccentricity.value * self.pins / self.circle_diameter.value

    @property
    def is_centre_path(self) -> bool:
        """Whether the points are the path of the pins' centres, so that they give no pin diameter."""
        return abs(self.pin_diameter.value) + 3 * self.pin_diameter.uncertainty < 0.05 * self.eccentricity.value

    @property
    def largest_pin(self) -> float:
        """The pin diameter in mm that a case can have beside these points.

        That is the fitted one, unless the points would overlap such pins by more than an export may.
        """
        order = np.argsort(np.angle(self.points - self.curve.centre))
        overlap = float(median_filter(self.residuals[order], 3, mode="wrap").max())
        allowed = 0.8 * limits.DRAWING_TOLERANCE * self.circle_diameter.value
        return self.pin_diameter.value - 2 * overlap * (overlap > allowed and self.systematic > self.noise)


def fit_profile(points: Vectors, trochoid: str | None = None) -> ProfileFit:
    """Fit points in mm, in any order. Both kinds of trochoid are tried, unless one is named.

    A shape that is no trochoid's equidistant raises InputError.
    """
    if trochoid is not None:
        check_choice("trochoid", trochoid, SIDES)
    points = np.asarray(points, complex)
    placement = guess_placement(points)
    order = np.argsort(np.angle(points - placement.centre))
    # A seeded draw, as every n-th point could fall on the same few places of each tooth.
    some = np.random.default_rng(0).permutation(points[order])[: max(_SEARCHED, 12 * placement.teeth)]
    found = {
        name: descend(some, placement.teeth, SIDES[name], first_guess(some, placement, SIDES[name])) for name in SIDES
    }
    least = min(cost for _, cost, _ in found.values())
    if len(some) < len(points):
        for name, (unknowns, cost, _) in found.items():
            if name == trochoid or cost < 1.5 * least:
                found[name] = descend(points, placement.teeth, SIDES[name], unknowns)
    fits = {name: _fit_at(points, placement.teeth, name, unknowns) for name, (unknowns, _, _) in found.items()}
    ranked = sorted(fits.values(), key=lambda fit: fit[0].rms)
    alike = [(fit, scatter) for fit, scatter in ranked if not _beaten(fit, *ranked[0])]
    allowed = (
        [fits[trochoid]]
        if trochoid
        else [each for each in alike if _has_pins(each[0]) or each[0].is_centre_path] or alike
    )
    best, scatter = allowed[0]
    partial = _partial_fits(some, best) if scatter.systematic > NEGLIGIBLE else []
    if relieved := _without_relief(points, best, partial):
        return relieved
    _check(best, scatter, placement, trochoid)
    if not found[best.trochoid][2]:
        raise ConvergenceError("the fit of a trochoid to the profile has not converged")
    best = _with_form_error(best, scatter, [fit for fit, flank in partial if flank in _FLANKS[:3]])
    warnings = _warnings(best, scatter)
    other = ranked[0][0]
    if beaten := _beaten(best, *ranked[0]) and _has_pins(other):
        warnings.append(
            f"the {other.trochoid}trochoid fits better than the {trochoid}trochoid that you named. Its residual is "
            f"{_microns(other.rms)} rms instead of {_microns(best.rms)}"
        )
    alternative = allowed[1][0] if len(allowed) > 1 else None
    if alternative:
        warnings.append(
            f"epitrochoid and hypotrochoid cannot be told apart here. The {alternative.trochoid}trochoid fits equally "
            f"well, with {alternative.pins} pins of {alternative.pin_diameter.value:.4g} mm on a circle of "
            f"{alternative.circle_diameter.value:.5g} mm. Give --trochoid epi for teeth on the outside, or --trochoid "
            "hypo for teeth inside a ring"
        )
    if (
        scatter.shape > 10 * NEGLIGIBLE
        and not beaten
        and trochoid != "epi"
        and (best.trochoid == "hypo" or alternative)
    ):
        warnings.append(f"with a form error of this size, the profile may also be {other_drives.PINLESS}")
    return replace(best, alternative=alternative, warnings=tuple(warnings))


def _on_flank(points: Vectors, curve: Curve, flank: tuple[int, int]) -> Vectors:
    t = curve.project(points, by_polar_angle(points, curve))
    phase = curve.mesh_phase(t)
    return points[(phase >= flank[0]) & (phase <= flank[1])]


def _refit(points: Vectors, fit: ProfileFit, flank: tuple[int, int]) -> tuple[ProfileFit, Scatter] | None:
    """The fit to a stretch of every flank, if that has enough points and the fit converges."""
    return _refit_to(_on_flank(points, fit.curve, flank), fit)


def refitted(points: Vectors, fit: ProfileFit) -> ProfileFit | None:
    """The fit to some of its own points, which may leave gaps. It is None if they are too few, or do not converge."""
    if not (found := _refit_to(points, fit)):
        return None
    rough, scatter = found
    partial = _partial_fits(points, rough) if scatter.systematic > NEGLIGIBLE else []
    result = _with_form_error(rough, scatter, [each for each, flank in partial if flank in _FLANKS[:3]])
    return replace(result, warnings=tuple(_warnings(result, scatter)))


def _refit_to(part: Vectors, fit: ProfileFit) -> tuple[ProfileFit, Scatter] | None:
    curve = fit.curve
    if len(part) < max(4 * fit.teeth, 60):
        return None
    start = np.array([curve.centre.real, curve.centre.imag, curve.turn, curve.radius, curve.eccentricity, curve.offset])
    unknowns, _, converged = descend(part, fit.teeth, curve.side, start)
    return _fit_at(part, fit.teeth, fit.trochoid, unknowns) if converged else None


def _partial_fits(points: Vectors, whole: ProfileFit) -> list[tuple[ProfileFit, tuple[int, int]]]:
    """Fits without the valleys, the tips or both. An error of form shows in how far they differ."""
    return [(found[0], flank) for flank in _FLANKS if (found := _refit(points, whole, flank))]


def _without_relief(
    points: Vectors, whole: ProfileFit, partial: list[tuple[ProfileFit, tuple[int, int]]]
) -> ProfileFit | None:
    """The fit to the flanks alone, if they are a trochoid's and the rest has only lost material."""
    good = [(fit, flank) for fit, flank in partial if fit.rms < whole.rms / 10 and _has_pins(fit)]
    least = min((fit.rms for fit, _ in good), default=0)
    for rough, flank in good:
        if rough.rms > max(2 * least, NEGLIGIBLE) or not (found := _refit(points, rough, flank)):
            continue
        fit = _with_form_error(*found, [])
        scatter = found[1]
        everywhere = distances(points, fit.curve)[0]
        depth = -float(everywhere.min())
        true_flanks = scatter.shape < WORST_SHAPE * fit.eccentricity.value / 5
        if true_flanks and 20 * everywhere.max() < depth < fit.eccentricity.value:
            where = " and ".join(["valleys"] * (flank[0] > 0) + ["tips"] * (flank[1] < 180))
            said = f"the {where} are relieved by up to {_microns(depth)}, so only the flanks were fitted"
            return replace(fit, relief=depth, warnings=(said, *_warnings(fit, scatter)))
    return None


def _fit_at(points: Vectors, teeth: int, trochoid: str, unknowns: Floats) -> tuple[ProfileFit, Scatter]:
    side = SIDES[trochoid]
    pitch = 2 * np.pi / teeth
    unknowns = unknowns - np.eye(6)[2] * pitch * np.round(unknowns[2] / pitch)
    curve = curve_of(teeth, side, unknowns)
    residuals, slopes = distances(points, curve)
    # Each point brings its own residual (the sandwich estimate, HC2): noise in the radius alone shows less on a
    # steep flank than on a tip, and one variance for all would misstate the uncertainties.
    influence = np.linalg.pinv(slopes)
    leverage = np.minimum(np.einsum("ij,ji->i", slopes, influence), 0.99)
    spread = np.sqrt(influence**2 @ (residuals**2 / (1 - leverage)))
    scatter = split_residuals(np.angle(points - curve.centre), residuals, teeth)
    if scatter.noise > _COARSE * curve.eccentricity:
        spread = np.hypot(spread, radial_shift(points, curve))
    if scatter.systematic <= NEGLIGIBLE:  # no warning will say that it does not average out
        spread = np.hypot(spread, _error_bound(influence, scatter))
    x, y, turn, circle, e, pin = (
        Estimate(float(factor * value), float(factor * uncertainty))
        for factor, value, uncertainty in zip((1, 1, 1, 2, 1, 2), unknowns, spread, strict=True)
    )
    figures = e, circle, pin, x, y, turn, curve, points, residuals, scatter.noise, scatter.systematic
    return ProfileFit(trochoid, teeth, teeth + side, *figures), scatter


def _error_bound(influence: Floats, scatter: Scatter) -> Floats:
    """The most that any pattern with the systematic rms can move each unknown, by Cauchy and Schwarz."""
    return np.linalg.norm(influence, axis=1) * scatter.systematic * np.sqrt(influence.shape[1])


def _beaten(fit: ProfileFit, best: ProfileFit, scatter: Scatter) -> bool:
    """Whether the best fit is better by more than noise, or the best one's own error of shape, can explain."""
    return fit.rms**2 - best.rms**2 > _DECISIVE * best.rms**2 / len(best.points) + 3 * scatter.shape**2


def _has_pins(fit: ProfileFit) -> bool:
    return fit.pin_diameter.value > max(2 * fit.pin_diameter.uncertainty, 0.05 * fit.eccentricity.value)


def _microns(length: float) -> str:
    return f"{1e3 * length:.3g} µm" if length < 1 else f"{length:.3g} mm"


def _check(fit: ProfileFit, scatter: Scatter, placement: Placement, named: str | None) -> None:
    height = placement.greatest_radius - placement.least_radius
    kind = f"{named or ''}trochoid"
    bias = 2 * scatter.noise**2 / fit.eccentricity.value  # noise on a curved flank looks like an error of shape
    if (
        scatter.shape > max(WORST_SHAPE * height, GROUND) + bias
        or scatter.systematic > WORST_PATTERN * height
        or fit.rms > WORST_NOISE * height
    ):
        raise InputError(
            f"the profile is not the equidistant curve of any {kind}. The best fit misses it by {_microns(fit.rms)} "
            f"rms, and its {fit.teeth} teeth are {height:.3g} mm high. Check that the file shows a cycloid disc. It "
            f"may belong to {other_drives.TWO_TOOTH}. It may also be {other_drives.PINLESS}"
        )
    if not (_has_pins(fit) or fit.is_centre_path):
        raise InputError(
            f"the profile is not the equidistant curve of any {kind} with real pins. The fitted pin diameter is "
            f"{fit.pin_diameter.value:.3g} ± {fit.pin_diameter.uncertainty:.2g} mm. If this is a noisy scan, give "
            "more points"
        )


def _with_form_error(fit: ProfileFit, scatter: Scatter, partial: list[ProfileFit]) -> ProfileFit:
    """The fit absorbs the part of an error that looks like another drive's profile. Partial fits show its size."""
    if scatter.systematic <= NEGLIGIBLE:
        return fit
    bound = _error_bound(np.linalg.pinv(distances(fit.points, fit.curve)[1]), scatter)[4:]
    own = np.array([fit.curve.eccentricity, fit.curve.offset])
    moves = [2 * np.abs(own - (each.curve.eccentricity, each.curve.offset)) for each in partial]
    eccentricity, offset = np.max([3 * bound, *moves], axis=0).tolist()
    return replace(fit, form_error=(eccentricity, 2 * offset))


def _warnings(fit: ProfileFit, scatter: Scatter) -> list[str]:
    warnings = []
    if fit.is_centre_path:
        warnings.append(
            "the points are the path of the pin centres, not the profile, so they give no pin diameter. In the case, "
            "enter the figures below and the diameter of your pins, and do not name this file"
        )
    if scatter.systematic > NEGLIGIBLE:
        eccentricity, diameter = fit.form_error
        warnings.append(
            f"the residuals are systematic ({_microns(scatter.systematic)} rms, with {_microns(scatter.noise)} of "
            "noise), so the stated uncertainties are too small. A form error of that size could change the "
            f"eccentricity by about {_microns(eccentricity)} and the pin diameter by about {_microns(diameter)}. "
            "These are estimates and not upper limits, because an error that looks like the profile of another drive "
            "leaves no residual"
        )
    if abs(fit.residuals[worst := np.argmax(np.abs(fit.residuals))]) > max(8 * fit.rms, 10 * NEGLIGIBLE):
        warnings.append(
            f"the point ({fit.points[worst].real:.6g}, {fit.points[worst].imag:.6g}) lies "
            f"{_microns(abs(fit.residuals[worst]))} off the fit. If it comes from dirt or a burr in a scan, remove it. "
            "In a drawing, the usual cause is the seam of a spline"
        )
    if fit.curve.offset * fit.curve.path_curvature_range()[1] >= 1:
        warnings.append("pins of this diameter undercut the teeth, so a case with these figures will be refused")
    return warnings
