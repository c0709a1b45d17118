"""How free and simple edges change the mechanism of a clamped slab.

python studies/edge_conditions.py [--accuracy 2%] [--output FILE.png]
"""

import argparse

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--accuracy", default="2%")
parser.add_argument("--output", default="edge-conditions.png")
arguments = parser.parse_args()

slab = fs.read_case("floor-panel").replace(size=("7.5 m", "5 m"), edges="clamped")
cases = [
    {"name": "three clamped, one free", "edges.north": "free"},
    {"name": "three clamped, one simple", "edges.north": "simple"},
    {"name": "two clamped, two free", "edges.west": "free", "edges.east": "free"},
    {"name": "two clamped, two simple", "edges.west": "simple", "edges.east": "simple"},
]
options = {"accuracy": arguments.accuracy}


def both_methods(slab):
    result = fs.collapse(slab, **options)
    signs = [line.sign for line in fs.yield_line(slab, check=False).lines]
    return {
        "collapse": result,
        "sagging_lines": signs.count("sagging"),
        "hogging_lines": signs.count("hogging"),
    }


table = fs.study(slab, both_methods, cases=cases)
near = ["collapse.comparison.work_near_lines", "collapse.comparison.area_near_lines"]
shown = ["name", "collapse.upper", "sagging_lines", "hogging_lines", *near, "warning_codes"]
print(table[shown].rename(columns=lambda name: name.split(".")[-1]).round(3).to_string(index=False))

maps = fs.mechanism_maps(slab, cases=cases, options=options)
maps[0].figure.savefig(arguments.output, dpi=90, bbox_inches="tight")
