"""A drawing laid on the case's satellite: how it is turned, which outlines are cut out, and where the two disagree."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cyclofem.case.profile_table import Profile, unpacked_outline
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.boundary import Boundary, Role, dense_points, radial_range, web_between
from cyclofem.geometry.contour import Contour
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.deviation import registration
from cyclofem.geometry.drawn_features import (
    Features,
    Ring,
    as_boundary,
    central_outline,
    coincide,
    features_of,
    is_concentric,
    rings_of,
)
from cyclofem.geometry.openings import central_circle, hole_circles
from cyclofem.parsing import limits


@dataclass(frozen=True)
class Layout:
    """What the case's keys say of the satellite. Lengths within `tolerance` mm count as equal."""

    holes: Ring
    central: tuple[tuple[Role, Curve], ...]
    satellites: int
    tolerance: float


@dataclass(frozen=True, eq=False)
class PlacedDrawing:
    """A drawing's cut-outs and its own `bore` in the satellite's frame, which has hole 0 on the x axis.

    The file's teeth are counted from the one that lies `pitches` teeth on from the file's x axis. `tooth_phase` is
    the `phase` in rad that the first satellite's profile needs, to stand against the holes as it is drawn.
    """

    layout: Layout
    cut_outs: tuple[Boundary, ...]
    bore: Boundary | None
    pitches: int
    tooth_phase: float
    wanted: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class DrawnOpenings:
    """The outlines of a drawing that are cut out of the satellite, and all that is to be said of the drawing."""

    openings: tuple[Boundary, ...]
    bore: Curve | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def typed_layout(case: Case) -> Layout:
    """The layout of a case. A drawing is compared with it to the usual tolerance, even where the key asks for none."""
    assert case.satellite.profile is not None
    diameter = case.pins.circle_diameter
    tolerance = max(case.satellite.profile.drawing_tolerance(diameter), limits.DRAWING_TOLERANCE * diameter)
    return Layout(Ring(hole_circles(case)), tuple(central_circle(case).items()), case.satellite.count, tolerance)


def turned(outline: Boundary, angle: float) -> Boundary:
    """A circle or a contour, turned about the origin by an angle in rad."""
    if isinstance(outline, Contour):
        return outline.moved(0, angle)
    assert isinstance(outline, Curve)
    return replace(outline, centre=complex(outline.centre * np.exp(1j * angle)))


@lru_cache(maxsize=8)
def place_drawing(profile: Profile, trochoid: Curve, layout: Layout) -> PlacedDrawing:
    """Lay the file's outlines on the satellite, by its teeth and then by its holes."""
    placed = registration(profile.points, profile.centred, profile.file, trochoid)
    outlines = []
    for text in profile.outlines:
        vertices, bulges = unpacked_outline(text)
        outlines.append(as_boundary((vertices - placed.centre) * np.exp(-1j * placed.turn), bulges))
    features = features_of(outlines, trochoid, layout.tolerance)
    ring, same, warnings = _drawn_holes(features, layout, trochoid.eccentricity)
    bore, central_warnings = _drawn_centre(features, layout, trochoid.side)
    notes = []
    if features.construction:
        notes.append(
            f"{features.construction} outline(s) cross or enclose several others, and are ignored as construction lines"
        )
    if features.crossing:
        warnings.append(f"{features.crossing} outline(s) of the drawing cross a larger one, and are left out")
    cut_outs = [each for each in features.cut_outs if not (ring and covers(each, ring))]
    angle = 0.0
    pitches = 0
    phase = 0.0
    if ring and (same or cut_outs):
        angle, pitches, phase = alignment(ring, trochoid, layout, placed.turn)
        x, y = (
            np.round(
                np.array([1, -1j]) * (placed.centre + ring.circle_diameter / 2 * np.exp(1j * (angle + placed.turn))), 3
            ).real
            + 0
        )
        notes.append(f"hole 0 is the drawing's hole at ({x:g}, {y:g}) mm")
        phase = phase if same else 0.0
    elif cut_outs:
        warnings.append("the drawing has openings but no holes, so hole 0 is taken to lie near its x axis")
    if phase:
        turn = np.degrees(phase / (1 - trochoid.winding))
        notes.append(f"the teeth are turned by {turn:.3g}° against hole 0, as they are drawn")
    return PlacedDrawing(
        layout=layout,
        cut_outs=tuple(turned(each, -angle) for each in cut_outs),
        bore=bore and turned(bore, -angle),
        pitches=pitches,
        tooth_phase=phase,
        wanted=profile.openings,
        notes=tuple(notes),
        warnings=(*warnings, *central_warnings),
    )


def covers(outline: Boundary, ring: Ring) -> bool:
    """Whether it is one of the ring's holes, or a circle round one, as a chamfer is."""
    return isinstance(outline, Curve) and any(
        abs(each.centre - outline.centre) < outline.radius for each in ring.circles
    )


def _drawn_holes(features: Features, layout: Layout, eccentricity: float) -> tuple[Ring | None, bool, list[str]]:
    """The drawing's ring of holes, whether it stands where the case's does, and a warning if the two differ."""
    typed = layout.holes
    tolerance = layout.tolerance

    def disagreement(ring: Ring) -> list[str]:
        return [f"the drawing has {ring}, but the case has {typed}; the case's holes are used"]

    def misfit(ring: Ring) -> float:
        return abs(ring.circle_diameter - typed.circle_diameter) + abs(ring.diameter - typed.diameter)

    for ring in sorted(rings_of([*features.cut_outs, *features.nested], tolerance), key=misfit):
        in_place = abs(ring.circle_diameter - typed.circle_diameter) <= 2 * tolerance
        even = ring.evenly_spaced(len(typed.circles), tolerance)
        if even and in_place and abs(ring.diameter - typed.diameter) < eccentricity:
            equal = len(ring.circles) == len(typed.circles) and abs(ring.diameter - typed.diameter) <= tolerance / 4
            return even, True, [] if equal else disagreement(ring)
    for ring in sorted(rings_of(features.cut_outs, tolerance), key=misfit):
        # Holes that lie clear of the case's at any turn are further holes, and not other ones.
        if abs(ring.circle_diameter - typed.circle_diameter) < ring.diameter + typed.diameter:
            return ring, False, disagreement(ring)
    return None, False, []


def _drawn_centre(features: Features, layout: Layout, side: int) -> tuple[Boundary | None, list[str]]:
    """The drawing's bore if the case has none, and a warning if the case's bore or rim is another."""
    drawn = central_outline(features, side, layout.tolerance)
    if drawn is None or not layout.central:
        return drawn, []
    ((role, typed),) = layout.central
    if any(coincide(each, typed, layout.tolerance) for each in features.central):
        return None, []
    inner, outer = radial_range(drawn)
    size = (
        f"of {2 * outer:.5g} mm" if outer - inner <= layout.tolerance else f"of {2 * inner:.4g} to {2 * outer:.4g} mm"
    )
    return None, [
        f"the drawing has a {role} {size}, but the case has one of {2 * typed.radius:g} mm; the case's {role} is used"
    ]


def alignment(ring: Ring, trochoid: Curve, layout: Layout, file_turn: float) -> tuple[float, int, float]:
    """The direction of hole 0 in rad from the first tooth, and `pitches` and `tooth_phase` of a PlacedDrawing.

    The drawing may be of any of the satellites, whose teeth stand differently against their holes.
    """
    pitch = 2 * np.pi / trochoid.lobes
    holes = ring.angles[np.argsort(np.abs(np.angle(np.exp(1j * (ring.angles + file_turn)))))]
    teeth = 2 * np.pi * np.arange(layout.satellites) / layout.satellites / (1 - trochoid.winding)
    wanted = teeth[:, None] + holes  # [satellite, hole]: where the first tooth would lie
    pitches = np.round(wanted / pitch)
    miss = pitches * pitch - wanted
    fitting = np.argwhere(np.abs(miss) * trochoid.radius <= layout.tolerance)
    if len(fitting):
        satellite, hole = fitting[0]
        return float(holes[hole]), int(pitches[satellite, hole]), 0.0
    hole = np.argmax(np.abs(miss[0]) <= np.abs(miss[0]).min() + layout.tolerance / trochoid.radius)
    return float(holes[hole]), int(pitches[0, hole]), float(miss[0, hole] * (1 - trochoid.winding))


@lru_cache(maxsize=16)
def cut_openings(drawing: PlacedDrawing, profiles: tuple[Curve, ...], typed: tuple[Boundary, ...]) -> DrawnOpenings:
    """The drawing's cut-outs that fit beside the satellites' profiles and all that the case's keys give."""
    layout = drawing.layout
    tolerance = drawing.layout.tolerance
    drawn = [*filter(None, [drawing.bore]), *drawing.cut_outs]
    notes, warnings = list(drawing.notes), list(drawing.warnings)
    if not drawing.wanted:
        notes += [
            f"{len(drawn)} other outline(s) of the drawing are not cut out, because satellite.profile.openings = false"
        ] * bool(drawn)
        return DrawnOpenings((), None, tuple(notes), tuple(warnings))
    fixed: dict[str, tuple[Boundary, ...]] = {"the case's holes": layout.holes.circles}
    fixed |= {f"the case's {role}": (circle,) for role, circle in layout.central}
    obstacles = {**fixed, "the case's openings": typed, "the teeth of a satellite": profiles}
    kept: list[Boundary] = []
    refused: Counter[str] = Counter()
    inside = 0
    for outline in drawn:
        # What lies wholly in a hole or beyond the rim is another part.
        apart = any(each.depth(dense_points(outline)).max() <= tolerance for group in fixed.values() for each in group)
        inside += apart
        if apart or any(coincide(outline, each, tolerance) for each in typed):
            continue
        others = {**obstacles, "another of its outlines": tuple(kept)}
        cut = (name for name, group in others.items() if any(web_between(each, outline) <= tolerance for each in group))
        if name := next(cut, None):
            refused[name] += 1
        else:
            kept.append(outline)
    if len(kept) + len(typed) > limits.OPENINGS:
        raise InputError(
            f"the satellite is over the limit of {limits.OPENINGS} openings. Set satellite.profile.openings = false "
            "to ignore those of the drawing"
        )
    warnings += [
        f"{count} opening(s) (windows) of the drawing are left out, because they cut {name}"
        for name, count in refused.items()
    ]
    undrawn = [each for each in typed if not any(coincide(each, outline, tolerance) for outline in drawn)]
    if undrawn:
        warnings.append(
            f"the case has the openings {_listed(undrawn)}, but the drawing has "
            f"{_listed(drawn) if drawn else 'none'}. The case's openings are used"
        )
    if inside:
        notes.append(
            f"{inside} outline(s) lie in a hole or the bore, or beyond the rim, and are ignored as other parts"
        )
    if kept:
        notes.append(
            f"these outlines of the drawing are cut out of the satellite: {_listed(kept)}. To ignore them, set "
            "satellite.profile.openings = false"
        )
    bore = kept.pop(0) if kept and is_concentric(kept[0], tolerance) else None
    assert isinstance(bore, Curve | None)
    return DrawnOpenings(tuple(kept), bore and replace(bore, centre=0j), tuple(notes), tuple(warnings))


def _listed(outlines: list[Boundary]) -> str:
    """Equal outlines are counted together."""

    def described(outline: Boundary) -> str:
        place = f"{abs(outline.centre):.1f} mm from the centre"
        if isinstance(outline, Curve):
            return f"circle of {2 * outline.radius:.4g} mm, {place}"
        return f"window of {float(f'{outline.enclosed_area:.3g}'):g} mm², {place}"

    return "; ".join(f"{count} × {name}" for name, count in Counter(map(described, outlines)).items())
