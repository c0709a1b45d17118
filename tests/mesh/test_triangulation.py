import numpy as np
import pytest
from random_slabs import random_slab
from support import case

import fem_slab as fs
from fem_slab.mesh.linework import plan_lines
from fem_slab.mesh.seams import seamed
from fem_slab.mesh.slab_mesh import heights
from fem_slab.mesh.symmetry import fold
from fem_slab.mesh.triangulation import triangulate


@pytest.mark.parametrize("seed", range(20))
def test_the_mesh_covers_the_slab_without_cracks_and_follows_every_line(seed):
    plan = random_slab(seed, by_moments=seed % 2 == 0).plan
    first = seamed(triangulate(plan))
    for mesh in (first, first.refined(np.arange(0, first.plain.nelements, 5))):
        assert mesh.areas.sum() == pytest.approx(plan.region.area, rel=1e-6)
        border = mesh.facet_lengths(mesh.grid.boundary_facets()).sum()
        assert border == pytest.approx(plan.region.length, rel=1e-5)
        for lines in plan_lines(plan):
            wanted = lines.intersection(plan.region.buffer(plan.tolerance)).length
            assert mesh.facet_lengths(mesh.facets_on(lines)).sum() == pytest.approx(wanted, abs=1e-3)


def test_skew_edges_leave_no_flat_triangles():
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    slab = case("square-simple").replace(
        size=None, outline=np.column_stack([np.cos(angles), np.sin(angles)]).tolist()
    )
    assert heights(triangulate(slab.plan, 0.25).corners).min() > 0.01


def test_only_a_true_mirror_folds_the_slab():
    slab = case("square-simple")
    assert fold(slab.plan)[0].region.area == pytest.approx(slab.plan.region.area / 4)
    loaded = slab.replace(loads=[fs.Force("1 kN", at=(1, 2.5))])
    assert [mirror.axis for mirror in fold(loaded.plan)[1]] == [1]
    assert fold(slab.replace(edges=["simple", "simple", "clamped", "clamped"]).plan)[1] == ()


def test_a_mesh_beyond_the_limit_is_refused_before_it_is_made():
    with pytest.raises(fs.InputError, match="limit is 50,000"):
        triangulate(case("square-simple").plan, 0.001)
