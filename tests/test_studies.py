"""The scripts in studies/, each at a small size, as a user would run it."""

import ast
import re
import subprocess
import sys

import pytest
from support import ROOT

import fem_slab as fs

SCRIPTS = sorted((ROOT / "studies").glob("*.py"))


@pytest.fixture
def script(tmp_path):
    def printed(name, *arguments):
        command = [
            sys.executable,
            ROOT / "studies" / name,
            *arguments,
            "--accuracy",
            "10%",
            "--output",
            "out.png",
        ]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
        assert done.returncode == 0, done.stderr
        assert (tmp_path / "out.png").stat().st_size > 20_000
        return done.stdout

    return printed


def numbers(text, start):
    """Those on the line that starts with these words."""
    line = next(line for line in text.splitlines() if line.strip().startswith(start))
    return [float(number) for number in re.findall(r"\d+\.?\d*", line)]


@pytest.mark.parametrize("path", SCRIPTS, ids=lambda path: path.name)
def test_script_uses_only_public_names_and_is_in_the_gallery(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Attribute):
            assert not node.attr.startswith("_")
            assert getattr(node.value, "id", None) != "fs" or node.attr in fs.__all__
        assert not isinstance(node, ast.ImportFrom) or not node.module.startswith("fem_slab")
    assert f"python studies/{path.name}" in (ROOT / "docs" / "gallery.md").read_text("utf-8")


@pytest.mark.slow
def test_square_carries_the_exact_multiple_of_a_strip_and_a_long_slab_nears_one(script):
    text = script("span_ratios.py", "--ratios", "1", "4")
    square, long = numbers(text, "1.0"), numbers(text, "4.0")
    assert square[2] == pytest.approx(42.851 / 16, rel=0.1)
    assert 1 < long[2] < 1.4


@pytest.mark.slow
def test_two_clamped_and_two_free_edges_make_a_beam(script):
    upper, sagging, hogging, *_ = numbers(script("edge_conditions.py"), "two clamped, two free")
    # m = As·fy·(d − As·fy/(2·fc)) = 18.38 kN·m/m at each face.
    assert upper == pytest.approx(16 * 18.38 / 5**2 / 10, rel=0.02)
    assert (sagging, hogging) == (1, 2)


@pytest.mark.slow
def test_steel_follows_the_line_until_shear_bends_it_and_then_none_is_enough(script):
    text = script("steel_against_load.py", "--loads", "300", "400", "550", "700")
    assert numbers(text, "400")[3] == pytest.approx(1, abs=0.05)
    assert numbers(text, "550")[3] > 1.2
    assert "No amount of steel is enough" in text


@pytest.mark.slow
def test_profile_across_the_cover_folds_at_mid_span(script):
    across = script("strain_map.py", "--load", "300 kPa").partition("from (3, 0) to (3, 3)")[2]
    assert numbers(across, "sagging")[0] == pytest.approx(1.5, abs=0.1)


@pytest.mark.slow
def test_cover_needs_a_little_more_steel_than_the_exact_thin_plate(script):
    _, _, area = numbers(script("cavity_covers.py", "--spans", "3", "--thicknesses", "0.5"), "0.5")
    # 42.851·m/L² with the mean of both faces, whose top has 1.5 times the steel, and a lever arm of 0.45 m.
    thin = (300e3 + 2600 * 9.81 * 0.5) * 3**2 / 42.851 / 1.25 / (280e6 * 0.45)
    assert 0.95 * thin < area < 1.25 * thin


@pytest.mark.slow
def test_a_cover_with_a_short_reach_sinks_at_the_load_of_statics(script):
    printed = script("reach_beyond_cavity.py", "--reaches", "0.2", "--bearings", "600")
    weight = 9.80665 * (2400 * 0.5 + 5450 * (1340 + 1026) * 1e-6)
    assert numbers(printed, "600000")[3] == pytest.approx(
        (600e3 * (1 - 18 / 6.4 / 3.4) - weight) / 150e3, rel=0.01
    )


@pytest.mark.slow
def test_benchmark_gets_the_same_table_on_one_worker_and_on_two():
    command = [sys.executable, ROOT / "studies" / "benchmarks" / "parallel_study.py", "--designs", "4"]
    assert (
        "the same table: True" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
    )


@pytest.mark.slow
def test_a_killed_study_of_designs_repeats_none_and_gives_the_same_table_here_and_on_dask():
    command = [sys.executable, ROOT / "studies" / "benchmarks" / "killed_study.py", "--designs", "24"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert printed.count(" 0 were repeated, and the table is the same: True") == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", ["solver_ratios", "floor_scaling", "user_ratios", "real_floors"])
def test_a_benchmark_prints_its_table(name):
    command = [sys.executable, ROOT / "studies" / "benchmarks" / f"{name}.py", "--quick"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert re.search(r"(Clarabel|design|brittle|larger).*\d\.\d", printed, re.DOTALL)


@pytest.mark.slow
def test_the_validation_page_in_the_manual_has_the_sections_that_its_script_writes(tmp_path):
    page, script = tmp_path / "validation.md", ROOT / "studies" / "validation" / "make_page.py"
    subprocess.run([sys.executable, script, "--quick", "--output", page], cwd=tmp_path, check=True)
    made, kept = (path.read_text(encoding="utf-8") for path in (page, ROOT / "docs" / "validation.md"))
    assert re.findall("^#+ .*", made, re.MULTILINE) == re.findall("^#+ .*", kept, re.MULTILINE)
    assert "| Yield lines, clamped square, m/L² | 48 | 48 | +0.00 % |" in made
