import os
import re
import shutil
import subprocess
import sys

from numba.core.caching import CacheImpl
from support import ROOT

from fem_slab.solvers.compiled import kernel


def double(x):
    return 2 * x


def test_a_kernel_still_runs_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])
    assert kernel(double)(3.0) == 6.0


def test_a_cached_kernel_is_compiled_afresh_when_a_helper_in_another_file_changes(tmp_path):
    folder = tmp_path / "package"
    folder.mkdir()
    shutil.copy(ROOT / "fem_slab" / "solvers" / "compiled.py", folder)
    (folder / "outer.py").write_text(
        "from .compiled import kernel\nfrom .inner import times\n@kernel\ndef loop(x): return times(x)\n"
    )
    program = "from package.outer import loop; print(loop(1), sum(loop.stats.cache_hits.values()))"

    def answer_and_cache_hits(factor):
        (folder / "inner.py").write_text(
            f"from .compiled import helper\n@helper\ndef times(x): return {factor} * x\n"
        )
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        printed = subprocess.check_output([sys.executable, "-Bc", program], cwd=tmp_path, env=environment)
        return [int(word) for word in printed.split()]

    assert [answer_and_cache_hits(factor) for factor in (2, 2, 3)] == [[2, 0], [2, 1], [3, 0]]


def test_all_that_is_compiled_lies_in_the_folder_that_keys_the_cache():
    for path in (ROOT / "fem_slab").rglob("*.py"):
        imported = set(re.findall(r"^ *(?:from|import) ([\w.]+)", path.read_text(encoding="utf-8"), re.M))
        if imported & {"numba", "fem_slab.solvers.compiled"}:
            assert path.is_relative_to(ROOT / "fem_slab" / "solvers")
            packages = {name.split(".")[1] for name in imported if name.startswith("fem_slab.")}
            assert packages <= {"solvers", "arrays", "errors"}, path
