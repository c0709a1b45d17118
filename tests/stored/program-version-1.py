"""A program written against release 0.1.0. It runs unchanged on that release and on this code.

`save` writes case files and a study's store into the current folder, and `use` runs every analysis.
Each prints what it saw as JSON.
"""

import json
import sys
from pathlib import Path

import fem_slab as fs

ROUGH = {"accuracy": "20%"}
SIZES = {"size[0]": ["4 m", "6 m"], "edges": ["simple", "free"]}


def save(*cases):
    slabs = {Path(case).stem: fs.read_case(case) for case in cases}
    deep = fs.Bars(ratio="1 %", cover="400 mm", diameter="10 mm")
    slabs["crossed-bars"] = fs.read_case("karst-cover").replace(bottom=deep, top=deep)
    for name, slab in slabs.items():
        fs.write_case(slab, f"{name}.toml")
    table = fs.study(fs.read_case("floor-panel"), "yield_line", vary=SIZES, store="study.sqlite", workers=1)
    return {
        "slabs": {name: slab.model_dump(exclude_defaults=True) for name, slab in slabs.items()},
        "rows": json.loads(table.to_json(orient="records", double_precision=15)),
    }


def use():
    karst, panel = fs.read_case("karst-cover"), fs.read_case("floor-panel")
    moments = fs.Bars(moment="20 kN*m/m")
    by_moments = fs.Slab(size=(4, 4), edges="clamped", bottom=moments, top=moments, loads=[fs.Pressure(1e4)])
    results = {
        "plan": fs.plan(karst),
        "materials": fs.materials(karst),
        "collapse": fs.collapse(karst, model="plate", **ROUGH),
        "collapse by moments": fs.collapse(by_moments, **ROUGH),
        "collapse of the solid": fs.collapse(karst, model="solid", mesh_size="1 m", accuracy="50%"),
        "design": fs.design(karst, **ROUGH),
        "design by first yield": fs.design(karst, criterion="first-yield", **ROUGH),
        "yield_line": fs.yield_line(karst, lever_arm=0.9),
        "bounds": fs.bounds(panel, gap="20%"),
        "layout": fs.layout(panel, gap="20%", strips=False),
        "elastic": fs.elastic(panel, **ROUGH),
        "load_deflection": fs.load_deflection(panel, **ROUGH),
        "membrane": fs.membrane(panel.replace(edges="simple"), check=False),
        "cutoff": fs.cutoff(panel, check=False),
        "waffle": fs.waffle(fs.read_case("waffle-floor")),
    }
    results["profile"] = results["design"].profile()
    seen = {}
    for name, result in results.items():
        seen[f"{name}: JSON"] = sorted(set(paths(result.to_dict())))
        seen[f"{name}: attributes"] = [each for each in dir(result) if not each.startswith("_")]
        if hasattr(result, "to_pyvista"):
            grid = result.to_pyvista()
            arrays = {"point": grid.point_data, "cell": grid.cell_data}
            seen[f"{name}: arrays"] = [
                f"{kind} {key} {data[key].shape[1:]}" for kind, data in arrays.items() for key in data
            ]
    seen["study: columns"] = list(fs.study(panel, "yield_line", vary=SIZES, workers=1).columns)
    return seen


def paths(value, prefix=""):
    """The keys of some JSON. Which warnings there are may change, so theirs are left out."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield prefix + key
            yield from paths(inner, f"{prefix}{key}.") if key != "warnings" else ()
    elif isinstance(value, list):
        for inner in value:
            yield from paths(inner, prefix)


if __name__ == "__main__":
    print(
        json.dumps(
            {"package": fs.__file__} | {"save": save, "use": use}[sys.argv[1]](*sys.argv[2:]), default=str
        )
    )
