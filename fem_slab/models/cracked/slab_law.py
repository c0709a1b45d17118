"""The curvature of a slab between its uncracked and its cracked section, as in EN 1992-1-1 eq. 7.18.

Each principal moment has its own cracked share ζ. With P·M = Z·M·Z, where Z has the eigenvalues ζ^¼,
κ = C₁·M + Pᵀ·(C₂ − C₁)·P·M. In one direction that is (1 − ζ)·κ₁ + ζ·κ₂, and it turns with the slab.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.codes.service.rules import Bent, CrackedShare, ServiceRules
from fem_slab.models.criterion import congruence
from fem_slab.section.cracked import Flexibility, Layered, principal
from fem_slab.structure.sections import squared

_TENSOR = [[0, 2], [2, 1]]


class Law(NamedTuple):
    """κ = secant·M + shrinking, at some points. A beam's have one component, and a slab's have three."""

    secant: Floats  # (points, components, components)
    tangent: Floats  # the same: never less than the slope of κ against M
    shrinking: Floats  # (points, components)
    share: Floats  # (principal moments, points): ζ, negative in hogging
    slope: Floats  # (principal moments, points): that of ζ·M
    multiplier: Floats  # (points,): the code's, for the long term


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
        return Law(compliance, compliance, shrinking, none, none, np.ones(len(self.part)))

    @cached_property
    def _plain(self) -> Flexibility:
        """The same without Poisson's ratio, which cracked concrete has lost too."""
        return self._whole(0.0)

    def at(self, moments: Floats, beta: float, least_slope: Floats | float = 0.0) -> Law:
        """Under (points, 3) moments. Its tangent is that of ζ·M with at least this slope."""
        values, normals = principal(moments)
        shares = [self._share(*pair, beta) for pair in zip(values, normals, strict=True)]
        share = self.cracks * np.array([each.secant for each in shares])
        slope = np.maximum(self.cracks * np.array([each.tangent for each in shares]), least_slope)
        secant, tangent, shrinking = (np.copy(each) for each in self.uncracked[:3])
        opened = np.flatnonzero(slope.any(axis=0))
        if len(opened):
            added = self._by_cracks(
                opened, values[:, opened], normals[:, opened], share[:, opened], slope[:, opened]
            )
            for total, more in zip((secant, tangent, shrinking), added, strict=True):
                total[opened] += more
        return Law(
            secant, tangent, shrinking, np.sign(values) * share, slope, self._multiplier(values, normals)
        )

    def _share(self, moment: Floats, normal: Floats, beta: float) -> CrackedShare:
        own = self._own
        area, depth, _ = own.across(normal, moment > 0)
        along = squared(normal)
        bent = Bent(
            moment=np.abs(moment),
            cracking=self.rules.cracking_stress * own.thickness**2 / 6,
            area=area,
            depth=depth,
            thickness=own.thickness,
            uncracked=1 / np.einsum("si,sij,sj->s", along, self._plain.compliance, along),
            largest=partial(largest_of_each, 2 * self.stretch + (moment > 0)),
        )
        return self.rules.cracked_share(bent, beta)

    def _by_cracks(
        self, opened: Indices, values: Floats, normals: Floats, share: Floats, slope: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """What the cracks of some points add to their secant, their tangent and their shrinking."""
        along = squared(normals)

        def weighted(shares: Floats) -> Floats:
            return congruence(np.einsum("as,asc->sc", shares**0.25, along)[:, _TENSOR])

        # A direction that has only just closed keeps its cracked state, for the tangent.
        carried = np.einsum("as,asc->sc", np.sqrt(np.maximum(share, 0.01 * slope)) * values, along)
        cracked, self._strains[opened] = self._own.chosen(opened).cracked(carried, self._strains[opened])
        softer = cracked.compliance - self._plain.compliance[opened]
        shares = weighted(share)
        slopes = weighted(slope)
        secant = shares.mT @ softer @ shares
        tangent = slopes.mT @ softer @ slopes
        # The cracks turn with the principal moments, which makes the slab softer in twisting between them.
        compliances = np.einsum("asi,sij,asj->as", along, softer, along)
        opening = share * compliances * values
        turning = 2 * np.abs(opening[0] - opening[1]) / np.maximum(values[0] - values[1], 1e-9)
        turning = np.minimum(turning, 4 * np.max(slope * compliances, axis=0))
        (cos, sin) = normals[0].T
        twist = np.column_stack([-cos * sin, cos * sin, cos**2 - sin**2])
        pure = twist * [2, 2, 1]
        turning = np.maximum(turning - np.einsum("si,sij,sj->s", pure, tangent, pure), 0)
        tangent += turning[:, None, None] * twist[:, :, None] * twist[:, None]
        more = cracked.shrinking - self._plain.shrinking[opened]
        return secant, tangent, np.einsum("sji,sj->si", shares @ shares, more)

    def _multiplier(self, values: Floats, normals: Floats) -> Floats:
        """By the bars across the larger principal moment."""
        is_sagging = values[0] > -values[1]
        area, depth, other = self._own.across(np.where(is_sagging[:, None], *normals), is_sagging)
        return self.rules.multiplier(area / depth, other / depth)


def largest_of_each(groups: Indices, values: Floats) -> Floats:
    """For each of some values, none of them negative, the largest in its group."""
    largest = np.zeros(groups.max(initial=0) + 1)
    np.maximum.at(largest, groups, values)
    return np.asarray(largest[groups])
