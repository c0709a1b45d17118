"""The elastic stresses of a slab with some amount of steel, set against its layers' strengths."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem_slab.arrays import Floats
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import fold
from fem_slab.models.elastic.layer_stresses import LayerStresses
from fem_slab.models.elastic.solid import ElasticSolid, elastic_bricks
from fem_slab.models.fields import Fields
from fem_slab.section.equivalent import Layer, layers, ratio_for_shear_gain
from fem_slab.section.first_yield import (
    LARGEST_RATIO,
    gain_needed,
    principal_stresses,
    shear_ratio,
    tension_share,
)
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part

LAYER = {"bottom": 0, "core": 1, "top": 2}
_SHOWN_RATIO = 10.0  # The shear ratio is endless where nothing is compressed.


@dataclass(frozen=True, eq=False)
class ElasticState:
    """One solution. Arrays over (places, 3 layers) hold the worse of each layer's two faces."""

    slab: Slab
    parts: tuple[Part, ...]  # of the folded plan
    places: LayerStresses
    displacement: Floats  # (nodes, 3), in m
    stress: Floats  # (places, 3, 2, 6), in Pa

    @cached_property
    def principal(self) -> Floats:
        """(places, 3, 2, 3), in rising order."""
        return principal_stresses(self.stress)

    @cached_property
    def bars(self) -> Floats:
        """(places, 3, x and y): each layer's ratio r."""
        return np.array([[layer.ratio for layer in layers(part)] for part in self.parts])[self.places.part]

    @cached_property
    def tension_share(self) -> Floats:
        """(places, 3): the largest tension over the strength."""
        fy = self.parts[0].steel.fy
        return self._by_layer(self.stress, lambda stress, layer: tension_share(stress, layer, fy)).max(axis=2)

    def shear_ratio(self, reduction: float = 1.0) -> Floats:
        """(places, 3), with the reinforced layers' c and tan φ divided by Fs."""
        return self._by_layer(self.principal, shear_ratio, reduction).min(axis=2)

    def tension_margin(self, face: str) -> float:
        """The least strength over tension where a face has bars. The face stands while it is at least 1."""
        return 1 / float(self.reinforced(self.tension_share, face).max(initial=1 / LARGEST_RATIO))

    def shear_margin(self, face: str, reduction: float = 1.0) -> float:
        """The least shear ratio where a face has bars."""
        return float(self.reinforced(self.shear_ratio(reduction), face).min(initial=LARGEST_RATIO))

    def shear_scale(self, face: str) -> float:
        """ρ₁ over the face's own ratio, by eq. 20 at each part's own Fs. Plain concrete gives 0."""
        scales = [0.0]
        for index, part in enumerate(self.parts):
            stack = layers(part)
            gain = gain_needed(self.principal[self.places.part == index, LAYER[face]], stack[1]).max(
                initial=0
            )
            if gain > 1 and (layer := stack[LAYER[face]]).reinforced:
                # Bars that run one way only add no shear strength, however many there are.
                ratio, own = ratio_for_shear_gain(gain, part.concrete, part.steel), min(layer.ratio)
                scales.append(ratio / own if ratio and own else math.inf)
        return max(scales)

    def largest_tension(self, layer: str) -> float:
        """In Pa."""
        return float(self.principal[:, LAYER[layer], :, 2].max(initial=0))

    def reinforced(self, values: Floats, face: str) -> Floats:
        """The (places, 3) values at the places where this face has bars."""
        return values[self.bars[:, LAYER[face]].any(axis=1), LAYER[face]]

    def fields(self, shear_reduction: float = 1.0) -> Fields:
        """On the folded plan. Each brick holds the worst value of its layer at its corners."""
        solid = self.places.solid
        at = (self.places.of_quads[solid.mesh.bricks[0]], solid.layer[:, None])
        return Fields(
            points=solid.space.nodes,
            cells=self.places.cells,
            cell_type="hexahedron20",
            point_data={"deflection": -self.displacement[:, 2], "displacement": self.displacement},
            cell_data={
                "tension_over_strength": self.tension_share[at].max(axis=1),
                "shear_ratio": self.shear_ratio(shear_reduction)[at].min(axis=1, initial=_SHOWN_RATIO),
                "largest_tension": self.principal[..., 2][at].max(axis=(1, 2), initial=0),
                "largest_compression": (-self.principal[..., 0])[at].max(axis=(1, 2), initial=0),
                "layer": solid.layer.astype(float),
            },
        )

    def _by_layer(
        self, values: Floats, measure: Callable[[Floats, Layer], Floats], reduction: float = 1.0
    ) -> Floats:
        measured = np.empty(values.shape[:3])
        for index, part in enumerate(self.parts):
            here = self.places.part == index
            for depth, layer in enumerate(layers(part, reduction)):
                measured[here, depth] = measure(values[here, depth], layer)
        return measured


class Stresses:
    """Solves one mesh for slabs that differ in their steel alone. All have the weight of the first."""

    def __init__(self, slab: Slab, mesh: SlabMesh) -> None:
        assert slab.concrete
        self.mesh = replace(mesh, plan=fold(slab.plan)[0])
        self.solid = ElasticSolid(elastic_bricks(self.mesh), slab.concrete.poisson)
        self.places = LayerStresses(self.solid)

    def __call__(self, slab: Slab) -> ElasticState:
        """The solution with every equivalent property rebuilt from this slab's steel (eq. 24)."""
        plan = fold(slab.plan)[0]
        moduli = np.array([[layer.E for layer in layers(part)] for part in plan.parts])
        displacement, stress = self.solid.solve(moduli)
        return ElasticState(slab, plan.parts, self.places, displacement, self.places(stress))
