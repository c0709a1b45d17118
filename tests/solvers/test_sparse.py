import os
import subprocess
import sys

import numpy as np
import pytest
from scipy import sparse

from fem_slab.errors import SolverError
from fem_slab.solvers.sparse import factorise

STRING = sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(49, 49))
PARABOLA = np.arange(1, 50) * np.arange(49, 0, -1) / 2


def test_a_loaded_string_hangs_in_a_parabola():
    solve = factorise(STRING)
    assert solve(np.ones(49)) == pytest.approx(PARABOLA)
    assert solve(np.ones((49, 1)) * [0, 3]) == pytest.approx(PARABOLA[:, None] * [0, 3])


def test_splu_refuses_a_singular_matrix():
    with pytest.raises(SolverError, match="singular"):
        factorise(sparse.csr_array([[1.0, -1.0], [-1.0, 1.0]]))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_process_that_is_forked_after_a_solve_gives_the_same_load_and_does_not_hang():
    script = """
import multiprocessing
import fem_slab as fs

def load(slab):
    return fs.collapse(slab, accuracy="20 %").failure.load_factor

slab = fs.read_case("floor-panel")
own = load(slab)
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(load, [slab]).get(120) / own)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert float(ran.stdout) == pytest.approx(1, abs=2e-3)
