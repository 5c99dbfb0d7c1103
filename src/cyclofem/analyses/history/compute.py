"""The stress of material points over a cycle, and its measures of fatigue, mapped over one tooth."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cyclofem.analyses.common.angles import turns_to_repeat
from cyclofem.analyses.history.rolling_contact import DepthLine, RollingContact
from cyclofem.analyses.sweep.compute import sweep_cycle
from cyclofem.analytic.dang_van import dang_van
from cyclofem.arrays import Floats, Vectors, to_xy
from cyclofem.blas_threads import one_blas_thread
from cyclofem.case.schema import Case
from cyclofem.errors import InputError, distinct
from cyclofem.fem.outline import rulers
from cyclofem.geometry.disc import Disc, satellite_disc
from cyclofem.models.reduced import Reduced
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_index, check_whole
from cyclofem.result_base import Result

MEASURES = ("orthogonal_shear_range", "dang_van", "dang_van_tension")
_PLACES = 141  # points along the tooth
_DEPTHS = 31  # points into the depth
_DEEPEST = 2.5  # in half-widths of the widest contact


@dataclass(frozen=True, eq=False)
class PointHistory:
    """One point (x, y), `depth` mm under a boundary. `stress` in MPa has a row for each of `angles` in degrees.

    Its columns are σ_xx, σ_yy, σ_zz and σ_xy, with x along that boundary and y inward; σ_xy is the orthogonal shear.
    `dang_van_tension` is Dang Van's measure with no credit for hydrostatic compression.
    """

    point: tuple[float, float]
    boundary: str
    depth: float
    angles: Floats
    stress: Floats
    orthogonal_shear_range: float
    dang_van: float
    dang_van_tension: float


@dataclass(frozen=True, eq=False)
class StressHistory(Result):
    """Maps [position, depth] in MPa over one tooth, NaN where a hole is met. Both axes are in mm.

    `position` runs counter-clockwise from valley to valley, and `map_points` are [position, depth, (x, y)]. `worst` has
    the history at each measure's peak, and `points` those asked for.
    """

    case: Case
    satellite: int
    tooth: int
    sensitivity: float
    position: Floats
    depth: Floats
    map_points: Floats
    orthogonal_shear_range: Floats
    dang_van: Floats
    dang_van_tension: Floats
    worst: dict[str, PointHistory]
    points: tuple[PointHistory, ...]
    warnings: tuple[str, ...]


def _point_line(disc: Disc, point: complex) -> DepthLine:
    boundary, t, depth = disc.locate(point)
    if depth < -1e-3:
        surface = np.round(disc.curves[boundary].point(np.array(t)), 9) + 0
        raise InputError(
            f"at: the point ({point.real:g}, {point.imag:g}) is not in the satellite. Coordinates are in mm from the "
            f"centre of the satellite, and its nearest point is ({surface.real:.7g}, {surface.imag:.7g})"
        )
    return DepthLine(boundary, t, np.array([max(depth, 0.0)]))


def _tooth_and_depth(
    case: Case, quality: str, satellite: int | None, tooth: int | None
) -> tuple[int, int, float, float]:
    """The satellite and the tooth of the cycle's largest pin pressure, unless given, and the widest half-width.

    Last comes the crank angle of that satellite's largest pin pressure.
    """
    cycle = sweep_cycle(case, Reduced(quality), torsion=False)
    pressure = cycle.table("pins", "peak_pressure")
    if satellite is None:
        satellite = int(np.argmax(pressure.max(axis=(0, 2)) >= (1 - 1e-9) * pressure.max()))
    step, pin = np.unravel_index(np.argmax(pressure[:, satellite]), pressure[:, satellite].shape)
    if tooth is None:
        profile = satellite_disc(case, satellite).profile
        x, y = cycle.table("pins", "point")[step, satellite, pin]
        tooth = profile.tooth_at(profile.nearest(np.array([x + 1j * y]))[0])
    return satellite, tooth, float(cycle.table("pins", "half_width").max()), float(cycle.angles[step])


def _measures(histories: Sequence[Floats], sensitivity: float) -> Floats:
    """[measure, point] for histories [angle, point, component] of any lengths."""
    longest = max(map(len, histories))
    paths = np.hstack([np.pad(each, ((0, longest - len(each)), (0, 0), (0, 0)), mode="edge") for each in histories])
    return np.array([np.ptp(paths[..., 3], axis=0), *dang_van(paths.transpose(1, 0, 2), sensitivity)])


def stress_history(
    case: Case, quality: str, steps: int, satellite: int | None, tooth: int | None, at: Vectors, sensitivity: float
) -> StressHistory:
    """Solve at `steps` angles in each turn of the crank, until every pin's error has come round.

    The bolts of a housing take further turns to come round, but change the loads little. Only the worst turn is solved.
    """
    turns = turns_to_repeat(case.model_copy(update={"housing": None}))
    fields = check_whole("steps", steps, 36, limits.FIELD_STEPS) * turns
    limits.check_limit(
        "steps", fields, 4 * limits.FIELD_STEPS, "crank angles, because the pins differ", "ask for fewer steps"
    )
    limits.check_limit("at", len(at), limits.HISTORIES, "histories", "ask for fewer points")
    if isinstance(sensitivity, bool) or not isinstance(sensitivity, numbers.Real) or not 0 <= sensitivity <= 1.5:
        raise InputError(f"sensitivity: Dang Van's α must be a number from 0 to 1.5, got {sensitivity!r}")
    if satellite is not None:
        check_index("satellite", satellite, case.satellite.count)
    if tooth is not None:
        check_index("tooth", tooth, case.teeth)
    satellite, tooth, widest, worst_angle = _tooth_and_depth(case, quality, satellite, tooth)
    disc = satellite_disc(case, satellite)
    angles = np.linspace(0, 360 * turns, steps * turns + 1)
    notes = []
    if turns_to_repeat(case) > turns:
        angles += 360 * (worst_angle // 360)
        notes.append(
            f"housing.bolts: the history follows the turn of the crank from {angles[0]:g}° to {angles[-1]:g}°, which "
            "has the largest pin pressure. In the other turns, the bolts have other positions relative to the load, "
            "and the loads differ a little"
        )
    ruler = rulers(disc)[disc.profile_index]
    depth = _DEEPEST * widest * np.linspace(0, 1, _DEPTHS) ** 2
    position = np.linspace(0, ruler.length / case.teeth, _PLACES)
    places = ruler.parameter(ruler.arc_length(np.array(disc.profile.valley(tooth))) + position)
    lines = [
        *(DepthLine(disc.profile_index, t, depth) for t in places),
        *(_point_line(disc, complex(each)) for each in at),
    ]
    with one_blas_thread():
        rolling = RollingContact(case, quality, satellite, angles, lines)
        order = range(len(lines))
        few = max(16 // turns, 1)  # lines at a time, to bound the memory
        groups = ([rolling.history(i)[1] for i in order[start : start + few]] for start in order[::few])
        values = np.hstack([_measures(group, sensitivity) for group in groups])
    first = np.cumsum([0, *(len(each.depth) for each in lines)])

    def history(i: int, k: int) -> PointHistory:
        angles, stress = rolling.history(i)
        line = lines[i]
        point = rolling.points[i][k]
        place = (float(point.real), float(point.imag)), disc.names[line.boundary], float(line.depth[k])
        return PointHistory(*place, angles, stress[:, k].copy(), *values[:, first[i] + k].tolist())

    inside = np.logical_and.accumulate(rolling.inside[:_PLACES], axis=1)
    maps = np.where(inside, values[:, : first[_PLACES]].reshape(-1, _PLACES, _DEPTHS), np.nan)
    worst = {
        name: history(*divmod(int(np.nanargmax(each)), _DEPTHS)) for name, each in zip(MEASURES, maps, strict=True)
    }
    return StressHistory(
        case,
        satellite,
        tooth,
        float(sensitivity),
        position,
        depth,
        to_xy(np.array(rolling.points[:_PLACES])),
        maps[0],
        maps[1],
        maps[2],
        worst,
        tuple(history(i, 0) for i in range(_PLACES, len(lines))),
        distinct([rolling.warnings, notes]),
    )
