"""One solution's stress field, with its hot spots and its probes."""

import numbers
import reprlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cyclofem.analyses.stress import probes
from cyclofem.analyses.stress.hot_spots import HotSpot, hot_spots
from cyclofem.analyses.stress.housing_spots import HousingSpot, housing_spots
from cyclofem.analyses.sweep.worst_angle import quick_stand_in, worst_solution
from cyclofem.arrays import Vectors, from_xy
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.geometry.disc import satellite_disc
from cyclofem.models.capabilities import is_solid
from cyclofem.models.names import KINDS, kind_name
from cyclofem.models.registry import Model, checked_assembly, solve_assembly
from cyclofem.models.result import Solution, StressField
from cyclofem.parsing import limits
from cyclofem.parsing.arguments import check_choice, check_index
from cyclofem.result_base import Result


def read_points(points: ArrayLike, argument: str = "at") -> Vectors:
    """One pair (x, y) in mm, or rows of them."""
    try:
        rows = np.array(points, float, ndmin=2)
    except (TypeError, ValueError):
        rows = np.empty(0)
    if rows.ndim != 2 or rows.shape[1] != 2 or len(rows) == 0 or not np.all(np.abs(rows) < 1e9):
        raise InputError(f"{argument}: must be pairs (x, y) of finite numbers in mm; got {reprlib.repr(points)}")
    limits.check_limit(argument, len(rows), limits.PROBES, "points", "ask for fewer points in each call")
    return from_xy(rows)


@dataclass(frozen=True, eq=False)
class StressStudy(Result):
    """Where `satellite` is None, that of the largest pin pressure is meant."""

    case: Case
    solution: Solution

    @property
    def warnings(self) -> tuple[str, ...]:
        """The model's."""
        return self.solution.warnings

    @cached_property
    def hot_spots(self) -> tuple[HotSpot, ...]:
        """Those of each satellite."""
        satellites = enumerate(self.solution.satellites)
        return tuple(spot for j, each in satellites for spot in hot_spots(j, each, satellite_disc(self.case, j)))

    @cached_property
    def housing_spots(self) -> tuple[HousingSpot, ...]:
        """The hot spots of an elastic housing, the highest first. Its field is `solution.housing.field`."""
        return housing_spots(self.case, self.solution)

    def chosen(self, satellite: int | None = None) -> int:
        """The index of the satellite that is meant."""
        if satellite is None:
            return self.solution.where_max("pins", "peak_pressure")[0]
        return check_index("satellite", satellite, self.case.satellite.count)

    def field(self, satellite: int | None = None) -> StressField:
        """Give the values at all nodes.

        Args:
            satellite: The satellite. By default it is that of the largest pin pressure.

        Returns:
            The displacement in mm and the stress in MPa.

        Raises:
            InputError: There is no such satellite.

        Example:
            >>> study = cyclofem.stress(cyclofem.example("khv240"), angle=0, quality="draft")
            >>> study.field().stress.shape[1]
            4
        """
        field = self.solution.satellites[self.chosen(satellite)].field
        assert field is not None
        return field

    def at(self, points: ArrayLike, satellite: int | None = None) -> probes.Probe:
        """Give the stress at points.

        Args:
            points: One point (x, y) in mm in the satellite's frame, or rows of them.
            satellite: The satellite. By default it is that of the largest pin pressure.

        Returns:
            The stress in MPa, with components in the satellite's frame.

        Raises:
            InputError: A point lies outside the material, or there is no such satellite.

        Example:
            >>> study = cyclofem.stress(cyclofem.example("khv240"), angle=0, quality="draft")
            >>> study.at((0, -100)).von_mises.shape
            (1,)
        """
        return probes.at_points(self.field(satellite), read_points(points))

    def along(self, boundary: str = "profile", satellite: int | None = None) -> probes.Probe:
        """Give the stress along a boundary.

        Args:
            boundary: "profile", "hole_N", "crank_N", "opening_N", "bore" or "rim".
            satellite: The satellite. By default it is that of the largest pin pressure.

        Returns:
            The stress in MPa, where σ_xx is the hoop stress.

        Raises:
            InputError: There is no such boundary or satellite.

        Example:
            >>> study = cyclofem.stress(cyclofem.example("khv240"), angle=0, quality="draft")
            >>> hoop = study.along("hole_0").stress[:, 0]
        """
        field = self.field(satellite)
        disc = satellite_disc(self.case, self.chosen(satellite))
        check_choice("boundary", boundary, field.boundaries)
        return probes.along_boundary(field, boundary, disc.curves[disc.names.index(boundary)])

    def contact(self, kind: str = "pins", index: int | None = None, satellite: int | None = None) -> int:
        """The index of a loaded contact: the given one, or else that of the largest pressure."""
        check_choice("contact", kind, KINDS)
        loads = getattr(self.solution.satellites[self.chosen(satellite)], kind)
        loaded = np.flatnonzero(loads.force > 0).tolist()
        if not loaded:
            raise InputError(f"contact: no {kind_name(kind)} carries load on this satellite")
        if index is not None and index not in loaded:
            raise InputError(
                f"contact: {kind_name(kind)} {index!r} carries no load at this crank angle. The loaded ones are "
                f"{loaded}"
            )
        return int(np.argmax(loads.peak_pressure) if index is None else index)

    def into_depth(
        self, kind: str = "pins", index: int | None = None, satellite: int | None = None, reach: float = 4.0
    ) -> probes.DepthProbe:
        """Give the stress under a contact, with McEwen's field beside it.

        Args:
            kind: "pins", "output_pins" or "rollers".
            index: The contact. By default it is that of the largest pressure.
            satellite: The satellite. By default it is that of the largest pin pressure.
            reach: The depth at which the probe ends, in the contact's half-widths.

        Returns:
            The stress in MPa over the depth in mm.

        Raises:
            InputError: The contact carries no load, or an argument is not valid.

        Example:
            >>> study = cyclofem.stress(cyclofem.example("khv240"), angle=0, quality="draft")
            >>> peak = study.into_depth("pins").max_shear.max()
        """
        if not isinstance(reach, numbers.Real) or not 0 < reach < 1e6:
            raise InputError(f"reach: must be a positive number of half-widths, got {reach!r}")
        index = self.contact(kind, index, satellite)
        loads = self.solution.satellites[self.chosen(satellite)]
        return probes.into_depth(self.case, self.field(satellite), getattr(loads, kind), index, kind, reach)


def study_stress(case: Case, model: Model, angle: float | str | None) -> StressStudy:
    """Solve at a crank angle in degrees, or else at that of the largest pin pressure."""
    if is_solid(model):
        raise InputError(
            f"model: the mesh of {model.name} is too coarse for hot spots and probes. Use resolved. To look at the 3D "
            f"field, write it with `solve --model {model.name} -o DIR`, and open that folder with `view`"
        )
    if angle is None:
        angle = worst_solution(case, quick_stand_in(model)).angle
    solution = solve_assembly(model, checked_assembly(case, angle))
    if any(each.field is None for each in solution.satellites):
        raise InputError(f"model: {model.name} gives no stress field. Use resolved")
    return StressStudy(case, solution)
