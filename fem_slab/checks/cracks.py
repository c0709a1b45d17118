"""Crack widths and the bars' stresses in service, on both faces of the slab and of its beams."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.checks.finding import Finding
from fem_slab.codes.service.rules import ServiceRules, Tension
from fem_slab.models.cracked.beam_law import BeamLaw, Sense
from fem_slab.models.cracked.response import Reader, Varying
from fem_slab.section.cracked import Layered, principal
from fem_slab.structure import FACES, Plan
from fem_slab.structure.rays import turned
from fem_slab.structure.sections import squared

WIDTH = 4
"""In thicknesses: the length of crack along which its moment is averaged."""
_ALONG = np.repeat(np.arange(12) - 5.5, 2) / 12 * WIDTH
_ACROSS = np.tile([-0.25, 0.25], 12)  # A crack gathers the strain of about one thickness across it.
_SKEW = np.cos(np.radians(15))  # EN 1992-1-1 7.3.4(4)
_NEAR_CRACKING = 0.7  # of the moment that opens a crack: a place with less has none after averaging either


class Cracks(NamedTuple):
    """Those of one face, at some places. Each is an array, and zero where nothing cracks."""

    points: Floats  # (places, 2)
    width: Floats  # not a number where the bars have no diameter
    spacing: Floats  # the bars', likewise
    widest: Floats  # that a code allows them
    stress: Floats  # the bars', under the characteristic load
    bare: Floats  # the moment over that which opens a crack, where the face has no bars


@dataclass(frozen=True, eq=False)
class SlabCracks:
    """Read at each element's centre, just inside each corner of the mesh, and closely round each column."""

    reader: Reader
    sections: Layered  # of the parts, under a short load
    rules: ServiceRules
    characteristic: Varying  # the moments at the points of the laws
    lasting: Varying

    @cached_property
    def places(self) -> tuple[Floats, Indices]:
        """(places, 2), and the element of each. The centres come first."""
        mesh = self.reader.mesh
        keys = mesh.part[:, None] * mesh.grid.nvertices + mesh.grid.t.T
        element, corner = np.divmod(np.unique(keys, return_index=True)[1], 3)
        corners = 0.999 * mesh.corners[element, corner] + 0.001 * mesh.centres[element]
        rings = [
            column.footprint.buffer(offset * part.thickness, quad_segs=2).boundary.segmentize(
                part.thickness / 3
            )
            for column in mesh.plan.supports
            for part in mesh.plan.parts
            for offset in (0.01, 0.26)
            if column.footprint and part.thickness and part.region.dwithin(column.footprint, part.thickness)
        ]
        round_columns = shapely.get_coordinates(rings).reshape(-1, 2)
        on_slab, holding = mesh.locate(round_columns)
        points = np.vstack([mesh.centres, corners, round_columns[on_slab]])
        return points, np.concatenate([np.arange(mesh.elements), element, holding])

    def of_face(self, face: int) -> Cracks:
        """For the bottom (0) or the top (1)."""
        points, element = self.places
        sign = 1 - 2 * face
        sections = self.sections.chosen(self.reader.mesh.part[element])
        is_bare = sections.heaviest(np.array(face == 0)) == 0
        beta = np.where(is_bare, 1, self.rules.beta)
        opening = np.sqrt(beta) * self.rules.cracking_stress * sections.thickness**2 / 6
        local = self.characteristic.mapped(self.reader.mean_of(points[:, None], sections.thickness))
        moments, normals = _stretching(local, sign)
        near = np.flatnonzero(sign * _across(moments, normals) > _NEAR_CRACKING * opening)
        found = np.zeros((5, len(points)))
        if len(near):
            own = sections.chosen(near)
            patch = _ALONG[:, None] * turned(normals[near])[:, None] + _ACROSS[:, None] * normals[near, None]
            samples = points[near, None] + own.thickness[:, None, None] * patch
            averaging = self.reader.mean_of(samples, own.thickness)
            highest, normals = _stretching(self.characteristic.mapped(averaging), sign)
            lasting = self.lasting.mapped(averaging).most_along(sign * squared(normals) * [1, 1, 2])
            opener = lasting if self.rules.cracks_under_lasting_load else highest
            used = sign * _across(opener, normals) / opening[near]
            is_open = used > 1
            opened = near[is_open]
            own = own.chosen(is_open)
            kept = _cracked_alone(opener[is_open], opening[opened])
            strains = [own.cracked(_times(kept, each[is_open]))[1] for each in (highest, lasting)]
            found[:4, opened] = self._opened(own, face, normals[is_open], *strains)
            found[4, opened] = used[is_open] * is_bare[opened]
        return Cracks(points, *found)

    def _opened(self, own: Layered, face: int, normals: Floats, highest: Floats, lasting: Floats) -> Floats:
        """(4, places): the first fields of Cracks, from the cracked strains under the two loads."""
        sets = slice(2 * face, 2 * face + 2)
        has_bars = own.areas[:, sets] > 0

        def tension(strains: Floats) -> Tension:
            stretched = np.einsum("sbi,si->sb", own.along_bars[:, sets], strains)
            return Tension(
                stress=has_bars * self.rules.steel_modulus * stretched.clip(min=0),
                area=np.where(has_bars, own.areas[:, sets], 1e-3),
                depth=own.depths[:, sets],
                thickness=own.thickness[:, None],
                diameter=own.diameters[:, sets],
            )

        bars = tension(lasting)
        spacings = self.rules.crack_spacing(bars)
        strains = self.rules.crack_strain(bars)
        width = np.max(spacings * strains, axis=1)
        # A crack that crosses the bars at a slant has the spacing of eq. 7.15, and the strain across itself.
        cosines = has_bars * np.abs(np.einsum("sbi,si->sb", own.directions[:, sets], normals))
        level = own.levels[:, sets].mean(axis=1, keepdims=True)
        across = np.sum(squared(normals) * (lasting[:, :3] + level * lasting[:, 3:]), axis=1)
        stiffened = self.rules.steel_modulus * strains.sum(axis=1) / np.maximum(bars.stress.sum(axis=1), 1.0)
        slanting = stiffened * across / np.maximum(np.sum(cosines / spacings, axis=1), 1e-9)
        width = np.where(cosines.max(axis=1) < _SKEW, np.maximum(width, slanting), width)

        pulled = tension(highest)
        works = has_bars & (pulled.stress >= pulled.stress.max(axis=1, keepdims=True) / 2)
        widest = self.rules.widest_spacing(pulled)
        worst = np.arange(len(width)), np.argmax(works * pulled.spacing / np.maximum(widest, 1e-3), axis=1)
        unknown = np.where((works & (pulled.diameter == 0)).any(axis=1), np.nan, 1.0)
        spacing = works[worst] * pulled.spacing[worst]
        return np.array([unknown * width, unknown * spacing, widest[worst], pulled.stress.max(axis=1)])


def _across(moments: Floats, normals: Floats) -> Floats:
    return np.asarray(np.sum(moments * squared(normals) * [1, 1, 2], axis=1))


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("sij,sj->si", matrices, vectors))


def _stretching(moments: Varying, sign: int) -> tuple[Floats, Floats]:
    """(places, 3): the moments under the options that stretch a face most, and the direction of that."""
    # The direction comes first from all that the options could add, since the full load may not stretch it.
    values, directions = principal(sign * np.moveaxis(moments.options, -1, 1))
    added = np.einsum("apo,apoc->pc", np.maximum(-values, 0), squared(directions))
    worst = sign * moments.full + added
    for _ in range(2):
        normals = principal(worst)[1][0]
        worst = sign * moments.most_along(sign * squared(normals) * [1, 1, 2])
    return sign * worst, principal(worst)[1][0]


def _cracked_alone(moments: Floats, opening: Floats) -> Floats:
    """(places, 3, 3): what keeps, of any moments, the principal directions in which these open a crack."""
    values, directions = principal(moments)
    along = squared(directions)
    is_open: Flags = np.abs(values) > opening
    kept = np.einsum("as,asi,asj->sij", is_open.astype(float), along, along * [1, 1, 2])
    return np.where((is_open[0] & is_open[1])[:, None, None], np.eye(3), kept)


def beam_cracks(law: BeamLaw, points: Floats, face: int, characteristic: Varying, lasting: Varying) -> Cracks:
    """The same at the (points, 2) of a beam law under a short load."""
    rules = law.rules
    sense = Sense(*(values[:, face] for values in law.senses))
    highest, steady = ((each.most, -each.least)[face][:, 0] for each in (characteristic, lasting))
    opener = steady if rules.cracks_under_lasting_load else highest
    used = opener / (np.sqrt(np.where(sense.area > 0, rules.beta, 1)) * sense.cracking)
    is_open = (used > 1) & (sense.area > 0)
    sizes = [
        (run.width or 1, run.depth or 1, run.bars.diameters[face] if run.bars else 0) for run in law.runs
    ]
    width, height, diameter = np.reshape(sizes, (-1, 3))[law.run].T
    area = np.where(is_open, sense.area, 1e-3)

    def tension(moment: Floats) -> Tension:
        stress = is_open * moment.clip(min=0) / (area * sense.lever)
        return Tension(stress, area / width, np.minimum(sense.depth, 0.99 * height), height, diameter)

    bars, pulled = tension(steady), tension(highest)
    known = np.where(is_open & (diameter == 0), np.nan, is_open)
    return Cracks(
        points=points,
        width=known * rules.crack_spacing(bars) * rules.crack_strain(bars),
        spacing=known * pulled.spacing,
        widest=rules.widest_spacing(pulled),
        stress=pulled.stress,
        bare=used * ((used > 1) & (sense.area == 0)),
    )


def crack_findings(
    plan: Plan, name: str, face: int, cracks: Cracks, rules: ServiceRules, limit: float | None
) -> Iterator[Finding]:
    """Those of one face of the slab or of a beam. Without a `limit` on the width, the code's rule holds."""

    def at(index: int, kind: str = "cracking", **keys: object) -> Finding:
        x, y = cracks.points[index].tolist()
        place = f"the {FACES[face]} of {name} at {plan.show.point((x, y), 1)}"
        return Finding(kind=kind, place=place, at=(x, y), **keys)  # type: ignore[arg-type]

    if cracks.bare.any():
        worst = int(cracks.bare.argmax())
        clause = "it cracks, and has no bars"
        yield at(worst, demand=float(cracks.bare[worst]), resistance=1.0, unit=None, clause=clause)
    if not cracks.stress.any():
        return
    worst = int(cracks.stress.argmax())
    fy = rules.characteristic.fy
    clause = "bars stay elastic in service"
    yield at(
        worst, "bar-stress", demand=float(cracks.stress[worst]), resistance=fy, unit="stress", clause=clause
    )
    by_spacing = rules.limits_spacing and not limit
    # ACI 318 limits the spacing in beams and in slabs that span between lines of support.
    if by_spacing and any(each.is_column() for each in plan.supports) and not plan.beams:
        return
    is_unknown = np.isnan(cracks.width)
    if is_unknown.any():
        worst = int((is_unknown * cracks.stress).argmax())
        why = "it cracks, and the width needs the bars' diameter"
        yield at(worst, demand=np.nan, resistance=np.nan, unit="depth", clause=why, binding=False)
    demand = np.nan_to_num(cracks.spacing if by_spacing else cracks.width)
    allowed = (
        np.maximum(cracks.widest, 1e-3) if by_spacing else np.full_like(demand, limit or rules.crack_limit)
    )
    worst = int((demand / allowed).argmax())
    if demand[worst]:
        clause = "crack_limit" if rules.limits_spacing and limit else rules.crack_clause
        yield at(
            worst, demand=float(demand[worst]), resistance=float(allowed[worst]), unit="depth", clause=clause
        )
