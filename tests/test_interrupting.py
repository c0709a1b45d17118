"""Ctrl-C tells the best answer so far."""

import re

import pytest
from click.testing import CliRunner
from support import case

import fem_slab as fs
from fem_slab.cli.main import main
from fem_slab.models.plate.model import PlateModel


def stop_at_mesh(monkeypatch, number):
    solve = PlateModel.solve
    meshes = []

    def stopping(*arguments):
        meshes.append(arguments)
        if len(meshes) == number:
            raise KeyboardInterrupt
        return solve(*arguments)

    monkeypatch.setattr(PlateModel, "solve", stopping)


def test_an_interrupted_collapse_tells_a_bracket_that_holds_the_exact_load(monkeypatch):
    stop_at_mesh(monkeypatch, 3)
    with pytest.raises(KeyboardInterrupt) as stopped:
        fs.collapse(case("square-clamped"))
    (note,) = stopped.value.__notes__
    lower, upper, gap = map(float, re.search(r"from (\S+) to (\S+), a gap of (\S+) %", note).groups())
    assert lower < 4.2851 < upper and gap == pytest.approx(100 * (upper / lower - 1), abs=0.1)


def test_the_factor_on_the_constant_loads_alone_is_never_told_as_the_answer(monkeypatch):
    slab = case("square-clamped")
    stop_at_mesh(monkeypatch, 2)
    with pytest.raises(KeyboardInterrupt) as stopped:
        fs.collapse(slab.replace(loads=[*slab.loads, fs.Pressure("1 kPa", constant=True)]))
    assert not hasattr(stopped.value, "__notes__")


@pytest.mark.parametrize(
    ("command", "words"), [("check", "plastic limit from"), ("design", "times the given steel")]
)
def test_a_command_prints_it_and_ends_with_status_130(command, words, monkeypatch):
    stop_at_mesh(monkeypatch, 3)
    result = CliRunner().invoke(main, [command, "floor-panel", "--json"])
    assert (result.exit_code, result.stdout) == (130, "")
    assert words in result.stderr and "a gap of" in result.stderr and "Do not sign" in result.stderr
