"""The karst cover's least steel against its load, by strength reduction and by yield lines.

python studies/steel_against_load.py [--loads 300 500 700] [--accuracy 2%] [--output FILE.png]
"""

import argparse

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
loads = [300, 350, 400, 450, 475, 500, 525, 550, 600, 650, 700]
parser.add_argument("--loads", type=float, nargs="+", default=loads, help="in kPa")
parser.add_argument("--accuracy", default="2%")
parser.add_argument("--output", default="steel-against-load.png")
arguments = parser.parse_args()

cover = fs.read_case("karst-cover")
vary = {"loads[0].pressure": [f"{load} kPa" for load in arguments.loads]}


def without_links(slab, accuracy):
    """The paper has no links. The design's least steel counts on them only where no bars alone are enough."""
    design = fs.design(slab, accuracy=accuracy)
    bare = fs.collapse(
        slab.replace(bottom=design.designed.bottom, top=design.designed.top), accuracy=accuracy
    )
    if bare.upper < 0.9:
        raise fs.NoAnswerError("No amount of steel is enough without links.")
    # The paper's 0.78 % is the bottom and the top steel of one direction, so every ratio here is too.
    return {"ratio.both_faces": design.ratio.bottom_x + design.ratio.top_x, "shear_share": bare.shear_share}


options = {"accuracy": arguments.accuracy}
table = fs.study(cover, without_links, vary=vary, options=options, store="studies.sqlite")
hand = fs.study(cover, "yield_line", vary=vary, options={"check": False})

load = table["loads[0].pressure [Pa]"] / 1e3
least = 100 * table["ratio.both_faces"]
by_hand = 100 * (hand["required.bottom_x"] + hand["required.top_x"])
# Its formula adds up both directions, and splits the steel between them at best.
formula = [100 * hand[f"least_total_ratio[{end}]"] / 2 for end in (0, 1)]

bending = table["shear_share"] < 0.1
slope = (load * least)[bending].sum() / (load**2)[bending].sum()
print(f"While shear does under a tenth of the work: ratio = {slope:.6f} % per kPa × load")
rows = table[["shear_share", "error"]].set_axis(load.rename("load, kPa"))
rows.insert(0, "least, %", least.to_numpy())
rows.insert(1, "by hand, %", by_hand.to_numpy())
rows.insert(2, "over the line", (least / (slope * load)).to_numpy())
print(rows.round(3).to_string())

ax = fs.design_chart(table, x="loads[0].pressure", y="ratio.both_faces")
ax.lines[0].set_label("Strength reduction, without links")
ax.plot(load, slope * load, ":", color="k", label=f"Fitted before shear counts: {slope:.5f} % per kPa")
ax.plot(load, by_hand, color="#0072b2", label="Yield lines, same proportions")
ax.fill_between(load, *formula, color="#0072b2", alpha=0.2, label="Least-steel formula, mean of x and y")
ax.plot(500, 0.78, "*", color="crimson", markersize=11, label="The paper's strength reduction")
ax.set(xlabel="Load (kPa)", ylabel="Bottom + top steel in one direction (%)", ylim=(0, 1.1 * least.max()))
notes = ax.get_legend().legend_handles if ax.get_legend() else []  # on warnings and missing answers
ax.legend(handles=[*ax.get_legend_handles_labels()[0], *notes], loc="upper left", frameon=False)
ax.figure.savefig(arguments.output, dpi=110)
