"""How a clamped slab breaks as it grows from a square into a strip.

python studies/span_ratios.py [--ratios 1 2 4] [--accuracy 2%] [--output FILE.png]
"""

import argparse

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--ratios", type=float, nargs="+", default=[1, 1.5, 2, 2.5, 3, 4])
parser.add_argument("--accuracy", default="2%")
parser.add_argument("--output", default="span-ratios.png")
arguments = parser.parse_args()

panel = fs.read_case("floor-panel")  # thin enough to break in bending
short = panel.size[1]
options = {"accuracy": arguments.accuracy}


def clamped(ratio):
    return panel.replace(size=(ratio * short, short))


def against_a_strip(slab):
    result = fs.collapse(slab, **options)
    moment = fs.materials(slab).sections[0].plastic_moment
    strip = 8 * (moment.bottom_y + moment.top_y) / short**2
    return {
        "collapse": result,  # A result brings its numbers and its warnings into the table.
        "over_a_strip": result.upper * slab.loads[0].pressure / strip,
    }


table = fs.study(clamped, against_a_strip, vary={"ratio": arguments.ratios})
near = ["collapse.comparison.work_near_lines", "collapse.comparison.area_near_lines"]
shown = ["ratio", "collapse.upper", "over_a_strip", *near, "warning_codes"]
print(table[shown].rename(columns=lambda name: name.split(".")[-1]).round(3).to_string(index=False))

maps = fs.mechanism_maps(clamped, vary={"ratio": arguments.ratios}, options=options, columns=2)
maps[0].figure.savefig(arguments.output, dpi=90, bbox_inches="tight")
