import numpy as np
import pytest
from support import case

import fem_slab as fs
from fem_slab.models.criterion import Criterion
from fem_slab.models.slices import most_work
from fem_slab.section.layered import layered_sections


def reinforced(ratio):
    bars = fs.Bars(ratio=ratio, axis="30 mm")
    return case("floor-panel").replace(bottom=bars, top=bars, other_face=True)


@pytest.mark.parametrize("ratio", ["0.2 %", "1.5 %", "3 %"])
def test_the_criterion_does_no_more_work_than_the_sliced_section_on_any_curvature(ratio):
    slab = reinforced(ratio)
    (section,), criterion = layered_sections(slab.plan.parts), Criterion.of(slab.plan.parts)
    curvatures = np.random.default_rng(0).normal(size=(60, 3))
    own = criterion.dissipation(np.zeros(60, dtype=int), curvatures)
    shares = own / most_work(section, curvatures, 1e-6)
    assert shares.min() > 0.85 and shares.max() < 1.005


def test_heavy_steel_weakens_twisting_and_leaves_every_hinge_as_it_was():
    slab = reinforced("3 %")
    criterion, part = Criterion.of(slab.plan.parts), np.zeros(2, dtype=int)
    hinge_and_twist = np.array([[0.36, 0.64, 0.96], [0, 0, 1]])
    hinge, twist = criterion.dissipation(part, hinge_and_twist) / criterion.thin().dissipation(
        part, hinge_and_twist
    )
    assert hinge == pytest.approx(1, abs=0.005)
    assert twist < 0.8
