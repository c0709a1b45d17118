"""What the ribs' T-sections resist, and warnings where that is in doubt."""

from collections.abc import Iterator

import numpy as np

from fem_slab.analytic.waffle_section import tee_moment
from fem_slab.cautions import Caution
from fem_slab.checks.shear import screening_rules
from fem_slab.codes.rules import Cut
from fem_slab.errors import InputError
from fem_slab.section.capacities import FACE_LABELS, ByFace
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


def shear_cautions(slab: Slab, plan: Plan, ribs: Ribs, grid: RibGrid) -> Iterator[Caution]:
    """A warning if a rib without stirrups is weaker in shear than either code asks."""
    (part,) = plan.parts
    if slab.given_by_moments or not slab.concrete or not part.thickness:
        return
    found = []
    for axis, overall in enumerate(ribs.depths(part.thickness)):
        hogging = any(grid.rectangle.edges[side].clamps for side in _ENDS[axis])
        face = part.top if hogging else part.bottom
        depth = overall - face.axis[axis]
        width = ribs.width[axis] if overall > ribs.topping else ribs.spacing[axis]
        area = face.area[axis] * ribs.spacing[axis] / width
        cut = Cut(*np.array([0, 0, depth, area, area, 0]))
        chinese, european = (width * float(rules.one_way(cut).value) for rules in screening_rules(slab))
        shear = rib_shear(plan, grid, axis)
        found.append((shear / min(chinese, european), "xy"[axis], shear, chinese, european))
    use, direction, shear, chinese, european = max(found)
    if use > 1:
        yield Caution(
            "rib-shear",
            f"Under the given load a rib along {direction} carries about "
            f"{slab.plan.show(shear, 'force', 3)} of shear. Without stirrups it resists "
            f"{slab.plan.show(chinese, 'force', 3)} by GB 50010 and {slab.plan.show(european, 'force', 3)} "
            "by EN 1992-1-1. The load factor holds only if the ribs are reinforced for shear.",
        )
