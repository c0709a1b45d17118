"""Seeded random slabs of the kinds that offices check under a code."""

from dataclasses import replace

import numpy as np
import shapely
from code_slabs import MATERIALS

import fem_slab as fs
from fem_slab.structure.placements import bays


def box(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]


def coded_floor(seed):
    """A panel, a slab over a wall, one on an inner column, or one on four columns. Some have a force too."""
    random = np.random.default_rng(seed)
    code = list(MATERIALS)[seed % 3]
    thickness = round(random.uniform(0.2, 0.3), 3)
    x, y = (thickness * random.uniform(20, 28, 2)).round(2).tolist()
    side = round(random.uniform(0.3, 0.5), 2)
    words = ["simple", "clamped"]
    kinds = [
        {"size": (x, y), "edges": ["simple", str(random.choice(words)), "free", str(random.choice(words))]},
        {
            "size": (1.8 * x, y),
            "edges": "simple",
            "walls": [fs.Wall(along=[(x, 0), (x, round(random.uniform(0.5, 0.7) * y, 2))], thickness=0.2)],
        },
        {
            "size": (1.7 * x, 1.6 * y),
            "edges": "simple",
            "columns": [fs.Column(at=(0.9 * x, 0.8 * y), size=(side, 0.4))],
        },
        {
            "size": (x + side, y + side),
            "edges": "free",
            "columns": [
                fs.Column(at=(at_x + side / 2, at_y + side / 2), size=(side, side))
                for at_x in (0, x)
                for at_y in (0, y)
            ],
        },
    ]
    loads = [
        fs.Pressure(round(random.uniform(1e3, 3e3)), kind="permanent"),
        fs.Pressure(round(random.uniform(2e3, 6e3)), kind="imposed"),
    ]
    if random.random() < 0.5:
        at = tuple((random.uniform(0.2, 0.6, 2) * [x, y]).round(2).tolist())
        loads.append(fs.Force(round(random.uniform(3e4, 1e5)), at=at, size=(0.3, 0.3), kind="imposed"))
    bottom, top = (fs.Bars(area=round(random.uniform(0.003, 0.006) * thickness, 6), axis=0.035) for _ in "bt")
    keys = kinds[seed // 3 % 4] | MATERIALS[code]
    return fs.Slab(code=code, thickness=thickness, bottom=bottom, top=top, loads=loads, **keys)


def patterned_floor(seed):
    """Unequal bays on columns, with overhangs. Some have a wall, a beam, a supported edge or no code."""
    random = np.random.default_rng([seed, 1])
    xs, ys = (np.cumsum([random.uniform(0.3, 2), *random.uniform(4, 7, count)]).round(1) for count in (2, 1))
    size = (round(xs[-1] + random.uniform(0.3, 2), 1), round(ys[-1] + random.uniform(0.3, 2), 1))
    columns = [fs.Column(at=(x, y), size=(0.4, 0.4)) for x in xs.tolist() for y in ys.tolist()]
    slab = coded_floor(seed).replace(
        size=size, edges="free", walls=[], columns=columns, loads=[fs.SelfWeight()]
    )
    imposed = fs.Pressure(round(random.uniform(2e3, 8e3)), kind="imposed", patterned=seed % 2 == 0 or None)
    partition = fs.LineLoad(6e3, along=[(0.5, 1), (size[0] - 1, size[1] - 2)], kind="permanent")
    line = [(xs[1], 0), (xs[1], size[1])]
    plain = {"concrete": fs.Concrete(fc=20e6), "steel": fs.Steel(fy=435e6)}
    features = [
        {"walls": [fs.Wall(along=line)], "columns": columns[:2] + columns[4:]},
        {"beams": [fs.Beam(along=line, moment={"sagging": 2e5, "hogging": 2e5})]},
        {"edges": ["free", "simple", "free", "free"], "columns": columns[:4]},
        {"accept": ["fixed-columns", "hold-down"]},
        {"code": None, "loads": [fs.SelfWeight(constant=True), imposed.replace(patterned=True)]} | plain,
    ]
    return slab.replace(**{"loads": [fs.SelfWeight(), imposed, partition]} | features[seed % 5])


def placed_by_chance(loading, random):
    """With random factors, and a load on random bays or, if it may lie so, on a random disc."""
    plan = loading.unfactored
    combination = loading.combination.choosing(
        (random.random(len(loading.combination.choices)) < 0.7).tolist()
    )
    cells = bays(plan)
    pattern = shapely.union_all([shapely.Polygon(), *cells[random.random(len(cells)) < 0.6]])
    if loading.loads_any_part and random.random() < 0.5:
        centre = shapely.Point(random.uniform(*np.reshape(plan.outline.bounds, (2, 2))))
        pattern = centre.buffer(plan.extent * random.uniform(0.2, 0.5), quad_segs=2)
    return loading.under(replace(combination, pattern=pattern))
