"""The quick ways give what the plain ones do."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
import scipy.sparse as sp
import skfem
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

from cyclofem.errors import CyclofemError
from cyclofem.fem.condensation import Condensation
from cyclofem.fem.elasticity import Elasticity
from cyclofem.fem.meshing import triangulate
from cyclofem.fem.outline import Outline

NU = 0.4
on_linux_with_two_cores = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="only there does a sweep fork"
)


def ring(edges):
    """A disc with a hole off its centre: its mesh, its elements' matrices, and their dofs."""
    circle = np.exp(1j * np.pi * np.arange(2 * edges) / edges)
    mesh = triangulate(Outline({"rim": 10 * circle, "hole": 2 + 4 * circle}, "rim", 60 / edges, 0.3))
    return mesh, Elasticity(mesh, NU).element_stiffness(), (2 * mesh.triangles[..., None] + [0, 1]).reshape(-1, 12)


def assembled(matrices, dofs):
    return sp.csc_array((matrices.ravel(), (np.repeat(dofs, 12, axis=1).ravel(), np.tile(dofs, 12).ravel())))


def test_the_elements_matrices_are_those_of_scikit_fems_own_form():
    mesh, matrices, _ = ring(16)
    curved = skfem.MeshTri2(np.stack([mesh.points.real, mesh.points.imag]), mesh.triangles.T.copy())
    basis = skfem.CellBasis(curved, skfem.ElementVector(skfem.ElementTriP2()), intorder=4)
    theirs = linear_elasticity(NU / (1 - NU**2), 1 / (2 + 2 * NU)).assemble(basis)
    assert abs(assembled(matrices, basis.element_dofs.T) - theirs).max() < 1e-12


@pytest.mark.parametrize(("edges", "columns"), [(8, 1), (8, 6), (30, 7), (90, 40)])
def test_condensation_meets_a_sparse_factoring(edges, columns):
    (mesh, matrices, dofs), random = ring(edges), np.random.default_rng(edges)
    matrices += 1e-3 * np.eye(12)  # so that the body does not float
    loads = random.normal(size=(dofs.max() + 1, columns)) * (random.random((dofs.max() + 1, columns)) < 0.03)
    loads[:, 2:4] = 0  # a station that loads nothing
    condensed = Condensation(mesh.triangles, matrices, mesh.points[mesh.triangles].mean(axis=1), sp.csc_array(loads))
    moved, cases = splu(assembled(matrices, dofs)).solve(loads), random.normal(size=(3, columns))
    assert condensed.matrix == pytest.approx(loads.T @ moved, abs=1e-9 * np.abs(loads.T @ moved).max())
    assert condensed.displacement(cases) == pytest.approx(cases @ moved.T, abs=1e-9 * np.abs(moved).max())


def test_condensation_refuses_a_matrix_that_is_not_definite():
    mesh, matrices, dofs = ring(8)
    with pytest.raises(CyclofemError, match="singular"):
        Condensation(mesh.triangles, -matrices, mesh.points[mesh.triangles[:, 0]], sp.eye_array(dofs.max() + 1, 2))


def sweeping(drive_file, steps, cores):
    words = [sys.executable, "-m", "cyclofem", "sweep", drive_file, "--steps", str(steps), "--no-torsion", "--json"]
    pipes, env = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE), {**os.environ, "LOKY_MAX_CPU_COUNT": str(cores)}
    return psutil.Popen(words, env=env, text=True, start_new_session=True, **pipes)


def copies_of(process):
    while len(copies := [each for each in process.children() if each.cmdline() == process.cmdline()]) < 2:
        assert process.poll() is None, "the sweep has not forked"
        time.sleep(0.01)
    return copies


@on_linux_with_two_cores
def test_a_sweep_gives_the_same_digits_on_one_core_and_on_two(drive_file):
    alone = sweeping(drive_file, 600, 1).communicate()[0]
    copies_of(shared := sweeping(drive_file, 600, 2))
    assert shared.communicate()[0] == alone
    assert '"max_pin_force"' in alone


@on_linux_with_two_cores
@pytest.mark.parametrize(("stop", "message"), [("ctrl-c", "interrupted"), ("kill", "a worker process died")])
def test_a_forked_sweep_that_is_stopped_says_so_and_leaves_no_process(drive_file, stop, message):
    copies = copies_of(process := sweeping(drive_file, 20_000, 2))
    os.killpg(process.pid, signal.SIGINT) if stop == "ctrl-c" else copies[0].kill()
    out, err = process.communicate(timeout=120)
    assert (process.returncode, out, "Traceback" in err) == (1, "", False)
    assert message in err
    assert not psutil.wait_procs(copies, 10)[1]
