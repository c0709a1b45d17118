"""Files and terminals as people use them."""

import contextlib
import os
import stat
import subprocess
import sys

import openpyxl
import pytest
from support import run

import fem_slab as fs

ROUGH = ("--accuracy", "20%")
posix = pytest.mark.skipif(os.name != "posix", reason="Windows has other permissions, links and terminals")
PANEL = fs.read_case("floor-panel").replace(
    bottom=fs.Bars(bars={"x": "12@150", "y": "10@200"}, cover={"x": "25 mm", "y": "37 mm"}),
    top=fs.Bars(bars="10@150", cover="30 mm"),
    other_face=False,
    loads=[fs.Pressure("30 kPa")],
)


@pytest.fixture
def panel(tmp_path):
    fs.write_case(PANEL, path := tmp_path / "panel.toml")
    return path


def test_a_saved_case_has_units(panel):
    text = panel.read_text(encoding="utf-8")
    for line in ('thickness = "150 mm"', 'fc = "30 MPa"', 'pressure = "30 kPa"', 'cover = "30 mm"'):
        assert line in text


def test_strict_gives_a_hand_design_a_status_and_needs_its_check(tmp_path):
    """The clamped square carries 42.85·m/L² = 26.8 kPa, and its straight yield lines 48·m/L² = 30 kPa."""
    bars = fs.Bars(moment=10e3)
    square = fs.Slab(size=(4, 4), edges="clamped", bottom=bars, top=bars, loads=[fs.Pressure("29 kPa")])
    fs.write_case(square, path := tmp_path / "square.toml")
    overrated = run("yield-line", path, "--strict")
    assert (overrated.exit_code, "does not carry" in overrated.stdout) == (4, True)
    assert run("yield-line", path, "--strict", "--no-check").exit_code == 2
    fs.write_case(square.replace(loads=[fs.Pressure("25 kPa")]), path)
    assert run("yield-line", path, "--strict").exit_code == 0


def test_a_saved_design_keeps_covers_and_diameters_and_has_few_digits(panel):
    saved = panel.with_name("new.toml")
    assert run("design", panel, *ROUGH, "--output", saved).exit_code == 0
    designed = fs.read_case(saved)
    assert designed.bottom.cover == PANEL.bottom.cover
    assert designed.top.cover == pytest.approx((0.030, 0.040))  # The second layer lies on the first.
    assert designed.bottom.diameter == pytest.approx((0.012, 0.010))
    for area in designed.plan.parts[0].bottom.area:
        assert area == pytest.approx(float(f"{area:.4g}"), rel=1e-12)


@posix
def test_an_output_replaces_its_input_only_by_force_whatever_it_is_called(panel):
    before, link = panel.read_bytes(), panel.with_name("link.toml")
    link.symlink_to(panel)
    for output in (panel, link):
        refused = run("design", panel, *ROUGH, "--output", output)
        assert (refused.exit_code, "--force" in refused.stderr, panel.read_bytes()) == (2, True, before)
    assert run("design", panel, *ROUGH, "--output", link, "--force").exit_code == 0
    assert link.is_symlink() and panel.read_bytes() != before


@posix
def test_a_replaced_file_keeps_its_permissions_and_its_hard_links(panel):
    panel.chmod(0o640)
    fs.write_case("karst-cover", panel)
    assert stat.S_IMODE(panel.stat().st_mode) == 0o640
    (twin := panel.with_name("twin.toml")).hardlink_to(panel)
    fs.write_case("floor-panel", panel)
    assert fs.read_case(twin).thickness == 0.15


def test_an_example_is_saved_only_as_a_new_file(tmp_path):
    drawing = tmp_path / "office.dxf"
    assert [run("example", "office.dxf", "--output", drawing).exit_code for _ in range(2)] == [0, 2]
    assert "S-FLOR" in drawing.read_text(encoding="utf-8")


def test_a_pipe_gets_utf_8_and_no_progress(panel):
    command = [sys.executable, "-m", "fem_slab", "design", panel, *ROUGH]
    ran = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, capture_output=True, check=True
    )
    assert "mm²/m" in ran.stdout.decode()
    assert not ran.stderr.partition(b"Warning:")[0].strip()


@posix
@pytest.mark.parametrize("flags", [(), ("--quiet",)])
def test_a_terminal_gets_one_bar_unless_it_asks_for_quiet(flags):
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "fem_slab", "bounds", "l-shape", "--gap", "20%", *flags]
    with subprocess.Popen(
        command, env=os.environ | {"TERM": "xterm"}, stdout=subprocess.DEVNULL, stderr=theirs
    ):
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    before = shown.decode().partition("Warning:")[0]
    assert ("━" in before) == (not flags)
    assert before.count("\n") <= 2


def test_a_workbook_opens_on_engineers_units_and_reads_back_as_cases(tmp_path):
    quick = {"options": {"check": False}, "workers": 1}
    table = fs.study("floor-panel", "yield_line", vary={"thickness": ["160 mm", "200 mm"]}, **quick)
    assert list(table.columns[:2]) == ["thickness [m]", "load_factor"]
    fs.write_table(table, path := tmp_path / "study.xlsx")
    heading, first, _ = openpyxl.load_workbook(path).active.values
    assert (heading[:2], first[0]) == (("Thickness (mm)", "Load factor"), 160)
    again = fs.study("floor-panel", "yield_line", cases=path, **quick)
    assert again["load_factor"].equals(table["load_factor"])
