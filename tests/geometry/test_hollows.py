"""Valleys and hollows that are tighter than a pin, and the two modifications that can make them."""

import json
import re
import tomllib

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.sweep.torsion import backlash_at
from cyclofem.geometry.assembly import assemble
from cyclofem.geometry.profile import profile_curve
from tests.drives import LAYOUTS, changed, layout
from tests.field import ARCMIN, assert_alike, drive, free_turn, keys, root_relief, said, teeth, turn
from tests.profiles import Wheel, write_points
from validation.drives import soft_tight_drive

ANGLES = np.array([0, 5, 11, 17, 21.0])


@pytest.fixture
def relieved(tmp_path):
    return write_points(tmp_path / "relief.csv", teeth(turn(1800), root_relief(turn(1800))))


def groove(t):
    """0.1 mm deep and 2 mm wide, in the bottom of each valley."""
    from_valley = np.abs(teeth(t) - 35 * np.exp(2j * np.pi * np.round(15 * t / (2 * np.pi)) / 15))
    return 0.1 * np.maximum(1 - from_valley**2, 0) ** 2


def test_root_relief_needs_no_smoothing_and_has_the_backlash_of_its_geometry(relieved):
    case = drive(satellite__profile=relieved)
    assert not said(case)
    expected = [free_turn(root_relief, angle) for angle in ANGLES]
    assert backlash_at(case, ANGLES) == pytest.approx(expected, rel=2e-3)
    assert [min(expected) / ARCMIN, max(expected) / ARCMIN] == pytest.approx([23.14, 23.27], rel=2e-3)


def test_gaps_are_those_of_the_true_closest_point(relieved):
    assembly, random = assemble(drive(satellite__profile=relieved), 1), np.random.default_rng(0)
    contacts, dense = assembly.contacts, teeth(turn(200_000), root_relief(turn(200_000)))
    for _ in range(10):
        centres = contacts.connections.centre + random.uniform(-0.06, 0.06, (len(contacts.t), 2)) @ [1, 1j]
        expected = np.abs(centres[:16, None] - dense).min(axis=1) - 3
        assert contacts.geometry_at(centres, contacts.t).gap[:16] == pytest.approx(expected, abs=3e-4)


def test_smoothing_that_removes_form_warns_and_its_advice_works(relieved, tmp_path):
    case = drive(satellite__profile={"file": relieved, "smoothing": 8})
    added, removed = map(
        float, re.search(r"only the noise. It adds up to ([\d.]+) .* up to ([\d.]+)", said(case)).groups()
    )
    t = turn(1800)
    height = np.abs(profile_curve(case).point(t) - teeth(t, pin=0)) - 3 - root_relief(t)
    assert (added, removed) == pytest.approx((-1e3 * height.min(), 1e3 * height.max()), rel=0.02)
    assert not said(changed(case, satellite__profile__smoothing=None))
    noisy = teeth(t, 0.02 + np.random.default_rng(0).normal(0, 0.002, 1800))
    assert not said(drive(satellite__profile={"file": write_points(tmp_path / "scan.csv", noisy), "smoothing": 8}))


def test_a_pin_in_a_groove_rests_on_both_edges(tmp_path):
    """`resolved` knows nothing of bridging: it keeps its nodes out of the pin, wherever they are."""
    file = write_points(tmp_path / "groove.csv", teeth(turn(6000), groove(turn(6000))))
    larger = [0.1] + [0] * 15
    case = drive(
        satellite__profile=file,
        errors__pin_diameter=larger,
        analysis__interference="preload",
        satellite__material="pom",
        load__torque=2,
    )
    with pytest.warns(cyclofem.RangeWarning) as caught:
        reduced, resolved = (cyclofem.solve(case, model) for model in ("reduced", "resolved"))
    assert any("both edges of a hollow" in str(each.message) for each in caught)
    profile = next(each for each in resolved.satellites[0].pressure_profiles if (each.kind, each.index) == ("pins", 0))
    assert np.interp(0, profile.position, profile.pressure) == 0
    assert profile.pressure[profile.position < 0].max() > 0 < profile.pressure[profile.position > 0].max()
    ours, theirs = (each.satellites[0].pins for each in (reduced, resolved))
    assert ours.direction[0] == pytest.approx(theirs.direction[0], abs=0.05)
    assert ours.force[0] == pytest.approx(theirs.force[0], rel=0.25)


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
def test_pins_that_are_pressed_through_grooves_and_their_ripples_converge_at_every_angle(tmp_path):
    file = write_points(tmp_path / "groove.csv", teeth(turn(6000), groove(turn(6000))))
    case = drive(satellite__profile=file, errors__pin_diameter=[0.02] * 16, analysis__interference="preload")
    sweep = cyclofem.sweep(case, steps=180, quality="draft", torsion=False)
    assert any("both edges" in line for line in sweep.warnings)
    assert max(each.force_residual for each in sweep.solutions) < 1e-5 * sweep.max_pin_force


def test_a_typed_valley_may_be_tighter_than_a_pin_that_does_not_reach_it():
    """At λ = 0.92 the path's valley has a radius of 15 µm, so an equidistant of −50 µm makes a hollow."""
    tight = {"drive__eccentricity": 2.3, "satellite__equidistant_modification": -0.05}
    case = drive(**tight, satellite__shift_modification=0.15)
    reduced, resolved = (cyclofem.solve(case, model, 3).table("pins", "force") for model in ("reduced", "resolved"))
    assert reduced == pytest.approx(resolved, abs=0.01 * resolved.max())
    assert "would wedge" in cyclofem.check(keys(**tight, analysis__interference="preload")).errors[-1]


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
def test_a_soft_disc_that_is_slightly_oversize_solves_near_the_nominal_drive():
    soft = {"youngs_modulus": 2100, "poisson_ratio": 0.38}
    nominal = drive(
        drive__eccentricity=2.3,
        pins={"count": 20, "circle_diameter": 100, "diameter": 7, "material": soft},
        satellite={"count": 2, "width": 7, "material": soft},
        output_pins__circle_diameter=60,
        bearing__outer_diameter=25,
        load__torque=50,
    )
    tight = changed(nominal, satellite__equidistant_modification=-0.018, analysis__interference="preload")
    pressure = cyclofem.sweep(tight, torsion=False).max_pin_pressure
    assert pressure == pytest.approx(cyclofem.sweep(nominal, steps=47, torsion=False).max_pin_pressure, rel=0.1)
    assert pressure == pytest.approx(70, rel=0.1)


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize("seed", range(8))
def test_soft_discs_under_preload_converge_or_name_the_cause(seed):
    try:
        sweep = cyclofem.sweep(soft_tight_drive(seed), steps=11, quality="draft", torsion=False)
    except cyclofem.CyclofemError as error:
        assert "wedge" in str(error)
    else:
        assert all(each.force_residual < 1e-5 * each.max_pin_force for each in sweep.solutions)


@pytest.mark.parametrize(("scheme", "trochoid"), LAYOUTS)
def test_the_rotation_angle_gives_twice_itself_as_backlash_and_adds_to_the_pair(scheme, trochoid):
    turned = layout(scheme, trochoid, load__on="carrier", satellite__rotation_modification="1 arcmin")
    assert backlash_at(turned, ANGLES) == pytest.approx(2 * ARCMIN, rel=0.01)
    pair = {"satellite__equidistant_modification": 0.02, "satellite__shift_modification": -0.01}
    alone = changed(turned, satellite__rotation_modification=0, **pair)
    assert backlash_at(changed(turned, **pair), ANGLES) == pytest.approx(
        backlash_at(alone, ANGLES) + 2 * ARCMIN, rel=0.01
    )


def test_the_flanks_of_a_rotation_angle_are_the_nominal_ones_turned():
    profile, flank = profile_curve(drive(satellite__rotation_modification=0.02)), np.radians(np.linspace(10, 160)) / 15
    for sense in (1, -1):
        assert (
            Wheel(16, 80, 6, 2).distance(profile.point(sense * flank) * np.exp(-1j * sense * np.radians(0.02))) < 1e-4
        )


def test_a_table_of_relief_is_the_profile_that_a_script_would_compute(tmp_path):
    def relief(t):
        return 0.03 + 0.02 * np.cos(15 * t) ** 2 + 0.01 * np.cos(15 * t)

    rows = [(phase, relief(np.radians(phase) / 15)) for phase in range(0, 181, 3)]
    typed = drive(satellite__relief=rows)
    assert_alike(
        typed, drive(satellite__profile=write_points(tmp_path / "a.csv", teeth(turn(3000), relief(turn(3000))))), 0.01
    )
    assert backlash_at(typed, ANGLES) == pytest.approx([free_turn(relief, angle) for angle in ANGLES], rel=3e-3)


@pytest.mark.parametrize("trochoid", ["epi", "hypo"])
def test_a_table_runs_from_valley_to_tip_and_adds_to_the_equidistant(trochoid):
    case = layout("2kv", trochoid, satellite__relief=[["0°", "50 um"], ["3.1416 rad", 0]])
    radius, valley = np.abs(profile_curve(case).point(turn(20_000))), 120 - case.side * 13
    assert sorted([radius.min(), radius.max()]) == pytest.approx(
        sorted([valley - case.side * 0.05, valley + case.side * 7]), abs=1e-4
    )
    both = changed(case, satellite__relief=[[0, 0.01], [180, 0.01]], satellite__equidistant_modification=0.01)
    assert_alike(both, changed(case, satellite__relief=[], satellite__equidistant_modification=0.02), 1e-3, "rigid")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"satellite__relief": [[0, 0.01], [1, 0]]}, "satellite.relief: the positions must rise from 0"),
        ({"satellite__relief": [0.01, 0.02]}, "satellite.relief: must be a list of pairs"),
        ({"satellite__relief": [[0, 20], [180, 5]]}, 'satellite.relief: 20 mm is over .* "20 um"'),
        ({"satellite__relief": [[0, -0.01], [180, 0]]}, "satellite.relief: the profile interferes"),
        ({"satellite__rotation_modification": 2}, 'satellite.rotation_modification: .* "2 arcmin"'),
    ],
)
def test_a_faulty_modification_is_named(changes, message):
    with pytest.raises(cyclofem.InputError, match=message):
        drive(**changes)


@pytest.mark.slow
def test_modify_searches_the_rotation_and_the_table_and_its_lines_give_its_result(command, tmp_path):
    file = tmp_path / "drive.toml"
    file.write_text(
        "format = 1\n"
        + "".join(
            f"{name} = {{{', '.join(f'{k} = {v!r}' for k, v in table.items())}}}\n"
            for name, table in keys().items()
            if name != "format"
        )
    )
    words = "modify", file, "--backlash", 3, "--model", "rigid", "--steps", 29
    pair = command(*words, "--json")[1]["best"]
    out = command(*words, "--search", "rotation,relief", "-o", tmp_path / "out")[1]
    record = json.loads((tmp_path / "out" / "modify.json").read_text())
    assert any(each["rotation_modification"] for each in record["candidates"])
    assert any(each["relief"] for each in record["candidates"])
    assert record["best"]["max_pin_pressure"] < pair["max_pin_pressure"]
    lines = tomllib.loads(out[out.index("equidistant_modification") :])
    sweep = cyclofem.sweep(drive(satellite={"width": 8, **lines}), "rigid", 29)
    assert sweep.max_pin_pressure == pytest.approx(record["best"]["max_pin_pressure"], rel=1e-4)
    assert sweep.torsion.backlash.mean() == pytest.approx(3 * ARCMIN, rel=2e-3)


def test_modify_keeps_what_it_does_not_search():
    case = drive(satellite__rotation_modification="1 arcmin")
    assert cyclofem.modify(case, 3, "rigid", 29).best.rotation_modification == pytest.approx(ARCMIN)
    with pytest.raises(cyclofem.InputError, match=r"must be over 1\.99 arcmin"):
        cyclofem.modify(case, 1, "rigid", 29)
