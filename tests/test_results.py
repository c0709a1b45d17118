"""How results print their figures."""

import re

import pytest
from support import case, run

import fem_slab as fs
from fem_slab.display import rounded_down, rounded_up
from fem_slab.results import wrapped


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


def test_collapse_fits_on_a_screen_and_opens_with_the_load_that_is_carried():
    printed = run("collapse", "floor-panel").output
    assert len(printed.splitlines()) <= 30
    opening = " ".join(printed.split("\n\n")[1].split())
    pattern = r"The slab carries (\S+) times its load, .* (\S+) kPa, .* break at (\S+) times, in bending .*"
    carried, pressure, breaks = re.fullmatch(pattern, opening).groups()
    # Fox's 42.851·m/L², with m = 18.38 kN·m/m, over the 10 kPa that is given.
    assert float(carried) <= 42.851 * 18.38 / 5**2 / 10 <= float(breaks)
    assert float(pressure) == pytest.approx(10 * float(carried), abs=0.1)
    assert re.search(rf"Plastic limit +{carried} .* upper bound is {breaks}\n", printed)


def test_the_one_load_that_varies_is_given_its_own_limit_without_its_factor():
    def under(imposed):
        loads = [fs.SelfWeight(constant=True), fs.Pressure(imposed, kind="imposed")]
        return fs.collapse(case("floor-panel").replace(code="EN 1992", loads=loads), accuracy="10%")

    result = under("5 kPa")
    limit = re.search(r"an imposed load of (\S+ kPa) before factoring", result.summary().items[0])[1]
    assert 1 <= under(limit).load_factor < 1.02
    assert "GB" not in f"{result} {result.summary(details=True).text()}"


def test_a_slab_that_is_strong_enough_and_still_fails_says_so_next():
    loads = [fs.Pressure("1 kPa", kind="imposed")]
    slab = case("floor-panel").replace(code="EN 1992", loads=loads, top=fs.Bars(bars="6@300", cover="25 mm"))
    result = fs.collapse(slab, accuracy="10%")
    assert result.load_factor > 1
    assert re.search("fails EN 1992.*minimum steel", result.summary().items[1])


def test_the_pictures_of_a_collapse_have_the_figures_of_its_first_sentence():
    result = fs.collapse("karst-cover", accuracy="10%")
    carried, breaks = re.findall(r"(\S+) times", result.summary().items[0])
    for ax in (result.plot(), result.plot_shear()):
        assert f"carries {carried}; breaks in shear at {breaks}" in ax.get_title()


def test_a_load_that_is_not_carried_has_no_deflection():
    result = fs.load_deflection("karst-cover", mesh_size=1.5)
    assert result.proven < 1 < result.load_factor
    assert re.search("Under the given load +the slab does not carry it", str(result))


def test_no_line_ends_between_a_number_and_its_per_cent_sign():
    assert wrapped("x" * 97 + " 73 % of it").splitlines()[1] == "73 % of it"
