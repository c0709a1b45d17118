"""The zones whose steel is to be chosen, and the slab that any choice makes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.codes.code import Held
from fem_slab.mesh.linework import plan_lines
from fem_slab.mesh.symmetry import Mirror, Symmetry
from fem_slab.models.plate.lightest import Choices
from fem_slab.slab.bars import Bars
from fem_slab.slab.features import Zone
from fem_slab.slab.slab import Slab
from fem_slab.structure import FACES, Part, Plan
from fem_slab.structure.shapes import segments

# EN 1992-1-1 clause 9.2.1.1.
_MOST_RATIO = 0.04


@dataclass(frozen=True, eq=False)
class SteelZone:
    """A zone, or the rest of the slab. Arrays are (bottom and top, x and y)."""

    zone: int | None  # its index among the laid-out slab's zones
    parts: tuple[Part, ...]

    @property
    def region(self) -> BaseGeometry:
        """What later zones leave of it."""
        return shapely.union_all([part.region for part in self.parts])

    @property
    def thicknesses(self) -> Floats:
        """Of its parts, in m."""
        return np.array([part.thickness or np.nan for part in self.parts])

    @property
    def open(self) -> Flags:
        """Where steel may go: in both directions of each face that is given some."""
        given = (self.stacked("area") + self.stacked("moment")).any(axis=(0, 2))
        return np.repeat(np.asarray(given)[:, None], 2, axis=1)

    @property
    def largest(self) -> Part:
        """The part whose bars set the angles for all."""
        return max(self.parts, key=lambda part: part.region.area)

    def stacked(self, name: str) -> Floats:
        """(parts, 2, 2): one of the fields of its parts' faces."""
        return np.array([[getattr(getattr(part, face), name) for face in FACES] for part in self.parts])


@dataclass(frozen=True, eq=False)
class Zoning:
    """A slab with its zones. Amounts are (places, bottom and top, x and y): bar areas, or plastic moments."""

    slab: Slab
    places: tuple[SteelZone, ...]

    @classmethod
    def of(cls, slab: Slab, strips: bool) -> "Zoning":
        """The slab's own zones, with `strips` under them."""
        if strips:
            cells = [Zone(outline=cell.exterior.coords[:-1]) for cell in strip_cells(slab.plan_of_all_cases)]
            slab = slab.replace(zones=[*cells, *slab.zones])
        parts = slab.plan_of_all_cases.parts
        zones = sorted({part.zone for part in parts}, key=lambda zone: -1 if zone is None else zone)
        return cls(slab, tuple(SteelZone(zone, tuple(p for p in parts if p.zone == zone)) for zone in zones))

    def given(self) -> float:
        """The steel of the slab as it came, summed over its area."""
        return sum(
            part.region.area * sum(face.area + face.moment)
            for part in self.slab.plan_of_all_cases.parts
            for face in (part.bottom, part.top)
        )

    def total(self, amounts: Floats) -> float:
        """In m³ of steel, or N·m² of moment volume."""
        return float(np.dot([place.region.area for place in self.places], amounts.sum(axis=(1, 2))))

    def with_amounts(self, amounts: Floats) -> Slab:
        """The slab with these amounts, where its bars lie now."""

        def bars(amount: Floats, axis: Floats) -> Bars:
            if self.slab.given_by_moments:
                return Bars(moment=amount.tolist())
            return Bars(area=amount.tolist(), axis=axis.tolist() if axis.all() else None)

        axes = [place.stacked("axis").max(axis=0) for place in self.places]
        return self.with_bars([list(map(bars, *pair)) for pair in zip(amounts, axes, strict=True)])

    def with_bars(self, bars: Sequence[Sequence[Bars]]) -> Slab:
        """The slab with a bottom and a top for each place."""

        def turned(face: str, given: Bars, place: SteelZone) -> Bars:
            return given.replace(angle=getattr(place.largest, face).angle) if skew else given

        skew = self.slab.plan_of_all_cases.has_turned_bars
        faces = {
            place.zone: {face: turned(face, given, place) for face, given in zip(FACES, own, strict=True)}
            for place, own in zip(self.places, bars, strict=True)
        }
        zones = [zone.replace(**faces.get(index, {})) for index, zone in enumerate(self.slab.zones)]
        return self.slab.replace(zones=zones, **faces.get(None, {}))

    def symmetry(self) -> tuple[tuple[Mirror, ...], Indices]:
        """The mirrors that map zones onto zones, and for each place the first of its images.

        The problem is convex, so nothing is lost by giving a zone and its images the same steel.
        """
        trace = 1.0 if self.slab.given_by_moments else 1e-9
        symmetry = Symmetry.of(
            self.with_amounts(trace * np.array([place.open for place in self.places])).plan_of_all_cases
        )
        regions = shapely.transform(
            [place.region for place in self.places], lambda points: points - symmetry.origin
        )
        tree, mirrors, first = shapely.STRtree(regions), [], np.arange(len(regions))
        for mirror in symmetry.mirrors:
            images = shapely.transform(regions, mirror.reflect)
            twin = tree.nearest(shapely.point_on_surface(images))
            misfit = shapely.area(shapely.symmetric_difference(regions[twin], images))
            if (misfit <= symmetry.whole.tolerance * shapely.length(regions)).all():
                mirrors.append(mirror)
                first = np.minimum(first, first[twin])
        return tuple(mirrors), first

    def numbering(self, alike: Indices) -> Indices:
        """For each place, face and direction its amount, or −1, when places with one value share theirs."""
        keys = 4 * alike[:, None, None] + np.arange(4).reshape(2, 2)
        used = np.array([place.open for place in self.places])
        return np.where(used, np.searchsorted(np.unique(keys[used]), keys), -1)

    def choices(self, folded: Plan, numbers: Indices, least: Floats, most: Floats) -> Choices:
        """The cone program's view, for each place's least and most amounts."""
        used, count = numbers >= 0, numbers.max() + 1
        areas = np.array([place.region.area for place in self.places])[:, None, None] * used
        low, high = np.zeros(count), np.full(count, np.inf)
        np.maximum.at(low, numbers[used], least[used])
        np.minimum.at(high, numbers[used], most[used])
        row = {place.zone: index for index, place in enumerate(self.places)}
        rows = [row[part.zone] for part in folded.parts]
        lever = np.ones((len(rows), 2, 2))
        choices = Choices(
            np.bincount(numbers[used], areas[used]).astype(float),
            low,
            high,
            numbers[rows],
            lever,
            0 * lever,
            np.array([self.places[row].largest.directions for row in rows]),
        )
        if self.slab.given_by_moments:
            return choices
        fy, fc = self.slab.strengths.fy, self.slab.strengths.fc
        depths = [
            part.thickness - self.places[row].stacked("axis").max(axis=0)
            for part, row in zip(folded.parts, rows, strict=True)
        ]
        return replace(choices, lever=fy * np.array(depths), crushing=lever * fy**2 / (2 * fc))

    def limits(self, minimum: float) -> tuple[Floats, Floats]:
        """The least and the most of each amount, for a minimum ratio or moment."""
        used = np.array([place.open for place in self.places])
        if self.slab.given_by_moments:
            return minimum * used, np.full(used.shape, np.inf)
        rules, least, most = self.slab.rules, [], []
        for place in self.places:
            thinnest, axis = place.thicknesses.min(), place.stacked("axis").max(axis=0)
            crushed = (thinnest - axis) * self.slab.strengths.fc / self.slab.strengths.fy
            thickest = place.thicknesses.max()
            cover = (place.stacked("axis") - place.stacked("diameter") / 2).min(axis=0)
            by_code = [
                rules.least_steel(thickest - each, thickest, None, Held(on_columns=True)).value
                if rules
                else 0.0
                for each in cover.ravel()
            ]
            least.append(np.maximum(minimum * thickest, np.reshape(by_code, (2, 2))) * place.open)
            most.append(np.minimum(np.minimum(crushed, axis), _MOST_RATIO * thinnest))
        return np.array(least), np.array(most)


def strip_cells(plan: Plan) -> list[shapely.Polygon]:
    """Rectangles that tile the plan, cut a quarter of the shorter span from each line of supports."""
    lines = [_support_lines(plan, axis) for axis in range(2)]
    corners = shapely.get_coordinates(plan_lines(plan))
    borders = []
    for axis in range(2):
        spans = np.diff(lines[axis])
        reach = np.minimum(spans, np.diff(lines[1 - axis]).max()) / 4
        cuts = np.concatenate([lines[axis][:-1] + reach, lines[axis][1:] - reach])
        # A cut that just misses a corner would leave a sliver that takes many elements.
        nearest = corners[np.abs(corners[:, axis] - cuts[:, None]).argmin(axis=1), axis]
        cuts = np.where(np.abs(nearest - cuts) < 0.15 * np.tile(reach, 2), nearest, cuts.round(6))
        borders.append(np.unique([*plan.outline.bounds[axis::2], *cuts]))
    cells = [shapely.box(x0, y0, x1, y1) for (y0, y1), (x0, x1) in product(*map(pairwise, borders[::-1]))]
    return [cell for cell in cells if cell.intersection(plan.outline).area > plan.tolerance * cell.length]


def _support_lines(plan: Plan, axis: int) -> Floats:
    """Where columns stand and straight supports run, along one axis; or else the plan's two ends."""
    low, high = plan.outline.bounds[axis::2]
    places, columns = [], 0
    for support in plan.supports:
        if support.is_column():
            places.append((support.footprint or support.geometry).centroid.coords[0][axis])
            columns += 1
        else:
            pieces = segments(support.geometry)
            places += pieces[np.ptp(pieces[..., axis], axis=1) <= plan.tolerance, 0, axis].tolist()
    places += [beam.ends[0, axis] for beam in plan.beams if np.ptp(beam.ends[:, axis]) <= plan.tolerance]
    close = 0.15 * min(np.sqrt(plan.outline.area / max(columns, 1)), high - low)

    def merged(values: list[float]) -> Floats:
        ordered = np.sort(np.clip(values, low, high))
        runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > close) + 1)
        return np.array([(run[0] + run[-1]) / 2 for run in runs if len(run)])

    for lines in (merged(places), merged([*places, low, high])):
        if len(lines) > 1:
            return lines
    return np.array([low, high])
