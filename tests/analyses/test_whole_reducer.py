"""The analyses on drives with elastic shafts, a carrier, a spur stage and a housing."""

import json
import math

import numpy as np
import pytest
from scipy import stats

import cyclofem
from cyclofem.analyses.reliability.part_errors import with_drawn_errors
from cyclofem.analyses.sweep.report import sweep_chapter
from cyclofem.models.reduced import Reduced
from cyclofem.parsing.units import ARCMIN
from tests.analyses.reducers import HOUSING, SPUR_STAGE, reducer, small_rv
from tests.drives import changed, khv

pytestmark = pytest.mark.filterwarnings("ignore:.*judges the teeth alone", "ignore:.*how the openings weaken")

UM = 1e-3
SOFT_CARRIER = {"torsional_stiffness": 2000}


def text_of(chapter):
    return " ".join(part for part in chapter.parts if isinstance(part, str))


def shafts(**changes):
    """Two satellites on an overhung crank and cantilevered output pins."""
    return reducer("khv240_shafts", satellite__openings=[], **changes)


def geared(**changes):
    """The RV drive with solid satellites, a spur stage and a carrier that is a spring."""
    parts = {"satellite__openings": [], "carrier": SOFT_CARRIER, "spur_stage": SPUR_STAGE, "load__on": "carrier"}
    return reducer("rv157_carrier", **(parts | changes))


@pytest.fixture(scope="module")
def geared_cycle():
    return cyclofem.sweep(geared(load__speed=600, satellite__material="steel"), "rigid", 29)


def test_a_carrier_in_series_has_the_share_of_its_compliance(geared_cycle):
    shares = sweep_chapter(geared_cycle).record["compliance_shares"]
    assert sum(shares.values()) == pytest.approx(1)
    assert shares["carrier"] == pytest.approx(geared_cycle.torsional_stiffness.mean() / 2000, rel=1e-6)


def test_a_spur_stage_gives_the_ratio_and_the_input_of_an_rv_reducer(geared_cycle):
    """The ratio is 1 + z_p·z_2/z_1, and the output turns at the crank's speed over z_p."""
    record = sweep_chapter(geared_cycle).record
    assert record["total_ratio"] == pytest.approx(153)
    assert record["input_speed_rpm"] == pytest.approx(153 * 15)
    assert record["input_twist"]["mean"] == pytest.approx(153 * geared_cycle.twist.mean())
    base_radius = 10 * 1.75 / 2 * math.cos(math.radians(25))
    assert np.abs(geared_cycle.spur_forces.sum(axis=1)) * base_radius == pytest.approx(800e3 / 153, rel=1e-3)
    assert record["max_spur_force"] >= 800e3 / 153 / base_radius / 3
    assert record["max_support_force"] > 800e3 / 42 / 6


def test_the_report_names_only_the_parts_that_are_rigid(geared_cycle):
    assert "rigid: housing." in text_of(sweep_chapter(geared_cycle))
    plain = cyclofem.sweep(khv(), "rigid", 10, torsion=False)
    assert "rigid: crankshaft, crank supports, output pins in bending, carrier, housing." in text_of(
        sweep_chapter(plain)
    )
    whole = cyclofem.sweep(geared(pins__housing_stiffness=1e6), "rigid", 10, torsion=False)
    assert "rigid" not in text_of(sweep_chapter(whole))


def test_the_catalogue_stiffness_is_the_secant_over_the_upper_half():
    case = khv(satellite__equidistant_modification=0.03, load__on="carrier")
    cycle = cyclofem.sweep(case, "rigid", 10)
    twist = [
        cyclofem.solve(changed(case, load__torque=torque), "rigid", cycle.worst_angle).ring_rotation * 24 / 23 / ARCMIN
        for torque in (-600, -300, 300, 600)
    ]
    found = sweep_chapter(cycle).record["catalogue"]["torsional_stiffness_Nm_per_arcmin"]
    assert found == pytest.approx(300 / np.diff(twist)[::2].mean())
    assert found < 0.98 * cycle.torsional_stiffness.mean()  # more pins come into contact as the torque grows


@pytest.mark.parametrize(("gap", "expected"), [(0.008, 2 * 0.008 / 30), (-0.004, 0)])
def test_cranks_that_strain_their_bearings_leave_the_teeth_their_backlash(gap, expected):
    case = small_rv(errors={"crank_throw": [2 * UM, 0, 0]}, satellite__equidistant_modification=gap)
    torsion = cyclofem.sweep(case, "rigid", 19).torsion
    assert torsion.backlash.mean() == pytest.approx(expected, rel=0.03, abs=0)
    assert np.sum(torsion.torque == 0) == 2 * (gap > 0)


def test_a_users_model_has_no_shares(tmp_path):
    class Own:
        name = "own"

        def solve(self, assembly):
            links = cyclofem.SpringLinks.of(assembly)
            solved = links.solve(links.load)
            return cyclofem.make_solution(self.name, assembly, solved.force, solved.pose[-1], solved.compliance)

    cycle = cyclofem.sweep(shafts(), Own, 10, torsion=False, folder=tmp_path)
    assert json.loads((tmp_path / "sweep.json").read_text())["compliance_shares"] is None
    assert cycle.satellite_load_factor > 1.1


def test_k_hs_is_that_of_the_reference_solution():
    """A regression test: the prototype's satellites carry 55.4 % and 44.6 % at one angle of the cycle."""
    cycle = cyclofem.sweep(reducer("khv240_shafts"), "reduced", 10, quality="draft", torsion=False)
    assert cycle.satellite_load_factor == pytest.approx(2 * 0.554, abs=0.01)


class TestHousing:
    CASE = small_rv(housing=HOUSING)

    @pytest.mark.filterwarnings("ignore:reduced. the stress field spreads")
    def test_a_sweep_has_the_grooves_and_keeps_no_field(self):
        cycle = cyclofem.sweep(self.CASE, Reduced("draft", fields=True), 8, torsion=False)
        assert [each.housing.field for each in cycle.solutions] == [None] * 8
        single = cyclofem.solve(self.CASE, "reduced", 45, quality="draft").housing.groove_pressure.max()
        assert sweep_chapter(cycle).record["by_angle"]["max_groove_pressure"][3] == pytest.approx(single, rel=1e-3)
        assert cycle.compliance_shares["housing"] > 0.05

    def test_the_clearance_of_the_grooves_is_backlash(self):
        """A pin moves by half the clearance c, which gives c/(e·z_p)."""
        torsion = cyclofem.sweep(self.CASE, "reduced", 8, quality="draft").torsion
        assert torsion.backlash.mean() == pytest.approx(0.004 / 30, rel=0.03)
        assert np.all(np.diff(torsion.twist) > 0)

    def test_reliability_takes_a_wide_seat_for_a_gap(self):
        case = changed(self.CASE, tolerances={"seat_diameter": [0.01, 0.01]}, rating__allowed_stress=1500)
        result = cyclofem.reliability(case, "reduced", 1, angle=10, quality="draft")
        gap = cyclofem.solve(
            changed(self.CASE, satellite__equidistant_modification=0.005, housing__groove_clearance=0),
            "reduced",
            10,
            quality="draft",
        )
        assert result.peak_pressure == pytest.approx(gap.max_pin_pressure, rel=5e-3)

    @pytest.mark.filterwarnings("ignore:ideal")
    def test_compare_gives_the_housing_its_own_step(self):
        result = cyclofem.compare(self.CASE, ["ideal", "reduced"], quality="draft")
        held, housed = (cyclofem.solve(each, "reduced", quality="draft") for each in (small_rv(), self.CASE))
        assert result.causes["housing"].peaks["ring_rotation"] == pytest.approx(
            housed.ring_rotation - held.ring_rotation
        )
        bare = cyclofem.compare(small_rv(), ["ideal", "reduced"], quality="draft")
        for name, cause in bare.causes.items():
            assert result.causes[name].peaks == pytest.approx(cause.peaks)


@pytest.mark.filterwarnings("ignore:ideal")
def test_compare_counts_the_clearance_of_a_sleeve_as_clearance():
    case = small_rv(pins__sleeve={"bore_diameter": 7, "clearance": 0.004, "material": "bronze"})
    causes = cyclofem.compare(case, ["ideal", "reduced"], quality="draft").causes
    assert causes["clearance"].peaks["ring_rotation"] == pytest.approx(0.002 / 30, rel=0.25)


@pytest.fixture
def few_steps(monkeypatch):
    """For the analyses that search the cycle at the default steps."""
    monkeypatch.setattr("cyclofem.analyses.sweep.compute.usual_steps", lambda case, model: 29)


@pytest.mark.usefixtures("few_steps")
class TestRate:
    def test_the_solved_factor_loads_the_formula_and_the_textbook_but_not_the_model(self):
        factor = cyclofem.sweep(shafts(), "rigid", torsion=False).satellite_load_factor
        with pytest.warns(cyclofem.RangeWarning, match="ideal: this model takes the shafts"):
            rated = cyclofem.rate(shafts(rating__application_factor=1.5), "rigid")
        assert rated.load_factors["K_Hs"] == factor > 1.1
        taken = {name: each.load_factor / 1.5 for name, each in rated.stresses.items()}
        assert taken == pytest.approx({"formula": factor, "formula_with_F_e": factor, "ideal": factor, "rigid": 1})

    @pytest.mark.filterwarnings("ignore:ideal")
    def test_a_given_factor_is_not_counted_twice(self):
        rated = cyclofem.rate(shafts(rating__satellite_load_factor=1.8), "rigid")
        assert rated.stresses["rigid"].load_factor * rated.solved_satellite_factor == pytest.approx(1.8)
        with pytest.warns(cyclofem.RangeWarning, match="1.05 is below the solved K_Hs"):
            low = cyclofem.rate(shafts(rating__satellite_load_factor=1.05), "rigid")
        assert (low.stresses["formula"].load_factor, low.stresses["rigid"].load_factor) == (1.05, 1)

    def test_rigid_shafts_keep_the_given_factor_and_warn_of_a_solved_one(self):
        rated = cyclofem.rate(khv(satellite__count=2, rating__satellite_load_factor="1.2"), "rigid")
        assert {each.load_factor for each in rated.stresses.values()} == {1.2}
        with pytest.warns(cyclofem.RangeWarning, match="includes no bending of the shafts"):
            cyclofem.rate(khv(satellite__count=2, rating__satellite_load_factor="Solved"), "rigid")

    @pytest.mark.parametrize("value", [0.9, "auto", True, [1.2]])
    def test_another_word_is_refused(self, value):
        with pytest.raises(cyclofem.InputError, match=r'^rating.satellite_load_factor: must be a number .*"solved"'):
            khv(rating__satellite_load_factor=value)


@pytest.mark.filterwarnings("ignore:size")
@pytest.mark.usefixtures("few_steps")
class TestSize:
    @staticmethod
    def sized(**choices):
        return cyclofem.size(100, 39, 1150, pin_load_factor=2, satellite_load_factor="solved", **choices)

    def test_a_symmetric_mounting_shares_evenly_and_an_overhung_one_does_not(self):
        assert self.sized(mounting="between").load_factors["K_Hs"] == pytest.approx(1, abs=0.02)
        assert self.sized(scheme="2kv").load_factors["K_Hs"] > 1.05

    def test_the_verification_does_not_count_the_factor_twice(self, tmp_path):
        sized = self.sized(verify=True, quality="draft", file=tmp_path / "sized.toml")
        assert any("assumed mountings" in text for text in sized.warnings)
        assert cyclofem.load_case(tmp_path / "sized.toml") == sized.case
        factors = sized.load_factors
        assert sized.verification.satellite_load_factor == pytest.approx(factors["K_Hs"], abs=0.02)
        assert sized.elastic_load_factor == pytest.approx(2 * factors["K_Hbeta"])


class TestReliability:
    @staticmethod
    def sampled(case, samples=20, **options):
        case = changed(case, rating__allowed_stress=2000)
        return cyclofem.reliability(case, "rigid", samples, **{"angle": 10, "spread_samples": 0, "jobs": 1, **options})

    def test_a_field_of_no_width_is_the_error_of_the_case_file(self):
        fields = {"crank_phase": [0.02] * 2, "hole_tangential": [2 * UM] * 2, "seat_diameter": [4 * UM] * 2}
        own = {"crank_phase": [0.03, 0, 0]}
        result = self.sampled(small_rv(tolerances=fields, errors=own), 2, spread_samples=1)
        errors = {"crank_phase": [0.05, 0.02, 0.02], "hole_tangential": [2 * UM] * 3, "pin_diameter": [-4 * UM] * 10}
        given = small_rv(errors=errors)
        assert result.peak_pressure == pytest.approx(cyclofem.solve(given, "rigid", 10).max_pin_pressure, rel=1e-3)
        cycle = cyclofem.sweep(given, "rigid", 91)
        assert result.spreads.transmission_error == pytest.approx(cycle.transmission_error, rel=0.1)
        assert result.spreads.torsional_stiffness == pytest.approx(cycle.torsional_stiffness.mean(), rel=0.01)

    def test_the_draws_follow_their_law_for_each_part(self):
        case = small_rv(satellite__count=2)
        bands = {"crank_throw": (-UM, 3 * UM), "crank_radial": (0, UM), "runout": (0, UM)}
        drawn = [with_drawn_errors(case, bands, 4, 0, sample).errors for sample in range(400)]
        throws = np.array([each.crank_throw for each in drawn])
        assert throws.shape == (400, 6)
        assert len(drawn[0].crank_radial) == 3
        assert stats.kstest(throws.ravel(), stats.truncnorm(-2, 2, UM, UM).cdf).pvalue > 0.01
        assert np.abs(np.corrcoef(throws.T) - np.eye(6)).max() < 0.2
        directions = np.ravel([each.runout_direction for each in drawn])
        assert stats.kstest(directions, stats.uniform(-180, 360).cdf).pvalue > 0.01
        alone = with_drawn_errors(case, {"crank_throw": bands["crank_throw"]}, 4, 0, 7)
        assert alone.errors.crank_throw == drawn[7].crank_throw

    def test_the_backlash_scatters_as_the_clearance_does(self):
        """A gap of Δ at each pin is a backlash of 2Δ/(e·z_p), and a seat that is wider by δ adds δ/2 to Δ."""
        case = small_rv(satellite__equidistant_modification=0.02, tolerances={"seat_diameter": [6 * UM, 6 * UM]})
        spreads = self.sampled(case, spread_samples=2, spread_angles=12).spreads
        assert spreads.nominal["backlash"] == pytest.approx(0.04 / 30, rel=0.03)
        assert spreads.backlash == pytest.approx(spreads.nominal["backlash"] * 23 / 20, rel=0.01)

    def test_the_spreads_do_not_depend_on_the_cores_or_on_a_stop(self, tmp_path):
        case = small_rv(satellite__equidistant_modification=0.01, tolerances={"runout": [0, 8 * UM]})
        options = {"spread_samples": 4, "spread_angles": 8}
        one = self.sampled(case, **options)
        for _ in range(2):
            two = self.sampled(case, jobs=2, folder=tmp_path, **options)
            assert np.array_equal(one.peak_pressure, two.peak_pressure)
            assert np.array_equal(one.spreads.transmission_error, two.spreads.transmission_error)
        record = json.loads((tmp_path / "reliability.json").read_text())["spreads"]["transmission_error"]
        assert record["min"] > 3 * record["nominal"]
        assert record["std"] > 0

    def test_only_the_new_fields_switch_the_spreads_on(self):
        options = {"samples": 2, "spread_samples": None, "spread_angles": 8}
        assert self.sampled(small_rv(tolerances={"position": [-UM, UM]}), **options).spreads is None
        assert len(self.sampled(small_rv(tolerances={"pitch": [-UM, UM]}), **options).spreads.backlash) == 2

    @pytest.mark.parametrize(
        ("fields", "message"),
        [
            ({"output_pin_radial": [0, UM]}, "tolerances.output_pin_radial: this drive has no output pins"),
            ({"hole_diameter": [0, UM]}, "tolerances.hole_diameter: it acts on rollers"),
            ({"runout": [-UM, UM]}, "tolerances.runout: .* starts at 0"),
            ({"crank_phase": ["1 arcmin", 0]}, "tolerances.crank_phase: must be .*° is over 0°"),
        ],
    )
    def test_fields_that_do_not_fit_are_refused(self, fields, message):
        with pytest.raises(cyclofem.InputError, match=message):
            self.sampled(small_rv(tolerances=fields))


def test_a_study_varies_the_parts_and_has_their_columns():
    grid = {"carrier.torsional_stiffness": [1000, "50 N*m/arcsec"], "crankshaft.supports[1]": [16.5, 25]}
    result = cyclofem.study({"case": geared(), "model": "rigid", "grid": grid}, jobs=1)
    columns = {key: np.array(values) for key, values in result.columns.items()}
    compliance = 1 / columns["torsional_stiffness_Nm_per_arcmin"]
    assert compliance[:2] - compliance[2:] == pytest.approx(1 / 1000 - 1 / 3000, rel=1e-4)
    assert columns["compliance_share_carrier"] * compliance == pytest.approx([1e-3, 1e-3, 1 / 3000, 1 / 3000])
    assert columns["K_Hs"][1] > columns["K_Hs"][0]
    assert "max_groove_pressure" not in columns
    assert result.plan.axes[0].unit == "N*m/arcmin"


@pytest.mark.filterwarnings("ignore:ideal")
def test_compare_does_not_blame_the_satellite_for_the_other_parts():
    case = geared(spur_stage=SPUR_STAGE | {"backlash": 0.05})
    bare = changed(
        case, crankshaft=None, carrier=None, spur_stage=None, load={"torque": case.ring_torque, "on": "ring"}
    )
    result, plain = (cyclofem.compare(each, ["ideal", "reduced"], quality="draft") for each in (case, bare))
    assert list(result.causes) == [*plain.causes, "crankshafts", "carrier", "spur_stage"]
    for name, cause in plain.causes.items():
        assert result.causes[name].peaks == pytest.approx(cause.peaks, rel=1e-6, abs=1e-9)
    gap = result.columns["reduced"].force - result.columns["ideal"].force
    assert sum(cause.force for cause in result.causes.values()) == pytest.approx(gap, abs=1e-6)
    carrier = result.causes["carrier"].peaks["ring_rotation"]
    assert carrier == pytest.approx(case.ring_torque * (39 / 40) ** 2 / 2000 * ARCMIN, rel=1e-3)


def test_modify_leaves_to_the_spur_stage_its_part_of_the_backlash():
    """A crank's free turn of j/r_2 is z_p times that of the ring."""
    stage = {"pinion_teeth": 12, "gear_teeth": 36, "module": 1, "width": 5, "backlash": 0.05}
    of_stage = 0.05 / 18 / 10
    with pytest.raises(cyclofem.InputError, match=rf"over {of_stage / ARCMIN:.2f}.*reduce spur_stage.backlash"):
        cyclofem.modify(small_rv(spur_stage=stage), 0.5, "rigid")
    best = cyclofem.modify(small_rv(spur_stage=stage), 2, "rigid", 11).best
    of_teeth = {
        "equidistant_modification": best.equidistant_modification,
        "shift_modification": best.shift_modification,
    }
    alone = cyclofem.sweep(small_rv(satellite={"width": 10, **of_teeth}), "rigid", 25).torsion.backlash
    assert alone.mean() + of_stage == pytest.approx(2 * ARCMIN, rel=0.02)


@pytest.mark.usefixtures("few_steps")
def test_life_takes_the_stress_of_the_satellite_that_carries_more():
    material = {"youngs_modulus": 215000, "poisson_ratio": 0.3, "density": 1e-3}
    case = shafts(life__hardness_hb=300, load__speed=100, satellite__material=material)
    even = changed(case, crankshaft=None, output_pins__supports=[])
    assert cyclofem.life(case, "rigid").stress > 1.05 * cyclofem.life(even, "rigid").stress


def test_face_says_that_it_adds_no_slope_of_the_shafts():
    with pytest.warns(cyclofem.RangeWarning, match="slope of the elastic shafts is not added"):
        found = cyclofem.face(shafts(), "analytic", sharing="rigid", angle=10)
    assert found.load.force == pytest.approx(cyclofem.solve(shafts(), "rigid", 10).max_pin_force)
