"""The lengths of top bars, by hand and by finite elements."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.analytic.cutoff import Curtailment, Lengths
from fem_slab.display import rounded_up
from fem_slab.results import Result, Summary, Table, draw

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The load creeps up to that of the uncut slab as the bars grow, so the finite elements need a place to stop.
TOLERATED_LOSS = 0.01


@dataclass(frozen=True)
class CutoffCheck:
    """What the finite elements found: the lengths that they need in m, and collapse pressures in Pa."""

    length: Lengths
    pressure_uncut: float  # with top steel everywhere
    pressure_at_length: float  # with Liu's lengths
    pressure_crossing_only: float  # with their own lengths, and only the bars that cross each edge


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CutoffResult(Result):
    """Lengths in m from each clamped edge, by its name. Only `provide` includes the anchorage."""

    bars: Curtailment
    length: Lengths  # by Liu's exact patterns
    length_at_45: Lengths
    length_edge_by_edge: Lengths
    anchorage: Lengths
    provide: Lengths
    finite_elements: CutoffCheck | None

    @property
    def coefficient(self) -> dict[str, float]:
        """Liu's ξ: `length` over the span, or over twice the span opposite a free edge."""
        return {edge: length / self.bars.gauge(edge) for edge, length in self.length.items()}

    def summary(self) -> Summary:
        """One column for each clamped edge."""
        title, edges, check = self._title("Top-bar cut-off"), self.bars.clamped, self.finite_elements
        if not edges:
            return Summary(title, ["The slab has no clamped edge."])
        lengths = {
            "Exact patterns": self.length,
            "45° patterns": self.length_at_45,
            "Edge by edge": self.length_edge_by_edge,
            **({"Finite elements": check.length} if check else {}),
            "Anchorage": self.anchorage,
            "Provide": self.provide,
            "A quarter of the span": {edge: self.bars.span(edge) / 4 for edge in edges},
        }
        rows = [
            ("Fixity m′/m", *(f"{self.bars.fixity(edge):.3f}" for edge in edges)),
            ("Coefficient ξ", *(f"{self.coefficient[edge]:.3f}" for edge in edges)),
        ]
        for name, row in lengths.items():
            written, values = (
                rounded_up if row is self.provide else format,
                (self._show.value(row[edge], "length") for edge in edges),
            )
            rows.append((self._show.heading(name, "length"), *(written(value, ".3f") for value in values)))
        loads = {"Yield lines, top steel everywhere": self.bars.pressure({})}
        if check:
            loads["Finite elements, top steel everywhere"] = check.pressure_uncut
            loads["Finite elements, the exact patterns' lengths"] = check.pressure_at_length
            loads["Finite elements, their lengths, only bars that cross an edge"] = (
                check.pressure_crossing_only
            )
        longest = "exact, edge-by-edge and finite-element" if check else "exact and edge-by-edge"
        notes = (
            f"Provide is the longest of the {longest} lengths, plus anchorage, up to bars that run through."
        )
        if check:
            notes += (
                f" At their length the finite elements lose at most {100 * TOLERATED_LOSS:g} % of the "
                "load. They keep top steel both ways along the clamped edges, and in any corner between "
                "two simple edges."
            )
        return Summary(
            title,
            [
                Table(rows, header=("", *edges)),
                Table(
                    [(label, self._show(load, "pressure")) for label, load in loads.items()],
                    title="Collapse load",
                ),
                f"{notes} The lengths guard the bending strength under a uniform load, not cracking or "
                "shear.",
            ],
        )

    def _values(self) -> dict[str, Any]:
        keys = ("length", "coefficient", "length_at_45", "length_edge_by_edge", "anchorage", "provide")
        check = asdict(self.finite_elements) if self.finite_elements else None
        return {key: getattr(self, key) for key in keys} | {
            "yield_line_pressure": self.bars.pressure({}),
            "finite_elements": check,
        }

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The plan, with the top steel to provide and where each method lets it stop."""
        return draw("pictures.cutoff:draw_cutoff", self, ax)
