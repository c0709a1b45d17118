"""What a program may rely on. tests/stored/interface.json may gain entries, and must never lose one."""

import json
import re
import subprocess
import sys

import interface
import pytest
from support import ROOT

PINNED = json.loads((ROOT / "tests" / "stored" / "interface.json").read_text(encoding="utf-8"))


def test_the_public_names_and_their_arguments_are_the_pinned_ones():
    assert interface.python_names() == PINNED["python"]


def test_the_commands_and_their_flags_are_the_pinned_ones():
    assert interface.flags() == PINNED["commands"]


@pytest.mark.slow
@pytest.mark.parametrize("name", interface.COMMANDS)
def test_a_command_prints_the_pinned_json_keys(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert interface.json_keys(name) == PINNED["json"][name]


def test_the_reference_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^\.\. auto\w+:: fem_slab\.(\w+)", page, re.MULTILINE)) == sorted(
        PINNED["python"]
    )


def test_a_hand_calculation_loads_no_heavy_library():
    program = (
        "import sys, fem_slab as fs; fs.yield_line('karst-cover', check=False);"
        "print(*{'numba', 'skfem', 'matplotlib', 'pyvista', 'pandas', 'ezdxf', 'meshio'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == ""
