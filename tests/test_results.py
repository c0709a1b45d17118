"""How results print their figures."""

import pytest

from fem_slab.display import rounded_down, rounded_up


@pytest.mark.parametrize(
    ("value", "spec", "down", "up"),
    [
        (0.23401, ".3f", "0.234", "0.235"),
        (310.2, ".0f", "310", "311"),
        (1234.5, ",.0f", "1,234", "1,235"),
        (22.0549, ".4g", "22.05", "22.06"),
        (9.9991, ".4g", "9.999", "10"),
        (-1.234, ".2f", "-1.24", "-1.23"),
        (0.1 + 0.2, ".2f", "0.30", "0.30"),
        (0.3 - 0.1, ".2f", "0.20", "0.20"),
        (0.0, ".4g", "0", "0"),
    ],
)
def test_a_figure_is_rounded_to_the_side_that_is_asked_for(value, spec, down, up):
    assert (rounded_down(value, spec), rounded_up(value, spec)) == (down, up)
