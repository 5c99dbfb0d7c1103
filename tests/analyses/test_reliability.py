import itertools
import multiprocessing
import os
import subprocess
import sys
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import cyclofem
from cyclofem.analyses.reliability import compute, sampling
from cyclofem.analyses.reliability.sampling import Population, one_sample, sample_peaks
from cyclofem.analytic.backlash import turn_to_stop
from cyclofem.case.method_tables import GRADES
from cyclofem.geometry.assembly import assemble
from cyclofem.models import batch, batch_solvers
from cyclofem.models.reduced import Reduced
from cyclofem.models.registry import make_model
from cyclofem.models.rigid import Rigid
from cyclofem.parallel import executor
from tests.drives import changed, khv, layout
from tests.test_docs import blocks, rows

SLEEVE = {"pins.sleeve": {"bore_diameter": 12}}
SUPPORTS = "depends strongly on the stiffness"
pytestmark = pytest.mark.filterwarnings("ignore:.*judges the teeth alone", "ignore:.*worst sample.*yield")


def toleranced(**tolerances):
    return khv(rating__allowed_stress=1700, tolerances=tolerances)


def sampled(case, model="rigid", samples=400, seed=0, **options):
    return cyclofem.reliability(case, model, samples, seed, **{"angle": 0, "quality": "draft", **options})


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_zero_tolerances_give_the_deterministic_stress(model):
    with pytest.warns(cyclofem.RangeWarning, match="perfect drive"):
        result = sampled(toleranced(position=[0, 0]), model, 5, angle=None)
    assert result.peak_pressure == pytest.approx(
        cyclofem.sweep(khv(), model, quality="draft", torsion=False).max_pin_pressure
    )
    assert (result.survival_probability, result.interference_share) == (1, 0)
    at_limit = cyclofem.solve(khv(load__torque=result.torque_for(0.9)), model, result.angles[0], quality="draft")
    assert at_limit.max_pin_pressure == pytest.approx(1700, rel=1e-4)


@pytest.mark.parametrize("model", ["rigid", "reduced"])
@pytest.mark.parametrize("fields", [{"seat_diameter": [0.02, 0.02]}, {"pin_diameter": [-0.01, -0.01]}])
def test_a_wide_seat_or_a_thin_pin_is_a_gap(model, fields):
    expected = cyclofem.solve(khv(satellite__equidistant_modification=0.01), model, quality="draft").max_pin_pressure
    assert sampled(toleranced(**fields), model, 3).peak_pressure == pytest.approx(expected, rel=2e-3)


def test_an_error_of_position_is_that_of_the_case_file():
    """Both coordinates err by 2 µm in the ring's frame, in which pin k stands at 2πk/z_p."""
    loose, error = {"satellite__equidistant_modification": 0.01, "satellite__count": 2}, 0.002 + 0.002j
    local = error * np.exp(-2j * np.pi * np.arange(24) / 24)
    given = khv(errors={"pin_radial": list(local.real), "pin_tangential": list(local.imag)}, **loose)
    result = sampled(changed(toleranced(position=[0.002, 0.002]), **loose), samples=2, angle=500)
    assert result.peak_pressure == pytest.approx(cyclofem.solve(given, "rigid", 500).max_pin_pressure, rel=2e-3)


def test_errors_follow_a_normal_law_cut_off_at_the_field():
    places = np.concatenate(list(Population({}, 4, 1, 300).scatter(24))).ravel()
    assert stats.kstest(2 * places, stats.truncnorm(-2, 2).cdf).pvalue > 0.01


def test_survival_its_interval_and_its_torque():
    result = sampled(toleranced(grade=5), samples=1000)
    survivors = int(np.sum(result.peak_pressure <= 1700))
    assert 100 < survivors < 900
    assert result.confidence_interval == pytest.approx(tuple(stats.binomtest(survivors, 1000).proportion_ci()))
    again = sampled(changed(result.case, load__torque=result.torque_for(0.9)), samples=1000)
    assert again.survival_probability == pytest.approx(0.9, abs=0.01)
    # A few preloaded samples are stressed more at a lower torque, and the curve counts them out from there on.
    assert 0 <= result.survival_probability - result.survival_at(600) < 0.01
    assert sum(share.variance_share for share in result.shares.values()) == pytest.approx(1)
    alone = sampled(toleranced(position=GRADES[5]["position"]), samples=1000)
    assert result.shares["position"].mean == pytest.approx(alone.peak_pressure.mean())


def test_interference_is_counted_as_the_single_check_finds_it():
    result, population = sampled(toleranced(grade=5), samples=200), Population(GRADES[5], 6, 0, 200)
    stuck = [turn_to_stop(one_sample(population, assemble(khv(), 0), i), 1).interference > 0 for i in range(200)]
    assert 0.1 < result.interference_share == pytest.approx(np.mean(stuck), abs=0.011)


@pytest.mark.parametrize("scheme", ["khv", "2kv"])
def test_the_quick_sampler_moves_the_bearings_in_their_clearance(scheme):
    """Under a light load the bearings' forces turn far from sample to sample. The bounds are the validation's."""
    loose = {"bearing__stiffness": 3e5, "bearing__clearance": 0.03, "satellite__count": 2, "load__torque": 200}
    assembly, model = assemble(layout(scheme, "epi", **loose), 10), Reduced("draft")
    errors = np.tile(np.random.default_rng(0).normal(-0.008, 0.006, (40, 24)), 2)
    full = np.array([model.solve(batch_solvers.advanced(assembly, each)).max_pin_pressure for each in errors])
    quick = model.batch(assembly, np.full(48, -0.008))(errors)
    solved = ~np.isnan(quick)
    assert solved.mean() > 0.7
    assert quick[solved] == pytest.approx(full[solved], rel=0.025)
    assert quick[solved].mean() == pytest.approx(full[solved].mean(), rel=0.005)


def test_more_angles_find_more():
    one, every = (sampled(toleranced(grade=5), samples=100, angles=count) for count in (1, 24))
    assert np.all(every.peak_pressure >= one.peak_pressure)
    assert every.survival_probability < one.survival_probability - 0.2


class Moody:
    """A user's model: the rigid one, but it gives up where the first pin is far out."""

    name = "moody"

    def solve(self, assembly):
        if assembly.geometry.gap[0] > 0.017:
            raise cyclofem.ConvergenceError("no")
        return Rigid().solve(assembly)


def test_a_users_model_and_its_failures():
    case = changed(toleranced(grade=5), rating__allowed_stress=5000)
    with pytest.warns(cyclofem.RangeWarning, match="the solver failed on"):
        result = sampled(case, Moody(), 60)
    failed = np.isnan(result.peak_pressure)
    assert 0 < result.failed_samples == failed.sum() < 30
    assert result.survival_probability == pytest.approx(1 - failed.mean())
    assert result.confidence_interval[1] == 1
    assert result.peak_pressure[~failed] == pytest.approx(sampled(case, samples=60).peak_pressure[~failed])


def test_a_seed_gives_the_same_digits_on_any_number_of_cores(drive_file):
    drive_file.write_text(drive_file.read_text() + "[tolerances]\ngrade = 6\n[rating]\nallowed_stress = 1700\n")

    def output(threads, seed):
        words = (
            "reliability",
            drive_file,
            "--samples",
            "300",
            "--seed",
            seed,
            "--angle",
            "0",
            "--quality",
            "draft",
            "--json",
        )
        env = {**os.environ, "OPENBLAS_NUM_THREADS": threads, "OMP_NUM_THREADS": threads, "LOKY_MAX_CPU_COUNT": threads}
        return subprocess.run(
            [sys.executable, "-m", "cyclofem", *words], env=env, capture_output=True, check=True
        ).stdout

    assert output("1", "7") == output("4", "7")
    assert not np.allclose(*(sampled(toleranced(grade=6), samples=9, seed=seed).peak_pressure for seed in (7, 8)))


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"tolerances.position": [0.01, -0.01]}, {}, r"tolerances.position: must be \[lower, upper\]"),
        ({"tolerances.position": [-15, 15]}, {}, "tolerances.position.*microns"),
        ({"tolerances.grade": 8}, {}, "tolerances.grade"),
        ({"rating": None}, {}, "rating.allowed_stress"),
        ({}, {"samples": 0}, "samples"),
        ({}, {"seed": -1}, "seed"),
        ({}, {"survival": 90}, "survival"),
        ({}, {"jobs": 0}, "jobs"),
        ({}, {"scheduler": ""}, "scheduler"),
        ({}, {"model": "ideal"}, "ideal ignores manufacturing errors"),
    ],
)
def test_bad_input(changes, options, message):
    with pytest.raises(cyclofem.InputError, match=message):
        sampled(cyclofem.load_case(toleranced(grade=5), changes), **options)


def test_load_factors_are_said_to_be_left_out():
    with pytest.warns(cyclofem.RangeWarning, match="no load factor"):
        sampled(changed(toleranced(grade=5), rating__application_factor=2), samples=5)


@pytest.mark.filterwarnings("ignore::cyclofem.errors.RangeWarning")
@pytest.mark.parametrize(
    ("trochoid", "changes", "model", "advice", "followed", "then"),
    [
        ("epi", {}, "rigid", "add [housing]", {"housing.outer_diameter": 300}, "reduced"),
        ("epi", {}, "reduced", "Give pins.seat_stiffness", {"pins.seat_stiffness": 5e5}, "reduced"),
        ("epi", {"housing.outer_diameter": 300}, "rigid", "Use the reduced model", {}, "reduced"),
        ("hypo", {}, "rigid", "Give pins.seat_stiffness", {"pins.seat_stiffness": 5e5}, "rigid"),
        ("epi", SLEEVE, "rigid", "Give pins.seat_stiffness", {"pins.seat_stiffness": 5e5}, "rigid"),
    ],
)
def test_rigid_supports_are_named_and_the_advice_works(trochoid, changes, model, advice, followed, then):
    tables = {"tolerances.grade": 6, "rating.allowed_stress": 1700, **changes}
    case = cyclofem.load_case(layout("khv", trochoid), tables)
    before = sampled(case, model, 2)
    assert "takes them as rigid" in before.supports_note
    assert advice in before.supports_note
    assert ("add [housing]" in before.supports_note) == (trochoid == "epi" and not changes)
    after = sampled(cyclofem.load_case(case, followed), then, 2)
    assert SUPPORTS in after.supports_note
    assert "takes them as rigid" not in after.supports_note


def test_the_command_says_that_the_supports_matter(command, drive_file):
    drive_file.write_text(drive_file.read_text() + "[tolerances]\ngrade = 6\n[rating]\nallowed_stress = 1700\n")
    words = "reliability", drive_file, "--model", "rigid", "--samples", 5, "--angle", 0
    assert SUPPORTS in " ".join(command(*words)[1].split())
    assert SUPPORTS in command(*words, "--json")[1]["supports_note"]


@pytest.mark.parametrize(
    ("row", "model", "changes"),
    [
        (0, "rigid", {"housing": None}),
        (1, "reduced", {"housing": None}),
        (2, "reduced", {}),
        (3, "reduced", {"housing.material": "aluminium"}),
        (4, "reduced", {"housing": None, "pins.seat_stiffness": 5e4}),
    ],
)
def test_the_manuals_figures_for_the_supports(row, model, changes):
    """A regression test. The bounds allow for another gmsh, which may move a few samples across the limit."""
    (example,) = (tomllib.loads(text) for _, text in blocks("docs/methods.md") if "[housing]" in text)
    case = cyclofem.load_case(cyclofem.load_case(cyclofem.example("khv240"), example), changes)
    population = Population(case.tolerances.bands, 6, 0, 200, unbatched=bool(case.housing))
    peaks = sample_peaks(population, make_model(model, "draft"), [assemble(case, 0)], "")
    *_, mean, scatter, survival = rows("docs/methods.md", "Supports of the ring pins")[row]
    assert (peaks.mean(), peaks.std()) == pytest.approx((float(mean), float(scatter)), rel=0.015)
    assert np.mean(peaks <= case.rating.allowed_stress) == pytest.approx(float(survival), abs=0.021)


@pytest.mark.parametrize(("own_field", "curves"), [({}, 2), ({"position": [-0.01, 0.01]}, 3)])
def test_the_cases_own_grade_is_sampled_once(monkeypatch, own_field, curves):
    """A field of the case's own makes it differ from its grade."""
    calls, find = [], compute._limit_torques
    monkeypatch.setattr(compute, "_limit_torques", lambda *arguments: calls.append(1) or find(*arguments))
    result = sampled(toleranced(grade=5, **own_field), samples=20, grades=[5, 6])
    assert len(calls) == curves
    assert np.array_equal(result.grades[5], sampled(toleranced(grade=5), samples=20).limit_torque)


def digits(result):
    return result.peak_pressure.tobytes(), result.limit_torque.tobytes(), result.shares, result.interference_share


@pytest.fixture
def sent(monkeypatch):
    """The blocks that go to other processes."""
    blocks, send = [], executor.Executor._on_workers

    def noted(self, work, items, lost):
        blocks.extend(items)
        return send(self, work, items, lost)

    monkeypatch.setattr(executor.Executor, "_on_workers", noted)
    return blocks


def test_chunks_drawn_apart_are_numpys_one_stream():
    even = np.random.default_rng(3).random((600, 4, 24))
    assert Population({}, 4, 3, 600).chunk(24, 2) == pytest.approx(stats.truncnorm(-2, 2).ppf(even[500:]) / 2)


def test_blocks_give_the_digits_of_one_loop_over_the_samples(monkeypatch):
    """With so few rounds some samples need a full solution."""
    monkeypatch.setattr(batch_solvers, "ROUNDS", 7)
    monkeypatch.setattr(sampling, "_FEWEST_BLOCKS", 1)
    monkeypatch.setattr(sampling, "_BLOCK", 4)
    population, case = Population(GRADES[6], 6, 0, 520), khv()
    assemblies, model, full = [assemble(case, 0), assemble(case, 10)], Reduced("draft"), []
    solve_one = Reduced.solve
    monkeypatch.setattr(Reduced, "solve", lambda self, each: full.append(each.angle) or solve_one(self, each))
    solvers = {
        each: batch.peak_pressures(model, each, population.advance(each, np.zeros((1, 4, 24)))[0])
        for each in assemblies
    }
    expected = [
        np.max([solve(population.advance(each, scatter)) for each, solve in solvers.items()], axis=0)
        for scatter in population.scatter(24)
    ]
    assert set(full) == {0, 10}
    assert np.array_equal(sample_peaks(population, Reduced("draft"), assemblies, ""), np.concatenate(expected))


@pytest.mark.parametrize("model", ["rigid", "reduced"])
def test_processes_give_the_same_digits(model, monkeypatch, sent):
    monkeypatch.setattr(executor, "can_fork", lambda: False)
    monkeypatch.setattr(executor, "_START_COST", -1)
    one = sampled(toleranced(grade=6), model, 510, jobs=1)
    assert not sent
    assert digits(sampled(toleranced(grade=6), model, 510, jobs=2)) == digits(one)
    assert sent


@pytest.mark.parametrize(("seconds", "worth_it"), [(0.03, False), (3, True)])
def test_processes_start_only_for_slow_blocks(monkeypatch, sent, seconds, worth_it):
    """The clock is made up. A block of `reduced` takes about 0.03 s in the short passes, which are most."""
    monkeypatch.setattr(executor, "can_fork", lambda: False)
    monkeypatch.setattr(executor, "time", SimpleNamespace(perf_counter=itertools.count(0, seconds).__next__))
    sampled(toleranced(grade=6), samples=10_000, jobs=2)
    assert bool(sent) == worth_it


def peaks_on_two_cores(_):
    return sampled(toleranced(grade=6), samples=510, jobs=2).peak_pressure


def test_a_worker_of_the_users_own_pool_starts_no_children():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert np.array_equal(pool.map(peaks_on_two_cores, [0])[0], peaks_on_two_cores(0))


def test_a_stopped_run_resumes_with_the_same_digits(tmp_path, monkeypatch):
    monkeypatch.setattr(sampling, "_BLOCK", 1)
    case, solve, solved, stop = toleranced(grade=6), sampling._Peaks.__call__, [], [None]

    def counted(work, block):
        if len(solved) == stop[0]:
            raise KeyboardInterrupt
        solved.append(block)
        return solve(work, block)

    monkeypatch.setattr(sampling._Peaks, "__call__", counted)
    expected, blocks = digits(sampled(case, "reduced", 510, jobs=1)), len(solved)
    solved.clear()
    stop[0] = 5
    with pytest.raises(KeyboardInterrupt):
        sampled(case, "reduced", 510, jobs=1, folder=tmp_path)
    stop[0], torn = None, min(tmp_path.glob("stored/*/0*.json"))
    torn.write_bytes(torn.read_bytes()[:2000])
    assert digits(sampled(case, "reduced", 510, jobs=1, folder=tmp_path)) == expected
    assert len(solved) == blocks + 1


def test_stored_samples_of_other_inputs_are_not_used(tmp_path):
    usual = {"case": toleranced(grade=6), "samples": 20}
    for other in ({}, {"seed": 1}, {"samples": 30}, {"case": changed(usual["case"], satellite__width=25)}):
        assert digits(sampled(**usual | other, folder=tmp_path)) == digits(sampled(**usual | other))
