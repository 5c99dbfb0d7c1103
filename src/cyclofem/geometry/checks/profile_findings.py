"""What is to be said of a satellite's shape: notes on what was assumed, and warnings."""

from typing import TYPE_CHECKING

import numpy as np

from cyclofem.case.schema import Case
from cyclofem.geometry.boundary import Role, sharp_corners
from cyclofem.geometry.disc import drawn_openings, satellite_disc
from cyclofem.geometry.heights import clearance, even_places
from cyclofem.geometry.profile import NO_MODIFICATION, designed_curve, file_deviation, nominal_curve

if TYPE_CHECKING:
    from cyclofem.geometry.deviation import Deviation

_LARGE_ROTATION = 0.2  # degrees


def shape_notes(case: Case) -> list[str]:
    """How a profile's file was read and smoothed, what was cut out, and what a real satellite has that this lacks."""
    lines = []
    if profile := case.satellite.profile:
        deviation = file_deviation(case)
        drawn = drawn_openings(case)
        lines += [*profile.notes, *(_smoothing_notes(deviation, profile.smoothing) if deviation else ())]
        lines += drawn.notes if drawn else ()
    lines = [f"satellite.profile: {line}" for line in lines]
    if case.drive.scheme == "2kv" and not satellite_disc(case).indices(Role.OPENING):
        lines.append(
            "satellite.openings: this satellite has no openings, but a real RV disc has windows for the posts of the "
            "carrier. In the example rv157, the windows raise the peak pin force by about 60 % and the peak pressure "
            "by about 35 %. Add [[satellite.openings]] if your satellite has windows"
        )
    return lines


def _smoothing_notes(deviation: "Deviation", smoothing: float | None) -> list[str]:
    if deviation.treatment == "design":
        return []
    if smoothing:
        kept = f"Waves shorter than {smoothing:g} mm are smoothed away"
    elif deviation.shortest_wave:
        kept = (
            f"Only waves that stand out from the noise are kept, and the shortest is {deviation.shortest_wave:.3g} mm "
            "long"
        )
    else:
        kept = f"No wave stands out from the noise, so the deviation is {1e3 * deviation.fitted[0]:.2f} µm all round"
    lines = [f"the {len(deviation.place)} points have {1e3 * deviation.noise:.2f} µm of noise. {kept}"]
    if strays := int(deviation.stray.sum()):
        lines.append(f"{strays} single point(s) lie far from their neighbours, and are left out")
    return lines


def shape_warnings(case: Case) -> list[str]:
    """Export error, smoothing that removes form, a drawing that disagrees with the case, and sharp corners."""
    deviation = file_deviation(case)
    drawn = drawn_openings(case)
    lines = [*_export_warnings(case, deviation), *_smoothing_warnings(deviation)] if deviation else []
    lines += _modification_warnings(case, deviation)
    lines += [f"satellite.profile: {line}" for line in drawn.warnings] if drawn else []
    if (profile := case.satellite.profile) and profile.openings:
        lines += [f"satellite.profile: {line}" for line in profile.warnings]
    sharp = (
        "The elastic stress there is singular, so the computed peak depends on the mesh. The forces are not affected"
    )
    for number, table in enumerate(case.satellite.openings):
        if table.shape == "sector" and not table.corner_radius:
            key = f"satellite.openings[{number}].corner_radius"
            lines.append(f"{key}: the windows have sharp inner corners. {sharp}. Give the radius of the corners")
    corners = sum(len(sharp_corners(each)) for each in drawn.openings) if drawn else 0
    if corners:
        lines.append(f"satellite.profile: the drawn openings have {corners} sharp inner corner(s). {sharp}")
    return lines


def _export_warnings(case: Case, deviation: "Deviation") -> list[str]:
    profile = case.satellite.profile
    if profile is None or deviation.treatment == "as made":
        return []
    tolerance = profile.drawing_tolerance(case.pins.circle_diameter)
    done = "the design is solved instead of the file" if deviation.treatment == "design" else "the overlap is trimmed"
    preload = ' and analysis.interference = "preload"' * (case.analysis.interference != "preload")
    return [
        f"satellite.profile: the file overlaps the pins by up to {1e3 * deviation.overlap:.3g} µm, and deviates from "
        f"the design by up to {1e3 * deviation.distance:.3g} µm. The overlap is within the drawing tolerance of "
        f"{1e3 * tolerance:.3g} µm, so it counts as an error of the export, and {done}. To solve the profile exactly "
        f"as it is in the file, set satellite.profile.tolerance = 0{preload}"
    ]


def _modification_warnings(case: Case, deviation: "Deviation | None") -> list[str]:
    """Modification keys that a file overrides, and a rotation angle that looks like minutes."""
    table = case.satellite
    lines = []
    if table.rotation_modification >= _LARGE_ROTATION:
        lines.append(
            f"satellite.rotation_modification: {table.rotation_modification:g}° gives "
            f"{120 * table.rotation_modification:.3g} arcmin of backlash. Numbers without a unit are in degrees, and "
            f'minutes of arc are written "{table.rotation_modification:g} arcmin"'
        )
    keys = [f"satellite.{key}" for key in NO_MODIFICATION if getattr(table, key)]
    if keys and deviation and deviation.treatment != "design":
        design = designed_curve(case)
        t = even_places(deviation.nominal, 64 * case.teeth)
        wanted, found = (
            clearance(each, nominal_curve(case), t).mean() for each in (design, design.with_heights(deviation))
        )
        if found < wanted / 2 - deviation.doubt:
            lines.append(
                f"{', '.join(keys)}: the teeth of satellite.profile do not have this modification, and it is not added "
                "to them. To solve the modified design with the file's openings, set satellite.profile.teeth = false"
            )
    return lines


def _smoothing_warnings(deviation: "Deviation") -> list[str]:
    place = deviation.place[~deviation.stray]
    change = deviation.smoothed.at(place) - deviation.form.at(place)
    # Long waves of noise, which a stated smoothing lets pass, are no form.
    if np.abs(change).max() <= max(5 * deviation.smoothed.uncertainty, 3 * deviation.noise, 1e-4):
        return []
    return [
        "satellite.profile.smoothing: this smoothing changes the shape of the teeth, not only the noise. It adds up "
        f"to {1e3 * change.max():.3g} µm of material and removes up to {-1e3 * change.min():.3g} µm, while the noise "
        f"of the points is {1e3 * deviation.noise:.2g} µm. Remove the key to filter out only the noise"
    ]
