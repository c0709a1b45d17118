"""Running the manual's code. As a script, it makes the pictures of the named pages afresh, or of all."""

import contextlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```([^\n]*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
# These make an environment or take many minutes. CI runs the first kind, and other tests the second, small.
ELSEWHERE = ("python3 -m venv", "python studies/")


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
        command = [sys.executable, ROOT / words[1], *words[2:]]
        ran = subprocess.run(command, capture_output=True, text=True, check=False)
        status, output, errors = ran.returncode, ran.stdout, ran.stderr
        print(output)
    assert status == 0, f"{line}\n{errors}"
    if target:
        Path(target).write_text(output, encoding="utf-8")


def run_page(page, folder, skipped=ELSEWHERE):
    """In an empty folder, as somebody would who has only installed the package."""
    namespace = {"__name__": "manual"}
    with contextlib.chdir(folder):
        for language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
            if language == "python":
                exec(compile(code, page.name, "exec"), namespace)
            elif language == "toml":
                tomllib.loads(code)
                if name := re.match(r"# (\S+\.toml)\n", code):
                    Path(name[1]).write_text(code, encoding="utf-8")
            elif language == "sh":
                for line in code.replace("\\\n", " ").splitlines():
                    if line.strip() and not line.startswith(("#", *skipped)):
                        run_line(line)
            else:
                assert language in ("text", "{toctree}", "{eval-rst}"), f"{language!r} would not be run"


if __name__ == "__main__":
    for page in (each for each in PAGES if each.stem in sys.argv[1:] or not sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            run_page(page, folder, (ELSEWHERE[0], "python studies/validation", "python studies/benchmarks"))
            for picture in (ROOT / "docs" / "pictures").iterdir():
                if Path(folder, picture.name).exists():
                    shutil.copy(Path(folder, picture.name), picture)
