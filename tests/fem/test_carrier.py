"""The solid carrier: its shape, its flexibility and its faults. CalculiX checks it in validation/solid_carrier.py."""

import re
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp

import cyclofem
from cyclofem.case.openings import Opening
from cyclofem.case.schema import Case
from cyclofem.errors import InputError
from cyclofem.fem import carrier
from cyclofem.fem.carrier import carrier_flexibility, seat_flexibility
from cyclofem.fem.carrier_mesh import mesh_carrier
from cyclofem.fem.curved_basis import curved_basis
from cyclofem.fem.cyclic import joined_sectors
from cyclofem.fem.layered import LayeredSolid
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline
from cyclofem.geometry.boundary import dense_points
from cyclofem.geometry.carrier import carrier_shape, posts_in
from cyclofem.geometry.checks.findings import geometry_problems
from cyclofem.geometry.checks.rules import faults
from cyclofem.geometry.contour import Contour
from cyclofem.geometry.openings import opening_boundaries
from cyclofem.parsing import limits
from validation import solid_carrier, solid_crank


def unchecked(**changes):
    """The reference drive, before the checks of its geometry; a double underscore stands for the dot in a key."""
    tables = cyclofem.load_case(solid_carrier.DRIVE).model_dump(exclude_none=True)
    for key, value in changes.items():
        table, name = key.split("__")
        (tables["satellite"]["openings"][0] if table == "opening" else tables[table])[name] = value
    return Case.model_validate(tables)


def solved(shape, coarseness=2.0, use_symmetry=True):
    return seat_flexibility(shape, mesh_carrier(shape, coarseness, use_symmetry), 0.3)


@pytest.mark.parametrize(
    ("inner", "span", "corner"), [(46, 52, 6), (46, 52, 2), (46, 52, 0), (6, 25, 0), (46, 200, 5), (46, 350, 0)]
)
def test_a_post_keeps_the_inset_from_its_opening_all_around(inner, span, corner):
    sizes = {"inner_diameter": inner, "outer_diameter": 124, "span": span, "corner_radius": corner}
    table = Opening(shape="sector", count=1, phase=70, **sizes)
    (opening,), (post,) = opening_boundaries(table), posts_in(table, 2.0)
    assert opening.depth(dense_points(post)) == pytest.approx(-2, abs=1e-9)


def test_the_plates_take_the_bore_of_a_drawn_satellite(tmp_path):
    cyclofem.write_profile(unchecked(), tmp_path / "disc.dxf")
    changes = {"satellite.bore_diameter": None, "satellite.profile": {"file": str(tmp_path / "disc.dxf")}}
    drawn = cyclofem.load_case(solid_carrier.DRIVE, changes)
    assert carrier_shape(drawn).bore.radius == pytest.approx(15)


def rod(planes, poisson_ratio):
    """A round rod of radius 1, the shares of its nodes in the section's area, and its mesh."""
    mesh = triangulate(Outline({"rim": np.exp(1j * np.pi * np.arange(32) / 16)}, "rim", 0.5, 0.3))
    basis = curved_basis(mesh.points, mesh.triangles)
    areas = np.array([(shape[0] * basis.dx).sum(axis=1) for shape in basis.basis]).T
    shares = np.bincount(mesh.triangles.ravel(), areas.ravel()) / areas.sum()
    filled = np.ones((len(planes) - 1, len(mesh.triangles)), bool)
    return LayeredSolid(mesh.points, mesh.triangles, planes, filled, poisson_ratio), shares, mesh


def test_a_rod_stretches_twists_and_bends_as_in_the_textbook():
    length, layers = 12, np.ones(12, bool)
    solid, shares, mesh = rod(length * np.linspace(0, 1, 13) ** 1.3, 0.0)
    nodal = solid.nodal_loads(np.arange(len(shares)), layers, 1).tocsc()
    pull = nodal[:, 71::72] @ shares[:, None]  # z of the last of the 24 free nodes above each point
    bend, twist = (solid.spread_load(force, layers) for force in (shares + 0j, 2j * mesh.points * shares))
    found = solid.flexibility(sp.hstack([sp.coo_array(pull), bend, twist]))
    # E = 1 and G = 1/2. The force and the torque are spread evenly over the length.
    bending = length**3 / (20 * np.pi / 4) + length / (3 * 6 / 7 * np.pi / 2)
    assert np.diag(found) == pytest.approx([length / np.pi, bending, length / (3 * np.pi / 4)], rel=3e-3)


def test_slender_posts_sway_as_beams_between_stiff_plates():
    """F = L³·(1/(12·ΣI) + 1/(4·I_all)). The roots of the posts add to L, which the slope of ∛F leaves out."""
    radius, centres = 4, 45 * np.exp(1j * np.pi * np.array([1, 3, 5]) / 3)
    posts = tuple(Contour((centre * (1 + radius / 45), centre * (1 - radius / 45)), (1, 1)) for centre in centres)
    shape = replace(carrier_shape(unchecked()), posts=posts, thickness=30)
    push = np.tile([0, 0, 1 / 3, 0], 3)
    short, long = (np.cbrt(push @ solved(replace(shape, spacing=length), 1.5) @ push) for length in (150, 300))
    own = 3 * np.pi * radius**4 / 4
    together = own + np.pi * radius**2 * np.sum(centres.real**2)
    assert ((long - short) / 150) ** 3 == pytest.approx(1 / (12 * own) + 1 / (4 * together), rel=0.02)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_joined_sectors_are_the_assembled_ring(count):
    random = np.random.default_rng(count)
    root = random.normal(size=(9, 9))
    stiffness = root @ root.T + np.eye(9)  # three dofs on each cut, then three inside
    halves = random.normal(size=(2, 9, 2))
    patterns = np.hstack([halves[0], np.eye(9)[:, :3], halves[1], np.eye(9)[:, 3:6]])
    ring, loads = np.zeros((6 * count, 6 * count)), np.zeros((6 * count, count, 2))
    for s in range(count):
        dofs = (6 * s + np.array([0, 1, 2, 6, 7, 8, 3, 4, 5])) % (6 * count)
        ring[np.ix_(dofs, dofs)] += stiffness
        loads[dofs, s] += halves[0]
        loads[dofs, (s + 1) % count] += halves[1]
    loads = loads.reshape(6 * count, -1)
    found = joined_sectors(patterns.T @ np.linalg.solve(stiffness, patterns), count, 2)
    assert found == pytest.approx(loads.T @ np.linalg.solve(ring, loads), abs=1e-8)


@pytest.mark.parametrize("bore", [30, None])
def test_one_sector_gives_what_the_whole_carrier_does(bore):
    # The posts stand nearer to one seat, so that no mirror symmetry hides a wrong sign.
    shape = carrier_shape(unchecked(satellite__bore_diameter=bore, opening__span=36, opening__phase=52))
    assert mesh_carrier(shape, 2).sectors == 3
    whole = solved(shape, use_symmetry=False)
    assert solved(shape) == pytest.approx(whole, abs=5e-3 * whole.max())


@pytest.mark.parametrize("changes", [{"opening__count": 1}, {"opening__inner_diameter": 121, "opening__phase": 0}])
def test_posts_that_do_not_repeat_or_that_lie_on_a_cut_get_the_whole_plate(changes):
    shape = carrier_shape(unchecked(opening__outer_diameter=139, opening__corner_radius=0, **changes))
    assert mesh_carrier(shape, 2).sectors == 1


def test_the_matrix_has_the_symmetries_of_the_carrier():
    found = carrier_flexibility(unchecked())
    assert np.array_equal(found, found.T)
    assert np.linalg.eigvalsh(found).min() > 0
    cosine, sine = -0.5, np.sqrt(0.75)
    turn = np.kron(np.roll(np.eye(3), 1, axis=0), np.kron(np.eye(2), [[cosine, -sine], [sine, cosine]]))
    assert turn @ found @ turn.T == pytest.approx(found, abs=1e-9 * found.max())
    mirror = np.kron(np.eye(3)[[0, 2, 1]], np.diag([1, -1, 1, -1]))
    assert mirror @ found @ mirror == pytest.approx(found, abs=1e-3 * found.max())
    assert found[2, 2] > 5 * found[0, 0]  # the lower plate is the held one


def test_modulus_and_load_need_no_new_mesh(monkeypatch):
    steel = carrier_flexibility(unchecked())
    monkeypatch.setattr(carrier, "mesh_carrier", None)
    carrier_flexibility(unchecked())[:] = 0  # a caller cannot spoil the cache
    softer = unchecked(carrier__material={"youngs_modulus": 51_500, "poisson_ratio": 0.3}, load__torque=5)
    assert carrier_flexibility(softer, "rough") == pytest.approx(4 * steel, rel=1e-12, abs=0)
    assert np.array_equal(carrier_flexibility(unchecked(carrier__material="rigid")), np.zeros((12, 12)))


def test_a_finer_mesh_is_softer_by_under_one_per_cent():
    normal, fine = (carrier_flexibility(unchecked(), quality) for quality in ("normal", "fine"))
    assert np.all(np.diag(normal) < np.diag(fine))
    assert np.all(np.diag(normal) > 0.99 * np.diag(fine))
    with pytest.raises(InputError, match="quality: there is no 'best'"):
        carrier_flexibility(unchecked(), "best")


def test_a_mesh_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "CARRIER_CELLS", 1000)
    with pytest.raises(InputError, match=r"carrier: this takes .* or give carrier.torsional_stiffness"):
        mesh_carrier(carrier_shape(unchecked()), 1)


def random_carrier(random):
    """A drive with 2 to 6 cranks and one or two tables of sectors. It may have faults."""
    uniform, count = random.uniform, int(random.integers(2, 7))
    hole = min(uniform(18, 36), 84 * np.sin(np.pi / count) * uniform(0.4, 0.7))
    room = 360 / count - 2 * np.degrees(np.arcsin(hole / 84))
    bands = [(uniform(10, 70), uniform(105, 138))] if random.random() < 0.6 else [(uniform(20, 50), 84), (90, 135)]
    openings = [
        {"shape": "sector", "count": count if random.random() < 0.8 else 1, "phase": 180 / count + uniform(-3, 3)}
        | {"inner_diameter": inner, "outer_diameter": outer, "span": room * uniform(0.3, 0.95)}
        | {"corner_radius": random.choice([0, uniform(0, 8)])}
        for inner, outer in bands
    ]
    thickness = uniform(7, 25)
    return unchecked(
        cranks__count=count,
        bearing__outer_diameter=hole,
        bearing__rollers=6,
        bearing__roller_diameter=hole / 8,
        satellite__openings=openings,
        satellite__bore_diameter=uniform(5, 40) if random.random() < 0.5 else None,
        carrier__diameter=uniform(115, 160),
        carrier__seat_diameter=hole * uniform(0.6, 1.25),
        carrier__plate_thickness=thickness,
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_random_carrier_is_meshed_whole_and_solved(seed):
    random = np.random.default_rng(seed)
    while faults(case := random_carrier(random)):
        pass
    shape = carrier_shape(case)
    mesh = mesh_carrier(shape, 1)
    areas = mesh.sectors * curved_basis(mesh.plate.points, mesh.plate.triangles).dx.sum(axis=1)
    holes = case.crank_count * case.carrier.seat_diameter**2 + (case.satellite.bore_diameter or 0) ** 2
    assert areas.sum() == pytest.approx(np.pi / 4 * (case.carrier.diameter**2 - holes), rel=1e-3)
    assert areas[mesh.in_post].sum() == pytest.approx(sum(post.enclosed_area for post in shape.posts), rel=2e-3)
    assert np.linalg.eigvalsh(solved(shape, 2.5)).min() > 0


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"carrier__diameter": 119.05}, "carrier.diameter", "seats reach out to a diameter of 119 mm"),
        ({"carrier__diameter": 119.8}, "carrier.diameter", "posts reach out to a diameter of 120 mm"),
        ({"carrier__seat_diameter": 52}, "carrier.seat_diameter", "seats cut the posts"),
        ({"carrier__seat_diameter": 55}, "carrier.seat_diameter", "cut the satellite's bore of 30 mm"),
        ({"carrier__seat_diameter": 73}, "carrier.seat_diameter", "cut each other, as their centres are 72.75 mm"),
        ({"carrier__post_clearance": 18}, "carrier.post_clearance", "no room for a post, which keeps 19.5 mm"),
        ({"carrier__plate_spacing": 23}, "carrier.plate_spacing", "no room for 24 mm of satellites"),
        ({"carrier__plate_thickness": 3}, "crankshaft.supports", "reach from ±13 to ±16 mm"),
        ({"carrier__plate_spacing": 34}, "crankshaft.supports", "one in each plate"),
        ({"carrier__diameter": 14000}, "carrier.diameter", "out of all proportion"),
    ],
)
def test_a_fault_names_its_key_and_cause_and_a_value_that_works(changes, key, cause):
    (line,) = [line for line in geometry_problems(unchecked(**changes), whole=True) if cause in line]
    assert line.startswith(key)
    remedies = re.findall(r"carrier\.(\w+) = ([\d.]+)", line.partition("The nearest value that works")[2])
    assert remedies
    for name, value in remedies:
        assert not faults(unchecked(**changes | {f"carrier__{name}": float(value)}))


def test_supports_on_one_side_are_refused_with_the_middles_of_the_plates():
    with pytest.raises(InputError, match=r"crankshaft.supports.*middles are at \[-19, 19\]"):
        cyclofem.load_case(solid_carrier.DRIVE, {"crankshaft.supports": [14, 24]})


@pytest.mark.parametrize("comparison", [solid_carrier, solid_crank])
def test_without_ccx_every_row_is_skipped(comparison, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert {row.verdict for row in comparison.checks()} == {"skipped"}
