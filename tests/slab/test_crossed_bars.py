"""Bottom bars that lie above the top bars."""

import pytest
from support import case, run

import fem_slab as fs
from fem_slab.cli.main import main


def bars(cover, **amount):
    return fs.Bars(**amount or {"ratio": "1 %"}, cover=cover, diameter="10 mm")


@pytest.fixture
def crossed():
    """The 500 mm karst cover, with 400 mm typed for 40 mm."""
    return case("karst-cover").replace(bottom=bars("400 mm"), top=bars("400 mm"))


@pytest.fixture
def saved(crossed, tmp_path):
    fs.write_case(crossed, path := tmp_path / "crossed.toml")
    return path


def test_a_slab_with_crossed_bars_can_be_saved_and_opened(crossed, saved):
    assert fs.read_case(saved) == crossed


@pytest.mark.parametrize("command", sorted({*main.list_commands(None)} - {"example", "schema", "study"}))
def test_every_command_refuses_crossed_bars(command, crossed, saved, monkeypatch):
    monkeypatch.chdir(saved.parent)
    if command == "waffle":
        fs.write_case(crossed.replace(ribs=fs.Ribs(spacing=1, width=0.2, topping=0.1)), saved)
    result = run(command, saved)
    assert result.exit_code == 2
    assert "lie above the top bars" in result.stderr
    assert "cover" in result.stderr


def test_a_study_marks_only_the_case_whose_bars_cross():
    slab = case("karst-cover").replace(bottom=bars("40 mm"), top=bars("100 mm"))
    table = fs.study(slab, fs.materials, vary={"bottom.cover": ["40 mm", "400 mm"]}, workers=1)
    assert list(table["status"]) == ["ok", "bad input"]


def test_bars_that_cross_in_a_thin_zone_are_refused():
    zone = fs.Zone(outline=[(0, 0), (1, 0), (1, 1), (0, 1)], thickness="80 mm")
    slab = case("karst-cover").replace(bottom=bars("40 mm"), top=bars("40 mm"), zones=[zone])
    with pytest.raises(fs.InputError, match=r"in zone 0.*cover"):
        fs.materials(slab)


@pytest.mark.parametrize(
    ("bottom", "top"),
    [
        (bars("245 mm"), bars("245 mm")),
        (bars("300 mm", ratio={"x": 0.01, "y": 0}), bars("300 mm", ratio={"x": 0, "y": 0.01})),
    ],
)
def test_bars_may_share_a_level_or_pass_those_of_the_other_direction(bottom, top):
    assert fs.plan(case("karst-cover").replace(bottom=bottom, top=top)).area == 18
