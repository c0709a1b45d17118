"""The load at a large deflection, and the tests that say how far to trust it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fem_slab.analyses.membrane.specimens import Specimen, specimens
from fem_slab.arrays import Floats
from fem_slab.results import Result, Summary, Table, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    """Pressure in Pa against central deflection in m."""

    deflection: Floats
    pressure: Floats


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MembraneResult(Result):
    """The load at one deflection. Pressures are totals, with the constant load in them."""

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
