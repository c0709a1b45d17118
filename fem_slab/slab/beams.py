"""Beams: as the user gives them, and as straight runs with their plastic moments."""

import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
import shapely
from pydantic import BeforeValidator, PlainValidator, model_validator
from shapely.geometry.base import BaseGeometry

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.section.plastic import ultimate_moment
from fem_slab.slab.base import Description
from fem_slab.slab.given import Keys, Points, Quantity
from fem_slab.slab.quantities import MAX_RATIO, Depth, PathOrName, Thickness, WholeMoment, Width, within
from fem_slab.structure import BarSteel, BeamRun, PlainConcrete, shapes

_CALLOUT = re.compile(r"(\d{1,3})\s*[φΦϕøØ⌀∅x×]\s*(\d+\.?\d*)")
_USUAL_DIAMETER = 0.02  # m, of bars that are given as an area


def _area_and_diameter(bars: Any) -> tuple[float, float]:
    """In m² and m, of "3φ20" or of an area."""
    if match := _CALLOUT.fullmatch(str(bars).strip()):
        diameter = float(match[2]) / 1000
        return int(match[1]) * math.pi * diameter**2 / 4, diameter
    try:
        return within(units.AREA, 0, 1)(bars), _USUAL_DIAMETER
    except ValueError as error:
        raise ValueError(f'{error}; or give a count and a diameter in mm, such as "3φ20"') from None


def _bars(value: Any) -> str | float:
    area = _area_and_diameter(value)[0]
    return str(value).strip() if _CALLOUT.fullmatch(str(value).strip()) else area


class BeamMoments(Description):
    """A beam's plastic moments."""

    sagging: WholeMoment
    hogging: WholeMoment


def _both_ways(value: Any) -> Any:
    return value if isinstance(value, Mapping | BeamMoments) else {"sagging": value, "hogging": value}


_Bars = Annotated[str | float, PlainValidator(_bars, json_schema_input_type=str | float)]


class Beam(Description):
    """A beam that bends with the slab and does not twist. Its strength adds to the slab's.

    Give its `moment`, or its size, its bars and their cover. Beside a moment, the size gives it a weight and
    an elastic stiffness.

    Parameters:
        along: Two or more points, in m.
        moment: Its plastic moment in N·m, or {"sagging": ..., "hogging": ...}.
        width, depth: In m. The depth includes the slab.
        bottom, top: Its bars, such as "3φ20", or their area in m².
        cover: To those bars, in m.

    Examples:
        >>> import fem_slab as fs
        >>> fs.Beam(along=[(0, 0), (6, 0)], moment="120 kN*m").moment.sagging
        120000.0
    """

    along: PathOrName
    moment: (
        Annotated[BeamMoments, BeforeValidator(_both_ways, json_schema_input_type=BeamMoments | WholeMoment)]
        | None
    ) = None
    width: Width | None = None
    depth: Thickness | None = None
    bottom: _Bars | None = None
    top: _Bars | None = None
    cover: Depth | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            along: Points,
            moment: Quantity | Keys | None = None,
            width: Quantity | None = None,
            depth: Quantity | None = None,
            bottom: Quantity | None = None,
            top: Quantity | None = None,
            cover: Quantity | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        faces = {face: bars for face in ("bottom", "top") if (bars := getattr(self, face)) is not None}
        if bool(self.moment) == bool(faces) or (self.moment and self.cover is not None):
            raise BadValueError("", None, "give either moment, or bottom and top bars with their cover")
        for key in (
            ("width", "depth", "cover") if faces else ("width", "depth") if self.width or self.depth else ()
        ):
            if getattr(self, key) is None:
                raise BadValueError(key, None, "this key is required")
        for face, bars in faces.items():
            assert self.width and self.depth and self.cover is not None
            area, diameter = _area_and_diameter(bars)
            if 2 * self.cover + diameter >= self.depth:
                raise BadValueError("cover", self.cover, "leaves the bars no room in the beam's depth")
            if area > MAX_RATIO * self.width * self.depth:
                raise BadValueError(
                    face, bars, 'this much steel does not fit; a bare number is in m², so write "900 mm2"'
                )
        return self

    def _moments(self, key: str, materials: tuple[PlainConcrete, BarSteel] | None) -> tuple[float, float]:
        """Those of a rectangular section with each face's own bars, by strain compatibility."""
        if self.moment:
            return self.moment.sagging, self.moment.hogging
        if materials is None:
            raise BadValueError(key, None, "a beam that is given by its bars needs [concrete] and [steel]")
        assert self.width and self.depth and self.cover is not None
        found = []
        for bars in (self.bottom, self.top):
            area, diameter = _area_and_diameter(bars or 0)
            areas, depths = np.array([[area / self.width], [self.depth - self.cover - diameter / 2]])
            found.append(self.width * ultimate_moment(areas, depths, materials[0].fc, materials[1])[0])
        return found[0], found[1]


def beam_runs(
    beam: Beam,
    index: int,
    lines: BaseGeometry,
    outline: BaseGeometry,
    materials: tuple[PlainConcrete, BarSteel] | None,
) -> list[BeamRun]:
    """The straight runs of a beam's `lines`. With no twisting, no moment passes round a bend."""
    key, near = f"beams[{index}]", shapes.tolerance(outline)
    on_slab = shapes.clip_line(lines, outline)
    if on_slab.is_empty or lines.length - on_slab.length > 100 * near:
        reason = (
            "lies off the slab or has no length"
            if on_slab.is_empty
            else "leaves the slab or crosses an opening; end it at the edge"
        )
        raise BadValueError(f"{key}.along", beam.along, f"the beam {reason}")
    size, moments = (
        (beam.width, beam.depth) if beam.width and beam.depth else None,
        beam._moments(key, materials),
    )
    pieces = shapes.segments(shapely.line_merge(lines).simplify(near))
    return [
        BeamRun(f"beam {index}", line, *moments, size)
        for line in shapely.linestrings(pieces)
        if line.length > near
    ]
