"""The finite-element stress at the root of a tooth's freed ends."""

from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.face.tooth_pair import LineLoad, nominal_stress
from cyclofem.analytic.yield_check import strength
from cyclofem.arrays import Floats, from_xy, trapezoid_weights
from cyclofem.case.materials import poisson_ratio
from cyclofem.case.schema import Case
from cyclofem.fem.root_stress import RootModel, ToothLoad
from cyclofem.fem.slot_section import FreedEnd
from cyclofem.geometry.disc import satellite_disc
from cyclofem.geometry.tooth_sections import beam_section, cycloid_tooth, fillet_radius
from cyclofem.models.result import Solution

_POINTS_IN_SLICE = 16  # forces that stand for the even load of one slice


@dataclass(frozen=True)
class FilletStress:
    """The root of the tooth that `pin` touches on `satellite`. Each stress is the larger of its two ends, in MPa.

    `radius` is that of the fillets in mm. `von_mises` is the peak on their surface, and `tension` is the largest
    principal stress on the fillets or on the flank above them. `nominal` is M/W, with no notch factor.
    """

    satellite: int
    pin: int
    radius: float
    von_mises: float
    tension: float
    nominal: float
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _PinLoad:
    """A pin at a `point` of the profile, with `force` in N at each `z` in mm from the middle of the face."""

    satellite: int
    pin: int
    point: complex
    z: Floats
    force: Floats

    def on_tooth(self, case: Case) -> ToothLoad:
        """The same load, by its place on the tooth."""
        profile = satellite_disc(case, self.satellite).profile
        phase = profile.mesh_phase(profile.nearest(np.array([self.point])))[0]
        return ToothLoad(float(phase), self.z, self.force)


def fillet_under(
    case: Case, solution: Solution, place: tuple[int, int], load: LineLoad, quality: str
) -> FilletStress | None:
    """The root's stresses under a line load of `face` at (satellite, pin), or None if that tooth has no freed ends."""
    if not (length := load.relief.cantilever_length):
        return None
    satellite, pin = place
    point = complex(from_xy(solution.satellites[satellite].pins.point[pin]))
    z = load.position - load.position[-1] / 2
    return _fillet(case, length, _PinLoad(satellite, pin, point, z, load.line_load * trapezoid_weights(z)), quality)


def worst_fillet(case: Case, solution: Solution, quality: str) -> FilletStress | None:
    """The tooth with the largest von Mises stress on its fillets, in a solution of the model `solid`.

    A coarse mesh ranks all loaded teeth, as even a light pin stresses the thin lip beside a valley. A mesh of the given
    quality solves the first of them. The result is None if the teeth have no freed ends, or if there are no line loads.
    """
    if not (case.face and (length := case.face.cantilever_length)) or not (loads := _pin_loads(solution)):
        return None
    rough = root_model(case, length).rough_stresses([load.on_tooth(case) for load in loads])
    return _fillet(case, length, loads[int(np.argmax(rough))], quality)


def _pin_loads(solution: Solution) -> list[_PinLoad]:
    found = []
    within = (np.arange(_POINTS_IN_SLICE) + 0.5) / _POINTS_IN_SLICE
    for index, satellite in enumerate(solution.satellites):
        pins = satellite.pins
        if pins.line_load is None or pins.slice_edges is None:
            continue
        for pin in np.flatnonzero(pins.force > 0).tolist():
            widths = np.diff(pins.slice_edges[pin])
            z = pins.slice_edges[pin, :-1, None] + np.outer(widths, within)
            force = np.repeat(pins.line_load[pin] * widths / _POINTS_IN_SLICE, _POINTS_IN_SLICE)
            found.append(_PinLoad(index, pin, complex(from_xy(pins.point[pin])), z.ravel(), force))
    return found


def root_model(case: Case, length: float) -> RootModel:
    """The case's tooth, with ends that are freed over a length in mm."""
    end = FreedEnd.of(case, length, fillet_radius(case, length))
    return RootModel(satellite_disc(case).profile.without_heights(), end, poisson_ratio(case.satellite.material))


def _fillet(case: Case, length: float, load: _PinLoad, quality: str) -> FilletStress:
    model = root_model(case, length)
    stress = model.stress(load.on_tooth(case), quality)
    section = beam_section(cycloid_tooth(case, load.satellite, load.point))
    nominal = nominal_stress(section, model.end.root, load.z, load.force)
    warnings = []
    limit, source = strength(case, "satellite")
    if stress.von_mises > limit:
        warnings.append(
            f"face: with ends freed over {length:.3g} mm, the fillet stress of {stress.von_mises:.0f} MPa is above the "
            f"satellite's yield strength of {limit:.0f} MPa ({source}). Increase face.fillet_radius, or reduce "
            "face.cantilever_length"
        )
    if stress.beside_cut:
        warnings.append(
            f"face: with ends freed over {length:.3g} mm, the fillet stress still rises towards the cut in a valley. "
            f"The reported value is that at {model.margin:.2g} mm from the cut. Nearer to the cut, the stress depends "
            "on its real shape"
        )
    radius = model.end.radius
    return FilletStress(load.satellite, load.pin, radius, stress.von_mises, stress.tension, nominal, tuple(warnings))
