import numpy as np
import pytest
from general_solver import solve_with_clarabel
from scipy import sparse
from scipy.sparse.linalg import spsolve
from skfem import Basis, ElementHexS2, MeshHex
from support import case

import fem_slab as fs
from fem_slab.mesh.extrusion import extrude
from fem_slab.mesh.symmetry import Symmetry, fold
from fem_slab.mesh.triangulation import triangulate
from fem_slab.models.solid.bricks import BrickSpace, brick_strains
from fem_slab.models.solid.model import SolidModel
from fem_slab.models.solid.problem import brick_limits, build_solid
from fem_slab.section.smeared import smeared_section
from fem_slab.solvers.cone import solve
from fem_slab.solvers.operators import strain_matrix
from fem_slab.solvers.problem import Group, Problem
from fem_slab.structure.supports import Support

STRIP = {"west": "simple", "east": "simple", "south": "free", "north": "free"}


def mesh_of(slab, size):
    return extrude(triangulate(fold(slab.plan)[0], size))


def strength_of_one_brick(level, stress):
    """The multiple of a uniform stress, in MPa, that one brick of the karst cover's layer carries."""
    slab = case("karst-cover")
    section = smeared_section(slab.plan.parts[0], np.array([0, 0.09, 0.41, 0.5]))
    basis = Basis(MeshHex().scaled((0.3, 0.2, 0.1)), ElementHexS2(), intorder=3)
    brick = brick_strains(basis)
    limits = brick_limits(section.crushing[[level]], section.friction[[level]], section.bars[[level]])
    load = np.zeros(60)
    load[brick.dofs[0]] = np.einsum("pcd,p,c->d", brick.strain[0], brick.weight[0], 1e6 * np.array(stress))
    group = Group(brick.dofs, brick.strain, brick.weight, *limits)
    return solve(Problem((group,), load, np.zeros(60), np.zeros(60, dtype=bool))).load_factor


@pytest.mark.parametrize(
    ("level", "stress", "strength"),
    [
        pytest.param(2, [1, 0, 0, 0, 0, 0], 15.56, id="bottom bars, r·fy"),
        pytest.param(0, [1, 1, 0, 0, 0, 0], 23.33, id="top bars both ways"),
        pytest.param(1, [1, 0, 0, 0, 0, 0], 0.0, id="the core has no tension in its plane"),
        pytest.param(1, [0, 0, 1, 0, 0, 0], 1.39, id="the core has ft across it"),
        pytest.param(1, [-1, 0, 0, 0, 0, 0], 13.8, id="the core crushes at fc"),
        pytest.param(2, [0, -1, 0, 0, 0, 0], 2 * 2.85 * (1.84 + np.hypot(1, 1.84)), id="2c·tan(45° + φ/2)"),
        pytest.param(1, [0, 0, 0, 0, 1, 0], 2.19 / np.hypot(1, 1.42), id="transverse shear, c·cos φ"),
        pytest.param(2, [0, 0, 0, 1, 0, 0], 2.85 * (1.84 + np.hypot(1, 1.84)), id="in-plane shear, f/2"),
    ],
)
def test_one_brick_has_the_strength_of_table_1(level, stress, strength):
    assert strength_of_one_brick(level, stress) == pytest.approx(strength, rel=0.004)


def test_elastic_bricks_match_naviers_series():
    slab = case("floor-panel").replace(edges="simple", thickness=0.1)
    space = BrickSpace(mesh_of(slab, 0.9))
    strains, modulus, poisson = space.strains(), 30e9, 0.2
    shear = modulus / (2 + 2 * poisson)
    law = np.diag([2, 2, 2, 1, 1, 1]) * shear
    law[:3, :3] += 2 * shear * poisson / (1 - 2 * poisson)
    operator = strain_matrix(Group(strains.dofs, strains.strain, strains.weight, None, None, ()), space.size)
    stiffness = operator.T @ sparse.kron(sparse.diags_array(strains.weight.ravel()), law) @ operator
    # Navier's edges cannot twist, so each holds the displacement along it as well.
    x, y, _ = space.nodes.T
    held = np.column_stack(
        [
            np.isclose(x, 2.5) | (y < 1e-9),
            np.isclose(y, 2.5) | (x < 1e-9),
            space.nodes_on(Support.is_hinged_edge),
        ]
    )
    free = np.flatnonzero(~held.ravel())
    motion = spsolve(stiffness.tocsr()[free][:, free], space.loads(constant=False)[free])
    rigidity = modulus * 0.1**3 / (12 * (1 - poisson**2))
    assert -motion.min() == pytest.approx(0.004062 * 10e3 * 5**4 / rigidity, rel=0.01)


def test_the_solver_agrees_with_clarabel_on_a_solid():
    slab = case("karst-cover")
    problem = build_solid(mesh_of(slab, 4.0)).problem
    assert solve(problem).load_factor == pytest.approx(solve_with_clarabel(problem).load_factor, rel=3e-4)


@pytest.mark.parametrize(
    "axis", [0.02, {"x": 0.02, "y": 0.04}, {"x": 0.075, "y": 0.06}, {"x": 0.1, "y": 0.012}]
)
def test_smeared_bars_keep_their_force_and_their_axis(axis):
    slab = case("floor-panel").replace(bottom=fs.Bars(area={"x": 3e-4, "y": 5e-4}, axis=axis), top=None)
    depths = mesh_of(slab, 3.0).depths
    (part,) = slab.plan.parts
    forces = smeared_section(part, depths).bars * np.diff(depths)[:, None]
    assert forces.sum(axis=0) == pytest.approx([150e3, 250e3])
    assert (0.15 - (depths[1:] + depths[:-1]) / 2) @ forces / [150e3, 250e3] == pytest.approx(
        part.bottom.axis
    )


def test_a_cantilever_breaks_at_its_root_whichever_way_it_points():
    # Only the top bars act: m = 150 kN/m × (125 mm − half the 5 mm that crush), and q = 2m/L².
    turn = np.exp(0.5j)
    corners = [turn * corner + 500_000 + 4e6j for corner in (0, 2, 2 + 1j, 1j)]
    slab = case("floor-panel").replace(
        size=None,
        outline=[(each.real, each.imag) for each in corners],
        edges=["free"] * 3 + ["clamped"],
        bottom=None,
    )
    state = SolidModel().solve(mesh_of(slab, 1.0), 0.1)
    assert state.load_factor * 10e3 == pytest.approx(2 * 150e3 * 0.1225 / 4, rel=0.02)
    assert state.support_forces.sum() == pytest.approx(state.load_factor * 20e3, rel=1e-5)


def test_a_thicker_zone_hangs_below_the_slab_and_all_loads_reach_the_supports():
    slab = case("floor-panel").replace(
        size=(4, 2),
        edges=STRIP,
        zones=[fs.Zone(outline=[(1, 0), (3, 0), (3, 2), (1, 2)], thickness=0.25)],
        loads=[
            fs.LineLoad(5e3, along=[(1, 1), (3, 1)]),
            fs.LineLoad(2e3, along=[(1, 0), (1, 2)]),
            fs.Pressure(1e3),
        ],
    )
    space = BrickSpace(mesh_of(slab, 1.0))
    assert space.basis.dx.sum() == pytest.approx(2 * 0.15 + 2 * 0.25)
    downward = -space.loads(constant=False)[2::3]
    assert downward.sum() == pytest.approx((10e3 + 4e3 + 8e3) / 2)
    assert downward @ space.nodes[:, 0] == pytest.approx((10e3 * 2 + 4e3 * 1 + 8e3 * 2) / 2)


def test_bottom_bars_are_anchored_across_a_step_in_the_soffit():
    # The strip breaks at the step, 1.5 m from its support, where M = q·1.5·3.5/2 and m = 21.1 kN·m/m.
    thick = fs.Zone(outline=[(1.5, 0), (3.5, 0), (3.5, 0.5), (1.5, 0.5)], thickness=0.3)
    slab = case("floor-panel").replace(size=(5, 0.5), edges=STRIP, zones=[thick])
    model = SolidModel()
    state = model.solve(model.first_mesh(Symmetry.of(slab.plan), 0.5, 0.1, 50_000), 0.1)
    assert state.load_factor * 10e3 == pytest.approx(21.1e3 / 2.625, rel=0.05)


def test_restraint_lets_a_strip_without_steel_arch():
    # Both ends and the middle crush over half the depth: q·L²/8 = fc·h²/4.
    edges = STRIP | {"west": "clamped", "east": "clamped"}
    bars = fs.Bars(area=1e-9, axis=0.025)
    slab = case("floor-panel").replace(size=(6, 1), edges=edges, bottom=bars, top=bars, restrained=True)
    arching = 2 * 30e6 * 0.15**2 / 36 / 10e3
    assert SolidModel().solve(mesh_of(slab, 1.0), 0.1).load_factor == pytest.approx(arching, rel=0.05)
    sliding = slab.replace(restrained=False)
    assert SolidModel().solve(mesh_of(sliding, 1.0), 0.1).load_factor < 1e-3


def test_the_shear_reduction_divides_the_cohesion_of_the_reinforced_layers_alone():
    slab = case("karst-cover")
    section = smeared_section(slab.plan.parts[0], np.array([0, 0.09, 0.41, 0.5]), shear_reduction=4)
    cohesion, tan_phi = np.array([[3.18 / 4, 2.19, 2.85 / 4], [2.06 / 4, 1.42, 1.84 / 4]])
    assert section.friction == pytest.approx((tan_phi + np.hypot(1, tan_phi)) ** 2, rel=0.01)
    assert section.crushing == pytest.approx(2e6 * cohesion * np.sqrt(section.friction), rel=0.01)


def test_a_strip_breaks_on_its_plane_of_symmetry():
    slab = case("floor-panel").replace(size=(4, 1), edges=STRIP)
    # Both faces' bars yield, and the top layer crushes at its mixture's strength.
    moment = 150e3 * (0.125 + 0.025) - 300e3**2 / (0.994 * 30e6 + 0.006 * 500e6) / 2
    state = SolidModel().solve(mesh_of(slab, 1.0), 0.1)
    assert state.load_factor * 10e3 == pytest.approx(8 * moment / 4**2, rel=0.005)
