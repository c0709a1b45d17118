"""The reserve that tensile membrane action gives a simply supported slab at a large deflection."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fem_slab import units
from fem_slab.analyses.inputs import (
    governing_combination,
    quantity,
    require_still,
    require_uniform_load,
    screened,
    sheet_of,
)
from fem_slab.analyses.membrane.specimens import Specimen, specimens
from fem_slab.analytic.membrane import MembraneSlab
from fem_slab.arguments import callback, public
from fem_slab.arrays import Floats
from fem_slab.cautions import Caution
from fem_slab.errors import NoAnswerError
from fem_slab.progress import Progress, ProgressOption, silent
from fem_slab.results import Axes, Result, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab
from fem_slab.structure import Face, PlacedLoad
from fem_slab.structure.stability import require_load


class Curve(NamedTuple):
    """Pressure in Pa against central deflection in m."""

    deflection: Floats
    pressure: Floats


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MembraneResult(Result):
    """The load at one deflection. Pressures are totals, with the constant load in them.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.membrane(fs.read_case("floor-panel").replace(edges="simple"), check=False)
        >>> result.pressure > result.yield_line_pressure
        True
    """

    _keys = """load_factor by_equation enhancement pressure yield_line_pressure deflection
        deflection_limit curve finite_elements"""

    load_factor: float  # the lower of the equation's and the finite elements'
    by_equation: float  # the equation's load factor
    deflection: float
    deflection_limit: float
    pressure: float  # at `load_factor`
    yield_line_pressure: float
    curve: Curve  # by the equation
    finite_elements: Curve | None  # up to `deflection`

    @property
    def enhancement(self) -> float:
        """`pressure` over `yield_line_pressure`."""
        return self.pressure / self.yield_line_pressure

    @property
    def tests(self) -> dict[str, Specimen]:
        """The fourteen slabs that Bailey and Toh (2007) loaded to failure, by name."""
        return dict(specimens())

    def plot(self, ax: Axes | None = None) -> Axes:
        """The load–deflection curve. A new figure also shows the tests, calculated against measured."""
        return draw("pictures.membrane:draw_membrane", self, ax)


# The equation holds in tests whose bars lie at 0.59 of the thickness or deeper, and fails at 0.41.
_SHALLOWEST_BARS = 0.58
_LARGEST_MEASURED_ENHANCEMENT = 2.44
_LONGEST_SPAN_RATIO = 1.6  # the tests reach 1.55
_STEPS = 8
_PRESSURE = 1e4


@public
def membrane(
    slab: Case,
    *,
    deflection: float | str | None = None,
    check: bool = True,
    progress: ProgressOption = silent,
) -> MembraneResult:
    """The load that a simply supported rectangle carries at a central `deflection`.

    It is the lower of Dong's equation and large-deflection finite elements.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        deflection: At the centre, in m or such as "150 mm". The default is Bailey's limit, √(0.5·fy/E ·
            3L²/8).
        check: False leaves out the finite elements, so that the load is the equation's.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `MembraneResult`, with pressures in Pa.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.read_case("floor-panel").replace(edges="simple")
        >>> fs.membrane(slab, deflection="200 mm", check=False).enhancement > 1
        True
    """
    slab = analysable(slab).tied_down()  # So that a wall or a column is refused by its own name.
    progress = callback(progress)
    require_still(slab, "The membrane method")
    slab = governing_combination(slab, progress)
    sheet = sheet_of(slab)
    variable, constant = require_uniform_load(slab.plan, "membrane")
    require_load(slab.plan)
    show = slab.show
    sag = sheet.limit
    if deflection is not None:
        sag = quantity("deflection", deflection, units.DEPTH, 0, min(sheet.span) / 2)
    flat, by_equation = sheet.pressure([0, sag]).tolist()
    followed = _follow(slab, sag, progress) if check else None
    pressure = min(by_equation, float(followed.pressure[-1])) if followed else by_equation
    if pressure <= constant:
        raise NoAnswerError(
            f"The constant load of {show(constant, 'pressure')} alone is more than the "
            f"{show(pressure, 'pressure')} that the slab carries at a deflection of {show(sag, 'depth')}. "
            "Add steel, or lighten the slab."
        )
    along = np.union1d(np.linspace(0, max(sag, sheet.limit), 41), [sheet.onset, sag])
    result = MembraneResult(
        slab=slab,
        load_factor=(pressure - constant) / variable,
        by_equation=(by_equation - constant) / variable,
        deflection=sag,
        deflection_limit=sheet.limit,
        pressure=pressure,
        yield_line_pressure=flat,
        curve=Curve(along, sheet.pressure(along)),
        finite_elements=followed,
    )
    return replace(result, warnings=(*screened(slab, result.load_factor), *_cautions(result, sheet)))


def _follow(slab: Slab, sag: float, progress: Progress) -> Curve:
    """The finite-element curve of the slab that the equation sees: its bottom bars alone."""
    from fem_slab.mesh.symmetry import Symmetry
    from fem_slab.mesh.triangulation import starting_size, triangulate
    from fem_slab.models.mitc.problem import build_plate
    from fem_slab.models.mitc.sagging import follow

    unit = PlacedLoad("pressure", "area", slab.plan.outline, _PRESSURE)
    bare = replace(slab.plan.parts[0], region=slab.plan.outline, top=Face())
    quarter = Symmetry.of(replace(slab.plan, parts=(bare,), loads=(unit,), arching=True)).folded
    plate = build_plate(triangulate(quarter, starting_size(quarter, 12)))
    deflections = np.linspace(0, sag, _STEPS + 1 if sag else 1)
    return Curve(deflections, _PRESSURE * follow(plate, deflections, progress))


def _cautions(result: MembraneResult, sheet: MembraneSlab) -> Iterator[Caution]:
    part = result.slab.plan.parts[0]
    show = result.slab.show
    assert part.thickness
    if (depth := 1 - sum(part.bottom.axis) / 2 / part.thickness) < _SHALLOWEST_BARS:
        yield Caution(
            "bars-near-mid-depth",
            f"The bottom bars lie at only {depth:.2f} of the thickness from the top. With bars near "
            "mid-depth the equation gave up to twice the measured load. Do not rely on this enhancement.",
        )
    ratio = max(sheet.span) / min(sheet.span)
    if ratio > _LONGEST_SPAN_RATIO and result.enhancement > 1 and not result.finite_elements:
        yield Caution(
            "long-slab",
            f"The spans are as {ratio:.3g} to 1, and no test was longer than 1.55 to 1. The equation's "
            "reserve grows with the length, while that of a real slab on sliding edges fades. Run the check.",
        )
    if result.deflection > sheet.limit:
        yield Caution(
            "beyond-deflection-limit",
            f"The deflection of {show(result.deflection, 'depth')} is past the limit of "
            f"{show(sheet.limit, 'depth')}. The bars may break, or the corners crush, before the slab gets "
            "there.",
        )
    if result.enhancement > _LARGEST_MEASURED_ENHANCEMENT:
        yield Caution(
            "beyond-tests",
            f"No test reached an enhancement of {result.enhancement:.2f}: the largest was "
            f"{_LARGEST_MEASURED_ENHANCEMENT}.",
        )
