"""The straight middle of a crown, and the ring pin's crown, in `face`."""

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.face.report import face_chapter
from cyclofem.analyses.face.tooth_pair import crown
from tests.drives import khv

pytestmark = pytest.mark.filterwarnings("ignore:face. these freed ends are too short and thick")


def across(case=None, optimise=False, **keys):
    case = cyclofem.load_case(case or khv(), {"face": keys})
    return cyclofem.face(case, "analytic", sharing="rigid", angle=0, optimise=optimise, confirm=False)


def test_a_crown_begins_at_the_end_of_its_straight_middle():
    """On a face of 20 mm with 10 mm straight, a parabola has a quarter of its drop at 7.5 mm from the middle."""
    face = across(crowning=0.004, straight_length=10)
    drop = np.interp([-10, -7.5, 0, 5, 7.5], face.solver.pair.position, crown(face.solver.pair, face.load.relief))
    assert drop == pytest.approx([0.004, 0.001, 0, 0, 0.001])
    assert face.load_factor < across(crowning=0.004).load_factor


@pytest.mark.parametrize("shape", ["circular", "logarithmic"])
def test_it_is_the_same_whether_the_pin_or_the_tooth_has_the_crown(shape):
    keys = {"crowning": 0.004, "crowning_shape": shape, "straight_length": 6}
    assert across(pins=keys).load.line_load == pytest.approx(across(**keys).load.line_load)


def test_a_pin_through_two_satellites_is_crowned_over_both():
    """Each satellite meets one half of the parabola C·(z/b)²: a tilt of C/b, and a crown of C/4."""
    two = khv(satellite__count=2)
    face = across(two, pins={"crowning": 0.004})
    tilt = np.degrees(0.004 / 20) * (1 if face.satellite == 0 else -1)
    assert face.load.line_load == pytest.approx(across(two, crowning=0.001, misalignment=tilt).load.line_load)


def test_the_optimiser_keeps_both():
    keys = {"misalignment": "1 arcmin", "straight_length": 4, "pins": {"crowning": 0.001}}
    face = across(khv(satellite__material="rigid"), optimise=True, **keys)
    best = face.designs["crowned"]
    relief = {"crowning": best.relief.crowning, "crowning_shape": best.relief.crowning_shape}
    assert best.relief.crowning > 0
    assert best.line_load == pytest.approx(across(face.case, **keys, **relief).load.line_load)
    assert face_chapter(face).record["designs"]["crowned"]["straight_length"] == 4
