import numpy as np
import pytest
from scipy import sparse

from fem_slab.solvers.stiffness import Stiffness, Term, resisting


@pytest.mark.parametrize("seed", range(3))
def test_elements_on_tied_and_held_rows_solve_as_their_dense_matrix_does(seed):
    random = np.random.default_rng(seed)
    movements = random.normal(size=(40, 25)) * (random.random((40, 25)) < 0.06)
    rows = random.integers(40, size=(30, 4))
    roots = random.normal(size=(30, 4, 4))
    springs = random.uniform(0.1, 1, 25)
    terms = [
        Term(sparse.csr_array(movements), rows, roots @ roots.mT),
        Term.springs(sparse.eye_array(25), springs),
    ]
    elements = np.sum(movements[rows].mT @ roots @ roots.mT @ movements[rows], axis=0)
    forces = random.normal(size=(25, 3))
    stiffness = Stiffness(terms)
    assert stiffness.solve(forces) == pytest.approx(np.linalg.solve(elements + np.diag(springs), forces))
    assert resisting(terms, forces) == pytest.approx((elements + np.diag(springs)) @ forces)
    stiffness.change(1, np.ones((25, 1, 1)))
    assert stiffness.solve(forces) == pytest.approx(np.linalg.solve(elements + np.eye(25), forces))
