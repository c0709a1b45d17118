"""How far must a cover that lies on the ground reach beyond its cavity of 6 m by 3 m?

python studies/reach_beyond_cavity.py [--reaches 0.25 0.5 1] [--bearings 400 1000] [--output FILE.png]
"""

import argparse

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--reaches", type=float, nargs="+", default=[0.2, 0.5, 1, 1.5, 2], help="in m")
parser.add_argument("--bearings", type=float, nargs="+", default=[300, 600, 1500], help="in kPa")
parser.add_argument("--accuracy", default="5%")
parser.add_argument("--output", default="reach-beyond-cavity.png")
arguments = parser.parse_args()

example = fs.read_case("karst-on-ground")


def cover(reach, bearing):
    cavity = [(reach, reach), (reach + 6, reach), (reach + 6, reach + 3), (reach, reach + 3)]
    return example.replace(
        size=(6 + 2 * reach, 3 + 2 * reach), ground=[fs.Ground(bearing=bearing, cavity=cavity)]
    )


table = fs.study(
    cover,
    "collapse",
    vary={
        "bearing": [f"{bearing} kPa" for bearing in arguments.bearings],
        "reach": arguments.reaches,
    },
    options={"accuracy": arguments.accuracy},
    store="studies.sqlite",
)
print(table[["bearing [Pa]", "reach", "lower", "upper", "load_factor", "verdict"]].to_string(index=False))

ax = fs.design_chart(table, x="reach", y="load_factor", curves="bearing")
ax.axhline(1, color="0.4", linewidth=0.8)
ax.set(xlabel="Reach beyond the cavity (m)", ylabel="Load factor that is carried, on 150 kPa")
ax.set_title("A cover that lies on the ground")
ax.figure.savefig(arguments.output, dpi=110)
