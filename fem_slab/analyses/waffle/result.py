"""The collapse load of a waffle slab, and how its strength is shared."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analytic.waffle_roof import Roof
from fem_slab.analytic.waffle_section import Stiffnesses
from fem_slab.display import Kind
from fem_slab.models.grillage import GrillageCollapse
from fem_slab.results import Result, Summary, Table, draw
from fem_slab.section.capacities import ByFace
from fem_slab.structure import FREE
from fem_slab.structure.rib_grid import RibGrid

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WaffleResult(Result):
    """`load_factor` is the lower of `roof_load_factor`, by Ni's mechanism, and the numerical one.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.waffle("waffle-floor")
        >>> result.load_factor == min(result.roof_load_factor, result.numerical_load_factor)
        True
    """

    load_factor: float
    roof_load_factor: float
    shares: dict[str, dict[str, float]]  # of the plastic moment: "plate" and "beams", each in "x" and "y"
    moment: ByFace  # N·m/m, of the whole ribbed section
    stiffness: Stiffnesses | None  # None for a slab without [concrete]
    grid: RibGrid
    roof: Roof
    numerical: GrillageCollapse

    @property
    def numerical_load_factor(self) -> float:
        """By the limit analysis of the same plate and beams."""
        return self.numerical.load_factor

    @property
    def error_estimate(self) -> float:
        """The relative error of the numerical load factor, which errs high."""
        return self.numerical.error_estimate

    def summary(self) -> Summary:
        """The loads, then the section in each direction."""
        loads = [
            ("Load factor", f"{self.load_factor:.4g}"),
            ("Ni's mechanism", f"{self.roof_load_factor:.4g}"),
            (
                "Numerical limit analysis",
                f"{self.numerical_load_factor:.4g} ± {100 * self.error_estimate:.1f} %",
            ),
            ("Bays", f"{len(self.grid.x) - 1} by {len(self.grid.y) - 1}"),
        ]
        loads[1:1] = self._pressure_row(self.load_factor)

        def row(name: str, kind: Kind, *values: float) -> tuple[str, ...]:
            return self._show.heading(name, kind), *(self._show.number(value, kind) for value in values)

        section = [
            row("Sagging moment", "moment", *self.moment[:2]),
            row("Hogging moment", "moment", *self.moment[2:]),
            ("Beams' share β", *(f"{share:.3f}" for share in self.shares["beams"].values())),
            ("Plate's share γ", *(f"{share:.3f}" for share in self.shares["plate"].values())),
        ]
        if stiffness := self.stiffness:
            section.append(row("Stiffness D", "work", stiffness.Dx, stiffness.Dy))
            section.append(row("The plate's part H*", "work", stiffness.plate, stiffness.plate))
        notes = "This is the bending strength. It leaves out shear, and the topping between the ribs."
        if FREE in self.grid.rectangle.edges.values():
            notes += " A rib on a free edge holds the steel of half a bay."
        return Summary(
            self._title("Waffle slab"),
            [
                Table(loads),
                Table(section, header=("Ribs along", "x", "y")),
                f"{notes} {self._self_weight_note()}",
            ],
        )

    def _values(self) -> dict[str, Any]:
        keys = ("load_factor", "roof_load_factor", "numerical_load_factor", "error_estimate", "shares")
        stiffness = asdict(self.stiffness) if self.stiffness else None
        return {key: getattr(self, key) for key in keys} | {
            "moment": self.moment._asdict(),
            "stiffness": stiffness,
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The numerical mechanism with the ribs' hinges, under the lines of Ni's mechanism."""
        return draw("pictures.waffle:draw_waffle", self, ax)
