import numpy as np
import pytest
from scipy.linalg import block_diag

from fem_slab.solvers.elements import Elements, add_forces, strains_of
from fem_slab.solvers.frontal import Cholesky
from fem_slab.solvers.problem import Group


def random_elements(seed):
    """Groups of every shape, with dofs that are held, repeated or in no element. Also B and the tangents."""
    rng = np.random.default_rng(seed)
    dofs = int(rng.choice([3, 40, 400]))
    held = rng.random(dofs) < rng.choice([0, 0.2])
    held[0] = False
    size, groups, rows, tangents = int((~held).sum()), [], [], []
    numbers = np.where(held, size, np.cumsum(~held) - 1)
    for index in range(rng.integers(1, 4)):
        count = rng.integers(not index, dofs // 3 + 2)
        points, components, width = rng.integers(1, [4, 5, 24])
        reach = rng.choice([5, 30, dofs])
        local = (rng.integers(dofs, size=(count, 1)) + rng.integers(reach, size=(count, width))) % dofs
        strain, weight = (
            rng.normal(size=(count, points, components, width)),
            rng.uniform(1, 2, (count, points)),
        )
        groups.append(Group(local, strain, weight, None, None, ()))
        placed = (weight[..., None, None] * strain) @ np.eye(size + 1)[numbers[local]][:, None]
        rows.append(placed.reshape(-1, size + 1)[:, :size])
        roots = rng.normal(size=(count * points, components, components))
        tangents += list(roots @ roots.mT)
    return Elements.of(groups, numbers), np.vstack(rows), tangents, rng


@pytest.mark.parametrize("seed", range(30))
def test_the_fronts_solve_the_dense_matrix_and_keep_inside_their_arrays(seed):
    elements, strains, tangents, rng = random_elements(seed)
    size, flat, shift = strains.shape[1], np.concatenate(tangents, None), 1e-4
    matrix = strains.T @ block_diag(*tangents) @ strains
    assert elements.matrix(flat, size).toarray() == pytest.approx(matrix, abs=1e-9)

    cholesky, guarded = Cholesky(size, elements), []
    for name in ("_factor", "_front", "_stack", "_local"):
        guarded.append(np.full(len(getattr(cholesky, name)) + 128, np.nan))
        guarded[-1][:64] = guarded[-1][-64:] = 7.0
        setattr(cholesky, name, guarded[-1][64:-64])
    diagonal = cholesky.factorise(flat, shift)
    assert diagonal == pytest.approx(matrix.diagonal(), abs=1e-9)
    forces = rng.normal(size=size)
    shifted = matrix + np.diag(np.where(diagonal > 0, shift * diagonal, 1.0))
    assert shifted @ cholesky.solve(forces) == pytest.approx(forces, abs=1e-7)
    assert all((each[:64] == 7).all() and (each[-64:] == 7).all() for each in guarded)


@pytest.mark.parametrize("seed", range(10))
def test_the_elements_apply_the_strains_and_their_transpose(seed):
    elements, strains, _, rng = random_elements(seed)
    u, forces = rng.normal(size=strains.shape[1]), rng.normal(size=len(strains))
    found, total = np.empty(len(strains)), np.zeros(len(u) + 1)
    strains_of(*elements, np.append(u, 0.0), found)
    add_forces(*elements, forces, total)
    assert found == pytest.approx(strains @ u, abs=1e-9)
    assert total[:-1] == pytest.approx(strains.T @ forces, abs=1e-9)


def test_a_grid_fills_in_as_little_as_nested_dissection_would_make_it():
    side, corners = 128, np.array([0, 1, 129, 130])
    first = np.arange(129 * 129).reshape(129, 129)[:-1, :-1].reshape(-1, 1)
    dofs = (4 * (first + corners)[..., None] + np.arange(4)).reshape(side**2, -1)
    group = Group(dofs, np.ones((side**2, 1, 1, 16)), np.ones((side**2, 1)), None, None, ())
    size = dofs.max() + 1
    cholesky = Cholesky(size, Elements.of([group], np.arange(size)))
    # George's count for a square grid, with 4 × 4 entries for each pair of nodes. A band would have 129³.
    assert len(cholesky._factor) < 16 * 31 / 4 * side**2 * np.log2(side)
