import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

from fem_slab.errors import SolverError
from fem_slab.solvers.sparse import Factoriser

STRING = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(49, 49))
PARABOLA = np.arange(1, 50) * np.arange(49, 0, -1) / 2


def solver(matrix, fallback):
    lower = sparse.tril(matrix, format="csc")
    return Factoriser(lower).factorise(lower.data, fallback=fallback)


@pytest.mark.parametrize("fallback", [False, True])
def test_a_loaded_string_hangs_in_a_parabola(fallback):
    solve = solver(STRING, fallback)
    assert solve(np.ones(49)) == pytest.approx(PARABOLA)
    assert solve(np.ones((49, 1)) * [0, 3]) == pytest.approx(PARABOLA[:, None] * [0, 3])


def test_splu_refuses_a_singular_matrix():
    with pytest.raises(SolverError, match="singular"):
        solver(sparse.csr_array([[1.0, -1.0], [-1.0, 1.0]]), fallback=True)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_process_that_is_forked_after_a_solve_gives_the_same_load_and_does_not_hang():
    script = """
import multiprocessing
import fem_slab as fs

def load(slab):
    return fs.collapse(slab, accuracy="20 %").load_factor

slab = fs.read_case("floor-panel")
own = load(slab)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(load, [slab]).get(120) / own)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert float(ran.stdout) == pytest.approx(1, abs=2e-3)


def test_a_slab_is_solved_where_rslab_cannot_be_imported():
    script = """
import sys
sys.modules["rslab"] = None
import fem_slab as fs

bars = fs.Bars(moment=1e3)
square = fs.Slab(size=(1, 1), edges="simple", bottom=bars, top=bars, loads=[fs.Pressure(1e3)])
print(fs.collapse(square).load_factor)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert float(ran.stdout) == pytest.approx(24, rel=0.02)
