"""Every code block in the manual runs, and every link leads somewhere."""

import contextlib
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib

import pytest
from support import CASES, ROOT, run

from fem_slab.cautions import meanings

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), *sorted(ROOT.glob("[ms]*/README.md"))]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
# These make an environment or take many minutes. CI runs the first kind, and other tests the second, small.
ELSEWHERE = ("python3 -m venv", ".ci/run", "python studies/")


def run_line(line):
    words = shlex.split(line, comments=True)
    target = None
    if ">" in words:
        words, (_, target) = words[:-2], words[-2:]
    if words[0] == "fem-slab":
        ran = run(*words[1:])
        status, output, errors = ran.exit_code, ran.stdout, ran.stderr
    else:
        assert words[0] == "python", f"no way to run {line}"
        ran = subprocess.run([sys.executable, *words[1:]], capture_output=True, text=True, check=False)
        status, output, errors = ran.returncode, ran.stdout, ran.stderr
    assert status == 0, f"{line}\n{errors}"
    if target:
        (ROOT.cwd() / target).write_text(output, encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_code_on_a_page_runs(page, tmp_path):
    for folder in (ROOT / "meshes", ROOT / "studies", CASES):
        shutil.copytree(folder, tmp_path / folder.relative_to(ROOT))
    (tmp_path / "docs" / "pictures").mkdir(parents=True)
    namespace = {"__name__": "manual"}
    with contextlib.chdir(tmp_path):
        for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
            assert language in ("python", "sh", "toml", "text"), f"a block in {language!r} would not be run"
            if language == "python":
                exec(compile(code, page.name, "exec"), namespace)
            elif language == "toml":
                tomllib.loads(code)
                if name := re.match(r"# (\S+\.toml)\n", code):
                    (tmp_path / name[1]).write_text(code, encoding="utf-8")
            elif language == "sh":
                for line in code.replace("\\\n", " ").splitlines():
                    if line.strip() and not line.startswith(("#", *ELSEWHERE)):
                        run_line(line)


def test_every_link_and_picture_exists_and_the_readme_lists_every_page():
    linked = set()
    for page in PAGES:
        for target in re.findall(
            r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text(encoding="utf-8"))
        ):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
            if page == PAGES[0] or not target.endswith(".md"):
                linked.add((page.parent / target).resolve())
    assert {path.resolve() for path in (ROOT / "docs").rglob("*.*")} <= linked


def test_the_table_of_warnings_has_every_code_and_no_other_and_the_manual_is_made_from_it():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fem_slab").rglob("*.py"))
    computed = {"shear", "punching", "cases-failed", "fixed-columns"}
    assert set(re.findall(r'Caution\(\s*"([a-z-]+)"', source)) | computed == set(meanings())
    made = runpy.run_path(str(ROOT / "studies" / "validation" / "warnings_page.py"))["page"]()
    assert (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8") == made


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(
        r"^python3 -m venv.*pytest.*$", PAGES[0].read_text(encoding="utf-8"), re.MULTILINE
    )
    assert command in (ROOT / ".ci" / "run").read_text()
