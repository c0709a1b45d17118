"""The layered section at collapse: slices of no-tension concrete, plus bars that only pull.

The two stresses are added, not merged into one material. Equation 17 scales c and tan φ alike, so the
Mohr–Coulomb apex c/tan φ never moves, and a single material could not reach the bars' r·fy in tension.
"""

from dataclasses import dataclass

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.section.equivalent import layers
from fem_slab.structure import Part

# The compression zone is thin, so an outer layer's slices are thinnest at the face.
_GRADING = np.diff([0, 0.06, 0.16, 0.34, 0.62, 1])
_CORE_SLICES = 8


@dataclass(frozen=True)
class LayeredSection:
    """Depths are measured down from the top face. Bars are in the order of a ByFace."""

    slice_depth: Floats  # (slices,), m, to each one's middle, top first
    slice_thickness: Floats  # (slices,), m
    slice_strength: Floats  # (slices,), N/m, the compression that crushes each
    slice_layer: tuple[int, ...]  # 0 bottom, 1 core, 2 top
    bar_depth: Floats  # (4,), m
    bar_strength: Floats  # (4,), N/m, the tension that yields each
    shear_strength: float  # N/m, Σ t·c·cos φ, and the links' ratio × fy × 0.9·d

    @property
    def is_light(self) -> bool:
        """Whether the concrete outside each face's bars can balance the pull of both faces' bars.

        Bending and twisting then have the same lever arm.
        """
        pull = self.bar_strength.reshape(2, 2).sum(axis=0).max()
        bars = self.bar_depth[self.bar_strength > 0]
        covers = self.slice_depth < bars.min(initial=np.inf), self.slice_depth > bars.max(initial=0)
        return all(pull <= self.slice_strength[cover].sum() for cover in covers)

    def fibres(self, normals: Floats) -> tuple[Floats, Floats]:
        """The section as a hinge across each of the (normals, 2) sees it: depths, and signed strengths.

        The strengths are (normals, slices + 4), negative for concrete. Bars count with cos² of their angle.
        """
        concrete = np.broadcast_to(-self.slice_strength, (len(normals), len(self.slice_depth)))
        bars = self.bar_strength * np.tile(normals**2, 2)
        return np.concatenate([self.slice_depth, self.bar_depth]), np.hstack([concrete, bars])

    def hinge_moments(self, normals: Floats) -> tuple[Floats, Floats]:
        """The sagging and the hogging moment of a hinge across each normal, with no thrust, in N·m/m."""
        return self._hinge(normals, 1), self._hinge(normals, -1)

    def _hinge(self, normals: Floats, sign: int) -> Floats:
        # The hinge turns about whichever fibre makes its work least.
        depth, strength = self.fibres(normals)
        opening = sign * (depth - depth[:, None])  # (axis, fibre)
        work = np.maximum(strength[:, None, :] * opening, 0).sum(axis=2)
        return np.asarray(work.min(axis=1))


def layered_sections(
    parts: tuple[Part, ...], shear_reduction: float = 1.0, *, sliced_core: bool = False
) -> tuple[LayeredSection, ...]:
    """The section of each part. All have the same number of slices.

    A compression zone that is elastic or arches is deeper than in plastic bending, and needs a `sliced_core`.
    """
    deep = sliced_core or any(_compression_reaches_core(part, shear_reduction) for part in parts)
    return tuple(_section(part, shear_reduction, _CORE_SLICES if deep else 1) for part in parts)


def _bar_strengths(part: Part) -> Floats:
    return part.steel.fy * np.array([*part.bottom.area, *part.top.area])


def _compression_reaches_core(part: Part, shear_reduction: float) -> bool:
    bottom, _, top = layers(part, shear_reduction)
    pull = _bar_strengths(part).reshape(2, 2)
    # In bending one face's concrete balances both faces' bars; in twisting, both directions' bars.
    most = max(pull.sum(axis=0).max(), pull.sum(axis=1).max())
    return bool(most > min(layer.thickness * layer.crushing_strength for layer in (bottom, top)))


def _section(part: Part, shear_reduction: float, core_slices: int) -> LayeredSection:
    bottom, core, top = stack = layers(part, shear_reduction)
    assert part.thickness
    thickness = np.concatenate(
        [
            top.thickness * _GRADING,
            np.full(core_slices, core.thickness / core_slices),
            bottom.thickness * _GRADING[::-1],
        ]
    )
    layer = np.repeat([2, 1, 0], [len(_GRADING), core_slices, len(_GRADING)])
    return LayeredSection(
        slice_depth=np.cumsum(thickness) - thickness / 2,
        slice_thickness=thickness,
        slice_strength=thickness * np.array([each.crushing_strength for each in stack])[layer],
        slice_layer=tuple(layer.tolist()),
        bar_depth=np.array([*(part.thickness - axis for axis in part.bottom.axis), *part.top.axis]),
        bar_strength=_bar_strengths(part),
        shear_strength=sum(each.thickness * each.shear_strength for each in stack)
        + 0.9 * min(part.depth(0), part.depth(1)) * part.links.ratio * part.steel.fy,
    )
