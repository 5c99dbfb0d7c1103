"""One comparison a file.

Each has a docstring for the page, `checks()`, and these constants:

- KIND: "closed form", "outside solver", "real reducer", "paper" or "consistency";
- FE = False, if it tests formulas and no finite-element model;
- SOURCE: where the expected values come from;
- TOLERANCES: the reason for each tolerance, which must not depend on our result.
"""

import sys
from pathlib import Path

COMPARISONS = {
    "hertz_block": 5,
    "mcewen_field": 12,
    "persson_pin": 3,
    "kirsch_hole": 1,
    "thick_ring": 5,
    "textbook_drive": 10,
    "drive_convergence": 15,
    "rigid_disc": 5,
    "stiff_satellite": 20,
    "references": 35,
    "windowed_disc": 20,
    "whole_reducers": 40,
    "solid_references": 40,
    "solid_plane_limit": 12,
    "solid_calculix": 15,
    "calculix": 45,
    "calculix_drives": 90,
    "calculix_housing": 45,
    "solid_carrier": 15,
    "solid_crank": 15,
    "reduced_against_resolved": 40,
    "sliding_friction": 15,
    "rolling_bearings": 1,
    "bearing_ratings": 1,
    "sleeve_on_pin": 12,
    "passing_contact": 25,
    "face_beams": 15,
    "cycloid_face": 60,
    "fillet_root": 25,
    "end_springs": 10,
    "roller_on_plate": 50,
    "zaytseva_2023": 2,
    "medovshchikov_2025": 2,
    "ermolaev_2025": 2,
    "solid_crank_slope": 60,
    "sinitsyna_2020": 40,
    "plekhanov_2024": 50,
    "solid_freed_ends": 40,
    "quick_sampler": 8,
    "real_drives": 12,
}
"""In the order of the page, each with a rough cost, by which the slow ones start first."""


def run_alone(file: str) -> None:
    """What `python -m validation.NAME` does."""
    from cyclofem.cli import main

    sys.exit(main(["validate", Path(file).stem]))
