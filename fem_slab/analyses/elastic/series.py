"""A slab's elastic response by Lévy's series, and the tables of its coefficients."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from skfem import MeshTri

from fem_slab.analyses.elastic.panels import alternating
from fem_slab.analyses.elastic.readings import Readings, fields, landmarks, read
from fem_slab.analytic.levy import LevyPlate, has_series, with_poisson
from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.section.rigidity import Rigidity
from fem_slab.structure import FREE, SIMPLE, Plan

_ACROSS, _MOST_ALONG = 60, 600  # intervals of the grid on which the largest values are sought


class Row(NamedTuple):
    """One line of a table of coefficients, for ν = 0."""

    span_ratio: float  # lx/(r·ly)
    lx_over_ly: float
    af: float
    mx: float
    my: float
    edge: float


@dataclass(frozen=True)
class Series:
    """A slab that the series covers."""

    plan: Plan
    rigidity: Rigidity
    plate: LevyPlate

    @property
    def equation_32(self) -> Floats:
        """(3, 3): the moments from the curvatures, with Poisson's ratio by the paper's eq. 32."""
        dx, dy, twist = self.rigidity.matrix.diagonal()
        bending = with_poisson(np.array([dx, 0, 0]), np.array([0, dy, 0]), self.rigidity.poisson, dx / dy)
        return np.array([*bending, [0, 0, twist]])

    def solve(self, law: Floats, chequerboard: bool) -> tuple[Readings, Fields]:
        """The response to the plan's loads, with moments by this law."""
        assert self.plan.rectangle and self.plan.uniform_pressure
        (live, dead), origin = self.plan.uniform_pressure, self.plan.rectangle.origin
        ratio = self.plate.span_ratio
        x, y = (
            np.linspace(0, span, 2 * round(min(_ACROSS * max(1, share), _MOST_ALONG) / 2) + 1)
            for span, share in ((self.plate.lx, ratio), (self.plate.ly, 1 / ratio))
        )

        def under_unit_load(plate: LevyPlate) -> Floats:
            w, *curvatures = plate.bending(x, y).reshape(4, -1)
            return np.column_stack([w, *law @ curvatures])

        unit = under_unit_load(self.plate)
        if chequerboard:
            unclamped = replace(self.plate, edges=dict.fromkeys(self.plate.edges, SIMPLE))
            values = alternating(dead * unit, live * unit, live * under_unit_load(unclamped))
        else:
            values = (dead + live) * unit[..., None]
        grid = MeshTri.init_tensor(x, y)
        points = grid.p.T + origin
        places = landmarks(self.plan)
        at = {name: values[np.abs(points - place).sum(axis=1).argmin()] for name, place in places.items()}
        readings = read(values, values, at)
        return readings, fields(points, grid.t.T, values, readings)

    def table(self) -> tuple[Row, ...]:
        """The coefficients for these supports and stiffnesses, at the span ratios of the handbooks."""
        steps = np.linspace(0.5, 1, 11)
        rows = []
        for ratio in np.concatenate([1 / steps, steps[-2::-1]]).tolist():
            plate = replace(self.plate, lx=ratio * self.plate.stretch, ly=1.0)
            rows.append(Row(ratio, plate.lx, *plate.coefficients()))
        return tuple(rows)


def obstacle(plan: Plan, rigidities: list[Rigidity]) -> str | None:
    """What keeps the series from this slab, or None."""
    first = rigidities[0]
    if plan.support_keys:
        return f"it has {' and '.join(plan.support_keys)}"
    if plan.rectangle is None:
        return "it is not a plain rectangle on whole edges"
    if not has_series(plan.rectangle.edges):
        return (
            "it has a free edge"
            if FREE in plan.rectangle.edges.values()
            else "no two opposite edges are simple"
        )
    if plan.uniform_pressure is None:
        return "its load is not uniform"
    if len(set(rigidities)) > 1:
        return "its stiffness varies"
    if not np.isclose(first.H**2, first.Dx * first.Dy, rtol=1e-9, atol=0):
        return "its torsional stiffness is not √(Dx·Dy)"
    return None


def series_of(plan: Plan, rigidity: Rigidity) -> Series:
    """The series of a slab that has no `obstacle`."""
    shape = plan.rectangle
    assert shape
    return Series(plan, rigidity, LevyPlate(shape.lx, shape.ly, shape.edges, rigidity.Dx, rigidity.Dy))
