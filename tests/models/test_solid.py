"""The model `solid`, by statics, symmetry, energy and limiting cases. Its references are in validation/."""

import logging

import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

import cyclofem
from cyclofem.arrays import from_xy
from cyclofem.case.materials import STEEL
from cyclofem.fem.solid_disc import meshed
from cyclofem.geometry.tooth_sections import slot_of
from cyclofem.models import solid, solid_contact
from cyclofem.models.names import KINDS
from cyclofem.parsing import limits
from validation.random_reducers import reducer_with_face
from validation.solid_plane_limit import NO_CONTRACTION
from validation.solid_references import SOLIDS

pytestmark = pytest.mark.filterwarnings("ignore:.*beyond yield")

WIDTH = 12
TIPS = 116  # the diameter over the teeth: a_p + 2e − d_p
ARCMIN = np.radians(1 / 60)
RIGID_DISC = {"satellite.material": "rigid"}
HOUSING = {"housing": {"outer_diameter": 160, "width": 14, "bore_diameter": 123, "groove_clearance": "10 um"}}


@pytest.fixture(autouse=True)
def coarse_mesh(monkeypatch):
    """Statics and symmetry hold on any mesh."""
    monkeypatch.setitem(solid.FINENESS, "draft", solid.Fineness(coarseness=2.6, layers=1, slices=8))


def drive(changes=None, name="tilted"):
    return cyclofem.load_case(SOLIDS / f"khv120_{name}.toml", changes or {})


def solved(changes=None, name="tilted", model="solid"):
    return cyclofem.solve(drive(changes, name), model, 25, quality="draft")


def moments(solution, kind):
    """[satellite, contact]: force times height over the middle of the face, as x + iy."""
    edges = solution.table(kind, "slice_edges")
    size = np.sum(solution.table(kind, "line_load") * np.diff(edges**2) / 2, axis=-1)
    return size * from_xy(solution.table(kind, "direction"))


def test_with_no_tilt_the_load_is_symmetric_and_falls_towards_the_free_faces():
    solution = solved({"face": None})
    load = solution.table("pins", "line_load")[0, solution.where_max("pins", "force")[1]]
    assert load == pytest.approx(load[::-1], rel=1e-6)
    assert load[0] < load[len(load) // 2]  # plane stress is softer than plane strain
    assert solution.satellites[0].tilt < 1e-10


@pytest.mark.parametrize("name", ["tilted", "freed"])
def test_the_opposite_misalignment_gives_the_mirror_image(name):
    one, other = (solved({"face.misalignment": f"{sign} arcmin"}, name) for sign in (1, -1))
    for kind in KINDS:
        assert one.table(kind, "line_load") == pytest.approx(other.table(kind, "line_load")[..., ::-1], abs=1e-3)
    assert one.table("pins", "load_centre").min() >= 0  # a positive one presses the upper end
    assert (one.satellites[0].tilt_direction - other.satellites[0].tilt_direction) % 360 == pytest.approx(180, abs=1e-3)


def test_the_line_loads_add_up_to_the_forces_and_balance_each_disc_and_the_crank():
    solution = solved(name="overhung")
    for kind in KINDS:
        force = np.sum(solution.table(kind, "line_load") * np.diff(solution.table(kind, "slice_edges")), axis=-1)
        assert force == pytest.approx(solution.table(kind, "force"))
        peak = solution.table(kind, "line_load").max(axis=-1)
        assert solution.table(kind, "load_factor") * force / WIDTH == pytest.approx(peak)
    tilting = sum(moments(solution, kind).sum(axis=1) for kind in KINDS)
    assert np.abs(tilting).max() < 1e-3 * np.abs(moments(solution, "pins")).sum()
    # The lever rule about the lower support, at z = −60. The discs stand at z = ∓7, and the upper support at −22.
    on_discs = from_xy(np.array([each.bearing_forces[0] for each in solution.satellites]))
    about_lower = on_discs @ [53, 67] + moments(solution, "rollers").sum()
    # The forces on a disc are given in its own frame, which has turned by about as much as the ring.
    turned = solution.ring_rotation * np.abs(on_discs) @ [53, 67]
    assert np.abs(moments(solution, "rollers").sum()) > 3 * turned
    assert 38 * from_xy(solution.support_forces[0, 1]) == pytest.approx(about_lower, abs=turned)


@pytest.mark.parametrize(("name", "parts"), [("freed", {}), ("overhung", {}), ("tilted", HOUSING)])
def test_the_torque_does_the_work_that_is_stored_and_the_tangent_is_the_slope(name, parts):
    torque = drive(name=name).load.torque
    less, middle, more = (solved(parts | {"load.torque": torque * share}, name) for share in (0.99, 1, 1.01))
    turn = more.ring_rotation - less.ring_rotation
    assert more.stored_energy - less.stored_energy == pytest.approx(1e3 * torque * turn, rel=0.01)
    assert middle.torsional_stiffness == pytest.approx(0.02 * torque / turn * ARCMIN, rel=0.01)
    assert sum(middle.compliance_shares.values()) == pytest.approx(1)


@pytest.mark.parametrize(
    "changes",
    [
        {"friction.coefficient": 0.1},
        {"bearing": {"outer_diameter": 36, "stiffness": 5e5, "clearance": "10 um"}, "load.speed": 3000},
        HOUSING,
        {"pins.supports": [-9, 9], "satellite.equidistant_modification": "20 um"},
    ],
    ids=["friction", "spring and speed", "housing", "beams and clearance"],
)
@pytest.mark.filterwarnings("ignore:.*has no density")
def test_with_no_lateral_contraction_each_part_acts_as_in_the_plane(changes):
    """A check of consistency. The tolerance is that of the reduced model."""
    case = NO_CONTRACTION | {"face": None} | changes
    ours, plane = solved(case), solved(case, model="reduced")
    for kind in ("pins", "output_pins"):
        force = plane.table(kind, "force")
        assert ours.table(kind, "force") == pytest.approx(force, abs=0.02 * force.max())
    assert ours.ring_rotation == pytest.approx(plane.ring_rotation, rel=0.02)
    if plane.friction:
        assert ours.friction.loss_torque == pytest.approx(plane.friction.loss_torque, rel=0.02)


def test_a_pin_in_a_groove_spreads_a_tilted_load_as_springs_in_series_do():
    """With a small tilt θ on a rigid disc that is held upright, the slope of the line load is θ over the compliance."""
    tight = {"housing": HOUSING["housing"] | {"groove_clearance": 0}}
    pins = (
        solved(RIGID_DISC | tight | {"face": {"misalignment": "0.1 arcmin", "axial_clearance": 0}}).satellites[0].pins
    )
    k = np.argmax(pins.force)
    z = (pins.slice_edges[k, 1:] + pins.slice_edges[k, :-1]) / 2
    steel = (1 - 0.3**2) / (206000 * np.pi)
    at_tooth = steel * (2 * np.log(4 * 5 / pins.half_width[k]) - 2)  # the tangent of the half-cylinder
    in_groove = (steel + (1 - 0.3**2) / (STEEL.youngs_modulus * np.pi)) * (2 * np.log(4) - 1)
    assert np.polyfit(z, pins.line_load[k], 1)[0] == pytest.approx(0.1 * ARCMIN / (at_tooth + in_groove), rel=0.01)


def test_an_axial_clearance_bounds_the_tilt_of_a_rigid_disc():
    free = solved(RIGID_DISC).satellites[0].tilt
    for clearance, expected in ((0, 0), (free * TIPS / 3, free / 3), (3 * free * TIPS, free)):
        tilt = solved(RIGID_DISC | {"face.axial_clearance": clearance}).satellites[0].tilt
        assert tilt == pytest.approx(expected, abs=2e-3 * free)


def test_an_elastic_disc_between_tight_walls_tilts_only_as_it_bends():
    free, held = (solved(changes).satellites[0] for changes in ({}, {"face.axial_clearance": 0}))
    assert 0 < held.tilt < free.tilt / 5


def test_a_crown_opens_the_gap_by_its_drop():
    """On a rigid disc that cannot tilt, each slice of a pin is a spring of its own, with a known law."""
    crown = {"crowning": "2 um", "straight_length": 7}
    case = RIGID_DISC | {"face": {"axial_clearance": 0, **crown}}
    pins = solved(case).satellites[0].pins
    k = np.argmax(pins.force)
    z = (pins.slice_edges[k, 1:] + pins.slice_edges[k, :-1]) / 2
    compliance = (1 - 0.3**2) / 206000
    half_width = np.sqrt(4 * pins.line_load[k] * compliance / (np.pi * pins.curvature[k]))
    indentation = pins.line_load[k] * compliance / np.pi * (2 * np.log(4 * 5 / half_width) - 1)
    drop = 2e-3 * (np.maximum(np.abs(z) - 3.5, 0) / 2.5) ** 2
    assert np.ptp(indentation + drop) < 1e-3 * drop.max()


@pytest.mark.parametrize("shape", ["circular", "logarithmic"])
def test_with_one_disc_a_crown_on_the_pins_is_a_crown_on_the_teeth(shape):
    crown = {"crowning": "4 um", "crowning_shape": shape}
    on_teeth, on_pins = (solved({"face": face}).table("pins", "line_load") for face in (crown, {"pins": crown}))
    assert on_teeth == pytest.approx(on_pins, abs=1e-4)


def test_a_pin_is_crowned_over_the_whole_stack_and_a_roller_over_its_own_length():
    crown = {"crowning": "4 um"}
    plain = {"crankshaft": None, "output_pins.supports": []} | RIGID_DISC
    walls = {"axial_clearance": 0}
    solution = solved(plain | {"face": {"pins": crown, "rollers": crown, **walls}}, "overhung")
    centre = solution.table("pins", "load_centre")
    assert centre[0].min() >= 0 > centre[1].min()
    assert centre[1].max() <= 0 < centre[0].max()
    assert np.abs(solution.table("rollers", "load_centre")).max() < 1e-3


def test_short_rollers_load_only_their_own_length():
    rollers = solved({"bearing.roller_length": 8, "face": None}).satellites[0].rollers
    k = np.argmax(rollers.force)
    assert rollers.slice_edges[k, [0, -1]] == pytest.approx([-4, 4])
    compliance = 2 * (1 - 0.3**2) / 206000
    hertz = np.sqrt(rollers.line_load[k].max() * (1 / 2.5 - 1 / 18) / (np.pi * compliance))
    assert rollers.peak_pressure[k] == pytest.approx(hertz, rel=1e-3)
    assert rollers.line_load[k, 0] > rollers.line_load[k, 3]  # the disc goes on beyond the roller's end


def test_freed_ends_make_the_drive_softer_and_take_less_load():
    plain, freed = (solved({"face.misalignment": 0}, name) for name in ("tilted", "freed"))
    assert freed.ring_rotation > 1.01 * plain.ring_rotation
    k = plain.where_max("pins", "force")[1]
    assert freed.table("pins", "line_load")[0, k, 0] < plain.table("pins", "line_load")[0, k, 0]
    assert freed.table("pins", "line_load")[0, k, 3] > plain.table("pins", "line_load")[0, k, 3]


@pytest.mark.parametrize("example", ["khv240", "hypo240"])
def test_the_slot_takes_its_volume_and_each_tooth_end_is_parted_from_its_neighbours(example):
    case = cyclofem.load_case(cyclofem.example(example), {"face.cantilever_length": 3})
    plan = solid.solid_plans(case, solid.FINENESS["draft"])[0]
    mesh = meshed(plan)[1]
    points = mesh.plane.points[mesh.plane.triangles]
    chord = (np.conj(points[:, 1] - points[:, 0]) * (points[:, 2] - points[:, 0])).imag / 2
    sides = np.roll(points[:, :3], -1, axis=1) - points[:, :3]
    area = chord + 2 / 3 * (np.conj(points[:, 3:] - points[:, :3]) * sides).imag.sum(axis=1)
    slot = slot_of(case)
    middle = plan.disc.profile.valley_radius - case.side * (slot.offset + slot.width / 2)
    missing = np.diff(mesh.planes) @ ~mesh.filled @ area
    assert missing == pytest.approx(3 * 2 * np.pi * middle * slot.width, rel=1e-3)
    assert area.sum() == pytest.approx(plan.disc.area, rel=1e-3)
    top = mesh.plane.triangles[mesh.filled[-1]]
    graph = coo_array((np.ones(top.size), (np.repeat(top[:, 0], 6), top.ravel())), shape=(top.max() + 1,) * 2)
    assert len(set(csgraph.connected_components(graph, directed=False)[1][top[:, 0]])) == case.teeth + 1


def test_leaving_out_the_open_contacts_changes_nothing(monkeypatch):
    everything = solved(name="overhung")
    monkeypatch.setattr(solid_contact, "_FEW_SLICES", 0)
    monkeypatch.setattr(solid_contact, "_NEAR", 0.01)
    for kind in KINDS:
        assert solved(name="overhung").table(kind, "line_load") == pytest.approx(
            everything.table(kind, "line_load"), abs=0.01
        )


def test_an_idle_satellite_carries_nothing():
    changes = {"crankshaft": None, "errors.crank_phase": [0, 0.4], "load.torque": 5}
    changes |= {"satellite.equidistant_modification": "50 um", "output_pins.clearance": "100 um"}
    torques = sorted(each.torque for each in solved(changes, "overhung").satellites)
    assert torques == pytest.approx([0, 5], abs=1e-3)


@pytest.mark.parametrize("seed", [2, 7, 15])
@pytest.mark.filterwarnings("ignore")
def test_random_drives_converge_and_balance(seed):
    case, angle = reducer_with_face(seed)
    solution = cyclofem.solve(case, "solid", angle, quality="draft")
    assert solution.moment_residual < 1e-5 * 1e3 * abs(case.ring_torque)
    assert solution.max_penetration < 1e-7


@pytest.mark.parametrize(
    ("limit", "what"), [("SLICES", "slices"), ("SOLID_MEGABYTES", "MB for"), ("SOLID_PRISMS", "prisms")]
)
def test_work_past_a_limit_is_refused_before_it_starts(monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 1)
    monkeypatch.setattr(solid, "solid_disc", None)
    with pytest.raises(cyclofem.InputError, match=f"quality: this takes .* {what}.*[Cc]hoose a lower quality"):
        solved({"name": limit})


def test_the_disc_is_condensed_once_and_says_so(caplog):
    wider = {"satellite.width": 12.5}
    with caplog.at_level(logging.INFO, "cyclofem"):
        solved(wider)
        told = len([each for each in caplog.messages if "condensing" in each])
        solved(wider | {"load.torque": 100, "face.crowning": "3 um", "errors.pin_radial": ["2 um"] + [0] * 13})
    assert told == len([each for each in caplog.messages if "condensing" in each]) == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"face.rollers.crowning": 5}, 'face.rollers.crowning: 5 mm is too large.*microns are written "5 um"'),
        ({"face.straight_length": 12}, "face.straight_length: must be under the length that is crowned, 12 mm"),
        ({"face.rollers": {}, "bearing": {"outer_diameter": 36, "stiffness": 5e5}}, "face.rollers: .* no rollers"),
        ({"face.cantilever_length": 3, "face.slot_width": 9}, "face.slot_offset, face.slot_width: together"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(cyclofem.InputError, match=message):
        solved(changes)


def test_it_warns_where_the_misalignment_clamps_the_disc_and_the_advice_frees_it():
    light = {"load.torque": 2, "face.misalignment": "-2 arcmin"}
    with pytest.warns(cyclofem.RangeWarning, match="closes one edge of every ring pin by 3.49 µm"):  # θ·b/2
        clamped = solved(light)
    freed = solved(light | {"satellite.equidistant_modification": "3.5 um"})
    assert (clamped.table("pins", "force") > 0).all()
    assert freed.table("pins", "force").sum() < clamped.table("pins", "force").sum() / 2
    assert not any("preload" in each for each in (*freed.warnings, *solved().warnings))


def test_it_warns_of_what_it_leaves_out():
    with pytest.warns(cyclofem.RangeWarning, match="face.pin_length: this model does not include"):
        solved({"face.pin_length": 16})
