"""The outline of one satellite.

Its frame has the origin at the satellite's centre and the axes of the carrier, so the holes and openings of all
satellites stand at the same places and their teeth do not.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from cyclofem.case.schema import Case
from cyclofem.geometry.boundary import Boundary, Role, dense_points, web_between
from cyclofem.geometry.curve import Curve
from cyclofem.geometry.openings import central_circle, hole_circles, opening_boundaries
from cyclofem.geometry.profile import drawing_of, profile_curve

if TYPE_CHECKING:
    from cyclofem.geometry.drawn_disc import DrawnOpenings


@dataclass(frozen=True)
class Disc:
    """Boundaries with their names and roles. `bearings` are the indices of those that bearings carry."""

    names: tuple[str, ...]
    curves: tuple[Boundary, ...]
    roles: tuple[Role, ...]
    bearings: tuple[int, ...]

    def indices(self, *roles: Role) -> list[int]:
        """Where the boundaries with these roles stand."""
        return [index for index, role in enumerate(self.roles) if role in roles]

    def with_role(self, *roles: Role) -> list[Boundary]:
        """The boundaries with these roles."""
        return [self.curves[index] for index in self.indices(*roles)]

    def curve(self, index: int) -> Curve:
        """A boundary that cylinders may bear on, which is the profile or a circle."""
        boundary = self.curves[index]
        assert isinstance(boundary, Curve)
        return boundary

    @property
    def profile_index(self) -> int:
        """Where the toothed boundary stands."""
        return self.roles.index(Role.PROFILE)

    @property
    def profile(self) -> Curve:
        """The toothed boundary."""
        return self.curve(self.profile_index)

    @property
    def toothless(self) -> list[Boundary]:
        """All boundaries but the profile."""
        return self.with_role(*set(Role) - {Role.PROFILE})

    @property
    def raceway(self) -> Curve:
        """The circle on which the rollers of the first bearing run."""
        return self.curve(self.bearings[0])

    @property
    def area(self) -> float:
        """The area of the face in mm²."""
        return float(sum(curve.side * curve.enclosed_area for curve in self.curves))

    def locate(self, point: complex) -> tuple[int, float, float]:
        """The boundary nearest to a point, the t there, and the depth in mm, which is negative outside the material."""
        target = np.array([point])
        depth, index = min((float(curve.depth(target)[0]), index) for index, curve in enumerate(self.curves))
        return index, float(self.curves[index].nearest(target)[0]), depth


def typed_openings(case: Case) -> list[Boundary]:
    """The openings of all tables [[satellite.openings]], in order."""
    return [boundary for table in case.satellite.openings for boundary in opening_boundaries(table)]


def drawn_openings(case: Case) -> "DrawnOpenings | None":
    """What the case's drawing holds beside the profile, if it holds anything."""
    if (drawing := drawing_of(case)) is None:
        return None
    from cyclofem.geometry.drawn_disc import cut_openings

    profiles = tuple(profile_curve(case, j) for j in range(case.satellite.count))
    return cut_openings(drawing, profiles, tuple(typed_openings(case)))


def satellite_disc(case: Case, satellite: int = 0) -> Disc:
    """The profile, the holes in order, the bore or the rim if there is one, then the typed and the drawn openings."""
    khv = case.drive.scheme == "khv"
    central = central_circle(case)
    openings = typed_openings(case)
    if drawn := drawn_openings(case):
        openings += drawn.openings
        central = {Role.BORE: drawn.bore} if drawn.bore else central
    parts: list[tuple[str, Boundary, Role]] = [("profile", profile_curve(case, satellite), Role.PROFILE)]
    parts += [(f"{'hole' if khv else 'crank'}_{j}", hole, Role.HOLE) for j, hole in enumerate(hole_circles(case))]
    parts += [(role.value, circle, role) for role, circle in central.items()]
    parts += [(f"opening_{j}", opening, Role.OPENING) for j, opening in enumerate(openings)]
    names, curves, roles = zip(*parts, strict=True)
    carried = (Role.BORE, Role.RIM) if khv else (Role.HOLE,)
    return Disc(names, curves, roles, tuple(index for index, role in enumerate(roles) if role in carried))


def web_to_profile(profile: Curve, boundaries: Sequence[Boundary]) -> float:
    """The least material in mm between the profile and the boundaries; negative where one is out of place."""
    points = dense_points(profile)
    least = math.inf
    for boundary in boundaries:
        if not isinstance(boundary, Curve):
            least = min(least, web_between(profile, boundary))
            continue
        distance = np.abs(points - boundary.centre)
        nearest = points[np.argmin(distance)]
        # A hole whose centre is not in the material may clear the profile from the wrong side.
        if boundary.side < 0 and profile.side * (abs(nearest) - abs(boundary.centre)) < 0:
            distance = -distance.min(keepdims=True)
        least = min(least, float(np.min(boundary.side * (boundary.radius - distance))))
    return least
