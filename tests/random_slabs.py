"""Seeded random slabs of every kind, for tests of properties that every slab must have."""

from contextlib import suppress

import numpy as np
import shapely

import fem_slab as fs
from fem_slab.section.capacities import hand_moments
from fem_slab.structure.stability import require_held, require_stable


def random_slab(seed, *, by_moments):
    """A valid slab that is held up and has a variable load. A seed always gives the same slab.

    Nothing says that it is a good slab: it may have too little steel to stand, or its constant load may
    break it.
    """
    rng = np.random.default_rng([seed, int(by_moments)])
    while True:
        slab = _draw(rng, by_moments).replace(name=f"random slab {seed}")
        try:
            require_held(slab.plan)
        except fs.NoAnswerError:
            continue
        return slab


def real_slab(seed, *, by_moments):
    """The same with one to three real features. The seeds take the first of `FEATURES` in turn."""
    rng = np.random.default_rng([seed, int(by_moments), 1])
    names = [list(FEATURES)[seed % len(FEATURES)], *rng.choice(list(FEATURES), rng.integers(3))]
    while True:
        slab = _draw(rng, by_moments).replace(name=f"real slab {seed}", restrained=False)
        try:
            for name in dict.fromkeys(names):
                slab = slab.replace(**FEATURES[name](rng, slab))
            require_held(slab.plan)
            require_stable(slab.plan)
        except fs.SlabError:
            continue
        return slab


def any_slab(seed):
    """Either of those, and perhaps with some of `EXTRAS`. Every third is given by bars."""
    draw, number = (real_slab, seed // 2 + seed // 6) if seed % 2 else (random_slab, seed)
    slab, rng = draw(number, by_moments=seed % 3 < 2), np.random.default_rng([seed, 2])
    for share, extra in EXTRAS.values():
        if rng.random() < share:
            with suppress(fs.InputError):  # Not every extra goes with every slab.
                slab = slab.replace(**extra(rng, slab))
    return slab


def checked_slab(seed):
    """One third are given by moments, one third are under a code, and the others are given by bars."""
    if seed % 3 != 1:
        return any_slab(seed)
    number = 3002 + 3 * seed
    while True:
        slab = any_slab(number)
        with suppress(fs.InputError):
            return slab.replace(**_code(np.random.default_rng([number, 3]), slab))
        number += 3000


def _usual_moment(slab):
    return max(hand_moments(slab.plan.parts[0]))


def _edges(slab):
    return [slab.edges] * len(slab.outline) if isinstance(slab.edges, str) else list(slab.edges)


def _beams(rng, slab):
    corners, span, edges = np.array(slab.outline), slab.plan.extent, _edges(slab)
    sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    lines = [side.tolist() for side, edge in zip(sides, edges, strict=True) if edge == "free"]
    for _ in range(rng.integers(0 if lines else 1, 3)):
        path = shapely.LineString(_path(rng, slab.plan.outline.buffer(-0.05 * span), 4 * span))
        lines.append(shapely.get_parts(path.intersection(slab.plan.outline))[0].coords[:])
    moments = _usual_moment(slab) * span * np.exp(rng.uniform(-3, 1, (len(lines), 2)))
    return {
        "beams": [
            fs.Beam(along=line, moment={"sagging": sagging, "hogging": hogging})
            for line, (sagging, hogging) in zip(lines, moments.round(), strict=True)
        ]
    }


def _ground(rng, slab):
    outline = slab.plan.outline
    cavity = _box(_point(rng, outline), np.sqrt(outline.area) * rng.uniform(0.3, 0.8, 2))
    bearing = slab.plan.total_load() / outline.area * np.exp(rng.uniform(0, 5))
    edges = "free" if rng.random() < 0.6 else slab.edges
    return {"ground": [fs.Ground(bearing=round(bearing), cavity=cavity)], "edges": edges}


def _resting(rng, slab):
    return {
        "edges": [edge if edge == "free" or rng.random() < 0.2 else "resting" for edge in _edges(slab)],
        "walls": [wall.replace(resting=True) for wall in slab.walls],
        "columns": [column.replace(resting=True) for column in slab.columns],
    }


def _partly_fixed(rng, slab):
    edges = _edges(slab)
    for index in rng.integers(len(edges), size=3):
        edges[index] = fs.Edge(moment=round(_usual_moment(slab) * rng.uniform(0.05, 1.2)))
    return {"edges": edges}


def _real_columns(rng, slab):
    span, columns = slab.plan.extent, []
    for at in [column.at for column in slab.columns] or [_point(rng, slab.plan.outline) for _ in range(2)]:
        size = span * rng.uniform(0.03, 0.08, 2)
        ell = (np.array([[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]) - 0.5) * size + at
        shapes = [
            {"at": list(at), "size": size.tolist(), "angle": rng.uniform(0, 3)},
            {"outline": ell.tolist()},
        ]
        moment = rng.choice([0, 1]) * _usual_moment(slab) * size[0] * np.exp(rng.uniform(-2, 3))
        limits = [{"moment": moment}, {"moment": moment, "resting": True}, {"resting": True}, {}]
        columns.append(fs.Column(**shapes[rng.integers(2)], **limits[rng.choice(4, p=[0.5, 0.2, 0.2, 0.1])]))
    return {"columns": columns}


def _skew(rng, slab):
    def turned(bars):
        first = rng.uniform(-1.5, 1)
        return bars and bars.replace(
            angle=first if rng.random() < 0.5 else [first, first + rng.uniform(0.8, 2)]
        )

    bottom, top = turned(slab.bottom), turned(slab.top)
    return {"bottom": bottom, "top": top and top.replace(angle=bottom.angle) if rng.random() < 0.6 else top}


FEATURES = {
    "beams": _beams,
    "ground": _ground,
    "resting": _resting,
    "partly fixed": _partly_fixed,
    "columns": _real_columns,
    "skew": _skew,
}


def _clear_area(slab):
    """Where a load does work, away from the edges and the columns."""
    plan = slab.plan_of_all_cases
    columns = shapely.union_all([each.geometry for each in plan.supports if each.kind == "column"])
    clear = plan.region.buffer(-0.03 * plan.extent).difference(columns.buffer(0.03 * plan.extent))
    return plan.region if clear.is_empty else clear


def _usual_pressure(slab):
    return round(slab.plan_of_all_cases.total_load() / slab.plan_of_all_cases.region.area)


def _cases(rng, slab):
    area, span = _clear_area(slab), np.sqrt(slab.plan_of_all_cases.region.area)
    more = [
        _load(rng, rng.choice(_LOADS), _usual_pressure(slab), area, span, slab.given_by_moments).replace(
            case=name
        )
        for name in ("storage", "plant")
    ]
    return {"loads": [*slab.loads, *_on_the_slab(more, slab.plan_of_all_cases.outline)]}


def _patterned(rng, slab):
    return {"loads": [*slab.loads, fs.Pressure(_usual_pressure(slab), patterned=True)]}


def _vehicle(rng, slab):
    area, span = _clear_area(slab), np.sqrt(slab.plan_of_all_cases.region.area)
    start, end = _point(rng, area), _point(rng, area)
    way = {"along": [start.tolist(), end.tolist()]}
    if rng.random() < 0.3:
        way = {"region": _box(start, span * rng.uniform(0.2, 0.5, 2))}
    wheels, size = [[0, 0], [round(0.2 * span, 1), 0]][: rng.integers(1, 3)], [round(0.05 * span, 2)] * 2
    force = round(_usual_pressure(slab) * span**2 / 6)
    return {"vehicles": [fs.Vehicle(wheels=wheels, force=force, size=size, **way)]}


def _code(rng, slab):
    def of_kind(load):
        permanent = isinstance(load, fs.SelfWeight) or load.constant
        return load.replace(kind="permanent" if permanent else "imposed", constant=False)

    if slab.given_by_moments:
        return {}
    return {
        "code": fs.Code(name=str(rng.choice(["EN 1992", "GB 50010", "ACI 318"]))),
        "loads": [of_kind(load) for load in slab.loads],
        "vehicles": [each.replace(kind="imposed") for each in slab.vehicles],
    }


def _with_bars(**keys):
    return lambda rng, slab: {} if slab.given_by_moments else keys


# The share of the slabs that get each.
EXTRAS = {
    "links": (0.15, _with_bars(links="10@150")),
    "both faces": (0.25, _with_bars(other_face=True)),
    "arching": (0.05, _with_bars(arching=True, other_face=True)),
    "cases": (0.06, _cases),
    "patterned": (0.03, _patterned),
    "vehicle": (0.02, _vehicle),
    "code": (0.12, _code),
    "rigid supports": (0.4, lambda rng, slab: {"accept": ["hold-down", "fixed-columns"]}),
}


def _draw(rng, by_moments):
    span = round(rng.uniform(3, 9), 1)
    corners = _outline(rng, span)
    tidy = rng.random() < 0.25  # the same all round and nothing off centre, so often symmetric
    if rng.random() < 0.1:
        corners = corners + np.array([500_000.0, 4_000_000.0])
    shape = shapely.Polygon(corners)
    openings = []
    if rng.random() < 0.25:
        inner = shape.buffer(-0.2 * span)
        if not inner.is_empty:
            centre = np.array(shape.centroid.coords[0]) if tidy else _point(rng, inner)
            openings.append(_box(centre, span * rng.uniform(0.08, 0.22, 2)))
    solid = shape.difference(shapely.union_all([shapely.Polygon(hole) for hole in openings]))
    inside = solid.buffer(-0.05 * span)

    if tidy or rng.random() < 0.2:
        edges = str(rng.choice(["simple", "clamped"]))
    else:
        edges = rng.choice(["simple", "clamped", "free"], len(corners), p=[0.45, 0.3, 0.25]).tolist()
    columns, walls = [], []
    if rng.random() < 0.12:
        edges = "free"
        columns = [_column(rng, corner, span, by_moments) for corner in corners]
    elif not tidy and rng.random() < 0.25:
        columns = [_column(rng, _point(rng, inside), span, by_moments) for _ in range(rng.integers(1, 4))]
    if not tidy and rng.random() < 0.2:
        walls = [fs.Wall(along=_path(rng, inside, span))]

    thickness = round(span / np.exp(rng.uniform(np.log(6), np.log(40))), 3)
    level = np.exp(rng.uniform(np.log(8e3), np.log(120e3)) if by_moments else rng.uniform(-8.5, -3.2))
    faces = {
        "bottom": _bars(rng, level, thickness, by_moments),
        "top": _bars(rng, level, thickness, by_moments) if rng.random() < 0.85 else None,
    }
    zones = []
    for _ in range(0 if tidy else rng.choice([0, 0, 0, 1, 2])):
        own = {str(rng.choice(["bottom", "top"])): _bars(rng, level, thickness, by_moments)}
        if not by_moments and rng.random() < 0.4:
            own["thickness"] = round(thickness * rng.uniform(1.1, 1.6), 3)
        zones.append(fs.Zone(outline=_box(_point(rng, inside), span * rng.uniform(0.2, 0.7, 2)), **own))

    materials = {}
    if not by_moments:
        materials = {
            "concrete": fs.Concrete(fc=1e6 * round(rng.uniform(12, 50))),
            "steel": fs.Steel(fy=1e6 * rng.choice([280, 360, 435, 500])),
            "restrained": bool("clamped" in edges and rng.random() < 0.08),
        }
    moment = level if by_moments else min(level, 0.015) * 400e6 * 0.75 * thickness**2
    pressure = max(500.0, 12 * moment / span**2 * rng.uniform(0.4, 1.6))
    # A load that stands on a column does no work, so the loads keep clear of them.
    clear = (
        inside.difference(shapely.multipoints([c.at for c in columns]).buffer(0.08 * span))
        if columns
        else inside
    )
    kinds = ["pressure"] if tidy else rng.choice(_LOADS, rng.choice([1, 1, 2, 3]), p=_LOAD_SHARES).tolist()
    loads = [_load(rng, kind, pressure, clear, span, by_moments) for kind in kinds]
    if rng.random() < 0.25:
        kind = "pressure" if tidy else rng.choice(_LOADS)
        loads.append(
            _load(rng, kind, max(500.0, 0.2 * pressure), clear, span, by_moments).replace(constant=True)
        )
    if rng.random() < 0.25:
        loads.append(fs.SelfWeight(constant=bool(rng.random() < 0.6)))
    return fs.Slab(
        outline=corners.tolist(),
        thickness=thickness,
        edges=edges,
        openings=[fs.Opening(outline=hole) for hole in openings],
        columns=columns,
        walls=walls,
        zones=zones,
        loads=_on_the_slab(loads, solid),
        **faces,
        **materials,
    )


_LOADS = ["pressure", "patch", "line", "force"]
_LOAD_SHARES = [0.55, 0.15, 0.15, 0.15]


def _on_the_slab(loads, outline):
    """Each line load ends at the slab's edges and openings."""
    kept = []
    for load in loads:
        if isinstance(load, fs.LineLoad):
            pieces = shapely.get_parts(shapely.LineString(load.along).intersection(outline))
            kept += [load.replace(along=piece.coords[:]) for piece in pieces if piece.length]
        else:
            kept.append(load)
    return kept


def _outline(rng, span):
    lx, ly = rng.permutation([span, round(span * rng.choice([1, rng.uniform(1, 2.5)]), 1)])
    kind = rng.choice(["rectangle", "skew", "L", "irregular"], p=[0.45, 0.15, 0.15, 0.25])
    if kind == "irregular":
        count = rng.integers(3, 9)
        angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.2, 0.2, count) + rng.random()) / count
        radii = rng.uniform(0.5, 0.75, count)
        corners = np.column_stack([lx * radii * np.cos(angles), ly * radii * np.sin(angles)])
    elif kind == "L":
        x, y = rng.uniform(0.4, 0.7, 2) * (lx, ly)
        corners = np.array([[0, 0], [lx, 0], [lx, y], [x, y], [x, ly], [0, ly]])
    else:
        lean = ly * rng.uniform(-0.8, 0.8) if kind == "skew" else 0
        corners = np.array([[0, 0], [lx, 0], [lx + lean, ly], [lean, ly]])
    return corners.round(2)[:: rng.choice([1, -1])]


def _point(rng, area):
    x0, y0, x1, y1 = area.bounds
    while True:
        point = rng.uniform((x0, y0), (x1, y1)).round(2)
        if shapely.contains_xy(area, *point):
            return point


def _box(centre, size):
    return (centre + size.round(1) / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])).tolist()


def _path(rng, area, span):
    start = _point(rng, area)
    angle = rng.choice([0, np.pi / 2, rng.uniform(0, np.pi)])
    reach = span * rng.uniform(0.15, 0.6) * np.array([np.cos(angle), np.sin(angle)])
    return np.round([start - reach, start + reach], 2).tolist()


def _column(rng, at, span, by_moments):
    width = round(span * rng.uniform(0.04, 0.09), 2)
    shapes = [{"size": (width, width)}, {"diameter": width}, *([{}] if by_moments else [])]
    return fs.Column(at=at.tolist(), **shapes[rng.integers(len(shapes))])


def _bars(rng, level, thickness, by_moments):
    amounts = level * rng.uniform(0.4, 1.4) * np.array([1, rng.choice([1, rng.uniform(0.3, 1.3)])])
    if by_moments:
        return fs.Bars(moment=rng.permutation(amounts).round(-2).tolist())
    axis = round(thickness * rng.uniform(0.1, 0.22), 3)
    return fs.Bars(ratio=rng.permutation(np.minimum(amounts, 0.06)).round(6).tolist(), axis=axis)


def _load(rng, kind, pressure, area, span, by_moments):
    if kind == "pressure":
        return fs.Pressure(round(pressure))
    if kind == "patch":
        return fs.Pressure(
            round(3 * pressure), region=_box(_point(rng, area), span * rng.uniform(0.15, 0.5, 2))
        )
    if kind == "line":
        return fs.LineLoad(round(pressure * span / 3), along=_path(rng, area, span))
    size = (
        None if by_moments and rng.random() < 0.6 else (span * rng.uniform(0.03, 0.08, 2)).round(2).tolist()
    )
    return fs.Force(round(pressure * span**2 / 4), at=_point(rng, area).tolist(), size=size)
