"""The collapse load of a waffle slab, and how its strength is shared."""

from dataclasses import dataclass

from fem_slab.analytic.waffle_roof import Roof
from fem_slab.analytic.waffle_section import Stiffnesses
from fem_slab.checks.finding import Finding
from fem_slab.checks.verdict import Verdict
from fem_slab.models.grillage import GrillageCollapse
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import ByFace
from fem_slab.structure.rib_grid import RibGrid


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WaffleResult(Result):
    """`load_factor` is the lowest of Ni's mechanism, the numerical limit analysis, and the ribs' shear.

    Examples:
        >>> import fem_slab as fs
        >>> result = fs.waffle("waffle-floor")
        >>> result.load_factor <= result.upper == min(result.roof_load_factor, result.numerical_load_factor)
        True
    """

    _keys = """load_factor verdict upper roof_load_factor numerical_load_factor error_estimate shares
        moment stiffness"""

    load_factor: float
    upper: float
    """The load factor in bending alone."""
    roof_load_factor: float
    shares: dict[str, dict[str, float]]  # of the plastic moment: "plate" and "beams", each in "x" and "y"
    moment: ByFace  # N·m/m, of the whole ribbed section
    stiffness: Stiffnesses | None  # None for a slab without [concrete]
    grid: RibGrid
    roof: Roof
    numerical: GrillageCollapse
    _findings: tuple[Finding, ...]
    _verdict: Verdict

    @property
    def verdict(self) -> str:
        """ "carries", "doubtful" or "fails"."""
        return self._verdict.outcome

    @property
    def numerical_load_factor(self) -> float:
        """By the limit analysis of the same plate and beams."""
        return self.numerical.load_factor

    @property
    def error_estimate(self) -> float:
        """The relative error of the numerical load factor, which errs high."""
        return self.numerical.error_estimate

    def plot(self, ax: Axes | None = None) -> Axes:
        """The numerical mechanism with the ribs' hinges, under the lines of Ni's mechanism."""
        return draw("pictures.waffle:draw_waffle", self, ax)
