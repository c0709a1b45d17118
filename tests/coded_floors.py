"""Seeded random slabs of the kinds that offices check under a code."""

import numpy as np
from code_slabs import MATERIALS

import fem_slab as fs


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
