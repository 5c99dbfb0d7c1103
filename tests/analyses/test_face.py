import math

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.face.tooth_pair import Relief
from cyclofem.geometry.tooth_sections import beam_section, block, cycloid_tooth, half_pin
from tests.drives import changed, khv
from validation.drives import random_drive

pytestmark = pytest.mark.filterwarnings("ignore:face. these freed ends are too short and thick")
MODELS = ["analytic", "fem"]


def across(model, case=None, optimise=False, **keys):
    return cyclofem.face(
        changed(case or khv(), face=keys), model, angle=0, quality="draft", optimise=optimise, confirm=False
    )


def test_sections_as_beams():
    rectangle, half_disc = beam_section(block(6, 2)), beam_section(half_pin(3))
    assert (rectangle.area, rectangle.second_moment, rectangle.modulus) == pytest.approx((12, 4, 4))
    assert half_disc.second_moment == pytest.approx((math.pi / 8 - 8 / (9 * math.pi)) * 81, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3000, 3008))
def test_any_tooth_carries_its_force_and_no_tension(seed):
    case, angle = random_drive(seed)
    random, width = np.random.default_rng(seed), case.satellite.width
    face = {"misalignment": random.uniform(-0.02, 0.02), "cantilever_length": random.uniform(0, 0.45) * width}
    case = changed(case, face={**face, "crowning": random.uniform(0, 1e-4) * width})
    largest = cyclofem.solve(changed(case, face=None), "rigid", angle).max_pin_force
    for model in MODELS:
        load = cyclofem.face(case, model, sharing="rigid", angle=angle, quality="draft").load
        assert (load.position[0], load.position[-1]) == pytest.approx((0, width))
        assert load.line_load.min() >= 0
        assert np.trapezoid(load.line_load, load.position) == pytest.approx(largest, rel=1e-7)
        assert load.load_factor == pytest.approx(load.line_load.max() * width / largest)


@pytest.mark.parametrize("name", ["khv240", "hypo240"])
@pytest.mark.parametrize("satellite", [0, 1, 2])
def test_the_tooth_runs_from_valley_to_valley(name, satellite):
    case = changed(cyclofem.example(name), satellite__count=3)
    point = complex(*cyclofem.solve(case, "ideal", 50).satellites[satellite].pins.point[5])
    profile = cycloid_tooth(case, satellite, point).tooth[0]
    assert np.abs(profile[[0, -1]]) == pytest.approx(120 - case.side * 13)
    assert np.abs(profile - point).min() < 0.3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("relief", [{}, {"cantilever_length": 5, "crowning": "1 um", "crowning_shape": "logarithmic"}])
def test_symmetry(model, relief):
    even = across(model, **relief).load.line_load
    assert even == pytest.approx(even[::-1], abs=1e-6 * even.max())
    left, right = (across(model, misalignment=tilt, **relief).load.line_load for tilt in ("-1 arcmin", "1 arcmin"))
    assert left == pytest.approx(right[::-1], abs=1e-6 * left.max())
    assert right[100:].sum() > 1.5 * right[:100].sum()


@pytest.mark.parametrize("model", MODELS)
def test_freed_ends_and_crowns_shed_the_edge_load(model):
    plain, freed, crowned = (
        across(model, misalignment="1 arcmin", **keys) for keys in ({}, {"cantilever_length": 5}, {"crowning": "2 um"})
    )
    assert max(freed.load_factor, crowned.load_factor) < 0.92 * plain.load_factor
    assert across(model, crowning="2 um").load_factor > across(model).load_factor + 0.05
    z, load = freed.load.position[150:], freed.load.line_load[150:]
    assert freed.load.root_stress == pytest.approx(np.trapezoid(load * (z - 15), z) / freed.solver.pair.beam.modulus)
    assert plain.load.root_stress == 0


def test_the_solid_moves_as_its_flexibility_says():
    """Clapeyron: the displacements in the picture are those that the contact was solved with."""
    face = across("fem", khv(pins__material="rigid"), misalignment="1 arcmin", cantilever_length=5)
    solver, load = face.solver, face.load
    prism, (far, near) = solver.deformed(load)
    strip = solver._strip_for(1.8 * solver.pair.half_width)
    local = solver.pair.near_field(*[2 * strip * math.exp(0.5 + math.log(2) - 77 / 40)] * 2)(load.line_load)[0]
    for half, i, z in ((far, 200, 10), (near, 0, -10)):
        indentation = np.sum(half[prism.blocks[0][2][:, -1], :2] * prism.section.load) + local[i] * load.line_load[i]
        if load.line_load[i] > 0:
            assert indentation == pytest.approx(load.approach + load.misalignment * z, rel=0.01)
        else:
            assert indentation > load.approach + load.misalignment * z


def test_a_longer_pin_loads_the_edge_and_says_so():
    with pytest.warns(cyclofem.RangeWarning, match="singular"):
        load = across("fem", pin_length=30).load.line_load
    assert load[0] > 1.1 * load[100]
    assert across("fem", pin_length=30, crowning="3 um", crowning_shape="logarithmic").load_factor < 1.15


def test_a_rigid_tooth_gains_nothing_by_freed_ends():
    case = khv(satellite__material="rigid")
    plain, freed = (across("fem", case, misalignment="0.2 arcmin", cantilever_length=length) for length in (0, 5))
    assert freed.load.line_load == pytest.approx(plain.load.line_load)


@pytest.mark.parametrize("limit", [1000, 5])
def test_optimise_beats_a_grid_within_the_limit(limit):
    face = across("analytic", optimise=True, misalignment="1 arcmin", root_stress_limit=limit)
    tilt, designs = face.load.misalignment, face.designs
    lengths = [face.solver.solve(tilt, Relief(length)) for length in np.linspace(0, 9, 9)]
    crowns = [face.solver.solve(tilt, Relief(0, drop)) for drop in np.linspace(0, 0.01, 21)]
    assert designs["freed"].load_factor <= min(each.load_factor for each in lengths if each.root_stress <= limit)
    assert designs["crowned"].load_factor <= 1.001 * min(each.load_factor for each in crowns)
    assert designs["freed_and_crowned"].load_factor <= min(each.load_factor for each in designs.values())
    assert max(each.root_stress for each in designs.values()) <= limit


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"misalignment": 0.5}, "face.misalignment.*0.5 arcmin"),
        ({"cantilever_length": 10}, "face.cantilever_length: must be at most"),
        ({"crowning": 5}, "face.crowning.*5 um"),
        ({"pin_length": 19}, "face.pin_length"),
        ({"cantilever_length": 3, "slot_offset": 24}, "face.slot_offset.*holes"),
        ({"rim_depth": 200}, "face.rim_depth"),
    ],
)
def test_bad_keys(keys, message):
    with pytest.raises(cyclofem.InputError, match=message):
        across("analytic", **keys)


def test_the_printed_equations_warn_of_their_tension():
    with pytest.warns(cyclofem.RangeWarning, match="tension"):
        assert cyclofem.freed_involute(10, 2, 2).line_load.min() < 0
    load = cyclofem.freed_involute(10, 2, 2, "one-sided")
    assert load.line_load.min() == 0
    assert np.trapezoid(load.line_load, load.position) == pytest.approx(14)


@pytest.mark.slow
def test_face_command_and_the_section_in_the_report(command, drive_file, tmp_path):
    drive_file.write_text(drive_file.read_text() + '[face]\nmisalignment = "0.5 arcmin"\ncantilever_length = 5\n')
    status, result, _ = command("face", drive_file, "--quality", "draft", "--angle", 0, "-o", tmp_path / "f", "--json")
    assert status == 0
    assert result["force"] == pytest.approx(1946.5, rel=0.015)
    assert result["load_factor"] == pytest.approx(max(result["line_load"]) * result["position"][-1] / result["force"])
    assert result["files"] == ["face.csv", "face.json", "face.png", "tooth.png"]
    status, whole, _ = command(
        "run", drive_file, "--quality", "draft", "--angle", 0, "--steps", 9, "-o", tmp_path / "r", "--json"
    )
    assert whole["face"]["load_factor"] == pytest.approx(result["load_factor"], rel=0.01)
    section = (tmp_path / "r" / "report.html").read_text(encoding="utf-8").split('<h2 id="face">Across the face')[1]
    assert section.count("<img") == 2
