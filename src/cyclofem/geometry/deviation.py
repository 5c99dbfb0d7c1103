"""A measured profile as its height over the nominal one, along the nominal normal."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from cyclofem.arrays import Bools, Floats, Vectors, cross, dot
from cyclofem.case import other_drives
from cyclofem.case.profile_table import Profile, unpacked
from cyclofem.errors import InputError
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.heights import Heights
from cyclofem.geometry.initial_alignment import Placement, guess_placement
from cyclofem.geometry.smoothing import Waves, filtered, gaps

_FEWEST_PER_TOOTH = 8


@dataclass(frozen=True, eq=False)
class Registration:
    """A file's points laid on a profile: its centre in mm and its turn in rad, and each point's t and height in mm."""

    centre: complex
    turn: float
    t: Floats
    height: Floats


@dataclass(frozen=True, eq=False)
class Deviation(Heights):
    """The heights of a file's profile, in mm.

    `place` and `height` are the file's points, by their arc length from t = 0 in turns; `stray` marks those left
    out. The file's profile has its centre at `centre`, and is turned by `turn` rad. `form` is what stands out of
    the noise, and `smoothed` is the same, or else what the case's own smoothing leaves. The models see `waves`, which
    differ from that by the `treatment` of export error. `overlap` is the file's with the pins, beyond the design's
    own, and `distance` is the farthest that it lies from the design.
    """

    form: Waves
    smoothed: Waves
    place: Floats
    height: Floats
    stray: Bools
    centre: complex
    turn: float
    treatment: Literal["as made", "design", "trimmed"] = "as made"
    overlap: float = 0.0
    distance: float = 0.0

    def _scatter(self, waves: Waves) -> float:
        return float(np.sqrt(np.mean((self.height - waves.at(self.place))[~self.stray] ** 2)))

    @cached_property
    def noise(self) -> float:
        """The points' standard deviation from their form, in mm."""
        return self._scatter(self.form)

    @cached_property
    def _unexplained(self) -> float:
        return self._scatter(self.smoothed)

    @property
    def shortest_wave(self) -> float | None:
        """The length in mm of the shortest wave that counts in the fit; None if the deviation is the same all round."""
        power = np.cumsum(np.abs(self.smoothed.kept[:0:-1]) ** 2)
        highest = np.sum(power > 1e-6 * power.max(initial=0))
        return self.length / int(highest) if highest else None

    @property
    def doubt(self) -> float:
        """The overlap in mm that the measurement cannot vouch for."""
        return max(self._unexplained, 5 * self.smoothed.uncertainty, self.rounding)


def _fit_advice(file: str) -> str:
    return f"run `cyclofem fit` on {file} to find the drive that it belongs to"


@lru_cache(maxsize=8)
def registration(packed_points: str, centred: bool, file: str, nominal: Curve) -> Registration:
    """Lay a Profile's points on a profile of phase 0. InputError if they have another number of teeth."""
    points = unpacked(packed_points)
    teeth = int(nominal.lobes)
    if len(points) < _FEWEST_PER_TOOTH * teeth:
        raise InputError(f"{len(points)} points are too few; {teeth} teeth need {_FEWEST_PER_TOOTH * teeth} or more")
    guess = guess_placement(points)
    if guess.teeth != teeth:
        # Counted from the pins, which are `side` more than the teeth.
        others = {2: other_drives.TWO_TOOTH, 0: other_drives.PINLESS}
        kind = others.get(nominal.side * (teeth - guess.teeth) + 1)
        cause = f"The file may show {kind}. Otherwise, " if kind else "Check the number of pins, or "
        raise InputError(f"the file has {guess.teeth} teeth, but the case has {teeth}. {cause}{_fit_advice(file)}")
    return Registration(*_register(points, nominal, guess, centred))


@lru_cache(maxsize=8)
def deviation_of(profile: Profile, nominal: Curve, pitches: int = 0, further_turn: float = 0.0) -> Deviation:
    """The file's heights over the nominal profile, smoothed. InputError if the points are another drive's.

    The file's teeth are counted from the one that lies `pitches` teeth on from its x axis. `further_turn` in rad is
    added to the turn that fits best.
    """
    placed = registration(profile.points, profile.centred, profile.file, nominal)
    if further_turn:
        placed = _turned(placed, unpacked(profile.points), nominal, further_turn)
    teeth = int(nominal.lobes)
    place = (nominal.arc(placed.t) / nominal.length - pitches / teeth) % 1
    order = np.argsort(place)
    place = place[order]
    height = placed.height[order]
    stray = _strays(height, 2e-5 * nominal.radius)
    if (widest := gaps(place[~stray]).max()) > 0.75 / teeth:
        raise InputError(
            f"the file has a gap of {widest * nominal.length:.3g} mm between two points, which is more than 0.75 of a "
            "tooth pitch; add points there"
        )
    kept = place[~stray], height[~stray], teeth, 1e-6 * nominal.radius
    form = filtered(*kept)
    _check_size(profile, nominal, place, form.at(place))
    smoothed = filtered(*kept, profile.smoothing / nominal.length) if profile.smoothing else form
    turn = placed.turn + 2 * np.pi * pitches / teeth
    return Deviation(nominal, smoothed, form, smoothed, place, height, stray, placed.centre, turn)


def _turned(placed: Registration, points: Vectors, nominal: Curve, further: float) -> Registration:
    turn = placed.turn + further
    moved = (points - placed.centre) * np.exp(-1j * turn)
    t = nominal.project(moved, placed.t)
    surface, normal, _ = nominal.surface(t)
    return Registration(placed.centre, turn, t, dot(normal, moved - surface))


def _check_size(profile: Profile, nominal: Curve, place: Floats, height: Floats) -> None:
    """A relief may be deeper than a deviation, so long as it covers under half of the profile."""
    most = min(nominal.eccentricity, nominal.offset) / 4
    relieved = gaps(place)[height < -most].sum()
    if height.max() <= most and relieved < 0.5 and height.min() >= -4 * most:
        return
    centre = abs(guess_placement(unpacked(profile.points)).centre)
    advice = _fit_advice(profile.file)
    if profile.centred and centre > most / 2:
        advice = f"its centre is {centre:.3g} mm from the origin, so remove satellite.profile.centred"
    raise InputError(
        f"the file's profile lies up to {np.abs(height).max():.3g} mm off the case's profile, but a deviation may be "
        f"at most {most:.3g} mm; {advice}"
    )


def _register(
    points: Vectors, nominal: Curve, guess: Placement, centred: bool
) -> tuple[complex, float, Floats, Floats]:
    """The centre and the least turn that fit best, and each point's t and height there."""
    centre = 0j if centred else guess.centre
    turn = guess.turn
    weight = np.sqrt(np.abs(np.roll(points, -1) - np.roll(points, 1)))
    t = nominal.nearest((points - centre) * np.exp(-1j * turn))
    for _ in range(30):
        moved = (points - centre) * np.exp(-1j * turn)
        t = nominal.project(moved, t)
        surface, normal, _ = nominal.surface(t)
        height = dot(normal, moved - surface)
        columns = [cross(moved, normal) / nominal.radius, np.ones(len(t))] + [normal.real, normal.imag] * (not centred)
        # Dust and local wear must not pull the whole profile towards them.
        off = np.abs(height - np.median(height))
        used = weight / np.maximum(off / max(5 * np.median(off), 1e-8 * nominal.radius), 1)
        step = np.linalg.lstsq(np.array(columns).T * used[:, None], height * used, rcond=None)[0]
        if np.abs(np.delete(step, 1)).max() < 1e-9 * nominal.radius:
            break
        centre += 0 if centred else complex(*step[2:]) * np.exp(1j * turn)
        turn += step[0] / nominal.radius
    return complex(centre), float(turn), t, height


def _strays(height: Floats, least: float) -> Bools:
    """Lone points far off their neighbours, as dust on a probe leaves them."""
    off = np.abs(height - np.median([np.roll(height, step) for step in range(-2, 3)], axis=0))
    rough = np.abs(height - (np.roll(height, 1) + np.roll(height, -1)) / 2)
    # The bottom of a relief lies off its neighbours too, but they in turn lie as far off theirs.
    beside = np.minimum(*(np.abs(np.roll(height, side) - np.roll(height, 2 * side)) for side in (-1, 1)))
    return (off > max(10 * float(np.median(rough)), least)) & (off > 1.5 * beside)
