"""`resolved` against CalculiX, on small drives that each have other features.

The method is that of the comparison `calculix`. The drives have pin circles of 60 or 80 mm, and meshes of draft
quality. Several are loaded beyond yield, which is harmless here because both programs are linearly elastic.

Each drive has two rows. The first gives the contact force that differs most, as a share of the largest force of its
kind. The second gives the rotation of the ring.

CalculiX meshes the discs, the elastic cylinders and the housing. It takes the flexibility of shafts, carrier, sleeves
and bought bearings from cyclofem. So these rows check how those parts act in the drive, but not their flexibility.
"""

import shutil
import warnings

import cyclofem
from cyclofem.analyses.validate.verdicts import Check, worst_of

from . import calculix, run_alone

KIND = "outside solver"
SOURCE = calculix.SOURCE
TOLERANCES = "The tolerance is 1 %, for the reason that the comparison `calculix` gives."

ANGLE = 10


def changed(case: cyclofem.Case, **changes: object) -> cyclofem.Case:
    """A double underscore stands for the dot in a key."""
    return cyclofem.load_case(case, {key.replace("__", "."): value for key, value in changes.items()})


SMALL = cyclofem.load_case(calculix.SMALL)
RIGID = changed(SMALL, pins__material="rigid", output_pins__material="rigid", bearing__material="rigid")
WINDOWS = {"shape": "sector", "count": 3, "phase": 60, "inner_diameter": 20, "outer_diameter": 58, "span": 50}
SMALL_RV = cyclofem.load_case(
    {
        "format": 1,
        "drive": {"scheme": "2kv", "eccentricity": 2},
        "pins": {"count": 13, "circle_diameter": 80, "diameter": 7},
        "satellite": {"width": 8, "openings": [WINDOWS | {"corner_radius": 3}]},
        "cranks": {"count": 3, "circle_diameter": 42},
        "bearing": {"outer_diameter": 15, "rollers": 8, "roller_diameter": 2.5},
        "load": {"torque": 40},
    }
)
HYPO = changed(
    RIGID,
    drive__trochoid="hypo",
    satellite__outer_diameter=120,
    output_pins__circle_diameter=96,
    bearing__outer_diameter=None,
    load__torque=60,
)
SPRUNG_RV = changed(
    SMALL_RV,
    pins__material="rigid",
    bearing={"outer_diameter": 15, "stiffness": 3e5},
    spur_stage={"pinion_teeth": 12, "gear_teeth": 30, "module": 1, "width": 4, "backlash": 0.05},
)
HOUSED = changed(
    SMALL,
    output_pins__material="rigid",
    bearing__stiffness=3e5,
    housing={"outer_diameter": 84, "groove_clearance": 0.004},
)
DRIVES = {
    "2KV with windows": SMALL_RV,
    "a spring bearing with clearance": changed(RIGID, bearing__stiffness=2e5, bearing__clearance=0.02),
    "steel cylinders, plane stress": changed(SMALL, analysis__plane="stress", satellite__material="aluminium"),
    "seats, speed, reverse torque, preload": changed(
        SMALL,
        bearing__stiffness=2e5,
        pins__seat_stiffness=4e5,
        pins__housing_stiffness=3e5,
        output_pins__bending_stiffness=1e5,
        load__torque=-20,
        load__speed=30_000,
        errors__eccentricity=0.004,
        analysis__interference="preload",
    ),
    "three discs, clearances, errors": changed(
        RIGID,
        satellite__count=3,
        satellite__equidistant_modification=0.04,
        satellite__shift_modification=0.01,
        output_pins__clearance=0.05,
        bearing__clearance=0.02,
        errors__pin_radial=[0.003, -0.003] * 4,
        errors__pin_tangential=[0.002, 0, -0.002, 0] * 2,
        load__torque=60,
    ),
    "2KV, hypotrochoid": changed(
        HYPO,
        drive__scheme="2kv",
        output_pins=None,
        cranks={"count": 2, "circle_diameter": 96},
        bearing__outer_diameter=16,
    ),
    "rollers on the rim": changed(HYPO, bearing__rollers=7, bearing__roller_diameter=8),
    "an overhung crank, and pins as beams": changed(
        SMALL,
        satellite__count=2,
        satellite__spacing=2,
        pins__supports=[-10, 10],
        output_pins__supports=[11],
        bearing__stiffness=3e5,
        crankshaft={"diameter": 10, "supports": [-30, -12], "support_stiffness": 2e5},
        load__torque=40,
    ),
    "a solid carrier and a spur stage": changed(
        SPRUNG_RV,
        satellite__count=2,
        crankshaft={"diameter": 8, "supports": [-12, 12], "support_stiffness": 1e5},
        carrier={"diameter": 66, "plate_thickness": 6, "plate_spacing": 18, "seat_diameter": 13},
        spur_stage__position=18,
        load__torque=80,
    ),
    "a spur stage in reverse, a carrier spring": changed(
        SPRUNG_RV, carrier={"torsional_stiffness": 30}, load__torque=-40
    ),
    "bearings with their own races": changed(
        RIGID,
        bearing={"outer_diameter": 16, "balls": 8, "ball_diameter": 2.5, "clearance": 0.01},
        crankshaft={
            "diameter": 10,
            "supports": [-8, 20],
            "support_bearing": {"rollers": 12, "roller_diameter": 2, "roller_length": 5, "preload": 0.003},
        },
        load__torque=4,
    ),
    "sleeves and short rollers": changed(
        SMALL,
        pins__sleeve={"bore_diameter": 5, "clearance": 0.01},
        output_pins__sleeve={"bore_diameter": 4, "material": "aluminium"},  # stiffer than a solid one
        bearing__roller_length=5,
    ),
    "a bolted housing, two discs, errors": changed(
        HOUSED,
        housing__bolts=3,
        housing__bolt_circle_diameter=76,
        housing__bolt_diameter=4,
        housing__material="aluminium",
        satellite__count=2,
        satellite__spacing=2,
        satellite__equidistant_modification=0.02,
        errors__pin_radial=[0.003, -0.003] * 4,
        errors__pin_tangential=[0.002, 0, -0.002, 0] * 2,
        errors__pin_diameter=[0, 0.002, -0.003, 0] * 2,
        errors__runout=[0.004, 0.002],
        errors__runout_direction=[70, 200],
        errors__pitch=[0, 0.003, -0.003, 0, 0.002, -0.003, 0.003],
        analysis__plane="stress",
        load__torque=-40,
    ),
    "rigid pins, a housing held at its rim": changed(HOUSED, pins__material="rigid"),
}


def compare(label: str) -> list[Check]:
    """The worst force and the rotation of one drive."""
    if shutil.which("ccx") is None:
        rows = calculix.skipped(label)
    else:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "bearing.roller_length")
            ours = cyclofem.solve(DRIVES[label], "resolved", ANGLE, quality="draft")
            rows = calculix.compare(label, ours, calculix.solve_with_ccx(DRIVES[label], ANGLE, "draft"))
    return [worst_of(rows[:-1]), rows[-1]]


def checks() -> list[Check]:
    return [row for label in DRIVES for row in compare(label)]


if __name__ == "__main__":
    run_alone(__file__)
