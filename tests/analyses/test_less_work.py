"""What saves time on floors leaves the answer as it was."""

import numpy as np
import pytest
from support import case

import fem_slab as fs
from fem_slab.assess import assessment
from fem_slab.models.plate import model


def flat_slab(top="16@125", bottom="16@125", width=0.3):
    return fs.Slab(
        size=(12, 7),
        thickness=0.24,
        edges="free",
        columns=[fs.Column(at=(x, y), size=(width, width)) for x in (0.5, 6, 11.5) for y in (0.5, 6.5)],
        concrete=fs.Concrete(fc="20 MPa"),
        steel=fs.Steel(fy="435 MPa"),
        bottom=fs.Bars(bars=bottom, cover="25 mm"),
        top=fs.Bars(bars=top, cover="25 mm"),
        loads=[fs.Pressure("12 kPa")],
    )


def test_a_floor_that_punches_first_is_bracketed_in_bending_alone_with_the_same_answer(monkeypatch):
    thin = fs.collapse(flat_slab())
    assert thin.to_dict()["bending_alone"] and "proven, in bending alone" in str(thin)
    monkeypatch.setattr(assessment, "seems_to_punch_first", lambda *_: False)
    thick = fs.collapse(flat_slab())
    assert not thick.bending_alone and "bending alone" not in str(thick)
    assert thin.failure.mode == thick.failure.mode == "punching"
    assert thin.failure.load_factor < thick.lower
    assert thin.load_factor == pytest.approx(thick.load_factor, rel=0.02)


@pytest.mark.parametrize(
    "slab", [flat_slab("8@200", "8@200", 0.6), case("brittle")], ids=["yields", "no columns"]
)
def test_the_limit_on_shear_stays_where_it_can_come_near_the_answer(slab):
    assert not fs.collapse(slab, accuracy="10 %").bending_alone


def test_meshes_that_are_led_by_the_lower_bound_end_in_the_same_proven_bracket(monkeypatch):
    monkeypatch.setattr(model, "_LARGE", 0)
    lines = []
    result = fs.collapse(case("square-clamped"), accuracy="0.5 %", progress=lines.append)
    assert sum("lower bound about" in line for line in lines) >= 2
    assert result.lower <= 42.851 / 10 <= result.upper <= 1.005 * result.lower


def test_a_design_steps_on_each_mesh_of_one_refinement():
    result = fs.design(fs.read_case("floor-panel"))
    elements = [trial.elements for trial in result.trials]
    assert elements == sorted(elements) and len(set(elements)) >= 4
    assert elements.count(elements[-1]) <= 2
    assert 1 <= result.trials[-1].load_factor <= 1.005
    assert result.trials[-1].factor == result.reduction_factor


def test_a_pinned_column_in_a_partly_fixed_edge_leaves_the_bounds_together():
    slab = case("square-simple").replace(
        edges=[fs.Edge(moment=5e3), "simple", "simple", "simple"],
        columns=[fs.Column(at=(2.5, 0), size=(1, 1))],
    )
    assert fs.collapse(slab).error_estimate <= 0.02


def test_many_point_loads_are_meshed_and_mapped():
    places = np.random.default_rng(1).uniform(-0.1, 0.1, (4, 4, 2)) + np.moveaxis(np.mgrid[1:5, 1:5], 0, 2)
    slab = case("square-simple").replace(
        loads=[fs.Force(5e3, at=at) for at in places.reshape(-1, 2).tolist()]
    )
    fields = fs.collapse(slab, accuracy="20 %").fields
    (ax, ay), (bx, by) = np.diff(fields.points[fields.cells, :2], axis=1).transpose(1, 2, 0)
    assert np.abs(ax * by - ay * bx).sum() / 2 == pytest.approx(25)
