"""No verdict or advice leaves out what would overturn it."""

import numpy as np
import pytest

import cyclofem
from tests.drives import changed, khv, layout

STRONG = {"rating": {"allowed_stress": 1000}, "life": {"hardness_hb": 300}, "load__speed": 500}
METHODS = {
    "rate": lambda case: cyclofem.rate(case, "reduced", quality="draft"),
    "reliability": lambda case: cyclofem.reliability(case, samples=5, angle=0, quality="draft"),
}
pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("rollers", "warned"), [(18, False), (8, True)])
def test_a_method_for_the_teeth_warns_where_rollers_press_harder(method, rollers, warned):
    """With 18 rollers they have about 850 MPa beside the pins' 890, and the pressure goes as 1/√count."""
    found = METHODS[method](khv(bearing__rollers=rollers, **STRONG)).warnings
    assert any(text.startswith(f"{method}: this judges the teeth alone, and the rollers") for text in found) == warned


def test_the_answer_names_rollers_that_press_harder(command, drive_file):
    assert "rollers reach" not in command("solve", drive_file, "--model", "reduced")[1]
    drive_file.write_text(drive_file.read_text().replace("rollers = 18", "rollers = 8"))
    assert "The rollers reach" in command("solve", drive_file, "--model", "reduced")[1]


def test_an_elastic_satellite_that_presses_harder_than_the_estimate_warns_of_yield_itself():
    case = khv(load__torque=5000)
    said = {model: " ".join(cyclofem.solve(case, model).warnings) for model in ("rigid", "reduced")}
    assert "reduced: stress at the ring pins is beyond yield" in said["reduced"]
    assert "at the ring pins" not in said["rigid"]


def test_life_tells_yield_at_the_torques_of_its_plot_from_yield_at_the_cases():
    """Yield starts at 1.79 · 570 = 1020 MPa. The case has 894 MPa, and 1.5 times its torque 1095."""
    found = cyclofem.life(khv(life={"tensile_strength": 570}, load__speed=500), quality="draft").warnings
    assert {text.partition(":")[0] for text in found if "yield" in text} == {"life, at other torques than the case's"}


@pytest.mark.parametrize(("example", "warned"), [("khv240", False), ("rv155", True)])
def test_a_grade_on_a_drive_of_another_size_warns(example, warned):
    case = changed(cyclofem.example(example), tolerances={"grade": 5}, rating={"allowed_stress": 1500})
    assert any("not scaled" in text for text in cyclofem.reliability(case, "rigid", 5, angle=0).warnings) == warned


def test_modify_takes_a_case_whose_own_pair_interferes(command, drive_file):
    words = "modify", drive_file, "--backlash", "1", "--model", "rigid", "--steps", "25", "--json"
    expected = command(*words)[1]["best"]
    drive_file.write_text(
        drive_file.read_text().replace('shift_modification = "0 um"', 'shift_modification = "-22 um"')
    )
    assert command(*words)[1]["best"] == expected
    status, _, err = command("solve", drive_file)
    assert (status, "interferes" in err, "in microns?" in err) == (2, True, False)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"life": {"hardness_hrc": 60}}, "hardness_hrc is for a steel of ISO 6336-5"),
        ({"bearing__roller_length": 30}, "at most satellite.width, 20 mm"),
        (
            {"satellite__material__youngs_modulus": "215 kPa"},
            '^satellite.material.youngs_modulus: .*steel has "210 GPa"',
        ),
        ({"load__speed": 1e300}, "load.speed: must be less"),
        ({"bearing__stiffness": 1e-6}, "bearing.stiffness: must be greater"),
        ({"satellite__bore_diameter": 20}, "applies only to an epitrochoid 2KV drive"),
    ],
)
def test_a_refusal_points_the_right_way(changes, message):
    with pytest.raises(cyclofem.InputError, match=message):
        khv(**changes)


def test_a_table_of_an_unknown_quantity_is_refused_with_the_right_name():
    with pytest.raises(cyclofem.InputError, match="did you mean 'peak_pressure'"):
        cyclofem.solve(khv(), "ideal").table("pins", "pressure")


def test_a_central_bore_softens_a_2kv_satellite_as_its_area_does():
    """A small hole in a given field of stress adds energy in proportion to its area (Kirsch)."""
    cases = [layout("2kv", "epi", satellite__bore_diameter=bore) for bore in (None, 6, 12)]
    solid, small, large = (cyclofem.solve(case, "resolved", 30) for case in cases)
    added = np.array([small.ring_rotation, large.ring_rotation]) - solid.ring_rotation
    assert added[1] / added[0] == pytest.approx(4, rel=0.15)
    assert cyclofem.solve(cases[2], "reduced", 30).max_pin_force == pytest.approx(large.max_pin_force, rel=0.005)


def test_a_central_bore_that_cuts_the_cranks_is_refused():
    with pytest.raises(cyclofem.InputError, match=r"satellite\.bore_diameter, .*reach in to a diameter of 58 mm"):
        layout("2kv", "epi", satellite__bore_diameter=60)
