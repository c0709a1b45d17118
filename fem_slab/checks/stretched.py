"""Where the elastic plate stretches each set of bars."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.bar_sets import BarSet, across_the_span, held
from fem_slab.codes.code import Held
from fem_slab.models.elastic.forces import ElasticForces
from fem_slab.structure import Support
from fem_slab.structure.bearers import bearers
from fem_slab.structure.punching import parts_at
from fem_slab.structure.rays import along_lines, grid_over

# A face is stretched where its moment is over these shares of the slab's largest: under the whole load, or
# under any placement. Less than that comes and goes with the mesh, and at the ends of curtailed bars.
HARDLY_STRETCHED = 0.1
_UNDER_ANY = 0.2
_PLAIN = 0.8  # of the design tensile strength: what plain concrete may take, by EN 1992-1-1 clause 12.3.1
_ONE_WAY = 0.2  # the moment across a panel over that along it, at a span ratio of about 2
_SENSES = np.array([1, 1, -1, -1])


@dataclass(frozen=True, eq=False)
class Stretch:
    """At points all over the part of the slab that was solved, in the order of a ByFace."""

    forces: ElasticForces
    points: Floats  # (points, 2)
    part: Indices
    moments: Floats  # (points, 4): the most that any placement gives
    fullest: Floats  # the same under the whole load

    @classmethod
    def of(cls, forces: ElasticForces) -> "Stretch":
        """On a grid, at the supports' faces, and just inside each part's border."""
        plan = forces.plan
        mesh = forces.response.mesh
        thickness = min(part.thickness or 0 for part in plan.parts)
        nudge = thickness / 100
        supports = shapely.union_all([bearer.shape for bearer in bearers(plan)])
        borders = [part.region.buffer(-nudge, join_style="mitre").boundary for part in plan.parts]
        if supports:
            borders.append(supports.buffer(nudge, join_style="mitre").boundary)
        on_borders = along_lines(np.array(borders), thickness)[0]
        points = np.vstack([grid_over(mesh.plan.outline, thickness), on_borders])
        # The plate's moments are infinite at inner corners, and ripple along a simple edge that curves.
        columns = [column.footprint for column in plan.supports if column.footprint]
        corners = shapely.multipoints(shapely.get_coordinates([plan.outline, *columns]))
        unread = corners.union(plan.held_along(Support.is_hinged_edge))
        area = mesh.plan.outline.difference(supports)
        points = points[shapely.contains_xy(area, *points.T)]
        is_read = ~shapely.dwithin(unread, shapely.points(points), thickness / 2)
        if is_read.any():
            points = points[is_read]
        part = parts_at(plan, points)
        bars = np.array([each.directions.reshape(4, 2) for each in plan.parts])[part]
        effects = np.einsum(
            "pbi,pbj,pijs->pbs", bars * _SENSES[:, None], bars, forces.response.at(points)[0], optimize=True
        )
        return cls(forces, points, part, forces.most(effects), effects @ forces.fullest.sum(axis=1))

    @cached_property
    def least(self) -> Floats:
        """(parts,): the moment below which a face is not stretched under any placement."""
        plain = [
            _PLAIN * part.concrete.tensile_strength * (part.thickness or 0) ** 2 / 6
            for part in self.forces.plan.parts
        ]
        return np.minimum(plain, _UNDER_ANY * self.moments.max(initial=0))

    @cached_property
    def is_stretched(self) -> Flags:
        """(points, 4)."""
        under_all = self.fullest > HARDLY_STRETCHED * self.fullest.max(initial=0)
        return np.asarray(under_all | (self.moments > self.least[self.part, None]))

    @cached_property
    def held(self) -> Held:
        """How the slab spans. A long panel spans one way too."""
        plan = self.forces.plan
        by_supports = held(plan)
        short, long = np.sort(self.fullest[:, :2].max(axis=0, initial=0))
        is_flat = bool(plan.ground) or (any(map(Support.is_column, plan.supports)) and not plan.beams)
        return by_supports._replace(one_way=by_supports.one_way or (short < _ONE_WAY * long and not is_flat))

    def bar_sets(self) -> Iterator[tuple[BarSet, tuple[float, float]]]:
        """Both sets of each stretched face, and where it is stretched most. One may only run across."""
        plan = self.forces.plan
        across = across_the_span(plan)
        for index in np.unique(self.part):
            own = np.flatnonzero(self.part == index)
            for numbers in ([0, 1], [2, 3]):
                is_stretched = self.is_stretched[own][:, numbers].any(axis=0)
                moments = self.moments[own][:, numbers]
                spans = is_stretched | (
                    self.fullest[own][:, numbers].max(axis=0) > HARDLY_STRETCHED * moments.max()
                )
                for direction, number in enumerate(numbers if is_stretched.any() else []):
                    is_across = direction == across or not spans[direction]
                    x, y = self.points[own[moments[:, direction ^ is_across].argmax()]].tolist()
                    yield BarSet(plan.parts[index], number, is_across), (x, y)
