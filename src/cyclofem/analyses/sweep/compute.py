"""A drive over its whole period."""

from dataclasses import dataclass, field, replace

import numpy as np

from cyclofem.analyses.common.angles import default_steps, even_angles, period, sampling_warnings, scattered_angles
from cyclofem.analyses.common.series import solve_series
from cyclofem.analyses.sweep.torsion import Torsion, measure_torsion
from cyclofem.analytic.friction import efficiency
from cyclofem.arrays import Floats, Ints
from cyclofem.case.schema import Case
from cyclofem.errors import distinct
from cyclofem.models.registry import Model
from cyclofem.models.result import FrictionLoss, Sliding, Solution


@dataclass(frozen=True, eq=False)
class Sweep:
    """One solution for each of `angles`, which like `period` are in degrees. Arrays run over the angles first."""

    case: Case
    model: str
    period: float
    angles: Floats = field(repr=False)
    solutions: tuple[Solution, ...] = field(repr=False)
    torsion: Torsion | None = field(repr=False)
    warnings: tuple[str, ...]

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
        return np.array([solution.table(kind, quantity) for solution in self.solutions])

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
        return self.table(kind, quantity).max(axis=(1, 2), initial=0)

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
        """The ring's rotation in rad, with carrier and cranks held."""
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
    def torsional_stiffness(self) -> Floats:
        """The tangent stiffness in N·m/arcmin at the case's torque."""
        return np.array([solution.torsional_stiffness for solution in self.solutions])


def worst_step(cycle: Sweep, quantity: str) -> int:
    """The step with the largest value at a pin; the first, where several are alike."""
    values = cycle.envelope("pins", quantity)
    return int(np.argmax(values >= (1 - 1e-9) * values.max()))


def sweep_cycle(case: Case, model: Model, steps: int | None = None, torsion: bool = True) -> Sweep:
    """Solve at equal steps over the period."""
    angles = even_angles(case, default_steps(case) if steps is None else steps)
    solutions = solve_series(model, [(case, angle) for angle in angles], f"sweeping {len(angles)} angles")
    warnings = distinct([sampling_warnings(case, len(angles)), *(each.warnings for each in solutions)])
    sweep = Sweep(case, model.name, period(case), angles, solutions, None, warnings)
    if not torsion:
        return sweep
    few = scattered_angles(case)
    measured = measure_torsion(case, model, few if len(few) < len(angles) else angles, sweep.worst_angle)
    return replace(sweep, torsion=measured, warnings=distinct([warnings, measured.warnings]))
