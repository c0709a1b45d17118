"""A design chart for square, clamped covers over cavities: the steel to provide, by span and thickness.

python studies/cavity_covers.py [--spans 3 4 5] [--thicknesses 0.5 0.7] [--load "300 kPa"] [--output FILE.png]
"""

import argparse
from pathlib import Path

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--spans", type=float, nargs="+", default=[2, 3, 4, 5, 6], help="in m")
parser.add_argument("--thicknesses", type=float, nargs="+", default=[0.4, 0.5, 0.7, 1.0], help="in m")
parser.add_argument("--load", default="300 kPa")
parser.add_argument("--accuracy", default="2%")
parser.add_argument("--output", default="cavity-covers.png")
arguments = parser.parse_args()

karst = fs.read_case("karst-cover").replace(loads=[fs.Pressure(arguments.load), fs.SelfWeight()])


def cover(span):
    return karst.replace(size=(span, span))


table = fs.study(
    cover,
    "design",
    vary={"thickness": arguments.thicknesses, "span": [f"{span} m" for span in arguments.spans]},
    options={"accuracy": arguments.accuracy},
    store="studies.sqlite",
)
fs.write_table(table, Path(arguments.output).with_suffix(".xlsx").name)
steel = "area_with_margin.bottom_x [m^2/m]"
# The column of links is there only if some cover needs them.
shown = table.filter(["thickness [m]", "span [m]", steel, "remedy.links", "verdict", "status"])
print(shown.to_string(index=False))

ax = fs.design_chart(table, x="span", y=steel, curves="thickness")
ax.set(xlabel="Span (m)", ylabel="Bottom steel each way (mm²/m); the top needs 1.5 times this")
ax.set_title(f"Square clamped covers under {arguments.load} and their own weight")
ax.figure.savefig(arguments.output, dpi=110)
