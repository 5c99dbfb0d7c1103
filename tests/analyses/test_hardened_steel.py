"""ISO 6336-5 in life, rate, reliability and size."""

import numpy as np
import pytest

import cyclofem
from tests.drives import changed, khv

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")


def of_steel(steel="case_hardened", **life):
    return khv(load__speed=500, life={"steel": steel, **life})


@pytest.mark.parametrize(
    ("steel", "hardness", "limits"),
    [
        ("case_hardened", {}, (1300, 1500, 1650)),
        ("Carburized", {"hardness_hrc": 60}, (1300, 1500, 1650)),
        ("induction hardened", {"hardness_hv": 600}, (1046, 1206.6, 1316)),
        ("flame_hardened", {"hardness_hrc": 50}, (981.62, 1159.533, 1272.065)),  # 513 HV by ASTM E140
        ("through_hardened", {"hardness_hv": 300}, (581.9, 766.9, 923.9)),
        ("nitrided", {}, (1125, 1250, 1450)),
    ],
)
def test_the_limits_are_those_of_table_1_of_the_standard(steel, hardness, limits):
    cases = (of_steel(steel, grade=grade, **hardness) for grade in ("ML", "mq", "ME"))
    assert [each.life.pitting_limit(each.life.steel) for each in cases] == pytest.approx(limits)


@pytest.mark.parametrize(("steel", "stress", "cycles"), [("case_hardened", 2400, 1e5), ("nitrided", 1250, 2e6)])
def test_life_meets_the_corners_of_the_curve(steel, stress, cycles):
    life = cyclofem.life(of_steel(steel), "rigid", stress=stress)
    assert life.iso_6336.hours == pytest.approx(cycles / (60 * 500))
    assert life.gost is life.endurance_limit is None


def test_life_at_both_ends_of_the_curve_is_marked():
    low, high = (cyclofem.life(of_steel(), "rigid", stress=each) for each in (1000, 2500))
    assert (low.parts[0].at_least, low.iso_6336.hours) == (True, pytest.approx(1e10 / 30_000))
    assert (high.first_to_fail.part, high.iso_6336.hours) == ("teeth", 0)
    assert any("Z_N = 1.67 lies outside the method's range of 0.85 to 1.6" in text for text in high.warnings)


def test_rate_and_reliability_take_the_steel():
    case = changed(of_steel(hours=1e5 / 30_000, safety_factor=1.2), tolerances={"grade": 5})
    rated = cyclofem.rate(case, "ideal")
    assert rated.allowed.value == cyclofem.reliability(case, "rigid", 5, angle=0).allowed.value == pytest.approx(2000)
    assert "carried over from involute gears" in rated.allowed.source


def test_size_takes_a_steel_in_place_of_a_stress(command, tmp_path):
    words = "size", "--torque", 300, "--ratio", 39, "--pin-load-factor", 2, "--json", "--allowed-stress"
    file = tmp_path / "sized.toml"
    by_steel = command(*words, "case_hardened", "--grade", "ME", "--safety-factor", 1.5, "-o", file)[1]
    assert by_steel["case"]["pins"] == command(*words, 1100)[1]["case"]["pins"]
    assert cyclofem.rate(file, "ideal").allowed.value == pytest.approx(1100)
    status, _, err = command(*words, 1100, "--grade", "ME")
    assert (status, "grade is for a steel of ISO 6336-5" in err) == (2, True)


def test_the_case_depth_goes_with_the_size_and_falls_with_the_hardness_of_the_core():
    """A drive twice as large in all ways has the same stress under eight times the torque."""
    small = changed(of_steel(), load__speed=1, load__torque=1500)
    lengths = "drive.eccentricity", "pins.circle_diameter", "pins.diameter", "satellite.width", "output_pins.diameter"
    lengths += "output_pins.circle_diameter", "bearing.outer_diameter", "bearing.roller_diameter"
    doubled = {key: 2 * getattr(getattr(small, key.split(".")[0]), key.split(".")[1]) for key in lengths}
    cases = (
        small,
        cyclofem.load_case(small, {**doubled, "load.torque": 12_000}),
        changed(small, life__core_hardness_hv=400),
    )
    own, large, hard = (np.array([*cyclofem.life(each, "rigid").case_depth.depths.values()]) for each in cases)
    assert own.min() > 0
    assert large == pytest.approx(2 * own, rel=1e-4)
    assert np.all(hard < own)
    assert cyclofem.life(of_steel("through_hardened", hardness_hv=300), "rigid").case_depth is None


def test_a_hardness_outside_the_range_of_the_grade_warns():
    found = cyclofem.rate(of_steel("through_hardened", hardness_hrc=60), "ideal").warnings
    assert any("for 200 to 360 HV, but this steel has 697 HV" in text for text in found)


@pytest.mark.parametrize(
    ("life", "message"),
    [
        ({"steel": "100Cr6"}, "life.steel: ISO 6336-5 has no steel '100Cr6'.*no row for bearing steel"),
        ({"steel": "induction_hardened"}, "life: hardness_hv is missing"),
        ({"hardness_hrc": 60}, 'life: hardness_hrc is for a steel of ISO 6336-5; name one, as in life.steel = "case'),
        ({"steel": "nitrided", "hardness_hv": 700, "hardness_hrc": 60}, "give only one"),
        ({"steel": "nitrided", "grade": "MX"}, "life.grade"),
        ({"core_hardness_hv": 300, "hardness_hb": 250}, "core_hardness_hv is for a steel with a hard case"),
    ],
)
def test_bad_keys_are_named(life, message):
    with pytest.raises(cyclofem.InputError, match=message):
        khv(life=life)


def test_each_grade_has_the_curve_of_a_run_with_that_grade(tmp_path):
    case = changed(of_steel(), tolerances={"grade": 5}, pins__seat_stiffness=5e4)
    together = cyclofem.reliability(case, "rigid", 100, angle=0, grades=[7, 5], folder=tmp_path)
    alone = cyclofem.reliability(changed(case, tolerances__grade=7), "rigid", 100, angle=0)
    assert together.grades[5] == pytest.approx(together.limit_torque)
    assert together.grades[7] == pytest.approx(alone.limit_torque)
    assert together.grades[7].mean() < together.grades[5].mean()
    assert (tmp_path / "reliability_grades.png").exists()
    with pytest.raises(cyclofem.InputError, match="grades: each must be 5, 6 or 7"):
        cyclofem.reliability(case, "rigid", 5, grades=[8])
