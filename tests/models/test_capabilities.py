"""Models say what they include, and the product goes by that."""

from dataclasses import replace

import pytest

import cyclofem
from cyclofem.models.capabilities import capabilities_of
from cyclofem.models.rigid import Rigid
from tests.drives import khv
from tests.models.test_plugins import Springs

pytestmark = pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")

HOLES = [{"shape": "circle", "count": 8, "phase": 22.5, "circle_diameter": 190, "diameter": 4}]
PARTS = {
    "gaps": ({"satellite__equidistant_modification": 0.01}, "ignores modifications", {"ideal"}),
    "friction": ({"friction__coefficient": 0.05}, "ignores friction", {"ideal", "rigid"}),
    "openings": ({"satellite__openings": HOLES}, "openings weaken", {"ideal", "rigid"}),
    "face": ({"face__misalignment": "1 arcmin"}, "leaves out [face]", {"ideal", "rigid", "reduced", "resolved"}),
}


def says(solution, words):
    return any(each.startswith(f"{solution.model}: ") and words in each for each in solution.warnings)


@pytest.mark.parametrize("model", ["ideal", "rigid", "reduced", "resolved"])
@pytest.mark.parametrize("part", PARTS)
def test_a_model_warns_of_a_part_if_and_only_if_the_part_changes_nothing(part, model):
    changes, words, blind = PARTS[part]
    plain, solution = (cyclofem.solve(case, model, 10, quality="draft") for case in (khv(), khv(**changes)))
    assert says(solution, words) == (model in blind) == (solution.ring_rotation == plain.ring_rotation)
    assert not says(plain, words)


@pytest.mark.parametrize("part", PARTS)
def test_a_users_model_may_declare_its_parts(part):
    changes, words, _ = PARTS[part]
    for declared, warned in (((), True), ([part], False)):
        model = type("Own", (Springs,), {"capabilities": cyclofem.Capabilities(declared)})
        assert says(cyclofem.solve(khv(**changes), model), words) == warned


def test_analyses_go_by_the_declaration_and_not_by_the_name():
    case = khv(tolerances__grade=6, rating__allowed_stress=1700)
    blind = type("Own", (Springs,), {"capabilities": cyclofem.Capabilities(())})
    with pytest.raises(cyclofem.InputError, match=r"model: springs .*errors"):
        cyclofem.reliability(case, blind, 2)
    with pytest.raises(cyclofem.InputError, match="springs ignores profile modifications"):
        cyclofem.modify(case, 1, blind)
    namesake = type("Own", (Springs,), {"name": "resolved"})
    assert cyclofem.reliability(case, namesake, 2, angle=0).failed_samples == 0


def test_a_subclass_with_its_own_solve_inherits_no_capabilities():
    class Renamed(Rigid):
        name = "renamed"

    class Other(Rigid):
        solve = Springs.solve

    assert capabilities_of(Renamed()).batches
    assert not capabilities_of(Other()).batches


def test_an_unknown_part_is_refused():
    with pytest.raises(cyclofem.InputError, match=r"parts.*friction"):
        cyclofem.Capabilities(["frictoin"])


def test_the_main_job_keeps_the_warning_for_a_life_that_leaves_out_the_face():
    case = khv(face__misalignment="0.2 arcmin", life__hardness_hb=300, load__speed=500, analysis__solid=False)
    result = cyclofem.run(case, steps=5, quality="draft")
    assert any("leaves out [face]" in each for each in result.warnings)
    assert not any("leaves out [face]" in each for each in replace(result, life=None).warnings)


def test_the_advice_on_the_face_works():
    result = cyclofem.face(khv(face__misalignment="1 arcmin"), "analytic", angle=0, quality="draft")
    assert not [each for each in result.warnings if "leaves out" in each]
