"""Sinitsyna (2020): survival under tolerances.

Her findings hold in kind, but none of her stresses, survivals or percentages is reproduced. In grade 7, position
matters most, then the pin's diameter, then the seat's; 2KV survives at least as often as KHV; and the finer grade
carries more torque, by far more than she finds.

She gives no width, no count of pins and no stiffness of the bearings. So `khv240`, which has her dimensions, and the
same drive on three cranks are sampled 1000 times at angle 0, in three settings:

- *wide*: b = 600 mm, at which the perfect drive has about her stresses, with her 4000 N·m and 337 MPa allowed;
- *tight*: b = 20 mm, 600 N·m and 1800 MPa allowed, as for hardened flanks;
- *gap*: the same with 40 µm taken off the profile, so that no sample has interference.

The model is `rigid`, which is hers. The rows that count settings add the gap on `reduced`, with fewer samples.

The dimensions, the tolerances of table 1, the torques, the safety factors, the 30,000 h and her number of samples are
inputs, and the bounds of Z_N are quoted. Table 2 is headed in per cent, but holds shares, and her survival at S = 2 is
"almost none". Our copy lacks the curves of figures 4 to 6.
"""

import warnings
from collections.abc import Callable
from functools import cache

import numpy as np

import cyclofem
from cyclofem.analyses.common.allowable_stress import allowed_stress
from cyclofem.analyses.reliability.compute import Reliability
from cyclofem.analyses.validate.verdicts import Check, explained, printed
from cyclofem.analytic import hertz
from cyclofem.case.materials import STEEL, plane_compliance

from . import run_alone

SOURCE = "Sinitsyna (2020)"

SCHEMES = {
    "KHV": {},
    "2KV": {
        "drive.scheme": "2kv",
        "output_pins": None,
        "cranks": {"count": 3, "circle_diameter": 128},
        "bearing": {"outer_diameter": 37, "rollers": 16, "roller_diameter": 5},
    },
}
WIDE = {"satellite.width": 600, "rating.allowed_stress": 337}
SETTINGS = {
    "wide": {**WIDE, "load.torque": 4000},
    "wide, 4500 N·m": {**WIDE, "load.torque": 4500},
    "tight": {"rating.allowed_stress": 1800},
    "gap": {"rating.allowed_stress": 1800, "satellite.equidistant_modification": 0.04},
}
SAMPLES = {"rigid": 1000, "reduced": 250}
TOLERANCES = "position", "pin_diameter", "seat_diameter"
"""In her order, the most harmful first."""

Sampler = Callable[..., Reliability]


def formula() -> list[Check]:
    """The coefficient of formula 2, and the allowed stress."""
    compliance, source = 2 * plane_compliance(STEEL, "strain"), f"{SOURCE}, formula 2"
    stress = hertz.peak_pressure(1, 1, compliance)
    table = {"load.speed": 500, "life": {"hardness_hb": 250, "hours": 30_000, "safety_factor": 1.6}}
    allowed = allowed_stress(cyclofem.load_case(cyclofem.example("khv240"), table)).value
    reduced = (
        "The formula calls its modulus reduced. With E*, Hertz gives 1/√π; her figure goes with E of steel itself."
    )
    hardness = "She gives no hardness. Ours is for 250 HB and Z_N = 1; her figure would follow from about 235 HB."
    return [
        explained("Hertz's coefficient with E*", stress * compliance**0.5, 0.418, reduced, source),
        printed("the same with E of steel", stress / STEEL.youngs_modulus**0.5, 0.418, 0.001, source),
        explained("allowed stress at S = 1.6, MPa", allowed, 337, hardness),
    ]


def in_kind(sampled: Sampler) -> list[Check]:
    """In how many settings each finding holds, of all that are tried."""
    tried = [("wide", "rigid"), ("tight", "rigid"), ("gap", "rigid"), ("gap", "reduced")]
    pairs = [[sampled(setting, scheme, 7, model) for scheme in SCHEMES] for setting, model in tried]
    shares = [[each.shares[key].variance_share for key in TOLERANCES] for pair in pairs for each in pair]
    # At b = 600 mm, preload alone fails more than a tenth of either grade.
    grades = [[sampled(each, scheme, n) for n in (5, 7)] for each in ("tight", "gap") for scheme in SCHEMES]
    findings = {
        "drives whose variance comes from position, pin, seat in that order": (
            [position > pin > seat for position, pin, seat in shares],
            f"{SOURCE}, table 2",
        ),
        "settings in which 2KV survives at least as often as KHV": (
            [cranks.survival_probability >= khv.survival_probability for khv, cranks in pairs],
            f"{SOURCE}, conclusion 2",
        ),
        "drives of 20 mm that carry more torque in grade 5 than in 7": (
            [fine.torque_for(0.9) > coarse.torque_for(0.9) for fine, coarse in grades],
            f"{SOURCE}, conclusion 1",
        ),
    }
    return [Check(name, sum(held), len(held), 0, source=f"{source}: all") for name, (held, source) in findings.items()]


def absolute(sampled: Sampler) -> list[Check]:
    """Her stresses and survivals, in the wide setting."""
    fine = sampled("wide", "KHV", 5)
    peaks = fine.peak_pressure
    why = (
        "She gives no width, and names no grade for figure 4; we take the finest. Her stresses need a width of several "
        f"hundred mm: at 600 mm the perfect KHV drive has {fine.nominal_pressure:.0f} MPa. But her tolerances are many "
        f"times the contacts' elastic approach, so a few pins take the load, and {100 * fine.interference_share:.0f} % "
        "of the samples have interference. We do not know why her scatter is so small."
    )
    found = [
        explained("wide, KHV: least peak stress, MPa", peaks.min(), 327.96, why, f"{SOURCE}, figure 4"),
        explained("wide, KHV: largest peak stress, MPa", peaks.max(), 395.59, why, f"{SOURCE}, figure 4"),
    ]
    for safety, expected in ((1.0, 1.0), (1.6, 0.9), (2.0, 0.0)):
        survival = np.mean(peaks <= 337 * 1.6 / safety)
        found.append(explained(f"wide, KHV: survival at S = {safety}", survival, expected, why))
    for scheme, row in (("2KV", (0.715, 0.916, 1.000)), ("KHV", (0.392, 0.573, 0.663))):
        shares = sampled("wide, 4500 N·m", scheme, 7).shares
        for key, expected in zip(TOLERANCES, row, strict=True):
            name = f"wide, {scheme}, 4500 N·m: survival with {key.replace('_', ' ')} alone"
            found.append(explained(name, shares[key].survival_probability, expected, why, f"{SOURCE}, table 2"))
    return found


def relative(sampled: Sampler) -> list[Check]:
    """Her percentages, with the gap: without it, preload leaves grade 7 no torque at 90 % survival."""
    tight = sampled("tight", "KHV", 7)
    why = (
        "The sense holds, the size does not. It depends on the width and the gap, which she does not give. With no "
        f"gap, {100 * tight.interference_share:.0f} % of grade 7 has interference, and the tight KHV drive carries "
        f"{tight.torque_for(0.9):.0f} N·m at 90 % survival."
    )
    alone = (
        "In both grades, the torque at 90 % is that of the drives in which one pin carries the whole load. The "
        "stress of those no longer depends on the size of the errors, so the coarser grade loses nothing more."
    )
    found, gains = [], []
    for scheme, steps in (("2KV", (1.8, 3.7)), ("KHV", (2.8, 3.8))):
        torque = {grade: sampled("gap", scheme, grade).torque_for(0.9) for grade in (5, 6, 7)}
        gains.append(100 * (torque[5] / torque[7] - 1))
        for grade, expected, reason in zip((5, 6), steps, (why, alone), strict=True):
            name = f"gap, {scheme}: torque at 90 % lost from grade {grade} to {grade + 1}, %"
            lost = round(100 * (1 - torque[grade + 1] / torque[grade]), 4)
            found.append(explained(name, lost, expected, reason, f"{SOURCE}, figure 5"))
    for name, ours, expected in (("least", min(gains), 5), ("most", max(gains), 7)):
        title = f"gap: torque at 90 % gained from grade 7 to 5, {name} of both schemes, %"
        found.append(explained(title, ours, expected, why, f"{SOURCE}, conclusion 1"))
    leads = [
        100
        * (sampled(setting, "2KV", grade).survival_probability - sampled(setting, "KHV", grade).survival_probability)
        for setting in ("tight", "gap")
        for grade in (5, 7)
    ]
    for name, ours, expected in (("least", min(leads), 8), ("most", max(leads), 9)):
        title = f"b = 20 mm: survival of 2KV over KHV, {name} of grades 5 and 7, points"
        found.append(explained(title, ours, expected, why, f"{SOURCE}, conclusion 2"))
    shares = [sampled("gap", "KHV", 7).shares[key] for key in TOLERANCES]
    position, *others = (each.survival_probability for each in shares)
    parts = "Position, pin and seat give {:.0f}, {:.0f} and {:.0f} % of the variance here.".format(
        *(100 * each.variance_share for each in shares)
    )
    title = "gap, KHV: survival lost to position, against the other two alone, %"
    reason = f"The sense holds; the size depends on the setting, which she does not give. {parts}"
    return [*found, explained(title, 100 * (1 - position / np.mean(others)), 30, reason, f"{SOURCE}, conclusion 3")]


def checks() -> list[Check]:
    @cache
    def sampled(setting: str, scheme: str, grade: int, model: str = "rigid") -> Reliability:
        changes = {**SETTINGS[setting], **SCHEMES[scheme], "tolerances.grade": grade}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", cyclofem.RangeWarning)
            case = cyclofem.load_case(cyclofem.example("khv240"), changes)
            return cyclofem.reliability(case, model, SAMPLES[model], angle=0)

    return formula() + in_kind(sampled) + absolute(sampled) + relative(sampled)


if __name__ == "__main__":
    run_alone(__file__)
