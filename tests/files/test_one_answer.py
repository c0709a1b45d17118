"""A slab gives the same load whichever way it is described."""

import math

import meshio
import numpy as np
import pytest
from support import REFERENCES, ROOT, case

import fem_slab as fs

MESHES = ROOT / "meshes"


def assert_one_answer(results):
    loads = [result.upper for result in results]
    assert max(loads) / min(loads) - 1 <= max(result.error_estimate for result in results)


def floors():
    return [fs.read_case(MESHES / f"{name}.toml") for name in ("floor", "floor-mesh", "floor-drawing")]


def test_a_case_file_a_mesh_and_a_drawing_give_one_load_on_one_mesh_size():
    first, *others = (fs.collapse(slab, model="mitc7", mesh_size=1.5).upper for slab in floors())
    assert others == pytest.approx([first, first], rel=2e-3)


@pytest.mark.slow
def test_a_case_file_a_mesh_and_a_drawing_give_one_load_by_default():
    results = [fs.collapse(slab) for slab in floors()]
    assert max(result.error_estimate for result in results) <= 0.02
    assert_one_answer(results)


@pytest.mark.parametrize(
    ("edges", "moments"), [pytest.param("simple", 30e3, marks=pytest.mark.slow), ("clamped", 60e3)]
)
def test_a_drawn_circle_collapses_at_its_exact_load(edges, moments):
    exact = 6 * moments / 3**2 / 1e4
    result = fs.collapse(fs.read_case(MESHES / "round.toml").replace(edges=edges))
    assert result.upper == pytest.approx(exact, rel=0.02)
    assert 0 <= result.upper / exact - 1 <= result.error_estimate


def test_a_second_order_mesh_of_a_circle_gives_its_exact_load():
    disc = fs.read_case(MESHES / "round.toml").replace(drawing=None, mesh=MESHES / "round.msh")
    assert fs.collapse(disc.replace(edges={"rim": "clamped"})).upper == pytest.approx(4, rel=0.02)


def test_a_turned_mesh_of_loose_quadrilaterals_gives_the_clamped_squares_exact_load(tmp_path):
    square = case("square-clamped")
    cell = np.array([0, 1, 1 + 1j, 1j])
    nodes = np.concatenate([(cell + i + 1j * j)[:: (-1) ** (i + j)] for i in range(4) for j in range(4)])
    nodes *= square.size[0] / 4 * np.exp(1j * math.radians(25))
    points = np.column_stack([nodes.real + 4e6, nodes.imag + 5e5, 0 * nodes.real])
    meshio.write_points_cells(tmp_path / "square.vtu", points, [("quad", np.arange(64).reshape(16, 4))])
    result = fs.collapse(square.replace(size=None, mesh=tmp_path / "square.vtu"))
    assert abs(result.upper / REFERENCES["square-clamped"][0] - 1) <= result.error_estimate <= 0.02
