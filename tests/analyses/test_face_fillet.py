"""The stress at the root of a freed end. validation/fillet_root.py sets it beside CalculiX."""

from dataclasses import replace

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.face.fillet import root_model, worst_fillet
from cyclofem.analyses.face.report import face_chapter
from cyclofem.fem.root_stress import ToothLoad
from cyclofem.geometry.tooth_sections import fillet_radius
from tests.drives import changed
from validation.fillet_root import drive

FREED = drive("khv120_freed")


def across(model="fem", **changes):
    return cyclofem.face(changed(FREED, **changes), model, sharing="rigid", angle=10, quality="draft")


def test_the_default_radius():
    assert fillet_radius(FREED, 3.5) == 1.5 / 4
    assert fillet_radius(FREED, 0.4) == 0.2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"face__fillet_radius": 0.8}, "1.5 mm wide"),
        ({"face__fillet_radius": 0.7, "face__cantilever_length": 0.5}, "0.5 mm deep"),
    ],
)
def test_a_fillet_that_does_not_fit_is_refused(changes, cause):
    with pytest.raises(cyclofem.InputError, match=f"face.fillet_radius.*{cause}"):
        across(**changes)


def test_the_result_has_the_stresses_and_either_end_may_be_the_worse():
    face = across()
    record = face_chapter(face).record
    assert record["fillet_radius"] == face.fillet_radius == 0.375
    assert (record["fillet_stress"], record["fillet_tension"]) == (face.fillet_stress, face.fillet_tension)
    assert face.fillet.nominal == pytest.approx(face.load.root_stress)
    mirrored = across(face__misalignment="-1 arcmin")
    assert (mirrored.fillet_stress, mirrored.fillet_tension) == pytest.approx((face.fillet_stress, face.fillet_tension))


def test_a_plain_tooth_and_the_beam_model_have_none():
    assert across("analytic", face__cantilever_length=0).fillet_stress is None
    with pytest.warns(match="too short and thick"):
        assert face_chapter(across("analytic")).record["fillet_stress"] is None


def test_a_fillet_that_yields_warns():
    weak = {"youngs_modulus": 206000, "poisson_ratio": 0.3, "yield_strength": 40}
    with pytest.warns(cyclofem.RangeWarning) as caught:
        across(satellite__material=weak)
    assert any("fillet stress of" in str(each.message) and "of 40 MPa" in str(each.message) for each in caught)


def test_a_rounder_fillet_has_less_stress_up_to_the_largest_that_fits():
    """The last one is a half circle that is as deep as the slot, so the slot has no flat face at all."""
    load = ToothLoad(45, np.linspace(-5.9, 5.9, 60), np.ones(60))
    models = (root_model(changed(FREED, face__fillet_radius=radius), 0.75) for radius in (0.2, 0.4, 0.75))
    assert np.all(np.diff([model.rough_stresses([load])[0] for model in models]) < 0)


def test_the_worst_tooth_is_that_with_the_load_on_its_end():
    """The strongest pin bears only between the roots, and a weaker one bears only on the lower freed end."""
    face = across()
    solution = cyclofem.solve(changed(FREED, face=None), "rigid", 10)
    assert worst_fillet(FREED, solution, "draft") is None
    pins = solution.satellites[0].pins
    other = face.pin - 1
    line_load = np.zeros((len(pins), 4))
    line_load[face.pin, 2] = pins.force[face.pin] / 2
    line_load[other, 0] = pins.force[other] / 2
    pins = replace(pins, line_load=line_load, slice_edges=np.tile([-6.0, -4, -1, 1, 6], (len(pins), 1)))
    sliced = replace(solution, satellites=(replace(solution.satellites[0], pins=pins),))
    worst = worst_fillet(FREED, sliced, "draft")
    assert (worst.satellite, worst.pin, worst.radius) == (0, other, 0.375)
    assert worst_fillet(changed(FREED, face__cantilever_length=0), sliced, "draft") is None
