"""The curvature of a slab between its uncracked and its cracked section, as in EN 1992-1-1 eq. 7.18.

In one direction it is (1 − ζ)·κ₁ + ζ·κ₂. In two, the cracked section takes the part g of each principal
moment that `CrackedShare` gives, and the curvature is the slope of the energy ½·M·C₁·M + ½·g·(C₂ − C₁)·g. So
the law turns with the slab, and a direction that has not cracked stays whole.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.codes.service.rules import Bent, CrackedShare, ServiceRules
from fem_slab.models.criterion import congruence
from fem_slab.section.cracked import Flexibility, Layered, principal
from fem_slab.structure.rays import turned
from fem_slab.structure.sections import squared


class Law(NamedTuple):
    """κ = secant·M + shrinking, at some points. A beam's have one component, and a slab's have three."""

    secant: Floats  # (points, components, components)
    tangent: Floats  # the same: about the slope of κ against M
    shrinking: Floats  # (points, components)
    share: Floats  # (principal moments, points): ζ, negative in hogging
    multiplier: Floats  # (points,): the code's, for the long term


class _Added(NamedTuple):
    """What the cracks of some points add."""

    secant: Floats
    tangent: Floats
    curvature: Floats
    shrinking: Floats


@dataclass(frozen=True, eq=False)
class SlabLaw:
    """That of some points. It keeps their last cracked strains, as a start for the next."""

    sections: Layered  # of the parts
    part: Indices  # (points,)
    stretch: Indices  # (points,): the same for those of one bay
    rules: ServiceRules
    poisson: float
    cracks: bool = True  # which a slab that is given by its moments cannot

    @cached_property
    def _own(self) -> Layered:
        return self.sections.chosen(self.part)

    @cached_property
    def _strains(self) -> Floats:
        return np.zeros((len(self.part), 6))

    def _whole(self, poisson: float) -> Flexibility:
        counted = self.sections if self.rules.counts_uncracked_bars else self.sections.without_bars()
        compliance = counted.whole(poisson).compliance
        return Flexibility(compliance[self.part], self.sections.whole(poisson).shrinking[self.part])

    @cached_property
    def uncracked(self) -> Law:
        """The whole section's."""
        compliance, shrinking = self._whole(self.poisson)
        none = np.zeros((2, len(self.part)))
        return Law(compliance, compliance, shrinking, none, np.ones(len(self.part)))

    @cached_property
    def _plain(self) -> Flexibility:
        """The same without Poisson's ratio, which cracked concrete has lost too."""
        return self._whole(0.0)

    def at(self, moments: Floats, beta: float) -> Law:
        """Under (points, 3) moments."""
        values, normals = principal(moments)
        share, carried = self.cracks * np.array(self._share(values, normals, beta))
        secant, tangent, shrinking = (np.copy(each) for each in self.uncracked[:3])
        opened = np.flatnonzero(carried.any(axis=0))
        if len(opened):
            cracked = CrackedShare(share[:, opened], carried[:, opened])
            added = self._by_cracks(opened, values[:, opened], normals[0, opened], cracked)
            secant[opened] = _through(secant[opened], added.secant, moments[opened], added.curvature)
            tangent[opened] += added.tangent
            shrinking[opened] += added.shrinking
        return Law(secant, tangent, shrinking, np.sign(values) * share, self._multiplier(values, normals))

    def _share(self, moment: Floats, normal: Floats, beta: float) -> CrackedShare:
        """For both principal moments at once, since a stretch has one largest."""
        own = self._own
        area, depth, _ = np.swapaxes(list(map(own.across, normal, moment > 0)), 0, 1)
        along = squared(normal)
        bent = Bent(
            moment=np.abs(moment),
            cracking=self.rules.cracking_stress * own.thickness**2 / 6,
            heaviest=own.heaviest(moment > 0),
            area=area,
            depth=depth,
            thickness=own.thickness,
            uncracked=1 / np.einsum("asi,sij,asj->as", along, self._plain.compliance, along),
            largest=partial(largest_of_each, 2 * self.stretch + (moment > 0)),
        )
        return self.rules.cracked_share(bent, beta)

    def _by_cracks(self, opened: Indices, values: Floats, normal: Floats, cracked: CrackedShare) -> _Added:
        """Worked out along the principal moments, the first of which has these normals."""
        to_plan = congruence(np.stack([normal, turned(normal)], axis=2))
        to_principal = congruence(np.stack([normal, turned(normal)], axis=1))
        g = np.column_stack([*(cracked.carried * values), np.zeros(len(opened))])
        section, strains = self._own.chosen(opened).cracked(_times(to_plan, g), self._strains[opened])
        self._strains[opened] = strains
        softer = to_plan.mT @ (section.compliance - self._plain.compliance[opened]) @ to_plan
        opening = _times(softer, g)
        apart = np.maximum(values[0] - values[1], 0.01 * np.abs(values).max(axis=0))
        turning = np.clip((g[:, 0] - g[:, 1]) / apart, cracked.carried.min(axis=0), 2)
        slopes = np.column_stack([*cracked.slope, turning])
        tangent = slopes[:, :, None] * softer * slopes[:, None]
        # The cracks turn with the principal moments, which makes the slab softer in twisting between them.
        swinging = (slopes[:, :2] - turning[:, None]) * opening[:, :2] @ [1, -1]
        tangent[:, 2, 2] += np.maximum(2 * swinging / apart, 0)
        roots = np.column_stack([*np.sqrt(cracked.share), turning])
        secant = roots[:, :, None] * softer * roots[:, None]
        shares = np.column_stack([*cracked.share, cracked.share.min(axis=0)])
        warping = _times(to_plan.mT, section.shrinking - self._plain.shrinking[opened])
        shrinking = shares * warping
        # A share that grows with the moment brings its shrinkage with it.
        growing = 2 * (1 - cracked.share) * (cracked.share > 0) / np.where(values == 0, 1, values)
        tangent[:, [0, 1], [0, 1]] += np.maximum(growing.T * warping[:, :2], 0)
        return _Added(
            *(to_principal.mT @ matrix @ to_principal for matrix in (secant, tangent)),
            *(_times(to_principal.mT, vector) for vector in (slopes * opening, shrinking)),
        )

    def _multiplier(self, values: Floats, normals: Floats) -> Floats:
        """By the bars across the larger principal moment."""
        is_sagging = values[0] > -values[1]
        normal = np.where(is_sagging[:, None], normals[0], normals[1])
        area, depth, other = self._own.across(normal, is_sagging)
        return self.rules.multiplier(area / depth, other / depth)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("sij,sj->si", matrices, vectors))


def _through(whole: Floats, added: Floats, moments: Floats, opening: Floats) -> Floats:
    """The sum of two compliances, changed as in BFGS until the second gives these moments their `opening`."""
    compliance = whole + added
    nearly = _times(compliance, moments)
    exactly = _times(whole, moments) + opening
    for sign, curvature in ((-1, nearly), (1, exactly)):
        work = np.sum(curvature * moments, axis=1)[:, None, None]
        compliance += sign * curvature[:, :, None] * curvature[:, None] / work
    return compliance


def largest_of_each(groups: Indices, values: Floats) -> Floats:
    """For each of some values, none of them negative, the largest in its group."""
    largest = np.zeros(groups.max(initial=0) + 1)
    np.maximum.at(largest, groups, values)
    return np.asarray(largest[groups])
