"""What the ribs' T-sections resist, and warnings where that is in doubt."""

import math
from collections.abc import Iterator

import numpy as np

from fem_slab.analytic.waffle_section import tee_moment
from fem_slab.cautions import Caution
from fem_slab.checks.finding import Finding
from fem_slab.checks.two_codes import two_codes
from fem_slab.codes.rules import Cut
from fem_slab.errors import InputError
from fem_slab.section.capacities import FACE_LABELS, ByFace
from fem_slab.slab.callouts import read_callout
from fem_slab.slab.ribs import Ribs
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan
from fem_slab.structure.rib_grid import RibGrid

_DEEPEST_COMPRESSION = 0.25
_ENDS = (("west", "east"), ("south", "north"))


def tee_moments(slab: Slab, ribs: Ribs, thickness: float) -> tuple[ByFace, ByFace]:
    """The T-sections' plastic moments per width, and the compressed share of each effective depth."""
    (part,) = slab.plan.parts
    if slab.given_by_moments:
        return ByFace(*part.bottom.moment, *part.top.moment), ByFace(0, 0, 0, 0)
    assert slab.steel and slab.concrete
    moments, compressed = [], []
    for name, face in (("bottom", part.bottom), ("top", part.top)):
        for area, axis, depth, solidity in zip(
            face.area, face.axis, ribs.depths(thickness), ribs.solidity, strict=True
        ):
            if axis >= depth:
                raise InputError(
                    f"The {name} bars lie {slab.plan.show(axis, 'depth')} from their face, outside a rib "
                    f"{slab.plan.show(depth, 'depth')} deep. Measure their cover from that rib's own face."
                )
            sagging = name == "bottom"
            moment, block = tee_moment(
                area * slab.strengths.fy,
                depth - axis,
                slab.strengths.fc,
                skin=ribs.topping if sagging else depth - ribs.topping,
                widths=(1, solidity) if sagging else (solidity, 1),
            )
            moments.append(moment)
            compressed.append(block / (depth - axis))
    return ByFace(*moments), ByFace(*compressed)


def ductility_cautions(compressed: ByFace) -> Iterator[Caution]:
    """A warning if the compressed concrete is too deep for a hinge to turn far."""
    if (deepest := max(compressed)) > _DEEPEST_COMPRESSION:
        yield Caution(
            "low-ductility",
            f"The compressed concrete takes {deepest:.2f} of the effective depth "
            f"({FACE_LABELS[compressed.index(deepest)]}). Above {_DEEPEST_COMPRESSION}, a hinge may crush "
            "before the mechanism has formed.",
        )


def rib_shear(plan: Plan, grid: RibGrid, axis: int) -> float:
    """An estimate of the largest shear in a rib along x (0) or y (1), under the given loads, in N.

    A pressure goes to the nearest supported edge. Forces are shared evenly along the supported edges, but
    each has to leave its own node by four ribs. A corner support is reached by two.
    """
    pressure = sum(load.intensity for load in plan.loads if load.kind == "area")
    forces = [load.intensity for load in plan.loads if load.kind == "force"]
    spans = (grid.rectangle.lx, grid.rectangle.ly)
    held = [sum(grid.rectangle.edges[side].bears for side in ends) for ends in _ENDS]
    if any(held):
        reach = min(span / count for span, count in zip(spans, held, strict=True) if count)
        per_width = pressure * reach + sum(forces) / (held[0] * spans[1] + held[1] * spans[0])
        at_support = per_width * grid.ribs_along(axis)[1].max() if held[axis] else 0.0
    else:
        at_support = sum(load.total for load in plan.loads) / (2 * len(plan.supports))
    return float(max(at_support, max(forces, default=0) / 4))


def rib_findings(slab: Slab, plan: Plan, ribs: Ribs, grid: RibGrid) -> Iterator[Finding]:
    """The ribs of each direction in shear, by the slab's code or else by the lower of two."""
    (part,) = plan.parts
    if slab.given_by_moments or not part.thickness:
        return
    codes = (slab.rules,) if slab.rules else two_codes(slab)
    for axis, overall in enumerate(ribs.depths(part.thickness)):
        hogging = any(grid.rectangle.edges[side].clamps for side in _ENDS[axis])
        face = part.top if hogging else part.bottom
        depth = overall - face.axis[axis]
        width = ribs.width[axis] if overall > ribs.topping else ribs.spacing[axis]
        area = face.area[axis] * ribs.spacing[axis] / width
        # A call-out is one leg in each rib at its spacing, and a ratio is that of the rib's own plan.
        links = read_callout(slab.links).area / width if part.links.diameter else part.links.ratio
        cut = Cut(*np.array([0, 0, depth, area, area, links]))
        strength = min((rules.one_way(cut) for rules in codes), key=lambda strength: float(strength.value))
        resistance = width * float(strength.value)
        constant = rib_shear(plan.at_factor(0.0), grid, axis)
        demand = rib_shear(plan, grid, axis)
        factor = max(resistance - constant, 0) / (demand - constant) if demand > constant else math.inf
        yield Finding(
            kind="shear",
            place=f"the ribs along {'xy'[axis]}",
            at=plan.outline.centroid.coords[0],
            demand=demand,
            resistance=resistance,
            unit="force",
            clause=strength.clause,
            load_factor=factor,
            carried=factor,
        )
