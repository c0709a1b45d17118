"""The designed karst cover's plastic strain, beside its yield lines and two deflection profiles.

python studies/strain_map.py [--load "500 kPa"] [--accuracy 2%] [--output FILE.png]
"""

import argparse

from matplotlib import pyplot

import fem_slab as fs

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--load", default="500 kPa")
parser.add_argument("--accuracy", default="2%")
parser.add_argument("--output", default="strain-map.png")
arguments = parser.parse_args()

cover = fs.read_case("karst-cover").replace(name=arguments.load, loads=[fs.Pressure(arguments.load)])
design = fs.design(cover, accuracy=arguments.accuracy)
hand = fs.yield_line(design.designed, check=False)
profiles = {
    "I–I, along the slab": design.profile(start=(0, 1.5), end=(6, 1.5)),
    "II–II, across it": design.profile(start=(3, 0), end=(3, 3)),
}
print(design, *(profile.summary().text() for profile in profiles.values()), sep="\n\n")

figure, (maps, curves) = pyplot.subplots(2, 2, figsize=(12.5, 7.6), layout="constrained")
hand.plot(maps[0])
design.plot(maps[1], yield_lines=hand)
for ax, (name, profile) in zip(curves, profiles.items(), strict=True):
    profile.plot(ax).set_title(name)
figure.savefig(arguments.output, dpi=80)
