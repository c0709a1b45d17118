"""Plastic moments by face and direction, and the hand formula for them."""

from typing import NamedTuple

from fem_slab.display import Kind
from fem_slab.structure import Part


class ByFace(NamedTuple):
    """One value for each face and bar direction."""

    bottom_x: float
    bottom_y: float
    top_x: float
    top_y: float

    def times(self, factor: float) -> "ByFace":
        """Every value multiplied."""
        return ByFace(*(factor * value for value in self))


FACE_LABELS = ("bottom, x", "bottom, y", "top, x", "top, y")
AMOUNTS: dict[str, Kind] = {"ratio": "ratio", "area": "bar area", "moment": "moment"}
"""How each of `steel_amounts` is shown."""
ONE_WAY = 1e-4
"""A direction with no more than this share of the other's steel has none, and the plate spans one way."""


def direction_shares(part: Part) -> tuple[float, float]:
    """The steel of both faces along x and along y, over the larger of the two. Both are 1 without steel."""
    x, y = (sum(face.area[axis] + face.moment[axis] for face in (part.bottom, part.top)) for axis in (0, 1))
    return (x / max(x, y), y / max(x, y)) if x or y else (1.0, 1.0)


def hand_moment(area: float, depth: float, fy: float, fc: float, lever_arm: float | None = None) -> float:
    """m = As·fy·(d − As·fy/(2·fc)), or As·fy·γ·d for a given `lever_arm` γ, in N·m/m.

    Steel beyond that which puts the whole depth d in compression adds nothing.
    """
    force = min(area * fy, fc * depth)
    return force * (depth - force / (2 * fc) if lever_arm is None else lever_arm * depth)


def hand_moments(part: Part, lever_arm: float | None = None) -> ByFace:
    """The moments as given, or those of each face's own bars with no help from the other face."""
    if not part.materials:
        return ByFace(*part.bottom.moment, *part.top.moment)
    assert part.thickness
    return ByFace(
        *(
            hand_moment(area, part.thickness - axis, part.steel.fy, part.concrete.fc, lever_arm)
            * kept(part, area, part.thickness - axis)
            for face in (part.bottom, part.top)
            for area, axis in zip(face.area, face.axis, strict=True)
        )
    )


def kept(part: Part, area: float, depth: float) -> float:
    """The share of a plastic moment that counts. A code may trust a deep compression zone less."""
    return part.moment_kept(area * part.steel.fy / (part.concrete.fc * depth)) if part.moment_kept else 1.0


def steel_amounts(part: Part) -> dict[str, ByFace]:
    """The steel of a part as results report it: its `moment`, or its `ratio` and `area`."""
    if not part.materials:
        return {"moment": hand_moments(part)}
    assert part.thickness
    area = ByFace(*part.bottom.area, *part.top.area)
    return {"ratio": area.times(1 / part.thickness), "area": area}
