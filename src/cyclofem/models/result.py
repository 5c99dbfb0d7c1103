"""What every model returns. Units: N, mm, MPa and rad, unless a field says otherwise.

Points and directions are rows (x, y) in the satellite's frame.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from cyclofem.analytic import stress as measures
from cyclofem.arrays import Floats, Ints
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.models.names import KINDS
from cyclofem.parsing.arguments import check_choice
from cyclofem.result_base import Field, Result

FILM_QUANTITIES = (
    *("entrainment_speed", "sliding_speed", "film_thickness", "film_ratio"),
    *("pv", "flash_temperature", "steady_film"),
)
"""The attributes of ContactLoads that [lubricant] adds."""

# What gives the quantities that not every solution holds.
_SOURCES = {
    **dict.fromkeys(("friction", "slip"), "a model that applies [friction]"),
    **dict.fromkeys(FILM_QUANTITIES, "a case with [lubricant] and load.speed"),
    "film_ratio": "a case with lubricant.roughness and load.speed",
    "flash_temperature": "a case with [lubricant], [friction] and load.speed",
}


@dataclass(frozen=True, eq=False)
class ContactLoads:
    """The contacts of one kind on one satellite, in index order, idle ones too.

    `force` is the normal force, and `direction` its direction on the satellite at `point`. `centre` and `radius`
    are the cylinder's, and `curvature` is 1/R of cylinder and satellite together. With friction, `friction` is the
    force on the satellite a quarter turn counter-clockwise from `direction`, and `slip` how many mm the cylinder
    slides that way in one rad of the crank.

    The model `solid` cuts each contact into slices. `slice_edges` is [contact, edge], as z in mm from the middle of
    the face, and `line_load` is [contact, slice] in N/mm. `load_factor` is a contact's peak line load over its mean,
    and `load_centre` is the centroid of that load as a share of the face width. Both are 0 for an idle contact.
    `peak_pressure` and `half_width` are then those under the peak line load. `misalignment` is the angle in rad between
    the cylinder's axis and the satellite's, in the plane of the force. It is positive where it presses the upper end.

    A case with [lubricant] adds the oil film. `entrainment_speed` is the mean of the two surfaces' speeds through the
    contact, and `sliding_speed` their difference, both in mm/s and without sign. `film_thickness` is the least film
    in mm, `film_ratio` is that over the roughness, and `pv` is the peak pressure times the sliding speed in MPa·m/s.
    `flash_temperature` is Blok's rise in K, and needs [friction]. These four are 0 for an idle contact. `steady_film`
    is 1 where the steady formula holds, and 0 where the entrainment changes too fast for it.
    """

    force: Floats
    peak_pressure: Floats
    half_width: Floats
    point: Floats
    direction: Floats
    centre: Floats
    radius: Floats
    curvature: Floats
    friction: Floats | None = None
    slip: Floats | None = None
    slice_edges: Floats | None = None
    line_load: Floats | None = None
    load_factor: Floats | None = None
    load_centre: Floats | None = None
    misalignment: Floats | None = None
    entrainment_speed: Floats | None = None
    sliding_speed: Floats | None = None
    film_thickness: Floats | None = None
    film_ratio: Floats | None = None
    pv: Floats | None = None
    flash_temperature: Floats | None = None
    steady_film: Floats | None = None

    def __len__(self) -> int:
        return len(self.force)


@dataclass(frozen=True, eq=False)
class PressureProfile:
    """The FE pressure across one contact, against the arc length from the load's centre."""

    kind: str
    index: int
    position: Floats
    pressure: Floats


@dataclass(frozen=True, eq=False)
class StressField(Field):
    """Nodal results on six-node triangles.

    `displacement` includes the satellite's rigid motion, and `stress` has the columns σ_xx, σ_yy, σ_zz, σ_xy.
    `boundaries` has the nodes of each boundary by name, counter-clockwise.
    """

    points: Floats
    triangles: Ints
    displacement: Floats
    stress: Floats
    von_mises: Floats
    boundaries: dict[str, Ints] = field(default_factory=dict)

    @property
    def principal(self) -> Floats:
        """The columns σ₁ ≥ σ₂ ≥ σ₃."""
        return measures.principal(self.stress)

    @property
    def max_shear(self) -> Floats:
        """(σ₁ − σ₃)/2."""
        return measures.max_shear(self.stress)


@dataclass(frozen=True, eq=False)
class SolidField(Field):
    """Nodal results on the 18-node prisms of a satellite, with the nodes of each in the order of VTK's cell type 32.

    `points` are rows (x, y, z), with z from the middle of the stack of satellites. `displacement` includes the
    satellite's rigid motion and its tilt. `stress` has the columns σ_xx, σ_yy, σ_zz, σ_xy, σ_yz, σ_xz.
    """

    points: Floats
    prisms: Ints
    displacement: Floats
    stress: Floats

    @property
    def von_mises(self) -> Floats:
        """The equivalent stress."""
        return np.hypot(measures.von_mises(self.stress[:, :4]), np.sqrt(3) * np.hypot(*self.stress[:, 4:].T))

    @property
    def principal(self) -> Floats:
        """The columns σ₁ ≥ σ₂ ≥ σ₃."""
        return np.linalg.eigvalsh(self.stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])[:, ::-1]

    @property
    def max_shear(self) -> Floats:
        """(σ₁ − σ₃)/2."""
        return np.ptp(self.principal, axis=1) / 2


@dataclass(frozen=True, eq=False)
class SatelliteSolution:
    """One satellite. `torque` in N·m is its share of the ring's, `bearing_forces` act on it, one a bearing.

    The model `solid` adds `tilt`, the angle in rad between the satellite's axis and the ring's. The satellite's upper
    face has moved towards `tilt_direction`, in degrees from the x axis. Its field is `solid_field`, and not `field`.
    """

    pins: ContactLoads
    output_pins: ContactLoads
    rollers: ContactLoads
    bearing_forces: Floats
    torque: float
    field: StressField | None = None
    pressure_profiles: tuple[PressureProfile, ...] = ()
    tilt: float | None = None
    tilt_direction: float | None = None
    solid_field: SolidField | None = None


@dataclass(frozen=True, eq=False)
class HousingSolution:
    """The housing and its grooves. Arrays are [satellite, pin], as each satellite has its own slice of each pin.

    `groove_force` is the resultant of a slice in N, and `groove_pressure` its peak pressure in MPa. `groove_angle` is
    the direction of that resultant in degrees, counter-clockwise from the groove's axis. `field` has its origin on the
    ring's axis and the axes of the carrier, and its displacement leaves out the ring's rotation.
    """

    groove_force: Floats
    groove_pressure: Floats
    groove_angle: Floats
    field: StressField | None = None


@dataclass(frozen=True)
class MeshSize:
    """Counts over all satellites, and the shortest boundary element in mm."""

    nodes: int
    elements: int
    smallest_element: float
    dimensions: int = 2

    @property
    def dofs(self) -> int:
        """The number of displacements."""
        return self.dimensions * self.nodes


@dataclass(frozen=True)
class Sliding:
    """One kind of contact: the largest slip under load in mm for each rad of the crank, and the loss in N·m there."""

    max_slip: float
    loss_torque: float


@dataclass(frozen=True)
class FrictionLoss:
    """What friction costs, by kind of contact. `crank_speed` is in rad/s, if the case has one."""

    kinds: dict[str, Sliding]
    efficiency: float
    crank_speed: float | None

    @property
    def loss_torque(self) -> float:
        """The whole loss as a torque at the crank, in N·m."""
        return sum(each.loss_torque for each in self.kinds.values())

    def sliding_speed(self, kind: str) -> float | None:
        """Give the largest sliding speed under load.

        Args:
            kind: "pins", "output_pins" or "rollers".

        Returns:
            The speed in mm/s, or None if the case has no load.speed.

        Raises:
            KeyError: There is no such kind.

        Example:
            >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"friction.coefficient": 0.05, "load.speed": 600})
            >>> loss = cyclofem.solve(case, "reduced", quality="draft").friction
            >>> loss.sliding_speed("rollers")
            0.0
        """
        return None if self.crank_speed is None else self.crank_speed * self.kinds[kind].max_slip

    def power(self, kind: str | None = None) -> float | None:
        """Give the power that friction takes.

        Args:
            kind: "pins", "output_pins" or "rollers". By default all contacts count.

        Returns:
            The loss in W, or None if the case has no load.speed.

        Raises:
            KeyError: There is no such kind.

        Example:
            >>> case = cyclofem.load_case(cyclofem.example("khv240"), {"friction.coefficient": 0.05, "load.speed": 600})
            >>> loss = cyclofem.solve(case, "reduced", quality="draft").friction
            >>> loss.power() > loss.power("pins")
            True
        """
        torque = self.kinds[kind].loss_torque if kind else self.loss_torque
        return None if self.crank_speed is None else self.crank_speed * torque


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A drive under load at one crank angle.

    `angle` is in degrees. `torsional_stiffness` is the tangent at the case's torque in N·m/arcmin, at the
    member that `load.on` names. `stored_energy` and `moment_residual` are in N·mm. The residuals are the
    largest imbalance of any body, and `max_penetration` the largest overlap that the model's own compliance
    does not account for. `mesh` is None for a model with no mesh, and `friction` where none was applied.

    `compliance_shares` says by part where a further twist comes from, and its values sum to 1. A user's model gives
    none. `support_forces` are the forces [crank, support, x or y] on an elastic crankshaft, and `spur_forces` the
    tooth force on each crank's gear, which is positive where it turns the crank counter-clockwise. `case` is the drive.
    """

    model: str
    angle: float
    ring_rotation: float
    satellites: tuple[SatelliteSolution, ...] = field(repr=False)
    torsional_stiffness: float
    stored_energy: float | None
    force_residual: float
    moment_residual: float
    max_penetration: float
    mesh: MeshSize | None = None
    warnings: tuple[str, ...] = ()
    friction: FrictionLoss | None = None
    compliance_shares: dict[str, float] | None = None
    housing: HousingSolution | None = field(default=None, repr=False)
    support_forces: Floats | None = field(default=None, repr=False)
    spur_forces: Floats | None = None
    case: Case | None = None

    def table(self, kind: str, quantity: str) -> Floats:
        """Give a quantity at all contacts of one kind.

        Args:
            kind: "pins", "output_pins" or "rollers".
            quantity: An attribute of ContactLoads, such as "force" in N, "peak_pressure" in MPa or "half_width" in mm.

        Returns:
            An array [satellite, index]. A quantity with several values at each contact adds a last axis.

        Raises:
            InputError: There is no such kind or quantity, or this solution does not hold the quantity.

        Example:
            >>> solution = cyclofem.solve(cyclofem.example("khv240"), "rigid")
            >>> solution.table("pins", "force").shape
            (1, 24)
        """
        check_choice("kind", kind, KINDS)
        check_choice("quantity", quantity, ContactLoads.__annotations__)
        values = [getattr(getattr(satellite, kind), quantity) for satellite in self.satellites]
        if any(each is None for each in values):
            source = _SOURCES.get(quantity, "the model solid")
            raise InputError(
                f"quantity: this solution of the {self.model} model has no {quantity}. That quantity needs {source}"
            )
        return np.array(values)

    def where_max(self, kind: str, quantity: str) -> tuple[int, int]:
        """Find the contact at which a quantity is largest.

        Args:
            kind: "pins", "output_pins" or "rollers".
            quantity: An attribute of ContactLoads, such as "force" in N, "peak_pressure" in MPa or "half_width" in mm.

        Returns:
            The satellite and the index, counted from 0.

        Raises:
            InputError: There is no such kind or quantity.

        Example:
            >>> solution = cyclofem.solve(cyclofem.example("khv240"), "rigid")
            >>> satellite, pin = solution.where_max("pins", "force")
        """
        values = self.table(kind, quantity)
        satellite, index = np.unravel_index(np.argmax(values), values.shape)[:2]
        return int(satellite), int(index)

    @property
    def max_pin_force(self) -> float:
        """The largest force on a ring pin in N."""
        return float(self.table("pins", "force").max())

    @property
    def max_pin_pressure(self) -> float:
        """The largest pressure on a ring pin in MPa."""
        return float(self.table("pins", "peak_pressure").max())

    @property
    def face_load_factors(self) -> dict[str, float]:
        """K_Hβ by kind of contact: the largest line load, over the largest force spread evenly along its contact.

        It is empty for a model that gives no line loads.
        """
        return face_load_factors([self])

    @property
    def face_load_factor(self) -> float | None:
        """K_Hβ of the ring pins, or None for a model that gives no line loads."""
        return self.face_load_factors.get("pins")

    @property
    def max_tilt(self) -> float | None:
        """The largest tilt of a satellite in rad, or None for a model whose satellites cannot tilt."""
        return max((each.tilt for each in self.satellites if each.tilt is not None), default=None)


def face_load_factors(solutions: Sequence[Solution]) -> dict[str, float]:
    """K_Hβ over all the solutions, for each kind of contact that has line loads and carries load."""
    factors = {}
    for kind in KINDS:
        groups = [getattr(satellite, kind) for solution in solutions for satellite in solution.satellites]
        if all(each.line_load is not None for each in groups) and any(each.force.any() for each in groups):
            even = max(each.force.max() for each in groups) / np.ptp(groups[0].slice_edges)
            factors[kind] = float(max(each.line_load.max() for each in groups) / even)
    return factors
