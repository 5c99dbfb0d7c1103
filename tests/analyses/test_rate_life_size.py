"""The rating, the life and the sizing. Their papers' worked figures are in validation/."""

import math
import warnings

import numpy as np
import pytest

import cyclofem
from tests.drives import changed, khv

pytestmark = pytest.mark.filterwarnings("ignore:.*judges the teeth alone")

STEEL = {"youngs_modulus": 215_000, "poisson_ratio": 0.3, "density": 7850}


def aged(**life):
    return khv(load__speed=500, satellite__material=STEEL, life=life)


@pytest.mark.parametrize("name", ["khv240", "rv155", "hypo240"])
def test_the_formula_is_hertz_at_the_largest_force_and_the_least_radius(name):
    """The paper puts its simplified radius within 3 % of the exact one."""
    case = changed(cyclofem.example(name), satellite__count=2)
    cycle = cyclofem.sweep(case, "ideal", torsion=False)
    modulus = case.pins.material.youngs_modulus / 1.82
    hertz = math.sqrt(
        cycle.max_pin_force * modulus * cycle.table("pins", "curvature").max() / (math.pi * case.satellite.width)
    )
    stresses = cyclofem.rate(case, "ideal").stresses
    assert stresses["formula"].stress == pytest.approx(hertz, rel=0.015)
    shortening = 2 * case.drive.eccentricity * case.pins.count / case.pins.circle_diameter
    ratio = math.sqrt(case.pins.count / case.teeth / shortening)
    assert stresses["formula_with_F_e"].stress == pytest.approx(ratio * stresses["formula"].stress)


def test_load_factors_and_the_safety_factor():
    case = changed(
        aged(hardness_hb=250, safety_factor=1.2), rating={"application_factor": 1.25, "pin_load_factor": 1.8}
    )
    rated = cyclofem.rate(case, "ideal")
    assert rated.stresses["formula"].stress == pytest.approx(727 * 1.5, rel=1e-3)
    assert rated.stresses["formula"].safety_factor == pytest.approx(570 / (727 * 1.5), rel=1e-3)
    assert rated.allowed.value == pytest.approx(570 / 1.2)


@pytest.mark.parametrize(
    ("life", "factor"),
    [
        ({"hours": 30_000}, 1),
        ({"hours": 250**3 / 30_000 / 64}, 2),
        ({"hours": 1e-3}, 2.6),
        ({"hours": 1e-3, "surface_hardened": True}, 1.8),
    ],
)
@pytest.mark.filterwarnings("ignore:life.hardness_hb")
def test_the_allowed_stress_bounds_its_life_factor(life, factor):
    assert cyclofem.rate(aged(hardness_hb=250, **life), "ideal").allowed.value == pytest.approx(570 * factor)


def test_the_face_table_gives_the_rating_its_factor():
    case = khv(face={"misalignment": "0.5 arcmin"})
    loaded, pressed = (cyclofem.face(case, sharing="ideal", at=at, quality="draft") for at in ("force", "pressure"))
    assert pressed.load.peak_pressure == pytest.approx(685.9 * pressed.load_factor**0.5, rel=1e-3)
    assert loaded.load.force == pytest.approx(1192.8, abs=0.05)
    expected = pressed.load_factor
    assert cyclofem.rate(case, "ideal", quality="draft").load_factors["K_Hbeta"] == expected > 1.3
    assert cyclofem.rate(changed(case, rating__face_load_factor=1.1), "ideal").load_factors["K_Hbeta"] == 1.1


def test_the_formula_warns_outside_its_range():
    with pytest.warns(cyclofem.RangeWarning, match="λ = 0.4"):
        cyclofem.rate(khv(drive__eccentricity=2), "ideal")


def test_life_goes_as_the_cube_of_the_torque_on_a_rigid_disc():
    life = cyclofem.life(aged(hardness_hb=250), "ideal")
    assert life.endurance_limit is None
    assert life.gost.hours == pytest.approx(108.8 * (740 / 685.9) ** 6, rel=1e-3)
    assert life.gost.hours_by_torque == pytest.approx(life.gost.hours * (600 / life.torques) ** 3)


def test_a_spectrum_adds_damage_by_miners_rule():
    steps = [[1, 2], [0.8, 3], [0, 5]]
    alone = [
        cyclofem.life(aged(tensile_strength=500), stress=900 * share**0.5).endurance_limit.hours for share in (1, 0.8)
    ]
    mixed = cyclofem.life(aged(tensile_strength=500, spectrum=steps), stress=900)
    assert mixed.gost is None
    assert mixed.endurance_limit.hours == pytest.approx(1 / (0.2 / alone[0] + 0.3 / alone[1]))
    assert cyclofem.life(aged(hardness_hb=250, safety_factor=1.48), stress=500).gost.hours == pytest.approx(
        108.8, rel=1e-3
    )


@pytest.mark.parametrize(
    ("life", "stress", "message"),
    [
        ({"hardness_hb": 500}, 1200, "tempered"),
        ({"hardness_hb": 250}, 500, "Z_N = 0.88"),
        ({"hardness_hb": 250}, 1500, "Z_N = 2.63"),
    ],
)
def test_life_warns_outside_its_range(life, stress, message):
    with pytest.warns(cyclofem.RangeWarning, match=message):
        cyclofem.life(aged(**life), stress=stress)


@pytest.mark.parametrize(
    ("changes", "stress", "message"),
    [
        ({"life": {}}, 740, "life.hardness_hb, life.tensile_strength"),
        ({"load.speed": None}, 740, "load.speed"),
        ({}, -1, "stress: must be"),
        ({"life.spectrum": [[2, 1]]}, 740, r"life.spectrum\[0\]\[0\]"),
    ],
)
def test_life_names_what_it_lacks(changes, stress, message):
    with pytest.raises(cyclofem.InputError, match=message):
        cyclofem.life(cyclofem.load_case(aged(hardness_hb=250), changes), stress=stress)


@pytest.mark.parametrize("seed", range(24))
def test_every_proposal_is_valid_and_solves(seed, tmp_path):
    random = np.random.default_rng(seed)
    choices = {
        "scheme": ("khv", "2kv")[seed % 2],
        "satellites": int(random.integers(1, 4)),
        "mounting": str(random.choice(["overhung", "between"])),
        "on": str(random.choice(["ring", "carrier"])),
        "pin_load_factor": None if seed < 4 else 2.5,
    }
    allowed, file = random.uniform(500, 1500), tmp_path / "sized.toml"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "size: ")
        sized = cyclofem.size(10 ** random.uniform(0, 4.5), int(random.integers(19, 90)), allowed, file=file, **choices)
    assert cyclofem.load_case(file) == sized.case
    assert sized.bearing_stress <= allowed
    assert sized.pin_stress == pytest.approx(allowed, rel=0.09)  # formula 18 takes Z_H and z_p/z_c of many teeth
    model = "reduced" if seed < 8 else "rigid"
    elastic = cyclofem.solve(file, model, 10, quality="draft").max_pin_pressure * math.sqrt(sized.load_factor)
    assert 0.6 * allowed < elastic < 1.6 * allowed


@pytest.mark.parametrize(
    ("ratio", "choices", "message"),
    [
        (9, {}, "sizing.ratio: formula 12"),
        (11, {"scheme": "2kv"}, "sizing.ratio: formula 14"),
        (21, {"wall": 1}, "sizing.wall: formula 12"),
        (39, {"width_ratio": 0.2}, "sizing.width_ratio: formula 17"),
        (39, {"bearing_ratio": 0.25, "width_ratio": 0.05}, "sizing.bearing_ratio: formula 6"),
        (39, {"circle_ratio": 0.95}, "sizing.circle_ratio: .*cannot be made"),
        (39, {"pin_load_factor": 11}, "z_p/4"),
        (39, {"cranks": 3}, "cranks are for"),
        (39, {"satelites": 2}, "did you mean 'satellites'"),
    ],
)
def test_size_says_which_limit_stops_it(ratio, choices, message):
    with pytest.raises(cyclofem.InputError, match=message):
        cyclofem.size(100, ratio, 1150, **{"pin_load_factor": 2, **choices})


def test_the_solved_pin_factor_grows_with_the_deviation():
    none, some, more = (
        cyclofem.size(1000, 39, 1150, deviation=each).load_factors["K_Halpha"] for each in (0, 0.005, 0.02)
    )
    assert none == pytest.approx(1, abs=1e-3)
    assert 1.2 < some < more


def test_commands_print_the_fixed_keys(command, drive_file, tmp_path):
    text = drive_file.read_text().replace("# speed", "speed")
    drive_file.write_text(text + "[life]\nhardness_hb = 250\ntensile_strength = 570\n[tolerances]\nposition = [0, 0]\n")
    life = command("life", drive_file, "--stress", 740, "-o", tmp_path / "o", "--json")[1]
    assert (life["gost"]["hours"], life["endurance_limit"]["hours"]) == pytest.approx((108.8, 97.6), abs=0.05)
    words = "reliability", drive_file, "--model", "rigid", "--samples", 50, "--seed", 1, "-o", tmp_path / "o", "--json"
    perfect, graded = command(*words)[1], command(*words, "--grade", 7)[1]
    assert perfect["peak_pressure"]["mean"] == pytest.approx(
        command("sweep", *words[1:4], "--json")[1]["max_pin_pressure"]
    )
    assert (perfect["survival_probability"], graded["tolerances"]["position"]) == (0, [-0.035, 0.035])
    assert command("rate", drive_file, "--model", "ideal", "-o", tmp_path / "o", "--json")[1]["Z_E"] == pytest.approx(
        193.9, abs=0.05
    )
    assert {file.name for file in (tmp_path / "o").glob("*.png")} == {"life.png", "rating.png", "reliability.png"}


@pytest.mark.slow
def test_run_takes_a_sized_drive_and_reports_every_method(command, tmp_path):
    file = tmp_path / "sized.toml"
    words = "size", "--torque", 300, "--ratio", 29, "--allowed-stress", "1.1 GPa", "--satellites", 1, "-o", file
    status, sized, _ = command(*words, "--verify", "--quality", "draft", "--json")
    assert status == 0
    assert command(*words)[0] == 2  # the file is there by now
    file.write_text(
        file.read_text().replace("[load]", "[load]\nspeed = 100")
        + "[life]\nhardness_hb = 300\n[tolerances]\ngrade = 5\n"
    )
    status, result, _ = command("run", file, "-o", tmp_path / "r", "--quality", "draft", "--steps", 90, "--json")
    assert status == 0
    assert result["life"]["stress"] == result["rating"]["stresses"]["resolved"]["nominal"] == result["max_pin_pressure"]
    assert result["max_pin_pressure"] == pytest.approx(sized["verification"]["pin_pressure"], rel=0.01)
    assert result["rating"]["stresses"]["formula_with_F_e"]["stress"] == pytest.approx(sized["pin_stress"], rel=0.01)
    assert result["sizing"]["verification"]["pin_pressure"] == result["max_pin_pressure"]
    report = (tmp_path / "r" / "report.html").read_text(encoding="utf-8")
    for paper in ("Zaytseva (2023)", "Sinitsyna (2025)", "Sinitsyna (2020)", "Ermolaev and Zaytseva (2025)"):
        assert paper in report


def test_run_leaves_out_a_method_that_lacks_its_data():
    with pytest.warns(cyclofem.RangeWarning, match="reliability is left out"):
        assert cyclofem.run(khv(tolerances__grade=5), steps=9, quality="draft").reliability is None
