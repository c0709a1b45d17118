"""Punching at columns and under concentrated loads, on each code's control perimeter."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.checks.shear import ShearCheck
from fem_slab.section.shear_resistance import en1992, gb50010_punching, tension_steel
from fem_slab.slab.slab import Slab

# EN 1992-1-1 figure 6.21N: the allowance for moment at a corner, an edge and an inner column.
_BETA = {2: 1.5, 3: 1.4, 4: 1.15}


def punching_checks(slab: Slab, reactions: dict[str, float]) -> Iterator[ShearCheck]:
    """One check for each column and each concentrated load whose perimeters lie on the slab at all."""
    plan = slab.plan
    places = [
        (support.name, support.footprint or support.geometry, abs(reactions[support.name]), True)
        for support in plan.supports
        if support.is_column()
    ]
    places += [(load.name, load.geometry, load.total, False) for load in plan.loads if load.concentrated]
    for name, shape, force, column in places:
        if check := _check(slab, name, shape, force, column):
            yield check


def _check(slab: Slab, name: str, shape: BaseGeometry, force: float, column: bool) -> ShearCheck | None:
    """The weakest of the sections that each perimeter crosses counts all round it."""
    assert slab.concrete
    plan, concrete = slab.plan, slab.concrete
    sections = [
        [tension_steel(part, normal, hogging=column) for normal in ((1, 0), (0, 1))] for part in plan.parts
    ]
    depths = [(x[0] + y[0]) / 2 for x, y in sections]
    ratios = [math.sqrt(x[1] * y[1]) for x, y in sections]
    depth = depths[int(np.argmin([part.region.distance(shape.centroid) for part in plan.parts]))]
    inner, outer = shape.buffer(depth / 2, join_style="mitre").boundary, shape.buffer(2 * depth).boundary
    close, far = (ring.intersection(plan.outline) for ring in (inner, outer))
    if min(close.length, far.length) <= plan.tolerance:
        return None
    share = far.length / outer.length
    sides = 4 if share > 0.9 else 3 if share > 0.5 else 2
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    widths = np.linalg.norm(np.diff(corners[:3], axis=0), axis=1) if shape.area else np.ones(2)
    by_gb = min(
        gb50010_punching(concrete.tensile_strength, d, close.length, widths.max() / widths.min(), sides)
        for d, part in zip(depths, plan.parts, strict=True)
        if part.region.intersects(close)
    )
    by_en = min(
        en1992(concrete.fc, d, ratio)
        for d, ratio, part in zip(depths, ratios, plan.parts, strict=True)
        if part.region.intersects(far)
    )
    beta = _BETA[sides] if column else 1.0
    return ShearCheck("punching", name, force, float(by_gb * close.length), by_en * far.length / beta)
