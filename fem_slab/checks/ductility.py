"""Whether the sections can turn far enough for a mechanism to form."""

from collections.abc import Iterator

from fem_slab.cautions import Caution
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.plastic import BLOCK
from fem_slab.slab.slab import Slab

_DEEPEST_AXIS = 0.25  # x/d, EN 1992-1-1 clause 5.6.2


def ductility_warnings(slab: Slab) -> Iterator[Caution]:
    """A warning for too little steel and one for too much, each naming the worst place."""
    cracking, crushing = [], []
    for part in slab.plan.parts:
        assert part.thickness
        cracks_at = part.concrete.tensile_strength * part.thickness**2 / 6
        areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
        for label, moment, area, axis in zip(FACE_LABELS, hand_moments(part), areas, axes, strict=True):
            place = label if part.zone is None else f"{label}, zone {part.zone}"
            if area:
                cracking.append((moment / cracks_at, moment, cracks_at, place))
                neutral_axis = area * part.steel.fy / (BLOCK * part.concrete.fc)
                crushing.append((neutral_axis / (part.thickness - axis), place))
    if cracking and min(cracking)[0] < 1:
        _, moment, cracks_at, place = min(cracking)
        yield Caution(
            "below-cracking-moment",
            f"The plastic moment ({place}: {slab.plan.show(moment, 'moment', 3)}) is below the cracking "
            f"moment of {slab.plan.show(cracks_at, 'moment', 3)}, so the bars may snap as the first crack "
            "opens. Provide at least your code's minimum steel.",
        )
    if crushing and max(crushing)[0] > _DEEPEST_AXIS:
        depth, place = max(crushing)
        yield Caution(
            "low-ductility",
            f"The neutral axis lies at x/d = {depth:.2f} ({place}), above {_DEEPEST_AXIS}, so the concrete "
            "may crush before the mechanism forms. Thicken the slab or use less steel.",
        )
