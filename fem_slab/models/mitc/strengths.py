"""The MITC7 plate's strengths as the solver's blocks.

Section forces are mx, my and mxy, followed in a sliced section by nx, ny and nxy. A hinge has a moment,
followed by a thrust where the plate is held in its plane.
"""

from dataclasses import dataclass, replace

import numpy as np

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.slab_mesh import SlabMesh, heights
from fem_slab.models.criterion import Criterion
from fem_slab.models.slices import resultants, sliced_limits
from fem_slab.section.capacities import ONE_WAY, direction_shares
from fem_slab.section.layered import LayeredSection, layered_sections
from fem_slab.solvers.problem import Limits, between

# The element needs a shear limit even where the slab has none. This many plastic moments over its height
# leave the load alone, even under a point load. Ten times more locks the corners of a curved simple edge.
_UNLIMITED_SHEAR = 10


def carrying_directions(mesh: SlabMesh) -> Flags:
    """(parts, x and y): the directions that resist bending."""
    return np.array([direction_shares(part) for part in mesh.plan.parts]) > ONE_WAY


@dataclass(frozen=True)
class MomentStrengths:
    """The same criterion as the proven plate has."""

    mesh: SlabMesh
    criterion: Criterion

    def section(self) -> Limits:
        """Limits on the section forces in each element."""
        return self.carried.limits(self.mesh.part)

    def shear(self) -> Floats:
        """(elements,), the shear strength in N/m."""
        if self.criterion.shear is None:
            return np.asarray(_UNLIMITED_SHEAR * self.criterion.moments.max() / heights(self.mesh.corners))
        return np.asarray(self.criterion.shear[self.mesh.part] * self.mesh.shear_gain)

    def hinge(self, part: Indices, normals: Floats) -> Limits:
        """Limits on the moment across each normal, where the plate may slide."""
        sagging, hogging = self._hinge_moments(part, normals)[..., None]
        return between(-hogging, sagging, np.ones(1))

    def _hinge_moments(self, part: Indices, normals: Floats) -> Floats:
        return self.carried.hinge_moments(part, normals)

    @property
    def carried(self) -> Criterion:
        """The criterion, with nothing in a direction that has next to no steel."""
        return replace(
            self.criterion, moments=carrying_directions(self.mesh)[:, None] * self.criterion.moments
        )


@dataclass(frozen=True)
class SlicedStrengths(MomentStrengths):
    """The slices and the bars themselves, which can also carry a force in the plane."""

    sections: tuple[LayeredSection, ...]
    reference_depth: float  # m below the top face, where u is measured
    arching: bool  # whether that force passes from point to point. Otherwise it is zero.

    @classmethod
    def of(
        cls, mesh: SlabMesh, shear_reduction: float = 1.0, *, sliced_core: bool = False
    ) -> "SlicedStrengths":
        """Those of a slab that is given by bars."""
        plan = mesh.plan
        sections = layered_sections(plan.parts, shear_reduction, sliced_core=sliced_core or plan.arching)
        criterion = Criterion.of(mesh.plan.parts, shear_reduction)
        return cls(mesh, criterion, sections, sections[0].slice_thickness.sum() / 2, plan.arching)

    def section(self) -> Limits:
        return sliced_limits(
            self.sections, self.mesh.part, self.reference_depth, carrying_directions(self.mesh)
        )

    def held_hinge(self, part: Indices, normals: Floats) -> Limits:
        """Limits on the moment and the thrust across each normal."""
        depths, strengths = zip(*(each.fibres(normals) for each in self.sections), strict=True)
        strength = np.array(strengths)[part, np.arange(len(part))]
        direction = resultants(np.array(depths)[part] - self.reference_depth, np.eye(1))[..., 0]
        return between(np.minimum(strength, 0), np.maximum(strength, 0), direction)

    def _hinge_moments(self, part: Indices, normals: Floats) -> Floats:
        moments = np.array([each.hinge_moments(normals) for each in self.sections])
        return np.asarray(moments[part, :, np.arange(len(part))].T)


def strengths_of(mesh: SlabMesh, shear_reduction: float = 1.0) -> MomentStrengths:
    """Those with which the slab collapses."""
    if mesh.plan.arching:
        return SlicedStrengths.of(mesh, shear_reduction)
    return MomentStrengths(mesh, Criterion.of(mesh.plan.parts, shear_reduction))
