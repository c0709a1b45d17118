"""Print pip constraints that hold each of the package's dependencies at its declared minimum."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))["project"]
for requirement in (*project["dependencies"], *project["optional-dependencies"]["dask"]):
    minimum = re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", requirement)
    if minimum is None:
        raise SystemExit(f"{requirement} declares no minimum version.")
    print(f"{minimum[1]}=={minimum[2]}")
