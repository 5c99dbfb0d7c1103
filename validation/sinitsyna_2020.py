"""Sinitsyna (2020): survival under tolerances.

Her qualitative findings hold. A finer grade survives more often, and 2KV survives more often than KHV. The error of
position does the most harm, then that of the pin's diameter, then that of the seat's. Her stresses are not reproduced.
Her percentages are approached only with a fitted stiffness of the pins' seats, so they are no evidence for cyclofem.

| Values | Origin |
|---|---|
| diameters, eccentricity, tolerances, 4000 N·m | read from the paper |
| 24 ring pins, the steel, 8 output pins | taken from Medovshchikov and Sinitsyna (2025) |
| a disc width of 20 mm, the rollers, three cranks for 2KV, a crank angle of 0° | **guessed** |
| a seat stiffness of 5·10⁴ N/mm | **fitted** to her losses of torque, as the best of four values |
| the allowed stress | **fitted** in each setting, so that KHV in grade 5 has her survival of 90 % |

The paper does not name the grade of that 90 %, so grade 5 is a guess too. With this allowed stress, the perfect drive
survives in every setting, as the first row shows.

The qualitative findings are tested in ten settings. Seven use `rigid`, which is her model. Four of these have seats
that are rigid, or springs of 2·10⁵, 5·10⁴ or 2·10⁴ N/mm. The other three have rigid seats, with a disc of 600 mm, with
600 N·m, or with 600 N·m and a profile clearance of 40 µm. Three settings use `reduced` with rigid seats: at 4000 N·m,
at 600 N·m, and at 600 N·m with that clearance. Each drive has 2000 samples in `rigid`, and 1000 in `reduced`. The lead
of 2KV over KHV depends on the guessed bearings.

The curves of figures 4 to 6 were not available, so only the figures in the text are compared. Table 2 is headed in per
cent, but it holds probabilities.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np

import cyclofem
from cyclofem.analyses.common.allowable_stress import allowed_stress
from cyclofem.analyses.reliability.sampling import Population, sample_peaks
from cyclofem.analyses.validate.verdicts import Check, not_reproduced, printed
from cyclofem.analytic import hertz
from cyclofem.arrays import Bools, Floats
from cyclofem.case.materials import STEEL, plane_compliance
from cyclofem.case.method_tables import GRADES
from cyclofem.geometry.assembly import assemble
from cyclofem.models.registry import make_model

from . import run_alone

SOURCE = "Sinitsyna (2020)"
KIND = "paper"
FE = False
TOLERANCES = """
A finding must hold in every drive. It counts only if the two survivals differ by more than three standard errors
(McNemar's test on the same samples). The coefficient of formula 2 must agree to its last printed digit.

The samples have a fixed seed and `rigid` has no mesh, so a pinned percentage may move by only 2 % of the printed
figure, and a pinned stress by 0.1 %. Another seed moves the losses of torque with fitted seats by up to 0.5 percentage
points.
"""

SCHEMES = {
    "KHV": {},
    "2KV": {
        "drive.scheme": "2kv",
        "output_pins": None,
        "cranks": {"count": 3, "circle_diameter": 128},
        "bearing": {"outer_diameter": 37, "rollers": 16, "roller_diameter": 5},
    },
}
FITTED_SEATS = {"pins.seat_stiffness": 5e4}
LIGHT = {"load.torque": 600}
CLEARANCE = {**LIGHT, "satellite.equidistant_modification": 0.04}
SETTINGS = {
    "rigid": (
        {},
        FITTED_SEATS,
        {"pins.seat_stiffness": 2e5},
        {"pins.seat_stiffness": 2e4},
        {"satellite.width": 600},
        LIGHT,
        CLEARANCE,
    ),
    "reduced": ({}, LIGHT, CLEARANCE),
}
SAMPLES = {"rigid": 2000, "reduced": 1000}

POPULATIONS = {"grade 5": GRADES[5], "grade 7": GRADES[7], **{key: {key: band} for key, band in GRADES[7].items()}}
"""Two grades, and each tolerance of grade 7 alone."""

HER_ALLOWED_STRESS = 337


def drive(scheme: str, changes: dict) -> cyclofem.Case:
    return cyclofem.load_case(cyclofem.example("khv240"), {**SCHEMES[scheme], "load.torque": 4000, **changes})


@dataclass(frozen=True)
class Sampled:
    """One setting. The peak pressures are in MPa: `perfect` by scheme, and `peaks` by scheme and population."""

    changes: dict
    perfect: dict[str, float]
    peaks: dict[tuple[str, str], Floats]

    @property
    def allowed(self) -> float:
        """The fitted allowed stress."""
        return float(np.nanquantile(self.peaks["KHV", "grade 5"], 0.9))

    def survivors(self, scheme: str, population: str) -> Bools:
        return self.peaks[scheme, population] <= self.allowed

    def survives_more_often(self, better: tuple[str, str], worse: tuple[str, str]) -> bool:
        """Whether the difference is over three standard errors. Only samples with unlike outcomes carry information."""
        first = self.survivors(*better)
        second = self.survivors(*worse)
        wins = np.sum(first & ~second)
        losses = np.sum(second & ~first)
        return bool(wins - losses > 3 * np.sqrt(wins + losses))


def sample(name: str, changes: dict) -> Sampled:
    model = make_model(name)
    perfect = {}
    peaks = {}
    for scheme in SCHEMES:
        assembly = assemble(drive(scheme, changes), 0)
        perfect[scheme] = model.solve(assembly).max_pin_pressure
        for title, bands in POPULATIONS.items():
            peaks[scheme, title] = sample_peaks(Population(bands, 6, 0, SAMPLES[name]), model, [assembly], title)
    return Sampled(changes, perfect, peaks)


def perfect_drives(settings: list[Sampled]) -> Check:
    """Without this, a low survival would say nothing about the tolerances."""
    survive = [pressure <= each.allowed for each in settings for pressure in each.perfect.values()]
    source = "a condition of the comparison"
    return Check("perfect drives that survive", sum(survive), len(survive), 0, source=source, kind="consistency")


def findings(name: str, settings: list[Sampled]) -> list[Check]:
    """The number of drives in which each finding holds."""

    def within_schemes(better: str, worse: str) -> list[bool]:
        return [each.survives_more_often((scheme, better), (scheme, worse)) for each in settings for scheme in SCHEMES]

    schemes = [each.survives_more_often(("2KV", "grade 7"), ("KHV", "grade 7")) for each in settings]
    counted = (
        ("drives in which grade 5 survives more often than 7", within_schemes("grade 5", "grade 7"), "conclusion 1"),
        ("settings in which 2KV survives more often than KHV", schemes, "conclusion 2"),
        (
            "drives in which position harms more than pin diameter",
            within_schemes("pin_diameter", "position"),
            "table 2",
        ),
        (
            "drives in which pin diameter harms more than seat diameter",
            within_schemes("seat_diameter", "pin_diameter"),
            "table 2",
        ),
    )
    rows = [
        Check(f"{name}: {title}", sum(held), len(held), 0, source=f"{SOURCE}, {place}", fe=name == "reduced")
        for title, held, place in counted
    ]
    if name == "reduced":
        why = "At 4000 N·m, every 2KV sample survives either tolerance alone. That drive cannot show an order."
        last = rows[-1]
        rows[-1] = not_reproduced(last.name, last.value, last.expected, why, last.source, drift=0, fe=True)
    return rows


def _percentage(name: str, value: float, expected: float, why: str, place: str) -> Check:
    return not_reproduced(name, value, expected, why, f"{SOURCE}, {place}", drift=0.02, scale=expected)


def torque_losses(label: str, setting: Sampled, why: str) -> list[Check]:
    """The torque at 90 % survival that is lost from one grade to the next."""
    rows = []
    for scheme, losses in (("2KV", (1.8, 3.7)), ("KHV", (2.8, 3.8))):
        case = drive(scheme, {**setting.changes, "tolerances.grade": 7, "rating.allowed_stress": setting.allowed})
        result = cyclofem.reliability(case, "rigid", SAMPLES["rigid"], angle=0, grades=(5, 6, 7), jobs=1)
        torque = {grade: replace(result, limit_torque=each).torque_for(0.9) for grade, each in result.grades.items()}
        for grade, expected in zip((5, 6), losses, strict=True):
            name = f"{label}, {scheme}: torque lost from grade {grade} to {grade + 1}, %"
            rows.append(_percentage(name, 100 * (1 - torque[grade + 1] / torque[grade]), expected, why, "figure 5"))
    return rows


def survivals(fitted: Sampled) -> list[Check]:
    """Her conclusions 2 and 3, and the torque of her table 2."""
    survival = {key: fitted.survivors(*key).mean() for key in fitted.peaks}
    lead = np.mean([survival["2KV", grade] - survival["KHV", grade] for grade in ("grade 5", "grade 7")])
    position = np.mean([survival[scheme, "position"] for scheme in SCHEMES])
    diameters = np.mean([survival[scheme, key] for scheme in SCHEMES for key in ("pin_diameter", "seat_diameter")])
    heavy = cyclofem.solve(drive("2KV", {**fitted.changes, "load.torque": 4500}), "rigid", 0).max_pin_pressure
    why = "The direction agrees. The size depends on the torque and on the guessed and fitted values."
    why_table = (
        "Her 2KV drive survives 4500 N·m with the seat's tolerance alone, so this ratio should be at most about 1. Our "
        "perfect drive fails at that torque, so table 2 is compared only in its order, at 4000 N·m. Cause unknown."
    )
    return [
        _percentage("fitted seats: lead of 2KV in survival, percentage points", 100 * lead, 8.5, why, "conclusion 2"),
        _percentage(
            "fitted seats: survival lost to position, against the diameters, %",
            100 * (1 - position / diameters),
            30,
            why,
            "conclusion 3",
        ),
        not_reproduced(
            "fitted seats: perfect 2KV drive at 4500 N·m, stress over the allowed stress",
            heavy / fitted.allowed,
            1,
            why_table,
            f"{SOURCE}, table 2",
            drift=0.001,
        ),
    ]


def stresses(fitted: Sampled) -> list[Check]:
    """The range of her figure 4, first in MPa and then over the allowed stress."""
    peaks = fitted.peaks["KHV", "grade 5"]
    source = f"{SOURCE}, figure 4"
    why_level = (
        "Cause unknown. The paper gives no width. Its stresses would need a disc several hundred millimetres wide."
    )
    why_range = (
        "The seats and the allowed stress are fitted, and the grade is guessed. She has 10,000 samples, and we have "
        "2000. Her range reaches further above the allowed stress than ours. Cause unknown."
    )
    name = "fitted seats, KHV: largest peak stress"
    spread = 100 * np.ptp(peaks) / fitted.allowed
    hers = 100 * (395.59 - 327.96) / HER_ALLOWED_STRESS
    return [
        not_reproduced(f"{name}, MPa", peaks.max(), 395.59, why_level, source, drift=0.001),
        _percentage(
            "fitted seats, KHV: range of the peak stress, % of the allowed", spread, hers, why_range, "figure 4"
        ),
    ]


def formulas() -> list[Check]:
    """The coefficient of formula 2, and the allowed stress."""
    stress = hertz.peak_pressure(1, 1, 2 * plane_compliance(STEEL, "strain"))
    coefficient = stress / STEEL.youngs_modulus**0.5
    table = {"load.speed": 500, "life": {"hardness_hb": 250, "hours": 30_000, "safety_factor": 1.6}}
    allowed = allowed_stress(cyclofem.load_case(cyclofem.example("khv240"), table)).value
    why = "The paper gives no hardness. We guessed 250 HB, with Z_N = 1. Her figure would follow from about 235 HB."
    name = "Hertz's coefficient, with E of steel as the paper's reduced modulus"
    return [
        printed(name, coefficient, 0.418, 0.001, f"{SOURCE}, formula 2"),
        not_reproduced("allowed stress at S = 1.6, MPa", allowed, HER_ALLOWED_STRESS, why, drift=1e-4),
    ]


def checks() -> list[Check]:
    why_fitted = (
        "The seats' stiffness was fitted to these four figures, so their agreement is no evidence. The difference "
        "between our two schemes is within the sampling noise."
    )
    why_rigid = (
        "The paper gives no stiffness. With rigid seats, the errors are larger than the elastic deflection of the "
        "contacts, so a few pins take the load. Why her losses are so much smaller is unknown."
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", cyclofem.RangeWarning)  # rigid supports and high stresses are intended
        sampled = {name: [sample(name, changes) for changes in each] for name, each in SETTINGS.items()}
        rigid_seats, fitted, *_ = sampled["rigid"]
        return [
            perfect_drives([*sampled["rigid"], *sampled["reduced"]]),
            *findings("rigid", sampled["rigid"]),
            *findings("reduced", sampled["reduced"]),
            *torque_losses("fitted seats", fitted, why_fitted),
            *torque_losses("rigid seats", rigid_seats, why_rigid),
            *survivals(fitted),
            *stresses(fitted),
            *formulas(),
        ]


if __name__ == "__main__":
    run_alone(__file__)
