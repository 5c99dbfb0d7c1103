"""The freed tooth ends as springs in the plane models."""

import numpy as np
import pytest

import cyclofem
from cyclofem.analyses.face.tooth_pair import Relief
from cyclofem.geometry.assembly import assemble
from cyclofem.models.batch_solvers import advanced
from cyclofem.models.freed_ends import plane_compliances
from cyclofem.models.omissions import without_omissions
from cyclofem.models.registry import make_model
from tests.drives import changed
from validation.end_springs import drive

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.RangeWarning")

IGNORED = drive("khv120_freed", 5.4)
SPRUNG = changed(IGNORED, face__in_plane_models=True)
PINS = 14


def solve(case, model):
    return cyclofem.solve(case, model, 10, quality="draft")


def springs():
    return plane_compliances(assemble(SPRUNG, 10)).freed_ends


def test_the_spring_is_what_the_solid_tooth_of_face_deflects_more():
    """That tooth has another mesh, a solid pin, and a contact that is not linear."""
    face = cyclofem.face(changed(IGNORED, face__cantilever_length=0), sharing="rigid", angle=10, quality="draft")
    more = face.solver.solve(0, Relief(5.4)).approach - face.load.approach
    assert springs()[face.pin] == pytest.approx(more / face.load.force, rel=0.1)
    assert not springs()[PINS:].any()


def test_plugins_get_the_springs_in_series():
    bare, sprung = (cyclofem.SpringLinks.of(assemble(case, 10)).stiffness for case in (IGNORED, SPRUNG))
    assert 1 / sprung - 1 / bare == pytest.approx(springs(), abs=1e-18)


@pytest.mark.parametrize("model", ["rigid", "reduced", "resolved"])
def test_the_springs_add_the_rotation_of_their_virtual_work_and_count_as_the_satellite(model):
    """To second order in the springs c, the rotation grows by Σ c·F·dF/dT, with the mean of both solutions."""
    bare, sprung = (solve(case, model) for case in (IGNORED, SPRUNG))
    rated = "reduced" if model == "resolved" else model
    work = 0
    for case in (IGNORED, SPRUNG):
        force, more = (solve(changed(case, load__torque=each), rated).table("pins", "force")[0] for each in (150, 151))
        work += springs()[:PINS] @ (force * (more - force) / 1e3) / 2
    assert sprung.ring_rotation - bare.ring_rotation == pytest.approx(work, rel=0.03)
    assert sprung.compliance_shares["satellites"] > bare.compliance_shares["satellites"]
    assert sprung.compliance_shares["pins"] < bare.compliance_shares["pins"]


@pytest.mark.parametrize("name", ["rigid", "reduced"])
def test_a_batch_has_the_springs(name):
    model = make_model(name, "draft")
    assembly = assemble(SPRUNG, 10)
    errors = np.random.default_rng(0).normal(0, 0.002, PINS)
    batch = model.batch(assembly, np.zeros(PINS))(errors[None])
    assert batch[0] == pytest.approx(model.solve(advanced(assembly, errors)).max_pin_pressure, rel=0.003)


def test_without_the_key_and_in_the_textbook_no_digit_moves():
    plain = changed(IGNORED, face=None)
    for case, model in ((IGNORED, "rigid"), (IGNORED, "reduced"), (SPRUNG, "ideal")):
        assert solve(case, model).ring_rotation == solve(plain, model).ring_rotation


def about_the_face(case, model):
    warnings = solve(case, model).warnings
    assert not any("face" in each for each in without_omissions(warnings, "face"))
    return " ".join(each for each in warnings if "face" in each)


def test_the_warnings():
    assert "Set face.in_plane_models = true" in about_the_face(IGNORED, "rigid")
    assert "`solid`" in about_the_face(IGNORED, "rigid")
    assert about_the_face(SPRUNG, "rigid") == ""
    assert "ignores the slot" in about_the_face(SPRUNG, "ideal")
    crowned = about_the_face(changed(SPRUNG, face__rollers={"crowning": 0.002}), "rigid")
    assert "crowning" in crowned
    assert "slot" not in crowned


def test_a_users_model_is_told_where_the_springs_are():
    class Linear:
        name = "linear"

        def solve(self, assembly):
            links = cyclofem.SpringLinks.of(assembly)
            got = links.solve(links.load)
            return cyclofem.make_solution(self.name, assembly, got.force, got.pose[-1], got.compliance)

    assert "SpringLinks" in about_the_face(SPRUNG, Linear)
    assert solve(SPRUNG, Linear).ring_rotation == pytest.approx(solve(SPRUNG, "rigid").ring_rotation)
