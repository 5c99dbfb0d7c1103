"""A drive over its whole period."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from cyclofem.analyses.common.angles import (
    even_angles,
    period,
    sampling_warnings,
    scattered_angles,
    turns_to_repeat,
)
from cyclofem.analyses.common.freed_ends import fillet_stress
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.common.solid_model import usual_steps
from cyclofem.analyses.sweep.contact_pattern import ContactPattern, contact_pattern
from cyclofem.analyses.sweep.efficiency import Efficiency, drive_efficiency, efficiency_map
from cyclofem.analyses.sweep.spectrum import Spectrum, order_spectrum, periods_per_turn
from cyclofem.analyses.sweep.torsion import Torsion, measure_torsion
from cyclofem.analytic.friction import efficiency
from cyclofem.arrays import Floats, Ints
from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.models.registry import Model
from cyclofem.models.result import FrictionLoss, Sliding, Solution, face_load_factors
from cyclofem.result_base import Result

if TYPE_CHECKING:
    from cyclofem.analyses.face.fillet import FilletStress


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """One solution for each of `angles`, which like `period` are in degrees. Arrays run over the angles first.

    `fillet` is the stress at the root of the most stressed freed tooth end, and `fillet_angle` the crank angle in
    degrees at which it has that stress. They need a model that gives line loads. `efficiency` has all losses of the
    drive, where the model applied friction.
    """

    case: Case
    model: str
    period: float
    angles: Floats = field(repr=False)
    solutions: tuple[Solution, ...] = field(repr=False)
    torsion: Torsion | None = field(repr=False)
    warnings: tuple[str, ...]
    fillet: "FilletStress | None" = field(default=None, repr=False)
    fillet_angle: float | None = field(default=None, repr=False)
    efficiency: Efficiency | None = field(default=None, repr=False)

    def table(self, kind: str, quantity: str) -> Floats:
        """Give a quantity at all contacts of one kind, over the cycle.

        Args:
            kind: "pins", "output_pins" or "rollers".
            quantity: An attribute of ContactLoads, such as "force" in N, "peak_pressure" in MPa or "half_width" in mm.

        Returns:
            An array [angle, satellite, index].

        Raises:
            InputError: There is no such kind or quantity.

        Example:
            >>> cycle = cyclofem.sweep(cyclofem.example("khv240"), "rigid", steps=50, torsion=False)
            >>> cycle.table("pins", "force").shape
            (50, 1, 24)
        """
        first = self.solutions[0].table(kind, quantity)  # this checks the names
        if (kind, quantity) not in self._tables:
            loads = (getattr(satellite, kind) for each in self.solutions for satellite in each.satellites)
            values = [getattr(each, quantity) for each in loads]
            self._tables[kind, quantity] = np.array(values).reshape(len(self.solutions), *first.shape)
        return self._tables[kind, quantity].copy()

    @cached_property
    def _tables(self) -> dict[tuple[str, str], Floats]:
        """A report asks for the same ones many times."""
        return {}

    def envelope(self, kind: str, quantity: str) -> Floats:
        """Give the largest value of a quantity at each angle.

        Args:
            kind: "pins", "output_pins" or "rollers".
            quantity: An attribute of ContactLoads, such as "force" in N, "peak_pressure" in MPa or "half_width" in mm.

        Returns:
            One value for each angle. It is 0 where the drive has no such contacts.

        Raises:
            InputError: There is no such kind or quantity.

        Example:
            >>> cycle = cyclofem.sweep(cyclofem.example("khv240"), "rigid", steps=50, torsion=False)
            >>> cycle.envelope("pins", "force").shape
            (50,)
        """
        return self.table(kind, quantity).reshape(len(self.solutions), -1).max(axis=1, initial=0)

    @property
    def max_pin_force(self) -> float:
        """The largest force on a ring pin in N."""
        return float(self.envelope("pins", "force").max())

    @property
    def max_pin_pressure(self) -> float:
        """The largest pressure on a ring pin in MPa."""
        return float(self.envelope("pins", "peak_pressure").max())

    @property
    def worst_angle(self) -> float:
        """The angle of the largest pin pressure."""
        return float(self.angles[worst_step(self, "peak_pressure")])

    @property
    def loaded_pins(self) -> Ints:
        """[angle, satellite]: how many ring pins carry load."""
        force = self.table("pins", "force")
        return np.sum(force > 1e-9 * force.max(), axis=2)

    @property
    def bearing_forces(self) -> Floats:
        """[angle, satellite, bearing]: the size of each bearing's reaction in N."""
        vectors = [[satellite.bearing_forces for satellite in each.satellites] for each in self.solutions]
        return np.linalg.norm(vectors, axis=-1)

    @property
    def torque_share(self) -> Floats:
        """[angle, satellite]: each satellite's share of the torque."""
        torque = [[satellite.torque for satellite in each.satellites] for each in self.solutions]
        return np.array(torque) / np.sum(torque, axis=1, keepdims=True)

    @property
    def satellite_load_factor(self) -> float:
        """K_Hs: the largest share of the torque that a satellite has in the cycle, times the number of satellites."""
        return float(self.torque_share.max() * self.case.satellite.count)

    @property
    def face_load_factors(self) -> dict[str, float]:
        """K_Hβ by kind of contact: the cycle's largest line load, over its largest force spread evenly.

        It is empty for a model that gives no line loads.
        """
        return face_load_factors(self.solutions)

    @property
    def face_load_factor(self) -> float | None:
        """K_Hβ of the ring pins over the cycle, or None for a model that gives no line loads."""
        return self.face_load_factors.get("pins")

    @property
    def tilt(self) -> Floats | None:
        """[angle, satellite]: the tilt in rad, or None for a model whose satellites cannot tilt."""
        tilts = [[satellite.tilt for satellite in each.satellites] for each in self.solutions]
        return None if any(None in each for each in tilts) else np.array(tilts)

    @property
    def max_tilt(self) -> float | None:
        """The largest of these tilts in rad."""
        return None if (tilt := self.tilt) is None else float(tilt.max())

    @cached_property
    def contact_pattern(self) -> ContactPattern | None:
        """The largest load on each place of a tooth, or None for a model that gives no line loads."""
        return None if self.face_load_factor is None else contact_pattern(self.case, self.solutions)

    @property
    def support_forces(self) -> Floats | None:
        """[angle, crank, support]: the size of the force in N at each bearing of an elastic crankshaft."""
        vectors = _stacked([each.support_forces for each in self.solutions])
        return None if vectors is None else np.asarray(np.linalg.norm(vectors, axis=-1))

    @property
    def spur_forces(self) -> Floats | None:
        """[angle, crank]: the tooth force in N on each gear of a spur stage, with the sign that it has in Solution."""
        return _stacked([each.spur_forces for each in self.solutions])

    @property
    def groove_pressures(self) -> Floats | None:
        """[angle, satellite, pin]: the peak pressure in MPa in each groove of a housing."""
        return _stacked([each.housing.groove_pressure if each.housing else None for each in self.solutions])

    @property
    def compliance_shares(self) -> dict[str, float] | None:
        """Each part's share of the compliance, as a mean over the cycle. They sum to 1. A user's model gives none."""
        shares = [each.compliance_shares for each in self.solutions if each.compliance_shares]
        if len(shares) < len(self.solutions):
            return None
        parts = dict.fromkeys(part for each in shares for part in each)
        return {part: sum(each.get(part, 0) for each in shares) / len(shares) for part in parts}

    @property
    def friction(self) -> FrictionLoss | None:
        """The largest slips and the mean losses of the cycle, where the model applied friction."""
        losses = [each.friction for each in self.solutions if each.friction]
        if not losses:
            return None
        kinds = {
            kind: Sliding(
                max(each.kinds[kind].max_slip for each in losses),
                float(np.mean([each.kinds[kind].loss_torque for each in losses])),
            )
            for kind in losses[0].kinds
        }
        mean = efficiency(self.case, sum(each.loss_torque for each in kinds.values()))
        return FrictionLoss(kinds, mean, losses[0].crank_speed)

    @property
    def ring_rotation(self) -> Floats:
        """The ring's rotation in rad, with the carrier and the input held."""
        return np.array([solution.ring_rotation for solution in self.solutions])

    @property
    def twist(self) -> Floats:
        """How far in rad the member that `load.on` names stands from its kinematic place."""
        return self.case.twist_ratio * self.ring_rotation

    @property
    def transmission_error(self) -> float:
        """The loaded transmission error in rad: the twist from peak to peak."""
        return float(np.ptp(self.twist))

    @property
    def output_angles(self) -> Floats:
        """The steps of all periods in one turn of the output, as its angle in degrees, from 0 to under 360."""
        steps = len(self.angles) * periods_per_turn(self.case)
        return 360 * np.arange(steps) / steps

    @property
    def output_error(self) -> Floats:
        """The transmission error in rad at each of `output_angles`: the twist less its mean."""
        twist = self.twist
        return np.tile(twist - twist.mean(), periods_per_turn(self.case))

    @cached_property
    def spectrum(self) -> Spectrum:
        """The orders of the transmission error, for one turn of the output."""
        return order_spectrum(self.case, self.twist)

    @property
    def input_twist(self) -> Floats:
        """How far in rad the input stands from its kinematic place, with the output held under the same torque."""
        return abs(self.case.total_ratio) * self.twist

    @property
    def input_speed(self) -> float | None:
        """The speed in rpm of a spur stage's pinion against the held member, if the case has both stage and speed."""
        case = self.case
        if case.spur_stage is None or case.load.speed is None:
            return None
        return abs(case.load.speed * case.total_ratio) / case.pins.count

    @property
    def torsional_stiffness(self) -> Floats:
        """The tangent stiffness in N·m/arcmin at the case's torque."""
        return np.array([solution.torsional_stiffness for solution in self.solutions])


def _stacked(values: list[Floats | None]) -> Floats | None:
    """The values of all angles, unless the model gives none."""
    return None if any(each is None for each in values) else np.array(values)


def part_envelopes(cycle: Sweep) -> dict[str, Floats]:
    """At each angle, the peak in MPa or N of each part that the model has solved, under its JSON key."""
    found = {
        "max_groove_pressure": cycle.groove_pressures,
        "max_support_force": cycle.support_forces,
        "max_spur_force": cycle.spur_forces,
    }
    steps = len(cycle.angles)
    return {key: np.abs(each).reshape(steps, -1).max(axis=1) for key, each in found.items() if each is not None}


def worst_step(cycle: Sweep, quantity: str) -> int:
    """The step with the largest value at a pin; the first, where several are alike."""
    values = cycle.envelope("pins", quantity)
    return int(np.argmax(values >= (1 - 1e-9) * values.max()))


def sweep_cycle(case: Case, model: Model, steps: int | None = None, torsion: bool = True) -> Sweep:
    """Solve at equal steps over the period. `torsion` adds all that needs other loads than the case's."""
    angles = even_angles(case, usual_steps(case, model) if steps is None else steps)
    solutions = solve_series(model, [(case, angle) for angle in angles], f"sweeping {len(angles)} angles")
    warnings = distinct([sampling_warnings(case, len(angles)), *(each.warnings for each in solutions)])
    sweep = Sweep(case, model.name, period(case), angles, solutions, None, warnings)
    if all(each.friction for each in solutions):
        losses = drive_efficiency(case, solutions, efficiency_map(case, model, solutions) if torsion else None)
        warnings = distinct([warnings, losses.warnings])
        sweep = replace(sweep, efficiency=losses, warnings=warnings)
    if not torsion:
        return sweep
    few = scattered_angles(case)
    measured = measure_torsion(case, model, few if len(few) < len(angles) else angles, sweep.worst_angle)
    return replace(sweep, torsion=measured, warnings=distinct([warnings, measured.warnings]))


def with_fillet(sweep: Sweep, quality: str) -> Sweep:
    """The sweep with the stress in the fillets of its freed tooth ends, if it has them and their line loads."""
    if (found := fillet_stress(sweep.case, sweep.solutions, quality)) is None:
        return sweep
    fillet, angle = found
    return replace(sweep, fillet=fillet, fillet_angle=angle, warnings=distinct([sweep.warnings, fillet.warnings]))


def has_own_orders(case: Case) -> bool:
    """Whether errors of single parts, or bolts, may add orders to those of the perfect drive."""
    listed = any(np.any(values) for key, values in case.errors if key != "eccentricity")
    return listed or turns_to_repeat(case) > 1


def with_spectrum_warnings(sweep: Sweep) -> Sweep:
    """The sweep for a reader of its spectrum. A perfect drive's is of less use, and only carries its own warning."""
    if not has_own_orders(sweep.case):
        return sweep
    return replace(sweep, warnings=distinct([sweep.warnings, sweep.spectrum.warnings]))
