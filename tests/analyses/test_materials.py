import json

import pytest
from support import case, run

import fem_slab as fs

# Table 1 of the strength-reduction paper. It misprints the top layer's density as 6538.
TABLE_1 = [
    (2892, 39, 2.85, 1.84, 28.59, 15.56),
    (2600, 30, 2.19, 1.42, 13.80, 1.39),
    (3038, 44, 3.18, 2.06, 35.98, 23.33),
]


def test_the_karst_covers_layers_are_those_of_table_1():
    layers = json.loads(run("materials", "karst-cover", "--json").stdout)["layers"]
    assert [layer["thickness"] for layer in layers] == pytest.approx([0.09, 0.32, 0.09])
    for layer, printed in zip(layers, TABLE_1, strict=True):
        assert (round(layer["density"]), round(layer["E"] / 1e9)) == printed[:2]
        rest = layer["cohesion"] / 1e6, layer["tan_phi"], layer["fc"] / 1e6, layer["ft"] / 1e6
        assert rest == pytest.approx(printed[2:], abs=0.005)


def test_the_other_faces_bars_add_to_the_floor_panels_moment_only_if_they_are_vouched_for():
    (section,) = fs.materials(case("floor-panel").replace(other_face=True)).sections
    force = 300e-6 * 500e6
    own = fs.materials(case("floor-panel")).plastic_moment.bottom_x
    assert own == pytest.approx(force * (0.125 - force / 60e6))
    assert section.hand_moment.bottom_x == pytest.approx(force * (0.125 - force / 60e6))
    # Both faces' bars yield, against a block twice as deep.
    assert section.plastic_moment.bottom_x == pytest.approx(
        force * (0.125 + 0.025 - 2 * force / 30e6), rel=0.01
    )


def test_the_weaker_direction_sets_the_strengths_and_the_mean_sets_the_modulus():
    slab = case("karst-cover")
    uneven = slab.replace(bottom=slab.bottom.replace(ratio={"x": "1 %", "y": "2 %"}))
    layer, (one_percent, _, mean) = fs.materials(uneven).layers[0], fs.materials(slab).layers
    assert (layer.cohesion, layer.fc, layer.ft) == (one_percent.cohesion, one_percent.fc, one_percent.ft)
    assert (layer.E, layer.density) == pytest.approx((mean.E, mean.density))


def test_a_slab_given_by_moments_has_no_layers():
    with pytest.raises(fs.InputError, match="no layers"):
        fs.materials(case("square-simple"))


def test_the_picture_has_a_bar_for_each_strength():
    widths = [bar.get_width() for bar in fs.materials(case("karst-cover")).plot().patches]
    assert widths == pytest.approx([-row[4] for row in TABLE_1] + [row[5] for row in TABLE_1], abs=0.005)
