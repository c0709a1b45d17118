"""The reserve that tensile membrane action gives a simply supported slab at a large deflection."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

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
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.slab.case import Case, analysable
from fem_slab.slab.slab import Slab
from fem_slab.structure import Face, PlacedLoad
from fem_slab.structure.stability import require_load

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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

    load_factor: float
    enhancement: float
    deflection: float
    deflection_limit: float
    pressure: float
    yield_line_pressure: float
    curve: Curve
    finite_elements: Curve | None  # up to `deflection`

    @property
    def tests(self) -> dict[str, Specimen]:
        """The fourteen slabs that Bailey and Toh (2007) loaded to failure, by name."""
        return dict(specimens())

    def summary(self) -> Summary:
        """The load, the enhancement and how far to trust them."""
        at_limit = self.deflection == self.deflection_limit
        limit = "the limit" if at_limit else f"the limit is {self._show(self.deflection_limit, 'depth')}"
        rows = [
            ("Deflection", f"{self._show(self.deflection, 'depth')} ({limit})"),
            ("Load factor", f"{self.load_factor:.4g}"),
            ("Load", self._show(self.pressure, "pressure")),
            ("Yield-line load", self._show(self.yield_line_pressure, "pressure")),
            ("Enhancement", f"{self.enhancement:.3f}"),
        ]
        if self.finite_elements:
            flat, sagged = (self._show(each, "pressure") for each in self.finite_elements.pressure[[0, -1]])
            rows.append(("Finite elements", f"{sagged}, from {flat} when flat"))
        ratios = np.array([test.calculated_load / test.measured_load for test in self.tests.values()])
        return Summary(
            self._title("Tensile membrane action"),
            [
                Table(rows),
                f"In {len(ratios)} tests, calculated over measured load is {ratios.mean():.2f} ± "
                f"{ratios.std(ddof=1):.2f}, from {ratios.min():.2f} to {ratios.max():.2f}. Only the bottom "
                f"bars count, and they must stretch this far without breaking. {self._self_weight_note()}",
            ],
        )

    def _values(self) -> dict[str, Any]:
        keys = (
            "load_factor",
            "enhancement",
            "deflection",
            "deflection_limit",
            "pressure",
            "yield_line_pressure",
        )
        check = self.finite_elements._asdict() if self.finite_elements else None
        return {key: getattr(self, key) for key in keys} | {
            "curve": self.curve._asdict(),
            "finite_elements": check,
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The load–deflection curve. A new figure also shows the tests, calculated against measured."""
        return draw("pictures.membrane:draw_membrane", self, ax)


# The equation holds in tests whose bars lie at 0.59 of the thickness or deeper, and fails at 0.41.
_SHALLOWEST_BARS = 0.58
_LARGEST_MEASURED_ENHANCEMENT = 2.44
_LONGEST_SPAN_RATIO = 1.6  # the tests reach 1.55
_TOLERATED_EXCESS = 0.1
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
    """The load that a simply supported rectangle carries at a central `deflection`, by Dong's equation.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.
        deflection: At the centre, in m or such as "150 mm". The default is Bailey's limit, √(0.5·fy/E ·
            3L²/8).
        check: Let large-deflection finite elements follow the same slab to that deflection.
        progress: True for a bar in a terminal or a notebook, or a function that receives a line at each step.

    Returns:
        A `MembraneResult`, with pressures in Pa.

    Examples:
        >>> import fem_slab as fs
        >>> slab = fs.read_case("floor-panel").replace(edges="simple")
        >>> fs.membrane(slab, deflection="200 mm", check=False).enhancement > 1
        True
    """
    slab, progress = analysable(slab), callback(progress)
    require_still(slab, "The membrane method")
    slab = governing_combination(slab, progress)
    sheet = sheet_of(slab)
    variable, constant = require_uniform_load(slab.plan, "membrane")
    require_load(slab.plan)
    sag, show = sheet.limit, slab.plan.show
    if deflection is not None:
        sag = quantity("deflection", deflection, units.DEPTH, 0, min(sheet.span) / 2)
    flat, pressure = sheet.pressure([0, sag]).tolist()
    if pressure <= constant:
        raise NoAnswerError(
            f"The constant load of {show(constant, 'pressure')} alone is more than the "
            f"{show(pressure, 'pressure')} that the slab carries at a deflection of {show(sag, 'depth')}. "
            "Add steel, or lighten the slab."
        )
    along = np.union1d(np.linspace(0, max(sag, sheet.limit), 41), [sheet.onset, sag])
    followed = _follow(slab, sag, progress) if check else None
    return MembraneResult(
        slab=slab,
        warnings=(*screened(slab), *_cautions(slab, sheet, sag, followed)),
        load_factor=(pressure - constant) / variable,
        enhancement=pressure / flat,
        deflection=sag,
        deflection_limit=sheet.limit,
        pressure=pressure,
        yield_line_pressure=flat,
        curve=Curve(along, sheet.pressure(along)),
        finite_elements=followed,
    )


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


def _cautions(slab: Slab, sheet: MembraneSlab, sag: float, followed: Curve | None) -> Iterator[Caution]:
    part, show = slab.plan.parts[0], slab.plan.show
    assert part.thickness
    flat, pressure = sheet.pressure([0, sag])
    if (depth := 1 - sum(part.bottom.axis) / 2 / part.thickness) < _SHALLOWEST_BARS:
        yield Caution(
            "bars-near-mid-depth",
            f"The bottom bars lie at only {depth:.2f} of the thickness from the top. With bars near "
            "mid-depth the equation gave up to twice the measured load. Do not rely on this enhancement.",
        )
    if (ratio := max(sheet.span) / min(sheet.span)) > _LONGEST_SPAN_RATIO and pressure > flat:
        yield Caution(
            "long-slab",
            f"The spans are as {ratio:.3g} to 1, and no test was longer than 1.55 to 1. The equation's "
            "reserve grows with the length, while that of a real slab on sliding edges fades.",
        )
    if sag > sheet.limit:
        yield Caution(
            "beyond-deflection-limit",
            f"The deflection of {show(sag, 'depth')} is past the limit of {show(sheet.limit, 'depth')}. "
            "The bars may break, or the corners crush, before the slab gets there.",
        )
    if pressure > _LARGEST_MEASURED_ENHANCEMENT * flat:
        yield Caution(
            "beyond-tests",
            f"No test reached an enhancement of {pressure / flat:.2f}: the largest was "
            f"{_LARGEST_MEASURED_ENHANCEMENT}.",
        )
    if followed and pressure > (1 + _TOLERATED_EXCESS) * followed.pressure[-1]:
        yield Caution(
            "finite-elements-lower",
            f"The equation's {show(pressure, 'pressure')} is "
            f"{100 * (pressure / followed.pressure[-1] - 1):.0f} % above the "
            f"{show(followed.pressure[-1], 'pressure')} of the finite elements. Prefer the lower load.",
        )
